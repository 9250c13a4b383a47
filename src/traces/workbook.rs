//! Excel workbooks. A sheet is written out as text and read like any other table.

use std::{fmt::Write, io::Cursor};

use calamine::{DataRef, ExcelDateTime, ExcelDateTimeType, Reader, Xlsx, XlsxError};

use super::{Along, Column, Options, Separator, label, lookup, quoted, table};
use crate::{Error, Result};

/// The most text that a sheet may unpack to, in bytes.
const SHEET_LIMIT: usize = 500_000_000;
const LAST_ROW: u32 = 1 << 20;
const LAST_COLUMN: u32 = 1 << 14;

const ZIP: &[u8] = b"PK\x03\x04";
const OLD_OFFICE: &[u8] = b"\xd0\xcf\x11\xe0";

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(OLD_OFFICE)
}

/// Reads the sheet that the user names, or else the only one with a trace on it.
pub(super) fn read(
    bytes: &[u8],
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<(String, Vec<Column>)> {
    if bytes.starts_with(OLD_OFFICE) {
        return Err(Error::input("this is an old or encrypted Office file; save it as .xlsx or CSV"));
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|cause| {
        let size = bytes.len();
        Error::input(format!(
            "the archive, which ends at byte {size}, is cut, damaged or no .xlsx workbook: {cause}"
        ))
    })?;
    let mut names = workbook.sheet_names();
    if let Some(wanted) = &options.sheet {
        let all: Vec<&str> = names.iter().map(String::as_str).collect();
        let counted = wanted.parse::<usize>().ok().filter(|number| (1..=all.len()).contains(number));
        let index = lookup::find(&all, wanted).or_else(|error| counted.map(|number| number - 1).ok_or(error));
        names = vec![names[index.map_err(|error| Error::input(format!("--sheet: {error}")))?].clone()];
    }

    let options = Options { separator: Some(Separator::TAB), ..options.clone() };
    let mut sheets = Vec::new();
    for name in &names {
        let in_sheet = |error: Error| Error::input(format!("sheet {}, {error}", quoted(name)));
        let (text, numbers) = as_text(&mut workbook, name).map_err(in_sheet)?;
        let mut notes = Vec::new();
        let found = table::read(&text, "row", &options, &mut notes).map_err(in_sheet);
        let is_trace = found
            .as_ref()
            .is_ok_and(|(_, columns)| columns.iter().any(|column| column.abscissa.along != Along::Row));
        // A sheet full of numbers that fails to read may well be the one that is meant.
        let rank = if is_trace || found.is_err() && numbers > 20 { 2 } else { u8::from(numbers > 0) };
        sheets.push((rank, name, found, notes));
    }
    let best = sheets.iter().map(|sheet| sheet.0).max();
    sheets.retain(|sheet| Some(sheet.0) == best);
    if sheets.len() > 1 && best > Some(0) {
        let choices = lookup::list(sheets.iter().map(|sheet| sheet.1.as_str()));
        return Err(Error::input(format!("the sheets {choices} all hold numbers; choose one with --sheet")));
    }
    let no_sheet = || Error::input(format!("the archive ends at byte {} without a sheet", bytes.len()));
    let (_, name, found, sheet_notes) = sheets.into_iter().next().ok_or_else(no_sheet)?;
    notes.extend(sheet_notes);
    Ok((format!("workbook, sheet {}", quoted(name)), found?.1))
}

/// A sheet as lines of cells between tabs, and how many of the cells are numbers.
fn as_text(workbook: &mut Workbook, name: &str) -> Result<(String, usize)> {
    let damaged =
        |row: u32, cause: XlsxError| Error::input(format!("row {}: the sheet is damaged: {cause}", row + 1));
    let mut cells = match workbook.worksheet_cells_reader(name) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok((String::new(), 0)),
        other => other.map_err(|cause| damaged(0, cause))?,
    };
    let (mut text, mut numbers) = (String::new(), 0);
    let (mut row, mut column, mut widest) = (0, 0, 0);
    let mut previous = None;
    while let Some(cell) = cells.next_cell().map_err(|cause| damaged(row, cause))? {
        let at = cell.get_position();
        if *cell.get_value() == DataRef::Empty {
            continue;
        }
        if Some(at) <= previous || at.0 >= LAST_ROW || at.1 >= LAST_COLUMN || text.len() > SHEET_LIMIT {
            return Err(Error::input(format!(
                "row {}: the sheet is damaged, or too large; save it as CSV",
                row + 1
            )));
        }
        previous = Some(at);
        widest = widest.max(at.1);
        if at.0 > row {
            // A row's last cells may be empty, and must not look like a row that is cut.
            text += &"\t".repeat((widest - column) as usize);
            // Nor must an empty row look like a blank line.
            text += "\n";
            text += &"\t\n".repeat((at.0 - row - 1) as usize);
            (row, column) = (at.0, 0);
        }
        text += &"\t".repeat((at.1 - column) as usize);
        column = at.1;
        numbers += usize::from(write_cell(&mut text, cell.get_value()));
    }
    Ok((text + &"\t".repeat((widest - column) as usize) + "\n", numbers))
}

/// Writes a cell, and says whether it is a number.
fn write_cell(text: &mut String, value: &DataRef) -> bool {
    let quote = |words: &str| format!("\"{}\"", label::clean(words).replace('"', "\"\""));
    // Writing to a string cannot fail.
    let _ = match value {
        DataRef::Int(whole) => write!(text, "{whole}"),
        DataRef::Float(number) => write!(text, "{}", without_mark(*number)),
        DataRef::Bool(truth) => write!(text, "{}", u8::from(*truth)),
        DataRef::String(words) | DataRef::DateTimeIso(words) | DataRef::DurationIso(words) => {
            write!(text, "{}", quote(words))
        }
        DataRef::SharedString(words) => write!(text, "{}", quote(words)),
        DataRef::DateTime(days) => write!(text, "{}", stamp(days.as_f64())),
        DataRef::Error(_) | DataRef::Empty => write!(text, "n/a"),
    };
    matches!(value, DataRef::Int(_) | DataRef::Float(_))
}

/// A number of days as a date and a time of day. Less than a day has no date, and whole days no time.
fn stamp(days: f64) -> String {
    let microseconds = (days.fract() * 86_400e6).round() as u64;
    let (minutes, seconds) = (microseconds / 60_000_000, (microseconds % 60_000_000) as f64 / 1e6);
    let time = format!("{:02}:{:02}:{seconds:02}", minutes / 60 % 24, minutes % 60);
    let whole = days.trunc() + (minutes / (24 * 60)) as f64;
    if whole < 1.0 {
        return time;
    }
    let (year, month, day, ..) =
        ExcelDateTime::new(whole, ExcelDateTimeType::DateTime, false).to_ymd_hms_milli();
    let date = format!("{year}-{month:02}-{day:02}");
    if time == "00:00:00" { date } else { format!("{date} {time}") }
}

/// A number without a decimal mark, such as `15e-1`, which reads the same beside text cells with either.
fn without_mark(number: f64) -> String {
    let plain = number.to_string();
    match plain.split_once('.') {
        Some((whole, fraction)) => format!("{whole}{fraction}e-{}", fraction.len()),
        None => plain,
    }
}
