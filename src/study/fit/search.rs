//! The search for the values that match a target best, in stages, and what the data say of each.

use std::sync::atomic::{AtomicUsize, Ordering};

use serde::Serialize;

use super::{Candidate, Objective, Parameter, Target, sizing, solver, uncertainty::Uncertainty};
use crate::{
    Error, Monitor, Result, Scenario, Stage, Warning, WarningCode, numbers::compact, statics::binding,
};

/// A misfit above this makes the fitted values unreliable.
const POOR_FIT: f64 = 0.2;

/// A key ends at the edge of jamming if this many of its natural steps would jam the drive.
const NEAR_JAM: f64 = 0.02;

/// One key's outcome, in the key's unit.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FittedKey {
    /// The key's path.
    pub key: String,
    /// The scenario's value.
    #[serde(skip)]
    pub(crate) given: f64,
    /// The scenario's value, brought within the bounds.
    pub start: f64,
    /// The fitted value.
    pub value: f64,
    /// One standard deviation to two digits, if the data determine the value at all.
    pub uncertainty: Option<f64>,
    /// The least and the greatest value that were allowed.
    pub bounds: [f64; 2],
}

/// The end of a search.
pub(super) struct SearchOutcome {
    pub keys: Vec<FittedKey>,
    pub best: Candidate,
    pub nrmse_before: f64,
    pub nrmse_after: f64,
    pub runs: usize,
    pub converged: bool,
    pub warnings: Vec<Warning>,
}

/// Adjusts the `parameters`, which are keys of `scenario`, and the target's offset if it has one to fit.
pub(super) fn search(
    scenario: &Scenario,
    mut parameters: Vec<Parameter>,
    target: &dyn Target,
    monitor: &Monitor,
) -> Result<SearchOutcome> {
    let keys: Vec<String> = parameters.iter().map(|parameter| parameter.name.clone()).collect();
    let (offset, scale) = target.offset();
    parameters.extend(scale.map(|scale| Parameter::offset(offset, scale)));
    let overrides =
        |values: &[f64]| scenario.overrides_for(keys.iter().map(String::as_str).zip(values.iter().copied()));
    let changed = |values: &[f64]| scenario.with(&overrides(values)?);
    // The search backs off from a drive that is jammed. A run checks that itself.
    let is_static = target.is_static();
    let candidate = |values: &[f64]| {
        let scenario = changed(values)?;
        if is_static {
            binding(&scenario.drive)?;
        }
        Ok::<_, Error>(Candidate { scenario, offset: values.get(keys.len()).copied().unwrap_or(offset) })
    };
    let runs = AtomicUsize::new(0);
    let evaluate = |stage: &Objective, values: &[f64]| {
        monitor.check()?;
        monitor.report(Stage::Searching, runs.fetch_add(1, Ordering::Relaxed) as u64 + 1, None);
        (stage.residuals)(&candidate(values)?)
    };

    let start: Vec<f64> = parameters.iter().map(|parameter| parameter.start).collect();
    let mut values = start.clone();
    if parameters.iter().any(|parameter| parameter.sizes().next().is_some()) {
        let stage = target.stage(target.approaches(), &candidate(&start)?)?;
        values = sizing::size(&mut parameters, &start, &|values| evaluate(&stage, values))?;
    }
    for approach in (0..target.approaches()).filter(|_| !keys.is_empty()) {
        let stage = target.stage(approach, &candidate(&values)?)?;
        values = solver::approach(&parameters, &values, &|values| evaluate(&stage, values))?;
    }
    let stage = target.stage(target.approaches(), &candidate(&values)?)?;
    let residuals = |values: &[f64]| evaluate(&stage, values);
    let nrmse_before = solver::norm(&residuals(&start)?);
    if keys.is_empty() {
        return Ok(SearchOutcome {
            keys: Vec::new(),
            best: candidate(&start)?,
            nrmse_before,
            nrmse_after: nrmse_before,
            runs: 1,
            converged: true,
            warnings: Vec::new(),
        });
    } else if nrmse_before < solver::norm(&residuals(&values)?) {
        values = start;
    }
    let solution = solver::minimise(&parameters, &values, &residuals, target.tolerance())?;

    let uncertainty = Uncertainty::of(&solution, &stage.clusters);
    let mut warnings = uncertainty.warnings(&parameters, &solution.values);
    let values: Vec<f64> =
        parameters.iter().zip(&solution.values).map(|(parameter, &value)| parameter.rounded(value)).collect();
    let jams = |values: &[f64]| changed(values).is_ok_and(|scenario| binding(&scenario.drive).is_err());
    // At the edge of jamming, rounding could carry the values over it.
    let values = if jams(&values) { solution.values.clone() } else { values };
    for (index, parameter) in parameters[..keys.len()].iter().enumerate() {
        let moved = |steps: f64| {
            let mut moved = values.clone();
            moved[index] = parameter.moved(values[index], steps);
            moved
        };
        if [-NEAR_JAM, NEAR_JAM].into_iter().any(|steps| jams(&moved(steps))) {
            warnings.push(WarningCode::AtBound.warning(format!(
                "{} ended where the errors would jam the drive, so the best match may lie beyond",
                parameter.name
            )));
        }
    }
    let nrmse_after = solver::norm(&solution.residuals);
    if !solution.converged {
        warnings.push(
            WarningCode::PoorFit
                .warning("the search ended before it settled; fit again from the calibrated scenario"),
        );
    }
    if nrmse_after > POOR_FIT {
        let misfit = compact(100.0 * nrmse_after, 3);
        warnings.push(WarningCode::PoorFit.warning(format!(
            "the model still differs from the trace by {misfit} %, so the values may only make up for something else"
        )));
    }
    let fitted = |(index, parameter): (usize, &Parameter)| FittedKey {
        key: parameter.name.clone(),
        given: parameter.given,
        start: parameter.start,
        value: values[index],
        uncertainty: uncertainty.deviations[index]
            .and_then(|deviation| format!("{:.1e}", deviation * parameter.slope(values[index])).parse().ok()),
        bounds: parameter.bounds,
    };
    Ok(SearchOutcome {
        keys: parameters[..keys.len()].iter().enumerate().map(fitted).collect(),
        best: candidate(&values)?,
        nrmse_before,
        nrmse_after,
        runs: runs.load(Ordering::Relaxed),
        converged: solution.converged,
        warnings,
    })
}
