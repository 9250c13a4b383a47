//! Properties estimated from the geometry, for a drive whose drawings are not at hand.
//!
//! Every part is given the proportions that it has in a drive of the RV-40E's size, and its mass, stiffness
//! and load rating follow from those. Lengths scale with the drive, so stiffnesses are proportional to size,
//! masses to its cube and inertias to its fifth power. All values are in SI units.

mod gears;
mod rollers;

use std::f64::consts::PI;

pub(crate) use gears::{module, planets_fit, teeth, teeth_for_ratio};
pub(crate) use rollers::Rollers;

use super::{Material, catalogue::SIZES, cycloid, output_pins::OutputHoles};
use crate::units::{HOUR, MM, RPM};

/// A bore's radius divided by the diameter of its eccentric: half of that, and a roller a fifth as thick.
pub(super) const BORE_PER_ECCENTRIC: f64 = 0.7;
/// Stiffness of a pin between tooth and groove divided by Young's modulus times the face width.
const PIN_STIFFNESS: f64 = 0.12;
/// Mean stiffness of a spur mesh divided by Young's modulus times its face width: 20 N/(mm·µm) for steel.
const SPUR_STIFFNESS: f64 = 0.097;
/// Damping ratio of a body on one of its bearings.
const BEARING_DAMPING_RATIO: f64 = 0.02;
/// Damping ratio of a disc on one pin.
const PIN_DAMPING_RATIO: f64 = 0.01;
/// Damping ratio of a crank on its spur mesh, towards the low end of what lubricated gears have.
const SPUR_DAMPING_RATIO: f64 = 0.05;

/// The catalogue's rated output speed, rad/s.
pub(crate) const RATED_SPEED: f64 = 15.0 * RPM;
/// The catalogue's life at rated torque and speed, s.
pub(crate) const RATED_LIFE: f64 = 6000.0 * HOUR;
/// The catalogue's limit for starts and stops, as a multiple of rated torque.
pub(crate) const START_STOP_FACTOR: f64 = 2.5;
/// The catalogue's limit for shocks, as a multiple of rated torque.
pub(crate) const SHOCK_FACTOR: f64 = 5.0;

/// The allowable speed at part duty divided by that at full duty: 2.3 to 2.5 where the RV-N catalogue gives
/// both.
pub(crate) const PART_DUTY_FACTOR: f64 = 2.4;
/// A crank bearing's peak load divided by its nominal one, as an allowance for errors and vibration.
const PEAK_BEARING_LOAD: f64 = 1.25;

/// The face width of sun and planets, in modules.
pub(crate) const SPUR_FACE: f64 = 5.0;

/// `412 N·m·(rp/64 mm)^2.6·(discs·b/20 mm)`, where `faces` is `discs·b`. The exponent is fitted to the RV-40E
/// and RV-80E.
pub(crate) fn rated_torque(pin_circle_radius: f64, faces: f64) -> f64 {
    412.0 * (pin_circle_radius / (64.0 * MM)).powf(2.6) * faces / (20.0 * MM)
}

/// The allowable mean output speed of a drive with this rated `torque`, rad/s. It is interpolated between the
/// catalogue's sizes on logarithmic scales. Beyond them the sliding speed is held constant, and torque is
/// proportional to size cubed.
pub(crate) fn full_duty_speed(torque: f64) -> f64 {
    let known = SIZES.iter().filter_map(|size| Some((size.rated_torque_nm, size.speed_full_duty_rpm?)));
    let mut known: Vec<_> = known.collect();
    known.sort_by(|a, b| a.0.total_cmp(&b.0));
    let smaller = known.partition_point(|size| size.0 <= torque);
    let (known_torque, speed) = known[smaller.saturating_sub(1)];
    let exponent = match known.get(smaller).filter(|_| smaller > 0) {
        Some((next_torque, next_speed)) => (next_speed / speed).ln() / (next_torque / known_torque).ln(),
        None => -1.0 / 3.0,
    };
    speed * RPM * (torque / known_torque).powf(exponent)
}

/// The face width of a disc: 10/64 of the pin circle radius.
pub(crate) fn face_width(pin_circle_radius: f64) -> f64 {
    pin_circle_radius * (10.0 / 64.0)
}

