//! The rows of a table.

use std::collections::HashSet;

use super::{
    COLUMN_LIMIT, Record, Records, Separator, Style, header::Headings, layout::Layout, plain::PlainRows,
};
use crate::{
    Error, Result,
    traces::{
        abscissa::is_time_name,
        lookup,
        number::{clock_seconds, is_missing, is_number},
        quoted,
        raw::Raw,
    },
    units::HOUR,
};

/// A cell and its line.
type Spot<'a> = (usize, &'a str);

/// What a column has held so far.
#[derive(Default)]
struct Tally<'a> {
    /// A value for each row up to the last that has one, and NaN for those between that have none.
    values: Vec<f64>,
    words: usize,
    first_word: Option<Spot<'a>>,
    /// Whether the values are times of day.
    is_clock: bool,
    /// The first row that ends before this column, after one that had a number in it.
    dropped_at: Option<usize>,
}

/// A table, as its rows are read.
pub(super) struct Body<'a> {
    pub headings: Headings,
    style: Style<'a>,
    columns: Vec<Tally<'a>>,
    /// The line of each row.
    lines: Vec<usize>,
    /// The number of cells in all rows.
    cells: usize,
    marks: OddMarks<'a>,
}

/// The first numbers whose marks are not plainly the file's decimal mark.
#[derive(Default)]
struct OddMarks<'a> {
    /// One with grouped digits, which would be another number with the other decimal mark.
    grouped: Option<Spot<'a>>,
    /// One that can only have the other decimal mark.
    other: Option<Spot<'a>>,
}

impl<'a> Body<'a> {
    pub fn new(headings: Headings, style: Style<'a>) -> Self {
        let columns = headings.names.iter().map(|_| Tally::default()).collect();
        Self { headings, style, columns, lines: Vec::new(), cells: 0, marks: OddMarks::default() }
    }

