//! `rvdyn face`.

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;

use super::{console, load_case::CaseArgs, numbers::bounded, source::plot};
use crate::{
    Result,
    contact::face::{DEFAULT_STRIPS, MAX_STRIPS},
    files,
    statics::analysis::{Case, Method, face_pressure, load_sharing},
};

/// Show the pressure across the face of one pin, with tilt and crowning
#[derive(clap::Args)]
pub(super) struct Args {
    /// The load on the output [default: the rated torque]
    #[arg(long, value_name = "TORQUE", value_parser = bounded)]
    torque_nm: Option<f64>,
    /// How the pin's force is found
    #[arg(long, default_value = "equilibrium")]
    method: Method,
    /// The pin, as `rvdyn contact` numbers it [default: the one with the largest force]
    #[arg(long, value_name = "NUMBER")]
    pin: Option<usize>,
    /// The disc that the pin bears on
    #[arg(long, value_name = "NUMBER", default_value_t = 0)]
    disc: usize,
    /// How many strips the face is cut into
    #[arg(long, value_name = "COUNT", default_value_t = DEFAULT_STRIPS)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(3..=MAX_STRIPS as u64))]
    strips: usize,
    #[command(flatten)]
    case: CaseArgs,
    /// Write the pressure and the half-width of each strip as CSV
    #[arg(short, long, value_name = "OUT.csv")]
    output: Option<PathBuf>,
    /// Plot the pressure and the contact patch
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let scenario =
            self.case.load(self.method, &[("csv", self.output.as_slice()), ("svg", self.plot.as_slice())])?;
        let drive = &scenario.drive;
        let case = Case { disc: self.disc, ..self.case.case(drive, self.torque_nm) };
        let result = face_pressure(drive, &load_sharing(drive, &case, self.method)?, self.pin, self.strips)?;
        if let Some(path) = &self.output {
            files::write_with(path, &scenario.inputs, |out| result.write_csv(out))?;
        }
        plot(self.plot.as_deref(), &scenario, || result.figure())?;
        console::show(&result, self.json)?;
        result.warning().iter().for_each(console::warn);
        Ok(())
    }
}
