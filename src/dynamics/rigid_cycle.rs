//! A duty cycle as the catalogue takes it: the commanded motion of a rigid drive, and the torque that the load needs for it.

use serde::Serialize;

use super::{
    duty::{MOTION_SPEED, MOTION_TRAVEL, REST_SPEED},
    life,
    operation::{Brake, Input, Operation},
};
use crate::{
    Error, Result, Warning, WarningCode,
    drive::{Drive, catalogue::formulas::LIFE_EXPONENT},
    signal::Thinner,
    units::RPM,
};

/// The fewest intervals of the integration, and the number per shortest period of the inputs.
const INTERVALS: (f64, f64) = (4000.0, 50.0);
/// The most intervals, with those between the points of all tables.
const MAX_INTERVALS: usize = 2_000_000;
/// The points kept of the curves.
const POINTS: usize = 4000;

/// The values of a cycle that the catalogue's method needs, all at the output. They do not depend on the drive's size.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RigidCycle {
    /// The whole cycle, with its dwells.
    pub cycle_s: f64,
    /// The time in motion.
    pub moving_s: f64,
    /// The largest torque of either sign.
    pub peak_torque_nm: f64,
    /// The catalogue's mean torque `Tm = (Σ t·N·T^(10/3) / Σ t·N)^(3/10)`; 0 without motion.
    pub equivalent_torque_nm: f64,
    /// The catalogue's mean speed `Nm`, over the time in motion.
    pub equivalent_speed_rpm: f64,
    /// The mean speed with the dwells.
    pub mean_speed_rpm: f64,
    /// The highest speed in either direction.
    pub peak_speed_rpm: f64,
    /// Time in s and torque in N·m.
    #[serde(skip)]
    pub(crate) torques: Vec<(f64, f64)>,
    /// The instant at which any brake closes.
    #[serde(skip)]
    braking: Option<(Brake, Instant)>,
    #[serde(skip)]
    pub(crate) warnings: Vec<Warning>,
}

/// The rigid motion at one instant, positive forwards.
#[derive(Clone, Copy, Debug)]
struct Instant {
    speed: f64,
    acceleration: f64,
    /// The load's torque without its inertia's, N·m.
    resistance: f64,
    /// The load's inertia, kg·m².
    inertia: f64,
}

/// The time in s, the travel in rad, and the integral of the torque to the power 10/3 over that travel.
type Sums = glam::DVec3;

impl Instant {
    fn torque(&self) -> f64 {
        self.resistance + self.inertia * self.acceleration
    }
}

