//! The names and units of a table's columns, from the lines above its rows.

use std::{collections::HashSet, ops::Range};

use super::{COLUMN_LIMIT, Record, Separator, Style, layout::Layout};
use crate::{
    Result,
    traces::{Unit, abscissa::is_time_name, label, number::is_number, quoted},
};

/// How many lines above the rows may belong to the header.
const DEPTH: usize = 50;

/// The name and unit of each column. Either may be empty, and both lists are if there is no header.
#[derive(Default, PartialEq)]
pub(super) struct Headings {
    pub names: Vec<String>,
    pub units: Vec<String>,
}

impl Headings {
    pub fn is_named(&self) -> bool {
        !self.names.is_empty()
    }
}

/// A line above the rows, split into their columns.
struct Line<'a> {
    record: Record<'a>,
    cells: Vec<String>,
    /// Whether it has a cell for each column.
    fits: bool,
}

impl Line<'_> {
    fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }

    fn is_units(&self) -> bool {
        let is_unit =
            |cell: &&str| Unit::is_spelled(cell) || label::unbracket(cell).is_some() || *cell == "1";
        let starts_with_time = self.filled().next().and_then(Unit::parse).is_some_and(Unit::is_time);
        let (units, all) = (self.filled().filter(is_unit).count(), self.filled().count());
        let has_name = self.filled().any(|cell| is_time_name(cell) && !Unit::is_spelled(cell));
        !has_name && (2 * units > all || starts_with_time) && !self.filled().all(is_number)
    }

    fn has_numbers(&self) -> bool {
        self.filled().any(is_number)
    }

    fn names_time(&self) -> bool {
        self.filled().any(is_time_name)
            && !self.filled().any(|cell| cell.contains(':') && !cell.contains(char::is_alphabetic))
    }
}

/// Reads the header of `layout`, whose names are on `header_line` if that is given.
pub(super) fn read(
    layout: &Layout,
    style: Style,
    header_line: Option<usize>,
    notes: &mut Vec<String>,
) -> Result<Headings> {
    let width = layout.width(style.separator);
    let first_row = layout.rows[0].line;
    if width > COLUMN_LIMIT {
        return Err(style.error(first_row, format!("the table is past the limit of {COLUMN_LIMIT} columns")));
    }
    let above = if header_line.is_some() {
        &layout.preamble[..]
    } else {
        &layout.preamble[layout.preamble.len().saturating_sub(DEPTH)..]
    };
    let lines: Vec<Line> =
        above.iter().map(|&record| split(record, layout, style.separator, width)).collect();
    let Some(at) = header_line.map(|_| 0).or_else(|| names_line(&lines)).filter(|&at| at < lines.len())
    else {
        let stray = lines
            .last()
            .filter(|last| last.record.comment().is_none() && !last.record.text.starts_with("sep="));
        if let Some(last) =
            stray.filter(|last| last.filled().count() > 1 && style.separator != Separator::Spaces)
        {
            let fix = "check the separator (--separator), or name the line of headings with --header-line";
            let count = last.cells.len();
            return Err(
                style.error(first_row, format!("{width} cells, but the line above has {count}; {fix}"))
            );
        }
        notes.push("no line names the columns, so they are numbered; --header-line names one".to_owned());
        return Ok(Headings::default());
    };

    let mut names = lines[at].cells.clone();
    let mut units = Vec::new();
    for line in &lines[at + 1..] {
        let lead = line.cells.get(layout.lead).map_or("", String::as_str);
        if units.is_empty() && line.is_units() {
            units.clone_from(&line.cells);
        } else if style.separator == Separator::Spaces && lead.is_empty() {
            join(&mut names, &line.cells, false);
        } else if line.has_numbers() && lead.contains(char::is_numeric) && line.record.comment().is_none() {
            return Err(style.error(line.record.line, format!("{} is not a number", quoted(lead))));
        } else if line.record.comment().is_none() {
            let (place, text) = (style.place, quoted(line.record.text));
            notes.push(format!(
                "{place} {} is neither headings nor a row, and is left out: {text}",
                line.record.line
            ));
        }
    }
    let adjoining =
        (0..at).rev().take_while(|&upper| lines[upper].record.line + 1 == lines[upper + 1].record.line);
    for upper in adjoining.map(|upper| &lines[upper]) {
        if units.is_empty() && upper.fits && upper.is_units() {
            units.clone_from(&upper.cells);
        } else if style.separator == Separator::Spaces
            && names.first().is_some_and(|first| first == "X")
            && upper.cells.first().is_some_and(String::is_empty)
        {
            // Abaqus wraps long names upwards.
            join(&mut names, &upper.cells, true);
        } else {
            qualify(&mut names, upper);
            break;
        }
    }
    let unit = |(index, name): (usize, &String)| {
        let cell = units.get(index).map_or("", String::as_str);
        let below = label::unbracket(cell).unwrap_or(cell);
        let is_none =
            below.is_empty() || below == "-" || ["unit", "units"].contains(&below.to_lowercase().as_str());
        if is_none { label::split(name).1 } else { below.to_owned() }
    };
    Ok(Headings { units: names.iter().enumerate().map(unit).collect(), names })
}

