//! Newton's method for the force equilibrium, shared by the static solver and the implicit step.

use fearless_simd::prelude::*;

use crate::{
    lanes::{Lanes, dispatch},
    mechanism::{DofSet, Inverse, Mechanism, Tangent, Topology, Vector},
};

/// A system of nonlinear equilibrium equations.
pub(crate) trait Equations {
    /// Fills `residual` with the unbalanced force on each coordinate at `x`, and any `tangent` with its
    /// Jacobian.
    fn residual<S: Simd>(
        &mut self,
        simd: S,
        x: &Vector,
        residual: &mut Vector,
        tangent: Option<&mut Tangent>,
    );
}

/// Stopping criteria and step bound of Newton's method.
#[derive(Clone, Copy)]
pub(crate) struct NewtonOptions {
    /// The largest residual norm that counts as converged, N.
    pub tolerance: f64,
    /// How far one iteration moves an unconstrained body, m.
    pub max_free_move: f64,
    pub iterations: usize,
}

/// The solver's constants and scratch space.
#[derive(Clone, Debug)]
pub(crate) struct Newton {
    topology: Topology,
    /// The unknowns.
    free: DofSet,
    levers: Vector,
    /// `1/levers` for the unknowns, and 0 for the rest.
    per_lever: Vector,
    tangent: Tangent,
    residual: Vector,
    step: Vector,
}

impl Newton {
    /// A solver for the `free` degrees of freedom. The others are held.
    pub fn new(mechanism: &Mechanism, free: DofSet) -> Self {
        let (topology, zero) = (mechanism.topology, Vector::ZERO);
        let (levers, tangent) = (mechanism.levers(), Tangent::new(topology));
        let mut newton =
            Self { topology, free, levers, per_lever: zero, tangent, residual: zero, step: zero };
        newton.set_free(free);
        newton
    }

    pub fn free(&self) -> DofSet {
        self.free
    }

    pub fn set_free(&mut self, free: DofSet) {
        (self.free, self.per_lever) =
            (free, free.select(&self.topology.vector(|body| self.levers[body].recip())));
    }

    /// Regularised Newton method with a line search. Updates `x` at least once, and returns whether it
    /// converged. If so, the `equations` were last evaluated at `x`, and `inverse` is that of the last
    /// tangent.
    ///
    /// Open contacts and clearances make the tangent singular. So, as in the Levenberg-Marquardt method,
    /// every coordinate gets a spring that the residual would stretch by `options.max_free_move`. The spring
    /// vanishes with the residual. The line search shortens a step that goes well past the point of least
    /// force along its direction, which prevents cycling between sets of contacts.
    pub fn solve(
        &mut self,
        equations: &mut impl Equations,
        inverse: &mut Inverse,
        x: &mut Vector,
        options: NewtonOptions,
    ) -> bool {
        let topology = self.topology;
        let mut regularisation = 1.0;
        for _ in 0..options.iterations {
            let spring = regularisation * self.residual(equations, x, true).max(options.tolerance)
                / options.max_free_move;
            for body in 0..topology.bodies() {
                self.tangent.add_diagonal(body, spring * self.levers[body] * self.levers[body]);
            }
            inverse.update(&self.tangent, self.free);
            self.step = inverse.solve(topology, &self.residual);
            let descent = topology.dot(&self.residual, &self.step);
            if descent >= 0.0 {
                if self.line_search(equations, x, descent, options.tolerance) {
                    return true;
                }
                regularisation = (regularisation / 10.0).max(1.0);
            } else if descent < 0.0 {
                regularisation *= 30.0;
            } else {
                return false;
            }
        }
        false
    }

    /// Modified Newton method: iterates with an old `inverse`, starting from an estimate of the `residual` at
    /// `x`. Returns the number of evaluations of the `equations`. If it fails, it returns `None` and `x` is
    /// unchanged.
    ///
    /// After convergence, `x` is corrected once more without another evaluation. This keeps the remaining
    /// residual, which can be close to the tolerance, from doing spurious work in every step.
    #[inline(always)]
    pub fn solve_modified<S: Simd>(
        &mut self,
        simd: S,
        equations: &mut impl Equations,
        inverse: &Inverse,
        x: &mut Vector,
        residual: &Vector,
        tolerance: f64,
    ) -> Option<usize> {
        let start = *x;
        inverse.subtract_solution(simd, self.topology, residual, x);
        // An old inverse gains about a digit per iteration; a new tangent is the quicker way to gain more.
        for (calls, allowed_excess) in [(1, 40.0), (2, 8.0), (3, 1.0)] {
            equations.residual(simd, x, &mut self.residual, None);
            let left = self.squared_residual(simd);
            if left.is_nan() || left > (allowed_excess * tolerance).powi(2) {
                break;
            }
            inverse.subtract_solution(simd, self.topology, &self.residual, x);
            if left <= tolerance * tolerance {
                return Some(calls);
            }
        }
        *x = start;
        None
    }

    /// Line search by bisection: subtracts all or part of the Newton step from `x`. Returns whether the
    /// residual is then within the `tolerance`.
    fn line_search(
        &mut self,
        equations: &mut impl Equations,
        x: &mut Vector,
        descent: f64,
        tolerance: f64,
    ) -> bool {
        let (mut short, mut long, mut part, mut taken) = (0.0, 1.0, 1.0, 0.0);
        for _ in 0..60 {
            for body in 0..self.topology.bodies() {
                x[body] -= (part - taken) * self.step[body];
            }
            taken = part;
            if self.residual(equations, x, false) <= tolerance {
                return true;
            }
            match self.topology.dot(&self.residual, &self.step) / descent {
                left if left.abs() <= 0.5 || (left > 0.0 && part == 1.0) => break,
                left if left > 0.0 => short = part,
                _ => long = part,
            }
            part = (short + long) / 2.0;
        }
        false
    }

    /// Fills the residual at `x`, and the tangent if asked. Returns the residual's norm, N.
    fn residual(&mut self, equations: &mut impl Equations, x: &Vector, with_tangent: bool) -> f64 {
        dispatch!(self.topology.level, simd => {
            equations.residual(simd, x, &mut self.residual, with_tangent.then_some(&mut self.tangent));
            self.squared_residual(simd).sqrt()
        })
    }

    /// The squared norm of the residual, with torques scaled to forces, N².
    #[inline(always)]
    fn squared_residual<S: Simd>(&self, simd: S) -> f64 {
        let mut squares = Lanes::splat(simd, 0.0);
        for part in self.topology.parts(simd) {
            let force = part.of(&self.residual) * part.of(&self.per_lever);
            squares += force * force;
        }
        squares.reduce_sum()
    }
}
