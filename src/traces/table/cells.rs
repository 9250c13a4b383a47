//! The cells of one column, as they are read.

use super::Style;
use crate::{
    ErrorCode, Result,
    diagnostics::option,
    traces::{clock, number::is_missing, quoted},
};

/// The words for a direction of rotation, and the numbers that they are read as.
const DIRECTIONS: [(&str, f64); 3] = [("forward", 1.0), ("backward", -1.0), ("reverse", -1.0)];

/// A cell and its line.
pub(super) type CellPlace = (usize, String);

/// What a column has held so far.
#[derive(Default)]
pub(super) struct ColumnCells {
    /// A value for each row up to the last that has one, and NaN for those between that have none.
    pub values: Vec<f64>,
    pub words: usize,
    pub first_word: Option<CellPlace>,
    /// How many of the values are times of day.
    pub stamps: usize,
    /// Each row at which their date changes, and the new date, which may be empty.
    pub dates: Vec<(usize, String)>,
    /// The first row that ends before this column, after one that had a number in it.
    pub dropped_at: Option<usize>,
    /// Whether its values are not wanted, and so are not kept.
    pub is_skipped: bool,
}

/// The first numbers whose marks are not plainly the file's decimal mark.
#[derive(Default)]
pub(super) struct IrregularMarks {
    /// One with grouped digits, which would be another number with the other decimal mark.
    grouped: Option<CellPlace>,
    /// One that can only have the other decimal mark.
    other: Option<CellPlace>,
}

impl IrregularMarks {
    pub fn note(&self, style: Style) -> Result<Option<String>> {
        let note = |(line, cell): &CellPlace, words: &str| {
            format!("{} {line}: {} {words}", style.place, quoted(cell))
        };
        // Beside decimal commas, 12.000 could be either number, so a file must keep to one mark.
        match &self.other {
            Some(cell_place) => Err(ErrorCode::InvalidTrace.input(note(
                cell_place,
                &format!(
                    "has another decimal mark than the rest; see {decimal}",
                    decimal = option("decimal")
                ),
            ))),
            None => Ok(self.grouped.as_ref().map(|cell_place| {
                note(
                    cell_place,
                    &format!(
                        "is read as grouped thousands; {decimal} changes that",
                        decimal = option("decimal")
                    ),
                )
            })),
        }
    }
}

impl ColumnCells {
    #[inline]
    pub fn put(&mut self, row: usize, value: f64) {
        if self.is_skipped {
            return;
        } else if self.values.len() < row {
            self.values.resize(row, f64::NAN);
        }
        self.values.push(value);
    }

    /// The value of a cell that is no plain number, if it has one.
    #[cold]
    pub fn unusual(
        &mut self,
        row: usize,
        (line, cell): (usize, &str),
        style: Style,
        marks: &mut IrregularMarks,
    ) -> Option<f64> {
        let cell_place = || (line, cell.to_owned());
        if is_missing(cell.trim()) {
            return None;
        }
        if let Some((_, sign)) = DIRECTIONS.iter().find(|(word, _)| cell.trim().eq_ignore_ascii_case(word)) {
            return Some(*sign);
        }
        if let Some(value) = style.decimal.parse(cell) {
            if marks.grouped.is_none() && style.decimal.other().parse_plain(cell).is_some() {
                marks.grouped = Some(cell_place());
            }
            return Some(value);
        } else if let Some(value) = style.decimal.other().parse(cell) {
            marks.other.get_or_insert_with(cell_place);
            return Some(value);
        }
        let Some((date, time)) =
            (self.stamps > 0 || self.values.is_empty()).then(|| clock::parse(cell)).flatten()
        else {
            self.words += 1;
            self.first_word.get_or_insert_with(cell_place);
            return None;
        };
        self.stamps += 1;
        if self.dates.last().is_none_or(|(_, last)| *last != date) {
            self.dates.push((row, date.to_owned()));
        }
        Some(time)
    }
}
