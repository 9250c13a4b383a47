//! The amplitudes of the drive's own orders, in the run and in the trace.

use std::f64::consts::TAU;

use serde::Serialize;

use super::{Aligned, Matching, Subject, curves::span, names};
use crate::{
    Result,
    signal::{Even, OrderTracker, interpolate, resample},
    traces::Series,
};

/// A Hann window needs this many cycles of an order, and as many between two orders.
const CYCLES: f64 = 2.0;

/// The amplitude of one order, in the unit of its score.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct OrderAmplitude {
    pub name: String,
    pub per_output_turn: f64,
    pub result: f64,
    pub trace: f64,
}

/// Measures orders by the run's output angle, which serves the trace too.
#[derive(Clone, Debug)]
pub(crate) struct OrderMeter {
    /// The output's angle, along what the trace runs along.
    angle: Series,
    /// The steady part of the run, or else all of it.
    span: [f64; 2],
    /// Names and orders. Of two that are too close to tell apart, the earlier is kept.
    orders: Vec<(String, f64)>,
}

impl OrderMeter {
    pub fn new(subject: &Subject, matching: &Matching) -> Result<Self> {
        let angle = matching.along_run(subject, "/output/angle")?;
        let mut span = span(&angle);
        if let Some([from, to]) = subject.steady.filter(|_| matching.window == [None; 2]) {
            let [from, to] = [matching.place(subject, from)?, matching.place(subject, to)?];
            span = [from.min(to), from.max(to)];
        }
        let crank = subject.drive.cycloid.pins as f64;
        let mut orders: Vec<(String, f64)> = subject
            .drive
            .orders()
            .iter()
            .map(|order| (order.name.to_owned(), order.per_output_turn))
            .collect();
        orders.sort_by_key(|order| order.1 != crank);
        orders.splice(1..1, [2.0, 3.0].map(|harmonic| (format!("{harmonic}×crank"), harmonic * crank)));
        Ok(Self { angle, span, orders })
    }

    /// Each order that the samples are long and dense enough to measure. What only grows has none.
    pub fn amplitudes(&self, channel: &str, aligned: &Aligned) -> Vec<OrderAmplitude> {
        let path = names::array(channel);
        let Aligned { x, result, trace } = aligned;
        let end = Some(x.partition_point(|&x| x <= self.span[1])).filter(|&end| end > 8).unwrap_or(x.len());
        let angle_at = |x: f64| interpolate(&self.angle.x, &self.angle.y, x);
        let turns_from = |from: f64| (angle_at(x[end - 1]) - angle_at(from)).abs() / TAU;
        // A steady part that is a little too short for the crank's order is stretched to hold it.
        let enough = x[..end].partition_point(|&from| turns_from(from) * self.orders[0].1 > CYCLES);
        let steady = x[..end].partition_point(|&x| x < self.span[0]);
        let start =
            if enough > 0 || steady + 8 > end { steady.min(enough.saturating_sub(1)) } else { steady };
        let even = Even::spanning(&x[start..end])
            .filter(|_| end - start > 8 && !path.ends_with("/angle") && !path.starts_with("/energy"));
        let Some(even) = even else { return Vec::new() };

        let angle = resample(
            &self.angle.x,
            &self.angle.y,
            (0..end - start).map(|i| even.start + i as f64 * even.step),
        );
        let [result, trace] =
            [result, trace].map(|values| even.resample(&x[start..end], values[start..end].to_vec()));
        let (tracker, turns) = (OrderTracker::new(angle.len()), turns_from(x[start]));
        let mut found: Vec<OrderAmplitude> = Vec::new();
        for (name, order) in &self.orders {
            let is_apart = found.iter().all(|other| (other.per_output_turn - order).abs() * turns >= CYCLES);
            let measure = |values: &[f64]| tracker.amplitude(values, &angle, *order);
            if is_apart && let Some((result, trace)) = measure(&result).zip(measure(&trace)) {
                found.push(OrderAmplitude { name: name.clone(), per_output_turn: *order, result, trace });
            }
        }
        found
    }
}
