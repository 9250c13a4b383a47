//! The constant model of a run, and the step that advances a state.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use super::{
    boundary::Boundary,
    controls::{Control, Controls},
    damping::StructuralDamping,
    dopri5,
    implicit::Implicit,
    inputs::Inputs,
    operation::{Integrator, Operation, Settings},
    plan::{MAX_STEPS, Plan},
    predictor::Predictor,
    running_statistics::RunningStatistics,
    sample::Sample,
    solution::Solution,
    start::start,
    state::{Instant, Progress, State, stored_energy},
    step_control::StepControl,
    summary::Summary,
    system::System,
};
use crate::{
    Error, ErrorCode, Result, Warning,
    drive::Drive,
    mechanism::{Forces, Motion, OUTPUT, OUTPUT_ANGLE, Vector},
    statics::Statics,
    units::RPM,
};

/// An interval shorter than this fraction of the solver's step is put off until the next one.
const SHORTEST_INTERVAL: f64 = 1e-3;

/// A drive with its motor and load, ready to be stepped. Make one with [`Scenario::model`](crate::Scenario::model).
///
/// It never changes, so any number of [`State`]s and threads can share it.
///
/// ```
/// use rvdyn::{Inputs, Scenario, ShaftInput};
///
/// let model = Scenario::preset("rv-40e")?.model()?;
/// let mut state = model.initial_state();
/// model.step(&mut state, &Inputs::default(), 0.01)?;
///
/// // Try a heavier load on a copy.
/// let mut trial = state.clone();
/// model.step(&mut trial, &Inputs::new(ShaftInput::Scenario, ShaftInput::Torque(800.0)), 0.01)?;
/// assert!(model.summary(&trial).peak_pin_force.force_n > model.summary(&state).peak_pin_force.force_n);
/// # Ok::<(), rvdyn::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Model {
    pub(super) system: System,
    initial: State,
}

impl Model {
    /// The model of a scenario that has these `warnings`.
    pub(crate) fn new(
        drive: &Drive,
        operation: &Operation,
        settings: &Settings,
        warnings: &[Warning],
    ) -> Result<Self> {
        let mut statics = Statics::new(drive);
        let mut plan = Plan::with(&mut statics, operation, settings)?;
        plan.warnings.splice(..0, warnings.iter().cloned());
        let damping = StructuralDamping::new(&mut statics, operation.mounting(0.0, 0.0));
        let mut mechanism = statics.mechanism.clone();
        if operation.load.link.is_some() {
            mechanism.topology = mechanism.topology.with_link();
        }
        if settings.integrator == Integrator::Implicit {
            mechanism.use_step_tolerance();
        }
        let system = System { boundary: Boundary::new(&mechanism, operation, damping), mechanism, plan };
        let (solution, forces) = start(&system, &mut statics)?;
        let mut statistics = RunningStatistics::default();
        statistics.add(&system, &solution, &forces, 0.0);
        let identity = format!("{drive:?}{:?}{:?}", system.plan.inertia.masses, settings.integrator);
        let fingerprint = BuildHasherDefault::<DefaultHasher>::new().hash_one(identity);
        let mut initial = State {
            implicit: (settings.integrator == Integrator::Implicit)
                .then(|| Implicit::new(&system, &solution)),
            progress: Progress {
                solution,
                statistics,
                inputs: Inputs::default(),
                deferred: 0.0,
                model: fingerprint,
                nominal_step: system.plan.step_size.at_top_speed,
                initial_energy: 0.0,
            },
            forces,
            sample: Sample::zeros(drive),
            fills_lists: true,
            failure: None,
        };
        initial.progress.initial_energy = stored_energy(&system, &initial.progress.solution, &initial.forces);
        initial.take_sample(&system);
        Ok(Self { system, initial })
    }

    /// The state at time 0, in equilibrium with the scenario's load and motion at that instant.
    pub fn initial_state(&self) -> State {
        self.initial.clone()
    }

