//! Where the numbers of a table start.

use super::{COLUMN_LIMIT, Record, Records, Separator};
use crate::traces::number::{is_missing, is_number};

/// How many lines are looked at to find the first row.
pub(super) const PROBE: usize = 500;

/// The lines above a table's rows, and the first rows.
pub(super) struct Layout<'a> {
    /// Titles, comments and headings, without blank lines.
    pub preamble: Vec<Record<'a>>,
    /// At least one.
    pub rows: Vec<Record<'a>>,
    /// The first column of numbers. A word in it marks a line that is no row.
    pub lead: usize,
    /// The first line of the preamble that looks like a row.
    pub passed_over: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Holds {
    Nothing,
    Number,
    Word,
}

fn holds(cell: &str) -> Holds {
    match cell {
        _ if is_number(cell) => Holds::Number,
        _ if is_missing(cell) => Holds::Nothing,
        _ => Holds::Word,
    }
}

/// The first lines that are not blank, and as many more as are comments.
pub(super) fn probe(records: Records<'_>) -> impl Iterator<Item = Record<'_>> {
    let mut seen = 0;
    records.filter(|record| !record.is_blank()).take_while(move |record| {
        seen += usize::from(record.comment().is_none());
        seen <= PROBE
    })
}

impl<'a> Layout<'a> {
    /// Finds the next table, below `header_line` if that is given, and moves `records` to its first row.
    pub fn find(records: &mut Records<'a>, separator: Separator, header_line: Option<usize>) -> Option<Self> {
        let mut preamble = Vec::new();
        if let Some(line) = header_line {
            preamble.push(records.find(|record| record.line >= line)?);
        }
        let lines: Vec<Record> = probe(records.clone()).collect();
        let contents = |record: &Record| match record.comment() {
            Some(_) => Vec::new(),
            None => separator.cells(record.text).take(COLUMN_LIMIT).map(holds).collect(),
        };
        let grid: Vec<Vec<Holds>> = lines.iter().map(contents).collect();
        let lead = lead(&grid)?;
        let numbers = |row: usize| grid[row].iter().filter(|cell| **cell == Holds::Number).count();
        let is_row =
            |row: usize| numbers(row) > 0 && grid[row].get(lead).is_some_and(|cell| *cell != Holds::Word);
        // Titles hold numbers too, but in runs that are short, and narrower than the table.
        let indices: Vec<usize> = (0..lines.len()).collect();
        let runs: Vec<&[usize]> =
            indices.chunk_by(|&a, &b| is_row(a) == is_row(b)).filter(|run| is_row(run[0])).collect();
        let width = |run: &[usize]| run.iter().map(|&row| numbers(row)).max().unwrap_or(0);
        let widest = runs.iter().map(|run| width(run)).max()?;
        let run = runs
            .into_iter()
            .find(|run| width(run) == widest || run.len() > 2 && lead == 0 && width(run) > 1)?;
        while records.clone().next().is_some_and(|record| record.line < lines[run[0]].line) {
            records.next();
        }
        preamble.extend(&lines[..run[0]]);
        let passed_over = (0..run[0]).find(|&row| lead == 0 && is_row(row)).map(|row| lines[row].line);
        Some(Self { preamble, passed_over, rows: run.iter().map(|&row| lines[row]).collect(), lead })
    }

    /// The number of columns, up to the last that holds a number in the first rows.
    pub fn width(&self, separator: Separator) -> usize {
        let width = |row: &Record| {
            separator
                .cells(row.text)
                .enumerate()
                .filter(|(_, cell)| is_number(cell))
                .last()
                .map_or(0, |(last, _)| last + 1)
        };
        let mut widths: Vec<usize> = self.rows.iter().take(21).map(width).collect();
        widths.sort_unstable();
        widths[widths.len() / 2]
    }
}

/// The first column that, from its first number on, holds mostly numbers. A lone number may be a title's.
fn lead(grid: &[Vec<Holds>]) -> Option<usize> {
    let width = grid.iter().map(Vec::len).max()?;
    let is_numeric = |column: usize, least: usize| {
        let cells =
            || grid.iter().filter_map(|row| row.get(column)).skip_while(|cell| **cell != Holds::Number);
        let [numbers, words] =
            [Holds::Number, Holds::Word].map(|kind| cells().filter(|cell| **cell == kind).count());
        numbers >= least && 2 * numbers >= words
    };
    [2, 1].into_iter().find_map(|least| (0..width).find(|&column| is_numeric(column, least)))
}
