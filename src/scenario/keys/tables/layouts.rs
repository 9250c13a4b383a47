//! The parts that only some layouts have.

use super::*;

#[rustfmt::skip]
pub(super) const CENTRE_GEAR: Table = Table { path: "drive.centre_gear",
        doc: "The input stage of a hollow drive. An input gear turns the wheel of the centre gear, whose other gear is the sun.",
        fields: &[
    key("input_teeth", whole(4, 500), Required, "Teeth of the input gear, on the motor."),
    key("wheel_teeth", whole(4, 1000), Required, "Teeth of the centre gear's wheel that the input gear meshes with."),
    key("module_mm", number(0.01, 100.0), Estimate("the first stage's"), "Module of this mesh."),
    key("mesh_stiffness_n_per_m", STIFFNESS, Estimate("20 N/(mm·µm) over a face of 5 modules"),
        "Stiffness of the mesh along its line of action."),
    key("mesh_damping_ns_per_m", DAMPING, Estimate("5 % of critical for the centre gear"), "Damping of the mesh."),
    key("backlash_um", CLEARANCE, ZERO, "Total backlash along the line of action."),
    key("input_inertia_kg_m2", INERTIA, Estimate("a solid shaft of the input gear's pitch diameter"),
        "Inertia of the input gear and its shaft. The centre gear's is `drive.first_stage.sun_inertia_kg_m2`."),
] };

#[rustfmt::skip]
pub(super) const OUTPUT_PINS: Table = Table { path: "drive.output_pins",
        doc: "The pins of a single-stage drive's carrier, in oversized holes of the discs.", fields: &[
    key("count", whole(3, MAX_OUTPUT_PINS), Estimate("as many as fit, up to 12"), "Output pins, evenly spaced."),
    key("circle_radius_mm", number(0.5, 5000.0), Estimate("about 0.7 of the root radius"),
        "Radius of the circle of their centres."),
    key("radius_mm", number(0.02, 1000.0), Estimate("for holes of a fifth of the root radius"),
        "Radius of a pin, with any sleeve. A hole's radius is this plus the eccentricity and the clearance."),
    key("clearance_um", number(-2000.0, 5000.0), ZERO, "Radial clearance in a hole. A negative one binds, and is refused."),
    key("sleeve_thickness_mm", number(0.0, 1000.0), ZERO,
        "Wall of a sleeve that turns on the pin. Friction then acts in its bore, and only the pin resists bending."),
    key("bending", Choice(&["cantilever", "both-ends", "none"]), Otherwise("`cantilever`; `none` if the stiffness is given"),
        "How a pin is clamped: in one flange, beside disc 0, or in two. Its bending is in series with the stiffness."),
    key("flange_gap_mm", number(0.0, 1000.0), Estimate("a tenth of the face width"),
        "Free length of a pin between a flange and the nearest disc."),
    key("stiffness_n_per_m", STIFFNESS, Estimate("line contact, as a secant at rated torque"),
        "Stiffness of one pin in one hole."),
    key("damping_ns_per_m", DAMPING, Estimate("2 % of critical for a disc"), "Damping of one pin in one hole."),
    key("friction", number(0.0, 1.0), ZERO, "Coulomb coefficient in the hole, or in the sleeve's bore."),
] };
