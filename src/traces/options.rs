//! The options for reading a trace, as a caller gives them.

use encoding_rs::Encoding;
use serde::Deserialize;

use super::{Decimal, ReadSettings, Separator, Unit};
use crate::{
    Result,
    options::{Allowed, exclusive, refusal},
};

/// What a file does not state itself. An option that does not apply to the file's format gives a warning.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TraceOptions {
    /// Columns and their units, such as `("TZ", "N*mm")`. In a column's name, `*` stands for any text. A factor may
    /// lead a unit, as in `-N*mm` or `0.001 deg`.
    #[serde(deserialize_with = "crate::options::entries")]
    pub unit: Vec<(String, String)>,
    /// The column of time, angle, frequency or order that the others run along.
    pub abscissa: Option<String>,
    /// Rows per second, for a file without a time.
    pub sample_rate_hz: Option<f64>,
    /// The column separator: `comma`, `semicolon`, `tab`, `space` or a punctuation mark.
    pub separator: Option<String>,
    /// The decimal mark: `point` or `comma`.
    pub decimal: Option<String>,
    /// The line or row that names the columns, counted from 1.
    pub header_line: Option<usize>,
    /// A workbook's sheet, by name or by its number from 1.
    pub sheet: Option<String>,
    /// The text's encoding, such as `windows-1252`, `gbk` or `shift_jis`.
    pub encoding: Option<String>,
}

impl TraceOptions {
    pub(crate) fn settings(&self) -> Result<ReadSettings> {
        Allowed::POSITIVE.check_given("sample_rate_hz", self.sample_rate_hz)?;
        exclusive(
            ("sample_rate_hz", self.sample_rate_hz.is_some()),
            &[("abscissa", self.abscissa.is_some())],
        )?;
        if self.header_line == Some(0) {
            return Err(refusal("header_line", 0, "a line counted from 1"));
        }
        for (_, unit) in &self.unit {
            parse_unit(unit).map_err(|expected| refusal("unit", unit, expected))?;
        }
        Ok(ReadSettings {
            only: None,
            encoding: parsed("encoding", &self.encoding, parse_encoding)?,
            separator: parsed("separator", &self.separator, parse_separator)?,
            decimal: parsed("decimal", &self.decimal, parse_decimal)?,
            header_line: self.header_line,
            sheet: self.sheet.clone(),
            abscissa: self.abscissa.clone(),
            sample_rate: self.sample_rate_hz,
            by_row: false,
            units: self.unit.clone(),
        })
    }
}

/// A parser whose error is the words that follow "expected".
pub(crate) type WordParser<T> = fn(&str) -> Result<T, &'static str>;

fn parsed<T>(name: &'static str, text: &Option<String>, parse: WordParser<T>) -> Result<Option<T>> {
    text.as_deref().map(|text| parse(text).map_err(|expected| refusal(name, text, expected))).transpose()
}

pub(crate) fn parse_unit(text: &str) -> Result<Unit, &'static str> {
    Unit::parse(text).ok_or("a unit such as N, kN, lbf, N*mm, rad, deg, arcsec, deg/s, rpm, MPa, s or ms")
}

pub(crate) fn parse_separator(text: &str) -> Result<Separator, &'static str> {
    match text.as_bytes() {
        b"comma" => Ok(Separator::COMMA),
        b"semicolon" => Ok(Separator::SEMICOLON),
        b"tab" | b"\\t" | b"\t" => Ok(Separator::TAB),
        b"space" | b" " => Ok(Separator::Spaces),
        &[mark] if mark.is_ascii_punctuation() && mark != b'"' => Ok(Separator::Mark(mark)),
        _ => Err("comma, semicolon, tab, space or one punctuation mark"),
    }
}

pub(crate) fn parse_decimal(text: &str) -> Result<Decimal, &'static str> {
    match text {
        "point" | "." => Ok(Decimal::Point),
        "comma" | "," => Ok(Decimal::Comma),
        _ => Err("point or comma"),
    }
}

pub(crate) fn parse_encoding(text: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(text.as_bytes())
        .ok_or("a name such as utf-8, windows-1252, gbk or shift_jis")
}
