//! The length of the step before error control: long at rest, and short enough for the meshes at speed.
//!
//! The nominal step changes by a fixed factor, with hysteresis, so that a steady speed has a steady step. The step
//! taken divides the sample interval, or spans a whole number of them.

/// The factor by which the nominal step changes: three changes double it.
const FACTOR: f64 = 1.259_921_049_894_873_2;
/// The step changes only once the speed is beyond its threshold by this factor.
const HYSTERESIS: f64 = 1.04;
/// The most sample intervals that one step spans.
const MAX_SPAN: f64 = 256.0;
/// The speed shortens the step by no more than this factor, so that a run that diverges ends.
const MAX_SHORTENING: f64 = 1e4;

/// The rule for the step of one run.
#[derive(Clone, Copy, Debug)]
pub(super) struct StepSize {
    /// The nominal step at the top speed, s.
    pub at_top_speed: f64,
    /// The longest step, s.
    pub at_rest: f64,
    /// The longest step across which samples are interpolated, s.
    pub across_samples: f64,
    /// The input's rotation in a step that resolves the meshes; infinite if the user set the step, rad.
    pub travel: f64,
    /// The number of parts into which each step is divided. It is above 1 only to verify a run.
    pub refinement: f64,
}

impl StepSize {
    /// Adjusts the `nominal` step to suit the input's `speed`, and returns the longest step that it allows, s.
    #[inline(always)]
    pub fn follow(&self, nominal: &mut f64, speed: f64) -> f64 {
        while *nominal * speed > HYSTERESIS * self.travel && *nominal * MAX_SHORTENING > self.at_top_speed {
            *nominal /= FACTOR;
        }
        while *nominal < self.at_rest && *nominal * FACTOR * HYSTERESIS * speed < self.travel {
            *nominal *= FACTOR;
        }
        nominal.min(self.at_rest)
    }

    /// The number of steps in an `interval`, if none is to be longer than `longest`.
    #[inline(always)]
    pub fn count(&self, interval: f64, longest: f64) -> f64 {
        let count = interval / longest * (1.0 - 1e-9);
        self.refinement * if count > 1.0 { count.ceil() } else { 1.0 }
    }

    /// The number of sample intervals at this `rate` that a step of up to `longest` spans; at least 1.
    #[inline(always)]
    pub fn span(&self, rate: f64, longest: f64) -> f64 {
        (longest.min(self.across_samples) * rate * (1.0 + 1e-9)).floor().clamp(1.0, MAX_SPAN)
    }

    /// The step of up to `longest` that fits samples at this `rate`, s.
    pub fn fitted(&self, rate: f64, longest: f64) -> f64 {
        let interval = self.span(rate, longest) / rate;
        interval / self.count(interval, longest)
    }
}
