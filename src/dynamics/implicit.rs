//! The default integrator: one Newton system for all coordinates, with or without mass.
//!
//! The carrier's rotation follows Newmark's method with β = 1/12 and γ = 1/2. That adds no damping and
//! has a phase error of fourth order, so the first mode rings true. Every other coordinate follows the
//! generalised-α method with ρ∞ = 1/2, in the form of Arnold and Brüls, which damps the modes that the
//! step cannot resolve. Dampers see the second-order backward difference of the positions, which
//! serves the massless coordinates as well.

use fearless_simd::{dispatch, prelude::*};
use glam::DVec3;

use super::{
    Model,
    boundary::{Moment, Outside},
    shortcut::Shortcut,
    state::{State, System},
};
use crate::{
    lanes::Lanes,
    mechanism::{CARRIER, Forces, Layout, Motion, Part, SHAFT, Tangent, Vector, Weights},
    statics::{
        force_resolution,
        newton::{Balance, Goal, Newton},
    },
};

/// How often a step that fails may be halved.
const HALVINGS: u32 = 10;
/// The substeps of a step around an impact, and for how many steps after it they are kept up.
const IMPACT_SUBSTEPS: u32 = 8;
const SETTLING_STEPS: u32 = 20;
/// The force that may be left over, as a part of the peak load on the crank circle.
const TOLERANCE: f64 = 1e-4;

/// The constants of each coordinate. With `a` the auxiliary acceleration:
///
/// ```text
/// x⁺ = x + h·v + h²·((½ − β)·a + β·a⁺)
/// v⁺ = v + h·((1 − γ)·a + γ·a⁺)
/// a⁺ = (1 − α)·ẍ⁺ + α·ẍ
/// ```
#[derive(Clone, Debug)]
struct Method {
    per_beta: Vector,
    gamma: Vector,
    /// `1/(1 − α)`.
    stretch: Vector,
}

