//! Properties of a [`Schedule`] over a whole run: its extremes, its time scale, and when it changes.

use std::{collections::VecDeque, f64::consts::TAU, iter, ops::Range};

use super::{Form, Schedule, Shape, Sine, Table, TimePoints};

/// A sine that repeats this often in a run is a steady vibration, and not a slow change.
const STEADY_PERIODS: f64 = 3.0;
/// A jump by more than this share of the peak is a shock.
const SHOCK: f64 = 0.05;

impl Schedule {
    /// The least and the greatest value from time 0 to `duration`.
    pub fn range(&self, duration: f64) -> [f64; 2] {
        match &self.0 {
            Form::Constant(value) => [*value; 2],
            Form::Table(table) => {
                let reached =
                    table.points.iter().filter(|point| table.repeat || (0.0..=duration).contains(&point.0));
                let values = reached.map(|point| point.1).chain([self.value(0.0)]);
                values.fold([self.value(duration); 2], |[least, most], value| {
                    [least.min(value), most.max(value)]
                })
            }
            Form::Sine(sine) => [sine.mean - sine.amplitude.abs(), sine.mean + sine.amplitude.abs()],
        }
    }

    /// The period of a table that repeats, or of a sine of constant frequency, s.
    pub fn period(&self) -> Option<f64> {
        match &self.0 {
            Form::Table(table) if table.repeat => Some(table.points.last().0 - table.points.first().0),
            Form::Sine(sine) if sine.sweep == 0.0 && sine.amplitude * sine.frequency != 0.0 => {
                Some(1.0 / sine.frequency.abs())
            }
            _ => None,
        }
    }

    /// The largest magnitude of the value and of its two derivatives up to `duration`, jumps left out.
    pub fn peaks(&self, duration: f64) -> [f64; 3] {
        let [least, most] = self.range(duration);
        let (slope, curve) = match &self.0 {
            Form::Constant(_) => (0.0, 0.0),
            Form::Table(table) => {
                let reached = table.reached(duration);
                let peaks =
                    (reached.start..reached.end.saturating_sub(1)).map(|segment| table.peaks(segment));
                peaks.fold((0f64, 0f64), |(slope, curve), peaks| (slope.max(peaks[0]), curve.max(peaks[1])))
            }
            Form::Sine(sine) => {
                let angular_frequency = TAU * sine.highest_frequency(duration);
                (
                    sine.amplitude.abs() * angular_frequency,
                    sine.amplitude.abs() * angular_frequency * angular_frequency,
                )
            }
        };
        [most.max(-least), slope, curve]
    }

    /// The shortest period, or twice the shortest large ramp, up to `duration`; infinite if none, s.
    ///
    /// A ramp that takes several points, as in a fine record, is extrapolated over the whole range.
    pub fn time_scale(&self, duration: f64) -> f64 {
        match &self.0 {
            Form::Constant(_) => f64::INFINITY,
            Form::Table(table) => {
                let ([least, most], points) = (self.range(duration), &table.points);
                let ramps = [1.0, -1.0]
                    .into_iter()
                    .flat_map(|way| ramps(points, table.reached(duration), way, most.max(-least) / 4.0));
                let scale = |(from, to): (usize, usize)| {
                    let (span, rise) =
                        (points.at(to).0 - points.at(from).0, (points.at(to).1 - points.at(from).1).abs());
                    2.0 * span * if from + 1 == to { 1.0 } else { ((most - least) / rise).max(1.0) }
                };
                ramps.map(scale).fold(f64::INFINITY, f64::min)
            }
            Form::Sine(sine) => 1.0 / sine.highest_frequency(duration),
        }
    }

    /// The size of each jump of the value (`derivative` 0) or of the slope (1) before `duration`. The slope
    /// at time 0 is not a jump, since a run starts with it.
    pub fn jump_sizes(&self, derivative: usize, duration: f64) -> impl Iterator<Item = f64> {
        let is_in_run =
            move |&time: &f64| time < duration && (time > 0.0 || (time == 0.0 && derivative == 0));
        let table = if let Form::Table(table) = &self.0 { Some(table) } else { None };
        table.into_iter().flat_map(move |table| {
            table
                .points
                .times()
                .iter()
                .copied()
                .filter(is_in_run)
                .map(move |time| table.jump(derivative, time))
        })
    }

