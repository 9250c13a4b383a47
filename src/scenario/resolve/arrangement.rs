//! The choice of a layout and an output, and the keys that it leaves without a part to describe.

use super::Resolver;
use crate::{
    Result, WarningCode,
    drive::Output,
    scenario::{document::Entry, source::Layer, value::Value},
};

const CRANK_COUNT: &str = "drive.cranks.count";
const SINGLE_STAGE: &str = "write `layout = \"single-stage\"` in [drive]";

/// What a single-stage drive has no use for, besides gears.
const ONLY_TWO_STAGE: [&str; 15] = [
    "drive.cranks.twist_stiffness_nm_per_rad",
    "drive.cranks.bending_stiffness_n_per_m",
    "drive.cranks.tilt_stiffness_nm_per_rad",
    "drive.carrier.post_stiffness_nm_per_rad",
    "drive.bearings.stiffness_factor",
    "drive.cycloid.body.centre_hole_radius_mm",
    "drive.cycloid.body.window_inner_radius_mm",
    "drive.cycloid.body.window_outer_radius_mm",
    "drive.cycloid.body.window_span_deg",
    "drive.errors.carrier_bore_radial_um",
    "drive.errors.carrier_bore_tangential_um",
    "drive.errors.planet_runout_um",
    "drive.errors.planet_runout_angle_deg",
    "drive.errors.sun_runout_um",
    "drive.errors.sun_runout_angle_deg",
];

/// What a two-stage drive has no use for, besides output pins.
const ONLY_SINGLE_STAGE: [&str; 5] = [
    "drive.material.output_pins",
    "drive.errors.output_pin_radial_um",
    "drive.errors.output_pin_tangential_um",
    "drive.errors.output_hole_radial_um",
    "drive.errors.output_hole_tangential_um",
];

/// Whether the drive has a single stage. Parts of the other layout are an error, since they would change the ratio.
pub(super) fn is_single_stage(resolver: &Resolver) -> Result<bool> {
    let drive = resolver.section("drive");
    if drive.choice("layout") == "two-stage" {
        if let Some(entry) = written(resolver, "layout", "drive.output_pins") {
            let message = "[drive.output_pins] belongs to a single-stage drive, and this one has two stages";
            return Err(entry.place.error(message, &[SINGLE_STAGE]));
        }
        let count = resolver.section("drive.cranks").entry("count");
        if let Some(entry) = count.filter(|entry| entry.value == Value::Number(1.0)) {
            let message = "`drive.cranks.count` must be 2 to 6 in a two-stage drive. One alone cannot carry torque, since \
                           the discs would swing about it";
            let advice = format!("for a drive whose input shaft is its one crank, {SINGLE_STAGE}");
            return Err(entry.place.error(message, &[&advice]));
        }
        pass_over(resolver, "layout", &ONLY_SINGLE_STAGE, "in a two-stage drive");
        return Ok(false);
    }
    if resolver.preset.is_some() {
        let message =
            "every preset is a two-stage drive, so `drive.layout` cannot be \"single-stage\" with one";
        let advice = "leave out `preset`, and give `pins`, `pin_circle_radius_mm`, `pin_radius_mm` and \
                      `eccentricity_mm` in [drive.cycloid]";
        return Err(resolver.error_at(&["drive.layout", "drive.preset"], message, advice));
    }
    for table in ["drive.first_stage", "drive.centre_gear"] {
        if let Some(entry) = written(resolver, "layout", table) {
            let message =
                format!("[{table}] does not apply to a single-stage drive, which has no spur gears");
            return Err(entry.place.error(message, &["leave out this table, or `layout`"]));
        }
    }
    if let Some(entry) =
        written(resolver, "layout", CRANK_COUNT).filter(|entry| entry.value != Value::Number(1.0))
    {
        let message =
            "`drive.cranks.count` does not apply to a single-stage drive: its input shaft is its one crank";
        return Err(entry.place.error(message, &["leave out `count`, or `layout`"]));
    }
    pass_over(resolver, "layout", &ONLY_TWO_STAGE, "in a single-stage drive");
    Ok(true)
}

pub(super) fn output(resolver: &Resolver) -> Output {
    if resolver.section("drive").choice("output") == "housing" {
        pass_over(resolver, "output", &["drive.carrier.inertia_kg_m2"], "while the carrier is fixed");
        Output::Housing
    } else {
        let because = "while the housing is fixed; `output = \"housing\"` in [drive] makes it turn";
        pass_over(resolver, "output", &["drive.housing.inertia_kg_m2"], because);
        Output::Carrier
    }
}

/// A value under `path` that the scenario gives, unless `switch` in [drive] was changed afterwards.
fn written<'a>(resolver: &'a Resolver<'a>, switch: &str, path: &str) -> Option<&'a Entry> {
    let since = resolver.section("drive").entry(switch).map_or(Layer::File, |entry| entry.place.layer());
    resolver.document.entries().find(|entry| entry.key.is_under(path) && entry.place.layer() >= since)
}

fn pass_over(resolver: &Resolver, switch: &str, paths: &[&str], because: &str) {
    for entry in paths.iter().filter_map(|path| written(resolver, switch, path)) {
        resolver.warn(WarningCode::NoEffect.warning(format!("`{}` has no effect {because}", entry.key)));
    }
}
