//! `rvdyn contact`.

use std::path::PathBuf;

use super::{console, load_case::CaseArgs, numbers::bounded, source::write};
use crate::{
    Result,
    analysis::{ContactOptions, Method, Span, contact},
};

/// Show how the pins share a torque: forces, stresses, bearing loads and the margin
#[derive(clap::Args)]
pub(super) struct Args {
    /// The load on the output; several are separated by commas [default: the rated torque]
    #[arg(long, value_name = "TORQUE", value_delimiter = ',', value_parser = bounded)]
    torque_nm: Vec<f64>,
    /// How the pin forces are found
    #[arg(long, default_value = "equilibrium")]
    method: Method,
    /// Give the worst over this much rotation, in place of one crank angle
    #[arg(long)]
    span: Option<Span>,
    /// Positions per mesh cycle [default: 72, 18 or 6, by the span]
    #[arg(long, value_name = "COUNT", requires = "span")]
    steps: Option<usize>,
    /// The disc whose pins are listed
    #[arg(long, value_name = "NUMBER", default_value_t = 0)]
    disc: usize,
    /// The output's speed, for the sliding speeds [default: the rated speed]
    #[arg(long, value_name = "SPEED", value_parser = bounded)]
    output_speed_rpm: Option<f64>,
    #[command(flatten)]
    case: CaseArgs,
    /// Plot the forces on the disc, and force and stress against phase
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let CaseArgs { position, radial_force_n, sliding } = self.case;
        let scenario = position.load(&[("svg", self.plot.as_slice())])?;
        let Self { torque_nm, method, span, steps, disc, output_speed_rpm, .. } = self;
        let options = ContactOptions {
            torque_nm,
            method,
            span,
            steps,
            disc,
            output_speed_rpm,
            crank_deg: position.crank_deg,
            radial_force_n,
            sliding,
            monitor: console::monitor(),
        };
        let found = contact(&scenario, &options)?;
        write(self.plot.as_deref(), &scenario, || found.to_svg())?;
        console::show(&found, self.json)?;
        found.warnings.iter().for_each(console::warn);
        Ok(())
    }
}
