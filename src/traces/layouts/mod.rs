//! Tables in the fixed layouts of instruments and loggers, which the general table reader would misread.
//!
//! Each is found by its first cells, with whatever separator it was saved.

pub(super) mod keysight;
pub(super) mod rigol;
pub(super) mod rostopic;
pub(super) mod tektronix;
pub(super) mod twincat;

use super::{
    Along, COLUMN_LIMIT, Column, Decimal, ReadSettings, Separator, at_line, label,
    lines::RowLines,
    number::{is_missing, is_number},
    quoted,
    raw::{self, Places, Raw},
    table::Records,
};
use crate::Result;

/// How many lines may stand above a layout's signature.
const PROBE: usize = 60;

/// How many bytes of a line are looked at for a signature.
const SIGNATURE_LENGTH: usize = 500;

/// Runs of spaces come last, since they separate the words of a cell too.
const SEPARATORS: [Separator; 6] = [
    Separator::TAB,
    Separator::SEMICOLON,
    Separator::Mark(b'|'),
    Separator::COMMA,
    Separator::Mark(b':'),
    Separator::Spaces,
];

/// A line split into cells, and the lines below it.
#[derive(Clone)]
struct SplitLine<'a> {
    /// Counted from 1.
    number: usize,
    cells: Vec<&'a str>,
    separator: Separator,
    below: Records<'a>,
}

impl<'a> SplitLine<'a> {
    /// The first of the top lines in which some separator gives cells that pass `test`.
    fn find(text: &'a str, test: impl Fn(&[&str]) -> bool) -> Option<Self> {
        let mut below = Records::new(text);
        for _ in 0..PROBE {
            let record = below.next()?;
            let start = &record.text[..record.text.floor_char_boundary(SIGNATURE_LENGTH)];
            let fits = |separator: &Separator| test(&separator.cells(start).collect::<Vec<_>>());
            if let Some(separator) = SEPARATORS.into_iter().find(fits) {
                let cells = separator.cells(record.text).take(COLUMN_LIMIT).collect();
                return Some(Self { number: record.line, cells, separator, below });
            }
        }
        None
    }

    /// The next line that is neither blank nor a comment.
    fn next(&self) -> Option<Self> {
        let mut below = self.below.clone();
        let record = below.find(|record| !record.is_blank() && record.comment().is_none())?;
        let cells = self.separator.cells(record.text).take(COLUMN_LIMIT).collect();
        Some(Self { number: record.line, cells, separator: self.separator, below })
    }

    /// This line, and those that follow.
    fn onwards(&self) -> impl Iterator<Item = Self> + use<'a> {
        std::iter::successors(Some(self.clone()), Self::next)
    }

    fn require_next(&self) -> Result<Self> {
        self.next().ok_or_else(|| at_line(self.number, "the file ends without a row of numbers"))
    }

    /// A cell, which is empty if the line ends before it.
    fn cell(&self, index: usize) -> &'a str {
        self.cells.get(index).copied().unwrap_or_default()
    }

    /// The cells up to the last that is not empty.
    fn filled(&self) -> &[&'a str] {
        &self.cells[..self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)]
    }
}

/// A setting's number. Instruments never group digits, so either mark is the decimal one.
fn setting(cell: &str) -> Option<f64> {
    let plain = Decimal::Point.parse_plain(cell).or_else(|| Decimal::Comma.parse_plain(cell));
    plain.or_else(|| Decimal::Point.parse(cell)).filter(|number| number.is_finite())
}

/// A column without its values yet.
fn heading(name: &str, unit: &str) -> Raw {
    let unit = if unit.is_empty() { label::split(name).1 } else { label::unit_symbol(unit) };
    Raw { name: name.to_owned(), unit, values: Vec::new() }
}

/// The numbers in some of the cells of each row.
struct NumberRows {
    /// One for each cell that was asked for. NaN stands for a gap.
    columns: Vec<Vec<f64>>,
    lines: RowLines,
}

impl NumberRows {
    /// Reads the cells at `places`, in rising order, from `first` on. A row has at least `least` cells.
    fn read(
        first: &SplitLine,
        places: &[usize],
        least: usize,
        options: &ReadSettings,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let marked = |line: SplitLine| {
            places.iter().find_map(|&place| {
                match [Decimal::Point, Decimal::Comma].map(|mark| mark.parse(line.cell(place))) {
                    [Some(_), None] => Some(Decimal::Point),
                    [None, Some(_)] => Some(Decimal::Comma),
                    _ => None,
                }
            })
        };
        let decimal = options.decimal.or_else(|| first.onwards().take(1000).find_map(marked));
        let parse = |cell: &str| decimal.map_or_else(|| setting(cell), |decimal| decimal.parse(cell));
        let mut rows = Self { columns: vec![Vec::new(); places.len()], lines: RowLines::default() };
        // The cells of all rows, of the last but one and of the last.
        let (mut cells, mut widths) = (0, [0, 0]);
        for line in first.onwards() {
            let lead = line.cell(places[0]);
            let is_row = |line: SplitLine| is_number(line.cell(places[0]));
            if parse(lead).is_none()
                && !is_missing(lead)
                && !rows.lines.is_empty()
                && !line.onwards().any(is_row)
            {
                let note = format!(
                    "line {} and what follows is text, and is left out: {}",
                    line.number,
                    quoted(lead)
                );
                notes.extend((lead != "EOF").then_some(note));
                break;
            }
            cells += line.cells.len();
            widths = [widths[1], line.cells.len()];
            if is_number(line.cell(places[places.len() - 1] + 1)) {
                return Err(at_line(line.number, "the row has more cells than the header"));
            }
            if line.cells.len() < least || rows.lines.len() * places.len() > 100 * cells + 1_000_000 {
                return Err(at_line(line.number, "the row ends early; the file is cut or damaged"));
            }
            for (column, &place) in rows.columns.iter_mut().zip(places) {
                let cell = line.cell(place);
                let value = parse(cell).or_else(|| is_missing(cell).then_some(f64::NAN));
                column.push(
                    value.ok_or_else(|| at_line(line.number, format!("{} is not a number", quoted(cell))))?,
                );
            }
            rows.lines.push(line.number);
        }
        if let Some(last) = rows.lines.iter().next_back().filter(|_| widths[1] < widths[0]) {
            notes.push(format!("line {last} is shorter than the one above, so the file may be cut"));
        }
        Ok(rows)
    }

    /// Makes columns of the next values, which are those of `time` and then of each of `channels`.
    fn take(
        &mut self,
        mut time: Raw,
        mut channels: Vec<Raw>,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Column>> {
        let values = self.columns.drain(..=channels.len());
        for (raw, values) in std::iter::once(&mut time).chain(&mut channels).zip(values) {
            raw.values = values;
        }
        let places = Places { word: "line", numbers: &self.lines };
        if !time.values.iter().any(|time| time.is_finite()) {
            return Err(at_line(self.lines.of(0), "the rows have no time"));
        }
        for channel in &channels {
            let is_gap = |row: &usize| time.values[*row].is_finite() && !channel.values[*row].is_finite();
            let mut gaps = (0..self.lines.len()).filter(is_gap);
            if let Some(first) = gaps.next() {
                let (name, count, first) = (quoted(&channel.name), gaps.count() + 1, places.of(first));
                notes.push(format!("{name} has no finite number in {count} of the rows; first at {first}"));
            }
        }
        raw::attach(time, Along::Time, channels, places, notes)
    }
}
