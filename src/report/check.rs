//! What a scenario comes to, before it is run.

use std::fmt::{self, Display};

use serde::Serialize;

use super::table::{List, Table, compact, significant};
use crate::{
    Result,
    drive::tooth::Tooth,
    scenario::{Origin, Scenario, Setting},
    units::{ARCMIN, MM, UM},
};

/// The figures that follow from a scenario, and the origin of each of its values.
#[derive(Debug, Serialize)]
pub(crate) struct Check {
    title: String,
    ratio: f64,
    /// The shortening coefficient `K`.
    shortening: f64,
    crank_circle_radius_mm: f64,
    clearances: Clearances,
    values: Vec<Setting>,
}

/// The room that the modifications leave among perfect pins.
#[derive(Debug, Serialize)]
struct Clearances {
    root_um: f64,
    tip_um: f64,
    least_um: f64,
    radial_play_um: f64,
    angular_play_arcmin: f64,
}

impl Check {
    pub fn new(scenario: &Scenario) -> Result<Self> {
        let drive = &scenario.drive;
        let play = Tooth::new(&drive.cycloid, &drive.modification).play();
        Ok(Self {
            title: scenario.title.clone(),
            ratio: drive.ratio(),
            shortening: drive.cycloid.shortening(),
            crank_circle_radius_mm: drive.crank_radius() / MM,
            clearances: Clearances {
                root_um: play.root / UM,
                tip_um: play.tip / UM,
                least_um: play.least.max(0.0) / UM,
                radial_play_um: play.radial / UM,
                angular_play_arcmin: play.angular / ARCMIN,
            },
            values: scenario.values().collect(),
        })
    }

    /// The values that the user did not give. An imperfection that is simply absent is left out.
    fn filled_in(&self) -> Table {
        let mut table = Table::new(["key", "value", "origin"]);
        for Setting { key, value, origin, basis } in &self.values {
            let is_absent = *origin == Origin::Default && (value == 0.0 || value == "none");
            if *origin == Origin::Given || is_absent || key == "title" {
                continue;
            }
            let origin = basis.map_or(origin.word().to_owned(), |basis| format!("estimated: {basis}"));
            table.row([key, &shown(value), &origin]);
        }
        table
    }
}

/// A value in short: four figures, and no long list.
fn shown(value: &serde_json::Value) -> String {
    match (value.as_f64(), value.as_str()) {
        (Some(number), _) => compact(number, 4),
        (_, Some(text)) if text.len() <= 40 => text.to_owned(),
        _ => "a table".to_owned(),
    }
}

impl Display for Check {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Clearances { root_um, tip_um, least_um, radial_play_um, angular_play_arcmin } = self.clearances;
        let [root, tip, least] = [root_um, tip_um, least_um].map(|gap| compact(gap, 3));
        let mut list = List::new();
        list.heading(&self.title)
            .item("ratio", compact(self.ratio, 7))
            .item("shortening coefficient K", significant(self.shortening, 4))
            .item("crank circle radius", format_args!("{} mm", compact(self.crank_circle_radius_mm, 4)))
            .heading("Clearances of the tooth")
            .item("root, tip and least", format_args!("{root}, {tip} and {least} µm"))
            .item("radial play", format_args!("{} µm", compact(radial_play_um, 3)))
            .item("angular play", format_args!("{} arcmin, flank to flank", compact(angular_play_arcmin, 3)));
        write!(out, "{list}\nValues not given\n{}", self.filled_in())
    }
}
