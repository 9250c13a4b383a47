//! Harmonic analysis: a record as a sum of sines on a slow trend, fitted by least squares.
//!
//! A Fourier transform separates two lines one bin apart only if both fall on bins. A least-squares fit
//! separates them in a record of any length, and reads a line between the bins without leakage.
//!
//! - [`model`] fits the amplitudes, the free frequencies and the trend by Gauss-Newton steps.
//! - [`search`] adds the lines that stand clear of the noise, and decides which lie on an expected order.
//! - [`speed`] corrects a shaft speed that is slightly off, from the lines found.

mod amplitudes;
mod model;
mod periodogram;
mod search;
mod speed;
mod tables;

pub(crate) use amplitudes::AmplitudeFit;
pub(crate) use speed::{Observed, speed_factor};

/// A record of this many turns counts as one whole turn, so that a missing last sample or a speed that is
/// slightly off does not change the method.
pub(crate) const WHOLE_TURN: f64 = 0.97;

/// A line within this many bins of an expected order is reported at that order.
const ON_ORDER: f64 = 0.05;

/// The frequencies at which a turning shaft is expected to make lines.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Orders {
    /// The shaft's own frequency, in cycles per whatever the sample rate is per. Every whole multiple of it
    /// is expected, if the record holds a turn.
    pub shaft: f64,
    /// Orders with a known cause, per turn of the shaft, the likeliest first. They need not be whole numbers.
    pub known: Vec<f64>,
}

/// One sine of a record.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Line {
    /// In cycles per whatever the sample rate is per.
    pub frequency: f64,
    pub amplitude: f64,
    /// The expected order that the line lies on, if any.
    pub order: Option<f64>,
    /// The standard deviation of the amplitude that the noise causes.
    pub deviation: f64,
    /// Whether much is left unexplained right beside the line: it hides a neighbour, or is not steady.
    pub is_blurred: bool,
}

/// The sines of a record that stand clear of its noise.
#[derive(Clone, Debug)]
pub(crate) struct Harmonics {
    /// The strongest first.
    pub lines: Vec<Line>,
    /// The mean of the trend, which part of a cycle of a slow sine does not shift.
    pub mean: f64,
    /// The samples less the lines and the trend.
    pub residual: Vec<f64>,
    /// The degree of the trend's polynomial.
    pub trend_degree: usize,
}

impl Harmonics {
    /// Finds about the `most` strongest lines of `values`, which are sampled at `rate`.
    pub fn find(values: &[f64], rate: f64, orders: &Orders, most: usize) -> Self {
        let grid = Grid::new(values.len(), rate, orders);
        let (model, found) = search::search(values, &grid, most);
        let line = |found: &search::FoundLine| {
            let nearest = grid.nearest(found.bin).filter(|bin| (bin - found.bin).abs() <= ON_ORDER);
            Line {
                frequency: nearest.unwrap_or(found.bin) * rate / values.len() as f64,
                amplitude: found.amplitude,
                order: nearest.map(|bin| grid.order(bin)),
                deviation: found.amplitude_deviation,
                is_blurred: found.is_blurred,
            }
        };
        let mut lines: Vec<Line> = found.iter().map(line).collect();
        lines.sort_by(|a, b| b.amplitude.total_cmp(&a.amplitude));
        Self { lines, mean: model.mean(), trend_degree: model.trend.len() - 1, residual: model.residual }
    }
}

impl Orders {
    /// The true speed of the shaft over the one that these orders assume, if the lines of `values` show that
    /// they differ. It is within 0.5 % of 1.
    pub fn speed_factor(&self, values: &[f64], rate: f64) -> Option<f64> {
        let grid = Grid::new(values.len(), rate, self);
        let (_, found) = search::search(values, &Grid { pins: false, ..grid }, speed::LINES);
        let resolution = rate / values.len() as f64;
        let observed = |found: &search::FoundLine| Observed {
            frequency: found.bin * resolution,
            deviation: found.bin_deviation * resolution,
            amplitude: found.amplitude,
        };
        speed_factor(
            found.iter().map(observed).collect(),
            resolution,
            self,
            self.shaft >= WHOLE_TURN * resolution,
        )
    }
}

/// The expected orders in bins, which are cycles per record.
#[derive(Clone, Debug)]
struct Grid {
    /// The turns in the record, which is the bin of order 1.
    turns: f64,
    /// Orders with a known cause. In a record of under a turn, only the likelier of two within a bin.
    known: Vec<f64>,
    /// Whether a line may be held at an expected order. If not, every frequency is fitted.
    pins: bool,
}

impl Grid {
    fn new(samples: usize, rate: f64, orders: &Orders) -> Self {
        let turns = orders.shaft * samples as f64 / rate;
        let least_gap = if turns < WHOLE_TURN { 1.0 } else { 1e-9 };
        let mut known: Vec<f64> = Vec::new();
        for &order in &orders.known {
            if known.iter().all(|other| (other - order).abs() * turns >= least_gap) {
                known.push(order);
            }
        }
        Self { turns, known, pins: true }
    }

    /// The expected bins within `reach` of `bin`.
    fn near(&self, bin: f64, reach: f64) -> impl Iterator<Item = f64> {
        let [first, last] = [((bin - reach) / self.turns).ceil().max(1.0), (bin + reach) / self.turns];
        let whole = (first as usize..=last as usize).filter(|_| self.turns >= WHOLE_TURN);
        let orders = self.known.iter().copied().chain(whole.map(|order| order as f64));
        orders.map(|order| order * self.turns).filter(move |other| (other - bin).abs() <= reach)
    }

    fn nearest(&self, bin: f64) -> Option<f64> {
        self.near(bin, 1.0).min_by(|a, b| (a - bin).abs().total_cmp(&(b - bin).abs()))
    }

    /// The order of an expected `bin`, without the rounding error of a division.
    fn order(&self, bin: f64) -> f64 {
        let known = self.known.iter().copied().find(|order| order * self.turns == bin);
        known.unwrap_or_else(|| (bin / self.turns).round())
    }
}

/// How much of a Hann window weights a record of `turns`. A window keeps what is not fitted from leaking far, but
/// mixes lines that are under two bins apart, as whole orders are in a record of under two turns.
fn taper(turns: f64) -> f64 {
    if turns < WHOLE_TURN { 1.0 } else { (turns - 1.0).clamp(0.0, 1.0) }
}

#[cfg(test)]
mod tests;
