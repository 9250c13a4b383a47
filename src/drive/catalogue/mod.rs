//! The catalogue of Nabtesco's RV-N and RV-E sizes, each of which is a preset.
//!
//! The values are quoted second-hand, and rvdyn is not the maker's tool: confirm them in the maker's current
//! catalogue before you order a drive.
//!
//! ```
//! let presets = rvdyn::catalogue::presets().presets;
//! let size = presets.iter().find(|size| size.rated_torque_nm >= 1000.0).unwrap();
//! let mut scenario = rvdyn::Scenario::preset(size.name)?;
//! scenario.set("drive.ratio", size.ratios[0])?;
//! # Ok::<(), rvdyn::Error>(())
//! ```

mod design;
pub(crate) mod formulas;
mod sizes;

pub(crate) use design::Design;
use serde::Serialize;
pub(crate) use sizes::SIZES;

/// The ratio of a preset that is given none is the size's nearest to this.
const USUAL_RATIO: f64 = 121.0;
/// A ratio may differ from the catalogue's by this fraction, so that 164.0769 may be written as 164.07 or 164.
const RATIO_ROUNDING: f64 = 5e-4;

/// The names of the sizes.
pub(crate) const NAMES: [&str; SIZES.len()] = {
    let (mut names, mut index) = ([""; SIZES.len()], 0);
    while index < names.len() {
        names[index] = SIZES[index].name;
        index += 1;
    }
    names
};

/// The result of [`presets`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Presets {
    /// Series by series, and in order of rated torque.
    pub presets: Vec<Size>,
}

/// A series of the catalogue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub enum Series {
    /// The compact series.
    #[serde(rename = "RV-N")]
    RvN,
    /// The older series with a built-in main bearing.
    #[serde(rename = "RV-E")]
    RvE,
}

/// One size with the catalogue's values. Torques and speeds are at the output, and an unknown value is `None`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Size {
    /// The preset's name, such as `rv-42n`.
    pub name: &'static str,
    /// The series that it belongs to.
    pub series: Series,
    /// The ratios on offer, with the housing fixed and the carrier as the output.
    pub ratios: &'static [f64],
    /// The drive's inertia at the input, for each of the ratios.
    pub input_inertias_kg_m2: Option<&'static [f64]>,
    /// The torque that gives the rated life at the rated speed.
    pub rated_torque_nm: f64,
    /// The speed that the rated life holds for.
    pub rated_speed_rpm: Option<f64>,
    /// The life at rated torque and speed, in hours of motion.
    pub rated_life_h: Option<f64>,
    /// The allowable torque while starting and stopping.
    pub start_stop_torque_nm: f64,
    /// The allowable torque in an emergency stop or a shock.
    pub momentary_torque_nm: Option<f64>,
    /// The allowable mean speed over a whole cycle, dwell included.
    pub speed_full_duty_rpm: Option<f64>,
    /// The allowable speed at part duty.
    pub speed_part_duty_rpm: Option<f64>,
    /// The slope of the hysteresis loop from 50 to 100 % of the rated torque.
    pub torsional_stiffness_nm_per_arcmin: f64,
    /// The tilting moment per tilt of the output.
    pub moment_rigidity_nm_per_arcmin: Option<f64>,
    /// The most twist between ±3 % of the rated torque.
    pub lost_motion_max_arcmin: Option<f64>,
    /// The greatest width of the hysteresis loop at zero torque.
    pub backlash_max_arcmin: Option<f64>,
    /// The efficiency when starting from rest.
    pub startup_efficiency_percent: Option<f64>,
    /// The allowable tilting moment on the main bearing.
    pub allowable_moment_nm: Option<f64>,
    /// The allowable tilting moment in an emergency stop or a shock.
    pub momentary_moment_nm: Option<f64>,
    /// The allowable axial force.
    pub allowable_thrust_n: Option<f64>,
    /// The axial force up to which the whole allowable moment holds.
    pub thrust_at_full_moment_n: Option<f64>,
    /// The moment that is still allowed at the allowable axial force.
    pub moment_at_full_thrust_nm: Option<f64>,
    /// The catalogue's dimension a: how far the front row's load centre lies outside the output face.
    pub bearing_a_mm: Option<f64>,
    /// The catalogue's dimension b: the distance between the load centres of the main bearing's rows.
    pub bearing_b_mm: Option<f64>,
    /// The mass of the whole drive.
    pub mass_kg: Option<f64>,
    /// The diameter of the housing.
    pub outer_diameter_mm: Option<f64>,
    /// The number of pins, which the catalogue gives for its count of emergency stops.
    pub pins: Option<usize>,
    /// No value of the catalogue: the factor on the estimated stiffness of the crank bearings that is calibrated
    /// to give the preset its torsional stiffness. The test `the_stiffness_factors_can_be_reproduced` derives it.
    #[serde(skip)]
    pub(crate) bearing_stiffness_factor: f64,
}

/// Every size of the catalogue, as `rvdyn presets` lists them.
pub fn presets() -> Presets {
    Presets { presets: SIZES.into() }
}

impl Size {
    /// The size whose preset is called `name`.
    pub fn named(name: &str) -> Option<&'static Self> {
        SIZES.iter().find(|size| size.name == name)
    }

    /// The ratio that the preset has without `drive.ratio`.
    pub fn default_ratio(&self) -> f64 {
        self.ratios[self.nearest_ratio(USUAL_RATIO)]
    }

    /// The index in [`ratios`](Self::ratios) of the one that is nearest to `ratio`.
    pub(crate) fn nearest_ratio(&self, ratio: f64) -> usize {
        let distance = |index: &usize| (self.ratios[*index] - ratio).abs();
        (0..self.ratios.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
    }
}

/// Whether two ratios are the same, apart from rounding.
pub(crate) fn is_same_ratio(one: f64, other: f64) -> bool {
    (one / other - 1.0).abs() <= RATIO_ROUNDING
}
