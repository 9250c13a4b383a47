//! The first stage: the input shaft, and the spur mesh between the sun and each planet.
//!
//! The sun's axis is fixed. For a planet whose centre is at distance `ρ` and polar angle `χ` past its
//! site, with base radii `rb1`, `rb2` and pressure angle `a0`:
//!
//! ```text
//! roll = rb1·(θsun − χ) + rb2·(θcrank − χ)
//! compression of flank ± = ±roll − sin a0·(ρ − R) − backlash/2
//! ```

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};

use super::{Assembly, CARRIER, SHAFT, direction, outer};
use crate::drive::{Drive, FirstStage, MAX_CRANKS};

/// The part of a tooth pitch over which a tooth pair takes up or gives up its load.
const HANDOVER: f64 = 0.1;

#[derive(Clone, Debug)]
pub(super) struct SpurStage {
    stage: FirstStage,
    /// Of sun and planet, m.
    base_radii: (f64, f64),
    sin_pressure_angle: f64,
    centre_distance: f64,
    /// The crank's twist, as a compliance along the line of action, m/N.
    twist_compliance: f64,
    /// The part of each pitch with two tooth pairs in mesh.
    overlap: f64,
    /// Each crank's site, rad.
    sites: [f64; MAX_CRANKS],
    sun_runout: DVec2,
    planet_runouts: [DVec2; MAX_CRANKS],
}

impl SpurStage {
    pub fn new(drive: &Drive) -> Self {
        let stage = &drive.first_stage;
        let (sin, cos) = stage.pressure_angle.sin_cos();
        let [sun, planet] = stage.pitch_radii();
        // The contact ratio of standard teeth, whose addendum is one module.
        let reach =
            |radius: f64| ((radius + stage.module).powi(2) - (radius * cos).powi(2)).sqrt() - radius * sin;
        let contact_ratio = (reach(sun) + reach(planet)) / (PI * stage.module * cos);
        Self {
            stage: stage.clone(),
            base_radii: (sun * cos, planet * cos),
            sin_pressure_angle: sin,
            centre_distance: drive.crank_radius(),
            twist_compliance: drive
                .cranks
                .twist_stiffness
                .map_or(0.0, |twist| (planet * cos).powi(2) / twist),
            overlap: (contact_ratio - 1.0).clamp(HANDOVER, 1.0 - HANDOVER),
            sites: std::array::from_fn(|crank| drive.crank_site(crank)),
            sun_runout: drive.errors.sun_runout,
            planet_runouts: drive.errors.cranks.map(|crank| crank.planet_runout),
        }
    }

    /// The stiffness of one mesh when the sun has turned by `roll` past the planet's site, N/m.
    fn stiffness(&self, roll: f64) -> f64 {
        let (mut stiffness, variation) = (self.stage.mesh_stiffness, self.stage.stiffness_variation);
        if variation > 0.0 {
            let pitches = roll * self.stage.sun_teeth as f64 / TAU;
            let from_middle = (pitches - pitches.round()).abs();
            let u = (0.5 + (self.overlap / 2.0 - from_middle) / HANDOVER).clamp(0.0, 1.0);
            stiffness *= (1.0 + variation * u * u * (3.0 - 2.0 * u)) / (1.0 + variation * self.overlap);
        }
        if self.twist_compliance > 0.0 {
            stiffness / (1.0 + stiffness * self.twist_compliance)
        } else {
            stiffness
        }
    }

    pub fn add_meshes(&self, assembly: &mut Assembly) {
        let Assembly { layout, motion, turned, outward, forces, tangent } = assembly;
        let (sun_angle, carrier_angle) = (motion.position[SHAFT].z, motion.position[CARRIER].z);
        let (sun_base, planet_base) = self.base_radii;
        let sun = if self.sun_runout == DVec2::ZERO {
            DVec2::ZERO
        } else {
            direction(sun_angle).rotate(self.sun_runout)
        };
        for (crank, outward) in outward[..layout.cranks].iter().enumerate() {
            let body = layout.crank(crank);
            let planet = turned[body].rotate(self.planet_runouts[crank]);
            let between = motion.position[body].truncate() + planet - sun;
            let distance = between.length();
            let (per_distance, apart) =
                (1.0 / distance, self.sin_pressure_angle * (distance - self.centre_distance));
            let line = between * per_distance;
            let polar = carrier_angle + outward.perp_dot(line);
            let roll = sun_base * (sun_angle - polar) + planet_base * (motion.position[body].z - polar);
            let stiffness = self.stiffness(sun_angle - carrier_angle - self.sites[crank]);

            forces.spur[crank] = 0.0;
            for side in [1.0, -1.0] {
                let compression = side * roll - apart - self.stage.backlash / 2.0;
                if compression <= 0.0 {
                    continue;
                }
                // The gradient of the compression by the crank's position and by the sun's angle.
                let across = -side * (sun_base + planet_base) * per_distance;
                let shift = across * line.perp() - self.sin_pressure_angle * line;
                let by_crank = shift.extend(side * planet_base + planet.perp_dot(shift));
                let by_sun = side * sun_base - sun.perp_dot(shift);

                let rate = by_crank.dot(motion.velocity[body]) + by_sun * motion.velocity[SHAFT].z;
                let (elastic, viscous) = (stiffness * compression, self.stage.mesh_damping * rate);
                let force = elastic + viscous.max(-elastic).min(elastic);
                forces.spur[crank] += side * force;
                forces.resistance[body] += force * by_crank;
                forces.resistance[SHAFT].z += force * by_sun;
                forces.energy += elastic * compression / 2.0;
                forces.losses.damping += (force - elastic) * rate;
                if let Some(tangent) = tangent.as_mut().filter(|_| force > 0.0) {
                    let spring = tangent.weights.stiffness * stiffness;
                    let other = if viscous > elastic {
                        spring
                    } else {
                        tangent.weights.damping * self.stage.mesh_damping
                    };
                    let slope = spring + other;
                    tangent.diagonal[body] += outer(by_crank * slope, by_crank);
                    // The line of action turns as the planet moves around the sun.
                    let (along, around) = (line.extend(0.0), line.perp().extend(0.0));
                    let turning = -tangent.weights.stiffness * force * per_distance;
                    tangent.diagonal[body] +=
                        outer(turning * around, self.sin_pressure_angle * around + across * along)
                            + outer(turning * across * along, around);
                    tangent.diagonal[SHAFT].z_axis.z += slope * by_sun * by_sun;
                    tangent.coupling[SHAFT][crank] += outer(DVec3::Z, slope * by_sun * by_crank);
                }
            }
        }
    }

    /// Adds the shaft's twist, damped in the same proportion to its stiffness as the meshes are.
    pub fn add_shaft(&self, assembly: &mut Assembly) {
        let Some(stiffness) = self.stage.shaft_stiffness else { return };
        let damping = stiffness * self.stage.mesh_damping / self.stage.mesh_stiffness;
        let gradient = DVec3::X - DVec3::Z;
        let (twist, rate) =
            (gradient.dot(assembly.motion.position[SHAFT]), gradient.dot(assembly.motion.velocity[SHAFT]));
        assembly.forces.resistance[SHAFT] += (stiffness * twist + damping * rate) * gradient;
        assembly.forces.energy += stiffness * twist * twist / 2.0;
        assembly.forces.losses.damping += damping * rate * rate;
        if let Some(tangent) = &mut assembly.tangent {
            let slope = tangent.weights.stiffness * stiffness + tangent.weights.damping * damping;
            tangent.diagonal[SHAFT] += outer(slope * gradient, gradient);
        }
    }
}
