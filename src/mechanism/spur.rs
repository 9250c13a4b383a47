//! The spur mesh between the sun and each planet.
//!
//! The sun's axis is fixed. For a planet whose centre is at distance `ρ` and polar angle `χ` from its nominal
//! position, with base radii `rb1`, `rb2` and pressure angle `a0`:
//!
//! ```text
//! roll = rb1·(θsun − χ) + rb2·(θcrank − χ)
//! compression of flank ± = ±roll − sin a0·(ρ − R) − backlash/2
//! ```

use std::f64::consts::{PI, TAU};

use fearless_simd::prelude::*;
use glam::{DVec2, DVec3};

use super::{
    crank_lanes::CrankRow,
    evaluation::Evaluation,
    port::Wrench,
    tangent::outer,
    topology::{SHAFTS, SUN},
    vec2x4::{F64x4, ROW_LANES, ROWS, Vec2Rows, Vec2x4, by_row},
};
use crate::{
    contact::damper::DampedContact,
    drive::{Drive, FirstStage},
};

/// The smallest fraction of a tooth pitch allowed for single-pair contact, and likewise for double-pair
/// contact.
const SHORTEST_ZONE: f64 = 0.1;

#[derive(Clone, Debug)]
pub(super) struct SpurStage {
    stage: FirstStage,
    /// Base circle radii of sun and planet, m.
    base_radii: (f64, f64),
    sin_pressure_angle: f64,
    centre_distance: f64,
    /// The crank's twist, as a compliance along the line of action, m/N.
    twist_compliance: f64,
    /// The fraction of each pitch with two tooth pairs in mesh: the contact ratio less one.
    overlap: f64,
    /// The reciprocal of the fraction of a pitch that a tooth-pair transition lasts. Two transitions do not
    /// overlap.
    per_transition: f64,
    /// The stiffness of a single tooth pair, N/m.
    pair_stiffness: f64,
    /// The sun's teeth per radian.
    pitches: f64,
    /// The angular position of each crank in the carrier, rad.
    sites: [[f64; ROW_LANES]; ROWS],
    sun_runout: DVec2,
    planet_runouts: Vec2Rows,
}

impl SpurStage {
    pub fn new(drive: &Drive, stage: &FirstStage) -> Self {
        let (sin, cos) = stage.pressure_angle.sin_cos();
        let [sun, planet] = stage.pitch_radii();
        // The contact ratio of standard teeth, whose addendum is one module.
        let reach =
            |radius: f64| ((radius + stage.module).powi(2) - (radius * cos).powi(2)).sqrt() - radius * sin;
        let contact_ratio = (reach(sun) + reach(planet)) / (PI * stage.module * cos);
        let overlap = (contact_ratio - 1.0).clamp(SHORTEST_ZONE, 1.0 - SHORTEST_ZONE);
        Self {
            stage: stage.clone(),
            base_radii: (sun * cos, planet * cos),
            sin_pressure_angle: sin,
            centre_distance: drive.crank_radius(),
            twist_compliance: drive
                .cranks
                .twist_stiffness
                .map_or(0.0, |twist| (planet * cos).powi(2) / twist),
            overlap,
            per_transition: stage.transition.min(overlap).min(1.0 - overlap).recip(),
            pair_stiffness: stage.mesh_stiffness / (1.0 + stage.stiffness_variation * overlap),
            pitches: stage.sun_teeth as f64 / TAU,
            sites: by_row(drive.cranks.count, |crank| drive.crank_site(crank)),
            sun_runout: drive.errors.sun_runout,
            planet_runouts: Vec2Rows::new(drive.cranks.count, |crank| {
                drive.errors.cranks[crank].planet_runout
            }),
        }
    }

    /// The stiffnesses of a `row` of meshes when the sun has turned by `sun_turn` relative to the carrier,
    /// N/m.
    #[inline(always)]
    pub fn stiffness<S: Simd>(&self, simd: S, row: usize, sun_turn: f64) -> F64x4<S> {
        let (mut stiffness, variation) =
            (F64x4::splat(simd, self.pair_stiffness), self.stage.stiffness_variation);
        if variation > 0.0 {
            let pitches = (F64x4::load_array(simd, self.sites[row]) - sun_turn) * self.pitches;
            let from_middle = (pitches - pitches.round_ties_even()).abs();
            let u = ((from_middle - self.overlap / 2.0) * -self.per_transition + 0.5).max(0.0).min(1.0);
            stiffness *= u * u * (u * -2.0 + 3.0) * variation + 1.0;
        }
        if self.twist_compliance > 0.0 {
            stiffness / (stiffness * self.twist_compliance + 1.0)
        } else {
            stiffness
        }
    }

