//! `rvdyn profile`.

use std::path::PathBuf;

use super::{
    console,
    source::{ScenarioArgs, plot},
};
use crate::{
    Result, drive::tooth::Tooth, files, report::contact::outline::Format, statics::analysis::profile,
};

/// Show the modified tooth with its clearance, curvature and play, and export the disc
#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// Write the outline of the whole disc in mm, as .csv, .svg or .dxf; repeatable
    #[arg(short, long = "output", value_name = "FILE")]
    outputs: Vec<PathBuf>,
    /// Plot the tooth, its clearance and its curvature
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let formats = self.outputs.iter().map(|path| Format::of(path)).collect::<Result<Vec<_>>>()?;
        let scenario =
            self.scenario.load_for(&[(files::BY_EXTENSION, &self.outputs), ("svg", self.plot.as_slice())])?;
        let drive = &scenario.drive;
        if !formats.is_empty() {
            let outline = Tooth::new(&drive.cycloid, &drive.modification).outline();
            for (path, format) in self.outputs.iter().zip(formats) {
                files::write_with(path, &scenario.inputs, |out| format.write(out, &outline))?;
            }
        }
        let result = profile(drive);
        plot(self.plot.as_deref(), &scenario, || result.figure(drive))?;
        console::show(&result, self.json)
    }
}
