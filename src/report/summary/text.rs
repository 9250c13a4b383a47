//! The summary of a run on one screen.

use std::fmt::{self, Display};

use super::changes;
use crate::{
    analysis::{MainLine, MainLines, NEGLIGIBLE, RunSummary},
    diagnostics::command,
    drive::limits::{BEARING_NAMES, Checks, Outcome},
    dynamics::summary::{Life, MinMeanMax, Peak, Statistics, Summary},
    numbers::{compact, fixed, significant},
    report::{
        limits::against,
        table::{List, Table},
    },
    text::printable,
    units::MEGA,
};

/// The most characters of lines that follow a spectrum's name.
const LINES_WIDTH: usize = 78;

/// A row of the table of ranges: its label, its unit and its range, if the drive has that part.
type Range = (&'static str, &'static str, fn(&Statistics) -> Option<MinMeanMax>);

const RANGES: [Range; 14] = [
    ("output speed", "rpm", |span| Some(span.output_speed_rpm)),
    ("output torque", "N·m", |span| Some(span.output_torque_nm)),
    ("input torque", "N·m", |span| Some(span.input_torque_nm)),
    ("transmission error", "arcsec", |span| Some(span.transmission_error_arcsec)),
    ("mesh stiffness", "MN·m/rad", |span| Some(in_millions(span.mesh_stiffness_nm_per_rad))),
    ("pins in contact", "per disc", |span| Some(span.pins_in_contact)),
    ("highest pin force", "N", |span| Some(span.pin_force_n)),
    ("highest pin stress", "MPa", |span| Some(span.pin_stress_mpa)),
    ("spur mesh force", "N", |span| span.output_pin_force_n.is_none().then_some(span.first_stage_force_n)),
    ("centre gear force", "N", |span| span.centre_gear_force_n),
    ("highest output pin force", "N", |span| span.output_pin_force_n),
    ("disc bearings", "N", |span| Some(span.disc_bearing_n)),
    ("support bearings", "N", |span| Some(span.support_bearing_n)),
    ("main bearing", "N", |span| Some(span.main_bearing_n)),
];

fn in_millions(MinMeanMax { min, mean, max }: MinMeanMax) -> MinMeanMax {
    MinMeanMax { min: min / MEGA, mean: mean / MEGA, max: max / MEGA }
}

impl Display for RunSummary {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let run = &self.statistics;
        if !self.title.is_empty() {
            writeln!(out, "{}", printable(&self.title))?;
        }
        writeln!(
            out,
            "Ratio {}, {} model: {} s in steps of {} µs, {} samples at {} Hz\n",
            compact(run.ratio, 6),
            run.model,
            compact(run.simulated_s, 6),
            compact(run.step_s * 1e6, 3),
            self.samples,
            compact(run.sample_rate_hz, 6),
        )?;
        writeln!(out, "{}", peaks(run))?;
        match &run.steady {
            Some(steady) => writeln!(out, "Ranges; steady from {}", span(steady.from_s, steady.to_s))?,
            None => writeln!(out, "Ranges; the run has no steady part")?,
        }
        // To fit a screen, the tool takes the place of what describes steady running.
        let is_brief = run.tool.is_some();
        let rows = RANGES
            .into_iter()
            .filter(|row| !is_brief || !["mesh stiffness", "pins in contact"].contains(&row.0));
        writeln!(out, "{}", table_of(run, rows))?;
        let mut list = List::new();
        if let Some(pins) = &run.output_pins {
            pins.describe(&run.checks.unwrap_or_default(), list.heading("Output pins, peaks"));
        }
        if let Some(bearing) = &run.main_bearing {
            bearing.describe(&run.checks.unwrap_or_default(), list.heading("Main bearing, peaks"));
        }
        if !is_brief {
            lines(&mut list, self.spectra.as_ref());
        }
        energy(&mut list, run);
        // A run that ends in an emergency stop is no duty cycle, so its lives would mislead.
        match (&run.emergency_stop, &run.life) {
            (Some(stop), _) => stop.describe(&mut list),
            (None, Some(found)) => life(&mut list, run, found),
            (None, None) => {}
        }
        write!(out, "{list}")?;
        if let Some(verification) = &self.verification {
            let (step, change) =
                (compact(verification.finer_step_s * 1e6, 3), fixed(verification.largest_change_percent, 1));
            writeln!(out, "\nVerification, in steps of {step} µs: no value moves by more than {change} %")?;
            writeln!(out, "{}", changes(verification))?;
        }
        if !self.estimated_ratings.is_empty() {
            writeln!(
                out,
                "Limits and lives rest partly on estimated ratings, which {check_command} lists.",
                check_command = command("check").spelled()
            )?;
        }
        Ok(())
    }
}