    /// Adds the meshes between a `row` of planets and the sun.
    #[inline(always)]
    pub fn add<S: Simd>(&self, evaluation: &mut Evaluation<S>, row: &mut CrankRow<S>) {
        let orientation = evaluation.orientation(SHAFTS);
        let Evaluation { simd, topology, motion, forces, tangent, sums, .. } = evaluation;
        let (sun_angle, carrier_angle) = (motion.position.at(SUN), motion.position[topology.carrier].z);
        let ((sun_base, planet_base), cranks) = (self.base_radii, row.cranks);
        let sun = Vec2x4::splat(*simd, orientation.rotate(self.sun_runout));
        let planet = cranks.orientation.rotate(self.planet_runouts.of(row));
        let between = cranks.position + planet - sun;
        // The lanes of no crank must stay finite.
        let distance = (between.dot(between) + (-row.present + 1.0)).sqrt();
        let (per_distance, apart) =
            (distance.recip(), (distance - self.centre_distance) * self.sin_pressure_angle);
        let line = between * per_distance;
        let polar = row.outward.perp_dot(line) + carrier_angle;
        let roll = (cranks.angle - polar) * planet_base - (polar - sun_angle) * sun_base;
        let stiffness = self.stiffness(*simd, row.index, sun_angle - carrier_angle);

        let mut along_line = F64x4::splat(*simd, 0.0);
        for side in [1.0, -1.0] {
            let compression = (roll * side - apart - self.stage.backlash / 2.0).max(0.0) * row.present;
            if compression.simd_gt(0.0).all_false() {
                continue;
            }
            // The gradient of the compression with respect to the crank's position and rotation, and to the
            // sun's angle.
            let across = per_distance * (-side * (sun_base + planet_base));
            let shift = line.perp() * across - line * self.sin_pressure_angle;
            let by_turn = planet.perp_dot(shift) + side * planet_base;
            let by_sun = shift.perp_dot(sun) + side * sun_base;

            let rate = shift.dot(cranks.velocity)
                + by_turn * cranks.angular_velocity
                + by_sun * motion.velocity.at(SUN);
            let contact = DampedContact::new(stiffness * compression, rate, self.stage.mesh_damping);
            let (force, by_crank) = (contact.force, Wrench { force: shift, torque: by_turn });
            along_line += force * side;
            row.resistance.add_scaled(by_crank, force);
            *forces.resistance.at_mut(SUN) += (by_sun * force).reduce_sum();
            sums.energy += contact.elastic * compression * 0.5;
            sums.damping += contact.loss();
            if self.stage.stiffness_variation > 0.0 {
                forces.flanks.store(row.index, stiffness, compression, [shift.x, shift.y, by_turn, by_sun]);
            }

            let Some(tangent) = tangent else { continue };
            let (slope, scale) = (contact.slope(stiffness, tangent.weights), tangent.weights.stiffness);
            for lane in (0..row.count).filter(|&lane| force[lane] > 0.0) {
                let (crank, gradient) = (cranks.first + lane, [by_crank.lane(lane), by_sun[lane] * DVec3::Z]);
                tangent.add_outer([crank, SHAFTS], gradient, gradient, slope[lane]);
                // Geometric stiffness: the line of action rotates as the planet moves around the sun.
                let (along, around) = (line.lane(lane).extend(0.0), line.lane(lane).perp().extend(0.0));
                let (turning, across) = (-scale * force[lane] * per_distance[lane], across[lane]);
                let block = outer(turning * around, self.sin_pressure_angle * around + across * along)
                    + outer(turning * across * along, around);
                tangent.add_block(crank, crank, block);
            }
        }
        along_line.store_array(&mut forces.spur.as_chunks_mut().0[row.index]);
    }
}
