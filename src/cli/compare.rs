//! `rvdyn compare`.

use std::path::PathBuf;

use super::{console, matching::MatchArgs, numbers::finite, reading::TraceArgs};
use crate::{
    Result, ResultFile, files,
    study::compare::{TOLERANCE, compare},
    traces::{Trace, TraceOptions},
};

/// Score a result against a trace from another tool, a test rig or another run
#[derive(clap::Args)]
pub(super) struct Args {
    /// The result of a run
    result: PathBuf,
    /// A table, or an .xlsx, Adams .res, UFF 58, LabVIEW .lvm or HDF5 file
    trace: PathBuf,
    /// Exit with 3 if any channel's nrmse is above this, such as 0.01 or 1%
    #[arg(long, value_name = "SHARE", value_parser = share)]
    tolerance: Option<f64>,
    /// Draw overlays and residuals
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    matching: MatchArgs,
    #[command(flatten)]
    reading: TraceArgs,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let inputs = [&self.result, &self.trace];
        files::check_outputs(&[("svg", self.plot.as_slice())], &inputs)?;
        let result = ResultFile::open(&self.result).map_err(|error| {
            let is_swapped = ResultFile::open(&self.trace).is_ok()
                && Trace::read(&self.result, &TraceOptions::default()).is_ok();
            let advice = if is_swapped { "; the result comes first, then the trace" } else { "" };
            error.reworded(format!("{}{advice}", error.template()))
        })?;
        result.caveat().inspect(console::warn);
        let comparison = compare(&result, &self.reading.read(&self.trace)?, &self.matching.options())?;
        if let Some(path) = &self.plot {
            comparison.figure().save(path, &inputs)?;
        }
        console::show(&comparison, self.json)?;
        comparison.warnings.iter().for_each(console::warn);
        self.tolerance.map_or(Ok(()), |tolerance| comparison.within(tolerance))
    }
}

fn share(text: &str) -> Result<f64, String> {
    let share =
        text.trim().strip_suffix('%').map_or_else(|| finite(text), |percent| Ok(finite(percent)? / 100.0))?;
    if (TOLERANCE.test)(share) { Ok(share) } else { Err(format!("expected {}", TOLERANCE.expected)) }
}
