//! Columns as a file has them, and their rows put in the order of an abscissa.

use super::{
    Abscissa, Along, Column,
    lines::RowLines,
    quoted,
    rounding::{self, Rounded},
};
use crate::{ErrorCode, Result, diagnostics::option};

/// A column as a file has it, before it is known what it runs along. NaN stands for a missing value.
#[derive(Clone, Debug, Default)]
pub(super) struct Raw {
    pub name: String,
    pub unit: String,
    pub values: Vec<f64>,
}

/// Where in the file each row of a table is.
#[derive(Clone, Copy)]
pub(super) struct Places<'a> {
    /// "line", "row" or "sample".
    pub word: &'a str,
    /// The number of each row. Empty if rows are simply counted.
    pub numbers: &'a RowLines,
}

impl Places<'_> {
    pub const SAMPLES: Self = Self { word: "sample", numbers: RowLines::NONE };

    pub fn of(self, row: usize) -> String {
        format!("{} {}", self.word, self.numbers.of(row))
    }
}

impl Raw {
    pub fn steps(&self) -> impl Iterator<Item = f64> {
        let present = || self.values.iter().filter(|value| value.is_finite());
        present().zip(present().skip(1)).map(|(a, b)| b - a)
    }

    pub fn rises(&self) -> bool {
        self.steps().all(|step| step >= 0.0) && self.steps().any(|step| step > 0.0)
    }

    pub fn falls(&self) -> bool {
        self.steps().all(|step| step <= 0.0) && self.steps().any(|step| step < 0.0)
    }
}

/// Makes columns of `ys` along `x`, which must not go back. Rows that have no `x` are dropped.
pub(super) fn attach(
    mut x: Raw,
    along: Along,
    mut ys: Vec<Raw>,
    places: Places,
    notes: &mut Vec<String>,
) -> Result<Vec<Column>> {
    let name = quoted(&x.name);
    let reversed = x.falls();
    let (mut previous, mut repeats, mut first_repeat) = (f64::NAN, 0, 0);
    for (row, &value) in x.values.iter().enumerate().filter(|(_, value)| value.is_finite()) {
        if value < previous && !reversed {
            return Err(ErrorCode::InvalidTrace.input(format!(
                "{}: {name} goes back from {previous} to {value}; keep one run in a file, \
                 or name another column with {abscissa}",
                places.of(row),
                abscissa = option("abscissa")
            )));
        } else if value == previous {
            first_repeat = if repeats == 0 { row } else { first_repeat };
            repeats += 1;
        }
        previous = value;
    }
    if previous.is_nan() {
        return Err(ErrorCode::InvalidTrace.input(format!(
            "{name} holds no numbers; name another column with {abscissa}",
            abscissa = option("abscissa")
        )));
    }
    if x.values.iter().any(|value| !value.is_finite()) {
        let has_value =
            |row: usize| ys.iter().any(|y| y.values.get(row).is_some_and(|value| value.is_finite()));
        let mut lost = (0..x.values.len()).filter(|&row| !x.values[row].is_finite() && has_value(row));
        if let Some(first) = lost.next() {
            let (count, first) = (lost.count() + 1, places.of(first));
            notes.push(format!(
                "{name} is missing in {count} of the rows, which are left out; first at {first}"
            ));
        }
        for y in &mut ys {
            let mut times = x.values.iter();
            y.values.retain(|_| times.next().is_some_and(|time| time.is_finite()));
        }
        x.values.retain(|value| value.is_finite());
    }
    if reversed {
        notes.push(format!("{name} falls throughout, so the rows are read from last to first"));
        for y in &mut ys {
            y.values.resize(x.values.len(), f64::NAN);
            y.values.reverse();
        }
        x.values.reverse();
    }
    let channels: Vec<&[f64]> = ys.iter().map(|y| &y.values[..]).collect();
    match (along == Along::Time).then(|| rounding::examine(&x.values, &channels)).flatten() {
        Some(Rounded::Even { start, step }) => {
            notes.push(format!(
                "{name} has too few digits for its rate, and is read as even steps of {}",
                step as f32
            ));
            x.values = (0..x.values.len()).map(|row| start + row as f64 * step).collect();
            repeats = 0;
        }
        Some(Rounded::Uneven(error)) => notes.push(format!(
            "{name} has few digits and uneven steps, so a time may be off by {error:.0e}; \
             {sample_rate_hz} makes the steps even",
            sample_rate_hz = option("sample_rate_hz")
        )),
        None => {}
    }
    if repeats > 0 {
        notes.push(format!("{name} repeats {repeats} of its values, first at {}", places.of(first_repeat)));
    }
    let abscissa = Abscissa::new(&x.name, &x.unit, along, x.values);
    Ok(ys.into_iter().map(|y| Column::new(&y.name, &y.unit, abscissa.clone(), y.values)).collect())
}
