//! The default integrator: one Newton system for all coordinates, with or without mass.
//!
//! The carrier's rotation follows Newmark's method with β = 1/12 and γ = 1/2. That adds no damping and
//! has a phase error of fourth order, so the first mode rings true. Every other coordinate follows the
//! generalised-α method with ρ∞ = 1/2, in the form of Arnold and Brüls, which damps the modes that the
//! step cannot resolve. Dampers see the second-order backward difference of the positions, which
//! serves the massless coordinates as well.

use glam::DVec3;

use super::{
    Model,
    boundary::{Moment, Outside},
    shortcut::Shortcut,
    state::{State, System},
};
use crate::{
    mechanism::{CARRIER, Forces, Motion, SHAFT, Tangent, Vector, Weights},
    statics::{
        force_resolution,
        newton::{Balance, Goal, Newton},
    },
};

/// How often a step that fails may be halved.
const HALVINGS: u32 = 10;
/// The parts of a step around an impact, and for how many steps after it they are kept up.
const IMPACT_PARTS: u32 = 8;
const SETTLING_STEPS: u32 = 20;
/// The force that may be left over, as a part of the peak load on the crank circle.
const TOLERANCE: f64 = 1e-4;

/// The constants of one body's three coordinates. With `a` the auxiliary acceleration:
///
/// ```text
/// x⁺ = x + h·v + h²·((½ − β)·a + β·a⁺)
/// v⁺ = v + h·((1 − γ)·a + γ·a⁺)
/// a⁺ = (1 − α)·ẍ⁺ + α·ẍ
/// ```
#[derive(Clone, Copy, Debug)]
struct Method {
    per_beta: DVec3,
    gamma: DVec3,
    /// `1/(1 − α)`.
    stretch: DVec3,
}

const DAMPED: Method =
    Method { per_beta: DVec3::splat(9.0 / 4.0), gamma: DVec3::splat(5.0 / 6.0), stretch: DVec3::splat(1.5) };
const UNDAMPED_ROTATION: Method = Method {
    per_beta: DVec3::new(DAMPED.per_beta.x, DAMPED.per_beta.y, 12.0),
    gamma: DVec3::new(DAMPED.gamma.x, DAMPED.gamma.y, 0.5),
    stretch: DVec3::new(DAMPED.stretch.x, DAMPED.stretch.y, 1.0),
};

#[derive(Clone, Debug)]
pub(super) struct Implicit {
    newton: Newton,
    /// N.
    tolerance: f64,
    /// What rounding adds to it per radian of output angle, N.
    resolution: f64,
    carrier: Method,
    terms: Terms,
    /// Changes the last bits of a result, so a checkpoint must hold it.
    pub shortcut: Shortcut,
}

/// The parts of a step's equations that do not depend on how far the bodies move in it.
#[derive(Clone, Debug, Default)]
struct Terms {
    /// The displacement at which the auxiliary acceleration would be zero.
    coasting: Vector,
    /// Inertial force per displacement.
    inertia: Vector,
    /// Inertial force at zero displacement, with that of massless discs on their orbits.
    constant: Vector,
    /// The dampers' velocity at zero displacement.
    backward: Vector,
    /// The dampers' velocity per displacement, 1/s.
    per_time: f64,
    /// The last trial's position and velocity.
    position: Vector,
    velocity: Vector,
}

impl Terms {
    /// The force that it takes to move `body` as `moved` says.
    fn inertial(&self, body: usize, moved: &Vector) -> DVec3 {
        self.constant[body] + self.inertia[body] * moved[body]
    }
}

/// One step's equations, in the displacement over that step.
struct Step<'a> {
    system: &'a System,
    state: &'a State,
    terms: &'a mut Terms,
    moment: Moment,
    forces: &'a mut Forces,
    /// The last trial's motor torque and load.
    outside: Outside,
}

