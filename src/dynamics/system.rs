//! The equations of motion of a run, and the bookkeeping at the end of each step.

use glam::DVec3;

use super::{
    boundary::{Boundary, Conditions, ExternalLoads},
    plan::Plan,
    solution::Solution,
};
use crate::mechanism::{Forces, Mechanism, OUTPUT, OUTPUT_ANGLE, Vector};

/// The data that a step reads but does not change.
#[derive(Clone, Debug)]
pub(super) struct System {
    pub mechanism: Mechanism,
    pub boundary: Boundary,
    pub plan: Plan,
}

impl System {
    /// The motor's torque, and the torque delivered to the load, which is positive while it opposes forward rotation,
    /// N·m.
    #[inline(always)]
    pub fn torques(&self, solution: &Solution) -> (f64, f64) {
        let (balance, dofs) = (&solution.energy_balance, [self.mechanism.topology.input, OUTPUT_ANGLE]);
        let own = |shaft: usize| match solution.is_prescribed[shaft] {
            true => self.plan.inertia.masses.at(dofs[shaft]) * solution.acceleration.at(dofs[shaft]),
            false => 0.0,
        };
        (balance.torque + own(0), -self.mechanism.ratio.signum() * (balance.on_output.z + own(1)))
    }

    /// Completes a step of length `dt` with the displacement `moved`, after the integrator has updated the motion. It
    /// ended under these `conditions`, with these `forces` and `external` loads. `speeds` are those that the input and the
    /// output had at its start.
    #[inline(always)]
    pub fn close_step(
        &self,
        solution: &mut Solution,
        (moved, dt): (&Vector, f64),
        speeds: [f64; 2],
        conditions: &Conditions,
        (forces, external): (&Forces, ExternalLoads),
    ) {
        let (mechanism, load) = (&self.mechanism, &conditions.load);
        let ExternalLoads { mut torque, mut on_output, motor_state } = external;
        let [angle, speed] =
            [&solution.position, &solution.velocity].map(|vector| vector.at(mechanism.topology.load));
        let mut inertial = load.inertial_force(angle, speed, mechanism.at_load(&solution.acceleration));
        if mechanism.topology.load != OUTPUT_ANGLE {
            inertial.z = load.flange_inertia * solution.acceleration.at(OUTPUT_ANGLE);
        }
        on_output -= inertial;

        // What accelerates a prescribed shaft itself is counted by its kinetic energy, since its speed may jump.
        let mut kinetic = [0.0; 2];
        for (index, shaft) in conditions.prescribed.iter().enumerate() {
            solution.is_prescribed[index] = shaft.is_some();
            let Some(shaft) = shaft else { continue };
            *(if index == 0 { &mut torque } else { &mut on_output.z }) = forces.resistance.at(shaft.dof);
            kinetic[index] =
                self.plan.inertia.masses.at(shaft.dof) * (shaft.speed.powi(2) - speeds[index].powi(2)) / 2.0;
            *solution.velocity.at_mut(shaft.dof) = shaft.speed;
            *solution.acceleration.at_mut(shaft.dof) = shaft.acceleration;
            *solution.history.auxiliary.at_mut(shaft.dof) = shaft.acceleration;
        }

        let balance = &mut solution.energy_balance;
        balance.input += (balance.torque + torque) / 2.0 * moved.at(mechanism.topology.input) + kinetic[0];
        balance.output -= DVec3::dot(balance.on_output + on_output, moved[OUTPUT]) / 2.0 + kinetic[1];
        balance.lost.add(&balance.power_lost, dt / 2.0);
        balance.lost.add(&forces.losses, dt / 2.0);
        (balance.torque, balance.on_output, balance.power_lost) = (torque, on_output, forces.losses);

        let motor_state = if solution.is_prescribed[0] { torque } else { motor_state };
        (solution.is_braking, solution.commanded_speed) =
            (conditions.is_braking(), conditions.commanded_speed());
        (solution.motor_state, solution.transmitted_torque) =
            (motor_state, forces.resistance.at(OUTPUT_ANGLE));
        solution.time += dt;
        if mechanism.has_state {
            solution.friction_state.commit(forces);
        }
    }

    /// The speeds of the input and of the output, rad/s.
    #[inline(always)]
    pub fn speeds(&self, solution: &Solution) -> [f64; 2] {
        [solution.velocity.at(self.mechanism.topology.input), solution.velocity.at(OUTPUT_ANGLE)]
    }
}
