//! Traces: records from a test rig, from another solver or from another run.
//!
//! A [`Trace`] is read from a file, whose format is recognised by its content, or made from arrays. A reader never
//! guesses silently. What it had to assume is in [`Trace::warnings`], and what it cannot determine is an error that
//! names the field of [`TraceOptions`] to set.
//!
//! ```
//! use rvdyn::traces::{Trace, TraceOptions, inspect};
//!
//! let trace = Trace::read("tests/data/reference.csv", &TraceOptions::default())?;
//! for channel in inspect(&trace)?.channels {
//!     println!("{}: {} samples in {}", channel.name, channel.samples, channel.unit);
//! }
//! assert_eq!(trace.values("pin4")?.len(), 3001);
//! # Ok::<(), rvdyn::Error>(())
//! ```

mod abscissa;
mod adams;
mod arrays;
mod attributes;
mod binary;
mod clock;
mod column;
mod epoch;
mod foreign;
mod formats;
mod hdf5;
mod inspection;
mod label;
mod layouts;
mod lines;
mod lookup;
mod lvm;
mod matlab;
mod memory;
mod number;
pub(crate) mod options;
mod raw;
mod result;
mod rounding;
mod settings;
mod table;
mod tdms;
mod uff;
mod unit;
mod wav;
mod workbook;

use std::{
    collections::{HashMap, HashSet},
    fs::File,
    io::{Read, Seek},
    path::{Path, PathBuf},
};

pub use column::Along;
pub(crate) use column::{Abscissa, Column, TraceSeries};
pub use inspection::{AbscissaSummary, ChannelSummary, Inspection, inspect};
pub(crate) use label::{order_in, words};
pub(crate) use lookup::{captures, find, list};
pub(crate) use number::Decimal;
pub use options::TraceOptions;
pub(crate) use settings::{FileKind, ReadSettings};
pub(crate) use table::Separator;
pub(crate) use unit::Unit;

use self::table::blocks::{self, BLOCK};
use crate::{
    Error, ErrorCode, Result, ResultFile, Warning, WarningCode,
    diagnostics::option,
    store::{Container, is_result},
};

/// The largest trace, in bytes.
const SIZE_LIMIT: u64 = 4_000_000_000;

/// The most columns in a file.
const COLUMN_LIMIT: usize = 100_000;

/// Named columns of numbers, each in its own unit and along a time, an angle, a frequency or an order.
///
/// A clone shares the numbers with its original.
#[derive(Clone, Debug)]
pub struct Trace {
    /// The file's path, or the name of the arrays, for messages.
    pub(crate) source: String,
    /// The file that was read, which no output may replace.
    pub(crate) path: Option<PathBuf>,
    /// The format, in words.
    pub(crate) format: String,
    /// The columns, with distinct names. There is at least one.
    pub(crate) columns: Vec<Column>,
    /// What was assumed or left out. The user must be shown these.
    pub(crate) notes: Vec<Warning>,
}

impl Trace {
    /// Reads a file of any known format, including the result of a run.
    pub fn read(path: impl AsRef<Path>, options: &TraceOptions) -> Result<Self> {
        Self::read_with(path.as_ref(), &options.settings()?)
    }

    /// A trace called `name`, from the name, the unit and the values of each column. A unit may be empty, and NaN
    /// stands for a missing value. The abscissa is found as in a table: by its name or unit, or by the `options`.
    ///
    /// ```
    /// use rvdyn::traces::{Trace, TraceOptions};
    ///
    /// let columns = [("time", "ms", vec![0.0, 1.0, 2.0]), ("input torque", "N*m", vec![3.4, 3.5, 3.3])];
    /// let trace = Trace::from_arrays("rig 2", columns, &TraceOptions::default())?;
    /// assert_eq!(trace.names().collect::<Vec<_>>(), ["input torque"]);
    /// assert_eq!(trace.abscissa("input torque")?, [0.0, 1.0, 2.0]);
    /// # Ok::<(), rvdyn::Error>(())
    /// ```
    pub fn from_arrays(
        name: &str,
        columns: impl IntoIterator<Item = (impl Into<String>, impl Into<String>, Vec<f64>)>,
        options: &TraceOptions,
    ) -> Result<Self> {
        let settings = options.settings()?;
        let table = columns.into_iter().map(|(name, unit, values)| (name.into(), unit.into(), values));
        Self::gather(name, &settings, |notes| {
            Ok(("arrays".to_owned(), memory::read(table, &settings, notes)?))
        })
    }