/// The dimensions that every other estimate starts from. A single-stage drive has one crank and gears of no size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dimensions {
    pub pins: usize,
    pub discs: usize,
    pub cranks: usize,
    pub sun_teeth: usize,
    pub planet_teeth: usize,
    /// Module of the spur gears, m.
    pub module: f64,
    /// m.
    pub pin_circle_radius: f64,
    /// m.
    pub pin_radius: f64,
    /// m.
    pub eccentricity: f64,
    /// Face width of one disc, m.
    pub face_width: f64,
    /// Only a single-stage drive has them.
    pub output_holes: Option<OutputHoles>,
}

impl Dimensions {
    /// The radius on which the cranks sit, m.
    pub fn crank_circle(&self) -> f64 {
        self.module * (self.sun_teeth + self.planet_teeth) as f64 / 2.0
    }

    /// The radius of a disc at the roots of its teeth, m.
    pub fn root_radius(&self) -> f64 {
        cycloid::root_radius(self.pin_circle_radius, self.pin_radius, self.eccentricity)
    }

    /// The radius of a disc halfway up its teeth, m.
    pub fn mean_radius(&self) -> f64 {
        cycloid::mean_radius(self.pin_circle_radius, self.pin_radius)
    }

    /// The longest lever arm of a pin, m.
    pub fn pitch_radius(&self) -> f64 {
        cycloid::pitch_radius(self.pins, self.eccentricity)
    }

    /// The [`rated_torque`] of these dimensions in steel, N·m.
    pub fn rated_torque(&self) -> f64 {
        rated_torque(self.pin_circle_radius, self.discs as f64 * self.face_width)
    }

    /// The peak loads of a disc bearing and of a support bearing under `torque`, N. A disc bearing's has a part
    /// that is fixed in the carrier and a part that turns with the crank.
    pub fn crank_bearing_loads(&self, torque: f64) -> [f64; 2] {
        let per_crank = PEAK_BEARING_LOAD * torque / self.cranks as f64;
        let fixed = per_crank / self.crank_circle();
        [(fixed + per_crank / self.pitch_radius()) / self.discs as f64, fixed]
    }

    /// The largest pin force of a conjugate profile under `torque`: `4·T/(discs·zp·zc·e)`.
    pub fn pin_force(&self, torque: f64) -> f64 {
        4.0 * torque / ((self.discs * self.pins * (self.pins - 1)) as f64 * self.eccentricity)
    }

    /// The mass of a disc: a plate out to the middle of the teeth, with 40 % cut away for bores and windows.
    pub fn disc_mass(&self, material: &Material) -> f64 {
        0.6 * cylinder(self.mean_radius(), self.face_width) * material.density
    }

    /// The inertia of a disc, `0.59·mass·r²`. The factor exceeds a solid plate's 0.5 because the rim has no
    /// holes.
    pub fn disc_inertia(&self, mass: f64) -> f64 {
        0.59 * mass * self.mean_radius().powi(2)
    }

    /// The planet, the eccentrics, and journals four diameters long in all, each as (radius, length).
    fn crank_parts(&self) -> [(f64, f64); 3] {
        [
            (self.module * self.planet_teeth as f64 / 2.0, SPUR_FACE * self.module),
            (self.disc_bore() / 2.0, self.discs as f64 * self.face_width),
            (self.support_bore() / 2.0, 4.0 * self.support_bore()),
        ]
    }

    /// The mass of one crank with its planet, as solid cylinders.
    pub fn crank_mass(&self, material: &Material) -> f64 {
        self.crank_parts().iter().map(|&(radius, length)| cylinder(radius, length)).sum::<f64>()
            * material.density
    }

    /// The inertia of a crank whose `mass` is spread over the cylinders of [`crank_mass`](Self::crank_mass).
    pub fn crank_inertia(&self, mass: f64) -> f64 {
        let moment = |power| -> f64 {
            self.crank_parts().iter().map(|&(radius, length)| length * radius.powi(power)).sum()
        };
        mass * moment(4) / moment(2) / 2.0
    }

    /// The mass of the carrier: two flanges as wide as the pin circle, each 0.23 of its radius thick.
    pub fn carrier_mass(&self, material: &Material) -> f64 {
        cylinder(self.pin_circle_radius, 0.46 * self.pin_circle_radius) * material.density
    }

