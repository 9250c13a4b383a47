//! The radial force of one rolling bearing.

use glam::{DMat2, DVec2};

use super::friction::Rub;
use crate::drive::Bearing;

/// An isotropic spring and damper.
///
/// Off centre by `x`, the rollers ahead are compressed by `squeeze + x` and those behind by
/// `squeeze − x`. Each side pushes with a power of its compression, and neither pulls. The damper acts
/// across any clearance too, as the lubricant does.
#[derive(Clone, Copy, Debug)]
pub(super) struct BearingLaw {
    /// N/m to the power `exponent`.
    coefficient: f64,
    exponent: f64,
    /// Preload less half the clearance, m.
    squeeze: f64,
    /// N·s/m.
    pub damping: f64,
    pub rub: Rub,
}

/// A spring at one deflection.
pub(super) struct Spring {
    /// N.
    pub force: DVec2,
    /// N/m.
    pub stiffness: DMat2,
    /// J.
    pub energy: f64,
}

impl BearingLaw {
    /// The law of a `bearing` whose stiffness is quoted at `rated_load` N.
    pub fn new(bearing: &Bearing, rated_load: f64) -> Self {
        let Bearing { stiffness, exponent, damping, .. } = *bearing;
        let rated_deflection = exponent * rated_load / stiffness;
        Self {
            coefficient: stiffness / exponent * rated_deflection.powf(1.0 - exponent),
            exponent,
            squeeze: bearing.preload - bearing.clearance / 2.0,
            damping,
            rub: Rub::bearing(bearing),
        }
    }

    #[inline(always)]
    pub fn spring(&self, deflection: DVec2) -> Spring {
        if self.exponent != 1.0 || self.squeeze != 0.0 {
            return self.nonlinear_spring(deflection);
        }
        let force = self.coefficient * deflection;
        let stiffness = DMat2::from_diagonal(DVec2::splat(self.coefficient));
        Spring { force, stiffness, energy: force.dot(deflection) / 2.0 }
    }

    fn nonlinear_spring(&self, deflection: DVec2) -> Spring {
        // At the very centre there is no direction, and the secant would be lost to rounding.
        let distance = deflection.length().max(1e-13);
        let (ahead, behind) = (self.side(self.squeeze + distance), self.side(self.squeeze - distance));
        let (secant, along) = ((ahead.0 - behind.0) / distance, deflection / distance);
        let excess = (ahead.1 + behind.1 - secant) * along;
        Spring {
            force: secant * deflection,
            stiffness: DMat2::from_cols(
                excess * along.x + secant * DVec2::X,
                excess * along.y + secant * DVec2::Y,
            ),
            energy: ahead.2 + behind.2,
        }
    }

    /// Force, stiffness and energy of one side's rollers.
    #[inline]
    fn side(&self, compression: f64) -> (f64, f64, f64) {
        if compression <= 0.0 {
            return (0.0, 0.0, 0.0);
        }
        let secant =
            self.coefficient * if self.exponent == 1.0 { 1.0 } else { compression.powf(self.exponent - 1.0) };
        let force = secant * compression;
        (force, secant * self.exponent, force * compression / (self.exponent + 1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{drive::examples::reference, units::UM};

    fn force(bearing: Bearing, deflection: f64) -> f64 {
        BearingLaw::new(&bearing, 3000.0).spring(DVec2::new(0.6, 0.8) * deflection).force.length()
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
        let spring = BearingLaw::new(&bearing, 3000.0).spring(DVec2::X * 1e-5 / 0.9);
        assert!((spring.force.x - 3000.0).abs() < 1e-6);
        assert!((spring.stiffness.x_axis.x / 3e8 - 1.0).abs() < 1e-12);
    }
}
