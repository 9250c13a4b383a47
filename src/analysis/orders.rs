//! Order analysis of a drive: its reference angle, and records along that angle.
//!
//! Every command measures orders with [`Harmonics`] against the same [`reference_angle`].

use std::ops::Range;

use crate::{
    Warning, WarningCode,
    drive::excitations::{Excitations, LEAST_GAP_IN_WINDOW},
    numbers::significant,
    signal::{AmplitudeFit, AngleGrid, Harmonics, WHOLE_TURN, speed_wander},
};

/// The angle that orders count the turns of: the input's over the ratio, rad. The output's own angle will not
/// do, since it carries the vibration that is to be measured against it.
pub(crate) fn reference_angle(input_angle: &[f64], ratio: f64) -> Vec<f64> {
    input_angle.iter().map(|angle| angle / ratio).collect()
}

/// The last of `samples` that are analysed: `most` of them, or more if it takes more to hold two of the `turns`.
pub(crate) fn analysed_part(samples: usize, turns: f64, most: usize) -> Range<usize> {
    samples.saturating_sub(most.max((2.0 * samples as f64 / turns) as usize))..samples
}

/// One channel at even steps of the reference angle.
#[derive(Clone, Debug)]
pub(crate) struct AngleRecord {
    values: Vec<f64>,
    /// Samples per turn.
    pub rate: f64,
}

impl AngleRecord {
    /// From `values` at even steps of time and the `angle` at each, in rad. `None` unless the shaft turns one way.
    pub fn new(values: &[f64], angle: &[f64]) -> Option<Self> {
        if let Some(rate) = AngleGrid::even_rate(angle) {
            return Some(Self { values: values.to_vec(), rate });
        }
        AngleGrid::new(angle).map(|grid| Self { values: grid.resample(values), rate: grid.rate })
    }

    pub fn turns(&self) -> f64 {
        self.values.len() as f64 / self.rate
    }

    /// The true speed over the one that the angle was worked out from, if the lines show that they differ.
    pub fn speed_factor(&self, excitations: &Excitations) -> Option<f64> {
        excitations.expected(1.0).speed_factor(&self.values, self.rate)
    }

    /// A warning, if the lines show that the speed varied about the one that the angle was worked out from.
    pub fn wander_warning(&self) -> Option<Warning> {
        let percent = significant(100.0 * speed_wander(&self.values, self.turns())?, 1);
        Some(WarningCode::SpeedAssumption.warning(format!(
            "the trace's lines are phase-modulated, as if its speed varied by about {percent} % RMS; its higher orders \
             then read low and have false neighbours, so record the shaft's angle with it"
        )))
    }

    /// The record, had the shaft turned `factor` times as far.
    pub fn sped_up(self, factor: f64) -> Self {
        Self { rate: self.rate / factor, ..self }
    }

    /// Whether the record is long and dense enough to measure `order`.
    pub fn holds(&self, order: f64) -> bool {
        let fewest_cycles = if self.turns() < WHOLE_TURN { LEAST_GAP_IN_WINDOW } else { WHOLE_TURN };
        (fewest_cycles..=self.values.len() as f64 / 2.0 - 1.0).contains(&(order * self.turns()))
    }

    /// About the `most` strongest lines. Their frequencies are orders.
    pub fn lines(&self, excitations: &Excitations, most: usize) -> Harmonics {
        Harmonics::find(&self.values, self.rate, &excitations.expected(1.0), most)
    }

    /// The amplitudes of the orders of `fit`, which the record [`holds`](Self::holds) and separates.
    pub fn amplitudes(&self, fit: &AmplitudeFit) -> Vec<f64> {
        fit.amplitudes(&self.values, self.rate, self.turns())
    }
}

/// What to tell of a speed that was refined by `factor`. `given` says which speed that was.
pub(crate) fn refined_speed_note(factor: f64, given: &str) -> String {
    let (change, way) = (100.0 * (factor - 1.0).abs(), if factor > 1.0 { "higher" } else { "lower" });
    format!("The speed was refined from the record: its lines fit a speed {change:.3} % {way} than {given}.")
}
