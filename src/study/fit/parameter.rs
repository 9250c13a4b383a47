//! The values that a fit may change, and the scale on which it moves them.
//!
//! A natural step is the unit of a scaled parameter: a change that is large but plausible for its key.

use std::str::FromStr;

use crate::{
    ErrorCode, Result, Scenario,
    diagnostics::option,
    numbers::compact,
    scenario::{Range, key_of},
    study::sweep::MetricLimit,
    units::DEG,
};

/// Without bounds from the user, a key that must be positive stays within this factor of its start.
const DEFAULT_FACTOR: f64 = 100.0;

/// The least natural step of a key that starts at 0, in its unit.
const LEAST_STEP: f64 = 1e-8;

/// A key that the user frees: `KEY` or `KEY=MIN..MAX`.
#[derive(Clone, Debug)]
pub(crate) struct FreeKey {
    pub key: String,
    bounds: Option<[f64; 2]>,
}

impl FromStr for FreeKey {
    /// The words that follow "expected".
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let Some((key, bounds)) = text.split_once('=') else {
            return Ok(Self { key: text.trim().to_owned(), bounds: None });
        };
        match bounds.parse() {
            Ok(MetricLimit { min: Some(least), max: Some(most) }) if least < most => {
                Ok(Self { key: key.trim().to_owned(), bounds: Some([least, most]) })
            }
            _ => Err("KEY or KEY=MIN..MAX, as in drive.modification.equidistant_um=0..20"),
        }
    }
}

/// One unknown. The solver moves it in steps of a natural size, which its [`StepScale`] sets.
#[derive(Clone, Debug)]
pub(super) struct Parameter {
    pub name: String,
    /// The scenario's value, which may lie outside the bounds.
    pub given: f64,
    pub start: f64,
    pub bounds: [f64; 2],
    scale: StepScale,
}

/// The size of a natural step.
#[derive(Clone, Copy, Debug)]
enum StepScale {
    /// A factor of e, for a key that must be positive.
    Logarithmic,
    /// This much: a key's start, or less if its bounds are narrow.
    Linear(f64),
    /// This much near 0, and a factor of e far from it, for a key whose start may say little of its size.
    Growing(f64),
}

impl Parameter {
    pub fn of_keys(scenario: &Scenario, free: &[FreeKey]) -> Result<Vec<Self>> {
        let parameter = |(index, FreeKey { key, bounds }): (usize, &FreeKey)| {
            let refuse = |why: String| {
                ErrorCode::InvalidFit.input(format!("{free}: {why}", free = option("free").value(key)))
            };
            let number = scenario
                .number_within(key)
                .map_err(|error| ErrorCode::InvalidFit.caused_by(option("free"), &error))?;
            let (value, Range(least, most)) = (number.value, number.range);
            if number.is_whole || key.starts_with("run.") {
                return Err(refuse(
                    "only a property of the drive or its loads that varies smoothly can be fitted".to_owned(),
                ));
            } else if free[..index].iter().any(|earlier| earlier.key == *key) {
                return Err(refuse("it is given twice".to_owned()));
            }
            let default =
                if least > 0.0 { [value / DEFAULT_FACTOR, value * DEFAULT_FACTOR] } else { [least, most] };
            let [from, to] = bounds.unwrap_or(default);
            let bounds = [from.max(least), to.min(most)];
            if bounds[0] >= bounds[1] {
                return Err(refuse(format!(
                    "the key takes values from {} to {}",
                    compact(least, 6),
                    compact(most, 6)
                )));
            }
            let start = value.clamp(bounds[0], bounds[1]);
            let width = bounds[1] - bounds[0];
            let unit = (width / 20.0).min(1.0);
            // Keys that take either sign are in units, such as µm, of which one is little.
            let scale = match start.abs() {
                _ if least > 0.0 => StepScale::Logarithmic,
                _ if key.contains("_deg") && key_of(key) != *key => StepScale::Linear(width.min(1.0 / DEG)),
                size if size >= unit => StepScale::Linear(size.min(width)),
                _ if least < 0.0 => StepScale::Growing(unit),
                size => StepScale::Growing(size.max(LEAST_STEP * unit)),
            };
            Ok(Self { name: key.clone(), given: value, start, bounds, scale })
        };
        free.iter().enumerate().map(parameter).collect()
    }

    /// The trace's offset, which may move by ten times `scale`.
    pub fn offset(start: f64, scale: f64) -> Self {
        Self {
            name: "the offset".to_owned(),
            given: start,
            start,
            bounds: [start - 10.0 * scale, start + 10.0 * scale],
            scale: StepScale::Linear(scale),
        }
    }

    /// The natural steps that a key of unknown size may need: its present one, and each tenfold of that.
    pub fn sizes(&self) -> impl Iterator<Item = f64> + use<> {
        let first = if let StepScale::Growing(step) = self.scale { Some(step) } else { None };
        let longest = (self.bounds[1] - self.bounds[0]) / 20.0;
        std::iter::successors(first, |step| Some(10.0 * step)).take_while(move |&step| step <= longest)
    }

    /// Takes one of the [`sizes`](Self::sizes).
    pub fn resize(&mut self, step: f64) {
        self.scale = StepScale::Growing(step);
    }

    /// `value` after some natural `steps`, kept within bounds.
    pub fn moved(&self, value: f64, steps: f64) -> f64 {
        let moved = match self.scale {
            StepScale::Logarithmic => value * steps.exp(),
            StepScale::Linear(step) => value + steps * step,
            StepScale::Growing(step) => step * ((value / step).asinh() + steps).sinh(),
        };
        moved.clamp(self.bounds[0], self.bounds[1])
    }

    /// The natural steps between two values.
    pub fn steps(&self, from: f64, to: f64) -> f64 {
        match self.scale {
            StepScale::Logarithmic => (to / from).ln(),
            StepScale::Linear(step) => (to - from) / step,
            StepScale::Growing(step) => (to / step).asinh() - (from / step).asinh(),
        }
    }

    /// The change of the value per natural step.
    pub fn slope(&self, value: f64) -> f64 {
        match self.scale {
            StepScale::Logarithmic => value,
            StepScale::Linear(step) => step,
            StepScale::Growing(step) => step.hypot(value),
        }
    }

    /// `value` to a millionth of its natural step or so, for people to read.
    pub fn rounded(&self, value: f64) -> f64 {
        let extra = (value.abs() / self.slope(value)).log10().clamp(0.0, 10.0) as usize;
        compact(value, 6 + extra).parse().unwrap_or(value).clamp(self.bounds[0], self.bounds[1])
    }
}
