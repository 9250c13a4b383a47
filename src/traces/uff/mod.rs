//! Universal files: the functions of dataset 58, in text and in binary (58b).
//!
//! A dataset lies between two lines of `-1`, and starts with its number.

mod function;
mod units;

use self::{function::FunctionHeader, units::UnitSystem};
use super::{Column, Decimal, ReadSettings, at_line, quoted};
use crate::{Error, ErrorCode, Result};

/// Whether the file starts with the delimiter and a dataset's number.
pub(super) fn is_uff(bytes: &[u8]) -> bool {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    let mut lines = bytes[..bytes.len().min(1000)]
        .split(|&byte| byte == b'\n')
        .skip_while(|line| line.trim_ascii().is_empty());
    // The number is right-aligned in six columns.
    let is_number = |line: &[u8]| {
        line.starts_with(b"  ") && line.get(5).is_some_and(u8::is_ascii_digit)
            || line.trim_ascii().starts_with(b"58")
    };
    lines.next().is_some_and(|line| line.trim_ascii() == b"-1")
        && lines.next().is_some_and(|line| is_number(line) && !line.contains(&b'.'))
}

/// A position in the file.
struct LineCursor<'a> {
    bytes: &'a [u8],
    offset: usize,
    /// The number of the line last read.
    line: usize,
}

impl<'a> LineCursor<'a> {
    fn next(&mut self) -> Option<&'a [u8]> {
        let rest = self.bytes.get(self.offset..).filter(|rest| !rest.is_empty())?;
        let length = memchr::memchr(b'\n', rest).unwrap_or(rest.len());
        self.offset += length + 1;
        self.line += 1;
        Some(rest[..length].trim_ascii_end())
    }

    fn expect(&mut self) -> Result<&'a [u8]> {
        self.next().ok_or_else(|| self.error("the file is cut: it ends inside a dataset"))
    }

    fn error(&self, message: impl std::fmt::Display) -> Error {
        at_line(self.line, message)
    }
}

fn is_delimiter(line: &[u8]) -> bool {
    line.len() <= 6 && line.trim_ascii() == b"-1"
}

pub(super) fn read(
    bytes: &[u8],
    options: &ReadSettings,
    notes: &mut Vec<String>,
) -> Result<(String, Vec<Column>)> {
    let mut cursor =
        LineCursor { bytes: bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes), offset: 0, line: 0 };
    let (mut functions, mut systems) = (Vec::new(), Vec::new());
    while let Some(line) = cursor.next() {
        if line.iter().all(|byte| b" \0\x1a".contains(byte)) {
            continue;
        } else if !is_delimiter(line) {
            return Err(cursor.error("expected the -1 that starts a dataset"));
        }
        let opening = String::from_utf8_lossy(cursor.expect()?).to_lowercase();
        let fields: Vec<&str> = opening.split_whitespace().collect();
        if matches!(fields.first(), Some(&("164" | "156"))) {
            systems.extend(system(&mut cursor, notes)?);
        }
        if !matches!(fields.first(), Some(&("58" | "58b"))) {
            while !is_delimiter(cursor.expect()?) {}
            continue;
        }
        let start = cursor.line;
        let header = FunctionHeader::read(&mut cursor, options)?;
        let numbers = if fields[0] == "58b" {
            binary(&mut cursor, &header, &fields)?
        } else {
            textual(&mut cursor, &header)?
        };
        functions.push((start, header, numbers, systems.last().copied()));
    }
    let (mut columns, mut others) = (Vec::new(), Vec::new());
    for (start, header, numbers, system) in functions {
        let system = system.or(systems.first().copied());
        match header.along() {
            Ok(along) => columns.extend(
                header
                    .column(along, &numbers, system, notes)
                    .map_err(|error| at_line(start, error.template()))?,
            ),
            Err(what) => others
                .push(format!("line {start}: {} is {what}, so it is no time history", quoted(&header.name))),
        }
    }
    match (others.first(), columns.is_empty()) {
        (Some(first), true) => return Err(ErrorCode::InvalidTrace.input(first)),
        (Some(first), false) => notes.push(format!("{first}; {} such functions are left out", others.len())),
        (None, true) => {
            return Err(
                cursor.error("the file ends without a function (dataset 58), so it holds no time history")
            );
        }
        (None, false) => {}
    }
    Ok(("UFF 58".to_owned(), columns))
}

/// Reads the first two records of a dataset of units.
fn system(cursor: &mut LineCursor, notes: &mut Vec<String>) -> Result<Option<UnitSystem>> {
    cursor.expect()?;
    let factors = run_together(&String::from_utf8_lossy(cursor.expect()?)).unwrap_or_default();
    let [length, force, ..] = factors[..] else {
        return Err(cursor.error("expected the factors of the units of length and force"));
    };
    let is_valid = [length, force].iter().all(|factor| (1e-12..1e12).contains(factor));
    if !is_valid {
        notes.push(format!(
            "line {}: the factors of the units are not valid, and are not applied",
            cursor.line
        ));
    }
    Ok(is_valid.then_some(UnitSystem { length, force }))
}

