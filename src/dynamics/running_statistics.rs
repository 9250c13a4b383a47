//! Running statistics of a run: peaks, ranges and means, updated at every step.

use fearless_simd::Simd;
use fearless_simd_macros::simd;
use glam::DVec2;
use serde::{Deserialize, Serialize};

use super::{
    duty::Duty,
    emergency_stop::StopStatistics,
    motor::MotorStatistics,
    out_of_plane::BearingStatistics,
    pin_peak::{PinPeak, TiltedPeak},
    ranges::Ranges,
    rattle::{GearRattle, Rattle},
    saturation::Saturation,
    solution::Solution,
    system::System,
    tool::ToolStatistics,
};
use crate::{
    drive::output_pin_loads::OutputPinPeaks,
    lanes::dispatch,
    mechanism::{Forces, OUTPUT},
    signal::raise,
};

/// A span is not steady if the input's speed varies by more than this share of itself, or of a tenth of the
/// rated speed.
const MAX_SPEED_VARIATION: f64 = 0.1;

/// Everything that the summary needs from the steps so far.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct RunningStatistics {
    pub pin_force: PinPeak,
    pub pin_stress: PinPeak,
    pub output_pins: OutputPinPeaks,
    /// The highest sliding speed at any loaded pin, m/s.
    pub sliding_speed: f64,
    /// The highest product of Hertz pressure and sliding speed, Pa·m/s.
    pub stress_times_sliding: f64,
    /// The ranges before, within and after the steady span.
    pub ranges: [Ranges; 3],
    pub duty: Duty,
    /// `None` without loads out of the plane.
    pub main_bearing: Option<BearingStatistics>,
    pub tilted_peak: TiltedPeak,
    pub rattle: Rattle,
    pub gear_rattle: GearRattle,
    pub saturation: Saturation,
    pub motor: MotorStatistics,
    pub stop: StopStatistics,
    pub tool: Option<ToolStatistics>,
    /// The number of steps that the solver has taken.
    pub steps: u64,
    /// Whether a caller changed the inputs within the steady span.
    pub is_disturbed: bool,
    /// The integral of the larger of the powers at the two shafts, whichever way they flow, J.
    pub throughput: f64,
}

impl RunningStatistics {
    /// Whether the run reached the span that was planned to be steady, and held its speed in it.
    pub fn stayed_steady(&self, System { mechanism, plan, .. }: &System) -> bool {
        let (speeds, drive) = (self.ranges[1].input_speed, &mechanism.drive);
        let max_variation =
            MAX_SPEED_VARIATION * speeds.mean().abs().max(0.1 * drive.rating.speed * drive.reduction());
        plan.is_steady
            && self.ranges[1].longest_step > 0.0
            && (plan.is_span_given || (!self.is_disturbed && speeds.max - speeds.min <= max_variation))
    }

    /// The longest step in the steady span, or in the whole of a run that has none, s.
    pub fn longest_step(&self, system: &System) -> f64 {
        Some(self.ranges[1].longest_step).filter(|&step| step > 0.0).unwrap_or(system.plan.step_at_rest())
    }

    /// Adds the end of a step of length `dt`.
    #[inline]
    pub fn add(&mut self, system: &System, solution: &Solution, forces: &Forces, dt: f64) {
        dispatch!(system.mechanism.topology.level, simd => self.add_with(simd, system, solution, forces, dt));
    }

    #[simd]
    #[inline(never)]
    fn add_with<S: Simd>(&mut self, simd: S, system: &System, solution: &Solution, forces: &Forces, dt: f64) {
        let (topology, [from, to]) = (&system.mechanism.topology, system.plan.steady_span);
        let part = usize::from(solution.time >= from) + usize::from(solution.time > to);
        let ranges = &mut self.ranges[part];
        self.steps += u64::from(dt > 0.0);
        let (input_torque, output_torque) = system.torques(solution);
        let error = system.mechanism.transmission_error(&solution.position);
        ranges.add(simd, [input_torque, output_torque, solution.velocity[OUTPUT].z, error], forces, dt);

        // The output speed is calculated from the input speed, because the output's own ripple is elastic and
        // rolls no bearing.
        let input_speed = solution.velocity.at(topology.input);
        // A table that spans just the run has a different speed at either end.
        if solution.time > 0.0 && solution.time < system.plan.duration {
            ranges.input_speed.add(input_speed, dt);
        }
        let speed = input_speed / system.mechanism.ratio.abs();
        let mesh = &forces.mesh;
        if mesh.peak_force > self.pin_force.force {
            self.pin_force = PinPeak::find(forces, |loads| &loads.force, mesh.peak_force, solution.time);
        }
        if mesh.peak_stress > self.pin_stress.stress {
            self.pin_stress = PinPeak::find(forces, |loads| &loads.stress, mesh.peak_stress, solution.time);
        }
        raise(&mut self.sliding_speed, mesh.peak_sliding * speed.abs());
        raise(&mut self.stress_times_sliding, mesh.peak_stress_times_sliding * speed.abs());
        if system.mechanism.input_coupling.is_some() {
            ranges.centre_gear.add(forces.input_coupling, dt);
        }
        if !forces.output_pins.is_empty() {
            ranges.output_pin.add(forces.add_output_pins(&system.mechanism.drive, &mut self.output_pins), dt);
        }

        if let Some(model) = &system.boundary.ball_pair {
            let bearing = self.main_bearing.get_or_insert_default();
            bearing.add(model, &system.loads_on_pair(model, solution), solution.time, speed.abs() * dt);
            self.tilted_peak.add(&system.mechanism.drive, forces, bearing.state.tilt.length(), solution.time);
        }
        self.rattle.add(system, solution.time, dt, mesh.peak_force);
        self.gear_rattle.add(system, solution.time, &forces.spur[..topology.cranks]);
        if let Some(servo) = system.boundary.servo(solution) {
            self.saturation.add(servo, dt, input_torque, input_speed);
        }
        if !solution.is_braking {
            self.motor.add(dt, input_torque, input_speed);
        }
        if system.boundary.operation.brake.is_some() {
            self.stop.add(system, solution, dt, output_torque);
        }
        if let Some(tool) = &system.boundary.operation.tool {
            let statistics = self.tool.get_or_insert_with(|| ToolStatistics::new(system, tool));
            statistics.add(system, tool, solution, dt, self.stop.input_has_stopped());
        }
        self.duty.add(simd, system, solution, dt, output_torque, forces);
        self.throughput +=
            dt * (input_torque * input_speed).abs().max((output_torque * solution.velocity[OUTPUT].z).abs());
        let (delivered, lost) = (output_torque * speed * dt, forces.losses.total() * dt);
        ranges.flow.speed += speed.abs() * dt;
        if delivered >= 0.0 {
            ranges.flow.forward += DVec2::new(delivered + lost, delivered);
        } else {
            ranges.flow.backward += DVec2::new(-delivered, -delivered - lost);
        }
    }
}