    /// Advances the `state` by `dt` seconds under these `inputs`, even past the scenario's duration. The solver divides
    /// the interval into as many steps as it needs. With the default integrator it does not allocate.
    ///
    /// If the solution diverges, this and every later step of that state fail, and its sample stays as it was.
    pub fn step(&self, state: &mut State, inputs: &Inputs, dt: f64) -> Result<()> {
        let plan = &self.system.plan;
        if !(0.0..=MAX_STEPS * plan.step).contains(&dt) {
            return Err(Error::input(format!(
                "a step must last from 0 to {:.1e} s, not {dt}",
                MAX_STEPS * plan.step
            )));
        }
        let (start, interval) = (state.progress.solution.time, state.progress.deferred + dt);
        self.apply(state, inputs, interval)?;
        state.progress.deferred = interval;
        if interval >= SHORTEST_INTERVAL * plan.step {
            state.progress.deferred = 0.0;
            self.advance(state, interval, start + interval, &mut |_, _| {})?;
        }
        state.take_sample(&self.system);
        Ok(())
    }

    /// The peaks, ranges, energy and life of the run that led to `state`, with every warning about it and its scenario.
    pub fn summary(&self, state: &State) -> Summary {
        let Progress { statistics, solution, .. } = &state.progress;
        Summary::new(&self.system, statistics, &solution.energy_balance, &state.sample)
    }

    /// Reads what [`State::to_bytes`] wrote for a model of the same scenario.
    pub fn state_from_bytes(&self, bytes: &[u8]) -> Result<State> {
        let (progress, integrator): (Progress, Option<(Predictor, StepControl)>) =
            serde_json::from_slice(bytes).map_err(|_| damaged_state())?;
        if !self.fits(&progress.solution, integrator.as_ref().map(|(predictor, _)| predictor))
            || progress.model != self.initial.progress.model
            || !progress.nominal_step.is_normal()
            || progress.nominal_step < 0.0
            || integrator.as_ref().is_some_and(|(_, control)| !control.is_valid())
        {
            return Err(damaged_state());
        }
        let implicit = integrator.map(|(predictor, control)| {
            let mut implicit = Implicit::new(&self.system, &progress.solution);
            (implicit.predictor, implicit.control) = (predictor, control);
            implicit
        });
        let mut state = State { progress, implicit, ..self.initial_state() };
        let Solution { position, damper_velocity: velocity, friction_state, .. } = &state.progress.solution;
        let motion = Motion { position, velocity, friction: Some((friction_state, &Vector::ZERO)) };
        self.system.mechanism.evaluate(motion, &mut state.forces, None);
        state.take_sample(&self.system);
        Ok(state)
    }

    /// Whether a `solution` and a `predictor` have the sizes of this model's.
    fn fits(&self, solution: &Solution, predictor: Option<&Predictor>) -> bool {
        solution.friction_state.is_compatible(&self.initial.forces)
            && match (predictor, &self.initial.implicit) {
                (Some(predictor), Some(own)) => predictor.is_compatible(&own.predictor),
                (predictor, own) => predictor.is_none() && own.is_none(),
            }
    }

    /// Makes the `inputs` govern the next `interval`, unless the state has failed or is not this model's.
    #[inline]
    pub(super) fn apply(&self, state: &mut State, inputs: &Inputs, interval: f64) -> Result<()> {
        if let Some(failure) = &state.failure {
            return Err(failure.clone());
        } else if state.progress.model != self.initial.progress.model {
            return Err(Error::input("the state is that of another model"));
        } else if inputs.follow_scenario() && state.progress.inputs.follow_scenario() {
            return Ok(());
        }
        self.set_controls(state, inputs, interval)
    }

    fn set_controls(&self, state: &mut State, inputs: &Inputs, interval: f64) -> Result<()> {
        let Progress { solution, statistics, inputs: before, .. } = &mut state.progress;
        let control = |input, dof| {
            Control::new(
                input,
                (solution.time, interval),
                solution.position.at(dof),
                solution.velocity.at(dof),
            )
        };
        if interval > 0.0 {
            solution.controls = Controls {
                input: control(inputs.input.checked()?, self.system.mechanism.topology.input),
                output: control(inputs.output.checked()?, OUTPUT_ANGLE),
            };
            let [from, to] = self.system.plan.steady_span;
            statistics.is_disturbed |=
                std::mem::replace(before, *inputs) != *inputs && from < solution.time && solution.time < to;
        }
        Ok(())
    }

