//! The spur gears and the cranks.

use super::*;

#[rustfmt::skip]
pub(super) const FIRST_STAGE: Table = Table { path: "drive.first_stage", doc: "The sun, and one planet on each crank.", fields: &[
    key("sun_teeth", whole(4, 500), Estimate("12, or more where the planets need room"),
        "Teeth of the sun."),
    key("planet_teeth", whole(4, 500), Estimate("36, or fewer where the planets need room"),
        "Teeth of a planet."),
    key("module_mm", number(0.01, 100.0), Estimate("puts the cranks at 9/16 of the pin circle radius"),
        "Module. The cranks sit at module·(sun + planet teeth)/2 from the centre."),
    key("pressure_angle_deg", number(10.0, 35.0), Default(20.0), "Pressure angle."),
    key("mesh_stiffness_n_per_m", STIFFNESS, Estimate("20 N/(mm·µm) over a face of 5 modules"),
        "Mean stiffness of one mesh along its line of action."),
    key("mesh_damping_ns_per_m", DAMPING, Estimate("5 % of critical for a crank"), "Damping of one mesh."),
    key("backlash_um", CLEARANCE, ZERO, "Total backlash along the line of action."),
    key("stiffness_variation", number(0.0, 1.0), ZERO,
        "Two tooth pairs are 1 + this times as stiff as one."),
    key("transition_pitches", number(0.02, 0.5), Default(0.1),
        "The part of a tooth pitch over which a tooth pair takes up or gives up its load."),
    key("sun_inertia_kg_m2", INERTIA, Estimate("a solid shaft of the sun's pitch diameter"),
        "Inertia of the sun and its shaft, or of the whole centre gear."),
    key("shaft_stiffness_nm_per_rad", TWIST_STIFFNESS, Otherwise("rigid"),
        "Torsional stiffness from the input to the gear that it turns."),
] };

#[rustfmt::skip]
pub(super) const CRANKS: Table = Table { path: "drive.cranks", doc: "The cranks, each with its planet; or the input shaft of a single stage.", fields: &[
    key("count", whole(1, MAX_CRANKS), Default(2.0),
        "Cranks, evenly spaced. A two-stage drive needs at least 2."),
    key("mass_kg", MASS, Estimate("planet, eccentrics and journals as solid cylinders"),
        "Mass of one crank with its planet."),
    key("inertia_kg_m2", INERTIA, Estimate("from its mass and those cylinders"),
        "Inertia of one crank with its planet."),
    key("twist_stiffness_nm_per_rad", TWIST_STIFFNESS, Otherwise("rigid"),
        "Torsional stiffness from the planet to the eccentrics."),
    key("bending_stiffness_n_per_m", STIFFNESS, WITH_STRUCTURE,
        "Force on all eccentrics together, per their deflection from the line through the supports."),
    key("tilt_stiffness_nm_per_rad", TWIST_STIFFNESS, WITH_STRUCTURE,
        "Couple of the opposed discs, per rotation of the eccentrics. It includes the supports' deflection."),
] };
