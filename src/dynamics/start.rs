//! The initial state, in equilibrium with the loads, the motion and the friction of that instant.

use glam::DVec3;

use super::{
    controls::Controls,
    operation::Input,
    solution::{EnergyBalance, History, Solution},
    system::System,
};
use crate::{
    Result,
    lanes::direction,
    mechanism::{Forces, FrictionState, LINK, OUTPUT, Vector},
    statics::{Pose, Statics},
};

pub(super) fn start(system: &System, statics: &mut Statics) -> Result<(Solution, Forces)> {
    let System { mechanism, boundary, plan } = system;
    let (operation, topology, ratio) = (&boundary.operation, mechanism.topology, mechanism.drive.ratio());
    let (load, masses) = (operation.load.initial(), &plan.inertia.masses);
    let (angle, speed) = match &operation.input {
        Input::Speed(speed) | Input::ServoSpeed(speed, _) => (0.0, speed.initial() / ratio),
        Input::Angle(angle) | Input::ServoAngle(angle, _) => {
            (angle.initial() / ratio, angle.at(0.0)[1] / ratio)
        }
        Input::Torque { initial_speed, .. } => (0.0, initial_speed / ratio),
    };
    let rigid = mechanism.rigid(angle);
    let velocity = topology.vector(|body| speed * rigid.slope[body]);
    let acceleration_at = |output_acceleration: f64| {
        topology.vector(|body| output_acceleration * rigid.slope[body] + speed * speed * rigid.curve[body])
    };

    // The arm's torque depends on the twist, and a free input's acceleration on the resisting torque. A table
    // is flat before its first point, so a ramp that begins at time 0 begins after the start.
    let (command, derivative) = operation.input.command();
    let mut output_acceleration =
        if operation.input.is_prescribed() { command.at(-1e-12)[derivative + 1] / ratio } else { 0.0 };
    let (forward, mut link_twist) = (ratio.signum(), 0.0);
    let (mut twist, mut acceleration) = (0.0, acceleration_at(output_acceleration));
    let passes = if load.arm_torque != 0.0 || !operation.input.is_prescribed() { 4 } else { 1 };
    statics.centre(angle);
    for _ in 0..passes {
        acceleration = acceleration_at(output_acceleration);
        let mut inertial = topology.vector(|body| masses[body] * acceleration[body]);
        let crank = topology.crank(0);
        plan.inertia.add_orbiting(
            topology,
            direction(rigid.position[crank].z),
            velocity[crank].z,
            &mut inertial,
        );
        let mut extra_forces = topology.vector(|body| -inertial[body]);
        let end = angle + twist + link_twist;
        let of_load = load.inertial_force(end, speed, acceleration[OUTPUT]);
        extra_forces[OUTPUT] +=
            DVec3::new(0.0, load.force.y, -load.flange_inertia * output_acceleration) - of_load;
        let resistance = load.resistance(forward, end, speed)[0];
        link_twist = operation.load.link.map_or(0.0, |link| -(resistance + of_load.z) / link.stiffness);

        let (torque, sliding) =
            (forward * resistance, if speed == 0.0 { 0.0 } else { forward * speed.signum() });
        let pose = Pose { angle, torque, radial_force: load.force.x, sliding };
        let found = statics.solve_moving(pose, &velocity, &extra_forces)?;
        twist = forward * found.transmission_error;
        // At rest, friction may hold the unbalanced part of the motor's torque.
        if let Input::Torque { torque, .. } = &operation.input
            && (speed != 0.0 || !mechanism.drive.has_friction())
        {
            output_acceleration += ratio * (torque.initial() - found.input_torque)
                / (operation.rigid_inertia(&mechanism.drive) + load.inertia);
        }
    }

    let found = statics.equilibrium();
    let limit = operation.input.servo().map_or(0.0, |servo| servo.torque_limit);
    let mut position = found.position;
    if operation.load.link.is_some() {
        *position.at_mut(LINK) = angle + twist + link_twist;
    }
    let mut solution = Solution {
        time: 0.0,
        position,
        velocity,
        acceleration,
        damper_velocity: velocity,
        history: History {
            dt: plan.step,
            earlier_dt: plan.step,
            rate: topology.vector(|body| velocity[body] - plan.step / 2.0 * acceleration[body]),
            curve: topology.vector(|body| acceleration[body] / 2.0),
            auxiliary: acceleration,
            jerk: Vector::default(),
        },
        friction_state: FrictionState::of(&found.forces),
        controls: Controls::default(),
        is_prescribed: [false; 2],
        is_braking: false,
        motor_state: found.input_torque.clamp(-limit, limit),
        commanded_speed: 0.0,
        transmitted_torque: 0.0,
        energy_balance: EnergyBalance::default(),
    };
    // A jump at time 0 comes after this state, so that the error control sees it like any other.
    let mut conditions = boundary.initial_conditions(mechanism, &solution);
    conditions.prescribed.iter_mut().flatten().for_each(|shaft| shaft.speed = velocity.at(shaft.dof));
    let (motion, no_step) = ((&position, &velocity), (&Vector::ZERO, 0.0));
    let external =
        boundary.subtract_loads(mechanism, &conditions, motion, no_step, &mut Vector::default(), None);
    let speeds = system.speeds(&solution);
    system.close_step(&mut solution, no_step, speeds, &conditions, (&found.forces, external));
    Ok((solution, found.forces.clone()))
}
