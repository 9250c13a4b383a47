//! The life of the drive and of its bearings under a run's duty cycle.
//!
//! As in the catalogue, a life is in hours of motion. It is also given in elapsed hours and in cycles.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use super::{Operation, Schedule, duty::MinerSums};
use crate::{
    Warning, WarningCode,
    drive::{
        Bearing, Drive,
        catalogue::formulas::{self, LIFE_EXPONENT},
    },
    units::{HOUR, MPA, RPM},
};

/// A life beyond this means only that there is almost no load, h.
pub(crate) const UNLIMITED_LIFE: f64 = 1e10;
/// A run represents a repeating load if it is within this share of a whole number of cycles.
const WHOLE_LOAD_CYCLES: f64 = 0.1;
/// Likewise for a repeating input. That is stricter, since all its motion may lie in a small part of the cycle.
const WHOLE_INPUT_CYCLES: f64 = 0.02;

/// Life if the run were repeated without pause. Each life is `None` if there is almost no load.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Life {
    /// The constant output torque that does the same fatigue damage in as many turns.
    pub equivalent_torque_nm: f64,
    /// The output's mean speed while it moves, whichever way it turns.
    pub equivalent_speed_rpm: f64,
    /// The constant contact pressure that does the same fatigue damage in as many turns.
    pub equivalent_stress_mpa: Option<f64>,
    /// The same for the output pins in their holes; `None` without them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub output_pin_stress_mpa: Option<f64>,
    /// The output's mean speed with the dwell included.
    pub mean_speed_rpm: Option<f64>,
    /// The share of the time in which the drive moves.
    pub moving_percent: Option<f64>,
    /// One cycle: the period of a repeating input or load, and else the whole run.
    pub cycle_s: Option<f64>,
    /// The rated life, scaled to the equivalent torque and speed, in hours of motion. `None` also if the
    /// rating is unknown.
    pub catalogue_life_h: Option<f64>,
    pub catalogue_life_clock_h: Option<f64>,
    pub catalogue_life_cycles: Option<f64>,
    /// The most loaded disc bearing.
    pub disc_bearing: BearingLife,
    /// The most loaded support bearing.
    pub support_bearing: BearingLife,
    /// Under loads out of the plane it is the pair of ball bearings, with the exponent 3, the rating of one row and the
    /// load that would give that row the life of both.
    pub main_bearing: Option<BearingLife>,
}

/// The basic rating life of ISO 281, `L10 = (C/P)^(10/3)` million turns.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BearingLife {
    /// The equivalent dynamic load `P`.
    pub equivalent_load_n: f64,
    /// The basic dynamic load rating `C`.
    pub dynamic_rating_n: f64,
    /// In hours of motion.
    pub life_h: Option<f64>,
    pub life_clock_h: Option<f64>,
    pub life_cycles: Option<f64>,
}

/// What turns a life in output turns into hours and cycles.
struct DutyTiming {
    /// The output's mean speed while it moves, rad/s.
    speed: f64,
    moving_share: f64,
    /// s.
    cycle: f64,
}

impl DutyTiming {
    fn in_three_measures(&self, seconds_of_motion: f64) -> [Option<f64>; 3] {
        let on_clock = seconds_of_motion / self.moving_share;
        [seconds_of_motion / HOUR, on_clock / HOUR, on_clock / self.cycle]
            .map(|life| (seconds_of_motion < UNLIMITED_LIFE * HOUR).then_some(life))
    }

    fn bearing_life(&self, rating: f64, load: f64, exponent: f64, turns_per_output_turn: f64) -> BearingLife {
        let turns = 1e6 * (rating / load).powf(exponent);
        let [life_h, life_clock_h, life_cycles] =
            self.in_three_measures(turns * TAU / (turns_per_output_turn * self.speed));
        BearingLife { equivalent_load_n: load, dynamic_rating_n: rating, life_h, life_clock_h, life_cycles }
    }
}

