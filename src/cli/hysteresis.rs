//! `rvdyn hysteresis`.

use std::path::PathBuf;

use super::{
    console,
    numbers::bounded,
    source::{ScenarioArgs, plot},
};
use crate::{
    Result, files,
    statics::{binding, hysteresis},
    units::DEG,
};

/// Do the catalogue test: stiffness, lost motion and backlash with the input locked
#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// Cycle the output torque to plus and minus this [default: the rated torque]
    #[arg(long, value_name = "TORQUE", value_parser = bounded)]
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
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let scenario =
            self.scenario.load_for(&[("csv", self.output.as_slice()), ("svg", self.plot.as_slice())])?;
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
