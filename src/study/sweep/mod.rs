//! Many variants of one scenario, with a row of metrics for each.
//!
//! A row depends on the study and on its case's number, and on nothing else: no case starts from another's
//! solution, or draws from another's random numbers. So threads, shards and interruptions leave no trace.
//! Rows go to a [`journal`] as they come, and the tables and the summary are made by reading that back.

mod analysis;
mod columns;
mod design;
mod execute;
mod file;
mod forms;
mod journal;
mod options;
mod random;
mod ranking;
mod row_format;
mod runner;
mod summary;
mod table;
mod values;

use std::path::PathBuf;

pub use analysis::SweepAnalysis;
use analysis::Task;
use columns::{MetricColumn, columns, find_metric};
pub(crate) use design::Design;
pub(crate) use design::ERROR_SEED;
pub use execute::{ShardSummary, sweep, sweep_shard};
pub use forms::SweepValues;
pub(crate) use options::TORQUE;
pub use options::{MetricLimit, SweepOptions};
pub use ranking::Influence;
pub use runner::Shard;
pub use summary::{CaseRemark, LimitYield, MetricStatistics, Percentiles, SweepSummary};
pub use table::{ColumnValues, SweepColumn, SweepTable};
pub(crate) use values::Value;
#[cfg(feature = "report")]
pub(crate) use {design::Factor, summary::sampled};

use crate::{
    ErrorCode, ErrorKind, Result, Scenario, Warning, WarningCode,
    analysis::{Case, Method},
    diagnostics::option,
    scenario::TORQUES,
    statics::binding,
    text::printable,
};

/// The key whose value serves the static analyses as their torque, if it is varied or set.
const LOAD: &str = "load.torque_nm";

/// A sweep whose options have been checked, so that any further error belongs to a single case.
#[derive(Debug)]
pub(crate) struct Study {
    pub scenario: Scenario,
    /// The files that it reads.
    pub inputs: Vec<PathBuf>,
    /// Those of the study file and the scenario.
    warnings: Vec<Warning>,
    title: String,
    pub design: Design,
    analyses: Vec<SweepAnalysis>,
    method: Method,
    /// For the static analyses, but for its torque.
    case: Case,
    /// Whether that torque is the scenario's [`LOAD`].
    follows_load: bool,
    metrics: Vec<MetricColumn>,
    /// By their index in `metrics`, like `shown`.
    pub limits: Vec<(usize, MetricLimit)>,
    shown: Vec<usize>,
    /// A digest of all that the rows depend on.
    fingerprint: String,
}

/// The result of one case.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub case: usize,
    /// NaN where there is none.
    pub metrics: Vec<f64>,
    pub status: CaseStatus,
    /// Why there are no metrics, on one line.
    reason: String,
    warnings: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CaseStatus {
    Ok,
    /// The scenario was refused.
    Impossible,
    /// The solver found no solution.
    Failed,
}

impl Study {
    fn new(scenario: &Scenario, options: &SweepOptions) -> Result<Self> {
        let scenario = if options.set.is_empty() { scenario.clone() } else { scenario.with(&options.set)? };
        let analyses = checked_analyses(options)?;
        let design = Design::new(&scenario, options.varied(), options.samples, options.seed.unwrap_or(1))?;
        if options.seed.is_some() && options.samples.is_none() {
            return Err(ErrorCode::InvalidSweep.input(format!(
                "the seed is for keys that are drawn at random; `{ERROR_SEED}` draws other errors"
            )));
        }
        let metrics = columns(&analyses, design.inputs.iter().any(|input| input.key == TORQUE));
        let find = |name: &String| find_metric(&metrics, name);
        let limits = options.limit.iter().map(|(name, limit)| {
            let limit = limit
                .checked()
                .map_err(|cause| ErrorCode::InvalidSweep.input(format!("`{name}`: {cause}")))?;
            Ok((find(name)?, limit))
        });
        let limits = limits.collect::<Result<Vec<_>>>()?;
        let mut shown = options.show.iter().map(find).collect::<Result<Vec<_>>>()?;
        if shown.is_empty() {
            let is_limited = |index: usize| limits.iter().any(|limit| limit.0 == index);
            // An estimated rating follows the geometry, and so does a load that is left to it.
            let rating = |case| Some(scenario.with(&design.changes(case)).ok()?.drive.rating.torque);
            let has_own_loads =
                rating(0).zip(rating(design.cases - 1)).is_some_and(|(first, last)| first != last);
            let is_load = |name: &str| has_own_loads && [TORQUE, "peak_output_torque_nm"].contains(&name);
            let is_shown =
                |&index: &usize| metrics[index].is_main || is_limited(index) || is_load(&metrics[index].name);
            shown.extend((0..metrics.len()).filter(is_shown));
        }
        let method = options.method.unwrap_or_default();
        let case = Case { span: options.span, steps: options.steps, ..Case::default() };
        // Too many or too few steps are a fault of the study, not of each case.
        case.or_over_period(&scenario.drive).crank_angles(&scenario.drive)?;

        let mut changed =
            design.inputs.iter().map(|input| &input.key).chain(scenario.overrides.iter().map(|set| &set.0));
        let follows_load = changed.any(|key| key.starts_with(LOAD));
        let mut inputs: Vec<_> = options.file.iter().cloned().chain(scenario.inputs.clone()).collect();
        let settings = format!(
            "{} {analyses:?} {method:?} {case:?} {follows_load} {design:?}",
            env!("CARGO_PKG_VERSION")
        );
        let mut fingerprint = random::digest(random::digest(0, &settings), &scenario.to_toml());
        // A listed value may name a file of its own.
        for input in &design.inputs {
            let texts = input.listed().iter().filter(|value| value.number().is_none()).map(Value::to_toml);
            let naming_files = texts.filter(|text| text.contains("file") || Scenario::reads_file(&input.key));
            for variant in naming_files.filter_map(|text| scenario.with(&[(&input.key, text)]).ok()) {
                fingerprint = random::digest(fingerprint, &variant.to_toml());
                inputs.extend(variant.inputs);
            }
        }
        let (title, fingerprint) =
            (options.title.clone().unwrap_or(scenario.title.clone()), format!("x{fingerprint:016x}"));
        Ok(Self {
            warnings: options.note.iter().chain(&scenario.warnings).cloned().collect(),
            scenario,
            inputs,
            title,
            design,
            analyses,
            method,
            case,
            follows_load,
            metrics,
            limits,
            shown,
            fingerprint,
        })
    }

