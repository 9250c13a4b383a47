//! The orders that are strong in the run or in the trace, with their amplitudes in both.

mod set;

use std::{f64::consts::TAU, sync::OnceLock};

pub use set::OrderAmplitude;
pub(crate) use set::OrderSet;

use super::{
    ChannelPair, Matching, SimulatedChannels,
    curves::{span, within},
    matching::trace_curve,
};
use crate::{
    Result,
    analysis::orders::{AngleRecord, analysed_part, reference_angle},
    drive::excitations::Excitations,
    signal::{Analyser, EvenGrid, LineCause, WHOLE_TURN, interpolate, resample},
    traces::{Along, Column, Trace, TraceSeries},
};

/// The most samples that are analysed, unless two turns have more.
const MOST_SAMPLES: usize = 1 << 16;
/// A steady part that is shorter than this many cycles of the crank is stretched to hold them.
const CRANK_CYCLES: f64 = 2.0;

/// Cuts the curves of a matching to the parts in which orders are measured, and puts them on the reference angle.
#[derive(Clone, Debug)]
pub(crate) struct OrderAnalyser {
    /// How much later an event is in the trace.
    offset: f64,
    pub excitations: Excitations,
    /// The part of the run that is analysed, along what the trace runs along.
    run_span: [f64; 2],
    /// Likewise of the trace, less its offset.
    trace_span: [f64; 2],
    /// The reference angle in rad along the trace, less its offset.
    trace_angle: TraceSeries,
    /// Whether that angle is the run's, so that the trace's true speed may differ.
    is_speed_assumed: bool,
    /// The order at which the steady run meets its first mode.
    first_mode: Option<LineCause>,
    /// The highest order that the steady run's steps resolve.
    band: Option<f64>,
    /// The turns in the steady part of the run, and in the part of the trace that is analysed.
    pub turns: [f64; 2],
    /// The steps of the first record of the trace, and the angle at each. Most columns have the same steps.
    first_angles: OnceLock<(EvenGrid, Vec<f64>)>,
}

impl OrderAnalyser {
    pub fn new(simulated: &SimulatedChannels, trace: &Trace, matching: &Matching) -> Result<Self> {
        let (ratio, excitations) = (simulated.drive.ratio(), Excitations::of(&simulated.drive));
        let angle = run_angle(simulated, matching)?;
        let angle_at = |x: f64| interpolate(&angle.x, &angle.y, x);
        let turns = |[from, to]: [f64; 2]| (angle_at(to) - angle_at(from)).abs() / TAU;
        let is_windowed = matching.window != [None; 2];
        let mut steady = span(&angle);
        if let Some([from, to]) = simulated.steady.filter(|_| !is_windowed) {
            let [from, to] = [matching.place(simulated, from)?, matching.place(simulated, to)?];
            steady = [from.min(to), from.max(to)];
        }
        let whole = span(&trace_curve(trace, &matching.pairs[0])?).map(|x| x - matching.offset);
        let overlap = intersection(whole, span(&angle));
        let mut common =
            Some(intersection(overlap, steady)).filter(|[from, to]| from < to).unwrap_or(overlap);
        let enough = CRANK_CYCLES / simulated.drive.cycloid.pins as f64;
        if turns(common) < enough && turns([overlap[0], common[1]]) >= enough {
            let last =
                angle.x.partition_point(|&from| from < common[0] && turns([from, common[1]]) >= enough);
            common[0] = angle.x[last.saturating_sub(1)].max(overlap[0]);
        }

        // The reference angle per unit of what the trace runs along, while the run is steady.
        let angle_rate = match matching.along_channel.as_str() {
            "/output/angle" => matching.along_sign,
            "/input/angle" => 1.0 / ratio,
            _ => (angle_at(steady[1]) - angle_at(steady[0])) / (steady[1] - steady[0]),
        };
        let is_timed = matching.along == Along::Time;
        // A rig's whole turn is not cut short just because the run covers less of it.
        let rest = if is_timed { [whole[0].max(steady[0]), whole[1]] } else { whole };
        let rest_turns = (angle_rate * (rest[1] - rest[0])).abs() / TAU;
        let is_apart = turns(common) < WHOLE_TURN
            && rest_turns >= WHOLE_TURN
            && rest[0] < rest[1]
            && !is_windowed
            && (simulated.steady.is_some() || !is_timed);
        let (run_span, trace_span) = if is_apart { (steady, rest) } else { (common, common) };
        let own_angle = matching.trace_angle.as_ref().filter(|_| is_timed);
        let trace_angle = match own_angle {
            Some(own) => {
                TraceSeries { x: own.x.iter().map(|x| x - matching.offset).collect(), y: own.y.clone() }
            }
            None if is_timed && !is_apart => angle.clone(),
            None => TraceSeries { x: whole.into(), y: whole.map(|x| angle_rate * x).into() },
        };
        Ok(Self {
            offset: matching.offset,
            excitations,
            run_span,
            first_angles: OnceLock::new(),
            trace_span,
            trace_angle,
            first_mode: as_order(simulated, simulated.first_mode)?
                .map(|frequency| LineCause { name: "mode 1".to_owned(), frequency }),
            band: as_order(simulated, simulated.band)?,
            is_speed_assumed: is_timed && own_angle.is_none() && !turns_alike(simulated, trace),
            turns: [turns(run_span), if is_apart { rest_turns } else { turns(common) }],
        })
    }

