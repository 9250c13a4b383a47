//! Materials and the contact of a pin.

use super::*;

#[rustfmt::skip]
const PROPERTIES: &[Field] = &[
    key("name", Choice(&material::NAMES), NONE, "A material that fills the keys not given."),
    key("youngs_modulus_gpa", number(0.1, 2000.0), Estimate("the named material's, or steel's 206"), "Young's modulus."),
    key("poisson_ratio", number(0.0, 0.5), Estimate("the named material's, or steel's 0.3"), "Poisson's ratio."),
    key("density_kg_per_m3", number(100.0, 25_000.0), Estimate("the named material's, or steel's 7850"),
        "Density, for estimated masses."),
    key("yield_strength_mpa", number(1.0, 1e5), Estimate("the named material's, or hardened steel's 1600; else unknown"),
        "Yield strength, which an output pin's bending stress is judged against."),
    key("allowable_stress_mpa", number(1.0, 1e5), Estimate("hardened bearing steel, 1902; else unknown"),
        "Endurance limit, which the fatigue-equivalent contact pressure is judged against."),
    key("static_stress_limit_mpa", number(1.0, 1e5), Estimate("ISO 76 for steel rollers, 4000; else 1.67 times the yield strength"),
        "Static limit, which the peak contact pressure is judged against."),
];

#[rustfmt::skip]
pub(super) const MATERIAL: Table = Table { path: "drive.material",
    doc: "The material of discs, pins, housing and carrier. Bearings, cranks and gears are steel.", fields: PROPERTIES };

#[rustfmt::skip]
pub(super) const DISC_MATERIAL: Table = Table { path: "drive.material.discs",
    doc: "The discs' material, where it is not that of [drive.material].", fields: PROPERTIES };

#[rustfmt::skip]
pub(super) const PIN_MATERIAL: Table = Table { path: "drive.material.pins",
    doc: "Likewise for the pins of the ring.", fields: PROPERTIES };

#[rustfmt::skip]
pub(super) const HOUSING_MATERIAL: Table = Table { path: "drive.material.housing",
    doc: "Likewise for the housing and the carrier.", fields: PROPERTIES };

#[rustfmt::skip]
pub(super) const OUTPUT_PIN_MATERIAL: Table = Table { path: "drive.material.output_pins",
    doc: "The output pins' material, where it is not steel.", fields: PROPERTIES };

#[rustfmt::skip]
pub(super) const CONTACT: Table = Table { path: "drive.contact", doc: "What happens between one pin and one disc.", fields: &[
    key("law", Choice(&["hertz", "linear", "power"]), First,
        "Force against penetration δ: line contact, stiffness·δ, or stiffness·δ^exponent."),
    key("stiffness_n_per_m", number(1e3, 1e30), Estimate("deflects like a line contact at rated torque"),
        "For `linear` and `power`, with δ in m. Multiply a value for δ in mm by 1000^exponent."),
    key("exponent", number(1.0, 3.0), Estimate("10/9, as for a roller"), "For `power`."),
    key("damping_ns_per_m", DAMPING, Estimate("1 % of critical for a disc"), "Damping of one contact."),
    key("friction", number(0.0, 1.0), ZERO, "Coulomb coefficient at the pins."),
] };

#[rustfmt::skip]
pub(super) const HANDBOOK: Table = Table { path: "drive.handbook", doc: "Constants of the handbook method.", fields: &[
    key("torque_share", number(0.01, 2.0), Otherwise("0.55 for two discs; 1.1/discs, at most 1"),
        "The share of the output torque on one disc."),
    key("width_constant", number(1e-8, 1.0), Default(4.99e-3),
        "The factor on the contact width, for N, mm and MPa."),
] };
