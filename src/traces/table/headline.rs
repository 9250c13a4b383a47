//! A line above the rows, split into their columns. It may well be split in another way than they are.

use std::ops::Range;

use super::{COLUMN_LIMIT, Record, Separator, layout::TableLayout};
use crate::traces::{Unit, abscissa::is_time_name, label, number::is_number};

/// Whether a gap separates two headings, given the phrase before it, the gap and the word after it.
type BreakRule<'a> = &'a dyn Fn(&str, &str, &str) -> bool;

pub(super) struct HeadingLine<'a> {
    pub record: Record<'a>,
    pub cells: Vec<String>,
    /// Whether it has a cell for each column.
    pub fits: bool,
}

impl<'a> HeadingLine<'a> {
    /// Splits `record` for a table of `width` columns.
    pub fn new(record: Record<'a>, layout: &TableLayout, separator: Separator, width: usize) -> Self {
        let is_heading =
            |rest: &str| separator != Separator::Spaces && separator.cells(rest).next() == Some("");
        let text = record.comment().filter(|rest| !is_heading(rest)).unwrap_or(record.text);
        // Fluent puts all its headings in one pair of brackets.
        let text = label::unbracket(text.trim()).filter(|inner| inner.starts_with('"')).unwrap_or(text);
        let (cells, fits) = match separator {
            Separator::Spaces => aligned(text, record, layout, width),
            Separator::Mark(_) => delimited(text, layout, separator, width),
        };
        Self { record, cells, fits }
    }

    pub fn is_comment(&self) -> bool {
        self.record.comment().is_some()
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }

    pub fn starts_empty(&self) -> bool {
        self.cells.first().is_some_and(String::is_empty)
    }

    pub fn has_numbers(&self) -> bool {
        self.filled().any(is_number)
    }

    /// Whether a cell names the time, as opposed to giving its unit or the time of day.
    pub fn names_time(&self) -> bool {
        let is_clock = |cell: &str| cell.contains(':') && !cell.contains(char::is_alphabetic);
        self.filled().any(|cell| is_time_name(cell) && !Unit::is_spelled(cell))
            && !self.filled().any(is_clock)
    }

    /// Whether most cells are units.
    pub fn is_units(&self) -> bool {
        let is_unit =
            |cell: &&str| Unit::is_spelled(cell) || label::unbracket(cell).is_some() || *cell == "1";
        let is_mostly = 2 * self.filled().filter(is_unit).count() > self.filled().count();
        is_mostly && !self.names_time() && !self.filled().all(is_number)
    }

    /// Whether this would be the units, below a line of names.
    pub fn may_be_units(&self) -> bool {
        self.is_units() || self.filled().take(2).filter_map(Unit::parse).any(Unit::is_time)
    }
}

fn tidy(cells: Vec<&str>) -> Vec<String> {
    let tidy = |cell: &str| {
        // A spreadsheet's guard against formulas is no part of a name.
        let unguarded = cell.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@']));
        label::clean(&unguarded.unwrap_or(cell).replace("\"\"", "\""))
    };
    cells.into_iter().take(COLUMN_LIMIT).map(tidy).collect()
}

fn aligned(text: &str, record: Record, layout: &TableLayout, width: usize) -> (Vec<String>, bool) {
    let with_text = layout.rows.iter().take(21).map(|row| Separator::Spaces.cells(row.text).count()).min();
    if let Some(exact) = by_spaces(text, width).or_else(|| by_spaces(text, with_text?)) {
        return (tidy(exact), true);
    }
    let cells = by_position(record.text, layout.rows[0].text);
    let is_full = cells.get(..width).is_some_and(|cells| cells.iter().all(|cell| !cell.is_empty()));
    (cells, is_full && text.trim().contains("  "))
}

