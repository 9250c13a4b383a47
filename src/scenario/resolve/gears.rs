//! The spur gears: the first stage, and the centre gear of a hollow drive.

use super::{Resolver, Section};
use crate::{
    Result,
    drive::{
        Body, CentreGear, FirstStage, Material,
        estimates::{self, Dimensions},
    },
};

pub(super) fn first_stage(
    resolver: &Resolver,
    layout: &Dimensions,
    steel: &Material,
    crank: Body,
) -> Result<FirstStage> {
    let section = resolver.section("drive.first_stage");
    let mesh_stiffness = section.or_estimate("mesh_stiffness_n_per_m", layout.spur_stiffness(steel));
    let damping = layout.spur_damping(mesh_stiffness, crank.inertia);
    let hollow = Some(resolver.section("drive.centre_gear")).filter(|section| section.layer().is_some());
    let input_stage = hollow.map(|section| input_stage(section, layout)).transpose()?;
    let sun_inertia = match input_stage {
        Some(stage) => {
            section.or_estimate("sun_inertia_kg_m2", estimates::centre_gear_inertia(layout, &stage, steel))
        }
        None => section.or_calibrated(
            "sun_inertia_kg_m2",
            layout.sun_inertia(steel),
            resolver.calibration.sun_inertia,
        ),
    };
    let centre_gear =
        hollow.zip(input_stage).map(|(section, stage)| centre_gear(section, &stage, steel, sun_inertia));
    Ok(FirstStage {
        sun_teeth: layout.sun_teeth,
        planet_teeth: layout.planet_teeth,
        module: layout.module,
        pressure_angle: section.number("pressure_angle_deg")?,
        mesh_stiffness,
        mesh_damping: section.or_estimate("mesh_damping_ns_per_m", damping),
        backlash: section.number("backlash_um")?,
        stiffness_variation: section.number("stiffness_variation")?,
        transition: section.number("transition_pitches")?,
        sun_inertia,
        shaft_stiffness: section.optional("shaft_stiffness_nm_per_rad"),
        centre_gear: centre_gear.transpose()?,
    })
}

/// The added mesh, for the estimates of a spur stage: the input gear is its sun, and the wheel its planet.
fn input_stage(section: Section, layout: &Dimensions) -> Result<Dimensions> {
    Ok(Dimensions {
        sun_teeth: section.count("input_teeth")?,
        planet_teeth: section.count("wheel_teeth")?,
        module: section.or_estimate("module_mm", layout.module),
        ..*layout
    })
}

fn centre_gear(section: Section, stage: &Dimensions, steel: &Material, inertia: f64) -> Result<CentreGear> {
    let mesh_stiffness = section.or_estimate("mesh_stiffness_n_per_m", stage.spur_stiffness(steel));
    Ok(CentreGear {
        input_teeth: stage.sun_teeth,
        wheel_teeth: stage.planet_teeth,
        module: stage.module,
        mesh_stiffness,
        mesh_damping: section
            .or_estimate("mesh_damping_ns_per_m", stage.spur_damping(mesh_stiffness, inertia)),
        backlash: section.number("backlash_um")?,
        input_inertia: section.or_estimate("input_inertia_kg_m2", stage.sun_inertia(steel)),
    })
}
