//! What a run asks of the motor.

use glam::DVec2;
use serde::{Deserialize, Serialize};

use crate::units::RPM;

/// The values by which a motor is chosen. They cover the run with its dwells, up to any emergency stop.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Motor {
    /// The largest torque of either sign, with what the motor's own inertia takes.
    pub peak_torque_nm: f64,
    /// The root mean square of the torque, to compare with the motor's continuous rating.
    pub rms_torque_nm: f64,
    /// The highest speed in either direction.
    pub peak_speed_rpm: f64,
    /// The root mean square of the speed.
    pub rms_speed_rpm: f64,
}

/// Running sums of the motor's torque in N·m (x) and speed in rad/s (y).
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct MotorStatistics {
    peaks: DVec2,
    /// The integrals of their squares over `time` seconds.
    squares: DVec2,
    time: f64,
}

impl MotorStatistics {
    /// Adds the end of a step of length `dt`.
    #[inline]
    pub fn add(&mut self, dt: f64, torque: f64, speed: f64) {
        let values = DVec2::new(torque, speed);
        self.peaks = self.peaks.max(values.abs());
        self.squares += dt * values * values;
        self.time += dt;
    }

    /// `None` until the motor has worked for some time.
    pub fn summary(&self) -> Option<Motor> {
        let rms = (self.squares / self.time).map(f64::sqrt);
        (self.time > 0.0).then_some(Motor {
            peak_torque_nm: self.peaks.x,
            rms_torque_nm: rms.x,
            peak_speed_rpm: self.peaks.y / RPM,
            rms_speed_rpm: rms.y / RPM,
        })
    }
}