    /// The longest step for the speed that the input is about to have, s.
    #[inline(always)]
    pub(super) fn longest_step(&self, Progress { solution, nominal_step, .. }: &mut Progress) -> f64 {
        let (input, step_size) = (self.system.mechanism.topology.input, &self.system.plan.step_size);
        let speed = solution.velocity.at(input);
        let ahead = speed + solution.acceleration.at(input) * solution.history.dt;
        step_size.follow(nominal_step, speed.abs().max(ahead.abs()))
    }

    /// Advances by `interval` s, to the time `end`, in equal base steps for as long as the speed allows. The `observer`
    /// sees every step and its length.
    pub(super) fn advance(
        &self,
        state: &mut State,
        interval: f64,
        end: f64,
        observer: &mut dyn FnMut(Instant, f64),
    ) -> Result<()> {
        let (system, State { progress, implicit, forces, failure, .. }) = (&self.system, state);
        let (mut chosen_for, mut length, mut left) = (0.0, interval, 1.0);
        while left > 0.0 {
            let longest = self.longest_step(progress);
            if longest != chosen_for {
                let count = system.plan.step_size.count(length * left, longest);
                (chosen_for, length, left) = (longest, length * left / count, count);
            }
            left -= 1.0;
            let (Progress { solution, statistics, .. }, step) =
                (&mut *progress, (length, end - length * left));
            let mut observe = |solution: &Solution, forces: &Forces, dt: f64| {
                statistics.add(system, solution, forces, dt);
                observer(Instant { solution, statistics, forces }, dt);
            };
            let solved = match implicit {
                Some(implicit) => implicit.advance(system, solution, forces, step, &mut observe),
                None => dopri5::advance(system, solution, forces, step, &mut observe),
            };
            if !solved || !system.mechanism.is_in_mesh(&solution.position, forces) {
                return Err(failure.insert(divergence(system, solution, solved)).clone());
            }
        }
        Ok(())
    }
}

pub(super) fn damaged_state() -> Error {
    Error::input("the checkpoint is damaged, or from another version of rvdyn")
}

/// The error for a run that has diverged, with its likely cause. A step that `is_solved` ended out of mesh.
#[cold]
fn divergence(system: &System, solution: &Solution, is_solved: bool) -> Error {
    let (drive, speed) = (&system.mechanism.drive, solution.velocity[OUTPUT].z.abs());
    let (torque, radial) = (system.torques(solution).1.abs(), solution.energy_balance.on_output.x.abs());
    let cause = if !drive.rating.is_known && (is_solved || torque > drive.rating.shock_torque) {
        format!(
            "under {torque:.1} N·m the teeth are pushed out of mesh, so that they would skip; lower the load, or \
             make the gaps smaller or the parts stiffer"
        )
    } else if torque > drive.rating.shock_torque {
        format!(
            "{torque:.0} N·m on a drive rated for about {:.0} N·m pushes the teeth out of mesh, so that they would skip",
            drive.rating.torque
        )
    } else if radial * drive.cycloid.pin_circle_radius > drive.rating.shock_torque {
        format!("a radial force of {radial:.0} N pushes the teeth out of mesh")
    } else if drive.mesh_frequency(speed) * system.plan.step > 0.3 {
        format!(
            "the output has run away to {:.0} rpm, too fast for the step; check the torques, or set a smaller run.step_s",
            speed / RPM
        )
    } else {
        "a shock or a resonance is too severe for the step or for the drive; check the input for jumps, and try a \
         smaller run.step_s or run.model = \"planar\""
            .to_owned()
    };
    ErrorCode::Diverged
        .failed(format!("the run diverged at {:.6} s. The likely cause: {cause}", solution.time))
}
