//! How well a run agrees with a trace.
//!
//! A [`Matching`] says which column stands for which channel and how the two are aligned. The run is then
//! interpolated, on straight lines, at the trace's own samples, and a [`Comparison`] scores the difference.

pub(crate) mod coverage;
mod curves;
mod encoders;
mod hints;
mod matching;
mod numbering;
mod offset;
mod options;
mod orders;
mod pairing;
mod score;
mod simulated;
mod spectra;

use std::{collections::HashMap, path::PathBuf};

pub(crate) use curves::{Aligned, ChannelPair};
pub(crate) use matching::{Matching, trace_curve};
pub use numbering::PinNumbering;
pub use options::CompareOptions;
pub(crate) use options::{Offset, TOLERANCE};
pub use orders::OrderAmplitude;
pub(crate) use orders::{OrderAnalyser, OrderSet, run_angle};
use score::settle_sets;
pub(crate) use score::worst;
pub use score::{Score, ScoreCurves, SetScore};
use serde::Serialize;
pub(crate) use simulated::SimulatedChannels;

use crate::{
    Error, ErrorKind, Monitor, Result, ResultFile, Stage, Warning, WarningCode,
    diagnostics::distinct,
    numbers::significant,
    traces::{Along, Trace},
};

/// The scores of a run against a trace.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The path of the result.
    pub result: String,
    /// The path or the name of the trace.
    pub trace: String,
    /// The channel that the curves run along: `/time` or an angle. For spectra, `frequency` or `order`.
    pub along: String,
    /// How much later an event is in the trace, if the curves run along time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offset_s: Option<f64>,
    /// The same, if they run along an angle.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offset_deg: Option<f64>,
    /// How the trace counts the pins, if that was searched for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pin_numbering: Option<PinNumbering>,
    /// The score of each channel.
    pub channels: Vec<Score>,
    /// The score of each array that has several entries among the channels, such as the pins.
    pub sets: Vec<SetScore>,
    /// The channels that have no score, since they are zero throughout in both the run and the trace.
    pub zero_channels: Vec<String>,
    /// What was assumed or left out, and what looks like a wrong unit or sign.
    #[serde(flatten, with = "crate::diagnostics::with_codes")]
    pub warnings: Vec<Warning>,
    /// The files that were read, which no output may replace.
    #[serde(skip)]
    pub(crate) inputs: Vec<PathBuf>,
}

/// Scores the `result` of a run against a `trace`: a time history, a record along an angle, or a measured spectrum.
///
/// ```
/// use rvdyn::{
///     ResultFile,
///     study::{CompareOptions, compare},
///     traces::{Trace, TraceOptions},
/// };
///
/// let result = ResultFile::open("tests/data/format-1.h5")?;
/// // A sensor that reads 2 % high.
/// let measured = result.read("/input/torque")?.iter().map(|torque| 1.02 * torque).collect();
/// let columns = [("time", "s", result.read("/time")?), ("TZ", "N*m", measured)];
/// let trace = Trace::from_arrays("rig", columns, &TraceOptions::default())?;
///
/// let mut options = CompareOptions::default();
/// options.map = vec![("/input/torque".into(), "TZ".into())];
/// let comparison = compare(&result, &trace, &options)?;
/// assert!((comparison.channels[0].nrmse - 0.02 / 1.02).abs() < 1e-9);
/// assert!(comparison.within(0.03).is_ok() && comparison.within(0.01).is_err());
/// # Ok::<(), rvdyn::Error>(())
/// ```
pub fn compare(result: &ResultFile, trace: &Trace, options: &CompareOptions) -> Result<Comparison> {
    options.check()?;
    let simulated = SimulatedChannels::of_result(result)?;
    let mut comparison = Comparison::new(&simulated, &mut trace.clone(), options)?;
    comparison.warnings = distinct([&simulated.trace.notes, &trace.notes, &comparison.warnings]);
    Ok(comparison.without_zero_channels())
}

impl Comparison {
    fn without_zero_channels(mut self) -> Self {
        let zeros =
            self.channels.extract_if(.., |score| score.trace_rms == 0.0 && score.max_difference == 0.0);
        self.zero_channels = zeros.map(|score| score.channel).collect();
        self.sets.retain(|set| self.channels.iter().any(|score| score.array() == set.channel));
        if self.channels.is_empty() {
            self.warnings.push(WarningCode::NotCompared.warning(
                "there is nothing to score, since every channel is zero in both the run and the trace",
            ));
        }
        self
    }

