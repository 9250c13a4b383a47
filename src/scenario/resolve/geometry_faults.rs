//! Impossible and doubtful geometry, told in the scenario's own terms.

use std::f64::consts::TAU;

use super::Resolver;
use crate::{
    Error, Warning, WarningCode,
    drive::{
        Drive, GapTable, Modification,
        estimates::{self, Dimensions},
        feasibility::GeometryFault,
        tooth::Tooth,
    },
    units::{DEG, MM, UM},
};

const PINS: &str = "drive.cycloid.pins";
const PIN_CIRCLE: &str = "drive.cycloid.pin_circle_radius_mm";
const PIN_RADIUS: &str = "drive.cycloid.pin_radius_mm";
const ECCENTRICITY: &str = "drive.cycloid.eccentricity_mm";
const SUN: &str = "drive.first_stage.sun_teeth";
const PLANET: &str = "drive.first_stage.planet_teeth";
const MODULE: &str = "drive.first_stage.module_mm";
const CRANKS: &str = "drive.cranks.count";

/// A gap table may raise the peak pressure by this factor without a warning.
const TOLERATED_PRESSURE: f64 = 1.25;

/// The points at which two gap tables are added, which lie closer than the tooth's curvature can tell.
const SUM_POINTS: u32 = 7200;

/// A warning if the gap table or a disc's profile error leaves a sharp place where pins bear at rated torque.
/// Stresses are those of the unmodified curvature, so no result would show it.
pub(super) fn sharp_table(drive: &Drive, layout: &Dimensions) -> Option<Warning> {
    let approach = layout.pin_deflection(drive.rating.torque, &drive.contact_material());
    let too_sharp = |table: Option<&GapTable>| {
        let modification = Modification { table: table.cloned(), ..drive.modification };
        let rise = Tooth::new(&drive.cycloid, &modification).pressure_rise(approach);
        rise.filter(|rise| rise.0 > TOLERATED_PRESSURE)
    };
    let warning = |key: &str, with: &GapTable, without: Option<&GapTable>| {
        let (rise, phase) = too_sharp(Some(with)).filter(|_| too_sharp(without).is_none())?;
        let pressure =
            if rise.is_finite() { format!("about {rise:.1} times") } else { "far above".to_owned() };
        Some(WarningCode::SharpProfile.warning(format!(
            "`{key}` bends the tooth sharply at a phase of {:.0}°, where the real contact pressure is \
             {pressure} the peak reported; spread the change over more degrees, or smooth measured points",
            phase.abs() / DEG
        )))
    };
    let table = drive.modification.table.as_ref();
    let mut profiles = drive.errors.discs.iter().filter_map(|disc| disc.profile.as_ref());
    table.and_then(|table| warning("drive.modification.table_um", table, None)).or_else(|| {
        profiles.find_map(|profile| warning("drive.errors.disc_profile_um", &added(profile, table), table))
    })
}

fn added(profile: &GapTable, table: Option<&GapTable>) -> GapTable {
    let Some(table) = table else { return profile.clone() };
    let phases = (0..SUM_POINTS).map(|point| TAU * f64::from(point) / f64::from(SUM_POINTS));
    GapTable::periodic(&phases.map(|phase| (phase, profile.at(phase) + table.at(phase))).collect::<Vec<_>>())
}

/// An error that names the fault, points at a key that causes it, and says what would work.
pub(super) fn explain(resolver: &Resolver, layout: &Dimensions, fault: GeometryFault) -> Error {
    let pin_radius = layout.pin_radius / MM;
    let (keys, message, advice): (&[&str], _, _) = match fault {
        GeometryFault::Looped { shortening } => (
            &[ECCENTRICITY, PINS, PIN_CIRCLE],
            format!(
                "the tooth has loops: K = eccentricity·pins/pin circle radius is {shortening:.3}, and must be below 1"
            ),
            format!(
                "keep `eccentricity_mm` below {:.3}; K is usually 0.6 to 0.85",
                layout.eccentricity / shortening / MM
            ),
        ),
        GeometryFault::PinsOverlap { largest } => (
            &[PIN_RADIUS, PINS, PIN_CIRCLE],
            format!(
                "the pins overlap: {} pins of radius {pin_radius:.3} mm do not fit on their circle",
                layout.pins
            ),
            format!("keep `pin_radius_mm` below {:.3}, or use fewer pins or a larger circle", largest / MM),
        ),
        GeometryFault::Undercut { largest } => (
            &[PIN_RADIUS, ECCENTRICITY, PINS, PIN_CIRCLE],
            format!("the tooth is undercut: pins of radius {pin_radius:.3} mm cut a cusp into its flank"),
            format!("keep `pin_radius_mm` below {:.3}, or lower `eccentricity_mm`", largest / MM),
        ),
        GeometryFault::PlanetsCollide { overlap } => {
            let module = Some(layout.module);
            let (sun, planet) =
                estimates::teeth((None, None), module, layout.pin_circle_radius, layout.cranks);
            (
                &[CRANKS, PLANET, SUN, MODULE],
                format!(
                    "the planets collide: the tips of {} planets of {} teeth overlap by {:.2} mm",
                    layout.cranks,
                    layout.planet_teeth,
                    overlap / MM
                ),
                format!(
                    "use fewer cranks, or smaller planets: `sun_teeth = {sun}` and `planet_teeth = {planet}` fit"
                ),
            )
        }
        GeometryFault::CranksOutside => (
            &[MODULE, PLANET, SUN, PIN_CIRCLE, PIN_RADIUS, ECCENTRICITY],
            format!(
                "the cranks lie outside the disc: their eccentrics reach {:.2} mm from the centre, and its \
                 teeth begin at {:.2} mm",
                (layout.crank_circle() + layout.eccentricity) / MM,
                layout.root_radius() / MM
            ),
            format!(
                "the cranks sit at module·(sun + planet teeth)/2; a `module_mm` near {:.2} suits this disc",
                estimates::module(layout.pin_circle_radius, layout.sun_teeth + layout.planet_teeth) / MM
            ),
        ),
        GeometryFault::Interference { depth, phase } => {
            let modification = resolver.section("drive.modification");
            let is_shifted_out = modification.optional("shift_um").is_some_and(|shift| shift > 0.0);
            (
                if is_shifted_out {
                    &["drive.modification.shift_um", "drive.modification"]
                } else {
                    &["drive.modification"]
                },
                format!(
                    "the profile interferes with the pins, by {:.3} µm at a phase of {:.0}°",
                    depth / UM,
                    phase.abs() / DEG
                ),
                "a positive `equidistant_um` or a negative `shift_um` opens the gap; for a drive that is \
                 tight by accident, use [drive.errors]"
                    .to_owned(),
            )
        }
        GeometryFault::Toothless { gap } => (
            &["drive.modification", ECCENTRICITY],
            format!("the teeth would slip past the pins: the gap is at least {:.0} µm all round", gap / UM),
            "modifications are in µm, and usually below 50".to_owned(),
        ),
    };
    resolver.error_at(keys, message, &advice)
}