impl Life {
    /// The life after `elapsed` seconds with this `motion`; `None` if the drive has not moved.
    pub(super) fn new(
        drive: &Drive,
        operation: &Operation,
        motion: &MinerSums,
        elapsed: f64,
    ) -> Option<Self> {
        if motion.travel == 0.0 || motion.time == 0.0 || elapsed == 0.0 {
            return None;
        }
        let (speed, moving_share) = (motion.travel / motion.time, (motion.time / elapsed).min(1.0));
        let cycle = period(operation).unwrap_or(elapsed);
        let timing = DutyTiming { speed, moving_share, cycle };
        let bearing = |bearing: &Bearing, sums: &[f64], turns_per_output_turn: f64| {
            let load = motion.equivalent_load(sums.iter().copied().fold(0.0, f64::max));
            timing.bearing_life(bearing.dynamic_rating, load, LIFE_EXPONENT, turns_per_output_turn)
        };
        let (rating, torque) = (&drive.rating, motion.equivalent_load(motion.torque));
        let scaled = formulas::life([rating.torque, rating.speed, rating.life], torque, speed);
        let [catalogue_life_h, catalogue_life_clock_h, catalogue_life_cycles] =
            if rating.is_known { timing.in_three_measures(scaled) } else { [None; 3] };
        // A crank turns in its disc, and in the carrier, once per pin. A central crank's support is fixed.
        let pins = drive.cycloid.pins as f64;
        let in_support = if drive.output_pins().is_some() { drive.reduction() } else { pins };
        Some(Self {
            equivalent_torque_nm: torque,
            equivalent_speed_rpm: speed / RPM,
            equivalent_stress_mpa: Some(motion.equivalent_load(motion.stress_squared).sqrt() / MPA),
            output_pin_stress_mpa: drive
                .output_pins()
                .map(|pins| pins.pressure(drive, motion.equivalent_load(motion.output_pin)) / MPA),
            mean_speed_rpm: Some(speed * moving_share / RPM),
            moving_percent: Some(100.0 * moving_share),
            cycle_s: Some(cycle),
            catalogue_life_h,
            catalogue_life_clock_h,
            catalogue_life_cycles,
            disc_bearing: bearing(&drive.bearings.disc, motion.disc.as_flattened(), pins),
            support_bearing: bearing(&drive.bearings.support, &motion.support, in_support),
            main_bearing: Some(bearing(&drive.bearings.main, &[motion.main], 1.0)),
        })
    }

    /// The life in this duty cycle of a bearing that turns with the output.
    pub(super) fn of_main(&self, rating: f64, load: f64, exponent: f64) -> BearingLife {
        let (speed, moving_share) =
            (self.equivalent_speed_rpm * RPM, self.moving_percent.unwrap_or(100.0) / 100.0);
        DutyTiming { speed, moving_share, cycle: self.cycle_s.unwrap_or(1.0) }
            .bearing_life(rating, load, exponent, 1.0)
    }

    /// The lives of the disc, support and main bearings.
    pub fn bearings(&self) -> [Option<&BearingLife>; 3] {
        [Some(&self.disc_bearing), Some(&self.support_bearing), self.main_bearing.as_ref()]
    }
}

/// The period with which the input repeats, or else the longest of the loads', s.
pub(super) fn period(operation: &Operation) -> Option<f64> {
    let of_loads = || operation.load.schedules().filter_map(Schedule::period).reduce(f64::max);
    operation.input.command().0.period().or_else(of_loads)
}

/// A warning if a run of `elapsed` seconds is too far from a whole number of cycles to represent them.
pub(super) fn partial_cycle(operation: &Operation, elapsed: f64) -> Option<Warning> {
    let period = period(operation)?;
    let (owner, tolerance) = match operation.input.command().0.period() {
        Some(_) => ("input", WHOLE_INPUT_CYCLES),
        None => ("load", WHOLE_LOAD_CYCLES),
    };
    let cycles = elapsed / period;
    ((cycles - cycles.round()).abs() > tolerance * cycles).then(|| {
        WarningCode::ShortSpan.warning(format!(
            "the run covers {cycles:.2} of the {owner}'s cycles, so its life and mean speed are not those of the \
             cycle; set run.duration_s to a multiple of {}",
            period as f32
        ))
    })
}
