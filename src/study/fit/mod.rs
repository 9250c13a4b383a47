//! Calibration: the values of some scenario keys at which the model best matches a trace.
//!
//! A target turns a scenario into weighted residuals, and the [`solver`] minimises their squares within
//! bounds. An oscillation gives a match in time a local minimum at each cycle of phase error, so that target is
//! approached in stages: see [`history`].

mod calibrated;
mod choice;
mod condition;
mod eccentricity;
mod history;
mod hysteresis;
mod measured;
mod options;
mod orders;
mod parameter;
mod records;
mod search;
mod several;
mod sizing;
mod slow;
mod solver;
mod target;
mod uncertainty;

use std::path::PathBuf;

use condition::Condition;
pub use options::{Direction, FitBy, FitOptions};
pub(crate) use parameter::FreeKey;
use parameter::Parameter;
pub use records::{MatchedOrder, MatchedRecord, MatchedValue};
pub use search::FittedKey;
use serde::Serialize;
pub(crate) use target::Overlay;
use target::{CLUSTERS, Candidate, FitReview, Objective, Target};

use crate::{
    Result, Scenario, Warning,
    diagnostics::distinct,
    signal::mean,
    traces::{Along, Trace},
    units::ARCSEC,
};

/// The outcome of a calibration.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// What was matched.
    pub by: FitBy,
    /// The value of each free key.
    pub keys: Vec<FittedKey>,
    /// The RMS difference over the trace's RMS at the start, with each array of channels counting alike.
    pub nrmse_before: f64,
    /// The same with the fitted values.
    pub nrmse_after: f64,
    /// How much later an event is in the trace, if that was searched for along time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offset_s: Option<f64>,
    /// The same along an angle.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offset_deg: Option<f64>,
    /// The amplitude of order 1 that is put down to the rig's encoder, as a mean over the records, if that was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoder_eccentricity_arcsec: Option<f64>,
    /// How many times the model was solved.
    pub runs: usize,
    /// Whether the search settled before its limit of trials.
    pub converged: bool,
    /// If the static solver matched orders, each record beside the calibrated model; otherwise empty.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub records: Vec<MatchedRecord>,
    /// What was assumed, and which values the data do not determine.
    #[serde(flatten, with = "crate::diagnostics::with_codes")]
    pub warnings: Vec<Warning>,
    /// The scenario with the fitted values. It is not serialised.
    #[serde(skip)]
    pub scenario: Scenario,
    /// The calibrated model over the trace.
    #[serde(skip)]
    pub(crate) overlays: Vec<Overlay>,
    /// The files that were read, which no output may replace.
    #[serde(skip)]
    pub(crate) inputs: Vec<PathBuf>,
}

/// Adjusts the [`free`](FitOptions::free) keys of `scenario` to match `traces`, by bounded least squares.
///
/// A trace is a record along time or angle, a hysteresis loop, or a table of order amplitudes with a row for each record.
///
/// ```
/// use rvdyn::{
///     Scenario,
///     study::{FitOptions, fit},
///     traces::{Trace, TraceOptions},
/// };
///
/// // A hysteresis loop, measured with the input locked.
/// let torque = vec![-400.0, -200.0, 200.0, 400.0, 200.0, -200.0, -400.0];
/// let twist = vec![-4.6, -2.6, 2.5, 4.6, 2.6, -2.5, -4.6];
/// let columns = [("torque", "N*m", torque), ("twist", "arcmin", twist)];
/// let measured = Trace::from_arrays("loop", columns, &TraceOptions::default())?;
///
/// let mut options = FitOptions::default();
/// options.free = vec!["drive.bearings.disc.stiffness_n_per_m".into()];
/// let calibrated = fit(&Scenario::preset("rv-40e")?, &[&measured], &options)?;
/// assert!(calibrated.nrmse_after < calibrated.nrmse_before);
/// println!("{}", calibrated.scenario.to_toml());
/// # Ok::<(), rvdyn::Error>(())
/// ```
pub fn fit(scenario: &Scenario, traces: &[&Trace], options: &FitOptions) -> Result<Fit> {
    options.check()?;
    let fit = Fit::new(scenario, traces, options);
    // The solver takes a trial that was stopped for one that cannot be solved.
    options.monitor.check().and(fit)
}

impl Fit {
    fn new(scenario: &Scenario, traces: &[&Trace], options: &FitOptions) -> Result<Self> {
        let parameters = Parameter::of_keys(scenario, &options.free_keys()?)?;
        let (by, target) = choice::target(scenario, traces, options)?;
        let found = search::search(scenario, parameters, &*target, &options.monitor)?;
        let review = target.review(&found.best)?;
        let offset_along =
            |along: Along| (target.searched_along() == Some(along)).then_some(found.best.offset);
        let mut notes = vec![&scenario.warnings];
        notes.extend(traces.iter().map(|trace| &trace.notes).chain([&review.warnings, &found.warnings]));
        Ok(Self {
            by,
            keys: found.keys,
            nrmse_before: found.nrmse_before,
            nrmse_after: found.nrmse_after,
            offset_s: offset_along(Along::Time),
            offset_deg: offset_along(Along::Angle).map(f64::to_degrees),
            encoder_eccentricity_arcsec: options
                .encoder_eccentricity
                .then(|| mean(&review.eccentricities) / ARCSEC),
            runs: found.runs,
            converged: found.converged,
            warnings: distinct(notes),
            records: review.records,
            scenario: found.best.scenario,
            overlays: review.overlays,
            inputs: scenario
                .inputs
                .iter()
                .chain(traces.iter().flat_map(|trace| &trace.path))
                .cloned()
                .collect(),
        })
    }
}
