//! The catalogue's values. They are estimated only for a two-stage drive of steel.

use super::{Resolver, Section};
use crate::{
    WarningCode,
    drive::{
        Material, Rating,
        estimates::{self, Dimensions},
        material::STEEL_MODULI,
    },
    scenario::{source::Layer, value::Origin},
};

/// The table of ratings. A preset's hold only for steel.
pub(super) fn table<'a>(resolver: &'a Resolver<'a>, material: &Material) -> Section<'a> {
    let section = resolver.section("drive.rating");
    if STEEL_MODULI.contains(&material.youngs_modulus) { section } else { section.without_preset() }
}

pub(super) fn rating(section: Section, layout: &Dimensions, material: &Material) -> Rating {
    let is_steel = STEEL_MODULI.contains(&material.youngs_modulus);
    let is_given = section
        .entry("torque_nm")
        .is_some_and(|entry| entry.place.layer() != Layer::Preset && entry.origin != Origin::Estimated);
    let section = table(section.resolver, material);
    // Default loads need a scale even so. This one strains a soft material about as much as steel.
    let softness = (material.youngs_modulus / STEEL_MODULI.start()).min(1.0);
    let torque = section.or_estimate("torque_nm", softness * layout.rated_torque());
    let is_known = (is_steel && layout.output_holes.is_none()) || is_given;
    if !is_known {
        let drive = if is_steel { "a single-stage drive" } else { "a drive that is not steel" };
        section.resolver.warn(WarningCode::SuspectValue.warning(format!(
            "the rating of {drive} is unknown, so its torque and life are not checked, and \
             {torque:.1} N·m serves only as the default load; give `drive.rating.torque_nm`"
        )));
    }

    let speed = section.or_estimate("speed_rpm", estimates::RATED_SPEED);
    // The catalogue rates even its slowest sizes at 15 rpm, but a drive that is rated faster may run as fast.
    let least = if speed > 1.001 * estimates::RATED_SPEED { speed } else { 0.0 };
    let of_size = estimates::full_duty_speed(if is_steel { torque } else { layout.rated_torque() });
    let full_duty_speed = section.or_estimate("speed_full_duty_rpm", of_size.max(least));
    let start_stop_torque =
        section.or_estimate("start_stop_torque_nm", estimates::START_STOP_FACTOR * torque);
    Rating {
        torque,
        speed,
        life: section.or_estimate("life_h", estimates::RATED_LIFE),
        start_stop_torque,
        shock_torque: section
            .or_estimate("shock_torque_nm", start_stop_torque.max(estimates::SHOCK_FACTOR * torque)),
        full_duty_speed,
        part_duty_speed: section
            .or_estimate("speed_part_duty_rpm", estimates::PART_DUTY_FACTOR * full_duty_speed),
        stiffness: section.optional("catalogue_stiffness_nm_per_arcmin"),
        is_known,
        // The catalogue's speeds say nothing of a single stage.
        are_speeds_known: ["speed_full_duty_rpm", "speed_part_duty_rpm"].map(|name| {
            layout.output_holes.is_none()
                || section.entry(name).is_some_and(|entry| entry.origin != Origin::Estimated)
        }),
    }
}

/// The output speed of a scenario that gives none, rad/s. The catalogue rates its largest sizes at a speed that they
/// may not keep up, so their presets run at the highest one that they may.
pub(super) fn default_speed(resolver: &Resolver, rating: &Rating) -> f64 {
    let is_slow = |torque| estimates::full_duty_speed(torque) < estimates::RATED_SPEED;
    if resolver.preset.is_some_and(|preset| is_slow(preset.size.rated_torque_nm)) {
        rating.speed.min(rating.full_duty_speed)
    } else {
        rating.speed
    }
}
