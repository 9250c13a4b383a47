//! Step-size control for the implicit integrator.
//!
//! The base step, from [`step_size`](super::step_size), suits smooth motion at the present speed. It is halved as
//! often as an error estimate requires, and doubled again once the motion has smoothed out.
//!
//! The error estimate is the difference between the new acceleration and its linear extrapolation from the
//! last two steps, taken as a force:
//!
//! ```text
//! error = |Δẍ|·max(m, h·√(k·m))
//! ```
//!
//! For an oscillation that the step resolves, this is the amplitude of the inertial force times `(ωh)²`. For an
//! impact that is shorter than the step, it is the change of velocity times the impedance `√(k·m)`, which is
//! the peak force that the step has missed. Each coordinate's error is converted to the output torque that
//! would load it as much, and compared with a reference torque: the one that the drive transmits, or a fifth of the
//! run's peak if that is more. The constants below were chosen on random drives, against runs at 1 µs.

use fearless_simd::prelude::*;
use serde::{Deserialize, Serialize};

use super::system::System;
use crate::{
    lanes::Lanes,
    mechanism::{DofSet, OUTPUT, Part, Vector},
};

/// The number of times that the base step can be halved.
const MAX_HALVINGS: u32 = 20;
/// The base step, in units of the shortest possible one.
pub(super) const WHOLE_STEP: u32 = 1 << MAX_HALVINGS;
/// The number of times that a step that does not converge may be halved beyond the shortest step of the error
/// control.
const RETRIES: u32 = 4;
/// It may always be halved this often, since a drive whose modes are slow can still have stiff contacts.
const MIN_RETRIES: u32 = 10;
/// The error allowed in the plan's step, as a fraction of the reference torque. The estimate is about ten
/// times the error of a peak force. A shorter step is allowed less, in proportion, since more such errors add
/// up.
const TOLERANCE: f64 = 0.3;
/// The error allowed in even the shortest step, as a fraction of the reference torque.
const MIN_TOLERANCE: f64 = 0.005;
/// The reference torque is at least this share of the run's peak torque. Impacts come when the torque is low.
const SHARE_OF_PEAK: f64 = 0.2;
/// It is also at least this share of the rated torque.
const SHARE_OF_RATED: f64 = 0.01;
/// The weight of an error in the output's rotation. The first mode is barely damped, so its errors persist,
/// and they set the instant and the speed of every later impact.
const OUTPUT_WEIGHT: f64 = 20.0;
/// The shortest step of the error control, in radians of the fastest mode.
const SHORTEST_STEP: f64 = 0.2;
/// The number of consecutive steps with a small error after which the step is doubled.
const QUIET_STEPS: u32 = 16;

/// The constants of the error estimate.
#[derive(Clone, Debug)]
pub(super) struct ErrorNorm {
    /// Each coordinate's mass, times the output torque per force on it.
    mass: Vector,
    /// Each coordinate's impedance, with the same weight.
    impedance: Vector,
    /// The error allowed in the plan's step and in a far shorter one, as fractions of the reference torque.
    tolerance: [f64; 2],
    /// The reciprocal of the plan's step, 1/s.
    per_step: f64,
    /// The least error that can be distinguished from the residual of Newton's method, N·m.
    noise: f64,
    /// The least reference torque, N·m.
    min_torque: f64,
    /// The step that resolves the fastest mode, s. At a jump, no step is short enough.
    shortest_step: f64,
}

/// The present step size, and the history that determines the next.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct StepControl {
    /// The number of times that the base step is halved.
    halvings: u32,
    /// The number of consecutive steps whose error would have allowed twice the length.
    quiet_steps: u32,
    /// The largest torque on the output so far, N·m.
    peak_torque: f64,
}

