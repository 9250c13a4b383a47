//! A table as an HDF5 file: one dataset per column, at the root.

use std::{io, path::Path};

use rust_hdf5::{DatatypeMessage, H5Dataset, H5File, Hdf5Error};

use super::{Field, Heading, OutputLock, dataset::describe, format};
use crate::{Error, Result};

/// The format version of a table, which is independent of that of a run.
const VERSION: i64 = 1;
/// The largest number of bytes in one chunk of every column, which are in memory together.
const CHUNK_BYTES: usize = 1 << 18;

/// Streams the `count` rows to `output`. That is replaced only once the table is complete. The root keeps the
/// resolved `scenario`, and the `columns` in their order.
///
/// Text is stored as [`ascii`] strings of a fixed length, since Octave reads neither variable-length nor UTF-8
/// strings. So `rows` is called twice, first to find those lengths.
pub(crate) fn write<Rows: Iterator<Item = Result<Vec<Field>>>>(
    output: &Path,
    inputs: &[impl AsRef<Path>],
    (headings, scenario): (&[Heading], &str),
    count: usize,
    rows: impl Fn() -> Result<Rows>,
) -> Result<()> {
    let output_lock = OutputLock::new(output, inputs)?;
    let failure = |cause| match cause {
        Hdf5Error::Io(cause) => Error::writing(output, &cause),
        other => Error::writing(output, &io::Error::other(other)),
    };
    // Column widths in bytes; a string keeps room for the zero that ends it.
    let mut widths = vec![1; headings.len()];
    for row in rows()? {
        for (width, field) in widths.iter_mut().zip(row?) {
            *width = (*width).max(field.bytes().len() + usize::from(matches!(field, Field::Text(_))));
        }
    }
    let (chunk, mut rows) = (count.clamp(1, (CHUNK_BYTES / widths.iter().sum::<usize>()).max(1)), rows()?);
    let mut fill = || {
        let file = H5File::options().no_locking().create(output_lock.draft()).map_err(failure)?;
        describe_table(&file, headings, scenario).map_err(failure)?;
        let columns = headings.iter().zip(&widths);
        let datasets = columns.map(|(heading, &width)| create(&file, heading, width, [count, chunk]));
        let datasets = datasets.collect::<rust_hdf5::Result<Vec<_>>>().map_err(failure)?;
        for index in 0..count.div_ceil(chunk) {
            let block = rows.by_ref().take(chunk).collect::<Result<Vec<_>>>()?;
            for (column, (dataset, &width)) in datasets.iter().zip(&widths).enumerate() {
                let mut data = vec![0; chunk * width];
                for (cell, row) in data.chunks_mut(width).zip(&block) {
                    cell.iter_mut().zip(row[column].bytes()).for_each(|(place, byte)| *place = byte);
                }
                dataset.write_chunk(index, &data).map_err(failure)?;
            }
        }
        drop(datasets);
        file.close().map_err(failure)
    };
    fill().and_then(|()| output_lock.publish())
}

/// `text` with the unit symbols spelt as in a run's result, and any other character beyond ASCII as `\u{e9}`.
pub(super) fn ascii(text: &str) -> String {
    let mut spelt = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '·' | '×' => spelt.push('*'),
            'µ' => spelt.push('u'),
            '−' => spelt.push('-'),
            '°' => spelt.push_str(" deg"),
            '²' => spelt.push_str("^2"),
            '±' => spelt.push_str("+-"),
            _ if character.is_ascii() => spelt.push(character),
            _ => spelt.extend(character.escape_unicode()),
        }
    }
    spelt
}

impl Field {
    fn bytes(&self) -> Vec<u8> {
        match self {
            Self::Number(number) => number.to_le_bytes().into(),
            Self::Text(text) => ascii(text).into_bytes(),
        }
    }
}

fn describe_table(file: &H5File, headings: &[Heading], scenario: &str) -> rust_hdf5::Result<()> {
    let names: Vec<_> = headings.iter().map(|heading| heading.name.as_str()).collect();
    file.set_attr_string("generator", concat!("rvdyn ", env!("CARGO_PKG_VERSION")))?;
    file.set_attr_numeric(format::FORMAT_VERSION, &VERSION)?;
    file.set_attr_string(format::SCENARIO, scenario)?;
    file.set_attr_string_array("columns", &names)
}

/// A column of `count` rows, in chunks of `chunk`. Compression takes the padding out of its strings.
fn create(
    file: &H5File,
    heading: &Heading,
    width: usize,
    [count, chunk]: [usize; 2],
) -> rust_hdf5::Result<H5Dataset> {
    let dataset = if heading.is_text {
        let strings = file.new_dataset::<u8>().datatype(DatatypeMessage::fixed_string(width as u32));
        strings.shape([count]).chunk(&[chunk]).deflate(1).create(&heading.name)?
    } else {
        file.new_dataset::<f64>().shape([count]).chunk(&[chunk]).create(&heading.name)?
    };
    let unit = if heading.unit.is_empty() && !heading.is_text { "1" } else { heading.unit };
    describe(&dataset, &ascii(unit), heading.description).map(|()| dataset)
}