    /// Reads rows up to a line of text, which it returns and leaves as the next of `records`. A line that
    /// repeats one above the table starts a new page, and is passed over.
    pub fn read(&mut self, records: &mut Records<'a>, layout: &Layout) -> Result<Option<Record<'a>>> {
        let repeated: HashSet<&str> = layout.preamble.iter().map(|line| line.text.trim()).collect();
        let mut plain = PlainRows::new(self.style);
        loop {
            let before = records.clone();
            let Some(record) = records.next() else { return Ok(None) };
            if let Some(values) = plain.parse(record.text).filter(|values| values.len() == self.columns.len())
            {
                let row = self.lines.len();
                self.columns.iter_mut().zip(values).for_each(|(column, &value)| column.put(row, value));
                self.lines.push(record.line);
                self.cells += values.len();
                continue;
            }
            let mut cells = self.style.separator.cells(record.text);
            let lead = cells.nth(layout.lead).unwrap_or_default();
            if self.style.decimal.parse_plain(lead).is_none() {
                if record.is_blank() || repeated.contains(record.text.trim()) {
                    continue;
                }
                if let Some(comment) = record.comment() {
                    if self.style.separator.cells(comment).next().is_some_and(is_time_name)
                        && self.is_header_next(records)
                    {
                        *records = before;
                        return Ok(Some(record));
                    }
                    continue;
                }
                let has_numbers = cells.any(is_number);
                let is_spoilt = has_numbers && lead.contains(char::is_numeric);
                if !(is_number(lead) || is_spoilt || is_missing(lead) && (has_numbers || !lead.is_empty())) {
                    *records = before;
                    return Ok(Some(record));
                }
            }
            self.push(record)?;
        }
    }

    /// Whether a row comes next, so that a comment just read may be its header.
    fn is_header_next(&self, records: &Records) -> bool {
        self.headings.is_named() && records.clone().next().is_some_and(|next| next.comment().is_none())
    }

    fn push(&mut self, record: Record<'a>) -> Result<()> {
        let (row, style) = (self.lines.len(), self.style);
        self.lines.push(record.line);
        let mut count = 0;
        for cell in style.separator.cells(record.text) {
            if count == self.columns.len() {
                if self.headings.is_named() || row > 0 || count == COLUMN_LIMIT {
                    if !is_number(cell) {
                        continue;
                    }
                    let fix = "if it is whole, check --separator and --header-line";
                    return Err(style.error(
                        record.line,
                        format!("the row has more than the table's {count} cells; {fix}"),
                    ));
                }
                self.columns.push(Tally::default());
            }
            let column = &mut self.columns[count];
            count += 1;
            let value = style
                .decimal
                .parse_plain(cell)
                .or_else(|| column.unusual((record.line, cell), style, &mut self.marks));
            if let Some(value) = value {
                column.put(row, value);
            }
        }
        // Gaps take memory too, and a file of nothing else would ask for far more than its size.
        self.cells += count;
        if row * self.columns.len() > 100 * self.cells + 1_000_000 {
            return Err(style.error(record.line, "the rows are far shorter than the header"));
        }
        for column in self.columns[count..].iter_mut().take_while(|column| column.dropped_at.is_none()) {
            column.dropped_at = (!column.values.is_empty()).then_some(row);
        }
        Ok(())
    }

    /// The columns of numbers, and the line of each row.
    pub fn finish(mut self, notes: &mut Vec<String>) -> Result<(Vec<Raw>, Vec<usize>)> {
        let (style, place, rows) = (self.style, self.style.place, self.lines.len());
        let mut table = Vec::new();
        let (mut text, mut empty, mut gaps, mut clocks) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (index, column) in std::mem::take(&mut self.columns).into_iter().enumerate() {
            let heading = self.headings.names.get(index).filter(|name| !name.is_empty());
            let name = heading.cloned().unwrap_or_else(|| format!("column {}", index + 1));
            let numbers = column.values.iter().filter(|value| value.is_finite()).count();
            if let Some((line, cell)) = column.first_word {
                if column.words <= numbers {
                    return Err(not_a_number(style, (line, cell), &name));
                }
                text.push((name, (line, cell)));
                continue;
            }
            if numbers == 0 {
                empty.extend(heading.cloned());
                continue;
            }
            // Curves of different lengths end one by one, but no column pauses or ends a row early.
            if let Some(row) = column.dropped_at.filter(|&row| {
                row < column.values.len() || row + 1 == rows || style.separator == Separator::Spaces
            }) {
                let cause = "the file is cut or damaged, or a cell is left out without its separator";
                return Err(
                    style.error(self.lines[row], format!("the row ends before {}; {cause}", quoted(&name)))
                );
            }
            let unit = self.headings.units.get(index).cloned().unwrap_or_default();
            let mut raw = Raw { name, unit, values: column.values };
            raw.values.resize(rows, f64::NAN);
            if let Some(row) =
                (numbers < rows).then(|| raw.values.iter().position(|value| !value.is_finite())).flatten()
            {
                gaps.push((self.lines[row], rows - numbers, raw.name.clone()));
            }
            if column.is_clock { clocks.push(raw) } else { table.push(raw) }
        }

        let is_timed = |table: &[Raw]| table.iter().any(|raw| is_time_name(&raw.name));
        if let Some(clock) = clocks.into_iter().next().filter(|_| !is_timed(&table)) {
            notes.push(format!(
                "the time of day in {} is read as seconds since the first row",
                quoted(&clock.name)
            ));
            table.insert(
                0,
                Raw { name: "time".to_owned(), unit: "s".to_owned(), values: elapsed(&clock.values) },
            );
        }
        if let Some((name, spot)) = text.iter().find(|(name, _)| is_time_name(name) && !is_timed(&table)) {
            return Err(not_a_number(style, *spot, name));
        }
        for (name, (line, cell)) in text.iter().take(5) {
            notes.push(format!(
                "{} holds text, such as {} at {place} {line}, and is left out",
                quoted(name),
                quoted(cell)
            ));
        }
        if let Some(more) = text.get(5..).filter(|more| !more.is_empty()) {
            notes.push(format!(
                "left out as text too: {}",
                lookup::list(more.iter().map(|(name, _)| name.as_str()))
            ));
        }
        if !empty.is_empty() {
            notes.push(format!(
                "left out for holding no numbers: {}",
                lookup::list(empty.iter().map(String::as_str))
            ));
        }
        if let Some((line, _, name)) = gaps.iter().min() {
            let (count, name) = (gaps.iter().map(|gap| gap.1).sum::<usize>(), quoted(name));
            let first = format!("first at {place} {line}, in {name}");
            notes.push(format!("no finite number in {count} of the cells, which are left out; {first}"));
        }
        notes.extend(self.marks.note(style)?);
        Ok((table, self.lines))
    }
}

impl OddMarks<'_> {
    fn note(&self, style: Style) -> Result<Option<String>> {
        let note =
            |(line, cell): Spot, words: &str| format!("{} {line}: {} {words}", style.place, quoted(cell));
        // Beside decimal commas, 12.000 could be either number, so a file must keep to one mark.
        match self.other {
            Some(spot) => {
                Err(Error::input(note(spot, "has another decimal mark than the rest; see --decimal")))
            }
            None => Ok(self
                .grouped
                .map(|spot| note(spot, "is read as grouped thousands; --decimal changes that"))),
        }
    }
}

