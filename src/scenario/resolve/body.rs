//! The holes in the discs, and the pin ring on its mount.

use glam::DVec2;

use super::Resolver;
use crate::{
    Error, Result, WarningCode,
    drive::{
        Material,
        body::{self, DiscBody, Width, Windows},
        estimates::Dimensions,
        mounting::{self, HARMONICS, Mounting},
    },
    numbers::compact,
    scenario::value::Value,
    units::MM,
};

const BODY: &str = "drive.cycloid.body";
const CENTRE: &str = "centre_hole_radius_mm";
const BORE: &str = "bore_radius_mm";
const INNER: &str = "window_inner_radius_mm";
const OUTER: &str = "window_outer_radius_mm";
const SPAN: &str = "window_span_deg";

/// The holes, if the scenario has their table. Each estimate leaves room for the holes that are given.
pub(super) fn disc_body(resolver: &Resolver, layout: &Dimensions) -> Result<Option<DiscBody>> {
    let section = resolver.section(BODY);
    if let Some(holes) = &layout.output_holes {
        return fitting(resolver, super::output_pins::disc_body(resolver, holes)?);
    }
    if section.layer().is_none() {
        return Ok(None);
    }
    let is_elastic = section.value_or("elastic", Value::Flag(true)) == Value::Flag(true);
    let eccentric = resolver.section("drive.bearings.disc").optional("bore_mm");
    let bore_radius =
        section.or_estimate(BORE, body::bore_radius(layout, eccentric.unwrap_or(layout.disc_bore())));
    let has_windows = section.optional(SPAN) != Some(0.0);
    let given = |name| has_windows.then(|| section.optional(name)).flatten();
    let window = given(INNER).or(given(OUTER).map(|outer| outer / 2.0));
    let nearest = window.unwrap_or(f64::INFINITY).min(layout.crank_circle() - bore_radius);
    let centre_hole_radius = section.or_estimate(CENTRE, body::centre_hole_radius(layout, nearest));
    let inner_radius =
        section.or_estimate(INNER, body::window_inner_radius(layout, centre_hole_radius, given(OUTER)));
    let outer_radius = section.or_estimate(OUTER, body::window_outer_radius(layout, inner_radius));
    let span = section.or_estimate(SPAN, body::window_span(layout, bore_radius, inner_radius));
    let windows = (span > 0.0).then_some(Windows { inner_radius, outer_radius, span });

    let body = DiscBody { is_elastic, centre_hole_radius, bore_radius, windows };
    if let Some((place, width)) = body.too_narrow(layout) {
        return Err(explain(resolver, layout, place, width));
    }
    fitting(resolver, body)
}

/// `body`, if the eccentrics fit in its bores.
fn fitting(resolver: &Resolver, body: DiscBody) -> Result<Option<DiscBody>> {
    let (eccentric, bore_radius) =
        (resolver.section("drive.bearings.disc").optional("bore_mm"), body.bore_radius);
    if let Some(eccentric) = eccentric.filter(|&diameter| diameter > 2.0 * bore_radius) {
        let message = format!(
            "the eccentrics do not fit in the disc: they are {} mm thick, and its bores {} mm",
            compact(eccentric / MM, 4),
            compact(2.0 * bore_radius / MM, 4)
        );
        let advice = "`bore_radius_mm` is the radius of the hole in the disc, and the bearing's `bore_mm` is \
                      the diameter inside its rollers";
        return Err(resolver.error_at(
            &[&format!("{BODY}.{BORE}"), "drive.bearings.disc.bore_mm"],
            message,
            advice,
        ));
    }
    Ok(Some(body))
}

/// An error that names a wall or hole of this `width`, and points at a key that causes it.
fn explain(resolver: &Resolver, layout: &Dimensions, place: Width, width: f64) -> Error {
    // What is too narrow, what has happened if its width is negative, and the keys that set it.
    let (narrow, broken, keys): (_, _, &[&str]) = match place {
        Width::Bore => ("a bore", "", &[BORE]),
        Width::CentreHole => ("the centre hole", "", &[CENTRE]),
        Width::WindowSpan => ("a window's inner end", "", &[SPAN, INNER]),
        Width::WindowHeight => (
            "a window, from its inner radius to its outer,",
            "a window's radii are the wrong way round",
            &[OUTER, INNER],
        ),
        Width::BoreToRim => ("the wall between a bore and the teeth", "the bores break the rim", &[BORE]),
        Width::BoreToBore => ("the wall between two bores", "the bores overlap each other", &[BORE]),
        Width::BoreToCentre => {
            ("the wall between a bore and the centre", "the bores overlap the centre hole", &[CENTRE, BORE])
        }
        Width::WindowToRim => {
            ("the wall between a window and the teeth", "the windows break the rim", &[OUTER, INNER])
        }
        Width::WindowToCentre => (
            "the wall between a window and the centre",
            "the windows overlap the centre hole",
            &[INNER, CENTRE],
        ),
        Width::WindowToWindow => ("the wall between two windows", "the windows overlap each other", &[SPAN]),
        Width::WindowToBore => (
            "the wall between a window and a bore",
            "the windows overlap the bores",
            &[SPAN, BORE, INNER, OUTER],
        ),
    };
    let millimetres = |length: f64| compact(length / MM, 4);
    let message = match width < 0.0 {
        true => format!("in [{BODY}], {broken}, by {} mm", millimetres(-width)),
        false => format!("in [{BODY}], {narrow} is only {} mm wide", millimetres(width)),
    };
    let advice = format!(
        "change `{}`, so that every wall and hole is at least {} mm wide. The cranks are {} mm from the centre, \
         and the rim, at the roots of the teeth, {} mm",
        keys[..keys.len().min(2)].join("` or `"),
        millimetres(body::thinnest(layout)),
        millimetres(layout.crank_circle()),
        millimetres(layout.root_radius())
    );
    let mut paths: Vec<_> = keys.iter().map(|key| format!("{BODY}.{key}")).collect();
    paths.extend([BODY, "drive.first_stage", "drive.cycloid"].map(str::to_owned));
    resolver.error_at(&paths.iter().map(String::as_str).collect::<Vec<_>>(), message, &advice)
}

/// The mounting, if the scenario gives any of its keys.
pub(super) fn mounting(
    resolver: &Resolver,
    layout: &Dimensions,
    material: &Material,
) -> Result<Option<Mounting>> {
    let section = resolver.section("drive.mounting");
    if section.layer().is_none() {
        return Ok(None);
    }
    let amplitudes = |kind: &str| {
        let mut amplitudes = [DVec2::ZERO; HARMONICS];
        for (harmonic, amplitude) in (1..).zip(&mut amplitudes) {
            let part = |wave| section.number(&format!("{kind}{wave}_{harmonic}_um_per_knm"));
            *amplitude = DVec2::new(part("cos")?, part("sin")?);
        }
        Ok::<_, Error>(amplitudes)
    };
    let stiffness = section.or_estimate("stiffness_nm_per_rad", mounting::stiffness(layout, material));
    let mounting = Mounting { stiffness, common: amplitudes("")?, opposed: amplitudes("opposed_")? };
    if layout.discs == 1 && mounting.opposed != [DVec2::ZERO; HARMONICS] {
        let message = "the `opposed_` keys of [drive.mounting] have no effect with one disc";
        resolver.warn(WarningCode::NoEffect.warning(message));
    }
    Ok(Some(mounting))
}