/// The lowest line that could name the columns, unless one just above it names the time and it does not.
fn names_line(lines: &[Line]) -> Option<usize> {
    let lowest = |test: &dyn Fn(&Line) -> bool| lines.iter().rposition(|line| line.fits && test(line));
    let plain = lowest(&|line| !line.is_units() && (!line.has_numbers() || line.names_time()));
    let unbroken = |&at: &usize| {
        lines[at..]
            .iter()
            .all(|line| line.fits || line.is_units() || line.cells.first().is_some_and(String::is_empty))
    };
    let timed = lowest(&|line| line.names_time()).filter(unbroken);
    let timed = timed.filter(|&at| {
        plain.is_none_or(|plain| plain <= at || lines[plain].filled().count() <= lines[at].filled().count())
    });
    timed
        .or(plain.filter(unbroken))
        .or(lowest(&|_| true).filter(|&at| at + 1 == lines.len()))
        .or(plain.filter(|&at| lines[at].filled().count() > 1))
}

fn join(names: &mut [String], parts: &[String], before: bool) {
    for (name, part) in names.iter_mut().zip(parts) {
        let joined = if before { format!("{part} {name}") } else { format!("{name} {part}") };
        joined.trim().clone_into(name);
    }
}

/// Puts the group that a line above gives in front of names that are empty or not distinct.
fn qualify(names: &mut [String], groups: &Line) {
    let mut seen = HashSet::new();
    let repeated: HashSet<String> = names.iter().filter(|name| !seen.insert(*name)).cloned().collect();
    if groups.cells.iter().skip(1).all(String::is_empty) || groups.record.comment().is_some() {
        return;
    }
    let mut group = "";
    for (index, name) in names.iter_mut().enumerate() {
        let above = groups.cells.get(index).map_or("", String::as_str);
        group = if above.is_empty() { group } else { above };
        if name.is_empty() {
            above.clone_into(name);
        } else if repeated.contains(name) && !group.is_empty() {
            *name = format!("{group}.{name}");
        }
    }
}

fn split<'a>(record: Record<'a>, layout: &Layout, separator: Separator, width: usize) -> Line<'a> {
    let marked = |text: &str| separator != Separator::Spaces && separator.cells(text).next() == Some("");
    let text = record.comment().filter(|text| !marked(text)).unwrap_or(record.text);
    let tidy = |cells: Vec<&str>| -> Vec<String> {
        // A spreadsheet's guard against formulas is no part of a name.
        let unguarded = |cell: &str| {
            label::clean(
                &cell
                    .strip_prefix('\'')
                    .filter(|rest| rest.starts_with(['=', '+', '-', '@']))
                    .unwrap_or(cell)
                    .replace("\"\"", "\""),
            )
        };
        cells.into_iter().take(COLUMN_LIMIT).map(unguarded).collect()
    };
    if separator == Separator::Spaces {
        let cells =
            layout.rows.iter().take(21).map(|row| separator.cells(row.text).count()).min().unwrap_or(width);
        let exact = by_spaces(text, width).or_else(|| by_spaces(text, cells));
        let fits = exact.is_some();
        let cells = exact.map_or_else(|| by_position(record.text, layout.rows[0].text), tidy);
        let fits = fits
            || cells.len() >= width
                && cells[..width].iter().all(|cell| !cell.is_empty())
                && text.trim().contains("  ");
        return Line { record, cells, fits };
    }
    let mut cells = outside_brackets(text, separator, width);
    let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
    if filled == 1
        && width > 1
        && let Some(spaced) =
            by_spaces(text, width).filter(|cells| cells.iter().any(|cell| is_time_name(cell)))
    {
        cells = spaced;
    } else if separator == Separator::TAB && text.contains("\t\t") {
        // Headings lined up with extra tabs.
        let row: Vec<&str> = separator.cells(layout.rows[0].text).collect();
        if row.iter().filter(|cell| !cell.is_empty()).count() == filled {
            let mut names = cells.into_iter().filter(|cell| !cell.is_empty());
            cells = row
                .iter()
                .map(|cell| if cell.is_empty() { "" } else { names.next().unwrap_or("") })
                .collect();
        }
    }
    let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
    let fits = cells.len() >= width
        && (filled > 1 || filled + layout.lead >= width || filled + 1 == width && cells[0].is_empty());
    Line { record, cells: tidy(cells), fits }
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
    let rules: [&dyn Fn(&str, &str, &str) -> bool; 3] = [
        &|_, gap, _| wide(gap),
        &|_, gap, word| wide(gap) || !bracketed(word),
        // COMSOL leaves a single space after a long heading, which ends in its unit.
        &|before, gap, _| wide(gap) || before.ends_with([')', ']']),
    ];
    let quoted: Vec<&str> = Separator::Spaces.cells(text).collect();
    let grouped = rules
        .into_iter()
        .map(|parts| phrases(text, parts).into_iter().map(|span| text[span].trim_matches('"')).collect());
    let plain = (!quoted.iter().any(|word| bracketed(word)) || quoted.iter().all(|word| bracketed(word)))
        .then_some(quoted);
    plain.into_iter().chain(grouped).find(|cells: &Vec<&str>| cells.len() == count)
}

/// The spans of `text` between the gaps that `parts`, given the word before, the gap and the word after.
fn phrases(text: &str, parts: &dyn Fn(&str, &str, &str) -> bool) -> Vec<Range<usize>> {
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
