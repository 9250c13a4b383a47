//! The rows of a table.

use std::collections::HashSet;

use super::{
    COLUMN_LIMIT, Record, Records, Separator, Style,
    blanks::Blanks,
    cells::{CellPlace, ColumnCells, IrregularMarks},
    header::Headings,
    layout::TableLayout,
    pauses::{is_gaps, is_only_stamp, next_numbers},
    plain::PlainRows,
    stamps::{self, Stamps, TimeOrigin},
};
use crate::{
    Error, Result,
    diagnostics::option,
    traces::{
        ReadSettings,
        abscissa::is_time_name,
        lines::RowLines,
        lookup,
        number::{is_missing, is_number},
        quoted,
        raw::Raw,
    },
};

/// A table, as its rows are read.
pub(super) struct TableBody<'a> {
    pub headings: Headings,
    style: Style<'a>,
    pub columns: Vec<ColumnCells>,
    /// The line of each row.
    pub lines: RowLines,
    /// The number of cells in all rows.
    cells: usize,
    marks: IrregularMarks,
    /// Kept only if it is a row's place that gives its time. In a plain list, they are spacers.
    blanks: Option<Blanks>,
}

impl<'a> TableBody<'a> {
    pub fn new(headings: Headings, style: Style<'a>, options: &ReadSettings) -> Self {
        let blanks = options.sample_rate.map(|_| Blanks::default());
        let columns = headings.names.iter().map(|_| ColumnCells::default()).collect();
        Self {
            headings,
            style,
            columns,
            lines: RowLines::default(),
            cells: 0,
            marks: IrregularMarks::default(),
            blanks,
        }
    }

