//! The duty cycle of a run: when the drive moves and when it dwells, and the Miner sums of its loads.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use serde::{Deserialize, Serialize};

use super::{Input, shocks::Shocks, solution::Solution, system::System};
use crate::{
    drive::{Drive, MAX_CRANKS, MAX_DISCS, catalogue::formulas::LIFE_EXPONENT},
    lanes::{LANES, Lanes, powers, squared_lengths},
    mechanism::Forces,
    signal::raise,
    units::DEG,
};

/// The loads are sampled whenever the cranks have turned this far in their bearings, rad.
const SAMPLING_ANGLE: f64 = 0.05;
/// A speed below this share of the run's top speed counts as rest.
pub(super) const REST_SPEED: f64 = 1e-3;
/// A stroke is motion if it reaches this share of the run's top speed, or covers [`MOTION_TRAVEL`]. Slower and
/// shorter strokes are the noise of a record, or the oscillation of a shaft that has stopped.
pub(super) const MOTION_SPEED: f64 = 0.1;
/// The output travel from which a stroke counts as motion at any speed, rad.
pub(super) const MOTION_TRAVEL: f64 = 0.5 * DEG;
/// A servo that is still moving after its command has stopped counts as lagging, if that lasts for more than
/// this share of the command's time. Only then does the extra time count as motion.
const LAG: f64 = 0.2;

/// Running sums that describe the run as a duty cycle.
///
/// Motion is found stroke by stroke, where a stroke lasts while the commanded speed keeps its sign. So a slow
/// ramp counts from its very start, and noise about zero does not count at all. An input that has no
/// commanded speed (a torque, a brake, a caller's motion, or an angle that jumps) is judged by its actual speed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Duty {
    /// Whether the actual speed is used in place of the command; decided at the first step.
    follows_actual_speed: Option<bool>,
    /// The highest output speed so far, calculated from the input speed, rad/s.
    pub peak_speed: f64,
    /// The sums of the finished strokes that counted as motion.
    finished: MinerSums,
    stroke: Stroke,
    pub shocks: Shocks,
}

/// Sums of `load^(10/3)` times the output's travel, by the Palmgren-Miner rule.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct MinerSums {
    /// The time in motion, s.
    pub time: f64,
    /// Output travel, rad.
    pub travel: f64,
    /// The part of the travel that the sums cover, rad.
    sampled: f64,
    pub torque: f64,
    /// The sum with the square of the highest pin stress as the load, since that is proportional to the pin's
    /// force.
    pub stress_squared: f64,
    pub disc: [[f64; MAX_CRANKS]; MAX_DISCS],
    pub support: [f64; MAX_CRANKS],
    pub main: f64,
    /// With the largest force on an output pin as the load.
    pub output_pin: f64,
}

/// Motion in one direction.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Stroke {
    /// 1 or −1; 0 at rest.
    direction: f64,
    /// Whether it has reached [`MOTION_SPEED`].
    is_fast: bool,
    /// For how long a servo has kept moving since its command stopped, s.
    lag: f64,
    sums: MinerSums,
}

