//! What an operation will ask of the drive, estimated before the run from a rigid drive.

use std::f64::consts::TAU;

use super::{Input, Operation, Schedule, Settings};
use crate::{drive::Drive, units::GRAVITY};

/// Instants at which the run is looked at.
const PROBES: usize = 2000;

/// The extremes of a run.
pub(super) struct Demand {
    /// Of the output, rad/s.
    pub speed: f64,
    /// On the output, N·m.
    pub torque: f64,
    /// The shortest period in the inputs and loads; infinite if they are constant, s.
    pub time_scale: f64,
}

impl Demand {
    pub fn new(drive: &Drive, operation: &Operation, duration: f64) -> Self {
        let (ratio, load) = (drive.ratio(), &operation.load);
        let (command, derivative) = operation.input.command();
        let peaks = command.peaks(duration);
        let weight = load.gravity_arm.map_or(0.0, |arm| arm.mass * GRAVITY * arm.length);
        let resisting = load.torque.peaks(duration)[0] + weight;
        let inertia = operation.rigid_inertia(drive);
        let (speed, acceleration) = match &operation.input {
            Input::Torque { torque, initial_speed } => (
                coasting_speed(drive, operation, torque, initial_speed / ratio, duration),
                (ratio * peaks[0] + resisting) / inertia,
            ),
            Input::ServoSpeed(_, servo) | Input::ServoAngle(_, servo) => {
                let acceleration = (ratio * servo.torque_limit + resisting) / inertia;
                // A servo crosses a jump in angle at a speed that its position loop sets.
                let catching_up =
                    if derivative == 1 && peaks[1] == 0.0 { peaks[0] * servo.bandwidth } else { 0.0 };
                (
                    (peaks[derivative].max(catching_up) / ratio)
                        .min(peaks[derivative] / ratio + acceleration * duration),
                    acceleration,
                )
            }
            Input::Speed(_) | Input::Angle(_) => (peaks[derivative] / ratio, peaks[derivative + 1] / ratio),
        };
        let scales =
            [command, &load.torque, &load.radial_force].map(|schedule| schedule.time_scale(duration));
        let control = operation.input.servo().map_or(f64::INFINITY, |servo| 1.0 / servo.bandwidth);
        Self {
            speed,
            torque: resisting
                + load.drag * speed
                + (load.total_inertia() + drive.carrier.inertia) * acceleration,
            time_scale: scales.into_iter().fold(control, f64::min),
        }
    }
}

/// The top output speed of a rigid drive without friction under an input `torque`, rad/s.
fn coasting_speed(
    drive: &Drive,
    operation: &Operation,
    torque: &Schedule,
    initial: f64,
    duration: f64,
) -> f64 {
    let (load, ratio, step) = (&operation.load, drive.ratio(), duration / PROBES as f64);
    let inertia = operation.rigid_inertia(drive);
    let drag = load.drag + drive.seals.input_drag * ratio * ratio;
    let (mut angle, mut speed, mut top) = (0.0, initial, initial.abs());
    for probe in 0..PROBES {
        let time = (probe as f64 + 0.5) * step;
        let net =
            ratio * torque.felt(time, step) - load.torque.felt(time, step) - load.gravity_torque(angle)[0];
        speed = (inertia * speed + step * net) / (inertia + step * drag);
        angle += step * speed;
        top = top.max(speed.abs());
    }
    top
}

/// The span that the user set, or else the longest one in which the command and the loads are steady,
/// preferring motion to rest. `None` if there is none of a tenth of the run.
pub(super) fn steady_span(operation: &Operation, settings: &Settings) -> Option<[f64; 2]> {
    if let Some([from, to]) = settings.steady_span {
        return (from < settings.duration).then_some([from, to.min(settings.duration)]);
    }
    let ((command, derivative), load) = (operation.input.command(), &operation.load);
    let time = |probe: usize| settings.duration * probe as f64 / PROBES as f64;
    let levels = |probe: usize| {
        // Just before the probe, so that a change at the very end does not count.
        let time = time(probe) - 1e-9 * settings.duration;
        [command.level(time, derivative), load.torque.level(time, 0), load.radial_force.level(time, 0)]
    };
    let (mut best, mut start, mut held) = ((false, 0, 0), 1, levels(1));
    for probe in 2..=PROBES {
        let now = levels(probe);
        if (0..3).any(|i| (now[i] - held[i]).abs() > 1e-9 * held[i].abs()) {
            (start, held) = (probe, now);
        } else if probe - start >= PROBES / 10 {
            best = best.max((held[0] != 0.0, probe - start, start));
        }
    }
    let (_, length, start) = best;
    let (from, to) = (if start == 1 { 0.0 } else { time(start) }, time(start + length));
    let settling = match &operation.input {
        Input::Speed(_) | Input::Angle(_) => 0.0,
        Input::Torque { .. } => f64::INFINITY,
        Input::ServoSpeed(_, servo) | Input::ServoAngle(_, servo) => 20.0 / (TAU * servo.bandwidth),
    };
    (length > 0).then_some([from + settling.min((to - from) / 2.0), to])
}
