//! Boundary conditions: the motor and the load that act on the drive. Each shaft follows either the scenario or a
//! caller's inputs.

use fearless_simd::{Level, f64x2, prelude::*};
use glam::DVec3;

use super::{
    controls::Control,
    damping::StructuralDamping,
    operation::{Input, LoadValues, Operation, Servo},
    schedule::Schedule,
    solution::Solution,
};
use crate::{
    contact::{
        ball_pair::PairModel,
        friction::{PRESLIDING, stick_slip},
    },
    lanes::dispatch,
    mechanism::{Dof, DofSet, Forces, Mechanism, OUTPUT_ANGLE, Tangent, Topology, Vector},
    statics::modes::structural_damper,
};

/// The friction radius of a brake, which sets only its elastic rotation before it slips, m.
const BRAKE_RADIUS: f64 = 0.01;

/// An [`Operation`] with its servo tuned.
///
/// The servo is a cascade controller. The position loop adds `ω/4` times the angle error to the speed
/// command. The speed loop's gain is `J·ω`, with an integral at `ω/4` that stops at the torque limit
/// (anti-windup). Here `ω` is the bandwidth and `J` the rigid inertia at the input, at time 0.
#[derive(Clone, Debug)]
pub(super) struct Boundary {
    pub operation: Operation,
    /// The main bearing, if there are loads out of the plane.
    pub ball_pair: Option<PairModel>,
    /// Proportional gain of the speed loop, N·m·s/rad.
    speed_gain: f64,
    /// Corner frequency of the speed loop's integral, and gain of the position loop, 1/s.
    corner: f64,
    /// The damping coefficient of a brake that sticks: half of critical for the input on its spring, N·m·s/rad.
    brake_damping: f64,
    damping: Option<StructuralDamping>,
}

/// The boundary conditions at the end of one step. Given these, the external loads depend only on the motion.
#[derive(Clone, Copy)]
pub(super) struct Conditions {
    pub load: LoadValues,
    motor: Motor,
    /// The motion of the input and of the output, where it is prescribed.
    pub prescribed: [Option<Prescribed>; 2],
    /// The structure's damping coefficient, N·m·s/rad.
    damping: f64,
}

/// What acts on an input whose motion is not prescribed.
#[derive(Clone, Copy)]
enum Motor {
    /// N·m.
    Torque(f64),
    /// The speed loop's integral and limit in N·m, and the commanded angle and speed.
    Servo { integral: f64, limit: f64, angle: Option<f64>, speed: f64 },
    /// The Coulomb torque in N·m, and the committed friction ratio.
    Brake { torque: f64, ratio: f64 },
}

/// The prescribed motion of one shaft over a step.
#[derive(Clone, Copy)]
pub(super) struct Prescribed {
    pub dof: Dof,
    pub travel: f64,
    /// At the end of the step.
    pub speed: f64,
    pub acceleration: f64,
}

/// The external loads on the two shafts at one instant.
#[derive(Clone, Copy, Default)]
pub(super) struct ExternalLoads {
    /// The motor's or the brake's torque, unless the input is prescribed, N·m.
    pub torque: f64,
    /// The force (x, y) and torque on the output, apart from the load's inertia.
    pub on_output: DVec3,
    /// The new [`Solution::motor_state`], if the step is accepted.
    pub motor_state: f64,
}

impl Conditions {
    pub fn is_braking(&self) -> bool {
        matches!(self.motor, Motor::Brake { .. })
    }

    /// The speed that a servo is told to have, or 0 without one, rad/s.
    #[inline(always)]
    pub fn commanded_speed(&self) -> f64 {
        if let Motor::Servo { speed, .. } = self.motor { speed } else { 0.0 }
    }

    /// The degrees of freedom that are not prescribed.
    #[inline(always)]
    pub fn free(&self, topology: Topology) -> DofSet {
        self.prescribed.iter().flatten().fold(topology.dofs, |free, shaft| free.without(shaft.dof))
    }
}

