//! The arguments of every command whose result is curves: where it goes, and in what form.

use std::path::PathBuf;

use super::console;
use crate::{Result, files, report::Curves};

/// A command may give each flag a help text of its own.
#[derive(clap::Args)]
pub(super) struct CurveArgs {
    /// Write the curves as CSV
    #[arg(short, long, value_name = "OUT.csv")]
    output: Option<PathBuf>,
    /// Plot the curves
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

impl CurveArgs {
    /// The files that [`deliver`](Self::deliver) would write.
    pub fn outputs(&self) -> [(&str, &[PathBuf]); 2] {
        [("csv", self.output.as_slice()), ("svg", self.plot.as_slice())]
    }

    /// Writes the table and the plot, if they were asked for, and prints `result`.
    pub fn deliver(&self, result: &impl Curves, subtitle: &str, inputs: &[PathBuf]) -> Result<()> {
        if let Some(path) = &self.output {
            files::write_with(path, inputs, |out| result.write_csv(out))?;
        }
        if let Some(path) = &self.plot {
            result.figure().subtitle(subtitle).save(path, inputs)?;
        }
        console::show(result, self.json)
    }
}
