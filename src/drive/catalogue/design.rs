//! The rule that gives a catalogue size its internal geometry, which the maker does not publish.
//!
//! Each series is taken to be geometrically similar to one of its sizes. The result is a plausible drive of that
//! size, not a copy of the real one.

use super::{Series, Size};
use crate::{
    drive::{cycloid, estimates},
    units::MM,
};

/// Lengths grow as the rated torque to this power. The span of the main bearing, which the catalogue gives for seven
/// RV-N sizes, follows that within 7 %.
const SIZE_EXPONENT: f64 = 0.3;

/// The main dimensions of a size, in m.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Design {
    pub pins: usize,
    pub cranks: usize,
    pub pin_circle_radius: f64,
    pub pin_radius: f64,
    pub eccentricity: f64,
    pub face_width: f64,
}

/// The size that the others of a series are scaled from.
struct Reference {
    design: Design,
    /// N·m.
    rated_torque: f64,
    /// The rated torque from which the series has three cranks, N·m. From there on, two could give the catalogue's
    /// stiffness only with bearings that are much stiffer than estimated.
    three_cranks_from: f64,
}

impl Design {
    /// The published geometry of the RV-40E.
    pub const RV_40E: Self = Self {
        pins: 40,
        cranks: 2,
        pin_circle_radius: 64.0 * MM,
        pin_radius: 3.0 * MM,
        eccentricity: 1.3 * MM,
        face_width: 10.0 * MM,
    };

    /// An estimate of the RV-160N, from its outer dimensions and the orders of its measured transmission error.
    const RV_160N: Self = Self {
        pins: 40,
        cranks: 3,
        pin_circle_radius: 88.0 * MM,
        pin_radius: 4.0 * MM,
        eccentricity: 1.6 * MM,
        face_width: 17.0 * MM,
    };

    pub fn of(size: &Size) -> Self {
        let Reference { design, rated_torque, three_cranks_from } = match size.series {
            Series::RvN => {
                Reference { design: Self::RV_160N, rated_torque: 1600.0, three_cranks_from: 600.0 }
            }
            Series::RvE => Reference { design: Self::RV_40E, rated_torque: 412.0, three_cranks_from: 1500.0 },
        };
        let torque = size.rated_torque_nm;
        let scale = (torque / rated_torque).powf(SIZE_EXPONENT);
        // Where the catalogue gives no count, these give each of the size's ratios with small spur gears.
        let pins = size.pins.unwrap_or(match torque {
            ..100.0 => 30,
            ..2000.0 => 40,
            _ => 50,
        });
        // The teeth keep their shape, so their size goes with their pitch.
        let pitch = scale * design.pins as f64 / pins as f64;
        Self {
            pins,
            cranks: if torque >= three_cranks_from { 3 } else { 2 },
            pin_circle_radius: scale * design.pin_circle_radius,
            pin_radius: pitch * design.pin_radius,
            eccentricity: pitch * design.eccentricity,
            face_width: scale * design.face_width,
        }
    }

    /// The longest lever arm of a pin, `zc·e`, which turns a gap into an angle of the output, m.
    pub fn pitch_radius(&self) -> f64 {
        cycloid::pitch_radius(self.pins, self.eccentricity)
    }

    /// The teeth of sun and planet for one of the size's ratios.
    pub fn teeth(&self, ratio: f64) -> (usize, usize) {
        estimates::teeth_for_ratio(ratio, self.pins, self.cranks).expect("the tests load every ratio")
    }
}
