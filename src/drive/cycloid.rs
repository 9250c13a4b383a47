//! The cycloid stage and the geometry of its unmodified tooth.

use std::f64::consts::{PI, TAU};

use super::Body;

/// The discs and the pins that they roll on.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cycloid {
    pub pins: usize,
    pub discs: usize,
    /// Radius `rp` of the circle through the pins' centres, m.
    pub pin_circle_radius: f64,
    /// Radius `rrp` of a pin, m.
    pub pin_radius: f64,
    /// Eccentricity `e` of the cranks, m.
    pub eccentricity: f64,
    /// Face width `b` of one disc, m.
    pub face_width: f64,
    /// Misalignment of pin and tooth across the face, rad.
    pub tilt: f64,
    /// Mass and inertia of one disc.
    pub disc: Body,
}

/// The unmodified tooth where a pin touches it, at a phase `φ`: the angle from the eccentric to the
/// pin, which is 0 at the root and ±π at the tip.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flank {
    /// `√S = √(1 + K² − 2K·cos φ)`: the pin's distance from the pitch point, divided by the pin circle
    /// radius.
    pub root_s: f64,
    /// Curvature `κ` of the path of the pin's centre over the disc, positive where concave, 1/m.
    pub path_curvature: f64,
    /// Lever arm of the contact normal about the disc's centre, with the sign of `sin φ`, m.
    pub lever: f64,
    /// Relative radius of curvature `Re` of pin and tooth, m.
    pub relative_radius: f64,
}

impl Cycloid {
    pub fn lobes(&self) -> usize {
        self.pins - 1
    }

    /// The shortening coefficient `K = e·zp/rp`.
    pub fn shortening(&self) -> f64 {
        self.eccentricity * self.pins as f64 / self.pin_circle_radius
    }

    /// The longest lever arm, `zc·e`, m.
    pub fn pitch_radius(&self) -> f64 {
        pitch_radius(self.pins, self.eccentricity)
    }

    /// The radius of a disc at the roots of its teeth, m.
    pub(crate) fn root_radius(&self) -> f64 {
        root_radius(self.pin_circle_radius, self.pin_radius, self.eccentricity)
    }

    /// The radius of a disc halfway up its teeth, m.
    pub fn mean_radius(&self) -> f64 {
        mean_radius(self.pin_circle_radius, self.pin_radius)
    }

    /// The angular position of pin `pin` in the housing, rad.
    pub fn pin_angle(&self, pin: usize) -> f64 {
        TAU * pin as f64 / self.pins as f64
    }

    /// How far the eccentric of disc `disc` leads that of disc 0, rad.
    pub fn disc_lead(&self, disc: usize) -> f64 {
        TAU * disc as f64 / self.discs as f64
    }

    /// The direction `γ` of the eccentric that corresponds to disc `disc` when it has turned by `rotation`,
    /// rad.
    pub fn arm_angle(&self, disc: usize, rotation: f64) -> f64 {
        self.disc_lead(disc) - self.lobes() as f64 * rotation
    }

    /// The unmodified tooth at `phase`.
    ///
    /// `κ = (K(zp + 1)·cos φ − 1 − zp·K²)/(rp·S^1.5)`. The tooth's radius of curvature is
    /// `ρ = 1/κ + rrp`, so `1/Re = 1/rrp − 1/ρ` gives `Re = rrp·(1 + κ·rrp)`.
    pub fn flank(&self, phase: f64) -> Flank {
        let (k, pins) = (self.shortening(), self.pins as f64);
        let (sin, cos) = phase.sin_cos();
        let s = 1.0 + k * k - 2.0 * k * cos;
        let root_s = s.sqrt();
        let path_curvature =
            (k * (pins + 1.0) * cos - 1.0 - pins * k * k) / (self.pin_circle_radius * s * root_s);
        Flank {
            root_s,
            path_curvature,
            lever: self.pitch_radius() * sin / root_s,
            relative_radius: self.pin_radius * (1.0 + path_curvature * self.pin_radius),
        }
    }
}

/// The pitch radius of a disc, `zc·e`, which is the longest lever arm of a pin.
pub(super) fn pitch_radius(pins: usize, eccentricity: f64) -> f64 {
    (pins - 1) as f64 * eccentricity
}

/// The radius of a disc halfway up its teeth, `rp − rrp`.
pub(super) fn mean_radius(pin_circle_radius: f64, pin_radius: f64) -> f64 {
    pin_circle_radius - pin_radius
}

/// The radius of a disc at the roots of its teeth, `rp − rrp − e`.
pub(super) fn root_radius(pin_circle_radius: f64, pin_radius: f64, eccentricity: f64) -> f64 {
    mean_radius(pin_circle_radius, pin_radius) - eccentricity
}

/// `phase` brought within −π to π.
pub(crate) fn wrapped(phase: f64) -> f64 {
    (phase + PI).rem_euclid(TAU) - PI
}
