//! Matching a run to a trace, sample by sample or by order amplitudes.
//!
//! The first stage in time compares only averages over a few periods of the first mode, which a wrong
//! frequency does not disturb. Each later stage takes a longer start of the trace sample by sample, so
//! that the oscillation is never more than part of a cycle out of step.
//!
//! The first stage by orders likewise leaves out those near the first mode, whose amplitudes rise and fall as
//! it passes them. The last repeats the second, with the time step that suits the values found.

use std::{f64::consts::TAU, ops::Range};

use super::{
    CLUSTERS, Candidate, FitBy, FitOptions, FitReview, Objective, Overlay, Target, eccentricity, orders,
};
use crate::{
    ErrorCode, Result, Scenario, Simulation, Warning, WarningCode,
    dynamics::{ChannelSet, Plan, Settings},
    numbers::compact,
    signal::rms,
    store::ChannelInfo,
    study::compare::{
        Aligned, ChannelPair, Comparison, Matching, Offset, SimulatedChannels, coverage, trace_curve,
    },
    traces::{Along, Trace, TraceSeries},
};

/// The share of the trace that each stage takes sample by sample.
const SHARP_SHARES: [f64; 5] = [0.0, 0.04, 0.12, 0.35, 1.0];

/// The highest frequency that each stage by orders takes, over that of the first mode.
const ORDER_REACHES: [f64; 3] = [0.25, f64::INFINITY, f64::INFINITY];

/// The periods of the first mode in one average.
const AVERAGED_PERIODS: f64 = 4.0;

/// The most residuals; beyond it, neighbouring samples are averaged.
const MOST_RESIDUALS: usize = 1_000_000;

/// The most numbers of a run that are held in memory.
const MOST_NUMBERS: u64 = 100_000_000;

pub(super) struct RunTarget {
    trace: Trace,
    by: FitBy,
    matching: Matching,
    /// A warning, if the run misses much of the trace.
    coverage: Option<Warning>,
    /// The pairs that hold more than rounding noise, with the entries of each array together.
    sets: Vec<Vec<ChannelPair>>,
    /// Whether order 1 is put down to the rig's encoder.
    has_encoder: bool,
    /// Its amplitude, if it was subtracted from the trace, rad.
    removed_eccentricity: Option<f64>,
    finds_offset: bool,
    /// The natural scale of the offset, if it is fitted.
    offset_scale: Option<f64>,
    runner: Runner,
}

/// Makes the run of each trial.
struct Runner {
    /// The channels to keep.
    channels: Vec<String>,
    /// The duration of each run, s, if the scenario's is too short to separate the trace's orders.
    duration: Option<f64>,
}

/// One column, ready to be compared with many runs.
struct ColumnTarget {
    pair: ChannelPair,
    samples: TraceSeries,
    weight: f64,
    /// The samples that each residual averages.
    groups: Vec<Range<usize>>,
}

