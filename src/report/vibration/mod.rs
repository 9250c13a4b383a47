//! Spectra, spectrograms, order tracks and modes, as text, JSON, tables and plots.

mod campbell;
mod machine;
mod modes;
mod record;
mod response;
mod spectrogram;
mod spectrum;
mod tracks;

use std::{
    fmt::Display,
    io::{self, Write},
};

pub(crate) use machine::{Machine, typical};
pub(crate) use modes::ModesReport;
pub(crate) use record::{Domain, Record, shown_unit};
pub(crate) use response::write_matrices;
use serde::Serialize;
pub(crate) use spectrogram::SpectrogramReport;
pub(crate) use spectrum::{Options, SpectrumReport};
pub(crate) use tracks::TracksReport;

use super::plot::Figure;

/// The result of an analysis, which prints as text or JSON, plots itself and writes its curves as CSV.
pub(crate) trait Analysis: Display + Serialize {
    fn figure(&self) -> Figure;

    fn write_csv(&self, out: &mut dyn Write) -> io::Result<()>;
}

/// An axis label or a table's heading: `name`, then `separator` and `unit` if there is one.
fn labelled(name: &str, separator: &str, unit: &str) -> String {
    if unit.is_empty() { name.to_owned() } else { format!("{name}{separator}{unit}") }
}