    pub fn cases(&self) -> usize {
        self.design.cases
    }

    fn solve(&self, case: usize, is_cancelled: &(dyn Fn() -> bool + Sync)) -> Row {
        let mut warnings = Vec::new();
        let (metrics, status, reason) = match self.metrics_of(case, is_cancelled, &mut warnings) {
            Ok(metrics) => (metrics, CaseStatus::Ok, String::new()),
            Err(error) => {
                let status = if error.kind() == ErrorKind::Input {
                    CaseStatus::Impossible
                } else {
                    CaseStatus::Failed
                };
                let reason = printable(error.to_string().lines().next().unwrap_or_default());
                (vec![f64::NAN; self.metrics.len()], status, reason)
            }
        };
        // Those of the scenario itself are given once, before the study.
        warnings.retain(|warning| !self.scenario.warnings.contains(warning));
        warnings.dedup();
        let warnings: Vec<_> = warnings.iter().map(Warning::to_string).collect();
        Row { case, metrics, status, reason, warnings: printable(&warnings.join("; ")) }
    }

    fn metrics_of(
        &self,
        case: usize,
        is_cancelled: &(dyn Fn() -> bool + Sync),
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<f64>> {
        let inputs = &self.design.inputs;
        let scenario = &self.scenario.with(&self.design.changes(case))?;
        warnings.extend_from_slice(&scenario.warnings);

        let given =
            inputs.iter().find(|input| input.key == TORQUE).and_then(|input| input.value(case).number());
        let torque = given.unwrap_or_else(|| match self.follows_load {
            true => scenario.operation.load.torque.value(scenario.settings.duration),
            false => scenario.drive.rating.torque,
        });
        let mut metrics = Vec::with_capacity(self.metrics.len());
        if self.analyses.iter().any(|analysis| analysis.takes_torque()) {
            if !TORQUES.contains(torque) {
                return Err(ErrorCode::InvalidSweep.input(format!("the torque must be from {TORQUES} N·m")));
            }
            if given.is_none() && torque == 0.0 {
                warnings.push(WarningCode::SuspectValue.warning(format!(
                    "`{LOAD}` ends at 0, so the static analyses have no load; {torque_nm} gives one",
                    torque_nm = option("torque_nm")
                )));
            }
            metrics.extend(given.is_none().then_some(torque));
        }
        let is_whole_drive = |analysis: &SweepAnalysis| match analysis {
            SweepAnalysis::Contact | SweepAnalysis::Face => self.method == Method::Equilibrium,
            other => other.takes_torque(),
        };
        if self.analyses.iter().any(is_whole_drive) {
            warnings.extend(binding(&scenario.drive)?);
        }
        let task = Task { scenario, case: Case { torque, ..self.case }, method: self.method, is_cancelled };
        for analysis in &self.analyses {
            metrics.extend(analysis.solve(&task, warnings)?);
        }
        Ok(metrics)
    }

    /// `None` if the study has no limits.
    fn is_within_limits(&self, row: &Row) -> Option<bool> {
        let is_met = |&(index, limit): &(usize, MetricLimit)| limit.is_met(row.metrics[index]);
        (!self.limits.is_empty()).then(|| self.limits.iter().all(is_met))
    }
}

impl CaseStatus {
    const ALL: [Self; 3] = [Self::Ok, Self::Impossible, Self::Failed];

    pub fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Impossible => "impossible",
            Self::Failed => "failed",
        }
    }
}

/// Each analysis once. A setting that none of them reads is refused.
fn checked_analyses(options: &SweepOptions) -> Result<Vec<SweepAnalysis>> {
    use SweepAnalysis::{Contact, Face, Hysteresis, Modes, Run, Stiffness};
    let mut analyses = Vec::new();
    for &analysis in if options.analysis.is_empty() { &[Run] } else { &options.analysis[..] } {
        analyses.extend((!analyses.contains(&analysis)).then_some(analysis));
    }
    let has_torque = options.torque_nm.is_some() || options.vary.iter().any(|(key, _)| key == TORQUE);
    let settings: [(_, _, &[_], _); 4] = [
        (
            "torque",
            has_torque,
            &[Contact, Stiffness, Face, Hysteresis, Modes],
            "; a run's is `load.torque_nm`",
        ),
        ("method", options.method.is_some(), &[Contact, Face], ""),
        ("span", options.span.is_some(), &[Contact, Stiffness], ""),
        ("number of steps", options.steps.is_some(), &[Contact, Stiffness], ""),
    ];
    for (name, is_given, readers, advice) in settings {
        if is_given && !readers.iter().any(|reader| analyses.contains(reader)) {
            let readers = readers.iter().map(|reader| reader.name()).collect::<Vec<_>>().join(", ");
            return Err(ErrorCode::InvalidSweep.input(format!(
                "the {name} needs one of these as {analysis}: {readers}{advice}",
                analysis = option("analysis")
            )));
        }
    }
    Ok(analyses)
}