fn peaks(run: &Summary) -> List {
    let place = |peak: &Peak| match peak.force_n > NEGLIGIBLE {
        true => format!(" on pin {} of disc {} at {} s", peak.pin, peak.disc, compact(peak.time_s, 5)),
        false => String::new(),
    };
    let (force, stress, checks) =
        (&run.peak_pin_force, &run.peak_pin_stress, &run.checks.unwrap_or_default());
    let mut list = List::new();
    list.heading("Peaks, from every step");
    list.item("pin force", format_args!("{} N{}", fixed(force.force_n, 1), place(force)));
    let hertz = format!("{} MPa{}", fixed(stress.stress_mpa, 0), place(stress));
    let verdict = against(checks.peak_stress_mpa, "static limit", "MPa");
    match run.peak_face_pressure_mpa {
        Some(peak) => list.item("Hertz stress", hertz).item(
            "true pressure",
            format_args!("{} MPa across the face, with tilt and crowning; {verdict}", fixed(peak, 0)),
        ),
        None => list.item("pin stress", format_args!("{hertz}; {verdict}")),
    };
    let (speed, product) = (fixed(run.peak_sliding_speed_m_per_s, 3), fixed(run.peak_pv_mpa_m_per_s, 1));
    list.item("pin sliding", format_args!("{speed} m/s; pressure × speed {product} MPa·m/s"));
    list.item("output torque", torque(run.torque_limits.peak_nm, checks));
    let speeds = [(checks.peak_speed_rpm, "rpm"), (checks.mean_speed_rpm, "mean")];
    let speeds = speeds.into_iter().filter_map(|(check, label)| {
        Some(format!("{} {label}, {}", fixed(check?.value, 1), against(check, "limit", "rpm")))
    });
    let unknown =
        || format!("{} rpm; the limit is unknown", fixed(run.whole_run.output_speed_rpm.magnitude(), 1));
    list.item("output speed", speeds.reduce(|peak, mean| format!("{peak}; {mean}")).unwrap_or_else(unknown));
    if let Some(force) = run.shaking_force_n {
        list.item(
            "shaking force",
            format_args!("{} N on the mount, from the one disc's unbalance", significant(force, 3)),
        );
    }
    run.motor.iter().for_each(|motor| motor.describe(&mut list));
    run.tool.iter().for_each(|tool| tool.describe(&mut list));
    // The table of ranges has the bearings' loads, so they are named here only if they are too high.
    if let Some((name, check)) = checks.most_loaded_bearing().filter(|worst| worst.1.is_exceeded()) {
        let rating = against(Some(check), "static rating", "N");
        list.item(format_args!("{name} bearing"), format_args!("{} N; {rating}", fixed(check.value, 0)));
    }
    list
}

/// The `peak` output torque against the limit that holds for it.
fn torque(peak: f64, checks: &Checks) -> String {
    let normal = against(checks.start_stop_torque_nm, "start-stop limit", "N·m");
    let shock = against(checks.shock_torque_nm, "shock limit", "N·m");
    let verdict = match checks.start_stop_torque_nm.map(|check| check.outcome) {
        _ if peak < NEGLIGIBLE => "the drive runs without load, which load.torque_nm would give".to_owned(),
        Some(Outcome::Limited) => format!("{shock}, which holds for a stop or an impact"),
        Some(Outcome::Exceeded) => format!("{normal}, {shock}"),
        _ => normal,
    };
    format!("{} N·m; {verdict}", fixed(peak, 1))
}

