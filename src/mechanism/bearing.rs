//! The radial force of one rolling bearing.

use fearless_simd::prelude::*;
use glam::{DMat2, DVec2};

use super::{
    rotary_friction::{FrictionLanes, RotaryFriction},
    vec2x4::{F64x4, ROW_LANES, Vec2x4},
};
use crate::{drive::Bearing, lanes::powers};

/// An isotropic spring and damper.
///
/// At a radial deflection `x`, the rollers ahead are compressed by `interference + x` and those behind by
/// `interference − x`. The force of each side is a power of its compression, and is never tensile. The damper
/// also acts within any clearance, as the lubricant does.
#[derive(Clone, Copy, Debug)]
pub(super) struct BearingLaw {
    /// The factor of the power law, in N/m^`exponent`.
    coefficient: f64,
    exponent: f64,
    /// Preload less half the clearance, m.
    interference: f64,
    /// Viscous damping coefficient, N·s/m.
    pub damping: f64,
    pub friction: Option<FrictionLanes>,
}

/// The springs of four bearings.
pub(super) struct Springs<S: Simd> {
    deflection: Vec2x4<S>,
    /// Secant stiffness: force divided by deflection, N/m.
    secant: F64x4<S>,
    /// Tangent stiffness in the direction of the deflection, N/m.
    radial: F64x4<S>,
    /// The magnitude of the force, N.
    pub load: F64x4<S>,
    /// Elastic energy, J.
    pub energy: F64x4<S>,
}

/// Lower bound on the deflection, m. At zero the direction is undefined, and rounding would ruin the secant
/// stiffness.
const MIN_DEFLECTION: f64 = 1e-13;

impl BearingLaw {
    /// The law of a `bearing` whose stiffness is quoted at `rated_load` N.
    pub fn new(bearing: &Bearing, rated_load: f64) -> Self {
        let Bearing { stiffness, exponent, damping, .. } = *bearing;
        let rated_deflection = exponent * rated_load / stiffness;
        Self {
            coefficient: stiffness / exponent * rated_deflection.powf(1.0 - exponent),
            exponent,
            interference: bearing.preload - bearing.clearance / 2.0,
            damping,
            friction: FrictionLanes::new([RotaryFriction::of_bearing(bearing); ROW_LANES]),
        }
    }

    /// The springs at these deflections.
    #[inline(always)]
    pub fn springs<S: Simd>(&self, deflection: Vec2x4<S>) -> Springs<S> {
        let square = deflection.dot(deflection);
        if self.exponent == 1.0 && self.interference == 0.0 {
            let secant = F64x4::splat(square.simd, self.coefficient);
            let (load, energy) = (secant * square.sqrt(), secant * square * 0.5);
            return Springs { deflection, secant, radial: secant, load, energy };
        }
        let distance = square.sqrt().max(MIN_DEFLECTION);
        let (ahead, behind) =
            (self.side(distance + self.interference), self.side(-distance + self.interference));
        let load = ahead.0 - behind.0;
        Springs {
            deflection,
            secant: load / distance,
            radial: ahead.1 + behind.1,
            load,
            energy: ahead.2 + behind.2,
        }
    }

    /// The force, stiffness and energy of the rollers that the journal has come nearer to by `approach`.
    #[inline(always)]
    pub fn one_side<S: Simd>(&self, simd: S, approach: f64) -> [f64; 3] {
        let (force, stiffness, energy) = self.side(F64x4::splat(simd, approach + self.interference));
        [force[0], stiffness[0], energy[0]]
    }

    /// Force, stiffness and energy of one side's rollers.
    #[inline(always)]
    fn side<S: Simd>(&self, compression: F64x4<S>) -> (F64x4<S>, F64x4<S>, F64x4<S>) {
        let (simd, is_pressed) = (compression.simd, compression.simd_gt(0.0));
        let mut secant = is_pressed.select(F64x4::splat(simd, self.coefficient), F64x4::splat(simd, 0.0));
        if self.exponent != 1.0 && is_pressed.any_true() {
            secant *= powers(compression, self.exponent - 1.0);
        }
        let force = secant * compression;
        (force, secant * self.exponent, force * compression * (1.0 / (self.exponent + 1.0)))
    }
}

impl<S: Simd> Springs<S> {
    /// The spring forces, N.
    #[inline(always)]
    pub fn force(&self) -> Vec2x4<S> {
        self.deflection * self.secant
    }

    /// The tangent stiffness matrix of the bearing in one `lane`, N/m.
    #[inline(always)]
    pub fn stiffness(&self, lane: usize) -> DMat2 {
        let (deflection, secant) = (self.deflection.lane(lane), self.secant[lane]);
        let square = deflection.length_squared().max(MIN_DEFLECTION * MIN_DEFLECTION);
        let excess = (self.radial[lane] - secant) / square * deflection;
        DMat2::from_cols(excess * deflection.x + secant * DVec2::X, excess * deflection.y + secant * DVec2::Y)
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;

    use super::*;
    use crate::{drive::examples::reference, lanes::dispatch, units::UM};

    /// The force and the stiffness along a deflection.
    fn spring(bearing: Bearing, deflection: f64) -> (f64, f64) {
        let (law, along) = (BearingLaw::new(&bearing, 3000.0), DVec2::new(0.6, 0.8));
        dispatch!(Level::new(), simd => {
            let springs = law.springs(Vec2x4::splat(simd, along * deflection));
            (springs.force().lane(0).dot(along), along.dot(springs.stiffness(0) * along))
        })
    }

    fn force(bearing: Bearing, deflection: f64) -> f64 {
        spring(bearing, deflection).0
    }

    #[test]
    fn clearance_is_crossed_without_force() {
        let bearing = Bearing { clearance: 8.0 * UM, ..reference().bearings.disc };
        assert_eq!(force(bearing, 3.9 * UM), 0.0);
        assert!((force(bearing, 5.0 * UM) - 300.0).abs() < 1e-6);
    }

    #[test]
    fn preload_doubles_the_stiffness_until_the_far_side_lifts() {
        let bearing = Bearing { preload: 4.0 * UM, ..reference().bearings.disc };
        assert!((force(bearing, 2.0 * UM) - 1200.0).abs() < 1e-6);
        assert!((force(bearing, 7.0 * UM) - force(bearing, 6.0 * UM) - 300.0).abs() < 1e-6);
    }

    #[test]
    fn a_roller_bearing_has_its_quoted_stiffness_at_rated_load() {
        let bearing = Bearing { exponent: 10.0 / 9.0, ..reference().bearings.disc };
        let (force, stiffness) = spring(bearing, 1e-5 / 0.9);
        assert!((force - 3000.0).abs() < 1e-6);
        assert!((stiffness / 3e8 - 1.0).abs() < 1e-12);
    }
}
