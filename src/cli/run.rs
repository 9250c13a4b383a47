//! `rvdyn run`.

use std::path::PathBuf;

use super::{console, signals, source::ScenarioArgs};
use crate::{
    Result, ResultFile,
    analysis::{RunOptions, run_with_outputs},
    files,
    report::report,
};

/// Simulate a scenario in time, store the result and print a summary
#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    source: ScenarioArgs,
    /// The result file [default: the scenario's name with .h5, in the current folder]
    #[arg(short, long, value_name = "OUT.h5")]
    output: Option<PathBuf>,
    /// Continue an interrupted run of the same scenario from OUT.partial.h5
    #[arg(long)]
    resume: bool,
    /// Repeat the run with a finer step, and with the planar model, and show how far each headline value moves
    #[arg(long)]
    verify: bool,
    /// Draw the main traces
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Also write the HTML report, as OUT.html
    #[arg(long)]
    report: bool,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let scenario = self.source.load()?;
        let output = self.output.unwrap_or_else(|| files::named_after(&self.source.scenario, "h5"));
        let page = self.report.then(|| output.with_extension("html"));
        signals::catch();
        let options = RunOptions { verify: self.verify, resume: self.resume, monitor: console::monitor() };
        let other = [("svg", self.plot.as_slice()), ("html", page.as_slice())];
        let summary = run_with_outputs(&scenario, &output, &options, &other)?;
        summary.statistics.warnings.iter().for_each(console::warn);
        if self.plot.is_some() || self.report {
            signals::release();
        }
        if let Some(plot) = &self.plot {
            files::write(plot, &scenario.inputs, ResultFile::open(&output)?.to_svg()?)?;
        }
        if let Some(page) = &page {
            report(&ResultFile::open(&output)?)?.save(page)?;
        }
        console::show_written(&summary, self.json, [output].into_iter().chain(page))
    }
}
