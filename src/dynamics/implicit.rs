//! The default integrator: one Newton system for all coordinates, with or without mass.
//!
//! The output's rotation follows Newmark's method with β = 1/12 and γ = 1/2. That adds no damping and has a
//! phase error of fourth order, so the first mode keeps its frequency and its decay. Every other coordinate,
//! and the output too if it is very light or holds an arm or a link, follows the generalised-α method with ρ∞ = 1/2, in the form of Arnold and Brüls, which damps the modes
//! that the step cannot resolve. The dampers' velocity is the third-order backward difference (BDF3) of the
//! positions, which is defined for the massless coordinates as well.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::{DMat3, DVec3};

use super::{
    boundary::{Conditions, ExternalLoads},
    predictor::Predictor,
    solution::{Observer, Solution},
    step_control::{ErrorNorm, StepControl, WHOLE_STEP},
    step_equations::{StepEquations, StepTerms},
    system::System,
};
use crate::{
    lanes::{Lanes, direction_with, dispatch},
    mechanism::{Dof, DofSet, Forces, OUTPUT, OUTPUT_ANGLE, Topology, Vector},
    statics::{
        force_resolution,
        newton::{Newton, NewtonOptions},
    },
};

/// A step is at most this many times as long as the one before, since it extrapolates from that one.
const MAX_GROWTH: f64 = 8.0;
/// Newton tolerance: the allowed residual, as a fraction of the peak load at the carrier's radius.
const TOLERANCE: f64 = 1e-4;

/// The integration coefficients of each coordinate. With `a` the auxiliary acceleration:
///
/// ```text
/// x⁺ = x + h·v + h²·((½ − β)·a + β·a⁺)
/// v⁺ = v + h·((1 − γ)·a + γ·a⁺)
/// a⁺ = (1 − α)·ẍ⁺ + α·ẍ
/// ```
#[derive(Clone, Debug)]
struct Coefficients {
    per_beta: Vector,
    gamma: Vector,
    /// `1/(1 − α)`.
    alpha_factor: Vector,
}

impl Coefficients {
    fn new(topology: Topology, undamped_output: bool) -> Self {
        let each = |damped: f64, undamped: f64| {
            let mut values = topology.vector(|_| DVec3::splat(damped));
            if undamped_output {
                values[OUTPUT].z = undamped;
            }
            values
        };
        Self { per_beta: each(9.0 / 4.0, 12.0), gamma: each(5.0 / 6.0, 0.5), alpha_factor: each(1.5, 1.0) }
    }
}

/// The implicit integrator, with its scratch space.
#[derive(Clone, Debug)]
pub(super) struct Implicit {
    newton: Newton,
    /// The allowed residual, N.
    tolerance: f64,
    /// The rounding error that is added to the tolerance per radian of output angle, N.
    resolution: f64,
    method: Coefficients,
    /// The mass or inertia of each coordinate, including the load's inertia.
    masses: Vector,
    terms: StepTerms,
    /// The displacement over the current step.
    moved: Vector,
    /// The predicted residual at the first guess of that displacement.
    residual: Vector,
    /// Saved in a checkpoint, because its state changes the last bits of a result.
    pub predictor: Predictor,
    error_norm: ErrorNorm,
    /// Also saved in a checkpoint.
    pub control: StepControl,
}

/// How an attempt at a step ended.
enum Attempt {
    Accepted,
    /// Its error estimate was too large.
    Inaccurate,
    /// Newton's method failed.
    Unconverged,
}

/// The allowed residual of Newton's method, as a torque on the output, N·m.
fn residual_torque(System { mechanism, plan, .. }: &System) -> f64 {
    let rated = mechanism.drive.rating.torque;
    TOLERANCE * plan.peak_torque.clamp(0.01 * rated, rated) / plan.refinement
}

