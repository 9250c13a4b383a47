//! Local damage, and the rollers that give a bearing its defect orders.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::{Resolver, Section};
use crate::{
    Result, WarningCode,
    drive::{
        Drive, Output,
        estimates::Rollers,
        faults::{Dip, Faults, PinSpall, RaceDefect, RollerSet, ToothSpall},
    },
    numbers::compact,
    scenario::value::Origin,
    units::{DEG, MM},
};

/// The table of a disc's relief resolves a spall that covers this much phase, rad.
const LEAST_SPAN: f64 = 8.0 * DEG;

/// Adds the faults to a healthy `drive`. `estimates` are the rollers of its disc bearings and of its supports.
pub(super) fn add(resolver: &Resolver, drive: &mut Drive, estimates: [Rollers; 2]) -> Result<()> {
    let [all, pin, tooth, race] =
        ["drive.faults", "drive.faults.pin", "drive.faults.tooth", "drive.faults.race"]
            .map(|path| resolver.section(path));
    let spalled = race.layer().map(|_| race.choice("bearing"));
    for (kind, (bearing, estimate)) in ["disc", "support"]
        .into_iter()
        .zip([&mut drive.bearings.disc, &mut drive.bearings.support].into_iter().zip(estimates))
    {
        let section = resolver.section(&format!("drive.bearings.{kind}"));
        if spalled == Some(kind) || section.entry("rollers").or(section.entry("roller_diameter_mm")).is_some()
        {
            bearing.rollers = Some(rollers(section, &estimate)?);
        }
    }
    drive.faults = Faults {
        missing_pin: all
            .layer()
            .map(|_| index(all, "missing_pin", drive.cycloid.pins, "pins"))
            .transpose()?,
        pin: pin.layer().map(|_| pin_spall(pin, drive)).transpose()?,
        tooth: tooth.layer().map(|_| tooth_spall(tooth, drive)).transpose()?,
        race: race.layer().map(|_| race_defect(race, drive)).transpose()?,
    };
    Ok(())
}

fn rollers(section: Section, estimate: &Rollers) -> Result<RollerSet> {
    // The estimates fill 80 % of the circle, and so does whichever of the two is left out.
    let (bore, filled) = (estimate.bore, 0.8 * PI);
    let from_count = section.optional("rollers").map(|count| bore * filled / (count - filled));
    let diameter = section.or_estimate("roller_diameter_mm", from_count.unwrap_or(estimate.diameter));
    let count = section.or_estimate("rollers", (filled * (bore + diameter) / diameter).round());
    if (PI / count).sin() * (bore + diameter) < diameter {
        let fault = format!(
            "is {count}, but so many of {} mm do not fit around a bore of {} mm",
            compact(diameter / MM, 4),
            compact(bore / MM, 4)
        );
        return Err(section.error("rollers", fault, "`bore_mm` is the diameter of the inner race"));
    }
    Ok(RollerSet { count: count as usize, diameter, bore })
}

/// The number of one of `count` `parts`.
fn index(section: Section, name: &str, count: usize, parts: &str) -> Result<usize> {
    match section.count(name)? {
        index if index < count => Ok(index),
        index => Err(section.error(
            name,
            format!("is {index}, but the {parts} are numbered from 0 to {}", count - 1),
            "",
        )),
    }
}

/// A spall that a cylinder of this `radius` passes over, on a surface that has room for `widest`, m.
fn dip(section: Section, radius: f64, widest: f64, room: &str) -> Result<Dip> {
    let width = section.number("width_mm")?;
    if width > widest {
        return Err(section.error(
            "width_mm",
            format!("is more than {room}, {} mm", compact(widest / MM, 3)),
            "",
        ));
    }
    Ok(Dip { width, depth: section.number("depth_um")?.min(Dip::deepest(width, radius)) })
}

/// 1 if a positive torque loads positive phases, and else −1.
fn loaded_side(drive: &Drive) -> f64 {
    if drive.output == Output::Carrier { drive.forward() } else { -drive.forward() }
}

fn pin_spall(section: Section, drive: &Drive) -> Result<PinSpall> {
    let (cycloid, reach) = (&drive.cycloid, drive.cycloid.shortening().asin());
    let spall = PinSpall {
        pin: index(section, "pin", cycloid.pins, "pins")?,
        dip: dip(section, cycloid.pin_radius, PI * cycloid.pin_radius, "half the way round the pin")?,
        angle: section.or_else("angle_deg", loaded_side(drive) * reach, Origin::Default),
    };
    if spall.angle.abs() - spall.dip.width / (2.0 * cycloid.pin_radius) >= reach {
        section.resolver.warn(WarningCode::NoEffect.warning(format!(
            "the teeth touch a pin only within ±{}° of the side that faces the axis, so the spall at `{}` has no effect",
            compact(reach / DEG, 3),
            section.key("angle_deg")
        )));
    }
    Ok(spall)
}

fn tooth_spall(section: Section, drive: &Drive) -> Result<ToothSpall> {
    let cycloid = &drive.cycloid;
    let phase =
        section.or_else("phase_deg", loaded_side(drive) * cycloid.shortening().acos(), Origin::Default);
    let pitch = TAU * cycloid.pin_circle_radius / cycloid.lobes() as f64;
    let spall = ToothSpall {
        disc: index(section, "disc", cycloid.discs, "discs")?,
        tooth: index(section, "tooth", cycloid.lobes(), "teeth")?,
        dip: dip(section, cycloid.flank(phase).relative_radius, pitch / 2.0, "half the pitch of the teeth")?,
        phase,
    };
    let span = spall.span(cycloid);
    if span < LEAST_SPAN {
        let advice =
            format!("give {} mm or more", compact(1.01 * spall.dip.width * LEAST_SPAN / span / MM, 3));
        return Err(section.error("width_mm", "is too narrow for the model of this tooth", &advice));
    }
    Ok(spall)
}

fn race_defect(section: Section, drive: &Drive) -> Result<RaceDefect> {
    let (is_disc, is_inner) = (section.choice("bearing") == "disc", section.choice("side") == "inner");
    if is_disc && drive.elastic_discs().is_some() {
        return Err(section.resolver.error_at(
            &["drive.faults.race", "drive.cycloid.body"],
            "a spall in a disc bearing is not modelled with elastic discs",
            "set `drive.cycloid.body.elastic` to false, or put the spall in a `support` bearing",
        ));
    }
    if !is_disc {
        section.pass_over("disc", "bearing", "for a support bearing");
    }
    let bearing = if is_disc { drive.bearings.disc } else { drive.bearings.support };
    let rollers = bearing.rollers.expect("a bearing with a spall has its rollers");
    let pitch = TAU * rollers.race_radius(is_inner) / rollers.count as f64;
    // The pins push a disc forwards, and the crank pushes the carrier on.
    let loaded = loaded_side(drive) * if is_disc { -FRAC_PI_2 } else { FRAC_PI_2 };
    Ok(RaceDefect {
        crank: index(section, "crank", drive.cranks.count, "cranks")?,
        disc: is_disc.then(|| index(section, "disc", drive.cycloid.discs, "discs")).transpose()?,
        is_inner,
        angle: section.or_else("angle_deg", loaded, Origin::Default),
        dip: dip(section, rollers.diameter / 2.0, pitch, "the pitch of the rollers")?,
        rollers,
    })
}