    /// The run's `curve` on its reference `angle`, which [`run_angle`] gives.
    pub fn run_record(&self, curve: &TraceSeries, angle: &TraceSeries) -> Option<AngleRecord> {
        let (curve, angle) = (&curve.y[within(curve, self.run_span)], &angle.y[within(angle, self.run_span)]);
        let part = analysed_part(curve.len(), self.turns[0], MOST_SAMPLES);
        let is_enough = part.len() > Analyser::SHORTEST_SEGMENT;
        is_enough.then(|| AngleRecord::new(&curve[part.clone()], &angle[part])).flatten()
    }

    /// The trace's `curve` on its reference angle.
    pub fn trace_record(&self, curve: &TraceSeries) -> Option<AngleRecord> {
        let offset = self.offset;
        let kept = within(curve, self.trace_span.map(|x| x + offset));
        let (x, y) = (&curve.x[kept.clone()], &curve.y[kept]);
        let part = analysed_part(x.len(), self.turns[1], MOST_SAMPLES);
        let even =
            EvenGrid::spanning(&x[part.clone()]).filter(|_| part.len() > Analyser::SHORTEST_SEGMENT)?;
        let values = even.resample(&x[part.clone()], y[part].to_vec());
        let angles = || {
            let places = (0..values.len()).map(|index| even.start - offset + index as f64 * even.step);
            resample(&self.trace_angle.x, &self.trace_angle.y, places)
        };
        match self.first_angles.get_or_init(|| (even, angles())) {
            (steps, first) if *steps == even && first.len() == values.len() => {
                AngleRecord::new(&values, first)
            }
            _ => AngleRecord::new(&values, &angles()),
        }
    }

    /// Both records of a `pair`. A channel that only grows has no orders, and so no records.
    pub fn records(
        &self,
        pair: &ChannelPair,
        curves: [&TraceSeries; 2],
        angle: &TraceSeries,
    ) -> Option<[AngleRecord; 2]> {
        let grows = pair.array().ends_with("/angle") || pair.array().starts_with("/energy");
        if grows { None } else { Some([self.run_record(curves[0], angle)?, self.trace_record(curves[1])?]) }
    }
}

/// The run's reference angle in rad, along what the trace runs along.
pub(crate) fn run_angle(simulated: &SimulatedChannels, matching: &Matching) -> Result<TraceSeries> {
    let input = matching.along_run(simulated, "/input/angle")?;
    Ok(TraceSeries { y: reference_angle(&input.y, simulated.drive.ratio()), x: input.x })
}

/// Whether `trace` is a result whose input turns exactly as the run's does.
fn turns_alike(simulated: &SimulatedChannels, trace: &Trace) -> bool {
    let input = |trace: &Trace| trace.column("/input/angle").and_then(Column::history).ok();
    trace.format == simulated.trace.format
        && input(trace).is_some_and(|own| Some(own) == input(&simulated.trace))
}

/// A `frequency` in Hz as an order, if the run has a steady speed.
fn as_order(simulated: &SimulatedChannels, frequency: Option<f64>) -> Result<Option<f64>> {
    let input = simulated.history("/input/angle")?;
    let order = simulated.steady.zip(frequency).map(|([from, to], frequency)| {
        let travel = interpolate(&input.x, &input.y, to) - interpolate(&input.x, &input.y, from);
        frequency * (to - from) * TAU * (simulated.drive.ratio() / travel).abs()
    });
    Ok(order.filter(|order| order.is_finite()))
}

fn intersection(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0].max(b[0]), a[1].min(b[1])]
}
