//! `rvdyn modes`.

use std::path::PathBuf;

use super::{
    console,
    numbers::{bounded, positive},
    source::ScenarioArgs,
};
use crate::{
    Result, files,
    report::vibration::{Analysis, ModesReport, write_matrices},
    units::RPM,
};

/// Find natural frequencies, damping and mode shapes under load, and the critical speeds
#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// The load on the output [default: the rated torque]
    #[arg(long, value_name = "TORQUE", value_parser = bounded)]
    torque_nm: Option<f64>,
    /// The highest input speed in the Campbell diagram [default: twice the rated speed, or the scenario's
    /// top speed if higher]
    #[arg(long, value_name = "SPEED", value_parser = positive)]
    max_speed_rpm: Option<f64>,
    /// Write the frequency response from the input and from the load to the output's angle
    #[arg(short, long, value_name = "OUT.csv")]
    output: Option<PathBuf>,
    /// Write the mass, damping and stiffness matrices
    #[arg(long, value_name = "FILE.json")]
    matrices: Option<PathBuf>,
    /// Draw the Campbell diagram and the frequency response
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print the result as JSON, with each mode's shape and energies
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let scenario = self.scenario.load_for(&[
            ("csv", self.output.as_slice()),
            ("json", self.matrices.as_slice()),
            ("svg", self.plot.as_slice()),
        ])?;
        let torque = self.torque_nm.unwrap_or(scenario.drive.rating.torque);
        let report = ModesReport::new(&scenario, torque, self.max_speed_rpm.map(|speed| speed * RPM))?;
        report.preload.iter().for_each(console::warn);
        if let Some(path) = &self.output {
            files::write_with(path, &scenario.inputs, |out| report.write_csv(out))?;
        }
        if let Some(path) = &self.matrices {
            files::write_with(path, &scenario.inputs, |out| write_matrices(&report.modes, out))?;
        }
        if let Some(path) = &self.plot {
            report.figure().save(path, &scenario.inputs)?;
        }
        console::show(&report, self.json)
    }
}
