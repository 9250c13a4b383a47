//! The parsed options of a reader, and the formats to which each applies.

use encoding_rs::Encoding;

use super::{Decimal, Separator};
use crate::diagnostics::option;

/// The parsed form of [`TraceOptions`](super::TraceOptions).
#[derive(Clone, Debug, Default)]
pub(crate) struct ReadSettings {
    pub encoding: Option<&'static Encoding>,
    pub separator: Option<Separator>,
    pub decimal: Option<Decimal>,
    /// The line of a table that names its columns, counted from 1.
    pub header_line: Option<usize>,
    /// A workbook's sheet, by name or counted from 1.
    pub sheet: Option<String>,
    /// The column of time or angle.
    pub abscissa: Option<String>,
    /// Rows per second, for a file without a time column.
    pub sample_rate: Option<f64>,
    /// Whether a table's columns are read as they stand, with none taken for the time and blank rows skipped.
    pub by_row: bool,
    /// Columns, in which `*` stands for any text, and their units.
    pub units: Vec<(String, String)>,
    /// The only column that will be used, so that a reader may leave out the others.
    pub only: Option<String>,
}

/// A kind of file in words, and the options that apply to it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct FileKind(&'static str, &'static str);

impl FileKind {
    pub(super) const TABLE: Self =
        Self("a table of text", "unit abscissa sample_rate_hz separator decimal header_line encoding");
    pub(super) const WORKBOOK: Self =
        Self("a workbook", "unit abscissa sample_rate_hz decimal header_line sheet");
    pub(super) const HDF5: Self = Self("an HDF5 file", "unit abscissa sample_rate_hz");
    pub(super) const ARRAYS: Self = Self("arrays", "unit abscissa sample_rate_hz");
    pub(super) const MATLAB: Self = Self("a MAT-file", "unit abscissa sample_rate_hz");
    pub(super) const MODELICA: Self = Self("a Modelica result", "unit");
    pub(super) const TDMS: Self = Self("a TDMS file", "unit abscissa sample_rate_hz");
    pub(super) const WAV: Self = Self("a WAV file", "unit");
    pub(super) const SCOPE: Self = Self("a scope's export", "unit decimal encoding");
    pub(super) const LABVIEW: Self = Self("a LabVIEW measurement", "unit separator decimal encoding");
    pub(super) const ADAMS: Self = Self("Adams results", "unit encoding");
    pub(super) const UFF: Self = Self("a universal file", "unit encoding");
    pub(super) const RESULT_AS_TRACE: Self = Self("a result", "unit");
    pub const RESULT: Self = Self("a result", "");
}

impl ReadSettings {
    /// A warning for each option that is given, but does not apply to this kind of file.
    pub fn ignored(&self, FileKind(kind, known): FileKind) -> impl Iterator<Item = String> {
        let given = [
            ("unit", !self.units.is_empty()),
            ("abscissa", self.abscissa.is_some()),
            ("sample_rate_hz", self.sample_rate.is_some()),
            ("separator", self.separator.is_some()),
            ("decimal", self.decimal.is_some()),
            ("header_line", self.header_line.is_some()),
            ("sheet", self.sheet.is_some()),
            ("encoding", self.encoding.is_some()),
        ];
        given
            .into_iter()
            .filter(move |&(name, is_given)| is_given && !known.split(' ').any(|other| other == name))
            .map(move |(name, _)| format!("{} does not apply to {kind}, and is ignored", option(name)))
    }

    /// Rows per second, if it is a row's place that gives its time.
    pub(super) fn row_rate(&self) -> Option<f64> {
        self.sample_rate.or(self.by_row.then_some(1.0))
    }
}
