//! The equations of one implicit step, as Newton's method sees them.

use fearless_simd::prelude::*;
use glam::DMat3;

use super::{
    boundary::{Conditions, ExternalLoads},
    solution::Solution,
    system::System,
};
use crate::{
    lanes::Lanes,
    mechanism::{Dof, Forces, Motion, OUTPUT, Part, Tangent, Vector, Weights},
    statics::newton::Equations,
};

/// The terms of a step's equations that do not depend on the unknown displacement.
#[derive(Clone, Debug, Default)]
pub(super) struct StepTerms {
    /// The auxiliary acceleration at the start, for a step of this length.
    pub auxiliary: Vector,
    /// The displacement at which the auxiliary acceleration would be zero.
    pub free_displacement: Vector,
    /// Inertial force per displacement.
    pub inertia: Vector,
    /// Inertial force at zero displacement, including the centrifugal force of massless discs.
    pub constant: Vector,
    /// What a gravity arm adds to the inertial force on the load's coordinates, per displacement.
    pub arm: Option<DMat3>,
    /// The dampers' velocity at zero displacement.
    pub backward: Vector,
    /// The dampers' velocity per displacement, 1/s.
    pub per_time: f64,
    /// Position and velocity at the latest Newton iterate.
    pub position: Vector,
    pub velocity: Vector,
    /// Once the step has converged: the acceleration at its end, and the change of the auxiliary one.
    pub acceleration: Vector,
    pub auxiliary_change: Vector,
}

impl StepTerms {
    /// One `part` of the inertial force for the displacement `moved`.
    #[inline(always)]
    pub fn inertial<S: Simd>(&self, part: Part<S>, moved: &Vector) -> Lanes<S> {
        part.of(&self.inertia).mul_add(part.of(moved), part.of(&self.constant))
    }
}

/// The equations of one step. The unknown is the displacement over that step.
pub(super) struct StepEquations<'a> {
    pub system: &'a System,
    pub solution: &'a Solution,
    pub terms: &'a mut StepTerms,
    pub conditions: &'a Conditions,
    pub dt: f64,
    pub forces: &'a mut Forces,
    /// Motor torque and load at the latest Newton iterate.
    pub external: ExternalLoads,
}

impl Equations for StepEquations<'_> {
    #[inline(always)]
    fn residual<S: Simd>(
        &mut self,
        simd: S,
        moved: &Vector,
        residual: &mut Vector,
        mut tangent: Option<&mut Tangent>,
    ) {
        let (System { mechanism, boundary, .. }, terms) = (self.system, &mut *self.terms);
        let topology = mechanism.topology;
        for part in topology.parts(simd) {
            part.set(&mut terms.position, part.of(&self.solution.position) + part.of(moved));
            part.set(&mut terms.velocity, part.of(moved).mul_add(terms.per_time, part.of(&terms.backward)));
        }
        if let Some(tangent) = &mut tangent {
            tangent.weights = Weights { stiffness: 1.0, damping: terms.per_time };
        }
        let (position, velocity) = (&terms.position, &terms.velocity);
        let motion = Motion { position, velocity, friction: Some((&self.solution.friction_state, moved)) };
        match tangent.as_deref_mut() {
            None => mechanism.find_forces_with(simd, motion, self.forces),
            tangent => mechanism.evaluate(motion, self.forces, tangent),
        }
        boundary.add_damping(
            mechanism,
            self.conditions,
            (position, velocity),
            self.forces,
            tangent.as_deref_mut(),
        );
        for part in topology.parts(simd) {
            part.set(residual, part.of(&self.forces.resistance) + terms.inertial(part, moved));
        }
        let (motion, step) = ((position, velocity), (moved, self.dt));
        self.external = boundary.subtract_loads(
            mechanism,
            self.conditions,
            motion,
            step,
            residual,
            tangent.as_deref_mut(),
        );
        if let Some(arm) = terms.arm {
            mechanism.add_at_load(residual, arm * mechanism.at_load(moved));
        }

        let Some(tangent) = tangent else { return };
        for body in 0..topology.bodies() {
            tangent.add_diagonal(body, terms.inertia[body]);
        }
        if let Some(arm) = terms.arm {
            let dofs = [Dof { body: OUTPUT, axis: 0 }, Dof { body: OUTPUT, axis: 1 }, topology.load];
            for (row, column) in (0..3).flat_map(|row| (0..3).map(move |column| (row, column))) {
                tangent.add_entry(dofs[row], dofs[column], arm.col(column)[row]);
            }
        }
    }
}
