//! Weighted least squares for a sum of sines on a polynomial trend.
//!
//! The record runs from x = −1 to 1, and the samples are weighted by `1 + taper·cos(πx)`. Every basis
//! function is the real part of `c·xᵖ·exp(iπ·bin·x)`, so the normal matrix has a closed form. Its cost does
//! not grow with the record. The gradient comes from the samples, so the minimum is exact.

use std::f64::consts::PI;

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};
use realfft::num_complex::Complex64;

use super::tables::Tables;
use crate::{
    lanes::direction,
    signal::averages::{dot, sum_by},
};

/// The most Gauss-Newton steps in one solution.
const STEPS: usize = 12;
/// After a step that fails, the frequencies are damped this much more, as Levenberg and Marquardt do.
const DAMPING_GROWTH: f64 = 10.0;
/// The most that one step moves a frequency, in bins.
const LONGEST_MOVE: f64 = 0.25;
/// Steps end once one removes less than this share of the squared residual.
const SETTLED: f64 = 1e-3;
/// Added to the normal matrix's diagonal, so that functions which cannot be told apart leave it solvable.
const RIDGE: f64 = 1e-9;

/// The real part of `phasor·exp(iπ·bin·x)`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sinusoid {
    /// Cycles per record.
    pub bin: f64,
    pub phasor: Complex64,
    /// Whether the frequency is fitted too.
    pub is_free: bool,
}

/// The real part of `factor·x^power·exp(iπ·bin·x)`.
#[derive(Clone, Copy)]
struct Basis {
    bin: f64,
    power: usize,
    factor: Complex64,
}

/// The standard deviations of the coefficients, where noise gives a lone sine's amplitude one of 1.
pub(super) struct Deviations {
    pub trend: Vec<f64>,
    /// For each sine: of the real and the imaginary part of its phasor, and of its bin if that is free.
    pub sines: Vec<[f64; 3]>,
}

/// The parts of a step that depend only on the frequencies and the sampling.
#[derive(Clone, Debug)]
pub(super) struct NormalEquations {
    tables: Tables,
    matrix: Option<Cholesky<f64, Dyn>>,
}

/// Sines and a trend, with what they leave of a record.
pub(super) struct HarmonicModel<'a> {
    values: &'a [f64],
    taper: f64,
    weights: Vec<f64>,
    /// The `x` of the middle of each sample.
    positions: Vec<f64>,
    /// The coefficients of 1, x, x² and x³, or of fewer.
    pub trend: Vec<f64>,
    pub sines: Vec<Sinusoid>,
    /// Up to date after [`solve`](Self::solve).
    pub residual: Vec<f64>,
    /// The residual times the weights, likewise.
    pub weighted_residual: Vec<f64>,
    /// The weighted sum of the residual's squares, likewise.
    pub cost: f64,
}

impl<'a> HarmonicModel<'a> {
    pub fn new(values: &'a [f64], taper: f64, trend_degree: usize) -> Self {
        let mut weights = Tables::new(values.len(), &[1.0]).synthesise(&[taper.into()]);
        weights.iter_mut().for_each(|weight| *weight += 1.0);
        // Starting from the first sample keeps a small ripple on a large mean, and a constant exact.
        let mut trend = vec![0.0; trend_degree + 1];
        trend[0] = values[0];
        let residual: Vec<f64> = values.iter().map(|value| value - values[0]).collect();
        let weighted_residual = products(&residual, &weights);
        let positions =
            (0..values.len()).map(|sample| (2 * sample + 1) as f64 / values.len() as f64 - 1.0).collect();
        Self {
            values,
            taper,
            weights,
            positions,
            trend,
            sines: Vec::new(),
            residual,
            weighted_residual,
            cost: f64::INFINITY,
        }
    }

    /// Adds a sine whose amplitude is still to be fitted.
    pub fn add(&mut self, bin: f64, is_free: bool) {
        self.sines.push(Sinusoid { bin, phasor: Complex64::ZERO, is_free });
    }

    /// The mean of the trend.
    pub fn mean(&self) -> f64 {
        self.trend.iter().enumerate().step_by(2).map(|(power, term)| term / (power + 1) as f64).sum()
    }

