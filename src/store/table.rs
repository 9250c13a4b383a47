//! A table as an HDF5 file: one dataset per column, at the root.

use std::{io, path::Path};

use rust_hdf5::{H5Dataset, H5File, Hdf5Error};

use super::{Claim, format, track::describe};
use crate::{Error, Result};

/// The layout of a table, which is counted apart from that of a run.
const VERSION: i64 = 1;
/// The most rows in a chunk, and in memory.
const CHUNK_ROWS: usize = 2048;

/// What a column is.
pub(crate) struct Heading {
    pub name: String,
    pub unit: &'static str,
    pub description: &'static str,
    pub is_text: bool,
}

/// One entry of a row. A number that is missing is NaN.
pub(crate) enum Field {
    Number(f64),
    Text(String),
}

/// Streams `rows`, of which there are `count`, to `output`. That is replaced only once the table is whole.
/// The root keeps the resolved `scenario`, and the `columns` in their order.
pub(crate) fn write(
    output: &Path,
    inputs: &[impl AsRef<Path>],
    (headings, scenario): (&[Heading], &str),
    count: usize,
    mut rows: impl Iterator<Item = Result<Vec<Field>>>,
) -> Result<()> {
    let claim = Claim::new(output, inputs)?;
    let failure = |cause| match cause {
        Hdf5Error::Io(cause) => Error::writing(output, &cause),
        other => Error::writing(output, &io::Error::other(other)),
    };
    let chunk = count.clamp(1, CHUNK_ROWS);
    let mut fill = || {
        let file = H5File::options().no_locking().create(claim.draft()).map_err(failure)?;
        let datasets = lay_out(&file, headings, scenario, chunk).map_err(failure)?;
        for _ in 0..count.div_ceil(chunk) {
            let block = rows.by_ref().take(chunk).collect::<Result<Vec<_>>>()?;
            append(&file, headings, &datasets, &block).map_err(failure)?;
        }
        drop(datasets);
        file.close().map_err(failure)
    };
    fill().and_then(|()| claim.publish())
}

fn lay_out(
    file: &H5File,
    headings: &[Heading],
    scenario: &str,
    chunk: usize,
) -> rust_hdf5::Result<Vec<H5Dataset>> {
    let names: Vec<_> = headings.iter().map(|heading| heading.name.as_str()).collect();
    file.set_attr_string("generator", concat!("rvdyn ", env!("CARGO_PKG_VERSION")))?;
    file.set_attr_numeric(format::FORMAT_VERSION, &VERSION)?;
    file.set_attr_string(format::SCENARIO, scenario)?;
    file.set_attr_string_array("columns", &names)?;
    let create = |heading: &Heading| {
        let dataset = if heading.is_text {
            file.create_appendable_vlen_dataset(&heading.name, chunk, None)?
        } else {
            file.new_dataset::<f64>().shape([0]).chunk(&[chunk]).max_shape(&[None]).create(&heading.name)?
        };
        // Spelt as in a run's result.
        let unit = if heading.unit.is_empty() && !heading.is_text { "1" } else { heading.unit };
        describe(&dataset, &unit.replace('·', "*").replace('µ', "u"), heading.description).map(|()| dataset)
    };
    headings.iter().map(create).collect()
}

fn append(
    file: &H5File,
    headings: &[Heading],
    datasets: &[H5Dataset],
    block: &[Vec<Field>],
) -> rust_hdf5::Result<()> {
    for (index, (heading, dataset)) in headings.iter().zip(datasets).enumerate() {
        let (mut numbers, mut texts) = (Vec::new(), Vec::new());
        for row in block {
            match &row[index] {
                Field::Number(number) => numbers.push(*number),
                Field::Text(text) => texts.push(text.as_str()),
            }
        }
        if heading.is_text {
            file.append_vlen_strings(&heading.name, &texts)
        } else {
            dataset.append(&numbers)
        }?;
    }
    Ok(())
}