impl RunTarget {
    pub fn new(scenario: &Scenario, trace: &Trace, options: &FitOptions, by: FitBy) -> Result<Self> {
        let (has_encoder, options) = (options.encoder_eccentricity, &options.matching);
        let simulation = scenario.simulation()?;
        let columns = ChannelSet::ALL
            .present_in(&scenario.drive)
            .channels()
            .map(|channel| ChannelInfo::of(channel, &scenario.drive).scalars().len());
        let most = MOST_NUMBERS / columns.sum::<usize>() as u64;
        if simulation.plan().samples > most {
            return Err(ErrorCode::InvalidFit.input(format!(
                "the run has {} samples, and the limit for a fit of this drive is {most}; \
                 shorten run.duration_s or lower run.sample_rate_hz",
                simulation.plan().samples
            )));
        }
        let sample_rate = simulation.plan().sample_rate;
        let simulated = SimulatedChannels::simulate(simulation, &scenario.drive, |_| true)?;
        let mut extended = trace.clone();
        let matching = Matching::new(&simulated, &mut extended, options)?;
        let removed = (has_encoder && by == FitBy::Time)
            .then(|| eccentricity::remove(&mut extended, &simulated, &matching));
        let removed_eccentricity = removed.transpose()?;
        let trace = &extended;
        // Amplitudes need no common span, so it does not matter how much of the trace the run covers.
        let coverage = coverage::warning(&matching, &simulated, trace)?.filter(|_| by != FitBy::Orders);
        let comparison = Comparison::of(&simulated, trace, &matching, None, &crate::Monitor::default())?;
        let sets = comparison.groups().into_iter().filter_map(|group| {
            let counts = group.iter().any(|score| !score.negligible && score.trace_rms > 0.0);
            let is_member = |pair: &&ChannelPair| group.iter().any(|score| score.channel == pair.channel);
            counts.then(|| matching.pairs.iter().filter(is_member).cloned().collect())
        });
        let sets: Vec<Vec<ChannelPair>> = sets.collect();
        let Some(first) = sets.first() else {
            return Err(ErrorCode::InvalidFit
                .input("the matched columns are zero throughout, so there is nothing to fit"));
        };
        let x = matching.align(&simulated, trace, &first[0])?.x;
        let finds_offset = options.offset() == Offset::Find;
        let offset_scale = (finds_offset && by == FitBy::Time).then(|| (x[x.len() - 1] - x[0]) / 50.0);
        let duration = match by {
            FitBy::Orders => orders::duration_for_one_turn(scenario, &simulated, trace, &matching)?,
            _ => None,
        };
        let duration = duration.filter(|duration| duration * sample_rate <= most as f64);
        let mut matching = matching;
        matching.notes.extend(duration.map(|duration| {
            WarningCode::ShortSpan.warning(format!(
                "each run was lengthened to {} s, to hold a steady turn of the output",
                compact(duration, 4)
            ))
        }));
        let matched = matching.pairs.iter().map(|pair| pair.channel.clone());
        let channels = matched.chain(["/input/angle".to_owned(), matching.along_channel.clone()]).collect();
        Ok(Self {
            trace: extended,
            by,
            matching,
            coverage,
            has_encoder,
            removed_eccentricity,
            sets,
            finds_offset,
            offset_scale,
            runner: Runner { channels, duration },
        })
    }

    fn goals(
        &self,
        simulated: &SimulatedChannels,
        matching: &Matching,
        plan: &Plan,
        sharp_share: f64,
    ) -> Result<Vec<ColumnTarget>> {
        let mut goals: Vec<ColumnTarget> = Vec::new();
        let columns: usize = self.sets.iter().map(Vec::len).sum();
        for set in &self.sets {
            let first = goals.len();
            let mut squares = 0.0;
            for pair in set {
                let run = matching.run_curve(simulated, pair)?;
                let samples = matching.overlap(&run, trace_curve(&self.trace, pair)?, pair)?;
                let aligned = Aligned::new(&run, &samples, matching.offset, pair.remove_mean);
                let count = samples.x.len();
                squares += (rms(&aligned.trace) * pair.unit_size).powi(2) * count as f64;

                let covered =
                    run.x.iter().filter(|x| (aligned.x[0]..=aligned.x[count - 1]).contains(x)).count();
                let periods = covered as f64 / plan.sample_rate * plan.first_mode;
                let fine = (count * columns).div_ceil(MOST_RESIDUALS);
                let coarse =
                    ((count as f64 * AVERAGED_PERIODS / periods) as usize).min(count / CLUSTERS).max(fine);
                let sharp = (sharp_share * count as f64) as usize;
                let split = |from: usize, to: usize, length: usize| {
                    (from..to).step_by(length).map(move |start| start..to.min(start + length))
                };
                let groups = split(0, sharp, fine).chain(split(sharp, count, coarse)).collect();
                goals.push(ColumnTarget { pair: pair.clone(), samples, weight: pair.unit_size, groups });
            }
            let scale = (squares * self.sets.len() as f64).sqrt();
            goals[first..]
                .iter_mut()
                .for_each(|goal| goal.weight = if scale > 0.0 { goal.weight / scale } else { 0.0 });
        }
        Ok(goals)
    }
}

impl Runner {
    /// The time step and the samples of a run of `scenario`.
    fn plan(&self, scenario: &Scenario) -> Result<Plan> {
        match self.duration {
            Some(duration) => scenario.with(&[("run.duration_s", duration.to_string())])?.plan(),
            None => scenario.plan(),
        }
    }