impl Method {
    fn new(layout: Layout, undamped_carrier: bool) -> Self {
        let each = |damped: f64, undamped: f64| {
            let mut values = layout.vector(|_| DVec3::splat(damped));
            if undamped_carrier {
                values[CARRIER].z = undamped;
            }
            values
        };
        Self { per_beta: each(9.0 / 4.0, 12.0), gamma: each(5.0 / 6.0, 0.5), stretch: each(1.5, 1.0) }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Implicit {
    newton: Newton,
    /// N.
    tolerance: f64,
    /// What rounding adds to it per radian of output angle, N.
    resolution: f64,
    method: Method,
    /// With the load's inertia.
    masses: Vector,
    terms: Terms,
    /// The displacement over the step under way.
    moved: Vector,
    /// An estimate of what is left over at its first guess.
    residual: Vector,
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
    /// A `part` of the force that it takes to move as `moved` says.
    #[inline(always)]
    fn inertial<S: Simd>(&self, part: Part<S>, moved: &Vector) -> Lanes<S> {
        part.of(&self.inertia).mul_add(part.of(moved), part.of(&self.constant))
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
            method: Method::new(mechanism.layout, plan.undamped_carrier),
            masses: plan.inertia.masses,
            terms: Terms::default(),
            moved: Vector::default(),
            residual: Vector::default(),
            shortcut: Shortcut::new(mechanism),
        }
    }

    /// Leaves over a hundredth of the usual force.
    pub fn tighten(&mut self) {
        self.tolerance /= 100.0;
    }

    /// Advances by the plan's step. Returns whether it got there.
    ///
    /// An impact rings modes that are too quick for that step, which would get the rebound wrong and can
    /// even add energy. So while a load path is open, and for a while after, the step is divided.
    pub fn advance(&mut self, system: &System, state: &mut State, forces: &mut Forces) -> bool {
        let substeps = if state.history.unsettled > 0 { IMPACT_SUBSTEPS } else { 1 };
        state.history.unsettled = state.history.unsettled.saturating_sub(1);
        (0..substeps).all(|_| {
            let solved = self.cover(system, state, forces, system.plan.step / f64::from(substeps));
            if is_open(system, forces) {
                state.history.unsettled = SETTLING_STEPS;
            }
            solved
        })
    }

    /// Advances by `span`, in halves where it has to.
    fn cover(&mut self, system: &System, state: &mut State, forces: &mut Forces, span: f64) -> bool {
        dispatch!(system.mechanism.layout.level, simd => self.step(simd, system, state, forces, span))
            || (span > system.plan.step / f64::from(1 << HALVINGS)
                && (0..2).all(|_| self.cover(system, state, forces, span / 2.0)))
    }

    /// Tries one step. If it fails, `state` is as it was.
    #[inline(always)]
    fn step<S: Simd>(
        &mut self,
        simd: S,
        system: &System,
        state: &mut State,
        forces: &mut Forces,
        span: f64,
    ) -> bool {
        let moment = system.boundary.moment(state.time + span, span, state.servo_integral);
        self.prepare(simd, system, state, span, moment.load.inertia);
        let goal = Goal {
            tolerance: self.tolerance + self.resolution * (1.0 + state.position[CARRIER].z.abs()),
            reach: 0.1 * system.mechanism.drive.cycloid.pin_circle_radius,
            iterations: 16,
        };

        let mut step =
            Step { system, state, terms: &mut self.terms, moment, forces, outside: Outside::default() };
        if !self.shortcut.solve(
            simd,
            &mut self.newton,
            &mut step,
            (&mut self.moved, &self.residual),
            span,
            goal,
        ) {
            return false;
        }
        let outside = step.outside;
        self.accept(simd, system, state, span);
        self.shortcut.note_meshes(&system.mechanism, forces);
        state.servo_integral =
            system.boundary.integral_after(&moment, span, &state.position, &state.damper_velocity);
        state.close_step(system, span, &self.moved, forces, outside);
        true
    }

    /// Works out the [`Terms`], a guess of the displacement by quadratic extrapolation, and its residual.
    #[inline(always)]
    fn prepare<S: Simd>(&mut self, simd: S, system: &System, state: &State, span: f64, load_inertia: f64) {
        let Self { method, masses, terms, moved: guess, residual, shortcut, .. } = self;
        let (layout, history) = (system.mechanism.layout, &state.history);
        let (per_square, lag) = (1.0 / (span * span), span / (span + history.span));
        terms.per_time = (1.0 + lag) / span;
        masses[CARRIER].z = system.plan.inertia.masses[CARRIER].z + load_inertia;
        for part in layout.parts(simd) {
            let (auxiliary, stretch) = (part.of(&history.auxiliary), part.of(&method.stretch));
            let coasting = (part.of(&state.velocity) + auxiliary * (span / 2.0)) * span;
            let inertia = part.of(masses) * stretch * part.of(&method.per_beta) * per_square;
            let unmoved = stretch * auxiliary - (stretch - 1.0) * part.of(&state.acceleration);
            part.set(&mut terms.coasting, coasting);
            part.set(&mut terms.inertia, inertia);
            part.set(&mut terms.constant, part.of(masses) * unmoved - inertia * coasting);
            part.set(&mut terms.backward, part.of(&history.rate) * -lag);
            part.set(
                guess,
                (part.of(&history.rate) + part.of(&history.curve) * (span + history.span)) * span,
            );
        }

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
        system.plan.inertia.add_orbiting(layout, angle, guess[crank].z / span, &mut terms.constant);

        let turned = |body: usize| state.position[body].z + guess[body].z;
        shortcut.foresee(simd, &system.mechanism, (span, history.span), turned(SHAFT) - turned(CARRIER));
        for part in layout.parts(simd) {
            part.set(residual, part.of(&shortcut.foreseen) + terms.inertial(part, guess));
        }
    }

    #[inline(always)]
    fn accept<S: Simd>(&mut self, simd: S, system: &System, state: &mut State, span: f64) {
        let (Self { method, terms, moved, shortcut, .. }, history) = (self, &mut state.history);
        let (per_span, per_both) = (1.0 / span, 1.0 / (span + history.span));
        for part in system.mechanism.layout.parts(simd) {
            let (step, before, stretch) =
                (part.of(moved), part.of(&history.auxiliary), part.of(&method.stretch));
            let change =
                (step - part.of(&terms.coasting)) * part.of(&method.per_beta) * (per_span * per_span);
            let acceleration = stretch * (before + change) - (stretch - 1.0) * part.of(&state.acceleration);
            part.add(&mut state.position, step);
            part.add(&mut state.velocity, (before + part.of(&method.gamma) * change) * span);
            part.set(&mut state.acceleration, acceleration);
            part.set(&mut state.damper_velocity, part.of(&terms.backward) + step * terms.per_time);
            part.set(&mut history.auxiliary, before + change);
            part.set(&mut history.curve, (step * per_span - part.of(&history.rate)) * per_both);
            part.set(&mut history.rate, step * per_span);
            shortcut.note(part, -terms.inertial(part, moved), (per_span, per_both));
        }
        history.span = span;
    }
}

/// Whether a body with mass flies free: a crank in its backlash or, in the planar model, the discs.
fn is_open(system: &System, forces: &Forces) -> bool {
    let has_backlash = system.mechanism.drive.first_stage.backlash > 0.0;
    (has_backlash && forces.spur[..system.mechanism.layout.cranks].contains(&0.0))
        || (system.plan.model == Model::Planar && forces.mesh.stiffness == 0.0)
}

impl Balance for Step<'_> {
    #[inline(always)]
    fn weigh<S: Simd>(
        &mut self,
        simd: S,
        moved: &Vector,
        residual: &mut Vector,
        mut tangent: Option<&mut Tangent>,
    ) {
        let (System { mechanism, boundary, .. }, terms) = (self.system, &mut *self.terms);
        let layout = mechanism.layout;
        for part in layout.parts(simd) {
            part.set(&mut terms.position, part.of(&self.state.position) + part.of(moved));
            part.set(&mut terms.velocity, part.of(moved).mul_add(terms.per_time, part.of(&terms.backward)));
        }
        if let Some(tangent) = &mut tangent {
            tangent.weights = Weights { stiffness: 1.0, damping: terms.per_time };
        }
        let (position, velocity) = (&terms.position, &terms.velocity);
        let motion = Motion { position, velocity, friction: Some((&self.state.grips, moved)) };
        mechanism.evaluate(motion, self.forces, tangent.as_deref_mut());
        self.outside = boundary.act(&self.moment, position, velocity, tangent.as_deref_mut());

        for part in layout.parts(simd) {
            part.set(residual, part.of(&self.forces.resistance) + terms.inertial(part, moved));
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

#[cfg(test)]
mod tests {
    use crate::{Sample, Scenario};

    #[test]
    fn what_the_steps_leave_over_hardly_shows_in_a_real_drive() {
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
