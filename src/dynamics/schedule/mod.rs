//! A quantity given as a function of time.

mod moves;
mod points;
mod properties;
mod samples;

use std::{
    f64::consts::{PI, TAU},
    sync::Arc,
};

pub(crate) use moves::Move;
pub(crate) use points::TimePoints;

/// A table with more points than this keeps the integral at only one in [`AREA_STRIDE`] of them, to save memory.
const LONG_TABLE: usize = 1 << 16;
const AREA_STRIDE: usize = 8;

/// A quantity against time in s, with its derivatives and its integral in closed form.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Schedule(Form);

/// How a table's points are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interpolation {
    Linear,
    /// By the smoothstep cubic `3u² − 2u³`.
    Smooth,
}

#[derive(Clone, Debug, PartialEq)]
enum Form {
    Constant(f64),
    Table(Table),
    Sine(Sine),
}

#[derive(Clone, Debug, PartialEq)]
struct Table {
    points: TimePoints,
    /// The integral from the first point to every [`area_stride`](Self::area_stride)th point.
    areas: Arc<[f64]>,
    /// The integral over the whole table.
    total_area: f64,
    shape: Shape,
    repeat: bool,
}

/// The curve between a table's points.
#[derive(Clone, Debug, PartialEq)]
enum Shape {
    Linear,
    Smooth,
    /// Linear, with an estimate of the second derivative at each point.
    Sampled {
        peak_slope: f64,
    },
    /// A cubic, by its three derivatives at the start of each segment.
    Cubic(Vec<[f64; 3]>),
}

#[derive(Clone, Debug, PartialEq)]
struct Sine {
    mean: f64,
    amplitude: f64,
    /// Frequency at time 0, Hz.
    frequency: f64,
    /// Sweep rate, Hz/s.
    sweep: f64,
}

impl Default for Schedule {
    fn default() -> Self {
        Self::constant(0.0)
    }
}

impl Schedule {
    pub fn constant(value: f64) -> Self {
        Self(Form::Constant(value))
    }

    /// A table of at least one `(time, value)`, with times that never decrease. Two points at one time make a
    /// jump. Its ends are held; with `repeat`, its span from first to last point cycles instead.
    pub fn table(points: impl Into<TimePoints>, interpolation: Interpolation, repeat: bool) -> Self {
        let shape = if interpolation == Interpolation::Smooth { Shape::Smooth } else { Shape::Linear };
        Self(Form::Table(Table::new(points.into(), shape, repeat)))
    }

    /// `mean + amplitude·sin(2π·∫f dt)`, with `f` changing linearly from `frequency` at time 0 to
    /// `end_frequency` at `duration`.
    pub fn sine(mean: f64, amplitude: f64, frequency: f64, end_frequency: f64, duration: f64) -> Self {
        Self(Form::Sine(Sine { mean, amplitude, frequency, sweep: (end_frequency - frequency) / duration }))
    }

    /// The value at `time`, just after any jump, and its first and second derivatives.
    #[inline(always)]
    pub fn at(&self, time: f64) -> [f64; 3] {
        match &self.0 {
            Form::Constant(value) => [*value, 0.0, 0.0],
            Form::Table(table) => {
                table.held_from(time).map_or_else(|| table.at(time), |value| [value, 0.0, 0.0])
            }
            Form::Sine(sine) => sine.at(time),
        }
    }

    #[inline]
    pub fn value(&self, time: f64) -> f64 {
        self.at(time)[0]
    }

    /// The value that a run starts from: the one before any jump at time 0.
    pub fn initial(&self) -> f64 {
        match &self.0 {
            Form::Table(table) => {
                table.points.iter().find(|point| point.0 == 0.0).map_or(self.value(0.0), |point| point.1)
            }
            _ => self.value(0.0),
        }
    }

    /// The integral from `from` over an interval `dt` no longer than a time step.
    pub fn integral(&self, from: f64, dt: f64) -> f64 {
        match &self.0 {
            Form::Constant(value) => value * dt,
            Form::Table(table) => match table.held_from(from) {
                Some(value) => value * dt,
                None => table.area(from + dt) - table.area(from),
            },
            Form::Sine(sine) => {
                // Three-point Gauss-Legendre, since a chirp has no closed form.
                let at = |u: f64| sine.at(from + dt * (1.0 + u) / 2.0)[0];
                dt * (8.0 * at(0.0) + 5.0 * (at(-0.6f64.sqrt()) + at(0.6f64.sqrt()))) / 18.0
            }
        }
    }

