//! Matching the amplitudes of the drive's orders.
//!
//! Only harmonics of the drive's own excitations count. A rig's other lines, such as the order 1 of its encoder's
//! mounting, are often far larger, and no key can move them.

use std::{collections::HashMap, f64::consts::TAU};

use crate::{
    Error, ErrorCode, Result, Scenario, Warning, WarningCode,
    drive::excitations::Excitations,
    numbers::compact,
    signal::{WHOLE_TURN, interpolate},
    study::compare::{
        ChannelPair, Comparison, Matching, OrderAnalyser, OrderSet, SimulatedChannels, run_angle, trace_curve,
    },
    traces::Trace,
};

/// A line that is left out is mentioned from this share of the strongest in its channel.
const STRONG: f64 = 0.1;

/// The amplitudes to match. The orders and the way of measuring them are fixed, so that trials differ only by
/// their values.
pub(super) struct Goals {
    matching: Matching,
    analyser: OrderAnalyser,
    arrays: Vec<ArrayGoal>,
    /// Orders above this count as met.
    highest: f64,
}

/// The entries of one array, which share their orders.
struct ArrayGoal {
    orders: OrderSet,
    /// Each entry, with the index of each order to match and its amplitude in the trace, in SI.
    entries: Vec<(ChannelPair, Vec<(usize, f64)>)>,
    /// The root sum of squares of those amplitudes.
    size: f64,
}

impl Goals {
    /// For the `sets` of pairs, with the orders chosen from the trace and the run `simulated`.
    pub fn new(
        sets: &[Vec<ChannelPair>],
        simulated: &SimulatedChannels,
        trace: &Trace,
        matching: Matching,
        highest: f64,
    ) -> Result<Self> {
        let (analyser, angle) =
            (OrderAnalyser::new(simulated, trace, &matching)?, run_angle(simulated, &matching)?);
        // In under a turn, a line on a higher harmonic cannot be told from a resonance beside it.
        let is_matched = |order: f64| match analyser.turns[1] < WHOLE_TURN {
            true => analyser.excitations.main_orders().contains(&order),
            false => analyser.excitations.explains(order),
        };
        let mut arrays = Vec::new();
        for set in sets {
            let (mut orders, mut entries) = (None, Vec::new());
            for pair in set {
                let curves = [&matching.run_curve(simulated, pair)?, &trace_curve(trace, pair)?];
                let Some(records) = analyser.records(pair, curves, &angle) else { continue };
                let orders = orders.get_or_insert_with(|| analyser.choose(pair, &records));
                let wanted = orders.amplitudes(records).into_iter().filter_map(|found| {
                    let index = orders
                        .orders
                        .iter()
                        .position(|order| order.per_output_turn == found.per_output_turn)?;
                    let counts = found.result.is_some() && is_matched(found.per_output_turn);
                    counts.then_some((index, found.trace * pair.unit_size))
                });
                entries.push((pair.clone(), wanted.collect::<Vec<_>>()));
            }
            let size =
                entries.iter().flat_map(|entry| &entry.1).map(|goal| goal.1 * goal.1).sum::<f64>().sqrt();
            arrays.extend(orders.filter(|_| size > 0.0).map(|orders| ArrayGoal { orders, entries, size }));
        }
        if arrays.is_empty() {
            return Err(ErrorCode::InvalidFit.input(
                "no order can be measured: the run must turn one way, \
                 and the trace hold two cycles of an order at two samples each",
            ));
        }
        Ok(Self { matching, analyser, arrays, highest })
    }

    /// A number for each residual. The entries of an array all err alike at one order, so they share one.
    pub fn clusters(&self) -> Vec<usize> {
        let mut numbers = HashMap::new();
        let lines = self.arrays.iter().enumerate().flat_map(|(array, goal)| {
            goal.entries.iter().flat_map(|entry| &entry.1).map(move |(order, _)| (array, *order))
        });
        let number = |line| {
            let next = numbers.len();
            *numbers.entry(line).or_insert(next)
        };
        lines.map(number).collect()
    }

    /// The differences of the amplitudes, over the size of the trace's amplitudes in the same array.
    pub fn residuals(&self, simulated: &SimulatedChannels) -> Result<Vec<f64>> {
        let angle = run_angle(simulated, &self.matching)?;
        let stalled = || Error::failed("the drive does not turn one way, so it has no orders");
        let mut residuals = Vec::new();
        for ArrayGoal { orders, entries, size } in &self.arrays {
            for (pair, goals) in entries {
                let record = self.analyser.run_record(&self.matching.run_curve(simulated, pair)?, &angle);
                let amplitudes = orders.run_amplitudes(&record.ok_or_else(stalled)?);
                for &(index, goal) in goals {
                    let difference = amplitudes[index].ok_or_else(stalled)? * pair.unit_size - goal;
                    let counts = orders.orders[index].per_output_turn <= self.highest;
                    residuals.push(if counts {
                        difference / size / (self.arrays.len() as f64).sqrt()
                    } else {
                        0.0
                    });
                }
            }
        }
        Ok(residuals)
    }
}

/// The duration in s that gives the run a steady turn of the output, if the trace has one and the run, which ends
/// steady, has not.
pub(super) fn duration_for_one_turn(
    scenario: &Scenario,
    simulated: &SimulatedChannels,
    trace: &Trace,
    matching: &Matching,
) -> Result<Option<f64>> {
    let [run_turns, trace_turns] = OrderAnalyser::new(simulated, trace, matching)?.turns;
    let duration = scenario.settings.duration;
    let steady =
        simulated.steady.filter(|span| span[1] > 0.99 * duration && scenario.settings.steady_span.is_none());
    let Some([from, to]) = steady.filter(|_| run_turns < WHOLE_TURN && trace_turns >= WHOLE_TURN) else {
        return Ok(None);
    };
    let input = simulated.trace.column("/input/angle")?.history()?;
    let travel = interpolate(&input.x, &input.y, to) - interpolate(&input.x, &input.y, from);
    // A little over a turn allows for a speed that the fitted keys change.
    let period = 1.02 * (to - from) * TAU * (simulated.drive.ratio() / travel).abs();
    Ok(Some(from + period).filter(|duration| duration.is_finite()))
}

/// A warning that names the strong lines of the trace that were not matched. Order 1 is none, if the rig
/// `has_encoder` to explain it.
pub(super) fn left_out(
    comparison: &Comparison,
    simulated: &SimulatedChannels,
    has_encoder: bool,
) -> Option<Warning> {
    let excitations = Excitations::of(&simulated.drive);
    let mut orders = Vec::new();
    for score in comparison.highlights() {
        let strongest = score.orders.iter().map(|order| order.trace).fold(0.0, f64::max);
        // A line that the run has too, such as a resonance, is no sign of anything missing.
        let lacking = score.orders.iter().filter(|order| {
            order.trace > STRONG * strongest
                && order.result.is_some_and(|result| result < STRONG * order.trace)
        });
        orders
            .extend(lacking.map(|order| order.per_output_turn).filter(|&order| !excitations.explains(order)));
    }
    orders.retain(|&order| !has_encoder || order != 1.0);
    orders.sort_by(f64::total_cmp);
    orders.dedup();
    let orders: Vec<String> = orders.into_iter().map(|order| compact(order, 5)).collect();
    (!orders.is_empty()).then(|| {
        WarningCode::NotCompared.warning(format!(
            "the trace has lines that the model lacks, which were not matched: order {}",
            orders.join(", ")
        ))
    })
}
