//! The samples of a run at even times, from steps that are shorter or longer than their interval.

use std::mem::swap;

use serde::{Deserialize, Serialize};

use super::{
    inputs::Inputs,
    model::Model,
    sample::{Sample, SignalValues},
    spectra::signal_values,
    state::{Instant, Progress, State, fill_lists, take_sample},
};
use crate::{Result, lanes::dispatch, signal::AntiAliasingFilter};

/// Takes a [`State`] from one sample to the next.
#[derive(Clone, Debug)]
pub(super) struct Sampler {
    pub progress: SamplerProgress,
    /// The samples within the latest step, if it spanned several. The last is not among them: it is the state's own.
    inner: Vec<Sample>,
    /// Those of them that are yet to be given out, the present one first.
    pending: std::ops::Range<usize>,
    /// The ends of the step that is being interpolated.
    ends: [Sample; 2],
}

/// The part of a [`Sampler`] that a checkpoint holds.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct SamplerProgress {
    /// The state's time, in the plan's ticks.
    pub ticks: u64,
    pub filter: AntiAliasingFilter,
    /// The filter's output at the latest sample.
    pub filtered: SignalValues,
}

impl Sampler {
    pub fn new(model: &Model, state: &State) -> Self {
        let (plan, sample) = (&model.system.plan, &state.sample);
        let filter =
            AntiAliasingFilter::new(signal_values(&model.system, &state.progress.solution, &state.forces));
        Self {
            progress: SamplerProgress { ticks: 0, filter, filtered: SignalValues::default() },
            inner: vec![sample.clone(); plan.step_size.span(plan.sample_rate, f64::INFINITY) as usize - 1],
            pending: 0..0,
            ends: [sample.clone(), sample.clone()],
        }
    }

    /// The present sample, if the state is ahead of it.
    #[inline]
    pub fn interpolated(&self) -> Option<&Sample> {
        self.inner[self.pending.clone()].first()
    }

    /// Drops the samples that the state is ahead of.
    pub fn catch_up(&mut self) {
        self.pending = 0..0;
    }

    /// Advances to the next point at which a run can pause, and returns whether that is a sample. If a step `may_span`
    /// several samples, the state can get ahead of them.
    pub fn advance(
        &mut self,
        model: &Model,
        state: &mut State,
        inputs: &Inputs,
        may_span: bool,
    ) -> Result<bool> {
        if self.pending.next().is_some() {
            return Ok(true);
        }
        let (plan, time, ticks) = (&model.system.plan, state.sample.time, &mut self.progress.ticks);
        if time != plan.time(*ticks) || state.progress.deferred > 0.0 {
            // A step of the caller's has left the grid.
            *ticks = ((time * plan.sample_rate + 1e-6) as u64 + 1) * plan.ticks_per_sample;
            model.step(state, inputs, plan.time(*ticks) - time)?;
            state.sample.time = plan.time(*ticks);
            return Ok(true);
        }

        let left = plan.ticks_per_sample - *ticks % plan.ticks_per_sample;
        model.apply(state, inputs, left as f64 * plan.tick)?;
        let mut span = 1;
        if may_span && !self.inner.is_empty() && plan.ticks_per_sample == 1 && inputs.follow_scenario() {
            let longest = model.longest_step(&mut state.progress);
            span = (plan.step_size.span(plan.sample_rate, longest) as u64)
                .min(plan.samples.saturating_sub(*ticks + 1));
        }
        match span {
            0 | 1 => self.advance_tick(model, state)?,
            _ => self.advance_span(model, state, span)?,
        }
        state.take_sample(&model.system);
        if left == 1 {
            self.progress.filtered = self.progress.filter.next_sample();
        }
        state.sample.filtered = self.progress.filtered;
        Ok(left == 1)
    }

    fn advance_tick(&mut self, model: &Model, state: &mut State) -> Result<()> {
        let (system, SamplerProgress { ticks, filter, .. }) = (&model.system, &mut self.progress);
        let mut observe = |Instant { solution, forces, .. }: Instant, dt: f64| {
            dispatch!(system.mechanism.topology.level, simd => {
                filter.add(simd, dt * system.plan.sample_rate, signal_values(system, solution, forces));
            });
        };
        model.advance(state, system.plan.tick, system.plan.time(*ticks + 1), &mut observe)?;
        *ticks += 1;
        Ok(())
    }

    /// Advances by `span` samples, and interpolates all but the last between the ends of the steps.
    fn advance_span(&mut self, model: &Model, state: &mut State, span: u64) -> Result<()> {
        let Self { progress: SamplerProgress { ticks, filter, .. }, inner, ends: [before, after], .. } = self;
        let (system, plan, initial_energy) =
            (&model.system, &model.system.plan, state.progress.initial_energy);
        let (inner, is_implicit) = (&mut inner[..span as usize - 1], state.implicit.is_some());
        let Progress { solution, statistics, .. } = &state.progress;
        let fills_lists = state.fills_lists;
        let fill = |sample: &mut Sample, instant: Instant| {
            take_sample(sample, system, instant, initial_energy, is_implicit);
            if fills_lists {
                fill_lists(sample, system, instant);
            }
            sample.filtered = signal_values(system, instant.solution, instant.forces);
        };
        fill(before, Instant { solution, statistics, forces: &state.forces });
        let (mut count, mut filtered_to) = (0, before.time);
        let mut observe = |instant: Instant, _: f64| {
            fill(after, instant);
            let mut add = |filter: &mut AntiAliasingFilter, sample: &Sample| {
                let length =
                    (sample.time - std::mem::replace(&mut filtered_to, sample.time)) * plan.sample_rate;
                dispatch!(system.mechanism.topology.level, simd => filter.add(simd, length, sample.filtered));
            };
            while let Some(sample) = inner.get_mut(count)
                && plan.time(*ticks + 1 + count as u64) <= after.time
            {
                count += 1;
                sample.interpolate(
                    [before, after],
                    plan.time(*ticks + count as u64),
                    &system.mechanism.drive,
                );
                add(filter, sample);
                sample.filtered = filter.next_sample();
            }
            add(filter, after);
            swap(before, after);
        };
        model.advance(state, span as f64 * plan.tick, plan.time(*ticks + span), &mut observe)?;
        *ticks += span;
        self.pending = 0..span as usize - 1;
        Ok(())
    }
}
