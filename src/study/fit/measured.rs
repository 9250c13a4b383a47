//! The order amplitudes of a rig's transmission error, from a table of them or from records.

use super::{Condition, Direction, FitOptions};
use crate::{
    ErrorCode, Result, Scenario, Warning, WarningCode,
    analysis::{
        encoders::{TRANSMISSION_ERROR, error_column, means_error},
        static_orders::SteadyLoad,
        vibration::{Domain, Machine, SpectrumAnalysis, SpectrumOptions, spectrum},
    },
    diagnostics::option,
    drive::excitations::Excitations,
    numbers::compact,
    options::Allowed,
    signal::WHOLE_TURN,
    study::compare::Offset,
    traces::{Along, Column, Trace, Unit, order_in, words},
    units::RPM,
};

/// Below this share of the first natural frequency, inertia changes an amplitude by under 4 %.
const SLOW: f64 = 0.2;
/// A line counts from this share of the strongest that the drive makes.
const STRONG: f64 = 0.1;
/// The most records, and the most orders of each.
const MOST_RECORDS: usize = 500;
const MOST_ORDERS: usize = 60;

/// The transmission error under one steady load, rad.
#[derive(Clone, Debug)]
pub(super) struct MeasuredOrders {
    pub source: String,
    pub load: SteadyLoad,
    /// Half the difference of the means in the two directions.
    pub twist: Option<f64>,
    /// About an arbitrary zero, which all records share.
    pub mean: Option<f64>,
    /// Each order and its amplitude.
    pub amplitudes: Vec<(f64, f64)>,
    /// Whether it counts in the fit, and is not only compared with its outcome.
    pub is_fitted: bool,
}

/// Whether each row of `trace` holds the order amplitudes of one record.
pub(super) fn is_table(trace: &Trace) -> bool {
    trace.columns[0].abscissa.along == Along::Row && trace.names().any(|name| order_in(name).is_some())
}

/// The rows of a `table`. Those that the options select are fitted.
pub(super) fn of_table(
    table: &Trace,
    scenario: &Scenario,
    options: &FitOptions,
) -> Result<Vec<MeasuredOrders>> {
    let refuse = |cause: String| ErrorCode::InvalidFit.input(format!("{}: {cause}", table.source));
    let in_unit = |column: &Column, unit: &str| -> Result<Vec<f64>> {
        let example = option("unit").quoted(format_args!("{}={unit}", column.name));
        let factor = column.factor_to(unit)?;
        let factor = factor
            .ok_or_else(|| refuse(format!("\"{}\" has no unit; give it, as in {example}", column.name)))?;
        let values: Vec<f64> = column.values()?.iter().map(|value| value * factor).collect();
        match values.iter().find(|&&value| !value.is_nan() && Allowed::BOUNDED.filter(value).is_none()) {
            Some(value) => {
                Err(refuse(format!("\"{}\" holds {value:e} {unit}, which no drive reaches", column.name)))
            }
            None => Ok(values),
        }
    };
    let find = |word: &str| {
        let has = |column: &Column, word: &str| words(&column.name).iter().any(|own| own == word);
        // The torque is the output's, and the speed the input's.
        let other_shaft = if word == "torque" { ["input", "motor"] } else { ["output", "load"] };
        table
            .columns
            .iter()
            .find(|column| has(column, word) && !other_shaft.iter().any(|other| has(column, other)))
    };
    let named = |word: &str, unit: &str| find(word).map(|column| in_unit(column, unit)).transpose();
    let (torques, speeds) = (named("torque", "N*m")?, named("speed", "rpm")?);
    let (twists, means) = (named("twist", "rad")?, named("mean", "rad")?);
    let directions =
        find("direction").map(|column| column.values().map(|values| values.to_vec())).transpose()?;
    if directions.is_none()
        && table.notes.iter().any(|note| note.to_lowercase().contains("direction\" holds text"))
    {
        return Err(refuse("a direction must be forward or backward, or else 1 or -1".to_owned()));
    }
    let excitations = Excitations::of(&scenario.drive);
    let mut orders = Vec::new();
    for (order, column) in table.columns.iter().filter_map(|column| Some((order_in(&column.name)?, column))) {
        let amplitudes = in_unit(column, "rad")?;
        if amplitudes.iter().any(|&amplitude| amplitude < 0.0) {
            return Err(refuse(format!("\"{}\" holds a negative amplitude", column.name)));
        }
        orders.push((exact_order(&excitations, order), amplitudes));
    }
    orders.sort_by(|a, b| a.0.total_cmp(&b.0));
    let rows = table.columns[0].abscissa.values.len();
    if rows > MOST_RECORDS || orders.len() > MOST_ORDERS {
        return Err(refuse(format!("a table may have {MOST_RECORDS} rows and {MOST_ORDERS} orders")));
    }
    // An option states what the table has no column for, and otherwise selects rows.
    let stated = |name: &'static str, has_column: bool, count: usize| match !has_column && count > 1 {
        true => Err(refuse(format!("there is no column from which {} could select", option(name)))),
        false => Ok(()),
    };
    stated("torque_nm", torques.is_some(), options.torque_nm.len())?;
    stated("speed_rpm", speeds.is_some(), options.speed_rpm.len())?;
    let record = |row: usize| {
        let cell = |column: Option<&Vec<f64>>| column?.get(row).copied().filter(|value| value.is_finite());
        let condition = Condition {
            torque: cell(torques.as_ref()).or(options.torque_nm.first().copied()),
            speed_rpm: cell(speeds.as_ref()).or(options.speed_rpm.first().copied()),
            direction: match &directions {
                Some(directions) => cell(Some(directions)).map(Direction::of),
                None if speeds.iter().flatten().any(|&speed| speed < 0.0) => None,
                None => options.direction.first().copied(),
            },
        };
        let load = condition.load(scenario);
        let selects = |wanted: &[f64], value: f64| {
            wanted.is_empty()
                || wanted.iter().any(|wanted| (wanted.abs() - value.abs()).abs() <= 1e-3 * value.abs())
        };
        let twist = cell(twists.as_ref());
        MeasuredOrders {
            source: table.source.clone(),
            load,
            twist,
            mean: cell(means.as_ref()).filter(|_| twist.is_none()),
            amplitudes: orders
                .iter()
                .filter_map(|(order, values)| Some((*order, cell(Some(values))?)))
                .collect(),
            is_fitted: selects(&options.torque_nm, load.torque)
                && selects(&options.speed_rpm, load.speed / RPM)
                && (options.direction.is_empty()
                    || options.direction.contains(&Direction::of(load.direction))),
        }
    };
    Ok((0..rows).map(record).collect())
}

