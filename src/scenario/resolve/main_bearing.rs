//! The main bearing's rows of balls, and the loads out of the plane that they take.

use std::f64::consts::PI;

use super::{Resolver, Section};
use crate::{
    Result,
    contact::ball_pair::PairModel,
    drive::main_bearing::{BallPair, MomentRating, estimates},
    dynamics::{OutOfPlane, Schedule},
    numbers::compact,
    scenario::value::Origin,
    units::MM,
};

const MAIN: &str = "drive.bearings.main";

/// The pair around a carrier whose diameter is `bore`. `rating` is the table of the catalogue's values.
pub(super) fn ball_pair(rating: Section, pin_circle_radius: f64, bore: f64) -> Result<BallPair> {
    let section = rating.resolver.section(MAIN);
    let ball_diameter = section.or_estimate("ball_diameter_mm", estimates::ball_diameter(bore));
    let pitch_diameter = estimates::pitch_diameter(bore, ball_diameter);
    let balls = section.or_estimate("balls", estimates::balls(pitch_diameter, ball_diameter)) as usize;
    if section.entry("balls").is_some_and(|entry| entry.origin == Origin::Given)
        && balls as f64 * ball_diameter > 1.2 * PI * pitch_diameter
    {
        let fault = format!(
            "is too many: {balls} balls of {} mm do not fit around a bore of {} mm",
            compact(ball_diameter / MM, 4),
            compact(bore / MM, 4)
        );
        return Err(section.error(
            "balls",
            fault,
            "count one row only, or give `ball_diameter_mm` and `bore_mm`",
        ));
    }
    let contact_angle = section.number("contact_angle_deg")?;
    // By ISO 281 and ISO 76, two rows have 2^0.7 times the dynamic rating of one, and twice the static one.
    let row_of = |name, rows: f64| {
        section.entry(name).filter(|entry| entry.origin == Origin::Given)?;
        Some(section.optional(name)? / rows)
    };
    let dynamic_rating = row_of("dynamic_rating_n", 2f64.powf(0.7)).unwrap_or(estimates::dynamic_rating(
        balls,
        ball_diameter,
        pitch_diameter,
        contact_angle,
    ));
    let static_rating = row_of("static_rating_n", 2.0).unwrap_or(estimates::static_rating(
        balls,
        ball_diameter,
        contact_angle,
    ));
    let static_rating = section.or_estimate("row_static_rating_n", static_rating);
    let span = section.or_estimate("span_mm", estimates::span(pin_circle_radius));
    let pair = BallPair {
        balls,
        ball_diameter,
        contact_angle,
        preload: section.or_estimate("axial_preload_n", estimates::PRELOAD * static_rating),
        span,
        offset: section.or_estimate("offset_mm", estimates::OFFSET * span),
        moment_rigidity: f64::INFINITY,
        dynamic_rating: section.or_estimate("row_dynamic_rating_n", dynamic_rating),
        static_rating,
        misalignment_share: section.number("misalignment_share")?,
        rating: moment_rating(rating)?,
    };
    let rigidity = estimates::BALLS_SHARE * PairModel::balls_only(&pair).moment_rigidity();
    Ok(BallPair { moment_rigidity: section.or_estimate("moment_rigidity_nm_per_arcmin", rigidity), ..pair })
}

fn moment_rating(section: Section) -> Result<MomentRating> {
    const DERATING: [&str; 2] = ["thrust_at_full_moment_n", "moment_at_full_thrust_nm"];
    let (moment, thrust) = (section.optional("moment_nm"), section.optional("thrust_n"));
    let [knee, left] = DERATING.map(|name| section.optional(name));
    if let Some(given) = DERATING.into_iter().find(|name| section.entry(name).is_some())
        && [moment, thrust, knee, left].contains(&None)
    {
        let advice = format!("give all of `moment_nm`, `thrust_n`, `{}` and `{}`", DERATING[0], DERATING[1]);
        return Err(section.error(
            given,
            "is only one part of the diagram of moment against thrust",
            &advice,
        ));
    }
    let shock_moment = match moment {
        Some(moment) => Some(section.or_estimate("shock_moment_nm", estimates::SHOCK_FACTOR * moment)),
        None => section.optional("shock_moment_nm"),
    };
    Ok(MomentRating { moment, shock_moment, thrust, derating: knee.zip(left) })
}

/// The loads out of the plane, if the scenario has any of their keys. Otherwise all forces act in the plane.
pub(super) fn out_of_plane(resolver: &Resolver, duration: f64) -> Option<OutOfPlane> {
    let (load, arm) = (resolver.section("load"), resolver.section("load.gravity_arm"));
    let keys = [
        (load, "tilting_moment_nm"),
        (load, "thrust_n"),
        (load, "radial_force_overhang_mm"),
        (arm, "overhang_mm"),
    ];
    keys.iter().find_map(|(section, name)| section.entry(name))?;
    let [tilting_moment, thrust, radial_force_overhang, arm_overhang] = keys.map(|(section, name)| {
        // A value for the arm's table would put an arm into the resolved scenario.
        if section.layer().is_some() { section.schedule(name, 0.0, duration) } else { Schedule::default() }
    });
    Some(OutOfPlane { tilting_moment, thrust, radial_force_overhang, arm_overhang })
}
