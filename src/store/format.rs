//! The names and values that the writer and the reader of a result file agree on.

use super::Container;

/// The newest layout that this build writes and reads. Adding a dataset or an attribute does not change it.
pub(super) const VERSION: i64 = 1;

// Attributes of the root.
pub(super) const FORMAT_VERSION: &str = "format_version";
pub(super) const RVDYN_VERSION: &str = "rvdyn_version";
pub(super) const STATUS: &str = "status";
pub(super) const SCENARIO: &str = "scenario";
pub(super) const SUMMARY: &str = "summary";
pub(super) const ERROR: &str = "error";

// Attributes of a dataset.
pub(super) const UNITS: &str = "units";
pub(super) const DESCRIPTION: &str = "description";

// The group of spectra, each a group with two datasets, and the attributes of all those groups.
pub(super) const SPECTRA: &str = "spectra";
pub(super) const FREQUENCY: &str = "frequency";
pub(super) const AMPLITUDE: &str = "amplitude";
pub(super) const SPAN: &str = "span_s";
pub(super) const BAND: &str = "band_hz";
pub(super) const STEADY: &str = "steady";

// The group that an interrupted run resumes from, and its attributes. They share one object header, so
// the state and its count of samples are written together, under one checksum.
pub(super) const CHECKPOINT: &str = "checkpoint";
pub(super) const STATE: &str = "state";
pub(super) const SAMPLES: &str = "samples";

pub(super) const TIME: &str = "/time";

/// Whether the dataset at `path` belongs to the spectra or the scenario, and so is not a channel, whatever its length.
pub(super) fn is_derived(path: &str) -> bool {
    ["/spectra/", "/filtered/", "/scenario/"].iter().any(|group| path.starts_with(group))
}

/// Whether an HDF5 file says that it is an rvdyn result.
pub(crate) fn is_result(file: &Container) -> bool {
    file.text("/", RVDYN_VERSION).is_some()
}