    /// What was assumed or left out in reading. Every analysis of the trace repeats these among its own warnings.
    pub fn warnings(&self) -> &[Warning] {
        &self.notes
    }

    /// The name of each column, without the abscissas.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.columns.iter().map(|column| column.name.as_str())
    }

    /// The values of a column in its own [`unit`](Self::unit), with NaN where one is missing. A column is found by
    /// its name in any case, with or without its unit, or by the end of its path.
    pub fn values(&self, column: &str) -> Result<Vec<f64>> {
        Ok(self.column(column)?.values()?.into_owned())
    }

    /// The unit of a column, or an empty text if it has none.
    pub fn unit(&self, column: &str) -> Result<&str> {
        Ok(&self.column(column)?.unit)
    }

    /// The time, angle, frequency or order of each of a column's [`values`](Self::values), in the unit that
    /// [`inspect`] gives for it.
    pub fn abscissa(&self, column: &str) -> Result<Vec<f64>> {
        let column = self.column(column)?;
        Ok(column.abscissa.values.iter().copied().take(column.values()?.len()).collect())
    }

    /// [`read`](Self::read), with options that are already parsed.
    pub(crate) fn read_with(path: &Path, options: &ReadSettings) -> Result<Self> {
        Ok(Self { path: Some(path.to_owned()), ..Self::read_file(path, options)? })
    }

    fn read_file(path: &Path, options: &ReadSettings) -> Result<Self> {
        let source = path.display().to_string();
        let too_large =
            || ErrorCode::InvalidTrace.input(format!("{source} is past the limit of 4 GB for a trace"));
        let unreadable = |cause| Error::reading(path, &cause);
        let mut file = File::open(path).map_err(unreadable)?;
        let size = file.metadata().map_err(unreadable)?.len();
        let mut bytes = Vec::new();
        file.by_ref().take(foreign::HEAD as u64).read_to_end(&mut bytes).map_err(unreadable)?;
        // A result that was killed before its first checkpoint starts with zeros, and is reported as that.
        let is_unsaved =
            path.extension() == Some("h5".as_ref()) && bytes.iter().take(8).all(|&byte| byte == 0);
        let container =
            (Container::recognises(&bytes) || is_unsaved).then(|| Container::open(path)).transpose()?;
        if container.as_ref().is_some_and(is_result) {
            return Self::of_result(&ResultFile::open(path)?, options);
        } else if container.is_none() {
            foreign::check_binary(&bytes)
                .map_err(|error| ErrorCode::InvalidTrace.caused_by(&source, &error))?;
        }
        if size >= SIZE_LIMIT {
            return Err(too_large());
        } else if let Some(container) = container {
            return Self::gather(&source, options, |notes| {
                notes.extend(options.ignored(FileKind::HDF5));
                hdf5::read(&container, options, notes)
            });
        }
        if size > 4 * BLOCK as u64 {
            if let Some(trace) = Self::parse_in_blocks(&source, &mut file, [size as usize, BLOCK], options) {
                return trace;
            }
            file.rewind().map_err(unreadable)?;
            bytes.clear();
        }
        bytes.reserve_exact((size as usize).saturating_sub(bytes.len()));
        if file.take(SIZE_LIMIT).read_to_end(&mut bytes).map_err(unreadable)? as u64 >= SIZE_LIMIT {
            return Err(too_large());
        }
        Self::parse(&source, &bytes, options)
    }

    /// The channels of a result, which are read as they are needed.
    pub(crate) fn of_result(file: &ResultFile, options: &ReadSettings) -> Result<Self> {
        let (source, caveat) = (file.path().display().to_string(), file.caveat());
        let columns = result::read(file)?;
        let mut trace = Self::gather(&source, options, |notes| {
            notes.extend(options.ignored(FileKind::RESULT_AS_TRACE));
            Ok(("rvdyn result".to_owned(), columns))
        })?;
        trace.notes.extend(caveat);
        trace.path = Some(file.path().to_owned());
        Ok(trace)
    }

    /// Reads the contents of a file called `source`.
    fn parse(source: &str, bytes: &[u8], options: &ReadSettings) -> Result<Self> {
        Self::gather(source, options, |notes| formats::read(bytes, options, notes))
    }

    /// [`parse`](Self::parse) in little memory, if the file is one long table. `sizes` are its own and a block's.
    fn parse_in_blocks(
        source: &str,
        file: impl Read + Seek,
        sizes: [usize; 2],
        options: &ReadSettings,
    ) -> Option<Result<Self>> {
        let (reading, found) = blocks::read(file, sizes, options)?;
        Some(Self::gather(source, options, |notes| {
            *notes = found;
            Ok(reading)
        }))
    }

    /// Runs a format's reader, and does what all formats share.
    fn gather(
        source: &str,
        options: &ReadSettings,
        reader: impl FnOnce(&mut Vec<String>) -> Result<column::Reading>,
    ) -> Result<Self> {
        let mut notes = Vec::new();
        let (format, columns) = reader(&mut notes)
            .and_then(|(format, columns)| Ok((format, finish(columns, options, &mut notes)?)))
            .map_err(|error| error.prefixed(source))?;
        let mut seen = HashSet::new();
        notes.retain(|note| seen.insert(note.clone()));
        let notes = notes
            .iter()
            .map(|note| WarningCode::TraceAssumption.warning(format!("{source}: {note}")))
            .collect();
        Ok(Self { source: source.to_owned(), path: None, format, columns, notes })
    }

    /// The column that `name` means: its whole name in any case, or the name without its unit or path.
    pub(crate) fn column(&self, name: &str) -> Result<&Column> {
        let names: Vec<&str> = self.names().collect();
        let aliases: Vec<&str> =
            self.columns.iter().map(|column| column.alias.as_deref().unwrap_or(&column.name)).collect();
        let found = lookup::find_with_aliases(&names, &aliases, name)
            .map_err(|error| ErrorCode::InvalidTrace.caused_by(&self.source, &error));
        Ok(&self.columns[found?])
    }
}

