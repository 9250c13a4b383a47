//! The least, the mean and the greatest value of each quantity over a span of a run.

use fearless_simd::prelude::*;
use glam::DVec2;
use serde::{Deserialize, Serialize};

use crate::{
    drive::Drive,
    lanes::{LANES, Lanes, Packed, squared_lengths},
    mechanism::Forces,
    signal::raise,
};

/// What has a range. Bearing loads are magnitudes, over all bearings of the kind.
#[derive(Clone, Copy)]
pub(super) enum Quantity {
    // The first eight are the lanes of `Ranges::singles`.
    InputTorque,
    OutputTorque,
    OutputSpeed,
    TransmissionError,
    MeshStiffness,
    /// On the most loaded pin.
    PinForce,
    PinStress,
    MainBearing,
    /// The number of loaded pins of one disc.
    PinsInContact,
    FirstStage,
    CentreGear,
    /// The force on the most loaded output pin.
    OutputPin,
    DiscBearing,
    SupportBearing,
}

/// The range of each [`Quantity`] over a span of time, in SI units.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Ranges {
    /// The length of the span, s.
    time: f64,
    singles: RangeLanes,
    /// These three have a lane for each crank.
    first_stage: RangeLanes,
    disc_bearing: RangeLanes,
    support_bearing: RangeLanes,
    pins_in_contact: Range,
    pub centre_gear: Range,
    pub output_pin: Range,
    pub input_speed: Range,
    pub flow: PowerFlow,
    /// The length of the longest step, s.
    pub longest_step: f64,
}

/// Integrals over time, from which efficiency follows.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct PowerFlow {
    /// The integral of the magnitude of the output speed, rad.
    pub speed: f64,
    /// The energy taken in (x) and given out (y) while the motor drives the load, J.
    pub forward: DVec2,
    /// The same while the load drives the motor.
    pub backward: DVec2,
}

/// Minimum, maximum and time-weighted mean of one quantity.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Range {
    pub min: f64,
    pub max: f64,
    /// The sum of the values times their weights.
    sum: f64,
    /// The sum of the weights, s.
    weight: f64,
}

/// Eight [`Range`]s, without their weights.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct RangeLanes {
    min: Packed,
    max: Packed,
    sum: Packed,
}

impl Ranges {
    /// Adds the `forces` at the end of a step of length `dt`. `shafts` are the values of the first four quantities.
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, shafts: [f64; 4], forces: &Forces, dt: f64) {
        let (mesh, [input_torque, output_torque, speed, error]) = (&forces.mesh, shafts);
        let main = forces.main_bearing.length();
        let singles = [
            input_torque,
            output_torque,
            speed,
            error,
            mesh.stiffness,
            mesh.peak_force,
            mesh.peak_stress,
            main,
        ];
        self.time += dt;
        raise(&mut self.longest_step, dt);
        self.singles.add(Lanes::load_array(simd, singles), dt);
        self.first_stage.add(Lanes::load_array_ref(simd, &forces.spur), dt);
        self.support_bearing.add(squared_lengths(simd, &forces.support_bearings).sqrt(), dt);
        for (loads, bearings) in forces.pins.iter().zip(&forces.disc_bearings) {
            self.pins_in_contact.add(loads.loaded.into(), dt);
            self.disc_bearing.add(squared_lengths(simd, bearings).sqrt(), dt);
        }
    }

    /// The range of a `quantity` in this `drive`.
    pub fn of(&self, quantity: Quantity, drive: &Drive) -> Range {
        let of_cranks = |lanes: &RangeLanes, weight: f64| {
            (0..drive.cranks.count).map(|crank| lanes.lane(crank, weight)).sum()
        };
        match quantity {
            Quantity::PinsInContact => self.pins_in_contact,
            Quantity::CentreGear => self.centre_gear,
            Quantity::OutputPin => self.output_pin,
            Quantity::FirstStage => of_cranks(&self.first_stage, self.time),
            Quantity::SupportBearing => of_cranks(&self.support_bearing, self.time),
            Quantity::DiscBearing => of_cranks(&self.disc_bearing, self.time * drive.cycloid.discs as f64),
            single => self.singles.lane(single as usize, self.time),
        }
    }
}

impl Default for Range {
    fn default() -> Self {
        Self { min: f64::MAX, max: f64::MIN, sum: 0.0, weight: 0.0 }
    }
}

impl Range {
    #[inline(always)]
    pub fn add(&mut self, value: f64, weight: f64) {
        self.merge(Self { min: value, max: value, sum: value * weight, weight });
    }

    /// The mean over time, or the middle of the range if no time has passed.
    pub fn mean(&self) -> f64 {
        if self.weight > 0.0 { self.sum / self.weight } else { self.min.midpoint(self.max) }
    }

    #[inline(always)]
    fn merge(&mut self, other: Self) {
        self.min = if other.min < self.min { other.min } else { self.min };
        self.max = if other.max > self.max { other.max } else { self.max };
        self.sum += other.sum;
        self.weight += other.weight;
    }
}

impl std::iter::Sum for Range {
    fn sum<I: Iterator<Item = Self>>(ranges: I) -> Self {
        let mut all = Self::default();
        ranges.for_each(|range| all.merge(range));
        all
    }
}

impl Default for RangeLanes {
    fn default() -> Self {
        let Range { min, max, .. } = Range::default();
        Self { min: Packed([min; LANES]), max: Packed([max; LANES]), sum: Packed::default() }
    }
}

impl RangeLanes {
    #[inline(always)]
    fn add<S: Simd>(&mut self, values: Lanes<S>, weight: f64) {
        let simd = values.simd;
        self.min.store(values.min(self.min.load(simd)));
        self.max.store(values.max(self.max.load(simd)));
        self.sum.store(values.mul_add(weight, self.sum.load(simd)));
    }

    fn lane(&self, lane: usize, weight: f64) -> Range {
        Range { min: self.min.0[lane], max: self.max.0[lane], sum: self.sum.0[lane], weight }
    }
}
