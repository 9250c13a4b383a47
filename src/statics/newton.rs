//! Newton's method for the balance of forces, shared by the static solver and the implicit step.

use crate::mechanism::{Factors, Layout, Mechanism, SHAFT, Tangent, Vector};

/// Forces that are to balance.
pub(crate) trait Balance {
    /// Fills `residual` with the force left over on each coordinate at `x`, and any `tangent` with its
    /// derivative.
    fn weigh(&mut self, x: &Vector, residual: &mut Vector, tangent: Option<&mut Tangent>);
}

/// When to stop, and how far to trust the tangent.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    /// The largest force that may be left over, N.
    pub tolerance: f64,
    /// How far one iteration moves a body that nothing holds, m.
    pub reach: f64,
    pub iterations: usize,
}

/// The solver's constants and scratch space.
#[derive(Clone, Debug)]
pub(crate) struct Newton {
    layout: Layout,
    input_held: bool,
    levers: Vector,
    /// `1/levers` for the unknowns, and 0 for the rest.
    per_lever: Vector,
    tangent: Tangent,
    residual: Vector,
    step: Vector,
}

impl Newton {
    pub fn new(mechanism: &Mechanism, input_held: bool) -> Self {
        let (layout, levers) = (mechanism.layout, mechanism.levers());
        let mut per_lever = layout.vector(|body| levers[body].recip());
        per_lever[SHAFT] *= glam::DVec3::from(layout.free_shaft_axes(input_held).map(f64::from));
        Self {
            layout,
            input_held,
            levers,
            per_lever,
            tangent: Tangent::new(layout),
            residual: Vector::default(),
            step: Vector::default(),
        }
    }

    /// Moves `x` until the forces balance, at least once. Returns whether they do; the last call of
    /// the `balance` was then at `x`, and `factors` are those of the last tangent.
    ///
    /// Open contacts and clearances leave the tangent singular. So every coordinate gets a spring that
    /// the leftover force would stretch by `goal.reach`; it fades as that force does. A step that goes
    /// well past the point of least force along its line is shortened, which ends any cycling
    /// between sets of contacts.
    pub fn solve(
        &mut self,
        balance: &mut impl Balance,
        factors: &mut Factors,
        x: &mut Vector,
        goal: Goal,
    ) -> bool {
        let layout = self.layout;
        let mut caution = 1.0;
        for _ in 0..goal.iterations {
            balance.weigh(x, &mut self.residual, Some(&mut self.tangent));
            let spring = caution * self.size().max(goal.tolerance) / goal.reach;
            for body in 0..layout.bodies() {
                self.tangent.add_diagonal(body, spring * self.levers[body] * self.levers[body]);
                self.step[body] = self.residual[body];
            }
            factors.update(&self.tangent, self.input_held);
            factors.solve(&mut self.step);
            let descent = layout.dot(&self.residual, &self.step);
            if descent >= 0.0 {
                if self.search(balance, x, descent, goal.tolerance) {
                    return true;
                }
                caution = (caution / 10.0).max(1.0);
            } else if descent < 0.0 {
                caution *= 30.0;
            } else {
                return false;
            }
        }
        false
    }

    /// Tries to balance the forces with old `factors`, starting from an estimate of the `residual` at
    /// `x`. If that fails, `x` is as it was.
    ///
    /// Once the forces balance, `x` is corrected a last time, without a call of the `balance`. That
    /// keeps what is left over, which can be close to the tolerance, from doing work step after step.
    pub fn correct(
        &mut self,
        balance: &mut impl Balance,
        factors: &Factors,
        x: &mut Vector,
        residual: &Vector,
        tolerance: f64,
    ) -> bool {
        let (bodies, start) = (self.layout.bodies(), *x);
        let relax = |residual: &mut Vector, x: &mut Vector| {
            factors.solve(residual);
            for body in 0..bodies {
                x[body] -= residual[body];
            }
        };
        self.residual = *residual;
        relax(&mut self.residual, x);
        // Old factors gain about a digit per iteration; a new tangent is the quicker way to gain more.
        for hope in [40.0, 8.0, 1.0] {
            balance.weigh(x, &mut self.residual, None);
            let left = self.size();
            if left.is_nan() || left > hope * tolerance {
                break;
            }
            relax(&mut self.residual, x);
            if left <= tolerance {
                return true;
            }
        }
        *x = start;
        false
    }

    /// Moves `x` back by all or part of the step, and returns whether the forces then balance.
    fn search(&mut self, balance: &mut impl Balance, x: &mut Vector, descent: f64, tolerance: f64) -> bool {
        let (mut short, mut long, mut part, mut taken) = (0.0, 1.0, 1.0, 0.0);
        for _ in 0..60 {
            for body in 0..self.layout.bodies() {
                x[body] -= (part - taken) * self.step[body];
            }
            taken = part;
            balance.weigh(x, &mut self.residual, None);
            if self.size() <= tolerance {
                return true;
            }
            match self.layout.dot(&self.residual, &self.step) / descent {
                left if left.abs() <= 0.5 || (left > 0.0 && part == 1.0) => break,
                left if left > 0.0 => short = part,
                _ => long = part,
            }
            part = (short + long) / 2.0;
        }
        false
    }

    /// The length of the residual, N.
    fn size(&self) -> f64 {
        let squares = (0..self.layout.bodies())
            .map(|body| (self.residual[body] * self.per_lever[body]).length_squared());
        squares.sum::<f64>().sqrt()
    }
}
