//! A selection as text and as a plot.

use std::fmt::{self, Display};

use crate::{
    drive::catalogue::Size,
    dynamics::summary::Tool,
    numbers::{ABSENT, compact, fixed, significant},
    report::{
        output::outputs,
        plot::{Colour, Figure, Panel, Series},
        table::{List, Table, paragraph},
    },
    study::{Candidate, Criterion, Selection, SimulatedSize},
    text::printable,
    units::{MM, RPM},
};

outputs!(Selection, plot: "the cycle's torque and, with the chosen size, its speed and the settling of any tool");

impl Display for Selection {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (cycle, number) = (&self.cycle, |value| significant(value, 4));
        writeln!(out, "{}", printable(&self.source.title))?;
        let mut list = List::new();
        let [whole, moving] = [cycle.cycle_s, cycle.moving_s].map(|time| compact(time, 4));
        list.heading(format_args!("The rigid cycle at the output: {whole} s, with {moving} s of motion"));
        let [peak, mean] = [cycle.peak_torque_nm, cycle.equivalent_torque_nm].map(number);
        list.item("torque", format_args!("peak {peak} N·m, mean {mean} N·m"));
        let [peak, mean, with_dwell] =
            [cycle.peak_speed_rpm, cycle.equivalent_speed_rpm, cycle.mean_speed_rpm].map(number);
        list.item(
            "speed",
            format_args!("peak {peak} rpm, mean {mean} rpm in motion and {with_dwell} rpm with the dwells"),
        );
        writeln!(out, "{list}")?;
        writeln!(
            out,
            "Use of each limit in %, for a life of {} h of motion; {ABSENT} is a check not made, for lack of a value",
            compact(self.life_h, 6)
        )?;
        writeln!(out, "{}", self.table())?;

        let Some(chosen) = self.chosen() else { return writeln!(out, "No size passes.") };
        writeln!(out, "The {} with ratio {} is the smallest size that passes", chosen.preset, chosen.ratio)?;
        if let Some(simulation) = &self.simulation {
            write!(out, "{}{}", self.comparison(chosen, simulation), details(simulation))?;
        }
        out.write_str(&paragraph(
            "The catalogue's values are second-hand, and rvdyn is not the maker's tool.",
        ))
    }
}

impl Selection {
    fn chosen(&self) -> Option<&Candidate> {
        self.candidates.iter().find(|candidate| candidate.passes)
    }

    fn table(&self) -> Table {
        let names: Vec<_> =
            self.candidates.iter().take(1).flat_map(|first| &first.checks).map(|check| check.name).collect();
        let headers = names.iter().map(|name| match name {
            Criterion::StartStopTorque => "peak\ntorque".to_owned(),
            Criterion::MomentaryTorque => "stop\ntorque".to_owned(),
            name => name.words().0.replace(' ', "\n"),
        });
        let mut table =
            Table::new(["size", "ratio", "life\nh"].map(str::to_owned).into_iter().chain(headers));
        for candidate in &self.candidates {
            let used = |name| candidate.check(name).and_then(|check| check.utilisation);
            let percent = |&name| match used(name) {
                Some(10.0..) => ">999".to_owned(),
                used => fixed(used.map_or(f64::NAN, |used| 100.0 * used), 0),
            };
            let life = match (candidate.catalogue_life_h, used(Criterion::Life)) {
                (Some(hours), _) => significant(hours, 3),
                (None, Some(_)) => ">1e10".to_owned(),
                (None, None) => ABSENT.to_owned(),
            };
            let name = candidate.limited_by.words().0;
            let verdict = match used(candidate.limited_by) {
                _ if candidate.passes => format!("passes; {name}"),
                Some(_) => format!("FAILS {name}"),
                None => format!("unknown {name}"),
            };
            let first = [candidate.preset.to_owned(), fixed(candidate.ratio, 1), life];
            table.row(first.into_iter().chain(names.iter().map(percent)).chain([verdict]));
        }
        table
    }

