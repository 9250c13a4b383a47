//! A channel and its column in one unit, and at the same points.

use std::{borrow::Cow, ops::Range};

use super::pairing::ColumnPair;
use crate::{
    Result,
    analysis::names,
    signal::{Agreement, mean, resample},
    traces::{TraceSeries, Unit},
};

/// A channel and the column that stands for it.
#[derive(Clone, Debug)]
pub(crate) struct ChannelPair {
    pub channel: String,
    pub column: String,
    /// The unit that both are shown in: the column's own, or that of engineering for a run or a bare column.
    pub unit: String,
    /// The size of `unit` in SI.
    pub unit_size: f64,
    /// The unit that the column is taken to be in.
    pub column_unit: String,
    /// What turns the column's values into `unit`.
    pub column_factor: f64,
    /// Whether the column was worked out from two encoders, and is not in the file.
    pub is_from_encoders: bool,
    /// Whether the means of both curves are removed before they are compared.
    pub remove_mean: bool,
}

impl ChannelPair {
    /// The path of the channel's array.
    pub fn array(&self) -> &str {
        names::array(&self.channel)
    }

    /// Fails if the two units differ in dimension. A column without a unit is taken to be in SI.
    pub(super) fn new((channel, column): ColumnPair) -> Result<Self> {
        let to_si = column
            .factor_to(&channel.unit)
            .map_err(|error| crate::ErrorCode::InvalidInput.caused_by(&channel.name, &error))?;
        let column_unit = if to_si.is_some() { &column.unit } else { &channel.unit };
        let is_own = to_si.is_some() && Unit::is_spelled(column_unit) && column.name != channel.name;
        let unit = match channel.unit.as_str() {
            _ if is_own => column_unit.as_str(),
            _ if Unit::is_spelled(column_unit) && *column_unit != channel.unit => column_unit,
            "rad" if channel.name.ends_with("error") => "arcsec",
            "Pa" => "MPa",
            unit => unit,
        };
        let unit_size = Unit::parse(unit).map_or(1.0, |unit| unit.scale);
        Ok(Self {
            channel: channel.name.clone(),
            column: column.name.clone(),
            unit: unit.to_owned(),
            unit_size,
            column_unit: column_unit.clone(),
            column_factor: to_si.unwrap_or(1.0) / unit_size,
            is_from_encoders: false,
            remove_mean: false,
        })
    }
}

/// The run and the trace at the trace's samples.
#[derive(Clone, Debug, Default)]
pub(crate) struct Aligned {
    /// The run's time in s, or its angle in rad.
    pub x: Vec<f64>,
    pub result: Vec<f64>,
    pub trace: Vec<f64>,
}

impl Aligned {
    /// Interpolates `run` at every sample of `trace`, where events come `offset` later. Beyond its ends
    /// the run is held.
    pub fn new(run: &TraceSeries, trace: &TraceSeries, offset: f64, remove_mean: bool) -> Self {
        Self::taking(Cow::Borrowed(run), trace.clone(), offset, remove_mean)
    }

    /// [`new`](Self::new), without a copy of what it is given to own.
    pub(super) fn taking(run: Cow<TraceSeries>, trace: TraceSeries, offset: f64, remove_mean: bool) -> Self {
        let TraceSeries { mut x, y } = trace;
        if offset != 0.0 {
            x.iter_mut().for_each(|x| *x -= offset);
        }
        let is_on_samples =
            x.len() == run.x.len() && x.iter().zip(&run.x).fold(true, |all, (a, b)| all & (a == b));
        let result = match run {
            Cow::Owned(run) if is_on_samples => run.y,
            Cow::Borrowed(run) if is_on_samples => run.y.clone(),
            run => resample(&run.x, &run.y, x.iter().copied()),
        };
        let mut aligned = Self { result, trace: y, x };
        if remove_mean {
            for values in [&mut aligned.result, &mut aligned.trace] {
                let mean = mean(values);
                values.iter_mut().for_each(|value| *value -= mean);
            }
        }
        aligned
    }

    pub(super) fn agreement(&self) -> Agreement {
        Agreement::between(&self.result, &self.trace)
    }

    /// The run less the trace.
    pub fn residual(&self) -> Vec<f64> {
        self.result.iter().zip(&self.trace).map(|(result, trace)| result - trace).collect()
    }
}

/// The first and last `x` of a series that is not empty.
pub(super) fn span(series: &TraceSeries) -> [f64; 2] {
    [series.x[0], series.x[series.x.len() - 1]]
}

/// The samples of `series` from `from` to `to`, whichever way either was rounded.
pub(super) fn within(series: &TraceSeries, [from, to]: [f64; 2]) -> Range<usize> {
    let slack = 1e-9 * (to - from).abs();
    let first = series.x.partition_point(|&x| x < from - slack);
    first..series.x.partition_point(|&x| x <= to + slack).max(first)
}

/// A copy of the samples [`within`] a `span`.
pub(super) fn between(series: &TraceSeries, span: [f64; 2]) -> TraceSeries {
    let kept = within(series, span);
    TraceSeries { x: series.x[kept.clone()].to_vec(), y: series.y[kept].to_vec() }
}

/// `series` without the samples outside `kept`.
pub(super) fn cut(mut series: TraceSeries, kept: Range<usize>) -> TraceSeries {
    for values in [&mut series.x, &mut series.y] {
        values.truncate(kept.end);
        values.drain(..kept.start);
    }
    series
}
