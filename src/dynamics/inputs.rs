//! What a caller applies to the two shafts.

use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// What acts on the two shafts during a step. By default both follow the scenario.
///
/// ```
/// use rvdyn::{Inputs, ShaftInput};
///
/// let inputs = Inputs::new(ShaftInput::Speed(150.0), ShaftInput::Torque(300.0));
/// assert_eq!(Inputs::default().output, ShaftInput::Scenario);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Inputs {
    /// On the motor's shaft.
    pub input: ShaftInput,
    /// On the output.
    pub output: ShaftInput,
}

/// A torque on one shaft, or its motion. Angles and speeds are counter-clockwise, and the values that the shaft has
/// at the *end* of the step. With a motion, the sample gives the torque that it takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ShaftInput {
    /// The scenario's own schedules, with its servo and brake.
    #[default]
    Scenario,
    /// A torque that is constant over the step, N·m. On the input it is the motor's. On the output it takes the place
    /// of `load.torque_nm` and opposes forward rotation; the rest of the scenario's load still acts.
    Torque(f64),
    /// A speed that is reached at constant acceleration, rad/s.
    Speed(f64),
    /// An angle that is reached at constant speed, rad. The speed then jumps at each step, which excites the drive.
    Angle(f64),
    /// An angle in rad and a speed in rad/s that are reached along a cubic. The speed has no jumps.
    Motion { angle: f64, speed: f64 },
    /// A [`Torque`](Self::Torque) that changes linearly from the start of the step to its end, N·m.
    TorqueRamp { start: f64, end: f64 },
}

impl Inputs {
    /// From what acts on the input and on the output.
    pub fn new(input: ShaftInput, output: ShaftInput) -> Self {
        Self { input, output }
    }

    /// Whether the scenario governs both shafts.
    #[inline]
    pub(super) fn follow_scenario(&self) -> bool {
        matches!(self, Self { input: ShaftInput::Scenario, output: ShaftInput::Scenario })
    }
}

impl ShaftInput {
    /// Refuses values that are not finite.
    pub(super) fn checked(self) -> Result<Self> {
        let (name, values) = match self {
            Self::Scenario => return Ok(self),
            Self::Torque(torque) => ("a torque", [torque; 2]),
            Self::TorqueRamp { start, end } => ("a torque", [start, end]),
            Self::Speed(speed) => ("a speed", [speed; 2]),
            Self::Angle(angle) => ("an angle", [angle; 2]),
            Self::Motion { angle, speed } => ("an angle or a speed", [angle, speed]),
        };
        match values.into_iter().find(|value| !value.is_finite()) {
            Some(value) => Err(Error::input(format!("{name} must be a finite number, not {value}"))),
            None => Ok(self),
        }
    }
}