impl RigidCycle {
    /// The cycle of an `operation` whose input is a motion, over `duration` seconds and without its brake. Strokes count
    /// as motion by the same rule as in a run.
    pub(crate) fn new(drive: &Drive, operation: &Operation, duration: f64) -> Result<Self> {
        let ((command, derivative), reduction) = (operation.input.command(), drive.reduction());
        let [top_speed, top_acceleration] =
            [0, 1].map(|more| command.peaks(duration)[derivative + more] / reduction);
        let times = times(operation, duration)?;
        // `turned` is the integral of a commanded speed.
        let instant = |time: f64, turned: f64| {
            let (values, load) = (command.at(time).map(|value| value / reduction), operation.load.at(time));
            let (angle, speed, forward) =
                (if derivative == 1 { values[0] } else { turned }, values[derivative], drive.forward());
            let resistance = forward * load.resistance(forward, forward * angle, forward * speed)[0];
            Instant { speed, acceleration: values[derivative + 1], resistance, inertia: load.inertia }
        };

        let (mut turned, mut peak_torque, mut braking) = (0.0, 0f64, None);
        let (mut motion, mut stroke, mut direction, mut is_fast) = (Sums::ZERO, Sums::ZERO, 0.0, false);
        let counted =
            |stroke: Sums, is_fast| if is_fast || stroke.y >= MOTION_TRAVEL { stroke } else { Sums::ZERO };
        let mut torques = Thinner::new(times.len() - 1, POINTS);
        for pair in times.windows(2) {
            // Simpson's rule, with the ends just inside the interval, since a table may jump there.
            let dt = pair[1] - pair[0];
            let [first, middle, last] = [1e-6, 0.5, 1.0 - 1e-6]
                .map(|u| instant(pair[0] + u * dt, turned + command.integral(pair[0], u * dt) / reduction));
            turned += command.integral(pair[0], dt) / reduction;
            peak_torque =
                [first, middle, last].iter().fold(peak_torque, |peak, at| peak.max(at.torque().abs()));
            torques.extend(&[middle.torque()]);
            braking =
                braking.or(operation.brake.filter(|brake| brake.time <= pair[0]).map(|brake| (brake, first)));

            let is_at_rest = middle.speed.abs() <= REST_SPEED * top_speed
                && middle.acceleration.abs() <= REST_SPEED * top_acceleration;
            let now = if is_at_rest { 0.0 } else { middle.speed.signum() };
            if now != direction {
                motion += counted(stroke, is_fast);
                (stroke, direction, is_fast) = (Sums::ZERO, now, false);
            }
            if !is_at_rest {
                let rates = |at: Instant| {
                    Sums::new(1.0, at.speed.abs(), at.speed.abs() * at.torque().abs().powf(LIFE_EXPONENT))
                };
                stroke += dt * (rates(first) + 4.0 * rates(middle) + rates(last)) / 6.0;
                is_fast |= middle.speed.abs() >= MOTION_SPEED * top_speed;
            }
        }
        let [time, travel, damage] = (motion + counted(stroke, is_fast)).to_array();
        let if_moving = |value: f64| if travel > 0.0 { value } else { 0.0 };

        let mut warnings = Vec::from_iter(life::partial_cycle(operation, duration));
        if command.has_speed_jumps(derivative, duration) && operation.load.at(0.0).inertia > 0.0 {
            warnings.push(WarningCode::SpeedJump.warning(
                "the speed changes in jumps, and the catalogue's checks leave out what the load's inertia takes in \
                 them; give a speed without jumps, or moves",
            ));
        }
        let middle = |(index, torque): (usize, f64)| (times[index].midpoint(times[index + 1]), torque);
        Ok(Self {
            cycle_s: duration,
            moving_s: time,
            peak_torque_nm: peak_torque,
            equivalent_torque_nm: if_moving((damage / travel).powf(LIFE_EXPONENT.recip())),
            equivalent_speed_rpm: if_moving(travel / time / RPM),
            mean_speed_rpm: travel / duration / RPM,
            peak_speed_rpm: top_speed / RPM,
            torques: torques.finish().into_iter().map(middle).collect(),
            braking,
            warnings,
        })
    }

    /// The magnitude of the output torque as the brake of an `operation` closes on this `drive`, without friction, N·m.
    pub(crate) fn stop_torque(&self, drive: &Drive, operation: &Operation) -> Option<f64> {
        let (brake, at) = self.braking.filter(|(_, at)| at.speed != 0.0)?;
        let braking = (brake.torque * drive.reduction()).copysign(at.speed);
        let acceleration = -(braking + at.resistance) / (operation.rigid_inertia(drive) + at.inertia);
        Some(Instant { acceleration, ..at }.torque().abs())
    }
}

impl Operation {
    /// Whether the motion follows from the command alone. Under a torque, or a servo whose command jumps, it takes a run.
    pub(crate) fn states_motion(&self, duration: f64) -> bool {
        let (command, derivative) = self.input.command();
        match self.input {
            Input::Speed(_) | Input::Angle(_) => true,
            Input::Torque { .. } => false,
            Input::ServoSpeed(..) | Input::ServoAngle(..) => {
                !command.jumps(0, duration) && !command.has_speed_jumps(derivative, duration)
            }
        }
    }
}

/// The ends of the intervals: an even grid, every point of every table, and the time of any brake.
fn times(operation: &Operation, duration: f64) -> Result<Vec<f64>> {
    let schedules = || operation.load.schedules().chain([operation.input.command().0]);
    let time_scale = schedules().map(|schedule| schedule.time_scale(duration)).fold(f64::INFINITY, f64::min);
    let even = (INTERVALS.1 * duration / time_scale).clamp(INTERVALS.0, 50.0 * INTERVALS.0) as u32;
    let mut times: Vec<f64> = (0..=even).map(|index| duration * f64::from(index) / f64::from(even)).collect();
    times.extend(operation.brake.map(|brake| brake.time));
    for schedule in schedules() {
        times.extend(schedule.breakpoints(duration).take(MAX_INTERVALS + 1));
        times.sort_by(f64::total_cmp);
        times.dedup_by(|later, earlier| *later - *earlier < 1e-9 * duration);
        if times.len() > MAX_INTERVALS {
            return Err(Error::input(format!(
                "the tables have more than {MAX_INTERVALS} points in {duration} s; shorten run.duration_s to one cycle"
            )));
        }
    }
    Ok(times)
}
