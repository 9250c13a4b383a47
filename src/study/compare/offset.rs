//! The offset at which a trace best fits a run.
//!
//! Each pair of curves has a mean square difference, taken over the sum of their variances so that all
//! count alike. The cost is the sum of `ln(1 + that)`, so that one pair that fits nowhere spoils nothing.
//! It is found at every whole step by FFT; its best minima are then refined by golden section.

use realfft::RealFftPlanner;

use super::{
    Aligned,
    curves::{between, span},
};
use crate::{
    signal::{mean, resample, rms, variance},
    traces::TraceSeries,
};

/// How hard to search.
#[derive(Clone, Copy)]
pub(super) struct SearchEffort {
    /// The most steps across both curves.
    steps: usize,
    /// How many minima are refined.
    minima: usize,
    /// Each narrows the bracket to 0.618 of its width.
    iterations: usize,
}

pub(super) const THOROUGH: SearchEffort = SearchEffort { steps: 1 << 20, minima: 6, iterations: 32 };
/// For a search that is one of many.
pub(super) const QUICK: SearchEffort = SearchEffort { steps: 1 << 15, minima: 1, iterations: 8 };

/// The share of the shorter curve that must overlap the other.
const LEAST_OVERLAP: f64 = 0.5;

pub(super) struct FoundOffset {
    pub offset: f64,
    pub cost: f64,
    /// Whether a distant offset fits nearly as well.
    pub is_ambiguous: bool,
}

/// The cost of `offset` for pairs of a run's curve and a trace's.
pub(super) fn cost(curves: &[[TraceSeries; 2]], offset: f64, remove_mean: bool) -> f64 {
    OffsetTrial::new(curves, offset, 0.0, remove_mean).cost(offset)
}

/// The best offset, unless the curves are flat or have no length.
pub(super) fn find(
    curves: &[[TraceSeries; 2]],
    remove_mean: bool,
    effort: SearchEffort,
) -> Option<FoundOffset> {
    let (step, first, costs) = scan(curves, remove_mean, effort.steps)?;
    let is_minimum = |&at: &usize| {
        costs[at.saturating_sub(1)..costs.len().min(at + 2)].iter().all(|cost| *cost >= costs[at])
    };
    let mut minima: Vec<usize> = (0..costs.len()).filter(is_minimum).collect();
    minima.sort_by(|&a, &b| costs[a].total_cmp(&costs[b]));
    let refine = |&at: &usize| {
        let centre = first + at as f64 * step;
        let trial = OffsetTrial::new(curves, centre, step, remove_mean);
        let offset =
            golden_section(|offset| trial.cost(offset), [centre - step, centre + step], effort.iterations);
        (offset, trial.cost(offset))
    };
    let refined: Vec<(f64, f64)> = minima.iter().take(effort.minima).map(refine).collect();
    let &(offset, cost) = refined.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
    let is_ambiguous =
        refined.iter().any(|other| (other.0 - offset).abs() > 4.0 * step && other.1 <= 1.1 * cost + 1e-9);
    cost.is_finite().then_some(FoundOffset { offset, cost, is_ambiguous })
}

/// What a pair's mean square difference is divided by; `None` if both curves are flat.
fn spread([run, trace]: &[TraceSeries; 2]) -> Option<f64> {
    Some(variance(&run.y) + variance(&trace.y)).filter(|spread| *spread > 1e-20 * rms(&trace.y).powi(2))
}

/// The curves, with the trace's samples fixed so that the cost is continuous in the offset.
struct OffsetTrial<'a> {
    pairs: Vec<(&'a TraceSeries, TraceSeries, f64)>,
    remove_mean: bool,
}

impl<'a> OffsetTrial<'a> {
    fn new(curves: &'a [[TraceSeries; 2]], offset: f64, margin: f64, remove_mean: bool) -> Self {
        let pair = |curves: &'a [TraceSeries; 2]| {
            let [from, to] = span(&curves[0]);
            Some((
                &curves[0],
                between(&curves[1], [from + offset + margin, to + offset - margin]),
                spread(curves)?,
            ))
        };
        Self { pairs: curves.iter().filter_map(pair).collect(), remove_mean }
    }

    fn cost(&self, offset: f64) -> f64 {
        let cost = |(run, trace, spread): &(&TraceSeries, TraceSeries, f64)| match trace.x.len() {
            0 | 1 => f64::INFINITY,
            _ => {
                (rms(&Aligned::new(run, trace, offset, self.remove_mean).residual()).powi(2) / spread).ln_1p()
            }
        };
        self.pairs.iter().map(cost).sum()
    }
}

