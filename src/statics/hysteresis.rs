//! The catalogue's test: the input is locked, and the output torque is cycled slowly between ±T.

use serde::Serialize;

use super::{Pose, Statics};
use crate::{Error, Result, drive::Drive, units::ARCMIN};

/// Steps of torque from 0 to T, so that each is one per cent.
const STEPS: usize = 100;

/// The loop, and the catalogue's three figures with T taken as the rated torque.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Hysteresis {
    /// T.
    pub peak_torque_nm: f64,
    /// The slope of the mid-curve from 50 to 100 % of T, averaged over both directions.
    pub stiffness_nm_per_arcmin: f64,
    /// The twist of the mid-curve between ±3 % of T.
    pub lost_motion_arcmin: f64,
    /// The width of the loop at zero torque.
    pub backlash_arcmin: f64,
    /// The area of the loop.
    pub energy_lost_j: f64,
    /// From −T to T.
    pub torque_nm: Vec<f64>,
    /// The output's twist from its ideal angle in the direction of the torque, as the torque rises.
    pub rising_arcmin: Vec<f64>,
    /// Likewise, as it falls.
    pub falling_arcmin: Vec<f64>,
}

/// Tests the drive with its input locked at the ideal output `angle`, under up to `torque` N·m either way.
pub(crate) fn hysteresis(drive: &Drive, angle: f64, torque: f64) -> Result<Hysteresis> {
    if torque == 0.0 {
        return Err(Error::input(
            "a loop needs a torque other than 0; the catalogue's test uses the rated torque",
        ));
    }
    let peak = torque.abs();
    let torque_nm: Vec<_> = (0..=2 * STEPS).map(|i| peak * (i as f64 / STEPS as f64 - 1.0)).collect();
    let mut statics = Statics::new(drive);
    let mut sweep = |rising: bool| -> Result<Vec<f64>> {
        let mut twists = vec![0.0; torque_nm.len()];
        for step in 0..twists.len() {
            let i = if rising { step } else { 2 * STEPS - step };
            // Within its play a drive could be anywhere at zero torque, so stop just short of zero.
            let torque = if i == STEPS { 1e-6 * if rising { -peak } else { peak } } else { torque_nm[i] };
            twists[i] =
                -statics.follow(Pose { angle, torque, ..Pose::default() })?.transmission_error / ARCMIN;
        }
        Ok(twists)
    };
    // The first sweep only sets the friction as a cycle leaves it.
    sweep(true)?;
    let (falling, rising) = (sweep(false)?, sweep(true)?);

    let between = |percent: usize| {
        let middle = |i: usize| (rising[i] + falling[i]) / 2.0;
        middle(STEPS + percent) - middle(STEPS - percent)
    };
    // The play makes a jump at zero torque, which encloses nothing.
    let width = |i: usize| falling[i] - rising[i];
    let area =
        (1..2 * STEPS).map(|i| if i == STEPS { (width(i - 1) + width(i + 1)) / 2.0 } else { width(i) });
    Ok(Hysteresis {
        peak_torque_nm: peak,
        stiffness_nm_per_arcmin: peak / (between(100) - between(50)),
        lost_motion_arcmin: between(3),
        backlash_arcmin: width(STEPS),
        energy_lost_j: (area.sum::<f64>() * ARCMIN * peak / STEPS as f64).max(0.0),
        torque_nm,
        rising_arcmin: rising,
        falling_arcmin: falling,
    })
}

impl Hysteresis {
    /// The closed loop as (torque, twist), from T down to −T and back.
    pub fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        let branch = |twists: &[f64]| self.torque_nm.iter().copied().zip(twists.to_vec());
        branch(&self.falling_arcmin).rev().chain(branch(&self.rising_arcmin).skip(1))
    }
}