    /// The value that a time step of length `dt` should see at `time`. For a table it is the mean over the
    /// step around `time`, so that a jump or a short pulse acts at the right instant.
    #[inline(always)]
    pub fn step_mean(&self, time: f64, dt: f64) -> f64 {
        match &self.0 {
            Form::Constant(value) => *value,
            Form::Table(table) if dt > 0.0 => {
                let from = time - dt / 2.0;
                table.held_from(from).unwrap_or_else(|| self.integral(from, dt) / dt)
            }
            _ => self.value(time),
        }
    }
}

impl Table {
    fn new(points: TimePoints, shape: Shape, repeat: bool) -> Self {
        let (repeat, stride) = (repeat && points.last().0 > points.first().0, Self::area_stride(&points));
        let table = Self { points, areas: Arc::default(), total_area: 0.0, shape, repeat };
        let (mut areas, mut total_area) = (vec![0.0], 0.0);
        for point in 1..table.points.len() {
            total_area += table.segment_area(point - 1, 1.0);
            areas.extend(point.is_multiple_of(stride).then_some(total_area));
        }
        Self { areas: areas.into(), total_area, ..table }
    }

    /// A power of two.
    #[inline]
    fn area_stride(points: &TimePoints) -> usize {
        if points.len() > LONG_TABLE { AREA_STRIDE } else { 1 }
    }

    /// The value, if it stays the same from `time` on.
    #[inline]
    fn held_from(&self, time: f64) -> Option<f64> {
        let (end, value) = self.points.last();
        (!self.repeat && time >= end).then_some(value)
    }

    /// The whole cycles before `time`, the time within the table, and the number of points up to it.
    fn locate(&self, time: f64) -> (f64, f64, usize) {
        let (start, end) = (self.points.first().0, self.points.last().0);
        let cycles = if self.repeat && time >= end { ((time - start) / (end - start)).floor() } else { 0.0 };
        let time = time - cycles * (end - start);
        (cycles, time, self.points.count_until(time))
    }

    fn at(&self, time: f64) -> [f64; 3] {
        let (_, time, passed) = self.locate(time);
        if passed == 0 || passed == self.points.len() {
            return [self.points.at(passed.saturating_sub(1)).1, 0.0, 0.0];
        }
        let ((t0, v0), (t1, v1)) = (self.points.at(passed - 1), self.points.at(passed));
        let (span, rise) = (t1 - t0, v1 - v0);
        let u = (time - t0) / span;
        match &self.shape {
            Shape::Linear => [v0 + rise * u, rise / span, 0.0],
            Shape::Smooth => {
                let [part, slope, curve] = [u * u * (3.0 - 2.0 * u), 6.0 * u * (1.0 - u), 6.0 - 12.0 * u];
                [v0 + rise * part, rise * slope / span, rise * curve / (span * span)]
            }
            &Shape::Sampled { peak_slope } => {
                let [before, after] = [passed - 1, passed].map(|point| self.curvature(point, peak_slope));
                [v0 + rise * u, rise / span, (1.0 - u) * before + u * after]
            }
            Shape::Cubic(derivatives) => {
                let ([slope, curve, third], t) = (derivatives[passed - 1], time - t0);
                let value = v0 + t * (slope + t * (curve / 2.0 + t * third / 6.0));
                [value, slope + t * (curve + t * third / 2.0), curve + t * third]
            }
        }
    }

    /// The integral over the first fraction `u` of a `segment`.
    fn segment_area(&self, segment: usize, u: f64) -> f64 {
        let ((t0, v0), (t1, v1)) = (self.points.at(segment), self.points.at(segment + 1));
        let t = u * (t1 - t0);
        let mean_rise = match &self.shape {
            Shape::Linear | Shape::Sampled { .. } => (v1 - v0) * u / 2.0,
            Shape::Smooth => (v1 - v0) * u * u * (1.0 - u / 2.0),
            Shape::Cubic(derivatives) => {
                let [slope, curve, third] = derivatives[segment];
                t * (slope / 2.0 + t * (curve / 6.0 + t * third / 24.0))
            }
        };
        t * (v0 + mean_rise)
    }

