//! The solution of the equations of motion at one instant.

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::controls::Controls;
use crate::mechanism::{Forces, FrictionState, Losses, Vector};

/// The state that is carried from one step to the next.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Solution {
    /// Time since the start of the run, s.
    pub time: f64,
    pub position: Vector,
    pub velocity: Vector,
    pub acceleration: Vector,
    /// The velocity used for the damping forces.
    pub damper_velocity: Vector,
    pub history: History,
    pub friction_state: FrictionState,
    pub controls: Controls,
    /// Whether the motion of the input, and that of the output, was prescribed in the last step.
    pub is_prescribed: [bool; 2],
    pub is_braking: bool,
    /// While braking, the brake's friction ratio. Otherwise the integral term of the servo's speed loop; with no servo in
    /// control it follows the motor's torque, so that one can take over without a jump in torque, N·m.
    pub motor_state: f64,
    /// The speed that a servo in control is told to have, rad/s.
    pub commanded_speed: f64,
    /// The drive's torque on the output, N·m.
    pub transmitted_torque: f64,
    pub energy_balance: EnergyBalance,
}

/// The implicit integrator's history of the last two steps.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct History {
    /// The last step's length, s.
    pub dt: f64,
    /// The length of the step before that, s.
    pub earlier_dt: f64,
    /// The mean velocity over the last step.
    pub rate: Vector,
    /// The second divided difference of the last three positions.
    pub curve: Vector,
    /// The auxiliary acceleration of the generalised-α method.
    pub auxiliary: Vector,
    /// The mean rate of change of the acceleration over the last step.
    pub jerk: Vector,
}

/// The energy balance. Each term is integrated separately, so their sum is an independent check of the
/// solution.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct EnergyBalance {
    /// The motor's torque. If the input is prescribed, it excludes the torque that accelerates the input
    /// itself, N·m.
    pub torque: f64,
    /// The load's force (x, y) and torque on the output. If the output is prescribed, it likewise excludes what
    /// accelerates the output itself.
    pub on_output: DVec3,
    /// The power being lost at the end of the last step, W.
    pub power_lost: Losses,
    /// The work of `torque`, J.
    pub input: f64,
    /// The work against `on_output`, J.
    pub output: f64,
    /// The energy lost so far, J.
    pub lost: Losses,
}

/// A callback that receives the solution and the forces at the end of each step, and that step's length in s.
pub(super) trait Observer: FnMut(&Solution, &Forces, f64) {}

impl<F: FnMut(&Solution, &Forces, f64)> Observer for F {}
