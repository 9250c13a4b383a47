//! The catalogue as text.

use std::fmt::{self, Display};

use super::table::{List, Table, paragraph};
use crate::{
    drive::catalogue::{Presets, Size},
    numbers::compact,
};

/// How far the catalogue's values can be trusted.
pub(super) const SECOND_HAND: &str = "The catalogue's values are quoted second-hand, and rvdyn is not the maker's \
                                      tool: confirm them with the maker before you order.";

fn value_text(value: Option<f64>) -> String {
    value.map_or("-".to_owned(), |value| compact(value, 7))
}

impl Size {
    fn ratio_list(&self) -> String {
        let marked =
            |&ratio: &f64| format!("{ratio}{}", if ratio == self.default_ratio() { "*" } else { "" });
        self.ratios.iter().map(marked).collect::<Vec<_>>().join(" ")
    }

    fn describe(&self, list: &mut List) {
        list.heading(self.name).item("ratios", self.ratio_list());
        let inertias = self.input_inertias_kg_m2.map(|inertias| {
            inertias.iter().map(|inertia| format!("{inertia:.2e} ")).collect::<String>() + "kg·m²"
        });
        list.item("their input inertias", inertias.as_deref().unwrap_or("-"));
        for (name, value, unit) in [
            ("rated torque", Some(self.rated_torque_nm), " N·m"),
            ("rated speed", self.rated_speed_rpm, " rpm"),
            ("rated life", self.rated_life_h, " h"),
            ("start-stop torque", Some(self.start_stop_torque_nm), " N·m"),
            ("momentary torque", self.momentary_torque_nm, " N·m"),
            ("speed at full duty", self.speed_full_duty_rpm, " rpm"),
            ("speed at part duty", self.speed_part_duty_rpm, " rpm"),
            ("torsional stiffness", Some(self.torsional_stiffness_nm_per_arcmin), " N·m/arcmin"),
            ("lost motion, at most", self.lost_motion_max_arcmin, " arcmin"),
            ("backlash, at most", self.backlash_max_arcmin, " arcmin"),
            ("start-up efficiency", self.startup_efficiency_percent, " %"),
            ("moment rigidity", self.moment_rigidity_nm_per_arcmin, " N·m/arcmin"),
            ("allowable moment", self.allowable_moment_nm, " N·m"),
            ("momentary moment", self.momentary_moment_nm, " N·m"),
            ("allowable thrust", self.allowable_thrust_n, " N"),
            ("thrust at full moment", self.thrust_at_full_moment_n, " N"),
            ("moment at full thrust", self.moment_at_full_thrust_nm, " N·m"),
            ("main bearing, a", self.bearing_a_mm, " mm"),
            ("main bearing, b", self.bearing_b_mm, " mm"),
            ("mass", self.mass_kg, " kg"),
            ("outer diameter", self.outer_diameter_mm, " mm"),
            ("pins", self.pins.map(|pins| pins as f64), ""),
        ] {
            list.item(name, value_text(value) + value.map_or("", |_| unit));
        }
    }
}

impl Presets {
    fn table(&self) -> Table {
        let mut table = Table::new([
            "preset",
            "rated\nN·m",
            "start-stop\nN·m",
            "moment\nN·m",
            "stiffness\nN·m/arcmin",
            "mass\nkg",
            "ratios",
        ]);
        for size in &self.presets {
            let values = [
                Some(size.rated_torque_nm),
                Some(size.start_stop_torque_nm),
                size.allowable_moment_nm,
                Some(size.torsional_stiffness_nm_per_arcmin),
                size.mass_kg,
            ];
            table.row(
                [size.name.to_owned()].into_iter().chain(values.map(value_text)).chain([size.ratio_list()]),
            );
        }
        table
    }
}

/// One size is shown with all its values, and several as a table of the main ones.
impl Display for Presets {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let [size] = &self.presets[..] {
            let mut list = List::new();
            size.describe(&mut list);
            writeln!(out, "{list}")?;
        } else {
            writeln!(out, "{}", self.table())?;
        }
        let legend = "* is the ratio without `drive.ratio`, and - a value that is not known.";
        write!(out, "{}", paragraph(&format!("{legend} {SECOND_HAND}")))
    }
}