    /// The catalogue's method beside the run.
    fn comparison(&self, chosen: &Candidate, simulation: &SimulatedSize) -> Table {
        let run = &simulation.cycle;
        let stop =
            simulation.stop.as_ref().and_then(|stop| Some(stop.emergency_stop.as_ref()?.peak_torque_nm));
        let checked = |label, name, simulated: Option<f64>| {
            chosen
                .check(name)
                .map(|check| (label, name.words().1, [Some(check.value), simulated, check.limit]))
        };
        let life = [
            chosen.catalogue_life_h,
            run.life.as_ref().and_then(|life| life.catalogue_life_h),
            Some(self.life_h),
        ];
        let rows = [
            checked("peak torque", Criterion::StartStopTorque, Some(simulation.peak_torque_nm)),
            checked("stop torque", Criterion::MomentaryTorque, stop),
            checked(
                "moment",
                Criterion::Moment,
                run.main_bearing.as_ref().map(|bearing| bearing.peak_moment_nm),
            ),
            Some(("life", "h", life)),
        ];
        let mut table = Table::new(["", "", "by hand", "simulated", "limit"]);
        for (label, unit, values) in rows.into_iter().flatten() {
            let cells = values.map(|value| significant(value.unwrap_or(f64::NAN), 4));
            table.row([label.to_owned(), unit.to_owned()].into_iter().chain(cells));
        }
        table
    }

    /// The output torque by hand and in the run, the speed, and how any tool settles.
    pub(crate) fn figure(&self) -> Figure {
        let by_hand = Series::line(self.cycle.torques.clone()).label("rigid, by hand").colour(Colour::ORANGE);
        let torque = Panel::new("time, s", "output torque, N·m");
        let (Some(size), Some(simulation)) = (self.selected.and_then(Size::named), &self.simulation) else {
            return Figure::new("The rigid cycle").panel(torque.with(by_hand));
        };
        let [speeds, torques, errors] = &simulation.curves;
        let speed =
            Panel::new("time, s", "output speed, rpm").with(Series::line(in_unit(speeds, RPM))).height(170.0);
        let [rigid, simulated, limit] =
            [self.cycle.peak_torque_nm, simulation.peak_torque_nm, size.start_stop_torque_nm]
                .map(|torque| compact(torque, 4));
        let torque = torque
            .title(format!("Peak {simulated} N·m, and {rigid} N·m by hand; the limit is {limit} N·m"))
            .with(Series::line(torques.clone()).label("simulated").colour(Colour::BLUE))
            .with(by_hand);
        let figure = Figure::new(format!("The cycle with the {}", size.name)).panel(speed).panel(torque);
        simulation.cycle.tool.iter().map(|tool| settling(tool, errors)).fold(figure, Figure::panel)
    }
}

/// The motor, the tool and the emergency stop.
fn details(simulation: &SimulatedSize) -> List {
    let mut list = List::new();
    simulation.cycle.motor.iter().for_each(|motor| motor.describe(&mut list));
    simulation.cycle.tool.iter().for_each(|tool| tool.describe(&mut list));
    simulation.stop.iter().flat_map(|stop| &stop.emergency_stop).for_each(|stop| stop.describe(&mut list));
    list
}

fn in_unit(points: &[(f64, f64)], unit: f64) -> impl Iterator<Item = (f64, f64)> {
    points.iter().map(move |&(time, value)| (time, value / unit))
}

/// The stop that settles last, or else the tool's `errors` over the whole cycle.
fn settling(tool: &Tool, errors: &[(f64, f64)]) -> Panel {
    let Some(([from, to], end)) = tool.slowest_stop else {
        return Panel::new("time, s", "tool error, mm").with(Series::line(in_unit(errors, MM)));
    };
    let shown = tool
        .settling_time_s
        .map_or(to - from, |time| (1.5 * time).max(4.0 * tool.shortest_dwell_s).min(to - from));
    let near = errors.iter().filter(|point| (from..=from + shown).contains(&point.0));
    let band = tool.settling_band_mm;
    let panel = Panel::new("time after the command has ended, s", "tool from its final position, mm")
        .title(format!("The slowest stop, at {} s", compact(from, 4)))
        .with(Series::line(near.map(|&(time, error)| (time - from, (error - end) / MM))))
        .y_including(-1.5 * band)
        .y_including(1.5 * band)
        .horizontal(band, format!("±{} mm", compact(band, 4)))
        .horizontal(-band, "");
    tool.settling_time_s
        .into_iter()
        .fold(panel, |panel, time| panel.vertical(time, format!("settled after {} s", fixed(time, 3))))
}
