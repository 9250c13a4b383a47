//! The output member and the bearings.

use super::*;

#[rustfmt::skip]
const BEARING: &[Field] = &[
    key("stiffness_n_per_m", STIFFNESS, Estimate("from the number and length of the rollers"),
        "Radial stiffness; with an exponent above 1, the tangent under its load at rated torque."),
    key("damping_ns_per_m", DAMPING, Estimate("2 % of critical for the body that it carries"),
        "Radial damping."),
    key("exponent", number(1.0, 2.0), Default(1.0),
        "Force grows as deflection to this power: 1.11 for rollers, 1.5 for balls."),
    key("clearance_um", CLEARANCE, ZERO, "Total radial clearance from side to side."),
    key("preload_um", CLEARANCE, ZERO, "Compression of every roller when unloaded, in place of a clearance."),
    key("friction", number(0.0, 0.5), ZERO, "Friction torque over radial load times half the bore."),
    key("drag_nms_per_rad", DRAG, ZERO, "Viscous torque per relative speed."),
    key("bore_mm", number(0.1, 1e4), Estimate("from the room that the drive has for it"), "Bore diameter."),
    key("dynamic_rating_n", number(1.0, 1e9), Estimate("by ISO 281, from the rollers"),
        "Basic dynamic load rating C."),
    key("static_rating_n", number(1.0, 1e9),
        Estimate("by ISO 76, enough for the shock torque, and in proportion to a given C"),
        "Basic static load rating C0, which the peak load is judged against."),
];

/// What the main bearing has besides, for loads out of the plane.
#[rustfmt::skip]
const BALL_PAIR: &[Field] = &[
    key("moment_rigidity_nm_per_arcmin", number(1e-4, 1e9),
        Estimate("the balls' by Palmgren, times 0.65, which is fitted to the catalogue"),
        "Tilting moment per tilt of the output, as a mean up to the allowable moment."),
    key("span_mm", number(1.0, 2e4), Estimate("2.2 times the pin circle radius"),
        "The catalogue's b: the distance between the points where the two rows' lines of contact meet the axis."),
    key("offset_mm", Number(within(2e4)), Estimate("0.21 of the span"),
        "The catalogue's a: how far the front row's point lies outside the output face."),
    key("balls", whole(6, 1000), Estimate("as many as fill 85 % of their circle"), "Balls in one row."),
    key("ball_diameter_mm", number(0.01, 1000.0), Estimate("0.077 of the bore"), "Diameter of a ball."),
    key("contact_angle_deg", number(10.0, 60.0), Default(40.0), "Contact angle of the balls."),
    key("axial_preload_n", number(1.0, 1e9), Estimate("0.15 of a row's static rating"),
        "The force that clamps the two rows against each other."),
    key("row_dynamic_rating_n", number(1.0, 1e9), Estimate("by ISO 281 from the balls, or from a given C of the pair"),
        "Basic dynamic load rating C of one row, which holds under loads out of the plane."),
    key("row_static_rating_n", number(1.0, 1e9), Estimate("by ISO 76 from the balls, or from a given C0 of the pair"),
        "Basic static load rating C0 of one row, likewise."),
    key("misalignment_share", number(0.0, 1.0), Default(1.0),
        "The share of the output's tilt that misaligns pins and teeth."),
];

/// What a crank bearing has besides, for its defect orders. They change neither its stiffness nor its ratings.
#[rustfmt::skip]
const ROLLERS: &[Field] = &[
    key("rollers", whole(6, 1000), Otherwise("unknown; beside a diameter or a spall, as many as fill 80 % of their circle"),
        "Rollers in one row. With them, spectra name the orders of a defect on either race."),
    key("roller_diameter_mm", number(0.01, 1000.0), Otherwise("unknown; beside a count or a spall, estimated from the bore"),
        "Diameter of a roller."),
];

const MAIN: [Field; BEARING.len() + BALL_PAIR.len()] = bearing_with(BALL_PAIR);
const OF_CRANK: [Field; BEARING.len() + ROLLERS.len()] = bearing_with(ROLLERS);

/// The keys of every bearing, and `more`.
const fn bearing_with<const N: usize>(more: &[Field]) -> [Field; N] {
    let (mut fields, mut index) = ([BEARING[0]; N], 0);
    while index < N {
        fields[index] = if index < BEARING.len() { BEARING[index] } else { more[index - BEARING.len()] };
        index += 1;
    }
    fields
}

#[rustfmt::skip]
pub(super) const CARRIER: Table = Table { path: "drive.carrier", doc: "The member that holds the cranks or the output pins.", fields: &[
    key("mass_kg", MASS, Estimate("two flanges as wide as the pin circle"), "Mass."),
    key("inertia_kg_m2", INERTIA, Estimate("from its mass and radius"), "Inertia, without the load's."),
    key("post_stiffness_nm_per_rad", TWIST_STIFFNESS, WITH_STRUCTURE,
        "Torsional stiffness of the posts between the two flanges, which carry half of the torque."),
] };

#[rustfmt::skip]
pub(super) const HOUSING: Table = Table { path: "drive.housing", doc: "The ring that holds the pins.", fields: &[
    key("mass_kg", MASS, Estimate("a ring around the pin circle"), "Mass, with the pins and the main bearing."),
    key("inertia_kg_m2", INERTIA, Estimate("from its mass and radius"), "Inertia as the output, without the load's."),
] };

#[rustfmt::skip]
pub(super) const BEARINGS: Table = Table { path: "drive.bearings", doc: "The three kinds of bearing.", fields: &[
    key("stiffness_factor", number(0.01, 100.0),
        Otherwise("fitted, with elastic discs and no stiffness given for the crank bearings; else none"),
        "Multiplies the stiffness of disc and support bearings, for what the model holds rigid. With it, they are \
         estimated by Palmgren's formula, and cranks and posts are elastic."),
] };

#[rustfmt::skip]
pub(super) const DISC_BEARING: Table = Table { path: "drive.bearings.disc", doc: "An eccentric in a disc's bore.", fields: &OF_CRANK };

#[rustfmt::skip]
pub(super) const SUPPORT_BEARING: Table = Table { path: "drive.bearings.support", doc: "A crank's pair of bearings in the carrier; for a single stage, in the fixed member.", fields: &OF_CRANK };

#[rustfmt::skip]
pub(super) const MAIN_BEARING: Table = Table { path: "drive.bearings.main", doc: "The carrier in the housing.", fields: &MAIN };
