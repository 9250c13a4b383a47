//! Runs in memory, and what the tests read from them.

use std::f64::consts::{PI, TAU};

use rvdyn::{Sample, Scenario};

use crate::support::{Folder, repo};

pub const MODELS: [(&str, &str); 2] = [("run.model", "'torsional'"), ("run.model", "'planar'")];
pub const ARCSEC: f64 = PI / 648_000.0;
/// The reference's output speed, rad/s.
pub const RATED_SPEED: f64 = PI / 2.0;
/// At rated speed and torque from the start.
pub const RUNNING: [(&str, &str); 2] = [("input.speed_rpm", "1815"), ("load.torque_nm", "412")];

pub fn changed(mut scenario: Scenario, changes: &[(&str, &str)]) -> Scenario {
    for (key, value) in changes {
        scenario.set(key, value).unwrap_or_else(|error| panic!("{error}"));
    }
    scenario
}

pub fn reference(changes: &[(&str, &str)]) -> Scenario {
    changed(Scenario::load(repo("scenarios/reference.toml")).unwrap(), changes)
}

/// What `run --json` prints for the reference with these changes.
pub fn summary(changes: &[(&str, &str)]) -> serde_json::Value {
    let folder = Folder::new();
    folder.write("case.toml", reference(changes).to_toml());
    folder.json(&["run", "case.toml"])
}

pub struct Run(pub Vec<Sample>);

impl Run {
    pub fn of(scenario: &Scenario) -> Self {
        let mut samples = Vec::new();
        let mut keep = |sample: &Sample| {
            samples.push(sample.clone());
            Ok(())
        };
        scenario
            .simulation()
            .and_then(|mut run| run.run(&mut keep))
            .unwrap_or_else(|error| panic!("{error}"));
        Self(samples)
    }

    pub fn reference(changes: &[(&str, &str)]) -> Self {
        Self::of(&reference(changes))
    }

    pub fn last(&self) -> &Sample {
        self.0.last().unwrap()
    }

    /// The samples after `time`.
    pub fn after(&self, time: f64) -> Self {
        Self(self.0.iter().filter(|sample| sample.time > time + 1e-9).cloned().collect())
    }

    pub fn mean(&self, value: impl Fn(&Sample) -> f64) -> f64 {
        self.0.iter().map(value).sum::<f64>() / self.0.len() as f64
    }

    pub fn max(&self, value: impl Fn(&Sample) -> f64) -> f64 {
        self.0.iter().map(value).fold(f64::MIN, f64::max)
    }

    pub fn peak_to_peak(&self, value: impl Fn(&Sample) -> f64) -> f64 {
        self.max(&value) + self.max(|sample| -value(sample))
    }

    pub fn peak_pin_force(&self) -> f64 {
        self.max(|sample| sample.pin_force.iter().copied().fold(0.0, f64::max))
    }

    /// The amplitude at `frequency`, of which the run must hold whole periods.
    pub fn amplitude(&self, frequency: f64, value: impl Fn(&Sample) -> f64) -> f64 {
        let mean = self.mean(&value);
        let part = |wave: fn(f64) -> f64| self.mean(|s| (value(s) - mean) * wave(TAU * frequency * s.time));
        2.0 * part(f64::sin).hypot(part(f64::cos))
    }

    /// The RMS difference of all pin forces from the `other` run's, over the RMS of those.
    pub fn pin_difference(&self, other: &Self) -> f64 {
        assert_eq!(self.0.len(), other.0.len());
        let pairs = self.0.iter().zip(&other.0).flat_map(|(a, b)| a.pin_force.iter().zip(&b.pin_force));
        let (error, size) =
            pairs.fold((0.0, 0.0), |(error, size), (a, b)| (error + (a - b).powi(2), size + b * b));
        (error / size).sqrt()
    }

    /// The worst of the energy balance at any time, over the most work that either shaft has done.
    pub fn imbalance(&self) -> f64 {
        let left =
            self.max(|s| (s.input_energy - s.output_energy - s.stored_energy - s.dissipated_energy).abs());
        left / self.max(|s| s.input_energy.abs().max(s.output_energy.abs()))
    }
}

pub fn length([x, y]: [f64; 2]) -> f64 {
    x.hypot(y)
}
