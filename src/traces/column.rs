//! One column of a trace, and what it runs along.

use std::{borrow::Cow, mem, sync::Arc};

use serde::Serialize;

use super::{Unit, label, lookup, result::Stored};
use crate::{ErrorCode, Result, diagnostics::option};

/// Sums of squares of values up to this size stay finite.
const LARGEST: f64 = 1e100;

/// The kind of a column's abscissa.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Along {
    /// A time.
    Time,
    /// The angle of a shaft.
    Angle,
    /// The lines of a spectrum, in Hz.
    Frequency,
    /// The lines of a spectrum, in cycles per turn of a shaft.
    Order,
    /// Only the row number.
    Row,
}

impl Along {
    /// Whether columns along this are spectra.
    pub(crate) fn is_spectrum(self) -> bool {
        matches!(self, Self::Frequency | Self::Order)
    }
}

/// The time, angle, frequency or order of each sample. Several columns may share one.
#[derive(Clone, Debug)]
pub(crate) struct Abscissa {
    pub name: String,
    /// As for a [`Column`].
    pub alias: Option<String>,
    /// As the file or the user gives it; empty if neither does.
    pub unit: String,
    /// Whether neither does, and the unit is s for want of another.
    pub is_unit_assumed: bool,
    pub along: Along,
    /// The Unix time at which the values are 0, if the file states it.
    pub start_date: Option<f64>,
    /// Finite and never falling.
    pub values: Arc<Vec<f64>>,
}

/// A named sequence of numbers, in the file's own unit.
#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub name: String,
    /// Another name that finds it: its path or heading in the file, if the reader named it otherwise.
    pub alias: Option<String>,
    /// As the file or the user gives it; empty if neither does.
    pub unit: String,
    pub abscissa: Abscissa,
    values: ColumnValues,
}

#[derive(Clone, Debug)]
enum ColumnValues {
    Held(Arc<Vec<f64>>),
    /// A column of a result, which may be too large to hold.
    Stored(Arc<Stored>, usize),
}

/// A file's format in words, and its columns.
pub(super) type Reading = (String, Vec<Column>);

/// The samples of a column that hold a number.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct TraceSeries {
    /// Time in s, angle in rad, frequency in Hz, the order or the row. It never falls, and may repeat.
    pub x: Vec<f64>,
    /// In the column's unit.
    pub y: Vec<f64>,
}

impl Abscissa {
    pub fn new(name: &str, unit: &str, along: Along, values: Vec<f64>) -> Self {
        Self {
            name: label::clean(name),
            alias: None,
            unit: label::clean(unit),
            is_unit_assumed: false,
            along,
            start_date: None,
            values: Arc::new(values),
        }
    }

    pub(super) fn is_covered_by(&self, pattern: &str) -> bool {
        self.alias.iter().chain([&self.name]).any(|name| lookup::matches(pattern, name))
    }

    /// What turns the values into s, rad or Hz.
    fn scale(&self) -> Result<f64> {
        match Unit::parse(&self.unit) {
            _ if matches!(self.along, Along::Row | Along::Order) => Ok(1.0),
            Some(unit) => Ok(unit.in_hertz().unwrap_or(unit.scale)),
            None => Err(ErrorCode::InvalidTrace.input(format!(
                "the unit of \"{0}\" is not known; give it, as in {unit}",
                self.name,
                unit = option("unit").quoted(format_args!("{0}=deg", self.name))
            ))),
        }
    }
}

impl Column {
    /// A column with one value for each of the abscissa's, or fewer. NaN stands for a missing value.
    pub fn new(name: &str, unit: &str, abscissa: Abscissa, values: Vec<f64>) -> Self {
        Self {
            name: label::clean(name),
            alias: None,
            unit: label::clean(unit),
            abscissa,
            values: ColumnValues::Held(Arc::new(values)),
        }
    }

    pub(super) fn stored(
        name: &str,
        unit: &str,
        abscissa: Abscissa,
        file: Arc<Stored>,
        index: usize,
    ) -> Self {
        Self { values: ColumnValues::Stored(file, index), ..Self::new(name, unit, abscissa, Vec::new()) }
    }

    pub(super) fn is_covered_by(&self, pattern: &str) -> bool {
        self.alias.iter().chain([&self.name]).any(|name| lookup::matches(pattern, name))
    }

    /// Moves the qualifier of a unit such as `g RMS` into the name.
    pub(super) fn move_qualifier(&mut self) {
        let Some((unit, qualifier)) = Unit::without_qualifier(&self.unit) else { return };
        let (stem, in_name) = label::split(&self.name);
        let name = match in_name.is_empty() {
            true => format!("{stem} {qualifier}"),
            false => format!("{stem} {qualifier} ({unit})"),
        };
        if !label::words(&self.name).contains(&qualifier.to_lowercase()) {
            self.alias.get_or_insert(mem::replace(&mut self.name, name));
        }
        self.unit = unit.to_owned();
    }

