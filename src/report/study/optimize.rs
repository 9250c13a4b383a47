//! An optimum beside its start: as text, as a plot, and its trade-off as CSV.

use std::{
    fmt::{self, Display},
    io::{self, Write},
};

use crate::{
    analysis::{LoadSharing, PhasePeak, Span},
    csv::Writer,
    diagnostics::{command, option},
    numbers::{ABSENT, compact, fixed, significant},
    report::{
        contact::{PHASE_AXIS, against_phase},
        plot::{Colour, Figure, Panel, Point, Series},
        table::{Table, paragraph},
    },
    study::optimize::{DesignLimits, DesignMetrics, Optimum, REMOVED},
    text::printable,
};

/// A label, its metric, and the limit on it with the words for its direction.
type TableRow =
    (&'static str, fn(&DesignMetrics) -> Option<f64>, fn(&DesignLimits) -> Option<(&'static str, f64)>);

const FREE: fn(&DesignLimits) -> Option<(&'static str, f64)> = |_| None;

#[rustfmt::skip]
const ROWS: &[TableRow] = &[
    ("peak stress over a mesh cycle, MPa", |found| Some(found.peak_pin_stress_mpa), FREE),
    ("  with the curvature as ground, MPa", |found| found.ground_peak_pin_stress_mpa, FREE),
    ("  over a turn of the output, MPa", |found| found.turn_peak_pin_stress_mpa, FREE),
    ("  across the face, MPa", |found| found.peak_face_pressure_mpa, FREE),
    ("peak pin force, N", |found| Some(found.peak_pin_force_n), FREE),
    ("peak disc bearing load, N", |found| Some(found.peak_disc_bearing_n), FREE),
    ("transmission error ripple, arcsec", |found| Some(found.peak_to_peak_transmission_error_arcsec), FREE),
    ("stiffness, N·m/arcmin", |found| Some(found.stiffness_nm_per_arcmin),
        |limits| Some(("at least", limits.min_stiffness_nm_per_arcmin?))),
    ("lost motion, arcmin", |found| Some(found.lost_motion_arcmin), FREE),
    ("backlash, arcmin", |found| Some(found.backlash_arcmin), |limits| Some(("at most", limits.max_backlash_arcmin?))),
    ("angular backlash of a disc, arcmin", |found| Some(found.angular_play_arcmin),
        |limits| Some(("at most", limits.max_angular_play_arcmin?))),
    ("radial clearance of a disc, µm", |found| Some(found.radial_play_um),
        |limits| Some(("at least", limits.min_radial_play_um?))),
    ("root clearance, µm", |found| Some(found.root_clearance_um),
        |limits| Some(("at least", limits.min_root_clearance_um?))),
    ("tip clearance, µm", |found| Some(found.tip_clearance_um),
        |limits| Some(("at least", limits.min_tip_clearance_um?))),
];

/// Below this a metric is shown as 0.
const NEGLIGIBLE: f64 = 1e-4;

crate::report::output::outputs!(Optimum, plot: "clearance, stress, force and transmission error, before and after", table: "the trade-off curve");

impl Display for Optimum {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{}\n{}\n", printable(&self.title), self.heading())?;
        let mut table = Table::new(["", "before", "after", "change, %", "limit"]);
        for (label, metric, limit) in ROWS {
            let values = [&self.before, &self.after]
                .map(|found| metric(found).map(|value| if value.abs() < NEGLIGIBLE { 0.0 } else { value }));
            if values != [None; 2] {
                let [before, after] = values.map(|value| value.unwrap_or(f64::NAN));
                let change = fixed(100.0 * (after / before - 1.0), 1);
                let change = if after > before && change != ABSENT && change != "0.0" {
                    format!("+{change}")
                } else {
                    change
                };
                let limit = limit(&self.limits).filter(|limit| limit.1 > NEGLIGIBLE);
                let limit =
                    limit.map(|(words, limit)| format!("{words} {}", compact(limit, 4))).unwrap_or_default();
                table.row([label.to_string(), significant(before, 4), significant(after, 4), change, limit]);
            }
        }
        writeln!(out, "{table}")?;
        if Span::period(&self.scenario.drive, 0.0) > Span::Mesh {
            let note = format!(
                "The ripple is that of one mesh cycle, without errors or the spur mesh's variation. \
                 {stiffness_command} gives the whole transmission error, and {hysteresis_command} the \
                 backlash at other positions.",
                stiffness_command = command("stiffness").spelled(),
                hysteresis_command = command("hysteresis").spelled()
            );
            writeln!(out, "{}", paragraph(&note))?;
        }
        if self.changes.is_empty() {
            let verdict = format!(
                "Nothing better than the start was found in this form and within these limits, so the scenario \
                           is unchanged. Looser limits, such as {min_radial_play_um}, may leave room.",
                min_radial_play_um = option("min_radial_play_um").value(0).spelled()
            );
            write!(out, "{}", paragraph(&verdict))?;
        } else {
            writeln!(out, "Changes")?;
        }
        self.changes.iter().try_for_each(|(key, value)| match value.as_str() {
            REMOVED => writeln!(out, "  {key} is left out"),
            table if table.starts_with('[') => {
                writeln!(out, "  {key} = a table of {} gaps", table.matches("],").count())
            }
            value => writeln!(out, "  {key} = {value}"),
        })?;
        if self.trade_off.is_empty() {
            return Ok(());
        }
        let mut table =
            Table::new([option("error_weight").spelled().as_str(), "peak stress, MPa", "ripple, arcsec"]);
        for design in &self.trade_off {
            let (stress, ripple) = objectives(&design.metrics);
            table.row([compact(design.error_weight, 4), significant(stress, 4), significant(ripple, 3)]);
        }
        write!(out, "\nTrade-off\n{table}")
    }
}