/// The least, mean and greatest of each quantity, over the steady part and over the whole run.
pub(crate) fn ranges(run: &Summary) -> Table {
    table_of(run, RANGES)
}

fn table_of(run: &Summary, rows: impl IntoIterator<Item = Range>) -> Table {
    let mut table = Table::new(match run.steady {
        Some(_) => &["", "", "steady min", "mean", "max", "whole run min", "max"][..],
        None => &["", "", "min", "mean", "max"],
    });
    for (label, unit, pick) in rows {
        let Some(whole) = pick(&run.whole_run) else { continue };
        // A load that cancels by symmetry leaves rounding noise, which is shown as 0.
        let largest =
            |spread: MinMeanMax| spread.max.max(-spread.min).max(if unit == "N" { 1.0 } else { 0.0 });
        let cells = match run.steady.as_ref().and_then(pick) {
            Some(steady) => {
                let scale = largest(steady).max(largest(whole) / 100.0);
                let steady = aligned(&[steady.min, steady.mean, steady.max], scale);
                [steady, aligned(&[whole.min, whole.max], largest(whole))].concat()
            }
            None => aligned(&[whole.min, whole.mean, whole.max], largest(whole)),
        };
        table.row([label.to_owned(), unit.to_owned()].into_iter().chain(cells));
    }
    table
}

/// `values` to the decimals that give `largest` four significant digits, so that rounding noise reads as zero.
fn aligned(values: &[f64], largest: f64) -> Vec<String> {
    let decimals = if largest < NEGLIGIBLE { 0.0 } else { 3.0 - largest.log10().floor() };
    values.iter().map(|&value| fixed(value, decimals.max(0.0) as usize)).collect()
}

fn lines(list: &mut List, spectra: Option<&MainLines>) {
    let Some(spectra) = spectra else {
        list.heading("No spectra: the run is too short");
        return;
    };
    let coarsest = spectra.lines.iter().map(|line| line.resolution_hz).fold(spectra.resolution_hz, f64::max);
    let mut widths = vec![compact(spectra.resolution_hz, 3), compact(coarsest, 3)];
    widths.dedup();
    let (span, resolution) = (span(spectra.from_s, spectra.to_s), widths.join(" to "));
    let band = spectra.band_hz.map_or_else(String::new, |band| format!(" up to {} Hz", compact(band, 4)));
    list.heading(match (spectra.lines.is_empty(), spectra.steady) {
        (true, _) => format!("No spectral lines{band}, from {span}"),
        (false, true) => {
            format!("Main spectral lines, resolved{band}, from {span}, in bins of {resolution} Hz")
        }
        (false, false) => {
            format!("Main spectral lines, resolved{band}, from {span}; smeared, since that is not steady")
        }
    });
    for lines in spectra.lines.chunk_by(|a, b| a.spectrum == b.spectrum) {
        let mut text = describe(&lines[0], spectra.resolution_hz, true);
        for next in lines[1..].iter().map(|line| describe(line, spectra.resolution_hz, false)) {
            if text.chars().count() + 2 + next.chars().count() > LINES_WIDTH {
                break;
            }
            text = format!("{text}, {next}");
        }
        list.item(lines[0].spectrum.replace('_', " "), text);
    }
}

fn describe(line: &MainLine, resolution: f64, with_unit: bool) -> String {
    // A frequency is known to a fraction of a bin.
    let decimals = (2.0 / resolution).log10().ceil().max(0.0) as usize;
    let (amplitude, unit) = line.amplitude.parts();
    let unit = if with_unit { format!(" {unit}") } else { String::new() };
    let name = line.name.as_ref().map_or_else(String::new, |name| format!(" ({name})"));
    format!("{}{unit} at {} Hz{name}", significant(amplitude, 3), fixed(line.frequency_hz, decimals))
}