    /// Every value, with NaN where one is missing.
    pub fn values(&self) -> Result<Cow<'_, [f64]>> {
        match &self.values {
            ColumnValues::Held(values) => Ok(Cow::Borrowed(values)),
            ColumnValues::Stored(file, index) => file.values(*index).map(Cow::Owned),
        }
    }

    /// The samples that hold a number, along whatever the abscissa is. There is at least one.
    pub fn series(&self) -> Result<TraceSeries> {
        self.clone().take_series()
    }

    /// [`series`](Self::series), which leaves the column empty, and copies its numbers only if they are shared.
    fn take_series(&mut self) -> Result<TraceSeries> {
        let scale = self.abscissa.scale()?;
        let mut y = match &mut self.values {
            ColumnValues::Held(values) => Arc::unwrap_or_clone(mem::take(values)),
            ColumnValues::Stored(file, index) => file.values(*index)?,
        };
        let mut x = Arc::unwrap_or_clone(mem::take(&mut self.abscissa.values));
        y.truncate(x.len());
        x.truncate(y.len());
        if scale != 1.0 {
            x.iter_mut().for_each(|x| *x *= scale);
        }
        let is_ordinary =
            |values: &[f64]| values.iter().fold(true, |all, value| all & (value.abs() <= LARGEST));
        // The abscissa never falls, so its extremes are its ends.
        if !y.is_empty() && is_ordinary(&[x[0], x[x.len() - 1]]) && is_ordinary(&y) {
            return Ok(TraceSeries { x, y });
        }
        let mut present = y.iter().map(|y| y.is_finite());
        x.retain(|_| present.next() == Some(true));
        y.retain(|y| y.is_finite());
        if let Some(huge) = x.iter().chain(&y).find(|value| value.abs() > LARGEST) {
            return Err(ErrorCode::InvalidTrace
                .input(format!("\"{}\" holds {huge:e}, which is no physical value", self.name)));
        }
        if x.is_empty() {
            return Err(ErrorCode::InvalidTrace.input(format!("\"{}\" holds no numbers", self.name)));
        }
        Ok(TraceSeries { x, y })
    }

    /// [`series`](Self::series), for a use that needs it to run along time.
    pub fn history(&self) -> Result<TraceSeries> {
        self.clone().take_history()
    }

    /// [`history`](Self::history), which leaves the column empty, and copies its numbers only if they are shared.
    pub fn take_history(&mut self) -> Result<TraceSeries> {
        let along = match self.abscissa.along {
            Along::Time => return self.take_series(),
            Along::Angle => format!("runs along the angle \"{}\", not time", self.abscissa.name),
            Along::Frequency | Along::Order => {
                return Err(ErrorCode::InvalidTrace.input(format!(
                    "\"{}\" is a spectrum along \"{}\", so it is no time history",
                    self.name, self.abscissa.name
                )));
            }
            Along::Row => "has no time".to_owned(),
        };
        let fix = format!(
            "name the time column with {abscissa}, or give {sample_rate_hz}",
            abscissa = option("abscissa"),
            sample_rate_hz = option("sample_rate_hz")
        );
        Err(ErrorCode::InvalidTrace.input(format!("\"{}\" {along}; {fix}", self.name)))
    }

    /// The part of the name that may mean another unit than `assumed`, if the column has no unit.
    pub fn possible_unit(&self, assumed: &str) -> Option<&str> {
        label::possible_unit(&self.name, Unit::parse(assumed)?).filter(|_| self.unit.is_empty())
    }

    /// What to multiply the values by to have them in `unit`, or `None` if either has no unit. A unit of
    /// another dimension is an error.
    pub fn factor_to(&self, unit: &str) -> Result<Option<f64>> {
        if self.unit.is_empty() || unit.is_empty() {
            return Ok(None);
        }
        if self.unit == unit {
            return Ok(Some(1.0));
        }
        let (from, to) = (Unit::parse(&self.unit), Unit::parse(unit));
        if let Some(factor) = from.zip(to).and_then(|(from, to)| from.factor_to(to)) {
            return Ok(Some(factor));
        }
        let describe = |text: &str, unit: Option<Unit>| match unit.and_then(Unit::quantity) {
            Some(quantity) => format!("{text} ({quantity})"),
            None => text.to_owned(),
        };
        Err(ErrorCode::InvalidTrace.input(format!(
            "\"{0}\" is in {1}, which does not convert to {2}; if its unit is another, \
             give it with {unit}",
            self.name,
            describe(&self.unit, from),
            describe(unit, to),
            unit = option("unit").quoted(format_args!("{0}=UNIT", self.name))
        )))
    }
}

impl TraceSeries {
    /// Keeps the last of the samples that share a time, so that `x` rises strictly.
    pub fn without_repeats(self) -> Self {
        let is_last = |index: &usize| self.x.get(index + 1) != Some(&self.x[*index]);
        let (x, y) = (0..self.x.len()).filter(is_last).map(|index| (self.x[index], self.y[index])).unzip();
        Self { x, y }
    }
}
