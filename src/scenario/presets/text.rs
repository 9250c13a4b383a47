//! A preset as TOML: typical values scaled to its size, its geometry, its gears and the catalogue's ratings.

use std::collections::BTreeMap;

use super::read;
use crate::{
    drive::{
        catalogue::{Design, Size, is_same_ratio},
        estimates,
    },
    scenario::{
        document::Scale,
        value::{
            Origin::{self, Estimated, Published, Typical},
            Value,
        },
    },
    units::MM,
};

/// Imperfections that are typical of a drive of the RV-40E's size.
const TYPICAL: &str = include_str!("typical.toml");
/// The sizes whose geometry papers give. These values take the place of the rule's.
const PUBLISHED: [(&str, &str); 2] =
    [("rv-40e", include_str!("rv-40e.toml")), ("rv-80e", include_str!("rv-80e.toml"))];

/// Larger sizes keep their tolerances, so their gap need only grow as their size to this power.
const GAP_EXPONENT: f64 = 0.75;

/// The oil's drag in a size larger than the RV-40E grows as its size to this power. It is fitted to the RV-500N's
/// efficiency; churning alone would give 5.
const DRAG_EXPONENT: f64 = 5.8;

const DRAG: &str = "drive.seals.input_drag_nms_per_rad";
const PINS: &str = "drive.cycloid.pins";
const GAP: &str = "drive.modification.equidistant_um";
const SUN: &str = "drive.first_stage.sun_teeth";
const PLANET: &str = "drive.first_stage.planet_teeth";
const MODULE: &str = "drive.first_stage.module_mm";
const BACKLASH: &str = "drive.first_stage.backlash_um";

/// Values by the path of their key.
#[derive(Default)]
struct Values(BTreeMap<String, (Value, Origin)>);

/// The text of the preset for `size` at `ratio`, which is one of its own.
pub(super) fn preset(size: &Size, ratio: f64) -> String {
    let (design, mut values) = (Design::of(size), Values::default());
    values.add_typical(size, &design);
    values.add_geometry(size, &design);
    if let Some((name, text)) = PUBLISHED.into_iter().find(|(name, _)| *name == size.name) {
        let published = read(name, text.to_owned());
        let entries = published.entries();
        values.0.extend(entries.map(|entry| (entry.key.to_string(), (entry.value.clone(), entry.origin))));
    }
    values.change_gears(&design, ratio);
    values.add_ratings(size);
    values.0.iter().map(|(key, (value, origin))| format!("{key} = {value} # {}\n", origin.word())).collect()
}

impl Values {
    fn set(&mut self, key: &str, number: f64, origin: Origin) {
        self.0.insert(key.to_owned(), (Value::Number(number), origin));
    }

    fn number(&self, key: &str) -> f64 {
        match self.0[key] {
            (Value::Number(number), _) => number,
            _ => unreachable!("{key} takes a number"),
        }
    }

    fn add_typical(&mut self, size: &Size, design: &Design) {
        let length = to_digits(design.pin_circle_radius / Design::RV_40E.pin_circle_radius, 3);
        // Gaps and tolerances go with the pins' lever arm, so that they make the same angle at the output.
        let lever = to_digits(design.pitch_radius() / Design::RV_40E.pitch_radius(), 2);
        for entry in read(size.name, TYPICAL.to_owned()).entries() {
            let key = entry.key.to_string();
            let length = match entry.key.table {
                _ if key == GAP => lever.min(lever.powf(GAP_EXPONENT)),
                _ if key == DRAG => length.max(length.powf(DRAG_EXPONENT / 3.0)),
                "drive.errors" => lever,
                _ => length,
            };
            let value = match entry.clone().scaled(Scale::uniform(length).factor(entry.key)).value {
                Value::Number(number) => Value::Number(to_digits(number, 3)),
                other => other,
            };
            self.0.insert(key, (value, entry.origin));
        }
    }

