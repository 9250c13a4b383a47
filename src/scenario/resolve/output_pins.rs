//! The output pins of a single-stage drive, and the holes in its discs.

use std::array::from_fn;

use super::{
    Resolver,
    materials::{self, Materials},
};
use crate::{
    Result,
    drive::{
        Cycloid, OutputPins, Rating,
        body::{self, DiscBody},
        estimates::{self, Dimensions},
        output_pins::{OutputHoles, PinBeam, estimates as holes},
    },
    numbers::compact,
    scenario::value::Value,
    units::MM,
};

const PINS: &str = "drive.output_pins";
const COUNT: &str = "drive.output_pins.count";
const CIRCLE: &str = "drive.output_pins.circle_radius_mm";
const RADIUS: &str = "drive.output_pins.radius_mm";
const CLEARANCE: &str = "drive.output_pins.clearance_um";
const BORE: &str = "drive.cycloid.body.bore_radius_mm";
const ECCENTRIC: &str = "drive.bearings.disc.bore_mm";

fn millimetres(length: f64) -> String {
    compact(length / MM, 4)
}

/// The holes, which are known to fit in the disc. Each estimate leaves room for what is given.
pub(super) fn holes(resolver: &Resolver, layout: &Dimensions) -> Result<OutputHoles> {
    let (section, root) = (resolver.section(PINS), layout.root_radius());
    let clearance = section.number("clearance_um")?;
    if clearance < 0.0 {
        let advice = "a hole's radius is the pin's, plus the eccentricity, plus a clearance of 0 or more";
        let fault = format!(
            "is negative, so the output pins bind: the holes are {} mm too small",
            millimetres(-clearance)
        );
        return Err(section.error("clearance_um", fault, advice));
    }
    let reach = layout.eccentricity + clearance;
    let (circle, count) =
        (section.optional("circle_radius_mm"), section.optional("count").map(|count| count as usize));
    let radius =
        reach + section.or_estimate("radius_mm", holes::hole_radius(root, reach, circle, count) - reach);
    let circle_radius = section.or_estimate("circle_radius_mm", holes::circle_radius(root, radius));
    let count = section.or_estimate("count", holes::count(circle_radius, radius)) as usize;
    let eccentric = resolver.section("drive.bearings.disc").optional("bore_mm");
    let bore_radius = resolver
        .section("drive.cycloid.body")
        .or_estimate("bore_radius_mm", holes::bore_radius(root, circle_radius - radius, eccentric));

    let holes = OutputHoles { count, circle_radius, radius, bore_radius };
    let [to_teeth, to_next, to_bore] = holes.walls(root);
    let walls: [(_, _, _, &[&str]); 3] = [
        (to_teeth, "break through the rim", "a hole and the roots of the teeth", &[CIRCLE, RADIUS]),
        (to_next, "overlap each other", "two holes", &[COUNT, RADIUS, CIRCLE]),
        (
            to_bore,
            "overlap the central bore",
            "a hole and the central bore",
            &[CIRCLE, RADIUS, BORE, ECCENTRIC],
        ),
    ];
    if let Some((wall, broken, between, keys)) =
        walls.into_iter().find(|wall| wall.0 < body::thinnest(layout) / 10.0)
    {
        let message = match wall < 0.0 {
            true => format!("the holes of the output pins {broken}, by {} mm", millimetres(-wall)),
            false => {
                format!("the output pins leave a wall of only {} mm between {between}", millimetres(wall))
            }
        };
        let advice = format!(
            "change `{}` or `{}`. The {count} holes have a radius of {} mm, which is the pin's plus the eccentricity \
             and the clearance. They are {} mm from the centre, the roots of the teeth {} mm, and the bore's edge {} mm",
            keys[0],
            keys[1],
            millimetres(radius),
            millimetres(circle_radius),
            millimetres(root),
            millimetres(bore_radius)
        );
        return Err(resolver.error_at(&[keys, &[CLEARANCE, "drive.cycloid"]].concat(), message, &advice));
    }
    Ok(holes)
}

/// A rigid disc with a central bore.
pub(super) fn disc_body(resolver: &Resolver, holes: &OutputHoles) -> Result<DiscBody> {
    let section = resolver.section("drive.cycloid.body");
    if section.entry("elastic").is_some_and(|entry| entry.value == Value::Flag(true)) {
        let fault = "does not apply to a single-stage drive, whose discs are modelled as rigid";
        return Err(section.error(
            "elastic",
            fault,
            "give only `bore_radius_mm` in this table, or leave it out",
        ));
    }
    Ok(DiscBody { is_elastic: false, centre_hole_radius: 0.0, bore_radius: holes.bore_radius, windows: None })
}

pub(super) fn output_pins(
    resolver: &Resolver,
    holes: &OutputHoles,
    cycloid: &Cycloid,
    materials: &Materials,
    rating: &Rating,
) -> Result<OutputPins> {
    const STIFFNESS: &str = "stiffness_n_per_m";
    let section = resolver.section(PINS);
    let (radius, sleeve) = (section.resolved("radius_mm")?, section.number("sleeve_thickness_mm")?);
    if sleeve >= 0.95 * radius {
        let fault = format!("leaves no pin inside a sleeve whose outer radius is {} mm", millimetres(radius));
        return Err(section.error(
            "sleeve_thickness_mm",
            fault,
            "`radius_mm` is the radius of the sleeve's outside",
        ));
    }
    let usual = if section.entry(STIFFNESS).is_some() { "none" } else { "cantilever" };
    let bending = section.value_or("bending", Value::Text(usual.to_owned()));
    let is = |word: &str| matches!(&bending, Value::Text(text) if text == word);
    let beam = if is("none") {
        section.pass_over("flange_gap_mm", "bending", "while `bending` is \"none\"");
        None
    } else {
        let gap = section.or_estimate("flange_gap_mm", cycloid.face_width / 10.0);
        Some(PinBeam { is_held_at_both_ends: is("both-ends"), radius: radius - sleeve, gap })
    };
    let pins = OutputPins {
        count: holes.count,
        circle_radius: holes.circle_radius,
        radius,
        clearance: section.number("clearance_um")?,
        stiffness: Default::default(),
        damping: 0.0,
        // A sleeve rolls in the hole, and slides on the pin with less speed.
        friction: section.number("friction")? * (radius - sleeve) / radius,
        material: materials::part(resolver, "output_pins", materials.steel),
        bending: beam.map(|beam| from_fn(|disc| beam.stresses(cycloid, disc.min(cycloid.discs - 1)))),
    };
    let peak_force = 4.0 * rating.torque / ((cycloid.discs * holes.count) as f64 * holes.circle_radius);
    let contact =
        section.or_estimate(STIFFNESS, pins.contact_stiffness(cycloid, &materials.discs, peak_force));
    let stiffness = from_fn(|disc: usize| {
        let bending =
            beam.map_or(0.0, |beam| beam.compliance(cycloid, &pins.material, disc.min(cycloid.discs - 1)));
        contact / (1.0 + contact * bending)
    });
    let damping = estimates::bearing_damping(stiffness[0], cycloid.disc.mass);
    Ok(OutputPins { stiffness, damping: section.or_estimate("damping_ns_per_m", damping), ..pins })
}