impl Implicit {
    /// An integrator that continues from the `solution`.
    pub fn new(system: &System, solution: &Solution) -> Self {
        let System { mechanism, plan, .. } = system;
        let shafts = [mechanism.topology.input, OUTPUT_ANGLE].into_iter().zip(solution.is_prescribed);
        let free =
            shafts.filter(|shaft| shaft.1).fold(mechanism.topology.dofs, |free, shaft| free.without(shaft.0));
        Self {
            newton: Newton::new(mechanism, free),
            tolerance: residual_torque(system) / mechanism.drive.carrier_radius(),
            resolution: force_resolution(&mechanism.drive, 0.0),
            method: Coefficients::new(mechanism.topology, plan.undamped_output),
            masses: plan.inertia.masses,
            terms: StepTerms::default(),
            moved: Vector::default(),
            residual: Vector::default(),
            predictor: Predictor::new(mechanism),
            error_norm: ErrorNorm::new(system, free, residual_torque(system)),
            control: StepControl::default(),
        }
    }

    /// Makes the `free` coordinates the unknowns, after a shaft's motion has become prescribed or free.
    #[cold]
    fn set_free(&mut self, system: &System, free: DofSet) {
        self.newton.set_free(free);
        self.error_norm = ErrorNorm::new(system, free, residual_torque(system));
        self.predictor.discard_inverse();
    }

    /// Divides the Newton tolerance by 100.
    pub fn tighten(&mut self) {
        self.tolerance /= 100.0;
    }

    /// Advances by `interval` s, to the time `end`, in as many steps as the error control requires.
    /// Returns whether it succeeded.
    #[inline]
    pub fn advance(
        &mut self,
        system: &System,
        solution: &mut Solution,
        forces: &mut Forces,
        (interval, end): (f64, f64),
        observe: &mut impl Observer,
    ) -> bool {
        let (topology, unit) = (system.mechanism.topology, interval / f64::from(WHOLE_STEP));
        self.control.divide_by_at_least(interval / (MAX_GROWTH * solution.history.dt));
        let mut left = WHOLE_STEP;
        while left > 0 {
            let length = self.control.length();
            let dt = f64::from(length) * unit;
            match dispatch!(topology.level, simd => self.step(simd, system, solution, forces, dt)) {
                Attempt::Accepted => {
                    left -= length;
                    solution.time = end - f64::from(left) * unit;
                    observe(solution, forces, dt);
                    self.control.lengthen(left);
                }
                Attempt::Inaccurate => {}
                Attempt::Unconverged if self.control.retry(&self.error_norm, dt) => {}
                Attempt::Unconverged => return false,
            }
        }
        true
    }

    /// Tries one step. Unless it is accepted, `solution` is unchanged.
    #[simd]
    #[inline(never)]
    fn step<S: Simd>(
        &mut self,
        simd: S,
        system: &System,
        solution: &mut Solution,
        forces: &mut Forces,
        dt: f64,
    ) -> Attempt {
        let conditions = &system.boundary.conditions(&system.mechanism, solution, dt, dt);
        let free = conditions.free(system.mechanism.topology);
        if free != self.newton.free() {
            self.set_free(system, free);
        }
        self.prepare(simd, system, solution, dt, conditions);
        let options = NewtonOptions {
            tolerance: self.tolerance + self.resolution * (1.0 + solution.position[OUTPUT].z.abs()),
            max_free_move: 0.1 * system.mechanism.drive.cycloid.pin_circle_radius,
            iterations: 16,
        };

        let mut step = StepEquations {
            system,
            solution,
            terms: &mut self.terms,
            conditions,
            dt,
            forces,
            external: ExternalLoads::default(),
        };
        if !self.predictor.solve(
            simd,
            &mut self.newton,
            &mut step,
            (&mut self.moved, &self.residual),
            dt,
            options,
        ) {
            return Attempt::Unconverged;
        }
        let external = step.external;
        let error = self.estimate_error(simd, system, solution, dt);
        if !self.control.accepts(&self.error_norm, dt, error, forces.resistance[OUTPUT].z) {
            return Attempt::Inaccurate;
        }
        let speeds = system.speeds(solution);
        self.accept(simd, system, solution, dt);
        self.predictor.record_meshes(&system.mechanism, forces);
        system.close_step(solution, (&self.moved, dt), speeds, conditions, (forces, external));
        Attempt::Accepted
    }

