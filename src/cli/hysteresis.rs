//! `rvdyn hysteresis`.

use std::path::PathBuf;

use super::{
    console,
    load_case::{bounded, plot},
    source::ScenarioArgs,
};
use crate::{
    Result, files,
    statics::{binding, hysteresis},
    units::DEG,
};

/// The catalogue test: stiffness, lost motion and backlash with the input locked
#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Args {
    #[command(flatten)]
    source: ScenarioArgs,
    /// Cycle the output torque to plus and minus this [default: the rated torque]
    #[arg(long, value_name = "T", value_parser = bounded)]
    torque_nm: Option<f64>,
    /// The direction of the first disc's eccentric, counter-clockwise from pin 0
    #[arg(long, value_name = "ANGLE", default_value_t = 0.0, value_parser = bounded)]
    crank_deg: f64,
    /// Write the loop as CSV
    #[arg(short, long, value_name = "OUT.csv")]
    output: Option<PathBuf>,
    /// Draw the loop
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let scenario = self.source.load()?;
        let drive = &scenario.drive;
        binding(drive)?.iter().for_each(console::warn);
        let angle = -self.crank_deg * DEG / drive.cycloid.lobes() as f64;
        let test = hysteresis(drive, angle, self.torque_nm.unwrap_or(drive.rating.torque))?;
        if let Some(path) = &self.output {
            files::write_with(path, &scenario.inputs, |out| test.write_csv(out))?;
        }
        plot(self.plot.as_deref(), &scenario, || test.figure())?;
        console::show(&test, self.json)
    }
}
