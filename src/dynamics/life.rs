//! Bearing life and the duty cycle, from the loads that a run really saw.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use crate::{
    drive::{Bearing, Drive, MAX_CRANKS, MAX_DISCS},
    mechanism::Forces,
    units::{HOUR, RPM},
};

/// The life exponent of roller bearings in ISO 281.
const EXPONENT: f64 = 10.0 / 3.0;
/// A life beyond this says only that there is next to no load, h.
const ENDLESS: f64 = 1e10;
/// The loads are looked at whenever the cranks have turned this far in their bearings, rad.
const STRIDE: f64 = 0.05;

/// Sums of `load^(10/3)` times the output's travel, by Palmgren and Miner's rule.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Wear {
    /// In the sums, rad.
    travel: f64,
    /// Not yet in the sums, rad.
    pending: f64,
    torque: f64,
    disc: [[f64; MAX_CRANKS]; MAX_DISCS],
    support: [f64; MAX_CRANKS],
}

/// Life if the run were repeated without pause.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Life {
    /// The constant output torque that would wear the drive as much in as many turns.
    pub equivalent_torque_nm: f64,
    /// The output's mean speed, whichever way it turns.
    pub equivalent_speed_rpm: f64,
    /// The rated life, scaled by those two.
    pub catalogue_life_h: Option<f64>,
    /// The most loaded disc bearing.
    pub disc_bearing: BearingLife,
    /// The most loaded support bearing.
    pub support_bearing: BearingLife,
}

/// The basic rating life of ISO 281, `L10 = (C/P)^(10/3)` million turns.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct BearingLife {
    /// `P`.
    pub equivalent_load_n: f64,
    /// `C`.
    pub dynamic_rating_n: f64,
    /// `None` if there is next to no load.
    pub life_h: Option<f64>,
}

impl Wear {
    /// Adds a step in which the output travelled by `travel` rad under `torque` N·m.
    #[inline]
    pub fn add(&mut self, drive: &Drive, travel: f64, torque: f64, forces: &Forces) {
        self.pending += travel;
        if self.pending * (drive.cycloid.pins as f64) < STRIDE {
            return;
        }
        let travel = std::mem::take(&mut self.pending);
        let damage = |square: f64| travel * square.powf(EXPONENT / 2.0);
        self.travel += travel;
        self.torque += damage(torque * torque);
        for crank in 0..drive.cranks.count {
            self.support[crank] += damage(forces.support_bearings[crank].length_squared());
            for disc in 0..drive.cycloid.discs {
                self.disc[disc][crank] += damage(forces.disc_bearings[disc][crank].length_squared());
            }
        }
    }

    /// The life after `elapsed` seconds; `None` if the drive has hardly turned.
    pub fn life(&self, drive: &Drive, elapsed: f64) -> Option<Life> {
        if self.travel == 0.0 {
            return None;
        }
        let speed = (self.travel + self.pending) / elapsed;
        let equivalent = |sum: f64| (sum / self.travel).powf(1.0 / EXPONENT);
        let hours = |seconds: f64| Some(seconds / HOUR).filter(|&hours| hours < ENDLESS);
        let bearing = |bearing: &Bearing, sums: &[f64]| {
            let load = equivalent(sums.iter().copied().fold(0.0, f64::max));
            let turns_per_second = drive.cycloid.pins as f64 * speed / TAU;
            let life = 1e6 * (bearing.dynamic_rating / load).powf(EXPONENT) / turns_per_second;
            BearingLife {
                equivalent_load_n: load,
                dynamic_rating_n: bearing.dynamic_rating,
                life_h: hours(life),
            }
        };
        let (rating, torque) = (&drive.rating, equivalent(self.torque));
        Some(Life {
            equivalent_torque_nm: torque,
            equivalent_speed_rpm: speed / RPM,
            catalogue_life_h: hours(
                rating.life * rating.speed / speed * (rating.torque / torque).powf(EXPONENT),
            ),
            disc_bearing: bearing(&drive.bearings.disc, self.disc.as_flattened()),
            support_bearing: bearing(&drive.bearings.support, &self.support),
        })
    }
}