    /// Computes the [`StepTerms`], predicts the displacement by quadratic extrapolation, and predicts the
    /// residual at that displacement.
    #[inline(always)]
    fn prepare<S: Simd>(
        &mut self,
        simd: S,
        system: &System,
        solution: &Solution,
        dt: f64,
        conditions: &Conditions,
    ) {
        let Self { method, masses, terms, moved: guess, residual, predictor, .. } = self;
        let (topology, history) = (system.mechanism.topology, &solution.history);
        let (per_square, both, growth) = (1.0 / (dt * dt), dt + history.dt, dt / history.dt);
        terms.per_time = 1.0 / dt + 1.0 / both + 1.0 / (both + history.earlier_dt);
        let (mechanism, load) = (&system.mechanism, &conditions.load);
        *masses.at_mut(topology.load) = 0.0;
        // The dispersion cancels what the generalised-α method adds to the first mode's inertia.
        masses[OUTPUT].z =
            system.plan.inertia.masses[OUTPUT].z + load.flange_inertia - system.plan.dispersion * dt * dt;
        *masses.at_mut(topology.load) += load.masses().z;
        for part in topology.parts(simd) {
            // The auxiliary acceleration lags the true one by a fixed fraction of the step, so the lag is
            // rescaled when the step size changes.
            let (acceleration, alpha_factor) =
                (part.of(&solution.acceleration), part.of(&method.alpha_factor));
            let auxiliary = (part.of(&history.auxiliary) - acceleration).mul_add(growth, acceleration);
            let free_displacement = (part.of(&solution.velocity) + auxiliary * (dt / 2.0)) * dt;
            let inertia = part.of(masses) * alpha_factor * part.of(&method.per_beta) * per_square;
            let unmoved = alpha_factor * auxiliary - (alpha_factor - 1.0) * acceleration;
            part.set(&mut terms.auxiliary, auxiliary);
            part.set(&mut terms.free_displacement, free_displacement);
            part.set(&mut terms.inertia, inertia);
            part.set(&mut terms.constant, part.of(masses) * unmoved - inertia * free_displacement);
            let (rate, curve) = (part.of(&history.rate), part.of(&history.curve));
            let parabola = curve.mul_add(both, rate) * dt;
            part.set(guess, parabola);
            part.set(&mut terms.backward, curve.mul_add(dt + both, rate) - parabola * terms.per_time);
        }

        for shaft in conditions.prescribed.iter().flatten() {
            *guess.at_mut(shaft.dof) = shaft.travel;
        }
        let crank = topology.crank(0);
        // Quadratic extrapolation misses the discs' circular orbit by a term in its third derivative, which
        // is known.
        let orbit_error = guess[crank].z.powi(2) * dt;
        for disc in (0..topology.discs).map(|disc| topology.disc(disc)) {
            guess[disc] -= orbit_error * history.rate[disc].with_z(0.0);
        }
        let orientation = direction_with(simd, solution.position[crank].z + guess[crank].z);
        system.plan.inertia.add_orbiting(topology, orientation, guess[crank].z / dt, &mut terms.constant);

        let turned = |dof: Dof| solution.position.at(dof) + guess.at(dof);
        let speed = solution.velocity.at(topology.load) + dt * solution.acceleration.at(topology.load);
        terms.arm = load.arm_inertia(turned(topology.load), speed).map(|arm| {
            let [alpha_factor, per_beta, before, auxiliary, free_displacement] = [
                &method.alpha_factor,
                &method.per_beta,
                &solution.acceleration,
                &terms.auxiliary,
                &terms.free_displacement,
            ]
            .map(|vector| mechanism.at_load(vector));
            let gain = alpha_factor * per_beta * per_square;
            let unmoved = alpha_factor * auxiliary - (alpha_factor - 1.0) * before - gain * free_displacement;
            mechanism.add_at_load(&mut terms.constant, arm.matrix * unmoved + arm.centripetal);
            arm.matrix * DMat3::from_diagonal(gain)
        });

        predictor.predict(simd, mechanism, (dt, history.dt), topology.sun_turn(turned));
        for part in topology.parts(simd) {
            part.set(residual, part.of(&predictor.predicted) + terms.inertial(part, guess));
        }
        if let Some(arm) = terms.arm {
            mechanism.add_at_load(residual, arm * mechanism.at_load(guess));
        }
    }