/// The numbers of a line. Those that fill their field touch, as in `1.0E+00-2.0E+00`.
fn run_together(line: &str) -> Option<Vec<f64>> {
    let mut numbers = Vec::new();
    for word in line.split_ascii_whitespace() {
        if let Some(number) = Decimal::Point.parse_plain(word).or_else(|| Decimal::Comma.parse_plain(word)) {
            numbers.push(number);
            continue;
        }
        let bytes = word.as_bytes();
        // A sign starts a number only if a digit and a point follow; otherwise it is an exponent's.
        let starts = (1..bytes.len()).filter(|&at| {
            b"+-".contains(&bytes[at])
                && bytes[at - 1].is_ascii_digit()
                && bytes[at..].iter().take(3).any(|&byte| byte == b'.')
        });
        let mut from = 0;
        for to in starts.chain([bytes.len()]) {
            numbers.push(Decimal::Point.parse(&word[from..to])?);
            from = to;
        }
    }
    Some(numbers)
}

fn textual(cursor: &mut LineCursor, header: &FunctionHeader) -> Result<Vec<f64>> {
    let expected = header.count.saturating_mul(header.stride());
    let mut numbers = Vec::new();
    let mut before_last_line = 0;
    loop {
        let line = cursor.expect()?;
        if is_delimiter(line) {
            break;
        }
        let line = String::from_utf8_lossy(line);
        // Positive numbers can touch too, and then only the width of their fields parts them.
        let by_width = || {
            let width = if header.is_double { 20 } else { 13 };
            line.as_bytes().chunks(width).map(|field| fast_float2::parse(field.trim_ascii()).ok()).collect()
        };
        let found = run_together(&line).or_else(by_width);
        before_last_line = if line.is_empty() { before_last_line } else { numbers.len() };
        numbers
            .extend(found.ok_or_else(|| cursor.error(format!("{} is not a row of numbers", quoted(&line))))?);
    }
    // Some writers fill the last line with zeros.
    let is_padded = before_last_line < expected
        && numbers.get(expected..).is_some_and(|extra| extra.iter().all(|value| *value == 0.0));
    if numbers.len() != expected && !is_padded {
        return Err(cursor.error(format!(
            "the function ends after {} numbers, but its header promises {expected}",
            numbers.len()
        )));
    }
    numbers.truncate(expected);
    Ok(numbers)
}

/// `opening` is the dataset's first line: its number, byte order, floating-point format and sizes.
fn binary(cursor: &mut LineCursor, header: &FunctionHeader, opening: &[&str]) -> Result<Vec<f64>> {
    let (&[_, order @ ("1" | "2"), "2", ..], start) = (opening, cursor.offset) else {
        return Err(at_line(cursor.line - 11, "only binary functions in IEEE 754 format can be read"));
    };
    let size = if header.is_double { 8 } else { 4 };
    // Writers disagree on the byte count, and on whether an uneven abscissa is single beside double values.
    let layouts = [size, 4].map(|abscissa| {
        let mut sizes = vec![size; header.stride()];
        sizes[0] = if header.even.is_none() { abscissa } else { size };
        (start.saturating_add(header.count.saturating_mul(sizes.iter().sum())), sizes)
    });
    let closes =
        |end: usize| cursor.bytes.get(end..).is_some_and(|rest| rest.trim_ascii_start().starts_with(b"-1"));
    let Some((end, sizes)) = layouts.into_iter().find(|(end, _)| closes(*end)) else {
        let count = header.count;
        return Err(ErrorCode::InvalidTrace.input(format!(
            "byte {start}: the file is cut or damaged: \
             the {count} values that start here are not followed by -1"
        )));
    };
    let mut data = &cursor.bytes[start..end];
    let mut numbers = Vec::new();
    for &size in sizes.iter().cycle().take(header.count * sizes.len()) {
        let mut word = [0; 8];
        word[..size].copy_from_slice(&data[..size]);
        data = &data[size..];
        if order == "2" {
            word[..size].reverse();
        }
        let bits = u64::from_le_bytes(word);
        numbers.push(if size == 8 { f64::from_bits(bits) } else { f32::from_bits(bits as u32).into() });
    }
    cursor.line += memchr::memchr_iter(b'\n', &cursor.bytes[start..end]).count();
    cursor.offset = end;
    while cursor.expect()?.is_empty() {}
    Ok(numbers)
}
