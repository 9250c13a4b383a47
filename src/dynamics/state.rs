//! Everything about a run that changes.

use fearless_simd::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    controls::Control, implicit::Implicit, inputs::Inputs, running_statistics::RunningStatistics,
    sample::Sample, solution::Solution, system::System,
};
use crate::{
    Error,
    drive::MAX_CRANKS,
    lanes::{Lanes, dispatch},
    mechanism::{Forces, OUTPUT},
};

/// The state of a drive in motion. A [`Model`](crate::Model) makes it and steps it.
///
/// A clone continues exactly as the original would. So does a state that was saved with
/// [`to_bytes`](Self::to_bytes), and read by [`Model::state_from_bytes`](crate::Model::state_from_bytes).
#[derive(Clone, Debug)]
pub struct State {
    pub(super) progress: Progress,
    /// `None` for the explicit integrator.
    pub(super) implicit: Option<Implicit>,
    pub(super) forces: Forces,
    pub(super) sample: Sample,
    /// Whether the sample's lists by crank, disc and pin are kept up to date.
    pub(super) fills_lists: bool,
    pub(super) failure: Option<Error>,
}

/// The part of the state that is saved, apart from the implicit integrator's own.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Progress {
    /// A hash of the drive and the masses that this is a state of.
    pub model: u64,
    pub solution: Solution,
    pub statistics: RunningStatistics,
    /// The inputs of the latest step.
    pub inputs: Inputs,
    /// Time that was asked for, but is too short for a step of its own, s.
    pub deferred: f64,
    /// The step that suits the present speed, s.
    pub nominal_step: f64,
    /// The kinetic and elastic energy of motor and drive at time 0, J.
    pub initial_energy: f64,
}

/// A run at the end of a step.
#[derive(Clone, Copy)]
pub(super) struct Instant<'a> {
    pub solution: &'a Solution,
    pub statistics: &'a RunningStatistics,
    pub forces: &'a Forces,
}

impl State {
    /// The drive at the end of the latest step; at first, at time 0.
    pub fn sample(&self) -> &Sample {
        &self.sample
    }

    /// The state as bytes, for the same scenario in the same version of rvdyn.
    pub fn to_bytes(&self) -> Vec<u8> {
        let integrator = self.implicit.as_ref().map(|implicit| (&implicit.predictor, &implicit.control));
        serde_json::to_vec(&(&self.progress, integrator)).expect("numbers and arrays always serialise")
    }

    /// Brings the sample up to date.
    pub(super) fn take_sample(&mut self, system: &System) {
        let Progress { solution, statistics, initial_energy, .. } = &self.progress;
        let instant = Instant { solution, statistics, forces: &self.forces };
        take_sample(&mut self.sample, system, instant, *initial_energy, self.implicit.is_some());
        if self.fills_lists {
            fill_lists(&mut self.sample, system, instant);
        }
        self.sample.time += self.progress.deferred;
    }
}

/// The kinetic and elastic energy of motor and drive, J.
#[inline]
pub(super) fn stored_energy(
    System { mechanism, plan, .. }: &System,
    solution: &Solution,
    forces: &Forces,
) -> f64 {
    let (topology, velocity) = (mechanism.topology, &solution.velocity);
    let kinetic = dispatch!(topology.level, simd => {
        let mut twice = Lanes::splat(simd, 0.0);
        for part in topology.parts(simd) {
            twice += part.of(&plan.inertia.masses) * part.of(velocity) * part.of(velocity);
        }
        twice.reduce_sum() / 2.0
    });
    kinetic + forces.energy
}

/// Fills the `sample` at one instant, apart from its lists by crank, disc and pin. The implicit integrator averages loads over its step.
pub(super) fn take_sample(
    sample: &mut Sample,
    system: &System,
    Instant { solution, statistics, forces }: Instant,
    initial_energy: f64,
    is_implicit: bool,
) {
    sample.stored_energy = stored_energy(system, solution, forces) - initial_energy;
    let (mechanism, topology) = (&system.mechanism, system.mechanism.topology);
    sample.time = solution.time;
    sample.input_angle = solution.position.at(topology.input);
    sample.output_angle = solution.position[OUTPUT].z;
    [sample.input_speed, sample.output_speed] = system.speeds(solution);
    sample.output_acceleration = solution.acceleration[OUTPUT].z;
    sample.tool_error = statistics.tool.as_ref().map_or(0.0, |tool| tool.error);
    sample.transmission_error = mechanism.transmission_error(&solution.position);
    (sample.input_torque, sample.output_torque) = system.torques(solution);
    // The energy balance holds loads averaged over the step. Next to a jump, these differ from the
    // instantaneous values.
    let load = &system.boundary.operation.load;
    if solution.controls.output == Control::Scenario && load.link.is_none() {
        let averaged = match solution.time == 0.0 {
            true => load.torque.initial(),
            false => {
                load.torque.step_mean(solution.time, if is_implicit { solution.history.dt } else { 0.0 })
            }
        };
        sample.output_torque += load.torque.value(solution.time) - averaged;
    }

    sample.centre_gear_force = sample.centre_gear_force.map(|_| forces.input_coupling);
    if let Some(bearing) = &statistics.main_bearing {
        sample.output_tilt = bearing.state.tilt.to_array();
    }
    sample.mesh_stiffness = forces.mesh.stiffness;
    sample.main_bearing_force = forces.main_bearing.to_array();

    let balance = &solution.energy_balance;
    (sample.input_energy, sample.output_energy) = (balance.input, balance.output);
    sample.dissipated_energy = balance.lost.total();
}

/// Fills the lists by crank, disc and pin of the `sample`.
pub(super) fn fill_lists(sample: &mut Sample, system: &System, Instant { solution, forces, .. }: Instant) {
    let (topology, pins) = (&system.mechanism.topology, system.mechanism.drive.cycloid.pins);
    let (cranks, angles) = (topology.cranks, &solution.position[topology.crank(0)..]);
    // One loop is quicker than a copy of each of these short lists.
    for (crank, position) in angles.iter().enumerate().take(cranks.min(MAX_CRANKS)) {
        sample.crank_angle[crank] = position.z;
        if let Some(force) = sample.first_stage_force.get_mut(crank) {
            *force = forces.spur[crank];
        }
        sample.support_bearing_force[crank] = forces.support_bearings[crank].to_array();
        for (disc, bearings) in forces.disc_bearings.iter().enumerate().take(topology.discs) {
            sample.disc_bearing_force[disc * cranks + crank] = bearings[crank].to_array();
        }
    }
    for (disc, loads) in forces.pins.iter().enumerate() {
        sample.pins_in_contact[disc] = loads.loaded.into();
        sample.pin_force[disc * pins..][..pins].copy_from_slice(&loads.force[..pins]);
        sample.pin_stress[disc * pins..][..pins].copy_from_slice(&loads.stress[..pins]);
    }
    for (disc, loads) in forces.output_pins.iter().enumerate() {
        let count = sample.output_pin_force.len() / topology.discs;
        sample.output_pin_force[disc * count..][..count].copy_from_slice(&loads.as_flattened()[..count]);
    }
}