    /// Whether the value (`derivative` 0) or the slope (1) makes a jump that is a shock.
    pub fn jumps(&self, derivative: usize, duration: f64) -> bool {
        let shock = SHOCK * self.peaks(duration)[derivative];
        self.jump_sizes(derivative, duration).any(|size| size > shock)
    }

    /// The times of a table's points from 0 to `duration`, over all its cycles and in order.
    pub fn breakpoints(&self, duration: f64) -> impl Iterator<Item = f64> {
        let points = if let Form::Table(table) = &self.0 { table.points.times() } else { &[] };
        let cycles = match (points.first(), self.period()) {
            (Some(first), Some(period)) => ((-first / period).max(0.0) as u64)..u64::MAX,
            _ => 0..1,
        };
        let period = self.period().unwrap_or(0.0);
        let times = cycles.flat_map(move |cycle| points.iter().map(move |time| time + cycle as f64 * period));
        times.skip_while(|&time| time < 0.0).take_while(move |&time| time <= duration)
    }

    /// The spans of time in which the value (`derivative` 0) or the slope (1) changes, or the value jumps.
    /// Those with less than a `pause` between them are joined.
    pub fn changes(&self, derivative: usize, duration: f64, pause: f64) -> Vec<[f64; 2]> {
        let always = vec![[0.0, duration]];
        let table = match &self.0 {
            Form::Table(table) => table,
            Form::Sine(sine) if !sine.is_steady(duration) => return always,
            _ => return Vec::new(),
        };
        let once = table.changes(derivative, 1e-6 * self.peaks(duration)[1], pause);
        let (start, end) = (table.points.first().0, table.points.last().0);
        if !table.repeat || once.is_empty() {
            return once;
        } else if end - start < pause {
            return vec![[start, duration]];
        }
        let [first, last] = [0.0, duration].map(|time| ((time - start) / (end - start)).max(0.0) as u64);
        let cycle =
            |cycle: u64| once.iter().map(move |span| span.map(|time| time + cycle as f64 * (end - start)));
        (first..=last).flat_map(cycle).collect()
    }
}

impl Table {
    /// The indices of the points of the segments that lie at least partly between time 0 and `duration`.
    fn reached(&self, duration: f64) -> Range<usize> {
        if self.repeat {
            return 0..self.points.len();
        }
        let first = self.points.times().partition_point(|&time| time <= 0.0).saturating_sub(1);
        let last = self.points.times().partition_point(|&time| time < duration);
        first..self.points.len().min(last + 1)
    }

    /// The largest magnitude of the first and of the second derivative in a `segment`; 0 in a jump.
    fn peaks(&self, segment: usize) -> [f64; 2] {
        let ((t0, v0), (t1, v1)) = (self.points.at(segment), self.points.at(segment + 1));
        let (span, rise) = (t1 - t0, (v1 - v0).abs());
        match &self.shape {
            _ if span <= 0.0 => [0.0; 2],
            Shape::Linear => [rise / span, 0.0],
            Shape::Smooth => [1.5 * rise / span, 6.0 * rise / (span * span)],
            &Shape::Sampled { peak_slope } => {
                let [start, end] =
                    [segment, segment + 1].map(|point| self.curvature(point, peak_slope).abs());
                [rise / span, start.max(end)]
            }
            // Within a phase of a move, neither derivative has an extreme.
            Shape::Cubic(derivatives) => {
                let [slope, curve, third] = derivatives[segment];
                let end = [slope + span * (curve + span * third / 2.0), curve + span * third];
                [slope.abs().max(end[0].abs()), curve.abs().max(end[1].abs())]
            }
        }
    }

    /// Whether a `segment` is a straight line.
    fn is_straight(&self, segment: usize) -> bool {
        match &self.shape {
            Shape::Linear | Shape::Sampled { .. } => true,
            Shape::Smooth => false,
            Shape::Cubic(derivatives) => {
                derivatives.get(segment).is_none_or(|at_start| at_start[1..] == [0.0; 2])
            }
        }
    }

    /// By how much the value (`derivative` 0) or the slope (1) jumps at `time`.
    fn jump(&self, derivative: usize, time: f64) -> f64 {
        (self.at(time + 1e-9)[derivative] - self.at(time - 1e-9)[derivative]).abs()
    }

