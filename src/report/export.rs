//! The channels of a result as CSV.

use std::{io, path::Path};

use serde::Deserialize;

use crate::{
    Monitor, Result, ResultFile, Stage,
    csv::{self, Cell},
    files,
    options::{Allowed, one_or_many},
    store::Column,
};

/// The options of [`export`].
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ExportOptions {
    /// The channels, such as `/output/speed` or `/pins/force[0,4]`. An array gives a column per entry. If there
    /// are none, every channel is written.
    #[serde(deserialize_with = "one_or_many")]
    pub channel: Vec<String>,
    /// The first time to write. By default the start.
    pub from_s: Option<f64>,
    /// The last time to write. By default the end.
    pub to_s: Option<f64>,
    /// Watches the export and can stop it, which then leaves no file.
    #[serde(skip)]
    pub monitor: Monitor,
}

/// Writes channels of a result to the CSV file `output`, in SI units and in bounded memory.
///
/// ```
/// use rvdyn::report::{ExportOptions, export};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("speed.csv");
/// let mut options = ExportOptions::default();
/// options.channel = vec!["/output/speed".into()];
/// export(&rvdyn::ResultFile::open("tests/data/format-1.h5")?, &path, &options)?;
/// assert!(std::fs::read_to_string(&path)?.starts_with("/time (s),/output/speed (rad/s)"));
/// # Ok::<(), rvdyn::Error>(())
/// ```
pub fn export(result: &ResultFile, output: impl AsRef<Path>, options: &ExportOptions) -> Result<()> {
    let (output, inputs) = (output.as_ref(), &[result.path()]);
    let columns = columns(result, &options.channel)?;
    let from = Allowed::TIME.check_given("from_s", options.from_s)?;
    let window = result.window(from, Allowed::TIME.check_given("to_s", options.to_s)?)?;
    options.monitor.warn(&result.warnings());
    files::check_outputs(&[("csv", &[output.to_owned()])], inputs)?;
    files::write_with(output, inputs, |out| {
        let headings: Vec<_> = columns.iter().map(|column| csv::heading(&column.name, column.unit)).collect();
        let mut table = csv::Writer::new(out, &headings)?;
        for block in ResultFile::blocks(window.clone()) {
            options.monitor.check().map_err(io::Error::other)?;
            options.monitor.report(
                Stage::Exporting,
                (block.end - window.start) as u64,
                Some(window.len() as u64),
            );
            let values = result.read_columns(&columns, block.clone()).map_err(io::Error::other)?;
            for row in 0..block.len() {
                table.row(columns.iter().zip(&values).map(|(column, values)| match column.single {
                    true => Cell::Single(values[row] as f32),
                    false => Cell::Number(values[row]),
                }))?;
            }
        }
        table.finish()
    })
}

/// Time, then the columns that `names` stand for, each once.
fn columns(result: &ResultFile, names: &[String]) -> Result<Vec<Column>> {
    if names.is_empty() {
        return Ok(result.all_columns());
    }
    let mut columns = result.select("/time")?;
    for name in names {
        for column in result.select(name)? {
            if !columns.contains(&column) {
                columns.push(column);
            }
        }
    }
    Ok(columns)
}