impl Boundary {
    pub fn new(mechanism: &Mechanism, operation: &Operation, damping: Option<StructuralDamping>) -> Self {
        let (servo, inertia) =
            (operation.mounting(0.0, 0.0).servo, operation.rigid_inertia(&mechanism.drive));
        let (speed_gain, corner) = servo.map_or((0.0, 0.0), |servo| servo.tuning(inertia));
        Self {
            operation: operation.clone(),
            ball_pair: operation
                .load
                .out_of_plane
                .as_ref()
                .map(|_| PairModel::new(&mechanism.drive.ball_pair)),
            speed_gain: speed_gain / mechanism.ratio.powi(2),
            corner,
            brake_damping: operation.brake.map_or(0.0, |brake| {
                (brake.torque * BRAKE_RADIUS / PRESLIDING * inertia).sqrt() / mechanism.ratio.abs()
            }),
            damping,
        }
    }

    /// Whether the input follows the scenario's command, and neither a caller nor a brake.
    #[inline(always)]
    pub fn follows_command(&self, solution: &Solution) -> bool {
        matches!(solution.controls.input, Control::Scenario) && !solution.is_braking
    }

    /// The servo, while it is in control.
    #[inline(always)]
    pub fn servo(&self, solution: &Solution) -> Option<&Servo> {
        self.operation.input.servo().filter(|_| self.follows_command(solution))
    }

    /// The conditions `elapsed` s after the `solution`. Torques and forces are averaged over a step of length `window`.
    #[inline(always)]
    pub fn conditions(
        &self,
        mechanism: &Mechanism,
        solution: &Solution,
        elapsed: f64,
        window: f64,
    ) -> Conditions {
        let time = solution.time + elapsed;
        self.conditions_from(
            mechanism,
            solution,
            (elapsed, window),
            #[inline(always)]
            |schedule| schedule.step_mean(time, window),
        )
    }

    /// The conditions at time 0, before any jump in a torque or a force.
    pub fn initial_conditions(&self, mechanism: &Mechanism, solution: &Solution) -> Conditions {
        self.conditions_from(mechanism, solution, (0.0, 0.0), Schedule::initial)
    }

    #[inline(always)]
    fn conditions_from(
        &self,
        mechanism: &Mechanism,
        solution: &Solution,
        (elapsed, window): (f64, f64),
        pick: impl Fn(&Schedule) -> f64,
    ) -> Conditions {
        let (time, input) = (solution.time + elapsed, mechanism.topology.input);
        let towards = |dof: Dof, [angle, speed, acceleration]: [f64; 3]| {
            Some(Prescribed { dof, travel: angle - solution.position.at(dof), speed, acceleration })
        };
        let servo = |servo: &Servo, angle, speed| Motor::Servo {
            integral: solution.motor_state,
            limit: servo.torque_limit,
            angle,
            speed,
        };
        let brake = self.operation.brake.filter(|brake| solution.time + window / 2.0 >= brake.time);
        let idle = Motor::Torque(0.0);
        let (motor, of_input) = match (&solution.controls.input, brake, &self.operation.input) {
            (Control::Torque(torque), ..) => (Motor::Torque(*torque), None),
            (Control::Ramp(ramp), ..) => (Motor::Torque(ramp.at(time)[0]), None),
            (Control::Path(path), ..) => (idle, towards(input, path.at(time))),
            (_, Some(brake), _) => {
                let ratio = if solution.is_braking { solution.motor_state } else { 0.0 };
                (Motor::Brake { torque: brake.torque, ratio }, None)
            }
            (.., Input::Speed(schedule)) => {
                let ([speed, acceleration, _], travel) =
                    (schedule.at(time), schedule.integral(solution.time, elapsed));
                (idle, Some(Prescribed { dof: input, travel, speed, acceleration }))
            }
            (.., Input::Angle(angle)) => (idle, towards(input, angle.at(time))),
            (.., Input::Torque { torque, .. }) => (Motor::Torque(pick(torque)), None),
            (.., Input::ServoSpeed(speed, motor)) => (servo(motor, None, speed.value(time)), None),
            (.., Input::ServoAngle(angle, motor)) => {
                let [angle, speed, _] = angle.at(time);
                (servo(motor, Some(angle), speed), None)
            }
        };

        let (mut load, mut of_output) = (self.operation.load.values(pick), None);
        match &solution.controls.output {
            Control::Scenario => {}
            Control::Torque(torque) => load.torque = *torque,
            Control::Ramp(ramp) => load.torque = ramp.at(time)[0],
            Control::Path(path) => of_output = towards(OUTPUT_ANGLE, path.at(time)),
        }
        let input_held = of_input.is_some() || matches!(motor, Motor::Servo { .. });
        let damping = match &self.damping {
            Some(damping) => damping.at(&mechanism.drive, solution.transmitted_torque, &load, input_held),
            None => 0.0,
        };
        Conditions { load, motor, prescribed: [of_input, of_output], damping }
    }

