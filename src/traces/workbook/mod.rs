//! Excel workbooks. A sheet is written out as text and read like any other table.

mod archive;
mod merges;
mod notes;
mod sheet;

use std::io::Cursor;

use calamine::{Reader, Xlsx};

use self::{merges::SheetHeader, sheet::Sheet};
use super::{Along, Column, ReadSettings, Separator, lookup, quoted, table};
use crate::{Error, ErrorCode, Result, diagnostics::option};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// Reads the sheet that the user names, or else the only one with a trace on it.
pub(super) fn read(
    bytes: &[u8],
    options: &ReadSettings,
    notes: &mut Vec<String>,
) -> Result<(String, Vec<Column>)> {
    archive::check(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|cause| archive::damaged(bytes, cause))?;
    let mut names = workbook.sheet_names();
    if let Some(wanted) = &options.sheet {
        let all: Vec<&str> = names.iter().map(String::as_str).collect();
        let counted = wanted.parse::<usize>().ok().filter(|number| (1..=all.len()).contains(number));
        let index = lookup::find(&all, wanted).or_else(|error| counted.map(|number| number - 1).ok_or(error));
        names = vec![
            names[index.map_err(|error| ErrorCode::InvalidTrace.caused_by(option("sheet"), &error))?].clone(),
        ];
    }

    let options = ReadSettings { separator: Some(Separator::TAB), ..options.clone() };
    let mut sheets = Vec::new();
    for name in &names {
        let in_sheet = |error: Error| {
            ErrorCode::InvalidTrace.input(format!("sheet {}, {}", quoted(name), error.template()))
        };
        let mut notes = Vec::new();
        let Sheet { text, numbers, .. } =
            plain_sheet(&mut workbook, name, &options, &mut notes).map_err(in_sheet)?;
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
        return Err(ErrorCode::InvalidTrace.input(format!(
            "the sheets {choices} all hold numbers; choose one with {sheet}",
            sheet = option("sheet")
        )));
    }
    let no_sheet =
        || ErrorCode::InvalidTrace.input(format!("the archive ends at byte {} without a sheet", bytes.len()));
    let (_, name, found, sheet_notes) = sheets.into_iter().next().ok_or_else(no_sheet)?;
    notes.extend(sheet_notes);
    Ok((format!("workbook, sheet {}", quoted(name)), found?.1))
}

/// A sheet without the notes beside its table, and with its merged headings written out.
fn plain_sheet(
    workbook: &mut Workbook,
    name: &str,
    options: &ReadSettings,
    notes: &mut Vec<String>,
) -> Result<Sheet> {
    let mut sheet = sheet::read(workbook, name)?;
    notes::remove(&mut sheet, notes);
    // The merges are listed after the cells, so finding them takes a second pass through the sheet.
    if let Some(header) = SheetHeader::with_gaps(&sheet).filter(|_| options.header_line.is_none()) {
        let merges = workbook.merge_cells_by_sheet_name(name);
        let merges = merges.map_err(|cause| {
            ErrorCode::InvalidTrace.input(format!("row 1: its merged cells are damaged: {cause}"))
        })?;
        header.flatten(&merges, &mut sheet);
    }
    Ok(sheet)
}