/// Makes the names distinct, applies the units that the user gave, and settles each abscissa.
fn finish(mut columns: Vec<Column>, options: &ReadSettings, notes: &mut Vec<String>) -> Result<Vec<Column>> {
    if columns.is_empty() {
        return Err(ErrorCode::InvalidTrace.input("there is no column of numbers besides the time"));
    }
    let mut counts = HashMap::new();
    for column in &mut columns {
        column.move_qualifier();
        let name = column.name.clone();
        while counts.contains_key(&column.name) {
            let count = counts.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
            column.name = format!("{name} #{count}");
            notes.push(format!(
                "several columns are called \"{name}\"; the later ones end in #2, #3 and so on"
            ));
        }
        counts.insert(column.name.clone(), 1);
    }
    for (pattern, unit) in &options.units {
        let mut used = false;
        for column in &mut columns {
            if column.is_covered_by(pattern) {
                column.unit.clone_from(unit);
                used = true;
            }
            used |= column.abscissa.is_covered_by(pattern);
        }
        if !used {
            let names: Vec<&str> = columns.iter().map(|column| column.name.as_str()).collect();
            return Err(ErrorCode::InvalidTrace.input(format!(
                "{unit}: {}",
                lookup::missing(&names, pattern),
                unit = option("unit")
            )));
        }
    }
    abscissa::apply_units(&mut columns, options);
    epoch::rebase(&mut columns, notes);
    abscissa::settle_units(&mut columns, notes)?;
    Ok(columns)
}

/// Refuses a file that unpacks to more `numbers` than a trace may have.
fn check_size(numbers: u64) -> Result<()> {
    if numbers >= SIZE_LIMIT / 8 {
        return Err(ErrorCode::InvalidTrace
            .input("once unpacked, its numbers are past the limit of 4 GB for a trace"));
    }
    Ok(())
}

/// Refuses `what`, such as "the file", if it has more `columns` than a trace may have.
fn check_columns(what: &str, columns: usize) -> Result<()> {
    if columns > COLUMN_LIMIT {
        return Err(
            ErrorCode::InvalidTrace.input(format!("{what} is past the limit of {COLUMN_LIMIT} columns"))
        );
    }
    Ok(())
}

fn at_line(line: usize, message: impl std::fmt::Display) -> Error {
    ErrorCode::InvalidTrace.input(format!("line {line}: {message}"))
}

/// The line that holds a byte, counted from 1.
fn line_at(bytes: &[u8], offset: usize) -> usize {
    memchr::memchr_iter(b'\n', &bytes[..offset.min(bytes.len())]).count() + 1
}

/// A piece of a file in quotes, short and harmless enough for a message.
fn quoted(text: &str) -> String {
    let short: String = text.trim().chars().take(60).collect();
    let more = if short.len() < text.trim().len() { "…" } else { "" };
    format!("\"{}{more}\"", label::clean(&short))
}

#[cfg(test)]
mod tests;