    /// Runs a scenario with the step and samples of `plan`, so that trials differ only by their values, and
    /// keeps the channels that are matched.
    fn run(&self, scenario: &Scenario, plan: &Plan) -> Result<SimulatedChannels> {
        let Scenario { drive, operation, settings, .. } = scenario;
        let duration = self.duration.unwrap_or(settings.duration);
        let sampled = Settings { sample_rate: Some(plan.sample_rate), duration, ..settings.clone() };
        let stepped = Settings { step: Some(plan.step), ..sampled.clone() };
        // A much stiffer drive needs a shorter step.
        let mut simulation = Simulation::of(drive, operation, &stepped)
            .or_else(|_| Simulation::of(drive, operation, &sampled))?;
        simulation.tighten();
        SimulatedChannels::simulate(simulation, drive, |path| {
            self.channels.iter().any(|channel| channel.starts_with(path))
        })
    }
}

impl Target for RunTarget {
    fn offset(&self) -> (f64, Option<f64>) {
        (self.matching.offset, self.offset_scale)
    }

    fn searched_along(&self) -> Option<Along> {
        self.finds_offset.then_some(self.matching.along)
    }

    fn approaches(&self) -> usize {
        if self.by == FitBy::Time { SHARP_SHARES.len() - 1 } else { ORDER_REACHES.len() - 1 }
    }

    fn stage(&self, stage: usize, around: &Candidate) -> Result<Objective<'_>> {
        let runner = &self.runner;
        let plan = runner.plan(&around.scenario)?;
        let matching = Matching { offset: around.offset, ..self.matching.clone() };
        let simulated = runner.run(&around.scenario, &plan)?;
        if self.by == FitBy::Orders {
            let highest = ORDER_REACHES[stage] * plan.first_mode * TAU / plan.top_speed;
            let goals = orders::Goals::new(&self.sets, &simulated, &self.trace, matching, highest)?;
            let clusters = goals.clusters();
            let residuals = move |trial: &Candidate| goals.residuals(&runner.run(&trial.scenario, &plan)?);
            return Ok(Objective { residuals: Box::new(residuals), clusters });
        }
        let goals = self.goals(&simulated, &matching, &plan, SHARP_SHARES[stage])?;
        let clusters = goals
            .iter()
            .flat_map(|goal| goal.groups.iter().map(|group| CLUSTERS * group.start / goal.samples.x.len()))
            .collect();
        let residuals = move |trial: &Candidate| {
            let simulated = runner.run(&trial.scenario, &plan)?;
            let mut residuals = Vec::new();
            for goal in &goals {
                let differences = goal.align(&simulated, &matching, trial.offset)?.residual();
                let average = |group: &Range<usize>| {
                    differences[group.clone()].iter().sum::<f64>() / (group.len() as f64).sqrt()
                };
                residuals.extend(goal.groups.iter().map(|group| goal.weight * average(group)));
            }
            Ok(residuals)
        };
        Ok(Objective { residuals: Box::new(residuals), clusters })
    }

    fn review(&self, trial: &Candidate) -> Result<FitReview> {
        let runner = &self.runner;
        let plan = runner.plan(&trial.scenario)?;
        let matching = Matching { offset: trial.offset, ..self.matching.clone() };
        let mut simulated = runner.run(&trial.scenario, &plan)?;
        "the calibrated run".clone_into(&mut simulated.trace.source);
        let comparison = Comparison::of(
            &simulated,
            &self.trace,
            &matching,
            self.coverage.clone(),
            &crate::Monitor::default(),
        )?;
        let left_out = (self.by == FitBy::Orders)
            .then(|| orders::left_out(&comparison, &simulated, self.has_encoder))
            .flatten();
        let warnings = [plan.warnings, comparison.warnings.clone(), Vec::from_iter(left_out)].concat();
        let amplitude =
            || self.removed_eccentricity.map_or_else(|| eccentricity::listed(&comparison, &matching), Ok);
        let eccentricities = Vec::from_iter(self.has_encoder.then(amplitude).transpose()?);
        Ok(FitReview {
            overlays: vec![Overlay::Run(Box::new(comparison))],
            eccentricities,
            warnings,
            ..FitReview::default()
        })
    }
}

impl ColumnTarget {
    fn align(&self, simulated: &SimulatedChannels, matching: &Matching, offset: f64) -> Result<Aligned> {
        Ok(Aligned::new(
            &matching.run_curve(simulated, &self.pair)?,
            &self.samples,
            offset,
            self.pair.remove_mean,
        ))
    }
}