    /// The integral from the first point to `time`.
    fn area(&self, time: f64) -> f64 {
        let (cycles, time, passed) = self.locate(time);
        let before = passed.saturating_sub(1);
        let (t0, v0) = self.points.at(before);
        let rest = match self.points.times().get(passed).filter(|_| passed > 0) {
            Some(&t1) => self.segment_area(before, (time - t0) / (t1 - t0)),
            None => v0 * (time - t0),
        };
        let stride = Self::area_stride(&self.points);
        let since_kept = (before & !(stride - 1)..before).map(|segment| self.segment_area(segment, 1.0));
        let whole_segments = since_kept.fold(self.areas[before >> stride.ilog2()], |sum, area| sum + area);
        cycles * self.total_area + whole_segments + rest
    }
}

impl Sine {
    fn at(&self, time: f64) -> [f64; 3] {
        let (sin, cos) = ((TAU * self.frequency + PI * self.sweep * time) * time).sin_cos();
        let angular_frequency = TAU * (self.frequency + self.sweep * time);
        let curve = TAU * self.sweep * cos - angular_frequency * angular_frequency * sin;
        [self.mean + self.amplitude * sin, self.amplitude * angular_frequency * cos, self.amplitude * curve]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn forms() -> [Schedule; 5] {
        let points = vec![(0.1, 1.0), (0.3, 5.0), (0.3, -2.0), (0.7, 1.0)];
        [
            Schedule::table(points.clone(), Interpolation::Linear, false),
            Schedule::table(points.clone(), Interpolation::Smooth, false),
            Schedule::table(points, Interpolation::Smooth, true),
            Schedule::sine(1.0, 2.0, 1.0, 9.0, 2.0),
            Schedule::moves(
                1.0,
                &[4.0, 1.0].map(|target| Move { target, dwell: 0.1, limits: [8.0, 50.0, 700.0] }),
                true,
            ),
        ]
    }

    #[test]
    fn integral_value_and_derivatives_belong_together() {
        for schedule in forms() {
            for time in (0..50).map(|i| 0.0123 + 0.04 * i as f64) {
                let ([value, slope, curve], step) = (schedule.at(time), 1e-6);
                let (before, after) = (schedule.at(time - step), schedule.at(time + step));
                assert!((schedule.integral(time - step, 2.0 * step) / (2.0 * step) - value).abs() < 1e-6);
                assert!(((after[0] - before[0]) / (2.0 * step) - slope).abs() < 1e-5);
                assert!(((after[1] - before[1]) / (2.0 * step) - curve).abs() < 1e-3);
                assert!(
                    (0..3).all(|order| schedule.at(time)[order].abs() <= 1.01 * schedule.peaks(2.0)[order])
                );
            }
        }
    }

    #[test]
    fn ends_are_held_and_repeats_cycle() {
        let [linear, _, repeating, ..] = forms();
        assert_eq!([linear.value(0.0), linear.value(0.3), linear.value(9.0)], [1.0, -2.0, 1.0]);
        assert!((repeating.value(0.2 + 6.0) - 3.0).abs() < 1e-9);
    }

    #[test]
    fn a_long_table_has_the_integrals_of_a_short_one_to_the_bit() {
        let table = |count: usize| {
            let points = (0..count).map(|index| (index as f64 / 1000.0, (index as f64 / 7.0).sin() + 2.0));
            Schedule::table(points.collect::<TimePoints>(), Interpolation::Linear, false)
        };
        let (short, long) = (table(LONG_TABLE), table(LONG_TABLE + 5));
        for time in (0..2000).map(|index| 0.0317 * f64::from(index)) {
            assert_eq!(long.integral(time, 3e-3), short.integral(time, 3e-3));
        }
    }

    #[test]
    fn a_step_sees_a_jump_in_proportion() {
        let jump = Schedule::table(vec![(0.0, 0.0), (0.0, 8.0)], Interpolation::Linear, false);
        assert_eq!(
            [jump.initial(), jump.step_mean(0.0, 1.0), jump.step_mean(0.25, 1.0), jump.value(0.0)],
            [0.0, 4.0, 6.0, 8.0]
        );
    }
}