/// A step, the first offset, and the cost there and at each step after it.
fn scan(curves: &[[TraceSeries; 2]], remove_mean: bool, most_steps: usize) -> Option<(f64, f64, Vec<f64>)> {
    let spans = curves.first()?.each_ref().map(span);
    let widths = spans.map(|[from, to]| to - from);
    let own_step = |side: usize| widths[side] / (curves[0][side].x.len() - 1) as f64;
    let step = own_step(0).min(own_step(1)).max((widths[0] + widths[1]) / most_steps as f64);
    let [run_count, trace_count] = widths.map(|width| (width / step + 1e-6) as usize + 1);
    if !step.is_normal() || run_count.min(trace_count) < 8 {
        return None;
    }
    // At lag k, sample i of the run meets sample i + k of the trace.
    let least = (LEAST_OVERLAP * run_count.min(trace_count) as f64) as isize;
    let lags = least - run_count as isize..=trace_count as isize - least;
    let mut costs = vec![0.0; lags.clone().count()];
    let mut planner = RealFftPlanner::new();
    let mut is_flat = true;
    for (pair, spread) in curves.iter().filter_map(|pair| Some((pair, spread(pair)?))) {
        is_flat = false;
        let [run, trace] = [(0, run_count), (1, trace_count)].map(|(side, count)| {
            let level = mean(&pair[if remove_mean { side } else { 0 }].y);
            let values =
                resample(&pair[side].x, &pair[side].y, (0..count).map(|i| spans[side][0] + i as f64 * step));
            values.into_iter().map(|value| (value - level) / spread.sqrt()).collect::<Vec<f64>>()
        });
        let products = correlate(&run, &trace, &mut planner)?;
        let [run_sums, trace_sums] = [&run, &trace].map(|values| running_sums(values));
        for (cost, lag) in costs.iter_mut().zip(lags.clone()) {
            let (from, to) = ((-lag).max(0), (run_count as isize).min(trace_count as isize - lag));
            let within = |sums: &[[f64; 2]], shift: isize, power: usize| {
                sums[(to + shift) as usize][power] - sums[(from + shift) as usize][power]
            };
            let count = (to - from) as f64;
            let product = products[lag.rem_euclid(products.len() as isize) as usize];
            let square = (within(&run_sums, 0, 1) + within(&trace_sums, lag, 1) - 2.0 * product) / count;
            let level = if remove_mean {
                (within(&run_sums, 0, 0) - within(&trace_sums, lag, 0)) / count
            } else {
                0.0
            };
            *cost += (square - level * level).max(0.0).ln_1p();
        }
    }
    (!is_flat).then(|| (step, spans[1][0] - spans[0][0] + *lags.start() as f64 * step, costs))
}

/// The sums of the values and of their squares before each index.
fn running_sums(values: &[f64]) -> Vec<[f64; 2]> {
    let sums = values.iter().scan([0.0; 2], |sums, value| {
        *sums = [sums[0] + value, sums[1] + value * value];
        Some(*sums)
    });
    std::iter::once([0.0; 2]).chain(sums).collect()
}

/// `Σ a[i]·b[i + k]` at index `k`, with negative `k` counted from the end.
fn correlate(a: &[f64], b: &[f64], planner: &mut RealFftPlanner<f64>) -> Option<Vec<f64>> {
    let length = (a.len() + b.len()).next_power_of_two();
    let (forward, inverse) = (planner.plan_fft_forward(length), planner.plan_fft_inverse(length));
    let transform = |values: &[f64]| {
        let (mut padded, mut spectrum) = (values.to_vec(), forward.make_output_vec());
        padded.resize(length, 0.0);
        forward.process(&mut padded, &mut spectrum).ok().map(|()| spectrum)
    };
    let mut product: Vec<_> =
        transform(a)?.iter().zip(transform(b)?).map(|(a, b)| a.conj() * b / length as f64).collect();
    let mut sums = inverse.make_output_vec();
    inverse.process(&mut product, &mut sums).ok().map(|()| sums)
}

fn golden_section(cost: impl Fn(f64) -> f64, [mut near, mut far]: [f64; 2], iterations: usize) -> f64 {
    let share = (3.0 - 5.0_f64.sqrt()) / 2.0;
    let mut best = near + share * (far - near);
    let mut least = cost(best);
    for _ in 0..iterations {
        let other = best + share * (far - best);
        let found = cost(other);
        if found < least {
            (near, best, least) = (best, other, found);
        } else {
            (near, far) = (other, near);
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sampled(times: impl Iterator<Item = f64>, curve: impl Fn(f64) -> f64) -> TraceSeries {
        let (x, y) = times.map(|time| (time, curve(time))).unzip();
        TraceSeries { x, y }
    }

    #[test]
    fn an_offset_is_found_within_a_tenth_of_a_sample_however_far_the_clocks_are_apart() {
        let chirp = |time: f64| (40.0 * time * time).sin() + time;
        let run = sampled((0..=1000).map(|i| f64::from(i) * 1e-3), chirp);
        for (offset, level) in [(0.000_37, 0.0), (-0.212_34, 0.0), (13.123_45, 50.0)] {
            let uneven = (0..400).map(f64::from).map(|i| offset + 0.1 + 2e-3 * (i + 0.3 * i.sin()));
            let trace = sampled(uneven, |time| chirp(time - offset) + level);
            let found = find(&[[run.clone(), trace]], level != 0.0, THOROUGH).unwrap();
            assert!(
                (found.offset - offset).abs() < 1e-4 && !found.is_ambiguous,
                "{} for {offset}",
                found.offset
            );
        }
    }

    #[test]
    fn a_repeating_curve_is_ambiguous_and_a_flat_one_has_no_offset() {
        let times = || (0..=1000).map(|i| f64::from(i) * 1e-3);
        let wave = sampled(times(), |time| (20.0 * std::f64::consts::PI * time).sin());
        assert!(find(&[[wave.clone(), wave]], false, THOROUGH).unwrap().is_ambiguous);
        assert!(find(&[[sampled(times(), |_| 1.0), sampled(times(), |_| 2.0)]], false, THOROUGH).is_none());
    }
}