    /// The mass of the housing: a ring out to 1.35 times the pin circle radius, and 0.8 of that radius long.
    pub fn housing_mass(&self, material: &Material) -> f64 {
        let radius = self.pin_circle_radius;
        (cylinder(1.35 * radius, 0.8 * radius) - cylinder(radius, 0.8 * radius)) * material.density
    }

    /// The inertia of that ring.
    pub fn housing_inertia(&self, mass: f64) -> f64 {
        mass * (1.0 + 1.35 * 1.35) / 2.0 * self.pin_circle_radius.powi(2)
    }

    /// The inertia of the carrier, `mass·rp²/2`.
    pub fn carrier_inertia(&self, mass: f64) -> f64 {
        mass * self.pin_circle_radius.powi(2) / 2.0
    }

    /// The inertia of the sun: a solid shaft of the sun's pitch radius, as long as the pin circle radius.
    pub fn sun_inertia(&self, material: &Material) -> f64 {
        let radius = self.module * self.sun_teeth as f64 / 2.0;
        cylinder(radius, self.pin_circle_radius) * material.density * radius * radius / 2.0
    }

    /// Stiffness of one spur mesh along its line of action, N/m.
    pub fn spur_stiffness(&self, material: &Material) -> f64 {
        SPUR_STIFFNESS * material.youngs_modulus * SPUR_FACE * self.module
    }

    /// Damping of one spur mesh, which moves a crank's inertia at the planet's pitch radius, N·s/m.
    pub fn spur_damping(&self, stiffness: f64, crank_inertia: f64) -> f64 {
        let radius = self.module * self.planet_teeth as f64 / 2.0;
        damping(SPUR_DAMPING_RATIO, stiffness, crank_inertia / (radius * radius))
    }

    /// Contact stiffness of one pin, N/m.
    pub fn pin_stiffness(&self, material: &Material) -> f64 {
        PIN_STIFFNESS * material.youngs_modulus * self.face_width
    }

    /// The deflection of the most loaded pin of a conjugate profile under `torque`, m.
    pub fn pin_deflection(&self, torque: f64, material: &Material) -> f64 {
        self.pin_force(torque) / self.pin_stiffness(material)
    }

    /// The diameter of an eccentric: 1.1 times the distance between a crank's axis and the nearer of the
    /// disc's roots and the point halfway to the next crank.
    pub fn disc_bore(&self) -> f64 {
        if let Some(holes) = self.output_holes {
            return holes.bore_radius / BORE_PER_ECCENTRIC;
        }
        let between = self.crank_circle() * (PI / self.cranks as f64).sin();
        1.1 * between.min(self.root_radius() - self.crank_circle())
    }

    /// The diameter of a crank's journals: 0.65 of an eccentric's.
    pub fn support_bore(&self) -> f64 {
        0.65 * self.disc_bore()
    }

    /// The diameter of the carrier in its bearings: 1.9 times the pin circle radius.
    pub fn main_bore(&self) -> f64 {
        1.9 * self.pin_circle_radius
    }
}

/// The inertia of a centre gear: the sun of `layout` and the wheel of the `input` stage, on a bore of 0.6 of the
/// smaller one's pitch diameter.
pub(crate) fn centre_gear_inertia(layout: &Dimensions, input: &Dimensions, material: &Material) -> f64 {
    let gears = [(layout.module, layout.sun_teeth), (input.module, input.planet_teeth)];
    let gears = gears.map(|(module, teeth)| (module * teeth as f64 / 2.0, SPUR_FACE * module));
    let bore = 0.6 * gears[0].0.min(gears[1].0);
    gears
        .iter()
        .map(|(radius, face)| PI / 2.0 * (radius.powi(4) - bore.powi(4)) * face * material.density)
        .sum()
}

/// Damping of a bearing that carries `mass`, N·s/m.
pub(crate) fn bearing_damping(stiffness: f64, mass: f64) -> f64 {
    damping(BEARING_DAMPING_RATIO, stiffness, mass)
}

/// Damping of one pin's contact with a disc of `mass`, N·s/m.
pub(crate) fn pin_damping(stiffness: f64, mass: f64) -> f64 {
    damping(PIN_DAMPING_RATIO, stiffness, mass)
}

fn damping(ratio: f64, stiffness: f64, mass: f64) -> f64 {
    2.0 * ratio * (stiffness * mass).sqrt()
}

fn cylinder(radius: f64, length: f64) -> f64 {
    PI * radius * radius * length
}