    /// Matches the columns of `trace` to the channels of `simulated`, and scores them.
    fn new(simulated: &SimulatedChannels, trace: &mut Trace, options: &CompareOptions) -> Result<Self> {
        let is_spectrum =
            |name: &str| trace.column(name).is_ok_and(|column| column.abscissa.along.is_spectrum());
        if trace.columns.iter().all(|column| column.abscissa.along.is_spectrum())
            || options.map.iter().any(|(_, column)| is_spectrum(column))
        {
            return spectra::compare(simulated, trace, options);
        }
        let matching = Matching::new(simulated, trace, options)?;
        Self::of(
            simulated,
            trace,
            &matching,
            coverage::warning(&matching, simulated, trace)?,
            &options.monitor,
        )
    }

    /// Scores a matching that is already made. `coverage` is its warning of samples that are left out, if any.
    pub(crate) fn of(
        simulated: &SimulatedChannels,
        trace: &Trace,
        matching: &Matching,
        coverage: Option<Warning>,
        monitor: &Monitor,
    ) -> Result<Self> {
        // Orders count the turns of the input, so a result without that channel has none.
        let order_analyser = match simulated.trace.column("/input/angle") {
            Ok(_) => Some((OrderAnalyser::new(simulated, trace, matching)?, run_angle(simulated, matching)?)),
            Err(_) => None,
        };
        let (mut channels, mut hints, mut warnings) =
            (Vec::new(), hints::Hints::default(), matching.notes.clone());
        warnings.extend(coverage);
        // The entries of an array all list the orders of the first.
        let mut order_sets: HashMap<&str, OrderSet> = HashMap::new();
        for pair in monitor.track(Stage::Comparing, matching.pairs.iter()) {
            let pair = pair?;
            let (run, measured) = (matching.run_curve(simulated, pair)?, trace_curve(trace, pair)?);
            let orders = order_analyser.as_ref().and_then(|(analyser, angle)| {
                let records = analyser.records(pair, [&run, &measured], angle)?;
                let set = order_sets.entry(pair.array()).or_insert_with(|| {
                    let set = analyser.choose(pair, &records);
                    set.warn(analyser, &mut warnings);
                    set
                });
                Some(set.amplitudes(records))
            });
            let aligned = matching.align_curves(run, measured, pair)?;
            let agreement = aligned.agreement();
            hints.consider(pair, &aligned, &agreement);
            channels.push(Score::new(pair, &aligned, &agreement, matching.along, orders.unwrap_or_default()));
        }
        let sets = settle_sets(&mut channels);
        let is_timed = matching.along == Along::Time;
        Ok(Self {
            result: simulated.trace.source.clone(),
            trace: trace.source.clone(),
            along: matching.along_channel.clone(),
            offset_s: is_timed.then_some(matching.offset),
            offset_deg: (!is_timed).then(|| matching.offset.to_degrees()),
            pin_numbering: matching.numbering,
            warnings: warnings.into_iter().chain(hints.into_texts(&channels)).collect(),
            channels,
            sets,
            zero_channels: Vec::new(),
            inputs: simulated.trace.path.iter().chain(&trace.path).cloned().collect(),
        })
    }

    /// Fails with [`ErrorKind::Tolerance`] if the `nrmse` of any channel is above `tolerance`, such as 0.01.
    pub fn within(&self, tolerance: f64) -> Result<()> {
        TOLERANCE.check("tolerance", tolerance)?;
        let over = || self.channels.iter().filter(|score| score.nrmse > tolerance && !score.negligible);
        let Some(worst) = over().max_by(|a, b| a.nrmse.total_cmp(&b.nrmse)) else { return Ok(()) };
        let [limit, reached] = [tolerance, worst.nrmse].map(|share| significant(100.0 * share, 3));
        let (count, all, name) = (over().count(), self.channels.len(), &worst.channel);
        let message = format!(
            "the tolerance of {limit} % is exceeded by {count} of {all} channels; \
             the worst is {name}, at {reached} %"
        );
        Err(Error::new(ErrorKind::Tolerance, message))
    }

    /// The scores, with the entries of each array together.
    pub(crate) fn groups(&self) -> Vec<Vec<&Score>> {
        let mut groups: Vec<Vec<&Score>> = Vec::new();
        for score in &self.channels {
            match groups.iter_mut().find(|group| group[0].array() == score.array()) {
                Some(group) => group.push(score),
                None => groups.push(vec![score]),
            }
        }
        groups
    }

    /// The score that stands for each array: the one that differs most.
    pub(crate) fn highlights(&self) -> Vec<&Score> {
        self.groups().iter().map(|group| worst(group)).collect()
    }
}
