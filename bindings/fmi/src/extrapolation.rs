//! The inputs over a communication step, which are known only at its start.

use rvdyn::ShaftInput;
use serde::{Deserialize, Serialize};

/// The longest time that a [`Trend`] is extrapolated for, and that a shorter step's correction is spread over, s.
const LONGEST_HORIZON: f64 = 1e-3;

/// One communication step.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Step {
    /// s.
    pub length: f64,
    /// The time in which a shaft is brought back to the importer's motion, s. It is the step's length, except just after a
    /// longer step: to correct that one's error within a far shorter step would take a very high acceleration.
    horizon: f64,
}

impl Step {
    /// The step that follows this one.
    pub fn next(self, length: f64) -> Self {
        Self { length, horizon: (self.horizon - length).min(LONGEST_HORIZON).max(length) }
    }

    /// The rate of a `change` over this step; 0 before the first.
    fn rate(self, change: f64) -> f64 {
        if self.horizon > 0.0 { change / self.horizon } else { 0.0 }
    }
}

/// An input that is extrapolated along a straight line, since holding it would delay it.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Trend {
    /// The importer's latest value, and its slope up to then.
    given: f64,
    slope: f64,
}

impl Trend {
    pub fn new(given: f64) -> Self {
        Self { given, slope: 0.0 }
    }

    /// The value `time` s after an instant at which it is `given`, and at which the `previous` step ended.
    pub fn extrapolate(&mut self, given: f64, previous: Step, time: f64) -> f64 {
        let slope = previous.rate(given - self.given);
        // The minmod limiter: a jump is not extrapolated, and so does not overshoot.
        let limited = slope.clamp(self.slope.min(0.0), self.slope.max(0.0));
        *self = Self { given, slope };
        given + limited * time.min(LONGEST_HORIZON)
    }
}

/// A shaft that follows a speed.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct SpeedFollower {
    /// The shaft's own speed, rad/s.
    speed: f64,
    given: Trend,
}

impl SpeedFollower {
    pub fn new(speed: f64) -> Self {
        Self { speed, given: Trend::new(speed) }
    }

    /// The end of a `step` at whose start the speed is `given`.
    pub fn follow(&mut self, given: f64, previous: Step, step: Step) -> ShaftInput {
        let target = self.given.extrapolate(given, previous, step.horizon);
        self.speed += step.rate(target - self.speed) * step.length;
        ShaftInput::Speed(self.speed)
    }
}

/// A shaft that follows an angle and a speed, which are extrapolated at constant acceleration.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct MotionFollower {
    /// The shaft's own angle in rad and speed in rad/s.
    pub angle: f64,
    speed: f64,
    /// The importer's latest speed, rad/s.
    given_speed: f64,
}

impl MotionFollower {
    pub fn new(angle: f64, speed: f64) -> Self {
        Self { angle, speed, given_speed: speed }
    }

    /// The end of a `step` at whose start the importer has this `angle` and `speed`.
    pub fn follow(&mut self, (angle, speed): (f64, f64), previous: Step, step: Step) -> ShaftInput {
        let (acceleration, time) = (previous.rate(speed - self.given_speed), step.length);
        // The difference from the importer's motion dies out along a cubic Hermite curve.
        let (gap, slip, done) = (self.angle - angle, self.speed - speed, time / step.horizon);
        let left = 1.0 - done;
        let gap_left = left * left * (gap * (1.0 + 2.0 * done) + slip * time);
        let slip_left = left * (slip * (1.0 - 3.0 * done) - 6.0 * done * gap / step.horizon);
        *self = Self {
            angle: angle + time * (speed + acceleration * time / 2.0) + gap_left,
            speed: speed + acceleration * time + slip_left,
            given_speed: speed,
        };
        ShaftInput::Motion { angle: self.angle, speed: self.speed }
    }
}