impl Implicit {
    pub fn new(system: &System) -> Self {
        let System { mechanism, boundary, plan } = system;
        let drive = &mechanism.drive;
        let torque = plan.peak_torque.clamp(0.01 * drive.rating.torque, drive.rating.torque);
        Self {
            newton: Newton::new(mechanism, boundary.operation.input.is_prescribed()),
            tolerance: TOLERANCE * torque / drive.crank_radius(),
            resolution: force_resolution(drive, 0.0),
            carrier: if plan.undamped_carrier { UNDAMPED_ROTATION } else { DAMPED },
            terms: Terms::default(),
            shortcut: Shortcut::new(mechanism.layout),
        }
    }

    /// Advances by the plan's step. Returns whether it got there.
    ///
    /// An impact rings modes that are too quick for that step, which would get the rebound wrong and can
    /// even add energy. So while a load path is open, and for a while after, the step is taken in parts.
    pub fn advance(&mut self, system: &System, state: &mut State, forces: &mut Forces) -> bool {
        let parts = if state.history.unsettled > 0 { IMPACT_PARTS } else { 1 };
        state.history.unsettled = state.history.unsettled.saturating_sub(1);
        (0..parts).all(|_| {
            let solved = self.cover(system, state, forces, system.plan.step / f64::from(parts));
            if is_open(system, forces) {
                state.history.unsettled = SETTLING_STEPS;
            }
            solved
        })
    }

    /// Advances by `span`, in halves where it has to.
    fn cover(&mut self, system: &System, state: &mut State, forces: &mut Forces, span: f64) -> bool {
        self.step(system, state, forces, span)
            || (span > system.plan.step / f64::from(1 << HALVINGS)
                && (0..2).all(|_| self.cover(system, state, forces, span / 2.0)))
    }

    fn method(&self, body: usize) -> Method {
        if body == CARRIER { self.carrier } else { DAMPED }
    }

    /// Tries one step. If it fails, `state` is as it was.
    fn step(&mut self, system: &System, state: &mut State, forces: &mut Forces, span: f64) -> bool {
        let moment = system.boundary.moment(state.time + span, span, state.servo_integral);
        let mut moved = self.prepare(system, state, span, moment.load.inertia);
        let goal = Goal {
            tolerance: self.tolerance + self.resolution * (1.0 + state.position[CARRIER].z.abs()),
            reach: 0.1 * system.mechanism.drive.cycloid.pin_circle_radius,
            iterations: 16,
        };

        let (terms, spans) = (&self.terms, (span, state.history.span));
        let residual = system
            .mechanism
            .layout
            .vector(|body| self.shortcut.foresee(body, spans) + terms.inertial(body, &moved));

        let mut step =
            Step { system, state, terms: &mut self.terms, moment, forces, outside: Outside::default() };
        if !self.shortcut.solve(&mut self.newton, &mut step, (&mut moved, &residual), span, goal) {
            return false;
        }
        let outside = step.outside;
        self.accept(system, state, &moved, span);
        state.servo_integral =
            system.boundary.integral_after(&moment, span, &state.position, &state.damper_velocity);
        state.close_step(system, span, &moved, forces, outside);
        true
    }

