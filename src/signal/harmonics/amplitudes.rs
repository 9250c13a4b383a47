//! The amplitudes of given frequencies, in any number of records.

use std::sync::OnceLock;

use super::{
    model::{HarmonicModel, NormalEquations},
    taper,
};

/// A joint least-squares fit of sines of given frequencies on a polynomial trend.
#[derive(Clone, Debug)]
pub(crate) struct AmplitudeFit {
    /// They must be below half of the sample rate, and a good part of a bin apart.
    pub frequencies: Vec<f64>,
    trend_degree: usize,
    /// The length, rate and taper of the first record, and its equations, which serve every record like it.
    first: OnceLock<([f64; 3], NormalEquations)>,
}

impl AmplitudeFit {
    pub fn new(frequencies: Vec<f64>, trend_degree: usize) -> Self {
        Self { frequencies, trend_degree, first: OnceLock::new() }
    }

    /// The amplitudes in `values`, which are sampled at `rate` and hold `turns` of the shaft.
    pub fn amplitudes(&self, values: &[f64], rate: f64, turns: f64) -> Vec<f64> {
        let sampling @ [count, _, taper] = [values.len() as f64, rate, taper(turns)];
        let mut model = HarmonicModel::new(values, taper, self.trend_degree);
        self.frequencies.iter().for_each(|frequency| model.add(frequency * count / rate, false));
        // The normal matrix is exact for sines, but a curved trend that resembles them needs more steps.
        if self.trend_degree > 1 {
            model.solve();
        } else {
            match self.first.get_or_init(|| (sampling, model.normal_equations())) {
                (first, equations) if *first == sampling => model.solve_once(equations),
                _ => model.solve_once(&model.normal_equations()),
            }
        }
        model.sines.iter().map(|sine| sine.phasor.norm()).collect()
    }
}