    /// [`Schedule::changes`] within one cycle. A slope that changes by less than `least_change` stays the same.
    fn changes(&self, derivative: usize, least_change: f64, pause: f64) -> Vec<[f64; 2]> {
        let (last, mut changes) = (self.points.last(), Vec::<[f64; 2]>::new());
        let wrap = (last.0, if self.repeat { self.points.first().1 } else { last.1 });
        let segments = self.points.segments().chain([(last, wrap)]);
        for (segment, ((from, before), (to, after))) in segments.enumerate() {
            let is_straight = derivative == 1 && self.is_straight(segment);
            let span = if (after - before).abs() > 1e-9 * before.abs() && (from == to || !is_straight) {
                [from, to]
            } else if is_straight && self.jump(1, from) > least_change {
                [from, from]
            } else {
                continue;
            };
            match changes.last_mut() {
                Some(latest) if span[0] < latest[1] + pause => latest[1] = span[1],
                _ => changes.push(span),
            }
        }
        changes
    }
}

/// The first and the last point of each shortest interval, free of jumps, over which `way` times the value
/// rises by more than `large`.
fn ramps(
    points: &TimePoints,
    among: Range<usize>,
    way: f64,
    large: f64,
) -> impl Iterator<Item = (usize, usize)> {
    // The points that a later ramp may start from, lowest first.
    let mut starts = VecDeque::<usize>::new();
    among.filter_map(move |to| {
        let rise = |from: usize| way * (points.at(to).1 - points.at(from).1);
        if to > 0 && points.at(to).0 == points.at(to - 1).0 {
            starts.clear();
        }
        while starts.pop_back_if(|from| rise(*from) <= 0.0).is_some() {}
        let latest = iter::from_fn(|| starts.pop_front_if(|from| rise(*from) > large)).last();
        starts.push_back(to);
        Some((latest?, to))
    })
}

impl Sine {
    fn highest_frequency(&self, duration: f64) -> f64 {
        self.frequency.abs().max((self.frequency + self.sweep * duration).abs())
    }

    fn is_steady(&self, duration: f64) -> bool {
        self.amplitude == 0.0 || (self.sweep == 0.0 && self.frequency.abs() * duration >= STEADY_PERIODS)
    }
}

#[cfg(test)]
mod tests {
    use super::{super::Interpolation, *};

    fn linear(points: &[(f64, f64)], repeat: bool) -> Schedule {
        Schedule::table(points.to_vec(), Interpolation::Linear, repeat)
    }

    #[test]
    fn a_vibration_is_as_quick_however_finely_it_is_recorded() {
        for rate in [5e3, 5e4, 5e5] {
            let times = (0..(0.02 * rate) as u32).map(|index| f64::from(index) / rate);
            let points: Vec<_> =
                times.map(|time| (time, 200.0 + 100.0 * (TAU * 900.0 * time).sin())).collect();
            let periods = 900.0 * linear(&points, false).time_scale(0.02);
            assert!((0.3..1.0).contains(&periods), "{periods} periods at {rate} Hz");
        }
        let jump = linear(&[(0.0, 0.0), (1.0, 0.0), (1.0, 9.0), (1.001, 9.0), (3.001, 0.0)], false);
        assert!((jump.time_scale(9.0) - 4.0).abs() < 1e-9);
        let across = linear(&[(0.0, 400.0), (0.1, 400.0), (0.3, 290.0), (0.3002, 500.0)], false);
        assert!((across.time_scale(1.0) - 4e-4).abs() < 1e-9);
    }

    #[test]
    fn what_comes_before_time_0_is_not_reached() {
        let early = linear(&[(-2.0, 0.0), (-1.9, 900.0), (-1.0, 3.0), (1.0, 5.0)], false);
        assert_eq!(early.peaks(1.0), [5.0, 1.0, 0.0]);
    }

    #[test]
    fn changes_are_found_however_short_they_are() {
        let pulse = [(0.0, 1.0), (3.0, 1.0), (3.001, 9.0), (3.002, 1.0), (4.0, 1.0)];
        assert_eq!(linear(&pulse, false).changes(0, 6.0, 0.6), [[3.0, 3.002]]);
        assert_eq!(linear(&pulse, true).changes(0, 7.5, 0.6)[1][0], 7.0);
        assert_eq!(linear(&pulse, true).changes(0, 400.0, 40.0), [[0.0, 400.0]]);
        let angle = linear(&[(0.0, 0.0), (1.0, 2.0), (2.0, 4.0), (2.0, 7.0), (5.0, 13.0)], false);
        assert_eq!(angle.changes(1, 6.0, 0.6), [[0.0; 2], [2.0; 2], [5.0; 2]]);
    }
}
