//! The tooth and the crown with the least stress or transmission error, within limits.
//!
//! [`minimax`] searches a [`form`] of tooth on the surrogate model of [`search`]. What it finds is written as a
//! scenario's values, and only the [`measures`] of that scenario decide whether it is kept: [`problem`]
//! goes round that loop.

mod crown;
mod form;
mod limits;
mod measures;
mod minimax;
mod options;
mod problem;
mod search;

use std::path::Path;

pub(crate) use form::REMOVED;
pub use form::ToothForm;
pub use limits::DesignLimits;
pub use measures::DesignMetrics;
pub use options::OptimizeOptions;
pub use problem::Compromise;
use problem::{Design, Problem};
use serde::{Serialize, Serializer};
use serde_json::json;

use super::rewrite;
use crate::{
    Error, Result, Scenario, Warning, WarningCode, analysis::Source, numbers::compact, statics::binding,
};

/// The result of [`optimize`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Optimum {
    /// The scenario's title.
    pub title: String,
    /// The loads on the output.
    pub torques_nm: Vec<f64>,
    /// The family that the tooth was chosen from.
    pub form: ToothForm,
    /// The weight of the transmission error in the objective.
    pub error_weight: f64,
    /// The limits that applied.
    pub limits: DesignLimits,
    /// The metrics of the start.
    pub before: DesignMetrics,
    /// Those of the new design.
    pub after: DesignMetrics,
    /// `(key, TOML value)`, as [`Scenario::with`] takes them. Empty if nothing better than the start was
    /// found.
    #[serde(serialize_with = "keys_and_values")]
    pub changes: Vec<(String, String)>,
    /// The Pareto-optimal designs within the limits, by rising stress. Empty unless it was asked for.
    pub trade_off: Vec<Compromise>,
    /// DesignLimits that the new design exceeds, and reasons to distrust it.
    #[serde(flatten, with = "crate::diagnostics::with_codes")]
    pub warnings: Vec<Warning>,
    /// The scenario with the new design.
    #[serde(skip)]
    pub scenario: Scenario,
    #[serde(skip)]
    pub(crate) source: Source,
}

/// Each change as `{key, value}`, as `check` lists values.  Their TOML is JSON too.
fn keys_and_values<S: Serializer>(changes: &[(String, String)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(changes.iter().map(|(key, toml)| {
        json!({ "key": key, "value": serde_json::from_str(toml).unwrap_or_else(|_| json!(toml)) })
    }))
}

/// Chooses the tooth's modifications, and optionally the crown, for the least stress or transmission error.
///
/// Unless the limits rule the start out, the result is no worse than it.
///
/// ```
/// use rvdyn::study::{OptimizeOptions, ToothForm, optimize};
///
/// let mut options = OptimizeOptions::default();
/// options.form = ToothForm::EquidistantShift;
/// let found = optimize(&rvdyn::Scenario::preset("rv-40e")?, &options)?;
/// assert!(found.after.peak_pin_stress_mpa <= found.before.peak_pin_stress_mpa);
/// let improved: rvdyn::Scenario = found.scenario;
/// # Ok::<(), rvdyn::Error>(())
/// ```
pub fn optimize(scenario: &Scenario, options: &OptimizeOptions) -> Result<Optimum> {
    let limits = options.checked()?;
    let rated = [scenario.drive.rating.torque];
    let torques = if options.torque_nm.is_empty() { &rated } else { &options.torque_nm[..] };
    let preload = binding(&scenario.drive)?;
    let measures = DesignMetrics::new(&scenario.drive, torques, options.crown)?;
    if measures.peak_pin_stress_mpa == 0.0 {
        return Err(Error::input("no pin is loaded at this torque; give one that the drive works at"));
    }
    let (limits, start) =
        (limits.resolved(&measures), Design { changes: Vec::new(), scenario: scenario.clone(), measures });
    let problem = Problem { options, torques, start, limits, trials: 0.into() };
    let mut best = problem.best_tooth(options.error_weight)?;
    let trade_off = if options.trade_off { problem.trade_off(&best) } else { Vec::new() };
    if options.crown {
        let sharings = [&best.measures.sharings[..], &best.measures.turns].concat();
        let crown = crown::choose(&best.scenario.drive, &sharings)?;
        best = problem.design([best.changes, crown].concat())?;
    }

    options.monitor.check()?;
    let (before, after) = (problem.start.measures, best.measures);
    let new_preload = binding(&best.scenario.drive)?.filter(|new| preload.as_ref() != Some(new));
    let mut warnings = scenario.warnings.clone();
    warnings.extend(preload);
    warnings
        .extend(new_preload.map(|new| WarningCode::Binding.warning(format!("with the new tooth, {new}"))));
    for sharing in &after.sharings {
        warnings
            .extend(sharing.overload(sharing.clone().across_face(&best.scenario.drive)?.peak_pressure_mpa()));
    }
    if !best.changes.is_empty()
        && after.ground_peak_pin_stress_mpa.is_none_or(|ground| ground > 1.1 * after.peak_pin_stress_mpa)
    {
        warnings.push(WarningCode::SharpProfile.warning(
            "the new tooth bends sharply where it is loaded, so its true stress is above the nominal one",
        ));
    }
    Ok(Optimum {
        title: scenario.title.clone(),
        torques_nm: torques.to_vec(),
        form: options.form,
        error_weight: options.error_weight,
        limits,
        before,
        after,
        changes: best.changes,
        trade_off,
        warnings,
        scenario: best.scenario,
        source: Source::of(scenario),
    })
}

impl Optimum {
    /// Writes the improved scenario: the start's file with the new values, and with its layout and comments kept.
    /// If that is not possible, the resolved scenario is written, and the returned warning says so.
    pub fn save_scenario(&self, output: impl AsRef<Path>) -> Result<Option<Warning>> {
        let edit = |document: &mut _| {
            self.changes.iter().try_for_each(|(key, value)| rewrite::set(document, key, value))?;
            let mut written = self.changes.iter().filter(|(_, value)| value != REMOVED);
            written.try_for_each(|(key, _)| {
                rewrite::comment(document, key, "optimised", &format!("for {}", self.loads()))
            })
        };
        rewrite::save(edit, &self.scenario, &self.source.inputs, output.as_ref())
    }

    /// The torques, with their unit.
    pub(crate) fn loads(&self) -> String {
        format!(
            "{} N·m",
            self.torques_nm.iter().map(|&torque| compact(torque, 5)).collect::<Vec<_>>().join(", ")
        )
    }
}