impl Optimum {
    fn figure(&self) -> Figure {
        let both = |panel: Panel, curve: &dyn Fn(&DesignMetrics) -> Series| {
            let before = curve(&self.before).label("before").colour(Colour::GREY).dashed();
            panel.height(190.0).with(before).with(curve(&self.after).label("after").colour(Colour::BLUE))
        };
        let flank = |label: &str| Panel::new(PHASE_AXIS, label).x_range(0.0, 180.0).y_including(0.0);
        let envelope = |found: &DesignMetrics, pick: fn(&PhasePeak) -> f64| {
            let by_stress = |a: &&LoadSharing, b: &&LoadSharing| {
                a.peak_pin_stress_mpa().total_cmp(&b.peak_pin_stress_mpa())
            };
            against_phase(found.sharings.iter().max_by(by_stress).into_iter().flat_map(|worst| {
                worst.envelope.iter().map(move |pin| (worst.side * pin.phase_deg, pick(pin)))
            }))
        };
        let figure = Figure::new(self.heading())
            .panel(both(flank("gap, µm").title("Clearance"), &|found| Series::line(found.clearance.clone())))
            .panel(both(flank("stress, MPa").title("Peak stress along the flank"), &|found| {
                envelope(found, |pin| pin.stress_mpa)
            }))
            .panel(both(flank("force, N").title("Peak pin force"), &|found| {
                envelope(found, |pin| pin.force_n)
            }))
            .panel(both(
                Panel::new("crank angle, °", "error, arcsec").title("Transmission error ripple"),
                &|found| Series::line(found.ripple.clone()),
            ));
        if self.trade_off.is_empty() {
            return figure;
        }
        let curve = || self.trade_off.iter().map(|design| objectives(&design.metrics));
        let panel = Panel::new("peak stress, MPa", "ripple, arcsec")
            .title("Trade-off")
            .height(240.0)
            .y_including(0.0);
        let panel = panel.with_all(
            [Series::line(curve()), Series::dots(curve())].map(|series| series.colour(Colour::BLUE)),
        );
        figure
            .panel(panel.marker(objectives(&self.after), "after").marker(objectives(&self.before), "before"))
    }

    /// A row for each design on the trade-off curve.
    fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let names = [
            "error_weight",
            "peak_pin_stress_mpa",
            "peak_to_peak_transmission_error_arcsec",
            "stiffness_nm_per_arcmin",
            "backlash_arcmin",
        ];
        let mut writer = Writer::new(out, &names)?;
        for design in &self.trade_off {
            let (found, (stress, ripple)) = (&design.metrics, objectives(&design.metrics));
            writer.row([
                design.error_weight,
                stress,
                ripple,
                found.stiffness_nm_per_arcmin,
                found.backlash_arcmin,
            ])?;
        }
        writer.finish()
    }

    fn heading(&self) -> String {
        let objective = match self.error_weight {
            0.0 => "peak stress".to_owned(),
            1.0 => "transmission error".to_owned(),
            weight => format!("blend of stress and {} % transmission error", compact(100.0 * weight, 3)),
        };
        format!("Least {objective} at {}", self.loads())
    }
}

fn objectives(found: &DesignMetrics) -> Point {
    (found.peak_pin_stress_mpa, found.peak_to_peak_transmission_error_arcsec)
}