impl<'a> Tally<'a> {
    #[inline]
    fn put(&mut self, row: usize, value: f64) {
        if self.values.len() < row {
            self.values.resize(row, f64::NAN);
        }
        self.values.push(value);
    }

    /// The value of a cell that is no plain number, if it has one.
    #[cold]
    fn unusual(&mut self, spot: Spot<'a>, style: Style, marks: &mut OddMarks<'a>) -> Option<f64> {
        let cell = spot.1;
        if is_missing(cell.trim()) {
            return None;
        }
        if let Some(value) = style.decimal.parse(cell) {
            if marks.grouped.is_none() && style.decimal.other().parse_plain(cell).is_some() {
                marks.grouped = Some(spot);
            }
            return Some(value);
        } else if let Some(value) = style.decimal.other().parse(cell) {
            marks.other.get_or_insert(spot);
            return Some(value);
        }
        let clock = (self.is_clock || self.values.is_empty()).then(|| clock_seconds(cell)).flatten();
        self.is_clock |= clock.is_some();
        if clock.is_none() {
            self.words += 1;
            self.first_word.get_or_insert(spot);
        }
        clock
    }
}

fn not_a_number(style: Style, (line, cell): Spot, column: &str) -> Error {
    style.error(line, format!("{} in {} is not a number", quoted(cell), quoted(column)))
}

/// The seconds since the first of some times of day, through midnight.
fn elapsed(clock: &[f64]) -> Vec<f64> {
    let mut start = clock.iter().copied().find(|time| time.is_finite()).unwrap_or(0.0);
    let mut previous = start;
    let since = |&time: &f64| {
        if previous - time > 12.0 * HOUR {
            start -= 24.0 * HOUR;
        }
        previous = if time.is_finite() { time } else { previous };
        time - start
    };
    clock.iter().map(since).collect()
}

/// A warning if `text`, which ends without a newline, ends in a number with fewer digits than those above.
pub(super) fn cut_short(text: &str, style: Style) -> Option<String> {
    let last_cells: Vec<&str> =
        text.lines().rev().take(9).filter_map(|line| style.separator.cells(line).last()).collect();
    let decimals = |cell: &str| cell.rsplit_once(['.', ',']).map_or(0, |(_, fraction)| fraction.len());
    let (last, above) = last_cells.split_first().filter(|(_, above)| above.len() == 8)?;
    let is_cut = above.iter().all(|cell| is_number(cell) && decimals(cell) == decimals(above[0]))
        && decimals(last) < decimals(above[0]);
    is_cut.then(|| {
        format!(
            "{} {}: the file seems cut in the middle of {}",
            style.place,
            text.lines().count(),
            quoted(last)
        )
    })
}