    /// Fits the model to the record, from its present values.
    pub fn solve(&mut self) {
        let mut tables = self.tables();
        self.update_residual(&tables);
        let mut damping = 0.0;
        for _ in 0..STEPS {
            let (before, last) = ((self.trend.clone(), self.sines.clone()), self.cost);
            let has_new_sine = self.sines.iter().any(|sine| sine.is_free && !sine.moves());
            self.step(&tables, self.normal_matrix(&self.basis(), damping).as_ref());
            tables = self.tables();
            self.update_residual(&tables);
            if self.cost <= last {
                if last - self.cost <= SETTLED * last && !has_new_sine {
                    return;
                }
                damping /= DAMPING_GROWTH;
                continue;
            }
            (self.trend, self.sines) = before;
            tables = self.tables();
            self.update_residual(&tables);
            if damping > DAMPING_GROWTH || !self.sines.iter().any(Sinusoid::moves) {
                return;
            }
            damping = (damping * DAMPING_GROWTH).max(1.0 / DAMPING_GROWTH);
        }
    }

    /// Fits the amplitudes and the trend of a new model by one step, and leaves the residual out of date.
    pub fn solve_once(&mut self, equations: &NormalEquations) {
        self.step(&equations.tables, equations.matrix.as_ref());
    }

    pub fn normal_equations(&self) -> NormalEquations {
        NormalEquations { tables: self.tables(), matrix: self.normal_matrix(&self.basis(), 0.0) }
    }

    /// For each sine, the amplitude of the part of the residual that a change of its frequency would remove.
    pub fn detuning(&self) -> Vec<f64> {
        let sums = self.tables().correlate(&products(&self.weighted_residual, &self.positions));
        let scale = 2.0 / self.moment(2, 0.0).re.sqrt();
        self.sines.iter().zip(sums).map(|(sine, sum)| scale * (sine.slope().factor * sum).re.abs()).collect()
    }

    pub fn deviations(&self) -> Deviations {
        let basis = self.basis();
        let inverse = self.normal_matrix(&basis, 0.0).map(|matrix| matrix.inverse());
        let mut all = (0..basis.len())
            .map(|i| inverse.as_ref().map_or(f64::INFINITY, |inverse| (inverse[(i, i)] / 2.0).sqrt()));
        let trend = all.by_ref().take(self.trend.len()).collect();
        let mut next = || all.next().expect("one for each basis function");
        let of_sine = |sine: &Sinusoid| {
            [next(), next(), if sine.moves() { next() / (PI * sine.phasor.norm()) } else { 0.0 }]
        };
        Deviations { trend, sines: self.sines.iter().map(of_sine).collect() }
    }

    fn tables(&self) -> Tables {
        Tables::new(self.values.len(), &self.sines.iter().map(|sine| sine.bin).collect::<Vec<_>>())
    }

    fn update_residual(&mut self, tables: &Tables) {
        self.residual = tables.synthesise(&self.sines.iter().map(|sine| sine.phasor).collect::<Vec<_>>());
        let mut trend = [0.0; 4];
        trend[..self.trend.len()].copy_from_slice(&self.trend);
        for ((residual, value), x) in self.residual.iter_mut().zip(self.values).zip(&self.positions) {
            *residual = value - trend[0] - ((trend[3] * x + trend[2]) * x + trend[1]) * x - *residual;
        }
        self.weighted_residual = products(&self.residual, &self.weights);
        self.cost = dot(&self.weighted_residual, &self.residual);
    }

    /// One Gauss-Newton step, in which no frequency moves far.
    fn step(&mut self, tables: &Tables, matrix: Option<&Cholesky<f64, Dyn>>) {
        let Some(matrix) = matrix else { return };
        let change = matrix.solve(&self.gradient(tables));
        let mut change = change.iter().copied();
        self.trend.iter_mut().zip(change.by_ref()).for_each(|(term, change)| *term += change);
        let mut next = || change.next().expect("one for each basis function");
        let highest = self.values.len() as f64 / 2.0 - 0.5;
        for sine in &mut self.sines {
            let phasor = Complex64::new(next(), next());
            if sine.moves() {
                let shift = (next() / (PI * sine.phasor.norm())).clamp(-LONGEST_MOVE, LONGEST_MOVE);
                sine.bin = (sine.bin + shift).clamp(0.5, highest);
            }
            sine.phasor += phasor;
        }
    }

    /// The trend's terms, and then for each sine its two parts and, if it moves, its slope with frequency.
    fn basis(&self) -> Vec<Basis> {
        let mut basis: Vec<Basis> =
            (0..self.trend.len()).map(|power| Basis { bin: 0.0, power, factor: Complex64::ONE }).collect();
        for sine in &self.sines {
            basis.extend([Complex64::ONE, Complex64::I].map(|factor| Basis {
                bin: sine.bin,
                power: 0,
                factor,
            }));
            basis.extend(sine.moves().then(|| sine.slope()));
        }
        basis
    }

