//! Detects a shaft speed that varies during a record that was taken to be at constant speed.
//!
//! A varying speed modulates the phase of every line in proportion to its order, and leaves its amplitude alone.
//! Noise and neighbouring lines disturb the phase and the logarithm of the amplitude equally. So the strongest lines
//! are demodulated, and a line whose phase varies much more than its amplitude is evidence, unless another line is
//! too steady for the same cause.

use std::f64::consts::TAU;

use realfft::num_complex::Complex64;

use super::{Window, mean, transform::transform, variance};

/// The half-widths of the demodulated band, in orders. The narrow one avoids close neighbours.
const HALF_WIDTHS: [f64; 2] = [8.0, 2.0];
/// In a shorter record the band takes in the sidebands that a drive itself makes, turns.
const FEWEST_TURNS: f64 = 0.25;
/// The largest half-width, in bins.
const WIDEST: f64 = 400.0;
/// The most lines that are demodulated, and the weakest of them as a share of the strongest.
const CARRIERS: usize = 8;
const WEAKEST: f64 = 0.02;
/// Lower orders are hardly modulated, and are close to a rig's large order 1.
const LOWEST_ORDER: f64 = 20.0;
/// The middle part of the record, in which the window is high enough to divide by.
const MIDDLE: f64 = 0.6;
/// A smaller variance of phase makes sidebands of under 3.5 %, rad².
const LEAST_PHASE_VARIANCE: f64 = 0.05 * 0.05;
/// A line whose logarithmic amplitude has a larger variance is no steady sine.
const MOST_AMPLITUDE_VARIANCE: f64 = 0.1;
/// The variance of the phase must be this many times that of the logarithmic amplitude.
const DOMINANCE: f64 = 5.0;
/// Every other line must show this share of the variance of phase that the same speed would give it.
const CONSISTENT: f64 = 0.3;

/// The modulation of one line.
struct Modulation {
    bin: f64,
    /// The variance of the phase about a straight line, rad².
    phase: f64,
    /// The variance of the logarithm of the amplitude.
    amplitude: f64,
    /// The RMS change of frequency that noise does not explain, as a fraction.
    speed: f64,
}

/// The RMS variation of the shaft's speed as a fraction, if the lines of `values` show one. The record holds `turns`.
pub(crate) fn speed_wander(values: &[f64], turns: f64) -> Option<f64> {
    if turns < FEWEST_TURNS {
        return None;
    }
    let level = mean(values);
    let weights = Window::Hann.weights(values.len());
    let windowed: Vec<f64> =
        values.iter().zip(weights).map(|(value, weight)| (value - level) * weight).collect();
    let bins = transform(windowed);
    HALF_WIDTHS.into_iter().find_map(|half_width| {
        let lines = modulations(&bins, turns, half_width);
        let is_evidence = |line: &&Modulation| {
            let implied = |other: &Modulation| (line.phase - line.amplitude) * (other.bin / line.bin).powi(2);
            line.amplitude < MOST_AMPLITUDE_VARIANCE
                && line.phase > (DOMINANCE * line.amplitude).max(LEAST_PHASE_VARIANCE)
                && lines.iter().all(|other| other.phase > CONSISTENT * implied(other))
        };
        lines.iter().find(is_evidence).map(|line| line.speed)
    })
}

/// The modulation of the strongest lines among `bins`, each within `half_width` orders.
fn modulations(bins: &[Complex64], turns: f64, half_width: f64) -> Vec<Modulation> {
    // The sidebands of a high order spread further, and the window's main lobe must fit in.
    let reach = |bin: usize| {
        (half_width * turns.max(1e-3 * bin as f64)).max(0.5 * half_width + 1.0).min(WIDEST) as usize
    };
    let mut powers: Vec<f64> = bins.iter().map(Complex64::norm_sqr).collect();
    powers
        .iter_mut()
        .take((3 * reach(0)).max((LOWEST_ORDER * turns) as usize))
        .for_each(|power| *power = 0.0);
    let least = WEAKEST.powi(2) * powers.iter().copied().fold(0.0, f64::max);
    let mut lines = Vec::new();
    for _ in 0..CARRIERS {
        let strongest = (0..powers.len()).max_by(|&a, &b| powers[a].total_cmp(&powers[b]));
        let Some(bin) = strongest.filter(|&bin| powers[bin] > least) else { break };
        let reach = reach(bin);
        powers
            .iter_mut()
            .take(bin + 2 * reach + 1)
            .skip(bin.saturating_sub(2 * reach))
            .for_each(|power| *power = 0.0);
        lines.extend(bins.get(bin - reach..=bin + reach).map(|band| demodulate(band, bin as f64)));
    }
    lines
}

/// The modulation of the line in the middle of `band`, which is the `bin` of a Hann-windowed record.
fn demodulate(band: &[Complex64], bin: f64) -> Modulation {
    let points = 2 * band.len();
    let step = MIDDLE / (points - 1) as f64;
    let envelope = |point: usize| {
        let turn = Complex64::cis(TAU * ((1.0 - MIDDLE) / 2.0 + step * point as f64));
        let sum = band.iter().rev().fold(Complex64::ZERO, |sum, value| sum * turn + value);
        sum * turn.powi(-(band.len() as i32 / 2)) / (1.0 - turn.re)
    };
    let envelope: Vec<Complex64> = (0..points).map(envelope).collect();
    let (gains, advances): (Vec<f64>, Vec<f64>) =
        envelope.windows(2).map(|pair| (pair[1] / pair[0]).ln()).map(|change| (change.re, change.im)).unzip();
    let phases = advances.iter().scan(0.0, |phase, advance| {
        *phase += advance;
        Some(*phase)
    });
    Modulation {
        bin,
        phase: variance_about_line(&[0.0].into_iter().chain(phases).collect::<Vec<_>>()),
        amplitude: variance(&envelope.iter().map(|value| value.norm().ln()).collect::<Vec<_>>()),
        speed: (variance(&advances) - variance(&gains)).max(0.0).sqrt() / (TAU * step * bin),
    }
}

/// The variance that a least-squares straight line leaves of evenly spaced `values`.
fn variance_about_line(values: &[f64]) -> f64 {
    let count = values.len() as f64;
    let moment: f64 =
        values.iter().zip(0..).map(|(value, index)| value * (f64::from(index) - (count - 1.0) / 2.0)).sum();
    variance(values) - (moment / count).powi(2) * 12.0 / (count * count - 1.0)
}
