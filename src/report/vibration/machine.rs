//! What is known of the drive behind a record.

use std::f64::consts::TAU;

use super::Domain;
use crate::{
    Scenario,
    drive::Order,
    dynamics::Operation,
    signal::{Source, Sources},
    statics::modes::{Modes, Mounting},
};

/// A drive's excitations and natural frequencies.
#[derive(Clone, Debug)]
pub(crate) struct Machine {
    pub orders: Vec<Order>,
    /// In Hz, ascending. Empty for a slack drive.
    pub modes: Vec<Source>,
    pub ratio: f64,
    /// Turns of a crank in its bearings per turn of the output.
    crank_order: f64,
}

impl Machine {
    /// The drive of `scenario` under an output `torque` in N·m and the radial force at `time`.
    pub fn new(scenario: &Scenario, torque: f64, time: f64) -> Self {
        let (drive, mounting) = (&scenario.drive, mounting(&scenario.operation, torque, time));
        let modes = Modes::new(drive, mounting).map_or_else(|_| Vec::new(), |found| found.modes);
        let source = |(mode, number): (_, usize)| Source { name: format!("mode {number}"), frequency: mode };
        Self {
            orders: drive.orders().into(),
            modes: modes.iter().map(|mode| mode.frequency).zip(1..).map(source).collect(),
            ratio: drive.ratio(),
            crank_order: drive.cycloid.pins as f64,
        }
    }

    /// The order of the excitation called `name`, whatever its case and however its words are joined.
    pub fn order(&self, name: &str) -> Option<Order> {
        let name = name.trim().to_lowercase().replace(['-', '_'], " ");
        self.orders.iter().copied().find(|order| order.name == name)
    }

    /// The frequency in `domain` whose harmonics the bearing loads hold, at an output `speed` in rad/s.
    pub(super) fn fundamental(&self, domain: Domain, speed: Option<f64>) -> Option<f64> {
        Some(self.crank_order * domain.choose(speed.map(|speed| speed / TAU), Some(1.0))?)
    }

    /// What can make a peak in `domain`, given the output's `speed` in rad/s if that is steady. Without
    /// one, orders have no frequency and modes no order.
    pub fn sources(&self, domain: Domain, speed: Option<f64>) -> Sources {
        let turns = speed.map(|speed| speed / TAU).filter(|&turns| turns > 0.0);
        let (per_order, per_hertz) = domain.choose((turns, Some(1.0)), (Some(1.0), turns.map(f64::recip)));
        let scaled = |name: &str, frequency: f64, scale: Option<f64>| {
            Some(Source { name: name.to_owned(), frequency: frequency * scale? })
        };
        Sources {
            orders: self
                .orders
                .iter()
                .filter_map(|order| scaled(order.name, order.per_output_turn, per_order))
                .collect(),
            resonances: self
                .modes
                .iter()
                .filter_map(|mode| scaled(&mode.name, mode.frequency, per_hertz))
                .collect(),
        }
    }
}

/// What `operation` fixes to the shafts, with an output `torque` in N·m and its radial force at `time`.
pub(super) fn mounting(operation: &Operation, torque: f64, time: f64) -> Mounting {
    Mounting {
        torque,
        radial_force: operation.load.radial_force.value(time),
        input_held: operation.input.is_prescribed(),
        input_inertia: operation.input_inertia,
        load_inertia: operation.load.total_inertia(),
        load_drag: operation.load.drag,
    }
}
