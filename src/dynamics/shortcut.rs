//! What lets most implicit steps get by with one evaluation of the forces and no new tangent.
//!
//! The first guess extrapolates the last three positions. Where forces are linear in positions, the same
//! extrapolation of the last three forces is the force at that guess, for free. It is corrected with the
//! factors of an earlier step, and only then are the true forces evaluated. They must pass the same test
//! as in Newton's method, so a poor shortcut costs time and not accuracy.

use serde::{Deserialize, Serialize};

use crate::{
    mechanism::{Factors, Layout, Vector},
    statics::newton::{Balance, Goal, Newton},
};

/// The steps that one factorisation serves at most.
const LIFE: u32 = 12;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Shortcut {
    factors: Factors,
    /// The step that the factors were made for, s.
    span: f64,
    /// How many more steps they may serve.
    life: u32,
    /// The forces other than inertia at the end of the last step, and their divided differences.
    net: [Vector; 3],
}

impl Shortcut {
    pub fn new(layout: Layout) -> Self {
        Self { factors: Factors::new(layout), span: 0.0, life: 0, net: Default::default() }
    }

    /// Whether this is a shortcut for the same bodies as the `other`.
    pub fn fits(&self, other: &Self) -> bool {
        self.factors.fit(&other.factors)
    }

    /// The net force on `body` after a step of `spans.0` that follows one of `spans.1`.
    #[inline]
    pub fn foresee(&self, body: usize, spans: (f64, f64)) -> glam::DVec3 {
        let [value, rate, curve] = &self.net;
        value[body] + spans.0 * (rate[body] + (spans.0 + spans.1) * curve[body])
    }

    /// Takes note of the `net` force on `body` after such a step, given the reciprocals of its length
    /// and of both lengths together.
    #[inline]
    pub fn note(&mut self, body: usize, net: glam::DVec3, (per_span, per_both): (f64, f64)) {
        let [value, rate, curve] = &mut self.net;
        let new_rate = (net - value[body]) * per_span;
        (value[body], rate[body], curve[body]) = (net, new_rate, (new_rate - rate[body]) * per_both);
    }

    /// Balances a step of length `span` from the guess `x`, at which about `residual` is left over.
    pub fn solve(
        &mut self,
        newton: &mut Newton,
        balance: &mut impl Balance,
        (x, residual): (&mut Vector, &Vector),
        span: f64,
        goal: Goal,
    ) -> bool {
        if self.life > 0
            && self.span == span
            && newton.correct(balance, &self.factors, x, residual, goal.tolerance)
        {
            self.life -= 1;
            return true;
        }
        let solved = newton.solve(balance, &mut self.factors, x, goal);
        (self.span, self.life) = (span, if solved { LIFE } else { 0 });
        solved
    }
}
