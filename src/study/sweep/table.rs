//! A study's table, as CSV or HDF5.

use std::{
    io,
    path::{Path, PathBuf},
};

use super::{
    Row, Study,
    journal::Rows,
    row_format::{TableFormat, write_row},
};
use crate::{
    Result,
    csv::Writer,
    files,
    store::{Field, Heading},
};

/// The table of a sweep, with a row for each case.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SweepTable {
    /// The case's number, the varied keys, the metrics, and then the status, the reason and the warnings.
    pub columns: Vec<SweepColumn>,
}

/// One column of a [`SweepTable`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SweepColumn {
    /// Its name, such as `peak_pin_force_n`.
    pub name: String,
    /// Empty for a count or for text.
    pub unit: &'static str,
    /// What it holds.
    pub description: &'static str,
    /// A value for each case.
    pub values: ColumnValues,
}

/// The values of a [`SweepColumn`].
#[derive(Clone, Debug, PartialEq)]
pub enum ColumnValues {
    /// NaN where a case has no value.
    Numbers(Vec<f64>),
    /// Words, or TOML.
    Text(Vec<String>),
}

impl SweepTable {
    /// The values of the numeric column called `name`.
    pub fn numbers(&self, name: &str) -> Option<&[f64]> {
        match &self.columns.iter().find(|column| column.name == name)?.values {
            ColumnValues::Numbers(values) => Some(values),
            ColumnValues::Text(_) => None,
        }
    }
}

impl Study {
    /// Writes the rows of `journals` to `output`. The table of a shard is a journal itself.
    pub(super) fn write_table(&self, output: &Path, journals: &[PathBuf], is_shard: bool) -> Result<()> {
        let (rows, inputs) = (|| Rows::open(self, journals), [&self.inputs, journals].concat());
        match TableFormat::of(output)? {
            TableFormat::Csv => files::write_with(output, &inputs, |out| {
                let mut writer = Writer::new(out, &self.names(is_shard))?;
                for row in rows().map_err(io::Error::other)? {
                    write_row(&mut writer, self, &row.map_err(io::Error::other)?, is_shard)?;
                }
                writer.finish()
            }),
            #[cfg(feature = "hdf5")]
            TableFormat::Hdf5 => {
                let headings = self.headings(false);
                let rows = || Ok(rows()?.map(|row| Ok(self.fields(row?, &headings))));
                crate::store::table::write(
                    output,
                    &inputs,
                    (&headings, &self.scenario.to_toml()),
                    self.cases(),
                    rows,
                )
            }
        }
    }

    /// The rows of `journals`, in memory.
    pub(super) fn table(&self, journals: &[PathBuf]) -> Result<SweepTable> {
        let headings = self.headings(false);
        let empty = |&Heading { ref name, unit, description, is_text }: &Heading| {
            let values =
                if is_text { ColumnValues::Text(Vec::new()) } else { ColumnValues::Numbers(Vec::new()) };
            SweepColumn { name: name.clone(), unit, description, values }
        };
        let mut columns: Vec<_> = headings.iter().map(empty).collect();
        for row in Rows::open(self, journals)? {
            for (column, field) in columns.iter_mut().zip(self.fields(row?, &headings)) {
                match (&mut column.values, field) {
                    (ColumnValues::Numbers(values), Field::Number(number)) => values.push(number),
                    (ColumnValues::Text(values), Field::Text(text)) => values.push(text),
                    _ => unreachable!("each field has the type of its heading"),
                }
            }
        }
        Ok(SweepTable { columns })
    }

    fn fields(&self, row: Row, headings: &[Heading]) -> Vec<Field> {
        let mut fields = vec![Field::Number(row.case as f64)];
        for (input, heading) in self.design.inputs.iter().zip(&headings[1..]) {
            let value = input.value(row.case);
            fields.push(match value.number() {
                Some(number) if !heading.is_text => Field::Number(number),
                _ => Field::Text(value.to_string()),
            });
        }
        let is_within = self.is_within_limits(&row).map(f64::from);
        fields.extend(row.metrics.into_iter().chain(is_within).map(Field::Number));
        fields.extend([row.status.name().to_owned(), row.reason, row.warnings].map(Field::Text));
        fields
    }
}
