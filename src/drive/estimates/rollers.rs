//! The rollers of a bearing, and the stiffness and load ratings that follow from them.

use std::f64::consts::PI;

use super::Dimensions;
use crate::{
    drive::{Material, material::STEEL},
    units::MM,
};

/// Radial stiffness of a bearing divided by Young's modulus times the summed length of its rollers. Fitted,
/// so that the `rv-40e` preset has the catalogue's 108 N·m/arcmin. Palmgren's roller law gives about 0.023
/// between rigid rings, so this also includes the compliance of cranks, discs and carrier.
const BEARING_STIFFNESS: f64 = 0.0079;

/// The rolling elements of a bearing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rollers {
    /// Diameter of the inner raceway, m.
    pub bore: f64,
    rows: f64,
    /// Diameter of a roller, m.
    pub diameter: f64,
    /// Length of one roller, summed over the rows, m.
    length: f64,
}

impl Dimensions {
    /// One row of rollers, a fifth of the bore thick and 0.8 of the face long.
    pub fn disc_rollers(&self, bore: f64) -> Rollers {
        Rollers { bore, rows: 1.0, diameter: 0.2 * bore, length: 0.8 * self.face_width }
    }
}

impl Rollers {
    /// A crank's pair of bearings: two rows, 0.28 of the bore thick and 1.7 times as long as thick.
    pub fn support(bore: f64) -> Self {
        Self { bore, rows: 2.0, diameter: 0.28 * bore, length: 2.0 * 1.7 * 0.28 * bore }
    }

    /// The carrier's pair of bearings: two rows, 0.06 of the bore thick and as long.
    pub fn main(bore: f64) -> Self {
        Self { bore, rows: 2.0, diameter: 0.06 * bore, length: 2.0 * 0.06 * bore }
    }

    /// The number of rollers in a row that they fill to 80 %; not rounded, so that estimates vary smoothly.
    fn count(&self) -> f64 {
        0.8 * PI * (self.bore + self.diameter) / self.diameter
    }

    /// The tangent stiffness between rigid rings under a radial `load`, without clearance, N/m. By Palmgren, a steel
    /// roller under `Q = 4.08·F/Z` deflects by `7.68e-5·Q^0.9/L^0.8` in N and mm.
    pub fn palmgren_stiffness(&self, load: f64, material: &Material) -> f64 {
        let on_roller =
            4.08 * load / (self.rows * self.count()) * STEEL.youngs_modulus / material.youngs_modulus;
        let deflection = 7.68e-5 * MM * on_roller.powf(0.9) / (self.length / self.rows / MM).powf(0.8);
        load / (0.9 * deflection)
    }

    /// Radial stiffness, with the compliance of cranks, discs and carrier, N/m.
    pub fn stiffness(&self, material: &Material) -> f64 {
        BEARING_STIFFNESS * material.youngs_modulus * self.count() * self.length
    }

    /// ISO 281's rating of a radial roller bearing, `C = bm·fc·(i·L)^(7/9)·Z^(3/4)·D^(29/27)` in N and mm,
    /// with `bm = 1.1` and Lundberg and Palmgren's `fc` for `γ = D/pitch diameter`, N.
    pub fn dynamic_rating(&self) -> f64 {
        let size = (self.length / MM).powf(7.0 / 9.0) * (self.diameter / MM).powf(29.0 / 27.0);
        1.1 * geometry_factor(self.diameter / (self.bore + self.diameter)) * size * self.count().powf(0.75)
    }

    /// ISO 76's rating of a radial roller bearing, `C0 = 44·(1 − γ)·i·Z·L·D` in N and mm, N.
    pub fn static_rating(&self) -> f64 {
        let gamma = self.diameter / (self.bore + self.diameter);
        44.0 * (1.0 - gamma) * self.count() * (self.length / MM) * (self.diameter / MM)
    }
}

fn geometry_factor(gamma: f64) -> f64 {
    let inner = gamma.powf(2.0 / 9.0) * (1.0 - gamma).powf(29.0 / 27.0) / (1.0 + gamma).powf(0.25);
    let inner_over_outer = 1.04 * ((1.0 - gamma) / (1.0 + gamma)).powf(143.0 / 108.0);
    0.83 * 207.9 * inner * (1.0 + inner_over_outer.powf(4.5)).powf(-2.0 / 9.0)
}
