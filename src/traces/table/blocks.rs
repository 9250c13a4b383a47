//! A long table, read block by block so that its text is never in memory as a whole.
//!
//! This serves a file that is one table, and gives what [`read`](super::read) would. At anything else, a fault
//! included, it gives up, and the file is read whole.

use std::{
    borrow::Cow,
    io::{Read, Seek},
};

use super::{
    Finished, Opening, Records,
    body::{TableBody, cut_short},
    dialect,
    layout::PROBE,
};
use crate::{
    text,
    traces::{
        Decimal, ReadSettings, Unit,
        abscissa::{TimeEvidence, is_time_name},
        column::Reading,
        formats, lookup,
    },
};

/// The bytes in a block.
pub(in crate::traces) const BLOCK: usize = 1 << 20;

/// Why a file was not read.
enum Refusal {
    /// It needs to be read whole.
    Unsuited,
    /// The meaning of its repeated times depends on the columns that were skipped.
    NeedsAllColumns,
}

impl<E: std::error::Error> From<E> for Refusal {
    fn from(_: E) -> Self {
        Self::Unsuited
    }
}

fn require(condition: bool) -> Result<(), Refusal> {
    if condition { Ok(()) } else { Err(Refusal::Unsuited) }
}

/// Reads a `file` of `size` bytes from its start, in blocks of about `block` bytes. Returns the notes too.
pub(in crate::traces) fn read(
    mut file: impl Read + Seek,
    [size, block]: [usize; 2],
    options: &ReadSettings,
) -> Option<(Reading, Vec<String>)> {
    let mut attempt = |only: Option<&str>| {
        file.rewind()?;
        read_columns(Blocks { file: &mut file, length: block, ahead: Vec::new() }, size, only, options)
    };
    match attempt(options.only.as_deref()) {
        Err(Refusal::NeedsAllColumns) => attempt(None).ok(),
        other => other.ok(),
    }
}

fn read_columns(
    mut blocks: Blocks<impl Read>,
    size: usize,
    only: Option<&str>,
    options: &ReadSettings,
) -> Result<(Reading, Vec<String>), Refusal> {
    let (mut notes, mut head, mut bytes) = (Vec::new(), Vec::new(), Vec::new());
    require(!blocks.next(&mut head)?)?;
    let decoded = formats::general_table(&head, options, &mut notes).ok_or(Refusal::Unsuited)?;
    let is_utf8 = decoded.guessed.is_none() && options.encoding.is_none();
    let Opening { mut records, layout, style, mut body } =
        Opening::find(&decoded.text, "line", options, &mut notes)?;
    require(
        body.read(&mut records, &layout)?.is_none()
            && body.lines.len() > PROBE
            && ends_cleanly(&decoded.text),
    )?;

    let has_skipped = only.is_some_and(|wanted| skip_others(&mut body, wanted, options));
    // Room that is never filled costs no memory, while growing leaves holes.
    let rows = (size / head.len() + 2) * body.lines.len() * 5 / 4;
    for column in body.columns.iter_mut().filter(|column| !column.values.is_empty()) {
        let _ = column.values.try_reserve_exact(rows);
    }

    let mut lines_read = records.lines_read();
    loop {
        let is_last = blocks.next(&mut bytes)?;
        let text::Decoded { text: Cow::Borrowed(text), guessed: None } = text::decode(&bytes) else {
            return Err(Refusal::Unsuited);
        };
        require(
            text.len() == bytes.len() && (is_utf8 || text.is_ascii()) && memchr::memchr(0, &bytes).is_none(),
        )?;
        let mut records = Records::after(lines_read, text);
        // A point may have been assumed for want of any decimal mark so far.
        if options.decimal.is_none() && style.decimal == Decimal::Point {
            require(dialect::decimal(records.clone(), style)? == Decimal::Point)?;
        }
        require(body.read_on(&mut records, &layout)?.is_none())?;
        if is_last {
            notes.extend(cut_short(text, lines_read, style));
            break;
        }
        require(ends_cleanly(text))?;
        lines_read = records.lines_read();
    }

    let repeats =
        |values: &[f64]| !values.iter().filter(|value| value.is_finite()).is_sorted_by(|a, b| a != b);
    let mut kept = body.headings.names.iter().zip(&body.columns);
    if has_skipped && kept.any(|(name, column)| is_abscissa(name, options) && repeats(&column.values)) {
        return Err(Refusal::NeedsAllColumns);
    }
    let mut finished = Finished::default();
    finished.add(body, "line", options, &mut notes)?;
    Ok(((style.format(), finished.columns), notes))
}

/// Whether the last line of `text` can be understood without the next: it is no comment, and in no quoted cell.
fn ends_cleanly(text: &str) -> bool {
    let last = text.lines().next_back().and_then(|line| Records::new(line).next());
    last.is_none_or(|last| last.comment().is_none())
        && memchr::memchr_iter(b'"', text.as_bytes()).count().is_multiple_of(2)
}

fn is_abscissa(heading: &str, options: &ReadSettings) -> bool {
    options.abscissa.as_ref().map_or_else(|| is_time_name(heading), |name| lookup::matches(name, heading))
}

/// Skips the columns that are neither `wanted` nor the time, if the headings leave no doubt which those are.
fn skip_others(body: &mut TableBody, wanted: &str, options: &ReadSettings) -> bool {
    let headings = || body.headings.names.iter().zip(&body.headings.units);
    let times =
        headings().filter(|(name, unit)| TimeEvidence::heading(name, unit) == Some(TimeEvidence::Name));
    let is_time_known = options.abscissa.is_some() || options.sample_rate.is_some() || times.count() == 1;
    let is_clear = is_time_known
        && headings().any(|(name, _)| lookup::matches(wanted, name))
        && headings().all(|(name, _)| !name.starts_with("X:"))
        && body.columns.iter().all(|column| column.stamps == 0);
    if is_clear {
        for ((name, unit), column) in headings().zip(&mut body.columns) {
            let is_time = is_abscissa(name, options) || Unit::parse(unit).is_some_and(Unit::is_time);
            if !(is_time || name.is_empty() || lookup::matches(wanted, name)) {
                (column.is_skipped, column.values) = (true, Vec::new());
            }
        }
    }
    is_clear
}

/// Cuts a file into blocks of whole lines.
struct Blocks<R> {
    file: R,
    length: usize,
    /// What has been read beyond the latest block. It keeps the last block from being short.
    ahead: Vec<u8>,
}

impl<R: Read> Blocks<R> {
    /// Puts the next block into `bytes`, and returns whether it is the last.
    fn next(&mut self, bytes: &mut Vec<u8>) -> Result<bool, Refusal> {
        std::mem::swap(bytes, &mut self.ahead);
        self.ahead.clear();
        let wanted = self.length + self.length / 8;
        self.file.by_ref().take((wanted - bytes.len()) as u64).read_to_end(bytes)?;
        if bytes.len() < wanted {
            return Ok(true);
        }
        let end = memchr::memrchr(b'\n', &bytes[..self.length]).ok_or(Refusal::Unsuited)? + 1;
        self.ahead.extend_from_slice(&bytes[end..]);
        bytes.truncate(end);
        Ok(false)
    }
}