    /// The weighted mean of the residual times each function of the [`basis`](Self::basis).
    fn gradient(&self, tables: &Tables) -> DVector<f64> {
        let (weighted, positions) = (&self.weighted_residual, &self.positions);
        let by_position = products(weighted, positions);
        let of_power = |power: usize| match power {
            0 => sum_by(weighted, |term| term),
            1 => sum_by(&by_position, |term| term),
            2 => dot(&by_position, positions),
            _ => dot(&products(&by_position, positions), positions),
        };
        let mut gradient: Vec<f64> =
            (0..self.trend.len()).map(|power| of_power(power) / weighted.len() as f64).collect();
        let slopes =
            if self.sines.iter().any(Sinusoid::moves) { tables.correlate(&by_position) } else { Vec::new() };
        for (index, (sine, sum)) in self.sines.iter().zip(tables.correlate(weighted)).enumerate() {
            gradient.extend([sum.re, -sum.im]);
            gradient.extend(sine.moves().then(|| (sine.slope().factor * slopes[index]).re));
        }
        gradient.into()
    }

    fn normal_matrix(&self, basis: &[Basis], damping: f64) -> Option<Cholesky<f64, Dyn>> {
        // Neighbouring entries often have the same power and bins, so the last two moments are kept.
        let mut last = (None, [Complex64::ZERO; 2]);
        let mut entry = |row: usize, column: usize| {
            let (a, b) = (basis[row], basis[column]);
            let power = a.power + b.power;
            if last.0 != Some((power, a.bin, b.bin)) {
                last = (
                    Some((power, a.bin, b.bin)),
                    [a.bin + b.bin, a.bin - b.bin].map(|bin| self.moment(power, bin)),
                );
            }
            let (sum, difference) = (a.factor * b.factor * last.1[0], a.factor * b.factor.conj() * last.1[1]);
            let (entry, is_slope) = ((sum + difference).re / 2.0, row >= self.trend.len() && a.power == 1);
            match row == column {
                true if is_slope => entry * (1.0 + damping) + RIDGE,
                true => entry + RIDGE,
                false => entry,
            }
        };
        // The factorisation reads only the lower triangle.
        let lower = |row, column| if row < column { 0.0 } else { entry(row, column) };
        DMatrix::from_fn(basis.len(), basis.len(), lower).cholesky()
    }

    /// The weighted mean of `x^power·exp(iπ·bin·x)` over the samples.
    fn moment(&self, power: usize, bin: f64) -> Complex64 {
        let count = self.values.len();
        let plain = |bin: f64| {
            // At the samples, a frequency beyond half their rate equals its alias.
            let is_aliased = bin > count as f64 / 2.0;
            let sign = if is_aliased && count.is_multiple_of(2) { -1.0 } else { 1.0 };
            let phase = PI * if is_aliased { bin - count as f64 } else { bin };
            // This turns the integral into the sum: exactly for power 0, and to leading order for the rest.
            let half_step = phase / count as f64;
            integral(power, phase)
                * if half_step == 0.0 { sign } else { sign * half_step / direction(half_step).y }
        };
        if self.taper == 0.0 {
            return plain(bin);
        }
        plain(bin) + (plain(bin + 1.0) + plain(bin - 1.0)) * (self.taper / 2.0)
    }
}

impl Sinusoid {
    /// A frequency can be fitted only once there is an amplitude.
    fn moves(&self) -> bool {
        self.is_free && self.phasor != Complex64::ZERO
    }

    /// The derivative with respect to the bin, over π times the amplitude.
    fn slope(&self) -> Basis {
        Basis { bin: self.bin, power: 1, factor: Complex64::I * Complex64::cis(self.phasor.arg()) }
    }
}

fn products(first: &[f64], second: &[f64]) -> Vec<f64> {
    first.iter().zip(second).map(|(a, b)| a * b).collect()
}

/// The mean of `x^power·exp(i·phase·x)` from x = −1 to 1. It is real for an even power, else imaginary.
fn integral(power: usize, phase: f64) -> Complex64 {
    let value = if phase.abs() < 2.0 {
        // The Taylor series, since integration by parts cancels badly here.
        let mut term = if power.is_multiple_of(2) { 1.0 } else { phase };
        let terms = (power % 2..24).step_by(2).map(|k| {
            let value = term / (power + k + 1) as f64;
            term *= -phase * phase / ((k + 1) * (k + 2)) as f64;
            value
        });
        terms.sum()
    } else {
        let [cos, sin] = direction(phase).to_array();
        (0..=power).fold(0.0, |lower, p| {
            if p.is_multiple_of(2) {
                (sin - p as f64 * lower) / phase
            } else {
                (p as f64 * lower - cos) / phase
            }
        })
    };
    if power.is_multiple_of(2) { value.into() } else { Complex64::new(0.0, value) }
}
