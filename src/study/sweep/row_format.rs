//! The columns of a sweep's table, and its rows as CSV.

use std::{
    io::{self, Write},
    path::Path,
};

use super::{Row, Study, TORQUE};
use crate::{
    ErrorCode, Result, Scenario,
    csv::{Cell, Writer},
    store::Heading,
};

/// The last column of a journal, which holds the study's fingerprint.
pub(super) const FINGERPRINT: &str = "study";

/// What kind of file a table is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum TableFormat {
    Csv,
    #[cfg(feature = "hdf5")]
    Hdf5,
}

impl TableFormat {
    pub fn of(path: &Path) -> Result<Self> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("csv") => Ok(Self::Csv),
            #[cfg(feature = "hdf5")]
            Some("h5" | "hdf5") => Ok(Self::Hdf5),
            #[cfg(not(feature = "hdf5"))]
            Some("h5" | "hdf5") => Err(ErrorCode::InvalidSweep.input(format!(
                "cannot write {}, since rvdyn was built without the `hdf5` feature; name a .csv file",
                path.display()
            ))),
            _ => Err(ErrorCode::InvalidSweep
                .input(format!("the name of the table {} must end in .csv or .h5", path.display()))),
        }
    }
}

impl Study {
    pub(super) fn names(&self, is_journal: bool) -> Vec<String> {
        let names = self.headings(is_journal).into_iter().map(|heading| heading.name);
        names.chain(is_journal.then(|| FINGERPRINT.to_owned())).collect()
    }

    pub(super) fn headings(&self, is_journal: bool) -> Vec<Heading> {
        let heading = |name: &str, unit, description, is_text| Heading {
            name: name.to_owned(),
            unit,
            description,
            is_text,
        };
        let mut headings = vec![heading("case", "", "The case's number, from 0", false)];
        for input in &self.design.inputs {
            let unit = if input.key == TORQUE { "N·m" } else { Scenario::unit_of(&input.key) };
            headings.push(heading(&input.key, unit, "Varied", !input.is_numeric()));
        }
        headings.extend(
            self.metrics.iter().map(|metric| heading(&metric.name, metric.unit, metric.description, false)),
        );
        if !self.limits.is_empty() && !is_journal {
            headings.push(heading("within_limits", "", "1 if every limit is met, or else 0", false));
        }
        headings.extend([
            heading("status", "", "ok, impossible or failed", true),
            heading("reason", "", "Why the case has no metrics", true),
            heading("warnings", "", "Reasons to doubt its metrics", true),
        ]);
        headings
    }
}

pub(super) fn write_row(
    writer: &mut Writer<impl Write>,
    study: &Study,
    row: &Row,
    is_journal: bool,
) -> io::Result<()> {
    let values: Vec<_> = study.design.inputs.iter().map(|input| input.value(row.case).to_string()).collect();
    let cells = ([Cell::Count(row.case)].into_iter())
        .chain(values.iter().map(|value| Cell::Text(value)))
        .chain(row.metrics.iter().copied().map(Cell::Number))
        .chain(
            study
                .is_within_limits(row)
                .filter(|_| !is_journal)
                .map(|is_within| Cell::Count(is_within.into())),
        )
        .chain([row.status.name(), &row.reason, &row.warnings].map(Cell::Text))
        .chain(is_journal.then_some(Cell::Text(&study.fingerprint)));
    writer.row(cells)
}