/// The harmonic of the drive that `order` is a rounding of, or else `order` itself.
pub(super) fn exact_order(excitations: &Excitations, order: f64) -> f64 {
    excitations.harmonic_near(order, 0.051).filter(|_| order.fract() != 0.0).unwrap_or(order)
}

/// The highest order that is static under `load`.
pub(super) fn highest_static_order(scenario: &Scenario, load: SteadyLoad) -> f64 {
    let machine = Machine::new(scenario, load.torque, scenario.settings.duration);
    let turns = load.speed / RPM / 60.0 / scenario.drive.reduction();
    machine.modes.first().map_or(f64::INFINITY, |mode| SLOW * mode.frequency / turns)
}

/// The orders of `traces`, if the static solver can match them all: each holds a whole turn of transmission error,
/// under a steady load and so slowly that its strong lines are far below the first mode.
pub(super) fn of_slow_records(
    traces: &[&Trace],
    conditions: &[Condition],
    scenario: &Scenario,
    options: &FitOptions,
    warnings: &mut Vec<Warning>,
) -> Option<Vec<MeasuredOrders>> {
    let excitations = Excitations::of(&scenario.drive);
    let mut spectra = Vec::new();
    for (trace, condition) in traces.iter().zip(conditions) {
        let load = condition.is_steady(scenario).then(|| condition.load(scenario))?;
        let (analysis, unit_size) = error_spectrum(trace, scenario, load, options)?;
        let highest = highest_static_order(scenario, load);
        let own = || analysis.peaks.iter().filter(|peak| excitations.explains(snapped(peak.frequency)));
        let least = STRONG * own().next().map_or(0.0, |strongest| strongest.value);
        if own().any(|peak| peak.value >= least && peak.frequency > highest)
            || excitations.main_orders()[0] > highest
        {
            return None;
        }
        spectra.push((load, analysis, unit_size, highest));
    }
    // An order that is strong in one record is matched in all, since its absence says as much.
    let mut orders: Vec<f64> = options.order.iter().map(|&order| exact_order(&excitations, order)).collect();
    orders.extend([1.0].iter().chain(excitations.main_orders()));
    for (_, analysis, ..) in &spectra {
        let found = analysis.peaks.iter().map(|peak| snapped(peak.frequency));
        orders.extend(
            found.filter(|&order| order.fract() == 0.0 || excitations.explains(order)).take(MOST_ORDERS / 4),
        );
    }
    let mut distinct: Vec<f64> = Vec::new();
    for order in orders {
        if distinct.len() < MOST_ORDERS && distinct.iter().all(|other| (other - order).abs() > 1e-6) {
            distinct.push(order);
        }
    }
    distinct.sort_by(f64::total_cmp);
    let record = |((load, analysis, unit_size, highest), trace): (
        (SteadyLoad, SpectrumAnalysis, f64, f64),
        &&Trace,
    )| {
        warnings.extend(analysis.warnings.iter().cloned());
        let amplitude = |&order: &f64| {
            let line = analysis
                .peaks
                .iter()
                .find(|peak| (peak.frequency - order).abs() < 0.25 * analysis.resolution);
            // Without a line, the nearest bin holds the noise, unless a neighbour's line stands in it.
            let is_free = analysis
                .peaks
                .iter()
                .all(|peak| (peak.frequency - order).abs() >= 0.999 * analysis.resolution);
            let noise =
                analysis.values.get((order / analysis.resolution).round() as usize).filter(|_| is_free);
            Some((order, unit_size * line.map(|line| line.value).or(noise.copied())?))
                .filter(|_| order <= highest)
        };
        MeasuredOrders {
            source: trace.source.clone(),
            load,
            twist: None,
            mean: analysis.mean.map(|mean| mean * unit_size),
            amplitudes: distinct.iter().filter_map(amplitude).collect(),
            is_fitted: true,
        }
    };
    Some(spectra.into_iter().zip(traces).map(record).collect())
}