fn delimited(text: &str, layout: &TableLayout, separator: Separator, width: usize) -> (Vec<String>, bool) {
    let filled = |cells: &[&str]| cells.iter().filter(|cell| !cell.is_empty()).count();
    let mut cells = outside_brackets(text, separator, width);
    let row: Vec<&str> = separator.cells(layout.rows[0].text).collect();
    if filled(&cells) == 1 && width > 1 {
        cells = by_spaces(text, width)
            .filter(|words| words.iter().any(|word| is_time_name(word)))
            .unwrap_or(cells);
    } else if separator == Separator::TAB && text.contains("\t\t") && filled(&row) == filled(&cells) {
        // Headings lined up with extra tabs.
        let mut names = cells.into_iter().filter(|cell| !cell.is_empty());
        cells =
            row.iter().map(|cell| if cell.is_empty() { "" } else { names.next().unwrap_or("") }).collect();
    }
    // One word alone is a title, unless there is only one column to name.
    let unnamed = layout.lead.max(usize::from(cells[0].is_empty()));
    let fits = cells.len() >= width && (filled(&cells) > 1 || filled(&cells) + unnamed >= width);
    (tidy(cells), fits)
}

/// The cells of `text`. If there are too many, a comma in brackets, as in `force[0,4]`, is kept.
fn outside_brackets(text: &str, separator: Separator, width: usize) -> Vec<&str> {
    let cells: Vec<&str> = separator.cells(text).collect();
    if cells.len() <= width || separator != Separator::COMMA || text.contains('"') {
        return cells;
    }
    let mut depth = 0;
    let parts = text.split(|letter| {
        depth += i32::from("([".contains(letter)) - i32::from(")]".contains(letter));
        letter == ',' && depth <= 0
    });
    Some(parts.map(str::trim).collect::<Vec<_>>()).filter(|whole| whole.len() >= width).unwrap_or(cells)
}

/// The headings of `text`, if some way to group its words gives exactly `count` of them.
fn by_spaces(text: &str, count: usize) -> Option<Vec<&str>> {
    let bracketed = |word: &str| word.starts_with(['(', '[']);
    let wide = |gap: &str| gap != " ";
    let ends_in_point = |phrase: &str| phrase.rsplit(' ').nth(1) == Some("Point:") && !phrase.ends_with(',');
    let rules: [BreakRule; 3] = [
        &|_, gap, _| wide(gap),
        &|_, gap, word| wide(gap) || !bracketed(word),
        // COMSOL leaves a single space after a long heading, which ends in its unit or its point.
        &|before, gap, _| wide(gap) || before.ends_with([')', ']']) || ends_in_point(before),
    ];
    let quoted: Vec<&str> = Separator::Spaces.cells(text).collect();
    let grouped = rules
        .into_iter()
        .map(|parts| phrases(text, parts).into_iter().map(|span| text[span].trim_matches('"')).collect());
    let plain = (!quoted.iter().any(|word| bracketed(word)) || quoted.iter().all(|word| bracketed(word)))
        .then_some(quoted);
    plain.into_iter().chain(grouped).find(|cells: &Vec<&str>| cells.len() == count)
}

/// The spans of `text` between the gaps that part headings.
fn phrases(text: &str, parts: BreakRule) -> Vec<Range<usize>> {
    let mut spans: Vec<Range<usize>> = Vec::new();
    let mut start = 0;
    for word in text.split([' ', '\t']) {
        let end = start + word.len();
        match spans.last_mut() {
            _ if word.is_empty() => {}
            Some(last) if !parts(&text[last.clone()], &text[last.end..start], word) => last.end = end,
            _ => spans.push(start..end),
        }
        start = end + 1;
    }
    spans
}

/// Puts each phrase of `text` in the column of `row` that it stands over.
fn by_position(text: &str, row: &str) -> Vec<String> {
    let columns = phrases(row, &|_, _, _| true);
    let mut cells = vec![String::new(); columns.len()];
    for span in phrases(text, &|_, gap, _| gap != " ") {
        let next = columns.partition_point(|column| column.end <= span.start);
        let overlap = |&index: &usize| {
            columns[index].end.min(span.end) as i64 - columns[index].start.max(span.start) as i64
        };
        if let Some(index) = (next.saturating_sub(1)..columns.len().min(next + 2)).max_by_key(overlap) {
            cells[index] += &format!(" {}", &text[span]);
        }
    }
    cells.iter().map(|cell| label::clean(cell.trim_start_matches([' ', '%', '#']))).collect()
}