impl Duty {
    /// Adds a step of length `dt` that ended in this `state`, with `torque` N·m on the output.
    #[inline(always)]
    pub fn add<S: Simd>(
        &mut self,
        simd: S,
        system: &System,
        solution: &Solution,
        dt: f64,
        torque: f64,
        forces: &Forces,
    ) {
        let (mechanism, input) = (&system.mechanism, &system.boundary.operation.input);
        // The output speed is calculated from the input speed, because the output's own ripple is elastic and
        // rolls no bearing.
        let speed = solution.velocity.at(mechanism.topology.input) / mechanism.ratio;
        raise(&mut self.peak_speed, speed.abs());
        let follows_actual_speed = *self.follows_actual_speed.get_or_insert_with(|| match input {
            Input::ServoAngle(angle, _) => angle.jumps(0, system.plan.duration),
            _ => matches!(input, Input::Torque { .. }),
        });
        let (commanded, top_speed) = if follows_actual_speed || !system.boundary.follows_command(solution) {
            (speed, self.peak_speed.max(mechanism.drive.rating.speed))
        } else if input.is_prescribed() {
            (speed, system.plan.top_speed)
        } else {
            (solution.commanded_speed / mechanism.ratio, system.plan.top_speed)
        };

        let direction = if commanded.abs() > REST_SPEED * top_speed { commanded.signum() } else { 0.0 };
        let is_lagging = direction == 0.0 && speed * self.stroke.direction > MOTION_SPEED * top_speed;
        if direction != self.stroke.direction && !is_lagging {
            self.finished = self.motion();
            self.stroke = Stroke { direction, ..Stroke::default() };
        }
        let stroke = &mut self.stroke;
        if stroke.direction != 0.0 {
            stroke.is_fast |= commanded.abs() >= MOTION_SPEED * top_speed;
            *(if is_lagging { &mut stroke.lag } else { &mut stroke.sums.time }) += dt;
            stroke.sums.add(simd, &mechanism.drive, speed.abs() * dt, torque, forces);
        }
        let stroke_speed = if is_lagging { speed } else { commanded };
        let speed_in_motion = if stroke.is_motion() { stroke_speed.abs() } else { 0.0 };
        self.shocks.add(&mechanism.drive, solution.time, dt, speed_in_motion, torque);
    }

    /// The sums over all motion so far.
    pub fn motion(&self) -> MinerSums {
        let (mut all, Stroke { lag, sums, .. }) = (self.finished.clone(), &self.stroke);
        if self.stroke.is_motion() {
            all.merge(sums);
            all.time += if *lag > LAG * sums.time { *lag } else { 0.0 };
        }
        all
    }
}

impl Stroke {
    fn is_motion(&self) -> bool {
        self.is_fast || self.sums.travel >= MOTION_TRAVEL
    }
}

impl MinerSums {
    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, drive: &Drive, travel: f64, torque: f64, forces: &Forces) {
        self.travel += travel;
        let weight = self.travel - self.sampled;
        // A stroke is sampled more densely at first, so that even the shortest stroke gets an accurate load.
        if weight * (drive.cycloid.pins as f64) < SAMPLING_ANGLE && weight < 0.05 * self.sampled {
            return;
        }
        self.sampled = self.travel;
        self.add_damage(simd, drive, weight, torque, forces);
    }

    #[simd]
    #[inline(never)]
    fn add_damage<S: Simd>(&mut self, simd: S, drive: &Drive, weight: f64, torque: f64, forces: &Forces) {
        let output_pin =
            forces.output_pins.iter().flatten().flatten().fold(0f64, |most, &force| most.max(force));
        let mut squares = [0.0; LANES];
        squares[..4].copy_from_slice(&[
            torque * torque,
            forces.mesh.peak_stress.powi(4),
            output_pin * output_pin,
            forces.main_bearing.length_squared(),
        ]);
        let singles = powers(Lanes::load_array(simd, squares), LIFE_EXPONENT / 2.0) * weight;
        self.torque += singles[0];
        self.stress_squared += singles[1];
        self.output_pin += singles[2];
        self.main += singles[3];
        let discs = self.disc.iter_mut().zip(&forces.disc_bearings).take(drive.cycloid.discs);
        for (sums, bearings) in discs.chain([(&mut self.support, &forces.support_bearings)]) {
            let damage = powers(squared_lengths(simd, bearings), LIFE_EXPONENT / 2.0) * weight;
            sums.iter_mut().zip(damage.to_array()).for_each(|(sum, damage)| *sum += damage);
        }
    }

    fn merge(&mut self, other: &Self) {
        self.time += other.time;
        self.travel += other.travel;
        self.sampled += other.sampled;
        self.torque += other.torque;
        self.stress_squared += other.stress_squared;
        self.main += other.main;
        self.output_pin += other.output_pin;
        let sums = self.disc.as_flattened_mut().iter_mut().chain(&mut self.support);
        sums.zip(other.disc.as_flattened().iter().chain(&other.support)).for_each(|(sum, more)| *sum += more);
    }

    /// The constant load that does the same damage as one of the sums.
    pub fn equivalent_load(&self, sum: f64) -> f64 {
        (sum / self.sampled).powf(1.0 / LIFE_EXPONENT)
    }
}
