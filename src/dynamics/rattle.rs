//! Counting the impacts of a run, to tell when its peaks are uncertain.

use serde::{Deserialize, Serialize};

use super::system::System;
use crate::{
    Warning, WarningCode,
    drive::{Drive, MAX_CRANKS},
    signal::raise,
};

/// Impacts belong to one burst if they are no further apart than this many periods of the first mode.
const BURST_PERIODS: f64 = 3.0;
/// Rattle counts as chaotic beyond this many impacts of each crank in one burst, of which this many reverse the flank.
const CHAOTIC_IMPACTS: f64 = 5.0;
const CHAOTIC_REVERSALS: f64 = 2.0;
/// Rattle does not matter if its force stays below this share of the spur force at rated torque.
const SHARE_OF_RATED: f64 = 0.25;
/// Nor does it below this share of the run's peak force, which a slightly different rattle would not reach.
const SHARE_OF_PEAK: f64 = 0.6;

/// Statistics of the separations, in which the discs lose contact with every pin.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Rattle {
    pub separations: u64,
    /// The separations that came within three periods of the first mode after the last, with an impact of
    /// more than a quarter of a pin's rated load between.
    pub hard_bounces: u64,
    /// The time without a loaded pin, s.
    pub free_time: f64,
    /// The time of the last separation, s.
    separated_at: f64,
    /// The largest pin force since then, N.
    impact: f64,
}

/// The impacts in the spur meshes, as the cranks cross their backlash.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct GearRattle {
    /// The latest burst.
    burst: Burst,
    /// When the last impact came, s.
    latest: f64,
    /// The force in each mesh at the last step, N.
    forces: [f64; MAX_CRANKS],
    /// The sign of each mesh's force at its last contact.
    flanks: [f64; MAX_CRANKS],
    /// The largest force so far, N.
    peak: f64,
    /// The largest force in chaotic rattle, N.
    chaotic_peak: f64,
}

/// Impacts in quick succession, per crank.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Burst {
    impacts: f64,
    /// The impacts on the opposite flank from the previous one.
    reversals: f64,
}

impl Rattle {
    /// Adds a step of length `dt`, at whose end the most loaded pin carries `force`.
    #[inline(always)]
    pub fn add(&mut self, system: &System, time: f64, dt: f64, force: f64) {
        if force > 0.0 {
            raise(&mut self.impact, force);
            return;
        }
        self.free_time += dt;
        let impact = std::mem::take(&mut self.impact);
        if impact > 0.0 {
            let drive = &system.mechanism.drive;
            let pins = (drive.cycloid.discs * drive.cycloid.pins) as f64;
            let is_quick = (time - std::mem::replace(&mut self.separated_at, time)) * system.plan.first_mode
                < BURST_PERIODS;
            self.separations += 1;
            self.hard_bounces +=
                u64::from(is_quick && impact * pins * drive.cycloid.pitch_radius() > drive.rating.torque);
        }
    }
}

impl GearRattle {
    /// Adds a step that ends at `time` with these `forces` in the meshes.
    #[inline(always)]
    pub fn add(&mut self, system: &System, time: f64, forces: &[f64]) {
        if (time - self.latest) * system.plan.first_mode > BURST_PERIODS {
            self.burst = Burst::default();
        }
        for ((before, flank), &force) in self.forces.iter_mut().zip(&mut self.flanks).zip(forces) {
            let is_impact = std::mem::replace(before, force) == 0.0 && force != 0.0;
            raise(&mut self.peak, force.abs());
            if is_impact {
                self.burst.impacts += 1.0 / forces.len() as f64;
                self.burst.reversals += f64::from(force * *flank < 0.0) / forces.len() as f64;
                (self.latest, *flank) = (time, force.signum());
            }
            if self.burst.impacts > CHAOTIC_IMPACTS && self.burst.reversals > CHAOTIC_REVERSALS {
                self.chaotic_peak = self.chaotic_peak.max(force.abs());
            }
        }
    }

    /// A warning if the peak force may result from chaotic rattle, so that it does not converge as the step
    /// is refined.
    pub fn warning(&self, drive: &Drive) -> Option<Warning> {
        let [sun, _] = drive.first_stage()?.pitch_radii();
        let rated = drive.rating.torque / (sun * drive.speed_ratios().sun.abs() * drive.cranks.count as f64);
        (self.chaotic_peak > (SHARE_OF_RATED * rated).max(SHARE_OF_PEAK * self.peak)).then(|| {
            WarningCode::GearRattle.warning(format!(
                "the spur gears rattle to and fro, with up to {:.0} N. Rattle is chaotic, so a slight change of the \
                 drive or of the step can move their peak force by 20 % or more, and the bearings' peaks with it",
                self.chaotic_peak
            ))
        })
    }
}
