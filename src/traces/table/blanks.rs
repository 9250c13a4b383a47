//! Rows without any value. Where a row's place gives its time, they must be told from blank lines.

use super::{Record, Separator, Style, layout::TableLayout};
use crate::{
    Result,
    traces::{lines::RowLines, number::is_missing, raw::Raw},
};

/// A line that may be a row of gaps.
struct Blank {
    /// The number of rows with values above it.
    row: usize,
    line: usize,
    /// Whether all its cells are empty, as in a double-spaced file.
    is_bare: bool,
}

/// The lines of a table that may be rows of gaps.
#[derive(Default)]
pub(super) struct Blanks {
    found: Vec<Blank>,
    /// The fewest cells that a row has.
    width: usize,
    /// The number of rows above the latest header.
    header_at: usize,
    /// The first of them that stands next to a header, and is taken to set it off.
    beside_header: Option<usize>,
}

impl Blanks {
    /// Takes note of the header of a table's first or next part, which comes after `row` rows.
    pub fn start(&mut self, layout: &TableLayout, separator: Separator, row: usize) {
        self.width = match separator.cells(layout.rows[0].text).count() {
            1 => 0,
            count if separator == Separator::Spaces => count,
            _ => 2,
        };
        self.pass_header(row);
    }

    /// Takes note of a line of a header, which comes after `row` rows.
    pub fn pass_header(&mut self, row: usize) {
        let above = self.found.partition_point(|blank| blank.row < row);
        self.beside_header = self.beside_header.or(self.found.get(above).map(|blank| blank.line));
        self.found.truncate(above);
        self.header_at = row;
    }

    /// Takes note of a blank line, which comes after `row` rows.
    pub fn pass(&mut self, record: Record, separator: Separator, row: usize) {
        let mut cells = separator.cells(record.text);
        if cells.clone().count() < self.width || !cells.all(is_missing) {
            return;
        }
        if row > self.header_at {
            let is_bare = separator.cells(record.text).all(str::is_empty);
            self.found.push(Blank { row, line: record.line, is_bare });
        } else if !record.text.contains("---") {
            self.beside_header.get_or_insert(record.line);
        }
    }

    /// Puts the rows of gaps, of which there may be `most`, among the rows of `table` and their `lines`.
    pub fn insert(
        mut self,
        (table, lines): (&mut [Raw], &mut RowLines),
        most: usize,
        style: Style,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let place = style.place;
        self.found.retain(|blank| blank.row < lines.len());
        let (count, spacing) = (self.found.len(), self.spacing(lines));
        self.found
            .retain(|blank| !blank.is_bare || (blank.line - lines.of(blank.row - 1)).is_multiple_of(spacing));
        if self.found.len() < count {
            notes.push(format!(
                "the rows are {spacing} {place}s apart, so those between are taken for spacing"
            ));
        } else if let Some(line) = self.beside_header {
            notes.push(format!("{place} {line} has no value, and is taken for a part of the header"));
        }
        let Some(first) = self.found.first() else { return Ok(()) };
        if self.found.len() > most {
            return Err(style.error(first.line, "the table has far more empty rows than numbers"));
        }
        let (count, first) = (self.found.len(), first.line);
        notes.push(format!("no value in {count} of the rows, which count as gaps; first at {place} {first}"));
        for raw in table {
            raw.values = self.spread(&raw.values, |_| f64::NAN);
        }
        *lines = self.spread(&lines.iter().collect::<Vec<_>>(), |blank| blank.line).into_iter().collect();
        Ok(())
    }

    /// The least number of lines from one row to the next.
    fn spacing(&self, lines: &RowLines) -> usize {
        let marked = self.found.iter().filter(|blank| !blank.is_bare).map(|blank| blank.line);
        let mut rows: Vec<usize> = lines.iter().chain(marked).collect();
        rows.sort();
        rows.windows(2).map(|pair| pair[1] - pair[0]).min().unwrap_or(1)
    }

    fn spread<T: Copy>(&self, rows: &[T], gap: impl Fn(&Blank) -> T) -> Vec<T> {
        let (mut all, mut done) = (Vec::with_capacity(rows.len() + self.found.len()), 0);
        for blank in &self.found {
            all.extend(&rows[done..blank.row]);
            all.push(gap(blank));
            done = blank.row;
        }
        all.extend(&rows[done..]);
        all
    }
}