fn energy(list: &mut List, run: &Summary) {
    let energy = &run.energy;
    let named = |parts: &[(&str, f64)], largest: f64| {
        let texts = aligned(&parts.iter().map(|part| part.1).collect::<Vec<_>>(), largest);
        parts
            .iter()
            .zip(texts)
            .map(|(part, text)| format!("{text} J {}", part.0))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let balance = [
        ("in", energy.input_j),
        ("out", energy.output_j),
        ("stored", energy.stored_j),
        ("lost", energy.dissipated_j),
    ];
    let largest = balance.iter().map(|part| part.1.abs()).fold(0.0, f64::max);
    list.heading("Energy and life");
    let imbalance = fixed(energy.imbalance_percent.abs(), 3);
    list.item("balance", format_args!("{}; closes within {imbalance} %", named(&balance, largest)));

    let mut losses = vec![
        ("at the pins", energy.pin_friction_j),
        ("in bearings", energy.bearing_friction_j),
        ("in seals", energy.seals_j),
        ("by damping", energy.damping_j),
    ];
    losses.retain(|loss| loss.1 != 0.0);
    if losses.len() > 1 {
        list.item("losses", named(&losses, energy.dissipated_j));
    }
    let directions =
        [("forward", run.efficiency.forward_percent), ("back-driven", run.efficiency.back_driven_percent)];
    let known =
        directions.iter().filter_map(|(name, percent)| Some(format!("{} % {name}", fixed((*percent)?, 1))));
    let known: Vec<_> = known.collect();
    if !known.is_empty() {
        let part = if run.efficiency.steady_part_only { ", in the steady part" } else { "" };
        list.item("efficiency", known.join(", ") + part);
    }
}

fn life(list: &mut List, run: &Summary, life: &Life) {
    let [torque, speed] =
        [life.equivalent_torque_nm, life.equivalent_speed_rpm].map(|value| significant(value, 4));
    let moving = life.moving_percent.zip(life.cycle_s).map_or_else(String::new, |(percent, cycle)| {
        format!(", moving for {} % of a cycle of {} s", compact(percent, 3), compact(cycle, 4))
    });
    list.item("duty cycle", format_args!("as {torque} N·m at {speed} rpm{moving}"));
    if let Some(stress) = life.equivalent_stress_mpa {
        let check = run.checks.and_then(|checks| checks.equivalent_stress_mpa);
        let is_limited = check.is_some_and(|check| check.outcome == Outcome::Limited);
        let remark = if is_limited { ", so only for a limited time" } else { "" };
        let endurance = against(check, "endurance limit", "MPa");
        list.item("fatigue stress", format_args!("{} MPa; {endurance}{remark}", fixed(stress, 0)));
    }
    let catalogue = match run.torque_limits.rated_nm {
        Some(_) => lifetime([life.catalogue_life_h, life.catalogue_life_clock_h, life.catalogue_life_cycles]),
        None => "unknown without a rating".to_owned(),
    };
    list.item("catalogue life", catalogue);
    let bearings = BEARING_NAMES.into_iter().zip(life.bearings()).filter_map(|(name, bearing)| {
        let load = significant(bearing?.equivalent_load_n, 4);
        match bearing?.life_h {
            Some(hours) => Some(format!("{name} {} h at {load} N", significant(hours, 3))),
            // The main bearing carries next to nothing unless there is a radial load.
            None => (name != "main").then(|| format!("{name} unlimited")),
        }
    });
    list.item("bearing life, L10", format_args!("{}, in motion", bearings.collect::<Vec<_>>().join(", ")));
}

/// A life in hours of motion, in hours on the clock where that reads differently, and in cycles.
fn lifetime(measures: [Option<f64>; 3]) -> String {
    match measures.map(|life| life.map(|life| significant(life, 3))) {
        [None, ..] => "unlimited".to_owned(),
        [Some(motion), Some(clock), Some(cycles)] if clock != motion => {
            format!("{motion} h of motion, {clock} h on the clock, {cycles} cycles")
        }
        [Some(motion), _, Some(cycles)] => format!("{motion} h of motion, {cycles} cycles"),
        [Some(motion), ..] => format!("{motion} h"),
    }
}

fn span(from: f64, to: f64) -> String {
    format!("{} to {} s", compact(from, 4), compact(to, 6))
}