    /// Adds the structure's damper to the drive's `forces` and to any `tangent`.
    #[inline(always)]
    pub fn add_damping(
        &self,
        mechanism: &Mechanism,
        conditions: &Conditions,
        motion: (&Vector, &Vector),
        forces: &mut Forces,
        tangent: Option<&mut Tangent>,
    ) {
        if conditions.damping > 0.0 {
            let damper = structural_damper(mechanism.topology, mechanism.ratio, conditions.damping);
            forces.losses.damping += damper.add(motion, &mut forces.resistance, tangent).loss;
        }
    }

    /// The external loads at a position and velocity, which a step of length `dt` reached by the displacement `moved`.
    /// They are subtracted from the `residual`, and their derivatives from the `tangent`.
    #[inline(always)]
    pub fn subtract_loads(
        &self,
        mechanism: &Mechanism,
        conditions: &Conditions,
        (position, velocity): (&Vector, &Vector),
        (moved, dt): (&Vector, f64),
        residual: &mut Vector,
        mut tangent: Option<&mut Tangent>,
    ) -> ExternalLoads {
        let (Topology { input, load: end, .. }, load) = (mechanism.topology, &conditions.load);
        let [resistance, gravity_slope] =
            load.resistance(mechanism.ratio.signum(), position.at(end), velocity.at(end));
        let mut on_output = load.force.extend(-resistance);
        mechanism.add_at_load(residual, -on_output);
        if let Some(link) = &self.operation.load.link {
            on_output.z = -link.coupling().add((position, velocity), residual, tangent.as_deref_mut()).force;
        }

        let (torque, [stiffness, damping], motor_state) = match conditions.motor {
            Motor::Torque(torque) => (torque, [0.0; 2], torque),
            Motor::Servo { integral, limit, angle, speed } => {
                let behind = angle.map_or(0.0, |angle| angle - position.at(input));
                let proportional = self.speed_gain * (speed + self.corner * behind - velocity.at(input));
                let wanted = integral + proportional;
                let gain = if wanted.abs() <= limit { self.speed_gain } else { 0.0 };
                let is_winding_up = wanted.abs() > limit && wanted * proportional > 0.0;
                let integral = integral + if is_winding_up { 0.0 } else { self.corner * dt * proportional };
                (wanted.clamp(-limit, limit), [angle.map_or(0.0, |_| gain * self.corner), gain], integral)
            }
            Motor::Brake { torque, ratio } => {
                brake(torque, self.brake_damping, ratio, [moved.at(input), velocity.at(input)])
            }
        };
        *residual.at_mut(input) -= torque;
        if let Some(tangent) = tangent {
            let weights = tangent.weights;
            tangent.add_entry(end, end, weights.stiffness * gravity_slope + weights.damping * load.drag);
            tangent.add_entry(input, input, weights.stiffness * stiffness + weights.damping * damping);
        }
        ExternalLoads { torque, on_output, motor_state }
    }
}

/// The torque of a brake on a shaft at a `speed`, which has turned by `turn` since its friction `ratio` was committed; its
/// stiffness and damping; and the new friction ratio.
///
/// While the brake sticks, a damper keeps the shaft from oscillating on the friction element's spring. Both together never
/// exceed the Coulomb `limit`.
fn brake(limit: f64, damping: f64, ratio: f64, [turn, speed]: [f64; 2]) -> (f64, [f64; 2], f64) {
    dispatch!(Level::baseline(), simd => {
        let [ratio, slip, lanes] = [ratio, BRAKE_RADIUS * turn, limit].map(|value| f64x2::splat(simd, value));
        let friction = stick_slip(ratio, slip, lanes);
        let torque = friction.force[0] + damping * speed;
        let slopes = if torque.abs() < limit { [BRAKE_RADIUS * friction.stiffness[0], damping] } else { [0.0; 2] };
        (-torque.clamp(-limit, limit), slopes, friction.ratio[0])
    })
}
