//! The names and units of a table's columns, from the lines above its rows.

use std::collections::HashSet;

use super::{Separator, Style, check_columns, headline::HeadingLine, layout::TableLayout};
use crate::{
    Result,
    diagnostics::option,
    traces::{abscissa::is_time_name, label, quoted},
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

    /// Whether these head another table of the same kind as `earlier`, and are not just a line of text.
    pub fn may_follow(&self, earlier: &Self) -> bool {
        self.is_named()
            && (self.names.first() == earlier.names.first()
                || self.names.iter().any(|name| is_time_name(name)))
    }
}

/// Reads the header of `layout`, whose names are on `header_line` if that is given.
pub(super) fn read(
    layout: &TableLayout,
    style: Style,
    header_line: Option<usize>,
    notes: &mut Vec<String>,
) -> Result<Headings> {
    let width = layout.width(style.separator);
    let first_row = layout.rows[0].line;
    check_columns("the table", width).map_err(|error| style.error(first_row, error))?;
    if let Some(line) = layout.passed_over {
        notes.push(format!("the numbers at {} {line} are taken for a title, and left out", style.place));
    }
    let first = if header_line.is_some() { 0 } else { layout.preamble.len().saturating_sub(DEPTH) };
    let split = |&record| HeadingLine::new(record, layout, style.separator, width);
    let lines: Vec<HeadingLine> = layout.preamble[first..].iter().map(split).collect();
    let Some(at) = header_line.map(|_| 0).or_else(|| names_line(&lines)) else {
        let is_aligned = style.separator == Separator::Spaces;
        let cells = |line: &HeadingLine| style.separator.cells(line.record.text).count();
        let is_header = |line: &&HeadingLine| match is_aligned {
            true => style.separator.cells(line.record.text).next().is_some_and(is_time_name),
            false => line.filled().count() > 1 && !line.record.text.starts_with("sep="),
        };
        if let Some(count) = lines.last().filter(|last| !last.is_comment()).filter(is_header).map(cells) {
            let fix = format!(
                "check the separator ({separator}), or name the line of headings with {header_line}",
                separator = option("separator"),
                header_line = option("header_line")
            );
            return Err(
                style.error(first_row, format!("{width} cells, but the line above has {count}; {fix}"))
            );
        }
        notes.push(format!(
            "no line names the columns, so they are numbered; {header_line} names one",
            header_line = option("header_line")
        ));
        return Ok(Headings::default());
    };

    let mut names = lines[at].cells.clone();
    let mut units = Vec::new();
    for line in &lines[at + 1..] {
        let (number, lead) = (line.record.line, line.cells.get(layout.lead).map_or("", String::as_str));
        if units.is_empty() && line.may_be_units() {
            units.clone_from(&line.cells);
        } else if line.is_comment() {
            continue;
        } else if style.separator == Separator::Spaces && lead.is_empty() {
            join(&mut names, &line.cells, false);
        } else if line.has_numbers() && lead.contains(char::is_numeric) {
            return Err(style.error(number, format!("{} is not a number", quoted(lead))));
        } else {
            let (place, text) = (style.place, quoted(line.record.text));
            notes.push(format!("{place} {number} is neither headings nor a row, and is left out: {text}"));
        }
    }
    let is_abaqus = style.separator == Separator::Spaces && names.first().is_some_and(|first| first == "X");
    let adjoins = |&upper: &usize| lines[upper].record.line + 1 == lines[upper + 1].record.line;
    for upper in (0..at).rev().take_while(adjoins).map(|upper| &lines[upper]) {
        if units.is_empty() && upper.fits && upper.is_units() {
            units.clone_from(&upper.cells);
        } else if upper.is_comment() {
            break;
        } else if is_abaqus && upper.starts_empty() {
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
fn names_line(lines: &[HeadingLine]) -> Option<usize> {
    let lowest = |test: &dyn Fn(&HeadingLine) -> bool| lines.iter().rposition(|line| line.fits && test(line));
    let count = |at: usize| lines[at].filled().count();
    let reaches_rows =
        |&at: &usize| lines[at..].iter().all(|line| line.fits || line.is_units() || line.starts_empty());
    let plain = lowest(&|line| !line.is_units() && (!line.has_numbers() || line.names_time()));
    let is_as_full = |&at: &usize| plain.is_none_or(|plain| plain <= at || count(plain) <= count(at));
    let timed = lowest(&|line| line.names_time()).filter(reaches_rows).filter(is_as_full);
    let last = lowest(&|_| true).filter(|&at| at + 1 == lines.len());
    timed.or(plain.filter(reaches_rows)).or(last).or(plain.filter(|&at| count(at) > 1))
}

fn join(names: &mut [String], parts: &[String], before: bool) {
    for (name, part) in names.iter_mut().zip(parts) {
        let joined = if before { format!("{part} {name}") } else { format!("{name} {part}") };
        joined.trim().clone_into(name);
    }
}

/// Puts the group that a line above gives in front of names that are empty or not distinct.
fn qualify(names: &mut [String], groups: &HeadingLine) {
    let mut seen = HashSet::new();
    let repeated: HashSet<String> = names.iter().filter(|name| !seen.insert(*name)).cloned().collect();
    if groups.cells.iter().skip(1).all(String::is_empty) {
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
