//! A run, one sample at a time.

use std::sync::Arc;

use super::{
    implicit::Implicit,
    inputs::{Inputs, ShaftInput},
    model::{Model, damaged_state},
    operation::{Input, Operation, Settings},
    plan::{Plan, resolved_band},
    sample::{Sample, Sink},
    sampler::{Sampler, SamplerProgress},
    spectra::RunEnd,
    state::State,
    summary::Summary,
};
use crate::{Error, Result, drive::Drive};

/// A drive in motion: a [`Model`], its [`State`] and the [`Inputs`] that act on it. Make one with
/// [`Scenario::simulation`](crate::Scenario::simulation).
///
/// [`run`](Self::run) it into a [`Sink`], [`advance`](Self::advance) it a sample at a time, or [`step`](Self::step) it by
/// any interval. With the default integrator, none of these allocates.
#[derive(Clone, Debug)]
pub struct Simulation {
    model: Arc<Model>,
    state: State,
    inputs: Inputs,
    sampler: Sampler,
}

impl Simulation {
    pub(crate) fn new(model: Model) -> Self {
        let state = model.initial_state();
        Self {
            sampler: Sampler::new(&model, &state),
            model: Arc::new(model),
            state,
            inputs: Inputs::default(),
        }
    }

    /// The simulation of a case that has no scenario of its own.
    pub(crate) fn of(drive: &Drive, operation: &Operation, settings: &Settings) -> Result<Self> {
        Model::new(drive, operation, settings, &[]).map(Self::new)
    }

    /// The latest sample; at first, the one at time 0.
    #[inline]
    pub fn sample(&self) -> &Sample {
        self.sampler.interpolated().unwrap_or(self.state.sample())
    }

    /// Whether the latest sample is at the scenario's duration, or past it.
    #[inline]
    pub fn is_finished(&self) -> bool {
        self.sample().time >= self.plan().duration - 1e-3 * self.plan().step.min(self.plan().tick)
    }

    /// Advances to the next sample, even past the duration. If the solution diverges, this and every later
    /// call fail, and the latest sample stays as it was.
    pub fn advance(&mut self) -> Result<()> {
        while !self.sampler.advance(&self.model, &mut self.state, &self.inputs, false)? {}
        Ok(())
    }

    /// Advances by `dt` seconds, as [`Model::step`] does, and returns the new sample.
    pub fn step(&mut self, dt: f64) -> Result<&Sample> {
        self.sampler.catch_up();
        self.model.step(&mut self.state, &self.inputs, dt).map(|()| self.sample())
    }

    /// Gives `sink` the latest sample and every one after it, to the end of the scenario.
    ///
    /// Unlike [`advance`](Self::advance), which ends a step at every sample, it takes a long step where the motion is slow,
    /// and interpolates the samples within it. If the sink fails at one of those, the [`state`](Self::state) is at that
    /// step's end.
    pub fn run(&mut self, sink: &mut (impl Sink + ?Sized)) -> Result<()> {
        sink.record(self.sample())?;
        while !self.is_finished() {
            if self.advance_tick()? {
                sink.record(self.sample())?;
            }
        }
        Ok(())
    }

    /// What acts on the shafts from now on.
    pub fn inputs_mut(&mut self) -> &mut Inputs {
        &mut self.inputs
    }

    /// Holds the motor's torque at `torque` N·m from now on. The scenario's input must be a torque;
    /// [`inputs_mut`](Self::inputs_mut) has no such condition.
    pub fn set_input_torque(&mut self, torque: f64) -> Result<()> {
        if !matches!(self.model.system.boundary.operation.input, Input::Torque { .. }) {
            return Err(Error::input("the input torque can be set only if the scenario has input.torque_nm"));
        }
        ShaftInput::Torque(torque).checked().map(|input| self.inputs.input = input)
    }

    /// Holds the load's torque at `torque` N·m from now on.
    pub fn set_load_torque(&mut self, torque: f64) -> Result<()> {
        ShaftInput::Torque(torque).checked().map(|output| self.inputs.output = output)
    }

    /// The constant part.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The part that changes. Clone it to come back to it.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// Continues from a `state` of the same model. The inputs stay as they are.
    pub fn set_state(&mut self, state: State) {
        self.sampler.catch_up();
        self.state = state;
    }

    /// The peaks, ranges, energy and life of the run so far, with every warning about it and its scenario.
    pub fn summary(&self) -> Summary {
        self.model.summary(&self.state)
    }

    /// Advances as [`run`](Self::run) does, but by a few thousand steps at most. Returns whether that reached the next
    /// sample; if not, [`sample`](Self::sample) gives the instant that was reached.
    pub(crate) fn advance_tick(&mut self) -> Result<bool> {
        self.sampler.advance(&self.model, &mut self.state, &self.inputs, true)
    }

    /// From now on, the samples that [`advance_tick`](Self::advance_tick) gives need hold only the channels that are stored.
    pub(crate) fn sample_stored_channels(&mut self) {
        self.state.fills_lists = self.plan().sampling().channels.has_lists();
    }

    /// Whether the state is ahead of the latest sample, which lies within a long step.
    pub(crate) fn is_ahead(&self) -> bool {
        self.sampler.interpolated().is_some()
    }

    /// Tightens the Newton tolerance, so that differences between nearly equal runs are accurate.
    pub(crate) fn tighten(&mut self) {
        self.state.implicit.iter_mut().for_each(Implicit::tighten);
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.model.system.plan
    }

    /// The data needed to finish the spectra of a run that ends at the latest sample.
    pub(crate) fn ending(&self) -> RunEnd {
        let (system, statistics) = (&self.model.system, &self.state.progress.statistics);
        RunEnd {
            last_samples: self.sampler.progress.filter.flush(),
            stayed_steady: statistics.stayed_steady(system),
            resolved_band: resolved_band(statistics.longest_step(system)),
        }
    }

    /// The sampler and the state, a line each, from which [`restore`](Self::restore) continues bit for bit. The state must not be
    /// [ahead](Self::is_ahead).
    pub(crate) fn checkpoint(&self) -> Vec<u8> {
        let sampler =
            serde_json::to_vec(&self.sampler.progress).expect("numbers and arrays always serialise");
        [sampler, self.state.to_bytes()].join(&b'\n')
    }

    /// Returns to a `checkpoint` of a simulation of the same scenario.
    pub(crate) fn restore(&mut self, checkpoint: &[u8]) -> Result<()> {
        let (sampler, state) =
            checkpoint.split_at(memchr::memchr(b'\n', checkpoint).ok_or_else(damaged_state)?);
        let sampler: SamplerProgress = serde_json::from_slice(sampler).map_err(|_| damaged_state())?;
        let mut state = self.model.state_from_bytes(state)?;
        if state.sample.time != self.plan().time(sampler.ticks) {
            return Err(damaged_state());
        }
        state.sample.filtered = sampler.filtered;
        self.sampler.catch_up();
        (self.state, self.sampler.progress) = (state, sampler);
        Ok(())
    }
}
