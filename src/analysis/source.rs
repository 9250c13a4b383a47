//! What an analysis takes from its scenario besides the drive: warnings, the title and the input files.

use std::path::PathBuf;

use super::case::{Case, Method};
use crate::{
    ErrorKind, Result, Scenario, Warning, WarningCode, diagnostics::option, drive::Drive, statics::binding,
};

/// What a result keeps of its scenario, to plot and save itself.
#[derive(Clone, Debug, Default)]
pub(crate) struct Source {
    pub title: String,
    /// The files that no output may replace.
    pub inputs: Vec<PathBuf>,
}

impl Source {
    pub fn of(scenario: &Scenario) -> Self {
        Self { title: scenario.title.clone(), inputs: scenario.inputs.clone() }
    }
}

/// The result of `solve` for the whole drive, and the warnings that go before its own: those of the scenario,
/// and one if the drive binds. That is the likely cause if no solution is found, so the error then says it too.
pub(crate) fn solve_whole<T>(
    scenario: &Scenario,
    solve: impl FnOnce(&Drive) -> Result<T>,
) -> Result<(T, Vec<Warning>)> {
    let preload = binding(&scenario.drive)?;
    let result = solve(&scenario.drive).map_err(|error| match &preload {
        Some(preload) if error.kind() == ErrorKind::Failed => {
            error.reworded(format!("{}\n{}", error.template(), preload.template()))
        }
        _ => error,
    })?;
    Ok((result, scenario.warnings.iter().cloned().chain(preload).collect()))
}

/// [`solve_whole`], unless the `method` is the handbook's, which ignores a part of `case`. The pins have the
/// misalignment that the scenario's loads out of the plane cause.
pub(super) fn solve_by<T>(
    scenario: &Scenario,
    method: Method,
    case: &Case,
    solve: impl FnOnce(&Drive) -> Result<T>,
) -> Result<(T, Vec<Warning>)> {
    let tilted = scenario.operation.tilted_drive(&scenario.drive, scenario.settings.duration);
    let solve = |drive: &Drive| solve(tilted.as_ref().unwrap_or(drive));
    if method == Method::Equilibrium {
        return solve_whole(scenario, solve);
    }
    let ignored = (case.sliding != 0.0 || case.radial_force != 0.0).then(|| {
        let [sliding, force] = ["sliding", "radial_force_n"].map(option);
        WarningCode::NoEffect.warning(format!("the handbook method leaves out {sliding} and {force}"))
    });
    Ok((solve(&scenario.drive)?, scenario.warnings.iter().cloned().chain(ignored).collect()))
}
