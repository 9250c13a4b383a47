//! The adaptive explicit Runge-Kutta method of Dormand and Prince, order 5(4). It cross-checks the implicit
//! integrator on the planar model.
//!
//! The `ode_solvers` crate keeps all its output in memory, so it is called for one of the plan's steps at a
//! time. The friction state and the servo's integral are updated at the end of each.

use std::cell::RefCell;

use glam::DMat3;
use ode_solvers::{DVector, Dopri5, dop_shared::OutputType};

use super::{
    boundary::{Conditions, ExternalLoads},
    solution::{Observer, Solution},
    system::System,
};
use crate::mechanism::{Dof, Forces, Motion, OUTPUT, Vector};

/// Absolute tolerance of one Runge-Kutta step, m. It applies to displacements, and to velocities times the
/// plan's step.
const TOLERANCE: f64 = 1e-11;

/// The equations of motion over one of the plan's steps. The unknowns are each free coordinate's displacement
/// and then its change of velocity times the step, all in metres. Time counts from the start of the step.
struct Interval<'a> {
    system: &'a System,
    solution: &'a Solution,
    dt: f64,
    free: Vec<Dof>,
    levers: Vector,
    forces: RefCell<&'a mut Forces>,
}

/// The drive at one instant of an [`Interval`].
struct Instant {
    moved: Vector,
    position: Vector,
    velocity: Vector,
    acceleration: Vector,
    conditions: Conditions,
    external: ExternalLoads,
}

/// Advances by `dt` s, to the time `end`. Returns whether it succeeded.
#[inline(never)]
pub(super) fn advance(
    system: &System,
    solution: &mut Solution,
    forces: &mut Forces,
    (dt, end): (f64, f64),
    observe: &mut impl Observer,
) -> bool {
    let (mechanism, before) = (&system.mechanism, solution.clone());
    let free =
        system.boundary.conditions(mechanism, solution, 0.0, 0.0).free(mechanism.topology).iter().collect();
    let interval = Interval {
        system,
        solution: &before,
        dt,
        free,
        levers: mechanism.levers(),
        forces: RefCell::new(forces),
    };
    let (start, first) = (DVector::zeros(2 * interval.free.len()), solution.history.dt.min(dt));
    // The step controller's constants are Hairer's defaults. The test for stiffness is off.
    let mut solver = Dopri5::from_param(
        &interval,
        0.0,
        dt,
        dt,
        start,
        0.0,
        TOLERANCE / system.plan.refinement.powi(2),
        0.9,
        0.04,
        0.2,
        10.0,
        dt,
        first,
        100_000,
        u32::MAX,
        OutputType::Sparse,
    );
    let Ok(counts) = solver.integrate() else { return false };

    let (mut reached, mut moved_so_far) = (0.0, Vector::ZERO);
    for (&elapsed, unknowns) in
        solver.x_out().iter().zip(solver.y_out()).filter(|(elapsed, _)| **elapsed > 0.0)
    {
        let Instant { moved, position, velocity, acceleration, conditions, external } =
            interval.instant(elapsed, unknowns);
        let (length, forces) = (elapsed - reached, interval.forces.borrow());
        let speeds = system.speeds(solution);
        (solution.position, solution.velocity, solution.damper_velocity) = (position, velocity, velocity);
        solution.acceleration = acceleration;
        let step = mechanism.topology.vector(|body| moved[body] - moved_so_far[body]);
        system.close_step(solution, (&step, length), speeds, &conditions, (&forces, external));
        solution.time = end - (dt - elapsed);
        observe(solution, &forces, length);
        (reached, moved_so_far) = (elapsed, moved);
    }
    (solution.time, solution.history.dt) = (end, dt / f64::from(counts.accepted_steps));
    reached > 0.0
}

impl Interval<'_> {
    fn instant(&self, elapsed: f64, unknowns: &DVector<f64>) -> Instant {
        let (System { mechanism, boundary, plan }, solution) = (self.system, self.solution);
        let (topology, conditions) =
            (mechanism.topology, boundary.conditions(mechanism, solution, elapsed, 0.0));
        let (mut moved, mut velocity) = (Vector::default(), solution.velocity);
        for (i, &dof) in self.free.iter().enumerate() {
            *moved.at_mut(dof) = unknowns[i] / self.levers.at(dof);
            *velocity.at_mut(dof) += unknowns[self.free.len() + i] / (self.levers.at(dof) * self.dt);
        }
        for shaft in conditions.prescribed.iter().flatten() {
            (*moved.at_mut(shaft.dof), *velocity.at_mut(shaft.dof)) = (shaft.travel, shaft.speed);
        }
        let position = topology.vector(|body| solution.position[body] + moved[body]);

        let (mut forces, motion, load) = (self.forces.borrow_mut(), (&position, &velocity), &conditions.load);
        let friction = Some((&solution.friction_state, &moved));
        mechanism.evaluate(Motion { position: &position, velocity: &velocity, friction }, &mut forces, None);
        boundary.add_damping(mechanism, &conditions, motion, &mut forces, None);
        let mut residual = forces.resistance;
        let external =
            boundary.subtract_loads(mechanism, &conditions, motion, (&moved, elapsed), &mut residual, None);

        let mut masses = plan.inertia.masses;
        masses[OUTPUT].z += load.flange_inertia;
        *masses.at_mut(topology.load) += load.masses().z;
        let mut acceleration = Vector::default();
        self.free.iter().for_each(|&dof| *acceleration.at_mut(dof) = -residual.at(dof) / masses.at(dof));
        if let Some(arm) = load.arm_inertia(position.at(topology.load), velocity.at(topology.load)) {
            let matrix = DMat3::from_diagonal(mechanism.at_load(&masses)) + arm.matrix;
            let coupled = -matrix.inverse() * (mechanism.at_load(&residual) + arm.centripetal);
            let change = coupled - mechanism.at_load(&acceleration);
            mechanism.add_at_load(&mut acceleration, change);
        }
        Instant { moved, position, velocity, acceleration, conditions, external }
    }
}

impl ode_solvers::System<f64, DVector<f64>> for &Interval<'_> {
    fn system(&self, elapsed: f64, unknowns: &DVector<f64>, rates: &mut DVector<f64>) {
        let Instant { velocity, acceleration, .. } = self.instant(elapsed, unknowns);
        for (i, &dof) in self.free.iter().enumerate() {
            rates[i] = velocity.at(dof) * self.levers.at(dof);
            rates[self.free.len() + i] = acceleration.at(dof) * self.levers.at(dof) * self.dt;
        }
    }
}
