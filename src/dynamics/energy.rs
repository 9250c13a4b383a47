//! A run's energy balance and efficiency, as its summary gives them.

use glam::DVec2;
use serde::{Deserialize, Serialize};

use super::{
    ranges::Ranges, running_statistics::RunningStatistics, sample::Sample, solution::EnergyBalance,
    system::System,
};

/// An alternating power flow at a torque below this share of the rated torque is free oscillation, and has no
/// efficiency.
const OSCILLATION_TORQUE: f64 = 0.05;

/// The energy balance over the whole run.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Energy {
    pub input_j: f64,
    pub output_j: f64,
    pub stored_j: f64,
    /// The sum of the next four.
    pub dissipated_j: f64,
    pub pin_friction_j: f64,
    pub bearing_friction_j: f64,
    pub seals_j: f64,
    pub damping_j: f64,
    /// Input less output, stored and dissipated energy, relative to the energy that passed through the drive.
    pub imbalance_percent: f64,
}

/// Output power divided by input power, excluding stored energy. It is taken over the steady span if the
/// drive turns in it, and else over the whole run.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Efficiency {
    /// While the motor drives the load.
    pub forward_percent: Option<f64>,
    /// While the load drives the motor; 0 if it cannot.
    pub back_driven_percent: Option<f64>,
    /// Whether these cover only the steady part of a run that has other parts too.
    #[serde(default)]
    pub steady_part_only: bool,
}

impl Energy {
    pub(super) fn new(energy_balance: &EnergyBalance, last: &Sample, through: f64) -> Self {
        let left = last.input_energy - last.output_energy - last.stored_energy - last.dissipated_energy;
        Self {
            input_j: last.input_energy,
            output_j: last.output_energy,
            stored_j: last.stored_energy,
            dissipated_j: last.dissipated_energy,
            pin_friction_j: energy_balance.lost.pin_friction,
            bearing_friction_j: energy_balance.lost.bearing_friction,
            seals_j: energy_balance.lost.seals,
            damping_j: energy_balance.lost.damping,
            // Below a microjoule, the drive has stood still and only rounding is left.
            imbalance_percent: 100.0 * left / through.max(1e-6),
        }
    }
}

impl Efficiency {
    /// A span counts if the drive turned by a tooth in it, and a direction if a twentieth of the power
    /// went that way.
    pub(super) fn new(system: &System, statistics: &RunningStatistics) -> Self {
        let has_turned = |parts: &&[Ranges]| {
            let speeds = parts.iter().map(|part| part.flow.speed).sum();
            system.mechanism.drive.mesh_frequency(speeds) > 1.0
        };
        let parts =
            [&statistics.ranges[1..2], &statistics.ranges].into_iter().find(has_turned).unwrap_or_default();
        let forward: DVec2 = parts.iter().map(|part| part.flow.forward).sum();
        let backward: DVec2 = parts.iter().map(|part| part.flow.backward).sum();

        let rated: f64 =
            parts.iter().map(|part| part.flow.speed * system.mechanism.drive.rating.torque).sum();
        let is_oscillating = forward.y.min(backward.x) > 0.1 * forward.y.max(backward.x)
            && forward.y + backward.x < OSCILLATION_TORQUE * rated;
        let percent = |DVec2 { x: taken, y: given }| {
            (taken > 0.05 * (forward.x + backward.x) && given != 0.0 && !is_oscillating)
                .then(|| 100.0 * (given / taken).clamp(0.0, 1.0))
        };
        let has_other_parts = statistics.ranges[0].longest_step + statistics.ranges[2].longest_step > 0.0;
        Self {
            forward_percent: percent(forward),
            back_driven_percent: percent(backward),
            steady_part_only: parts.len() == 1 && has_other_parts,
        }
    }
}
