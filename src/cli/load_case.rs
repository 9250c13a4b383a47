//! The arguments that the static analyses share: the load, the position and the plot.

use std::path::Path;

use super::{console, source::ScenarioArgs};
use crate::{
    Result, Scenario,
    drive::Drive,
    report::plot::Figure,
    statics::{
        analysis::{Case, Method},
        binding,
    },
    units::DEG,
};

/// Everything about a static case but its torque.
#[derive(clap::Args)]
pub(super) struct CaseArgs {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// The direction of the first disc's eccentric, counter-clockwise from pin 0
    #[arg(long, value_name = "ANGLE", default_value = "0", value_parser = bounded, allow_hyphen_values = true)]
    crank_deg: f64,
    /// A force on the carrier along +x
    #[arg(long, value_name = "FORCE", default_value = "0", value_parser = bounded, allow_hyphen_values = true)]
    radial_force_n: f64,
    /// Include the friction of a drive that turns slowly this way [default: no friction]
    #[arg(long, value_name = "WAY")]
    sliding: Option<Sliding>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Sliding {
    /// Counter-clockwise, so that the input drives a positive torque
    Forward,
    /// Clockwise, so that a positive torque drives the input
    Backward,
}

impl CaseArgs {
    /// Loads the scenario, and warns of what `method` will make of it.
    pub fn load(&self, method: Method) -> Result<Scenario> {
        let scenario = self.scenario.load()?;
        match method {
            Method::Equilibrium => binding(&scenario.drive)?.iter().for_each(console::warn),
            Method::Handbook if self.sliding.is_some() || self.radial_force_n != 0.0 => {
                console::warn("the handbook method leaves out --sliding and --radial-force-n");
            }
            Method::Handbook => {}
        }
        Ok(scenario)
    }

    /// The case at one crank angle, under `torque` N·m or else the rated torque.
    pub fn case(&self, drive: &Drive, torque: Option<f64>) -> Case {
        Case {
            torque: torque.unwrap_or(drive.rating.torque),
            radial_force: self.radial_force_n,
            sliding: match self.sliding {
                Some(Sliding::Forward) => 1.0,
                Some(Sliding::Backward) => -1.0,
                None => 0.0,
            },
            crank_angle: self.crank_deg * DEG,
            ..Case::default()
        }
    }
}

/// Writes `figure` under the scenario's title, if a plot was asked for.
pub(super) fn plot(path: Option<&Path>, scenario: &Scenario, figure: impl FnOnce() -> Figure) -> Result<()> {
    path.map_or(Ok(()), |path| figure().subtitle(scenario.title()).save(path, &scenario.inputs))
}

/// Parses a torque, force, speed or angle that some drive could meet.
pub(super) fn bounded(text: &str) -> Result<f64, String> {
    let value = console::finite(text)?;
    // Adding zero turns −0 into 0.
    if value.abs() <= 1e8 { Ok(value + 0.0) } else { Err("expected a number from -1e8 to 1e8".to_owned()) }
}
