//! `rvdyn stiffness`.

use super::{
    console,
    curves::CurveArgs,
    load_case::CaseArgs,
    numbers::{bounded, parser},
};
use crate::{
    Result,
    analysis::{Span, StiffnessOptions, stiffness},
};

/// Show mesh and whole-drive stiffness and static transmission error against the crank angle
#[derive(clap::Args)]
#[command(mut_arg("plot", |flag| flag.help("Plot the stiffnesses and the transmission error")))]
pub(super) struct Args {
    /// The load on the output [default: the rated torque]
    #[arg(long, value_name = "TORQUE", value_parser = bounded)]
    torque_nm: Option<f64>,
    /// How much rotation to cover [default: until the drive repeats, which with errors is a turn of the output]
    #[arg(long)]
    span: Option<Span>,
    /// Positions per mesh cycle [default: 72, 18 or 6, by the span]
    #[arg(long, value_name = "COUNT")]
    steps: Option<usize>,
    /// Multiply the mesh stiffness by this; 0.7 is the usual empirical allowance for errors
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = parser(StiffnessOptions::MESH_FACTOR))]
    mesh_factor: f64,
    #[command(flatten)]
    case: CaseArgs,
    #[command(flatten)]
    curves: CurveArgs,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let CaseArgs { position, radial_force_n, sliding } = self.case;
        let scenario = position.load(&self.curves.outputs())?;
        let Self { torque_nm, span, steps, mesh_factor, .. } = self;
        let options = StiffnessOptions {
            torque_nm,
            span,
            steps,
            mesh_factor,
            crank_deg: position.crank_deg,
            radial_force_n,
            sliding,
            monitor: console::monitor(),
        };
        let found = stiffness(&scenario, &options)?;
        self.curves.deliver(&found, scenario.title(), &scenario.inputs)?;
        found.warnings.iter().for_each(console::warn);
        Ok(())
    }
}