    /// Works out the [`Terms`], and returns a guess of the displacement by quadratic extrapolation.
    fn prepare(&mut self, system: &System, state: &State, span: f64, load_inertia: f64) -> Vector {
        let (layout, history, masses) =
            (system.mechanism.layout, &state.history, &system.plan.inertia.masses);
        let (per_square, lag) = (1.0 / (span * span), span / (span + history.span));
        self.terms.per_time = (1.0 + lag) / span;
        for body in 0..layout.bodies() {
            let (Method { per_beta, stretch, .. }, terms) = (self.method(body), &mut self.terms);
            let auxiliary = history.auxiliary[body];
            terms.coasting[body] = span * (state.velocity[body] + span / 2.0 * auxiliary);
            let mass = masses[body] + DVec3::Z * if body == CARRIER { load_inertia } else { 0.0 };
            terms.inertia[body] = mass * stretch * per_beta * per_square;
            let unmoved = stretch * auxiliary + (1.0 - stretch) * state.acceleration[body];
            terms.constant[body] = mass * unmoved - terms.inertia[body] * terms.coasting[body];
            terms.backward[body] = -lag * history.rate[body];
        }
        let mut guess =
            layout.vector(|body| span * (history.rate[body] + (span + history.span) * history.curve[body]));
        let angle = state.position[SHAFT][layout.input];
        if let Some(travel) = system.boundary.input_travel(state.time, span, angle) {
            guess[SHAFT][layout.input] = travel;
        }

        let crank = layout.crank(0);
        // A parabola strays from the discs' orbit by its third derivative, which is known.
        let stray = guess[crank].z.powi(2) * span;
        for disc in (0..layout.discs).map(|disc| layout.disc(disc)) {
            guess[disc] -= stray * history.rate[disc].with_z(0.0);
        }
        let angle = state.position[crank].z + guess[crank].z;
        system.plan.inertia.add_orbiting(
            &system.mechanism,
            angle,
            guess[crank].z / span,
            &mut self.terms.constant,
        );
        guess
    }

    fn accept(&mut self, system: &System, state: &mut State, moved: &Vector, span: f64) {
        let history = &mut state.history;
        let (per_span, per_both) = (1.0 / span, 1.0 / (span + history.span));
        for body in 0..system.mechanism.layout.bodies() {
            let Method { per_beta, gamma, stretch } = self.method(body);
            let change = (moved[body] - self.terms.coasting[body]) * per_beta * (per_span * per_span);
            state.velocity[body] += span * (history.auxiliary[body] + gamma * change);
            history.auxiliary[body] += change;
            state.acceleration[body] =
                stretch * history.auxiliary[body] + (1.0 - stretch) * state.acceleration[body];
            history.curve[body] = (moved[body] * per_span - history.rate[body]) * per_both;
            history.rate[body] = moved[body] * per_span;
            self.shortcut.note(body, -self.terms.inertial(body, moved), (per_span, per_both));
            state.position[body] += moved[body];
            state.damper_velocity[body] = self.terms.backward[body] + self.terms.per_time * moved[body];
        }
        history.span = span;
    }
}

/// Whether a body with mass flies free: a crank in its backlash or, in the planar model, the discs.
fn is_open(system: &System, forces: &Forces) -> bool {
    let has_backlash = system.mechanism.drive.first_stage.backlash > 0.0;
    (has_backlash && forces.spur[..system.mechanism.layout.cranks].contains(&0.0))
        || (system.plan.model == Model::Planar && forces.mesh_stiffness == 0.0)
}

impl Balance for Step<'_> {
    fn weigh(&mut self, moved: &Vector, residual: &mut Vector, mut tangent: Option<&mut Tangent>) {
        let (System { mechanism, boundary, .. }, terms) = (self.system, &mut *self.terms);
        let layout = mechanism.layout;
        for body in 0..layout.bodies() {
            terms.position[body] = self.state.position[body] + moved[body];
            terms.velocity[body] = terms.backward[body] + terms.per_time * moved[body];
        }
        if let Some(tangent) = &mut tangent {
            tangent.weights = Weights { stiffness: 1.0, damping: terms.per_time };
        }
        let (position, velocity) = (&terms.position, &terms.velocity);
        let motion = Motion { position, velocity, friction: Some((&self.state.grips, moved)) };
        mechanism.evaluate(motion, self.forces, tangent.as_deref_mut());
        self.outside = boundary.act(&self.moment, position, velocity, tangent.as_deref_mut());

        for body in 0..layout.bodies() {
            residual[body] = self.forces.resistance[body] + terms.inertial(body, moved);
        }
        residual[SHAFT][layout.input] -= self.outside.torque;
        residual[CARRIER] -= self.outside.on_carrier;
        if let Some(tangent) = tangent {
            for body in 0..layout.bodies() {
                tangent.add_diagonal(body, terms.inertia[body]);
            }
        }
    }
}
