//! The factors that bring a preset's estimates to the catalogue's values.

use crate::{
    drive::{Drive, catalogue::Size, estimates},
    scenario::keys::Key,
};

/// Factors on estimates, so that calibrated values still follow a change of the geometry. `None` leaves an estimate
/// as it is.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::scenario) struct Calibration {
    /// On the stiffness of disc and support bearings, for the torsional stiffness.
    pub bearing_stiffness: Option<f64>,
    /// On the sun's inertia. The catalogue's input inertia leaves no room for a shaft, so this leaves only the gear.
    pub sun_inertia: Option<f64>,
    /// On the cranks' inertia, which is most of the input inertia.
    pub crank_inertia: Option<f64>,
    /// On the housing's mass, which makes up the mass of the whole drive.
    pub housing_mass: Option<f64>,
}

impl Calibration {
    /// For `size` at its ratio number `ratio`, which is `drive` with the estimates as they are.
    pub fn new(size: &Size, ratio: usize, drive: &Drive) -> Self {
        let housing_mass = size.mass_kg.map(|mass| 1.0 + (mass - drive.mass()) / drive.fixed_mass);
        let of_size =
            Self { bearing_stiffness: Some(size.bearing_stiffness_factor), housing_mass, ..Self::default() };
        let Some(inertias) = size.input_inertias_kg_m2 else { return of_size };
        let sun = estimates::SPUR_FACE * drive.first_stage().map_or(0.0, |stage| stage.module)
            / drive.cycloid.pin_circle_radius;
        // The input inertia is linear in the cranks' own.
        let [without_cranks, with_cranks] = [0.0, 1.0].map(|factor| {
            let mut drive = drive.clone();
            drive.first_stage_mut().into_iter().for_each(|stage| stage.sun_inertia *= sun);
            drive.cranks.body.inertia *= factor;
            drive.input_inertia()
        });
        let cranks = (inertias[ratio] - without_cranks) / (with_cranks - without_cranks);
        Self { sun_inertia: Some(sun), crank_inertia: Some(cranks), ..of_size }
    }

    /// The value that a calibrated value of `key` serves.
    pub fn basis(key: Key) -> &'static str {
        match key.unit().suffix {
            "_kg_m2" => "to the catalogue's input inertia",
            "_kg" => "to the catalogue's mass",
            _ => "to the catalogue's torsional stiffness",
        }
    }
}
