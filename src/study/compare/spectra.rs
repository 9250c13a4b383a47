//! A run against a measured spectrum.

use std::f64::consts::{SQRT_2, TAU};

use super::{
    Aligned, ChannelPair, CompareOptions, Comparison, Offset, OrderAmplitude, Score, SimulatedChannels,
    curves, matching::trace_curve, pairing,
};
use crate::{
    ErrorCode, Result, Warning, WarningCode,
    analysis::{
        orders::{reference_angle, refined_speed_note},
        vibration::{Domain, Machine, Record, SpectrumAnalysis, SpectrumSettings},
    },
    diagnostics::option,
    numbers::compact,
    signal::{Peak, Spectrum, WHOLE_TURN, at_index},
    traces::{Along, Trace, TraceSeries, words},
};

/// The most peaks that are taken from each spectrum.
const PEAKS: usize = 12;
/// The unit of spectra that are each divided by their strongest line.
const RELATIVE: &str = "relative";

/// Scores the spectra of the steady part of a run against the columns of `trace`, which are amplitude spectra.
pub(super) fn compare(
    simulated: &SimulatedChannels,
    trace: &Trace,
    options: &CompareOptions,
) -> Result<Comparison> {
    if options.offset() != Offset::None || options.find_pin_numbering {
        return Err(ErrorCode::CannotCompare.input(format!(
            "a spectrum has no phase, so it takes no offset and no {find_pin_numbering}",
            find_pin_numbering = option("find_pin_numbering")
        )));
    }
    let mut warnings = Vec::new();
    let column_pairs = pairing::pair(&simulated.trace, trace, options, &mut warnings)?;
    let along = column_pairs[0].1.abscissa.along;
    if let Some((_, odd)) =
        column_pairs.iter().find(|(_, column)| column.abscissa.along != along || !along.is_spectrum())
    {
        return Err(ErrorCode::CannotCompare.input(format!(
            "{} holds spectra and other curves, such as \"{}\"; choose one kind with {map}",
            trace.source,
            odd.name,
            map = option("map")
        )));
    }
    if simulated.steady.is_none() && options.window() == [None; 2] {
        warnings.push(WarningCode::ShortSpan.warning(format!(
            "the run has no steady part, so its lines may be smeared; see {from_s} and {to_s}",
            from_s = option("from_s"),
            to_s = option("to_s")
        )));
    }
    let machine = Machine::with_modes(&simulated.drive, simulated.first_mode);
    let mut channels = Vec::new();
    for column_pair in column_pairs {
        if column_pair.1.unit.starts_with("dB")
            || column_pair.1.unit.ends_with("Hz") && column_pair.1.unit.contains('/')
        {
            return Err(ErrorCode::CannotCompare.input(format!(
                "\"{}\" is in {}; export the spectrum as linear amplitudes to compare it",
                column_pair.1.name, column_pair.1.unit
            )));
        }
        let convention = amplitude_convention(&column_pair.1.name);
        let is_relative = column_pair.1.factor_to(&column_pair.0.unit).is_err();
        let pair = if is_relative {
            relative_pair(column_pair, &mut warnings)
        } else {
            ChannelPair::new(column_pair)?
        };
        let mut measured = trace_curve(trace, &pair)?;
        if let Some((kind, to_peak)) = convention {
            measured.y.iter_mut().for_each(|value| *value *= to_peak);
            warnings.push(WarningCode::TraceAssumption.warning(format!(
                "\"{}\" holds {kind} values, which are compared as peak amplitudes",
                pair.column
            )));
        }
        let run = run_spectrum(simulated, &machine, &pair, along, options.window())?;
        channels.push(score(&pair, &run, &measured, &machine, &mut warnings)?);
    }
    warnings.dedup();
    Ok(Comparison {
        result: simulated.trace.source.clone(),
        trace: trace.source.clone(),
        along: if along == Along::Order { "order" } else { "frequency" }.to_owned(),
        offset_s: None,
        offset_deg: None,
        pin_numbering: None,
        sets: super::settle_sets(&mut channels),
        channels,
        zero_channels: Vec::new(),
        inputs: simulated.trace.path.iter().chain(&trace.path).cloned().collect(),
        warnings,
    })
}

/// What a `heading` says its amplitudes are, unless they are peak values, and the factor that makes them so.
fn amplitude_convention(heading: &str) -> Option<(&'static str, f64)> {
    let words = format!(" {} ", words(heading).join(" "));
    let has = |phrases: &[&str]| phrases.iter().any(|phrase| words.contains(&format!(" {phrase} ")));
    if has(&["rms"]) {
        Some(("RMS", SQRT_2))
    } else {
        has(&["pp", "p p", "pkpk", "pk pk", "peak peak", "peak to peak"]).then_some(("peak-to-peak", 0.5))
    }
}

/// A pair whose units do not convert, such as an accelerometer's and a force's. Only their lines' relative sizes
/// can be compared.
fn relative_pair((channel, column): pairing::ColumnPair, warnings: &mut Vec<Warning>) -> ChannelPair {
    warnings.push(WarningCode::TraceAssumption.warning(format!(
        "\"{}\" is in {} and {} in {}, so each spectrum is taken over its own strongest line",
        column.name, column.unit, channel.name, channel.unit
    )));
    ChannelPair {
        channel: channel.name.clone(),
        column: column.name.clone(),
        unit: RELATIVE.to_owned(),
        unit_size: 1.0,
        column_unit: column.unit.clone(),
        column_factor: 1.0,
        is_from_encoders: false,
        remove_mean: false,
    }
}

