//! The arguments of every command that reads a scenario.

use std::path::{Path, PathBuf};

use super::console;
use crate::{
    Result, Scenario,
    files::{self, Outputs},
};

/// A scenario file and changes to it.
#[derive(clap::Args)]
pub(super) struct ScenarioArgs {
    /// The scenario file, in TOML, or a result whose stored scenario is to be used
    #[arg(value_name = "SCENARIO")]
    pub scenario: PathBuf,
    /// Change a key of the scenario, as in drive.cycloid.eccentricity_mm=1.4; repeatable
    #[arg(long, value_name = "KEY=VALUE", value_parser = assignment)]
    pub set: Vec<(String, String)>,
}

impl ScenarioArgs {
    /// Loads the scenario with its changes, and prints its warnings.
    pub fn load(&self) -> Result<Scenario> {
        let scenario = Scenario::load_with(&self.scenario, &self.set)?;
        scenario.warnings.iter().for_each(console::warn);
        Ok(scenario)
    }

    /// [`Self::load`], and refuses `outputs` that could not be written.
    pub fn load_for(&self, outputs: &Outputs) -> Result<Scenario> {
        let scenario = self.load()?;
        files::check_outputs(outputs, &scenario.inputs)?;
        Ok(scenario)
    }
}

/// Writes `text` to `path`, if one was given.
pub(super) fn write(path: Option<&Path>, scenario: &Scenario, text: impl FnOnce() -> String) -> Result<()> {
    path.map_or(Ok(()), |path| files::write(path, &scenario.inputs, text()))
}

/// Splits `KEY=VALUE` at its first equals sign.
pub(super) fn assignment(text: &str) -> Result<(String, String), String> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE, as in run.duration_s=2")?;
    Ok((key.trim().to_owned(), value.trim().to_owned()))
}
