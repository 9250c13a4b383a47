//! `rvdyn stiffness`.

use std::path::PathBuf;

use super::{
    console,
    load_case::CaseArgs,
    numbers::{bounded, such_that},
    source::plot,
};
use crate::{
    Result, files,
    statics::analysis::{Case, Method, Span, stiffness},
};

/// Show mesh and whole-drive stiffness and static transmission error against the crank angle
#[derive(clap::Args)]
pub(super) struct Args {
    /// The load on the output [default: the rated torque]
    #[arg(long, value_name = "TORQUE", value_parser = bounded)]
    torque_nm: Option<f64>,
    /// How much rotation to cover
    #[arg(long, default_value = "mesh")]
    span: Span,
    /// Positions per mesh cycle [default: 72, 18 or 6, by the span]
    #[arg(long, value_name = "COUNT")]
    steps: Option<usize>,
    /// Multiply the mesh stiffness by this; 0.7 is the usual empirical allowance for errors
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = factor)]
    mesh_factor: f64,
    #[command(flatten)]
    case: CaseArgs,
    /// Write the curves as CSV
    #[arg(short, long, value_name = "OUT.csv")]
    output: Option<PathBuf>,
    /// Plot the stiffnesses and the transmission error
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let scenario = self
            .case
            .load(Method::Equilibrium, &[("csv", self.output.as_slice()), ("svg", self.plot.as_slice())])?;
        let case = Case {
            span: Some(self.span),
            steps: self.steps,
            ..self.case.case(&scenario.drive, self.torque_nm)
        };
        let result = stiffness(&scenario.drive, &case, self.mesh_factor)?;
        if let Some(path) = &self.output {
            files::write_with(path, &scenario.inputs, |out| result.write_csv(out))?;
        }
        plot(self.plot.as_deref(), &scenario, || result.figure())?;
        console::show(&result, self.json)
    }
}

fn factor(text: &str) -> Result<f64, String> {
    such_that(text, |factor| factor > 0.0 && factor <= 1.0, "a number above 0, up to 1")
}