    /// Computes the accelerations at the end of a step that has converged, for `accept`. Returns the step's error estimate,
    /// N·m.
    #[inline(always)]
    fn estimate_error<S: Simd>(&mut self, simd: S, system: &System, solution: &Solution, dt: f64) -> f64 {
        let Self { method, terms, moved, error_norm, .. } = self;
        let (per_square, mut error) = (1.0 / (dt * dt), Lanes::splat(simd, 0.0));
        for part in system.mechanism.topology.parts(simd) {
            let (before, alpha_factor) = (part.of(&solution.acceleration), part.of(&method.alpha_factor));
            let change =
                (part.of(moved) - part.of(&terms.free_displacement)) * part.of(&method.per_beta) * per_square;
            let acceleration =
                alpha_factor * (part.of(&terms.auxiliary) + change) - (alpha_factor - 1.0) * before;
            part.set(&mut terms.auxiliary_change, change);
            part.set(&mut terms.acceleration, acceleration);
            let extrapolated = part.of(&solution.history.jerk).mul_add(dt, before);
            error = error.max(error_norm.errors(part, acceleration - extrapolated, dt));
        }
        error.reduce_max()
    }

    /// Moves the `solution` to the end of the step.
    #[inline(always)]
    fn accept<S: Simd>(&mut self, simd: S, system: &System, solution: &mut Solution, dt: f64) {
        let (Self { method, terms, moved, predictor, .. }, history) = (self, &mut solution.history);
        let (per_dt, per_both) = (1.0 / dt, 1.0 / (dt + history.dt));
        if let Some(arm) = terms.arm {
            system.mechanism.add_at_load(&mut terms.constant, arm * system.mechanism.at_load(moved));
        }
        for part in system.mechanism.topology.parts(simd) {
            let (step, before, change) =
                (part.of(moved), part.of(&terms.auxiliary), part.of(&terms.auxiliary_change));
            let acceleration = part.of(&terms.acceleration);
            part.add(&mut solution.position, step);
            part.add(&mut solution.velocity, (before + part.of(&method.gamma) * change) * dt);
            part.set(&mut history.jerk, (acceleration - part.of(&solution.acceleration)) * per_dt);
            part.set(&mut solution.acceleration, acceleration);
            part.set(&mut solution.damper_velocity, part.of(&terms.backward) + step * terms.per_time);
            part.set(&mut history.auxiliary, before + change);
            part.set(&mut history.curve, (step * per_dt - part.of(&history.rate)) * per_both);
            part.set(&mut history.rate, step * per_dt);
            predictor.record(part, -terms.inertial(part, moved), (per_dt, per_both));
        }
        (history.dt, history.earlier_dt) = (dt, history.dt);
    }
}

#[cfg(test)]
mod tests {
    use crate::{Sample, Scenario};

    #[test]
    fn the_newton_residual_hardly_shows_in_a_real_drive() {
        for model in ["torsional", "planar"] {
            let text =
                format!("drive.preset = \"rv-40e\"\nrun = {{ model = \"{model}\", duration_s = 0.2 }}");
            let [usual, tight] = [false, true].map(|is_tight| {
                let (mut simulation, mut samples) =
                    (Scenario::parse(&text).unwrap().simulation().unwrap(), Vec::new());
                if is_tight {
                    simulation.tighten();
                }
                while !simulation.is_finished() {
                    simulation.advance().unwrap();
                    samples.push(simulation.sample().clone());
                }
                samples
            });
            let channels: [fn(&Sample) -> &[f64]; 2] =
                [|sample| &sample.pin_force, |sample| &sample.first_stage_force];
            for channel in channels {
                let pairs = usual.iter().flat_map(channel).zip(tight.iter().flat_map(channel));
                let (error, size) =
                    pairs.fold((0.0, 0.0), |(error, size), (a, b)| (error + (a - b).powi(2), size + b * b));
                let error = (error / size).sqrt();
                assert!(error > 0.0 && error < 3e-4, "{model}: {error}");
            }
        }
    }
}