/// The spectrum of a pair's channel in the pair's unit, over the `window` or else the steady part of the run.
fn run_spectrum(
    simulated: &SimulatedChannels,
    machine: &Machine,
    pair: &ChannelPair,
    along: Along,
    window: [Option<f64>; 2],
) -> Result<SpectrumAnalysis> {
    let [curve, input] =
        [simulated.history(&pair.channel)?, simulated.history("/input/angle")?].map(|history| {
            let whole = curves::span(&history);
            let usual = simulated.steady.filter(|_| window == [None; 2]).unwrap_or(whole);
            curves::between(&history, [0, 1].map(|end| window[end].unwrap_or(usual[end])))
        });
    let values = curve.y.iter().map(|value| value / pair.unit_size).collect();
    let mut record = Record::new(&pair.channel, &pair.unit, Domain::Frequency, &curve.x, values)?;
    record.band = simulated.band;
    record.angle = reference_angle(&input.y, machine.ratio);
    if along == Along::Order {
        record = record.on_angle()?;
    }
    SpectrumAnalysis::new(
        &record,
        Some(machine),
        SpectrumSettings { peaks: 4 * PEAKS, ..SpectrumSettings::default() },
    )
}

fn score(
    pair: &ChannelPair,
    run: &SpectrumAnalysis,
    measured: &TraceSeries,
    machine: &Machine,
    warnings: &mut Vec<Warning>,
) -> Result<Score> {
    let own = &run.estimate;
    let highest = (own.resolution * (own.values.len() - 1) as f64).min(run.band.unwrap_or(f64::INFINITY));
    // The line at 0 is the mean, which the run's spectrum leaves out.
    let mut shared = curves::between(measured, [1e-6 * highest, highest]);
    let Some(table) = Spectrum::tabulated(&shared.x, &shared.y, run.domain == Domain::Order) else {
        return Err(ErrorCode::CannotCompare.input(format!(
            "under two lines of \"{}\" lie within the run's spectrum, which ends at {}; raise run.sample_rate_hz or lower run.step_s",
            pair.column,
            compact(highest, 5)
        )));
    };
    if curves::span(measured)[1] > 1.01 * highest {
        let end = compact(highest, 5);
        warnings.push(WarningCode::NotCompared.warning(format!(
            "the run's spectrum ends at {end}, so the lines of \"{}\" beyond are left out",
            pair.column
        )));
    }
    let shaft = run.domain.choose(run.speed.map(|speed| speed / TAU), Some(1.0));
    if shaft.is_some_and(|shaft| table.resolution <= shaft && shaft < WHOLE_TURN * own.resolution) {
        warnings.push(WarningCode::ShortSpan.warning(
            "the run is too short to separate neighbouring orders, as the measured spectrum does; \
             lengthen run.duration_s to a steady turn of the output",
        ));
    }
    let expected =
        shaft.filter(|_| run.domain == Domain::Frequency).map(|shaft| machine.excitations.expected(shaft));
    let factor = expected.and_then(|expected| table.speed_factor(&expected));
    warnings.extend(
        factor.map(|factor| WarningCode::SpeedAssumption.warning(refined_speed_note(factor, "the run's"))),
    );
    let factor = factor.unwrap_or(1.0);

    // Each line of the run goes to the nearest measured bin, so that neither resolution changes an amplitude.
    let reach = table.resolution.max(own.resolution) / 2.0;
    let nearest = |frequency: f64| {
        let above = shared.x.partition_point(|&x| x < frequency * factor).min(shared.x.len() - 1);
        let distance = |bin: &usize| (shared.x[*bin] - frequency * factor).abs();
        let bin =
            [above.saturating_sub(1), above].into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        bin.filter(|bin| distance(bin) <= reach * (1.0 + 1e-6))
    };
    let lines = own.peaks(usize::MAX);
    let mut floor = own.values.clone();
    lines.iter().for_each(|line| floor[(line.frequency / own.resolution).round() as usize] = 0.0);
    let mut result: Vec<f64> =
        shared.x.iter().map(|x| at_index(&floor, (x / factor / own.resolution).round())).collect();
    for line in &lines {
        nearest(line.frequency).into_iter().for_each(|bin| result[bin] = result[bin].max(line.value));
    }

    if pair.unit == RELATIVE {
        for values in [&mut result, &mut shared.y] {
            let strongest = values.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
            values.iter_mut().for_each(|value| *value /= strongest);
        }
    }

    let measured_peaks = table.peaks(PEAKS).into_iter().map(|peak| peak.frequency / factor);
    let mut bins: Vec<usize> = measured_peaks
        .chain(lines.iter().take(PEAKS).map(|line| line.frequency))
        .filter_map(nearest)
        .collect();
    bins.sort_unstable();
    bins.dedup();
    let peaks: Vec<Peak> =
        bins.iter().map(|&bin| Peak { frequency: shared.x[bin] / factor, value: shared.y[bin] }).collect();
    let names = machine.sources(run.domain, run.speed).name(&peaks, table.name_resolution, f64::INFINITY);
    let order = |((&bin, peak), name): ((&usize, &Peak), Option<String>)| OrderAmplitude {
        name: name.unwrap_or_else(|| "unknown".to_owned()),
        per_output_turn: shaft.map_or(f64::NAN, |shaft| peak.frequency / shaft),
        frequency_hz: run.domain.choose(Some(shared.x[bin]), None),
        result: Some(result[bin]),
        trace: shared.y[bin],
        includes: Vec::new(),
    };
    let orders = bins.iter().zip(&peaks).zip(names).map(order).collect();
    let aligned = Aligned { x: shared.x, result, trace: shared.y };
    Ok(Score::new(pair, &aligned, &aligned.agreement(), Along::Frequency, orders))
}