impl ErrorNorm {
    /// For a `system` whose `free` coordinates are solved to a `residual` in N·m.
    pub fn new(System { mechanism, boundary, plan }: &System, free: DofSet, residual: f64) -> Self {
        let (topology, inertia) = (mechanism.topology, &plan.inertia);
        let mut weights = free.select(&mechanism.torque_per_force());
        weights[OUTPUT].z *= OUTPUT_WEIGHT;
        let mut masses = inertia.masses;
        let load = boundary.operation.load.initial();
        masses[OUTPUT].z += load.flange_inertia;
        mechanism.add_at_load(&mut masses, load.masses());
        let frequency = |dof| match masses.at(dof) > 0.0 {
            true => (inertia.stiffnesses.at(dof) / masses.at(dof)).sqrt(),
            false => 0.0,
        };
        let fastest = free.iter().map(frequency).fold(0.0, f64::max);
        let max_halvings = halvings_for(plan.step_at_rest() * fastest * plan.refinement / SHORTEST_STEP)
            .min(MAX_HALVINGS - RETRIES);
        let rated = mechanism.drive.rating.torque;
        Self {
            mass: topology.vector(|body| weights[body] * masses[body]),
            impedance: topology
                .vector(|body| weights[body] * (inertia.stiffnesses[body] * masses[body]).map(f64::sqrt)),
            tolerance: [TOLERANCE, MIN_TOLERANCE].map(|part| part / plan.refinement),
            per_step: plan.step.recip(),
            noise: 10.0 * residual,
            min_torque: (SHARE_OF_PEAK * plan.load_torque.min(rated)).max(SHARE_OF_RATED * rated),
            shortest_step: plan.step_at_rest() / f64::from(1 << max_halvings),
        }
    }

    /// How often a step of length `dt` can be halved before it is the shortest.
    fn halvings_left(&self, dt: f64) -> u32 {
        halvings_for(dt / self.shortest_step * 0.999)
    }

    /// The errors of a `part` of the coordinates, N·m. After a step of length `dt`, their accelerations
    /// differed from the extrapolated ones by `difference`.
    #[inline(always)]
    pub fn errors<S: Simd>(&self, part: Part<S>, difference: Lanes<S>, dt: f64) -> Lanes<S> {
        difference.abs() * part.of(&self.mass).max(part.of(&self.impedance) * dt)
    }
}

impl StepControl {
    /// The length of the next step, in the units of [`WHOLE_STEP`].
    #[inline]
    pub fn length(&self) -> u32 {
        WHOLE_STEP >> self.halvings
    }

    /// Shortens the step until it is `factor` times shorter than the base step.
    #[inline]
    pub fn divide_by_at_least(&mut self, factor: f64) {
        if factor > f64::from(1 << self.halvings) {
            self.halvings = halvings_for(factor).min(MAX_HALVINGS - RETRIES);
        }
    }

    /// Halves a step of length `dt` that did not converge. Returns whether it is worth another try.
    pub fn retry(&mut self, norm: &ErrorNorm, dt: f64) -> bool {
        let can_retry = self.halvings < MIN_RETRIES
            || (self.halvings < MAX_HALVINGS && dt * f64::from(1 << RETRIES) > 1.001 * norm.shortest_step);
        (self.halvings, self.quiet_steps) = (self.halvings + u32::from(can_retry), 0);
        can_retry
    }

    /// Whether a step with this `error` in N·m, which ended with `torque` on the output, is accurate enough.
    /// If not, the step is shortened.
    #[inline(always)]
    pub fn accepts(&mut self, norm: &ErrorNorm, dt: f64, error: f64, torque: f64) -> bool {
        let peak_torque = self.peak_torque.max(torque.abs());
        let reference = torque.abs().max(SHARE_OF_PEAK * peak_torque).max(norm.min_torque);
        let [loose, tight] = norm.tolerance;
        let tolerance = (loose * dt * norm.per_step).clamp(tight, loose);
        let allowed = (tolerance * reference).max(norm.noise);
        // The error is proportional to the square of the step.
        if error > allowed && norm.halvings_left(dt) > 0 && self.halvings < MAX_HALVINGS - RETRIES {
            let further = halvings_for((error / allowed).sqrt()).clamp(1, norm.halvings_left(dt));
            (self.halvings, self.quiet_steps) = ((self.halvings + further).min(MAX_HALVINGS - RETRIES), 0);
            return false;
        }
        let is_quiet = 4.0 * error < allowed || dt < 0.501 * norm.shortest_step;
        self.quiet_steps = if is_quiet { self.quiet_steps.saturating_add(1) } else { 0 };
        self.peak_torque = peak_torque;
        true
    }

    /// Doubles the step if the error allows, and if such steps fit into what is `left` of the base step.
    #[inline]
    pub fn lengthen(&mut self, left: u32) {
        if self.halvings > 0 && self.quiet_steps >= QUIET_STEPS && left.is_multiple_of(2 * self.length()) {
            (self.halvings, self.quiet_steps) = (self.halvings - 1, 0);
        }
    }

    /// Whether this could have come from a run, and not from a damaged checkpoint.
    pub fn is_valid(&self) -> bool {
        self.halvings <= MAX_HALVINGS
    }
}

/// The fewest halvings that shorten a step by `factor`.
fn halvings_for(factor: f64) -> u32 {
    (factor.log2().ceil() as u32).min(MAX_HALVINGS)
}