    /// Reads rows up to a line of text, which it returns and leaves as the next of `records`. A line that
    /// repeats one above the table starts a new page, and is passed over.
    pub fn read<'t>(
        &mut self,
        records: &mut Records<'t>,
        layout: &TableLayout,
    ) -> Result<Option<Record<'t>>> {
        if let Some(blanks) = &mut self.blanks {
            blanks.start(layout, self.style.separator, self.lines.len());
        }
        self.read_on(records, layout)
    }

    /// [`read`](Self::read), for rows that follow the earlier ones with no header between.
    pub fn read_on<'t>(
        &mut self,
        records: &mut Records<'t>,
        layout: &TableLayout,
    ) -> Result<Option<Record<'t>>> {
        let repeated: HashSet<&str> = layout.preamble.iter().map(|line| line.text.trim()).collect();
        let separator = self.style.separator;
        let mut plain = PlainRows::new(self.style);
        let is_one_column = separator.cells(layout.rows[0].text).count() == 1;
        // The line of the numbers that end the latest stretch of rows with only a stamp.
        let mut resumes_at = 0;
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
            let mut cells = separator.cells(record.text);
            let lead = cells.nth(layout.lead).unwrap_or_default();
            if self.style.decimal.parse_plain(lead).is_none() {
                if record.is_blank() || repeated.contains(record.text.trim()) {
                    match &mut self.blanks {
                        Some(blanks) if record.is_blank() => blanks.pass(record, separator, self.lines.len()),
                        Some(blanks) => blanks.pass_header(self.lines.len()),
                        None => {}
                    }
                    continue;
                }
                if let Some(comment) = record.comment().filter(|_| !(is_one_column && record.is_lone_error()))
                {
                    if separator.cells(comment).next().is_some_and(is_time_name)
                        && self.is_header_next(records)
                    {
                        *records = before;
                        return Ok(Some(record));
                    }
                    continue;
                }
                let has_numbers = cells.any(is_number);
                let is_malformed = has_numbers && lead.contains(char::is_numeric);
                let mut is_pause = || {
                    if resumes_at < record.line {
                        resumes_at = next_numbers(records.clone(), separator, layout, &repeated).unwrap_or(0);
                    }
                    resumes_at > record.line
                };
                let is_gap = is_missing(lead)
                    && (has_numbers
                        || is_gaps(separator, record, layout)
                        || if is_only_stamp(separator, record, layout) {
                            is_pause()
                        } else {
                            !lead.is_empty()
                        });
                if !(is_number(lead) || is_malformed || is_gap) {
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

    fn push(&mut self, record: Record) -> Result<()> {
        let (row, style) = (self.lines.len(), self.style);
        self.lines.push(record.line);
        let mut count = 0;
        for cell in style.separator.cells(record.text) {
            if count == self.columns.len() {
                if self.headings.is_named() || row > 0 || count == COLUMN_LIMIT {
                    if !is_number(cell) {
                        continue;
                    }
                    let fix = format!(
                        "if it is whole, check {separator} and {header_line}",
                        separator = option("separator"),
                        header_line = option("header_line")
                    );
                    return Err(style.error(
                        record.line,
                        format!("the row has more than the table's {count} cells; {fix}"),
                    ));
                }
                self.columns.push(ColumnCells::default());
            }
            let column = &mut self.columns[count];
            count += 1;
            let value = style
                .decimal
                .parse_plain(cell)
                .or_else(|| column.unusual(row, (record.line, cell), style, &mut self.marks));
            if let Some(value) = value {
                column.put(row, value);
            }
        }
        self.cells += count;
        if row * self.columns.len() > self.most_cells() {
            return Err(style.error(record.line, "the rows are far shorter than the header"));
        }
        for column in self.columns[count..].iter_mut().take_while(|column| column.dropped_at.is_none()) {
            column.dropped_at = (!column.values.is_empty()).then_some(row);
        }
        Ok(())
    }

    /// Gaps take memory too, and a file of nothing else would ask for far more than its size.
    fn most_cells(&self) -> usize {
        100 * self.cells + 1_000_000
    }

    /// The columns of numbers, and the line of each row.
    pub fn finish(
        mut self,
        options: &ReadSettings,
        start: &mut TimeOrigin,
        notes: &mut Vec<String>,
    ) -> Result<(Vec<Raw>, RowLines)> {
        let (style, place, rows) = (self.style, self.style.place, self.lines.len());
        let mut table = Vec::new();
        let (mut text, mut empty, mut gaps, mut clocks) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (index, column) in
            std::mem::take(&mut self.columns).into_iter().enumerate().filter(|(_, column)| !column.is_skipped)
        {
            let heading = self.headings.names.get(index).filter(|name| !name.is_empty());
            let name = heading.cloned().unwrap_or_else(|| format!("column {}", index + 1));
            let numbers = column.values.iter().filter(|value| value.is_finite()).count();
            if let Some(cell_place) = column.first_word {
                // Dates among words are remarks.
                let has_only_dates =
                    column.stamps == numbers && !column.values.iter().any(|time| *time > 0.0);
                if column.words <= numbers && !has_only_dates {
                    return Err(not_a_number(style, &cell_place, &name));
                }
                text.push((name, cell_place));
                continue;
            }
            if let Some(&(row, _)) = column.dates.first().filter(|_| column.stamps < numbers) {
                let fault = format!(
                    "{} starts with a date or a time of day, but holds plain numbers too",
                    quoted(&name)
                );
                return Err(style.error(self.lines.of(row), fault));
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
                return Err(style
                    .error(self.lines.of(row), format!("the row ends before {}; {cause}", quoted(&name))));
            }
            let unit = self.headings.units.get(index).cloned().unwrap_or_default();
            let mut raw = Raw { name, unit, values: column.values };
            raw.values.resize(rows, f64::NAN);
            if let Some(row) =
                (numbers < rows).then(|| raw.values.iter().position(|value| !value.is_finite())).flatten()
            {
                gaps.push((self.lines.of(row), rows - numbers, raw.name.clone()));
            }
            if column.stamps > 0 {
                clocks.push(Stamps { name: raw.name, index, seconds: raw.values, dates: column.dates });
            } else {
                table.push(raw);
            }
        }

        stamps::add_time(&mut table, clocks, options, start, notes);
        let timelike = text.iter().find(|(name, _)| is_time_name(name));
        if let Some((name, cell_place)) = timelike.filter(|_| !table.iter().any(Raw::is_named_time)) {
            return Err(not_a_number(style, cell_place, name));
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
        if let Some(blanks) = self.blanks.take() {
            let most = self.most_cells() / table.len().max(1);
            blanks.insert((&mut table, &mut self.lines), most, style, notes)?;
        }
        Ok((table, self.lines))
    }
}

fn not_a_number(style: Style, (line, cell): &CellPlace, column: &str) -> Error {
    let or_word = if column.to_lowercase().contains("direction") { ", forward or backward" } else { "" };
    style.error(*line, format!("{} in {} is not a number{or_word}", quoted(cell), quoted(column)))
}

/// A warning if `text` ends without a newline, in a number with fewer digits than those above.
pub(super) fn cut_short(text: &str, lines_before: usize, style: Style) -> Option<String> {
    if text.ends_with('\n') {
        return None;
    }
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
            lines_before + text.lines().count(),
            quoted(last)
        )
    })
}
