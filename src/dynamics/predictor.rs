//! Predictor for the implicit step. Extrapolates positions and forces and reuses the inverse Jacobian
//! (modified Newton), so most steps need one force evaluation and no new Jacobian.
//!
//! The first guess extrapolates the last three positions. Where forces are linear in positions, the same
//! extrapolation of the last three forces gives the force at that guess without an evaluation. The guess is
//! corrected with the inverse Jacobian of an earlier step, and only then are the true forces evaluated. They
//! must pass the same convergence test as in the full Newton method, so a poor prediction costs time but not
//! accuracy.
//!
//! The damping forces need a correction, since a backward difference makes the velocity depend on earlier guesses. If the
//! last three guesses were in error by `d₁`, `d₂` and `d₃`, BDF3 gives a velocity at the next guess that differs from the
//! extrapolated one by `(−3d₁ + 3d₂/2 − d₃/3)/h`. Those errors are not stored, but the errors of the predicted forces are,
//! and they equal `(K + 11C/6h)·d`. With `C = τ·K`, the damping force is therefore the same combination of the force errors
//! times `τ/(h + 11τ/6)`. The spur meshes oscillate most, and set `τ`; without them, the disc bearings do.

use fearless_simd::Simd;
use serde::{Deserialize, Serialize};

use super::tooth_transition::ToothTransition;
use crate::{
    lanes::Lanes,
    mechanism::{Forces, Inverse, Mechanism, Part, Vector},
    statics::newton::{Equations, Newton, NewtonOptions},
};

/// The largest number of steps for which one inverse Jacobian is reused. Keeping an outdated one for longer, here or
/// by allowing a fourth evaluation, gains 3 %, but magnifies rounding until mirrored runs differ.
const MAX_REUSE: u32 = 40;

/// The force history and the reused inverse Jacobian.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Predictor {
    inverse: Inverse,
    /// The step size for which the inverse was computed, s.
    dt: f64,
    /// The number of further steps for which the inverse may be reused.
    reuses_left: u32,
    /// The forces other than inertia at the end of the last step, and their divided differences.
    net: [Vector; 3],
    /// Those forces as predicted at the first guess of the current step. They are recomputed in every step.
    #[serde(skip)]
    pub predicted: Vector,
    /// The final forces less the predicted ones in the last three steps, the latest first.
    prediction_errors: [Vector; 3],
    /// `None` if the spur meshes' stiffness is constant.
    tooth_transition: Option<ToothTransition>,
    /// The time constant `τ` of the dampers, s.
    time_constant: f64,
}

impl Predictor {
    pub fn new(mechanism: &Mechanism) -> Self {
        let (stage, bearing) = (mechanism.drive.first_stage(), mechanism.drive.bearings.disc);
        Self {
            inverse: Inverse::new(mechanism.topology),
            dt: 0.0,
            reuses_left: 0,
            net: Default::default(),
            predicted: Vector::default(),
            prediction_errors: Default::default(),
            tooth_transition: stage
                .filter(|stage| stage.stiffness_variation > 0.0)
                .map(|_| ToothTransition::default()),
            time_constant: stage.map_or(bearing.damping / bearing.stiffness, |stage| {
                stage.mesh_damping / stage.mesh_stiffness
            }),
        }
    }

    /// Makes the next step compute a new inverse.
    pub fn discard_inverse(&mut self) {
        self.reuses_left = 0;
    }

    /// Whether this is a predictor for the same bodies as the `other`.
    pub fn is_compatible(&self, other: &Self) -> bool {
        self.inverse.is_compatible(&other.inverse)
    }

    /// Predicts the forces after a step of `dt` that follows one of `last_dt`, when the sun will have turned
    /// by `sun_turn` relative to the carrier.
    #[inline(always)]
    pub fn predict<S: Simd>(
        &mut self,
        simd: S,
        mechanism: &Mechanism,
        (dt, last_dt): (f64, f64),
        sun_turn: f64,
    ) {
        let viscous = self.time_constant / (dt + 11.0 / 6.0 * self.time_constant);
        let Self {
            net: [value, rate, curve], prediction_errors: [last, before, earliest], predicted, ..
        } = self;
        for part in mechanism.topology.parts(simd) {
            let parabola = part.of(value) + (part.of(rate) + part.of(curve) * (dt + last_dt)) * dt;
            let velocity_error =
                part.of(before) * 1.5 - part.of(last) * 3.0 - part.of(earliest) * (1.0 / 3.0);
            part.set(predicted, parabola + velocity_error * viscous);
        }
        if let Some(tooth_transition) = self.tooth_transition.as_ref().filter(|_| self.reuses_left > 0) {
            tooth_transition.predict(simd, mechanism, sun_turn, &mut self.predicted, &mut self.inverse);
        }
    }

    /// Records one `part` of the `net` force after a step, given the reciprocals of the step's length and of
    /// the last two lengths together.
    #[inline(always)]
    pub fn record<S: Simd>(&mut self, part: Part<S>, net: Lanes<S>, (per_dt, per_both): (f64, f64)) {
        let Self {
            net: [value, rate, curve], prediction_errors: [last, before, earliest], predicted, ..
        } = self;
        let new_rate = (net - part.of(value)) * per_dt;
        part.set(curve, (new_rate - part.of(rate)) * per_both);
        part.set(rate, new_rate);
        part.set(value, net);
        part.set(earliest, part.of(before));
        part.set(before, part.of(last));
        part.set(last, net - part.of(predicted));
    }

    /// Records the spur meshes' `forces` after a step.
    #[inline(always)]
    pub fn record_meshes(&mut self, mechanism: &Mechanism, forces: &Forces) {
        if let Some(tooth_transition) = &mut self.tooth_transition {
            tooth_transition.record(mechanism, forces);
        }
    }

    /// Solves a step of length `dt` from the guess `x` with the predicted `residual`. Tries modified Newton
    /// with the stored inverse first, and falls back on the full Newton method. Returns whether it converged.
    #[inline(always)]
    pub fn solve<S: Simd>(
        &mut self,
        simd: S,
        newton: &mut Newton,
        equations: &mut impl Equations,
        (x, residual): (&mut Vector, &Vector),
        dt: f64,
        options: NewtonOptions,
    ) -> bool {
        if self.reuses_left > 0
            && self.dt == dt
            && let Some(evaluations) =
                newton.solve_modified(simd, equations, &self.inverse, x, residual, options.tolerance)
        {
            // A third evaluation shows that the inverse is out of date.
            self.reuses_left = if evaluations < 3 { self.reuses_left - 1 } else { 0 };
            return true;
        }
        let solved = newton.solve(equations, &mut self.inverse, x, options);
        (self.dt, self.reuses_left) = (dt, if solved { MAX_REUSE } else { 0 });
        solved
    }
}
