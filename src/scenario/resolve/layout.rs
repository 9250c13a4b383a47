//! The main dimensions of the drive.

use super::{Resolver, Section, arrangement, geometry_faults, output_pins};
use crate::{
    Result, WarningCode,
    drive::{
        estimates::{self, Dimensions},
        feasibility,
    },
    scenario::{
        source::Layer,
        value::{Origin, Value},
    },
};

/// The main dimensions, which are known to fit together.
pub(super) fn layout(resolver: &Resolver) -> Result<Dimensions> {
    let cycloid = resolver.section("drive.cycloid");
    if cycloid.layer().is_none() {
        let advice = "give `preset = \"rv-40e\"` in [drive], or `pins`, `pin_circle_radius_mm`, \
                      `pin_radius_mm` and `eccentricity_mm` in [drive.cycloid]";
        return Err(resolver.error_at(&["drive"], "the scenario does not describe a drive", advice));
    }
    let pins = cycloid.count("pins")?;
    let pin_circle_radius = cycloid.number("pin_circle_radius_mm")?;
    let is_single_stage = arrangement::is_single_stage(resolver)?;
    let (cranks, sun_teeth, planet_teeth, module) =
        if is_single_stage { (1, 0, 0, 0.0) } else { spur_stage(resolver, pin_circle_radius)? };
    let layout = Dimensions {
        pins,
        discs: cycloid.count("discs")?,
        cranks,
        sun_teeth,
        planet_teeth,
        module,
        pin_circle_radius,
        pin_radius: cycloid.number("pin_radius_mm")?,
        eccentricity: cycloid.number("eccentricity_mm")?,
        face_width: cycloid.or_estimate("face_width_mm", estimates::face_width(pin_circle_radius)),
        output_holes: None,
    };
    feasibility::check_layout(&layout).map_err(|fault| geometry_faults::explain(resolver, &layout, fault))?;
    let output_holes = is_single_stage.then(|| output_pins::holes(resolver, &layout)).transpose()?;
    Ok(Dimensions { output_holes, ..layout })
}

/// The number of cranks, the teeth of sun and planet, and their module.
fn spur_stage(resolver: &Resolver, pin_circle_radius: f64) -> Result<(usize, usize, usize, f64)> {
    let cranks = resolver.section("drive.cranks").count("count")?;
    let stage = gears(resolver.section("drive.first_stage"), cranks);
    let given = |name| stage.optional(name).map(|teeth| teeth as usize);
    let known = (given("sun_teeth"), given("planet_teeth"));
    let (sun, planet) = estimates::teeth(known, stage.optional("module_mm"), pin_circle_radius, cranks);
    let sun_teeth = stage.or_estimate("sun_teeth", sun as f64) as usize;
    let planet_teeth = stage.or_estimate("planet_teeth", planet as f64) as usize;
    let preset_sun = resolver.section("drive.first_stage").entry("sun_teeth");
    if preset_sun.is_some_and(|entry| entry.value != Value::Number(sun_teeth as f64)) {
        resolver.warn(WarningCode::SuspectValue.warning(format!(
            "{cranks} of the preset's planets would collide, so the first stage has {sun_teeth} and \
             {planet_teeth} teeth instead, and another ratio"
        )));
    }
    let module =
        stage.or_estimate("module_mm", estimates::module(pin_circle_radius, sun_teeth + planet_teeth));
    Ok((cranks, sun_teeth, planet_teeth, module))
}

/// Where teeth and module are read from. Gears that a preset only estimates are estimated afresh if
/// their planets would collide on so many `cranks`; but they stand once the user changes one of them.
fn gears(stage: Section, cranks: usize) -> Section {
    let is_guess = |name| {
        stage
            .entry(name)
            .is_some_and(|entry| entry.place.layer() == Layer::Preset && entry.origin == Origin::Estimated)
    };
    let teeth = |name| stage.optional(name).unwrap_or_default() as usize;
    if ["sun_teeth", "planet_teeth", "module_mm"].into_iter().all(is_guess)
        && !estimates::planets_fit(teeth("sun_teeth"), teeth("planet_teeth"), cranks)
    {
        stage.without_preset()
    } else {
        stage
    }
}
