//! What is done to the drive, and how the run is made. All in SI units.

use super::Schedule;
use crate::{drive::Drive, mechanism::direction, units::GRAVITY};

/// What acts on the two shafts.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Operation {
    pub input: Input,
    /// Of the motor's rotor and coupling, kg·m².
    pub input_inertia: f64,
    pub load: Load,
}

/// How the input shaft is driven. It starts at angle 0 unless its angle is given.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Input {
    /// Prescribed speed, rad/s.
    Speed(Schedule),
    /// Prescribed angle, rad. It must not jump.
    Angle(Schedule),
    /// Applied torque in N·m, from an initial speed in rad/s.
    Torque { torque: Schedule, initial_speed: f64 },
    /// A servo that follows a speed, rad/s.
    ServoSpeed(Schedule, Servo),
    /// A servo that follows an angle, rad.
    ServoAngle(Schedule, Servo),
}

/// A cascade controller on the input shaft, tuned to the rigid inertia of motor, drive and load.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Servo {
    /// N·m.
    pub torque_limit: f64,
    /// Of the speed loop, Hz.
    pub bandwidth: f64,
}

/// What the carrier drives.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Load {
    /// Opposes positive rotation, N·m.
    pub torque: Schedule,
    /// On the carrier along +x, N.
    pub radial_force: Schedule,
    /// kg·m², without the gravity arm's.
    pub inertia: f64,
    /// N·m·s/rad.
    pub drag: f64,
    pub gravity_arm: Option<GravityArm>,
}

/// A point mass on an arm fixed to the carrier, with gravity along −y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct GravityArm {
    /// kg.
    pub mass: f64,
    /// m.
    pub length: f64,
    /// The arm's angle above the horizontal at carrier angle 0, rad.
    pub angle: f64,
}

/// How a run is computed and sampled.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Settings {
    pub model: Model,
    pub integrator: Integrator,
    /// s.
    pub duration: f64,
    /// Hz; chosen from the fastest mesh if `None`.
    pub sample_rate: Option<f64>,
    /// The longest step, s; chosen from the first mode, the meshes and the inputs if `None`.
    pub step: Option<f64>,
    /// The span of time that spectra and steady figures cover, s; found from the inputs if `None`.
    pub steady_span: Option<[f64; 2]>,
}

/// Which coordinates have mass.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Model {
    /// The rotations of input, cranks and carrier; the rest follow from equilibrium.
    #[default]
    Torsional,
    /// All of them.
    Planar,
}

/// How time is advanced.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Integrator {
    /// Fixed implicit steps.
    #[default]
    Implicit,
    /// Adaptive explicit steps, for [`Model::Planar`] only.
    Dopri5,
}

impl Operation {
    /// The inertia of motor, drive and load as felt at the output, kg·m².
    pub fn rigid_inertia(&self, drive: &Drive) -> f64 {
        drive.rigid_inertia() + self.input_inertia * drive.ratio().powi(2) + self.load.total_inertia()
    }
}

impl Load {
    /// The gravity arm's torque against positive rotation at a carrier `angle`, and its derivative.
    pub fn gravity_torque(&self, angle: f64) -> [f64; 2] {
        self.gravity_arm.map_or([0.0; 2], |arm| {
            let moment = arm.mass * GRAVITY * arm.length * direction(angle + arm.angle);
            [moment.x, -moment.y]
        })
    }

    /// The inertia on the carrier, with the gravity arm's, kg·m².
    pub fn total_inertia(&self) -> f64 {
        self.inertia + self.gravity_arm.map_or(0.0, |arm| arm.mass * arm.length * arm.length)
    }
}

impl Input {
    /// What is commanded, and which of its derivatives is a speed (for a torque, 0).
    pub fn command(&self) -> (&Schedule, usize) {
        match self {
            Self::Speed(command) | Self::ServoSpeed(command, _) | Self::Torque { torque: command, .. } => {
                (command, 0)
            }
            Self::Angle(command) | Self::ServoAngle(command, _) => (command, 1),
        }
    }

    pub fn servo(&self) -> Option<&Servo> {
        match self {
            Self::ServoSpeed(_, servo) | Self::ServoAngle(_, servo) => Some(servo),
            _ => None,
        }
    }

    /// Whether the input's motion is given, so that it counts as held in a modal analysis.
    pub fn is_prescribed(&self) -> bool {
        matches!(self, Self::Speed(_) | Self::Angle(_))
    }
}