/// `order` without the rounding error of its spectrum.
fn snapped(order: f64) -> f64 {
    if (order - order.round()).abs() < 1e-6 { order.round() } else { order }
}

/// The order spectrum of the transmission error and the size of its unit, if that is all that is to be matched in
/// `trace`, and it holds a whole turn.
fn error_spectrum(
    trace: &Trace,
    scenario: &Scenario,
    load: SteadyLoad,
    options: &FitOptions,
) -> Option<(SpectrumAnalysis, f64)> {
    let matching = &options.matching;
    let is_shaft =
        |column: &Column| means_error(&column.name) || Unit::parse(&column.unit).is_some_and(Unit::is_angle);
    let column = match (&matching.map[..], &matching.channel[..]) {
        ([(channel, column)], _) if means_error(channel) => column.as_str(),
        ([], [channel]) if means_error(channel) => TRANSMISSION_ERROR,
        // Encoders give the error, and nothing else that has orders.
        ([], []) if trace.columns.iter().all(is_shaft) => {
            error_column(trace).map_or(TRANSMISSION_ERROR, |column| &column.name)
        }
        _ => return None,
    };
    let is_timed = trace.columns[0].abscissa.along == Along::Time;
    let shift = if let Offset::Given(Along::Time, offset) = matching.offset() { offset } else { 0.0 };
    let [from_s, to_s] = matching.window().map(|time| time.map(|time| time + shift));
    let speed_rpm = Some(load.speed / RPM).filter(|&speed| is_timed && speed > 0.0);
    let options = SpectrumOptions {
        from_s,
        to_s,
        speed_rpm,
        orders: true,
        peaks: Some(MOST_ORDERS),
        ..SpectrumOptions::default()
    };
    let analysis = spectrum((trace, scenario), column, &options).ok()?;
    let unit = Unit::parse(&analysis.unit).filter(|unit| unit.is_angle() && unit.scale > 0.0)?;
    let has_turn = analysis.domain == Domain::Order
        && analysis.span.is_some()
        && analysis.resolution <= 1.0 / WHOLE_TURN;
    has_turn.then_some((analysis, unit.scale))
}

/// A warning, if a fitted order of the `records` is too fast for the static solver.
pub(super) fn speed_warning(
    records: &[MeasuredOrders],
    scenario: &Scenario,
    is_matched: impl Fn(f64) -> bool,
) -> Option<Warning> {
    let fastest = records
        .iter()
        .filter(|record| record.is_fitted)
        .max_by(|a, b| a.load.speed.total_cmp(&b.load.speed))?;
    let highest = highest_static_order(scenario, fastest.load);
    fastest.amplitudes.iter().any(|&(order, _)| order > highest && is_matched(order)).then(|| {
        WarningCode::ModelUnsuitable.warning(format!(
            "at {} rpm, orders above {} are near or beyond the first mode, which the static solver leaves out; select slower rows with {}",
            compact(fastest.load.speed / RPM, 4),
            compact(highest, 3),
            option("speed_rpm")
        ))
    })
}
