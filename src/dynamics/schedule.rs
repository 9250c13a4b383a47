//! A quantity given as a function of time.

use std::f64::consts::{PI, TAU};

/// A quantity against time in s, with its derivatives and its integral in closed form.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Schedule(Form);

/// How a table's points are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interpolation {
    Linear,
    /// By the cubic `3u² − 2u³`.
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
    /// `(time, value)`, ascending in time.
    points: Vec<(f64, f64)>,
    /// The integral from the first point to each point.
    areas: Vec<f64>,
    interpolation: Interpolation,
    repeat: bool,
}

#[derive(Clone, Debug, PartialEq)]
struct Sine {
    mean: f64,
    amplitude: f64,
    /// At time 0, Hz.
    frequency: f64,
    /// Hz/s.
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

    /// A table of at least one `(time, value)`, with times that never fall. Two points at one time make
    /// a jump. Its ends are held; with `repeat`, its span from first to last point cycles instead.
    pub fn table(points: Vec<(f64, f64)>, interpolation: Interpolation, repeat: bool) -> Self {
        let mut areas = vec![0.0];
        for pair in points.windows(2) {
            areas.push(areas[areas.len() - 1] + (pair[1].0 - pair[0].0) * (pair[0].1 + pair[1].1) / 2.0);
        }
        let repeat = repeat && points[points.len() - 1].0 > points[0].0;
        Self(Form::Table(Table { points, areas, interpolation, repeat }))
    }

    /// `mean + amplitude·sin(2π·∫f dt)`, with `f` going evenly from `frequency` at time 0 to
    /// `end_frequency` at `duration`.
    pub fn sine(mean: f64, amplitude: f64, frequency: f64, end_frequency: f64, duration: f64) -> Self {
        Self(Form::Sine(Sine { mean, amplitude, frequency, sweep: (end_frequency - frequency) / duration }))
    }
}
