//! Delimited and space-aligned tables.
//!
//! [`dialect`] finds the separator and the decimal mark, [`layout`] where the numbers start, [`header`]
//! what the columns are called, and [`body`] reads the numbers. A file may hold several tables, one below
//! the other, as Adams and Abaqus write them.

mod blanks;
pub(super) mod blocks;
mod body;
mod cells;
mod dialect;
mod header;
mod headline;
mod layout;
mod pauses;
mod plain;
mod records;
mod stamps;

use records::Record;
pub(super) use records::Records;
pub(crate) use records::Separator;

use self::{body::TableBody, layout::TableLayout, stamps::TimeOrigin};
use super::{
    COLUMN_LIMIT, Column, Decimal, ReadSettings, abscissa, check_columns, column::Reading, quoted,
    raw::Places,
};
use crate::{Error, ErrorCode, Result, diagnostics::option};

/// How a file writes its tables.
#[derive(Clone, Copy)]
struct Style<'a> {
    separator: Separator,
    decimal: Decimal,
    /// What messages call a line: "line" or "row".
    place: &'a str,
}

impl Style<'_> {
    /// The format in words.
    fn format(self) -> String {
        let mark = if self.decimal == Decimal::Comma { " and decimal commas" } else { "" };
        format!("table with {}{mark}", self.separator.plural())
    }

    fn error(self, line: usize, message: impl std::fmt::Display) -> Error {
        ErrorCode::InvalidTrace.input(format!("{} {line}: {message}", self.place))
    }
}

/// The first table of a text, up to its rows.
struct Opening<'a> {
    /// Those below the header.
    records: Records<'a>,
    layout: TableLayout<'a>,
    style: Style<'a>,
    body: TableBody<'a>,
}

impl<'a> Opening<'a> {
    fn find(text: &'a str, place: &'a str, options: &ReadSettings, notes: &mut Vec<String>) -> Result<Self> {
        let mut records = Records::new(text);
        let separator =
            options.separator.map_or_else(|| dialect::separator(records.clone(), options.header_line), Ok)?;
        let mut style = Style { separator, decimal: Decimal::Point, place };
        let Some(layout) = TableLayout::find(&mut records, separator, options.header_line) else {
            let last = Records::new(text).last().map_or(1, |record| record.line);
            let fix = format!("if this is a table, name its separator with {}", option("separator"));
            return Err(style.error(last, format!("the file ends without a row of numbers; {fix}")));
        };
        style.decimal = options.decimal.map_or_else(|| dialect::decimal(records.clone(), style), Ok)?;
        let body = TableBody::new(header::read(&layout, style, options.header_line, notes)?, style, options);
        Ok(Self { records, layout, style, body })
    }
}

/// The columns of the tables that have been read.
#[derive(Default)]
struct Finished {
    columns: Vec<Column>,
    start: TimeOrigin,
}

impl Finished {
    fn add(
        &mut self,
        body: TableBody,
        place: &str,
        options: &ReadSettings,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let (table, lines) = body.finish(options, &mut self.start, notes)?;
        self.columns.extend(abscissa::arrange(
            table,
            Places { word: place, numbers: &lines },
            options,
            notes,
        )?);
        check_columns("the file", self.columns.len())
    }
}

/// Reads the tables in `text`, whose lines messages call `place`.
pub(super) fn read(
    text: &str,
    place: &str,
    options: &ReadSettings,
    notes: &mut Vec<String>,
) -> Result<Reading> {
    let Opening { mut records, mut layout, style, mut body } = Opening::find(text, place, options, notes)?;
    let (separator, mut finished) = (style.separator, Finished::default());
    while let Some(words) = body.read(&mut records, &layout)? {
        let Some(next) =
            TableLayout::find(&mut records, separator, None).filter(|next| next.lead <= layout.lead)
        else {
            notes.push(format!(
                "{place} {} and what follows is text, and is left out: {}",
                words.line,
                quoted(words.text)
            ));
            break;
        };
        let headings =
            header::read(&next, style, None, notes).ok().filter(|found| found.may_follow(&body.headings));
        let Some(headings) = headings else {
            return Err(style.error(words.line, format!("{} is not a row of numbers", quoted(words.text))));
        };
        if body.headings != headings {
            finished.add(
                std::mem::replace(&mut body, TableBody::new(headings, style, options)),
                place,
                options,
                notes,
            )?;
        }
        layout = next;
    }
    notes.extend(body::cut_short(text, 0, style));
    finished.add(body, place, options, notes)?;
    Ok((style.format(), finished.columns))
}