    /// The rule's dimensions, with the usual spur gears.
    fn add_geometry(&mut self, size: &Size, design: &Design) {
        self.set(PINS, design.pins as f64, if size.pins.is_some() { Published } else { Estimated });
        self.set("drive.cycloid.discs", 2.0, Typical);
        self.set("drive.cranks.count", design.cranks as f64, Estimated);
        for (name, length) in [
            ("pin_circle_radius_mm", design.pin_circle_radius),
            ("pin_radius_mm", design.pin_radius),
            ("eccentricity_mm", design.eccentricity),
            ("face_width_mm", design.face_width),
        ] {
            self.set(&format!("drive.cycloid.{name}"), to_digits(length / MM, 3), Estimated);
        }
        let (sun, planet) = estimates::teeth((None, None), None, design.pin_circle_radius, design.cranks);
        let module = estimates::module(design.pin_circle_radius, sun + planet) / MM;
        self.set_gears([sun as f64, planet as f64, to_digits(module, 4)]);
    }

    /// Gears for `ratio` at the same centre distance, since a size has the same discs and carrier for every ratio.
    fn change_gears(&mut self, design: &Design, ratio: f64) {
        let [pins, old_sun, old_planet, old_module] = [PINS, SUN, PLANET, MODULE].map(|key| self.number(key));
        if is_same_ratio(1.0 + pins * old_planet / old_sun, ratio) {
            return;
        }
        let [sun, planet] = <[usize; 2]>::from(design.teeth(ratio)).map(|teeth| teeth as f64);
        let module = to_digits(old_module * (old_sun + old_planet) / (sun + planet), 4);
        self.set_gears([sun, planet, module]);
        // A smaller planet gets less backlash, so that the lost motion stays within the catalogue's limit.
        let planet_size = (module * planet / (old_module * old_planet)).min(1.0);
        self.set(BACKLASH, to_digits(planet_size * self.number(BACKLASH), 3), Typical);
    }

    fn set_gears(&mut self, gears: [f64; 3]) {
        for (key, number) in [SUN, PLANET, MODULE].into_iter().zip(gears) {
            self.set(key, number, Estimated);
        }
    }

    /// A value that the catalogue lacks is left to its estimate.
    fn add_ratings(&mut self, size: &Size) {
        for (key, figure) in [
            ("rating.torque_nm", Some(size.rated_torque_nm)),
            ("rating.speed_rpm", size.rated_speed_rpm),
            ("rating.life_h", size.rated_life_h),
            ("rating.start_stop_torque_nm", Some(size.start_stop_torque_nm)),
            ("rating.shock_torque_nm", size.momentary_torque_nm),
            ("rating.speed_full_duty_rpm", size.speed_full_duty_rpm),
            ("rating.speed_part_duty_rpm", size.speed_part_duty_rpm),
            ("rating.catalogue_stiffness_nm_per_arcmin", Some(size.torsional_stiffness_nm_per_arcmin)),
            ("rating.moment_nm", size.allowable_moment_nm),
            ("rating.shock_moment_nm", size.momentary_moment_nm),
            ("rating.thrust_n", size.allowable_thrust_n),
            ("rating.thrust_at_full_moment_n", size.thrust_at_full_moment_n),
            ("rating.moment_at_full_thrust_nm", size.moment_at_full_thrust_nm),
            ("bearings.main.moment_rigidity_nm_per_arcmin", size.moment_rigidity_nm_per_arcmin),
            ("bearings.main.offset_mm", size.bearing_a_mm),
            ("bearings.main.span_mm", size.bearing_b_mm),
        ] {
            if let Some(figure) = figure {
                self.set(&format!("drive.{key}"), figure, Published);
            }
        }
    }
}

/// `number` to so many significant digits.
fn to_digits(number: f64, digits: usize) -> f64 {
    format!("{number:.0$e}", digits - 1).parse().unwrap_or(number)
}
