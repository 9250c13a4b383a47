//! Point-to-point moves: the quickest way from rest to rest within limits of speed, acceleration and jerk.
//!
//! This is the seven-phase S-curve. Without a limit of jerk, it is the trapezoidal speed profile.

use super::{Form, Schedule, Shape, Table};

/// One move to a position, and the wait after it. Any unit of position will do, with times in s.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Move {
    pub target: f64,
    pub dwell: f64,
    /// The highest speed, acceleration and jerk. The last may be infinite.
    pub limits: [f64; 3],
}

impl Move {
    /// The phases of the move from `start`, and then the dwell: each one's duration, its first acceleration and its jerk.
    fn phases(&self, start: f64) -> [[f64; 3]; 8] {
        let ([speed, acceleration, jerk], distance) = (self.limits, (self.target - start).abs());
        let mut phases = [[0.0; 3]; 8];
        phases[7][0] = self.dwell;
        if distance == 0.0 {
            return phases;
        }
        // The speed at which the move would have to brake as soon as it had reached it.
        let rounding = acceleration / jerk;
        let reachable = if distance >= 2.0 * acceleration * rounding * rounding {
            2.0 * distance / (rounding + (rounding * rounding + 4.0 * distance / acceleration).sqrt())
        } else {
            (distance * distance * jerk / 4.0).cbrt()
        };
        let speed = speed.min(reachable);
        let acceleration = acceleration.min((speed * jerk).sqrt());
        let (rising, ramp) = (acceleration / jerk, speed / acceleration);
        let (constant, cruise) = (ramp - rising, distance / speed - ramp - rising);
        let [a, j] = [acceleration, jerk].map(|limit| limit.copysign(self.target - start));
        phases[..7].copy_from_slice(&[
            [rising, 0.0, j],
            [constant, a, 0.0],
            [rising, a, -j],
            [cruise, 0.0, 0.0],
            [rising, 0.0, -j],
            [constant, -a, 0.0],
            [rising, -a, j],
        ]);
        // A phase that the move lacks has a duration of 0, but for rounding.
        phases[..7].iter_mut().filter(|phase| phase[0] < 1e-12 * ramp).for_each(|phase| *phase = [0.0; 3]);
        phases
    }

    /// The time that `moves` take from `start`, with their dwells, s.
    pub fn total_time(start: f64, moves: &[Self]) -> f64 {
        let starts = [start].into_iter().chain(moves.iter().map(|next| next.target));
        moves.iter().zip(starts).flat_map(|(next, start)| next.phases(start)).map(|phase| phase[0]).sum()
    }

    /// The same move in a unit of position that is `factor` times smaller.
    pub fn scaled(&self, factor: f64) -> Self {
        Self { target: factor * self.target, limits: self.limits.map(|limit| factor * limit), ..*self }
    }
}

impl Schedule {
    /// The position along `moves`, which begin at time 0 from rest at `start`. With `repeat`, they cycle.
    pub fn moves(start: f64, moves: &[Move], repeat: bool) -> Self {
        let (mut points, mut derivatives) = (Vec::new(), Vec::new());
        let (mut time, mut from) = (0.0, start);
        for next in moves {
            let (mut position, mut speed) = (from, 0.0);
            for (index, [span, acceleration, jerk]) in next.phases(from).into_iter().enumerate() {
                if index == 7 {
                    (position, speed) = (next.target, 0.0);
                }
                if span > 0.0 {
                    points.push((time, position));
                    derivatives.push([speed, acceleration, jerk]);
                    position += span * (speed + span * (acceleration / 2.0 + span * jerk / 6.0));
                    speed += span * (acceleration + span * jerk / 2.0);
                    time += span;
                }
            }
            from = next.target;
        }
        points.push((time, from));
        Self(Form::Table(Table::new(points.into(), Shape::Cubic(derivatives), repeat)))
    }
}

#[cfg(test)]
mod tests {
    use proptest::{
        prelude::*,
        test_runner::{Config, RngSeed},
    };

    use super::*;

    fn one(target: f64, limits: [f64; 3]) -> [Move; 1] {
        [Move { target, dwell: 0.0, limits }]
    }

    #[test]
    fn moves_take_the_times_of_the_closed_forms() {
        for (distance, limits, time) in [
            (60.0, [120.0, 600.0, f64::INFINITY], 0.7),
            (6.0, [120.0, 600.0, f64::INFINITY], 0.2),
            (-60.0, [120.0, 600.0, 6000.0], 0.8),
            (2.0, [120.0, 600.0, 1000.0], 0.4),
        ] {
            assert!((Move::total_time(0.0, &one(distance, limits)) - time).abs() < 1e-12, "{distance}");
        }
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn a_move_arrives_smoothly_within_its_limits(decades in prop::array::uniform4(-2.0..3.0f64)) {
            let [distance, limits @ ..] = decades.map(|decade| 10f64.powf(decade));
            let moves = one(-distance, limits);
            let (schedule, time) = (Schedule::moves(0.0, &moves, false), Move::total_time(0.0, &moves));
            let [_, speed, acceleration] = schedule.peaks(time);
            prop_assert!(speed <= limits[0] * (1.0 + 1e-9) && acceleration <= limits[1] * (1.0 + 1e-9));
            let step = time / 1000.0;
            for index in 0..=1000 {
                let [before, after] = [index, index + 1].map(|index| schedule.at(f64::from(index) * step));
                for order in 0..3 {
                    prop_assert!((after[order] - before[order]).abs() <= limits[order] * step * (1.0 + 1e-6));
                }
            }
        }
    }
}
