//! Choosing the lines of a record by stepwise regression.
//!
//! Each round adds the peaks of the residual that stand clear of the noise, refits all lines together, and
//! removes those that no longer matter. A new line is held at an expected order if one is near. It is freed if
//! another frequency fits clearly better, as for a resonance, and held again if it returns to an order.

use std::f64::consts::PI;

use super::{
    Grid, WHOLE_TURN,
    model::{HarmonicModel, Sinusoid},
    periodogram::Periodogram,
    taper,
};

const ROUNDS: usize = 24;
/// A peak becomes a line at this many standard deviations of the noise, which noise alone does not reach.
const DETECTED: f64 = 7.0;
/// A line or a change of frequency counts from this many standard deviations.
const SIGNIFICANT: f64 = 5.0;
/// A curved term of the trend is kept from this many. Dropping a real one would bias the slowest orders.
const CURVED: f64 = 2.5;
/// A free line within this many standard deviations of an order is held there.
const CONSISTENT: f64 = 4.0;
/// Lines below this share of the strongest are left out.
const FLOOR: f64 = 1e-3;
/// Amplitudes below this share of the samples' size are rounding error.
const ROUNDING: f64 = 1e-12;
/// A detuning makes over 0.9 of the residual's peak beside a line, and a missing neighbour under 0.55.
const DETUNED: f64 = 0.75;
/// An order must show this share of a peak's height to be taken for it.
const EXPLAINS: f64 = 0.55;
/// The least distance in bins between two lines on orders, and between a free line and any other.
const GAP_ON_ORDERS: f64 = 0.25;
const GAP_FREE: f64 = 0.45;
/// What has fewer cycles in the record is part of the trend.
const LOWEST_BIN: f64 = 0.9;
/// The peaks of one round span at most this range, so that the strongest lines are found first.
const ROUND_RANGE: f64 = 20.0;
/// A residual of this share of a line, right beside it, leaves its amplitude in doubt.
const BLURRED: f64 = 0.05;
/// Below this bin a line is much like the trend.
const SLOWEST_BINS: f64 = 4.0;
/// Below this bin, a curved drift on a straight trend makes false lines.
const CURVED_BINS: f64 = 12.0;
/// The trend may be a cubic in a record of this many samples.
const CUBIC_SAMPLES: usize = 256;

/// A line, in cycles per record.
pub(super) struct FoundLine {
    pub bin: f64,
    pub amplitude: f64,
    pub bin_deviation: f64,
    pub amplitude_deviation: f64,
    pub is_blurred: bool,
}

struct LineSearch<'a> {
    model: HarmonicModel<'a>,
    grid: &'a Grid,
    /// Of the model's residual.
    spectrum: Periodogram,
    rounding: f64,
    /// Every bin at which a line was added or freed. Each place gets few tries, so that the search ends.
    tried: Vec<f64>,
}

/// The fitted model of `values`, and its lines: about the `most` strongest.
pub(super) fn search<'a>(
    values: &'a [f64],
    grid: &'a Grid,
    most: usize,
) -> (HarmonicModel<'a>, Vec<FoundLine>) {
    let mut model = HarmonicModel::new(values, taper(grid.turns), 1);
    add_slowest_orders(&mut model, grid);
    model.solve();
    let spectrum = Periodogram::new(&model.weighted_residual);
    let rounding = ROUNDING * values.iter().fold(0.0, |most, value| value.abs().max(most));
    let mut search = LineSearch { model, grid, spectrum, rounding, tried: Vec::new() };

    search.grow(most, f64::INFINITY);
    search.try_orders_in_clusters(most);
    search.conclude();
    if grid.turns >= WHOLE_TURN && values.len() >= CUBIC_SAMPLES {
        search.try_curved_trend(most, values);
    }
    let found = search.found();
    (search.model, found)
}

/// The trend would take up much of the slowest orders and displace their peaks, so they are fitted from the start.
fn add_slowest_orders(model: &mut HarmonicModel, grid: &Grid) {
    let highest =
        if grid.turns < WHOLE_TURN { 0.0 } else { SLOWEST_BINS.min(model.residual.len() as f64 / 4.0) };
    let slowest = [1.0, 2.0, 3.0].map(|order| order * grid.turns);
    slowest.into_iter().filter(|&bin| bin < highest).for_each(|bin| model.add(bin, false));
}

impl LineSearch<'_> {
    /// Adds lines below the bin `highest`, until there are about `most` or none is missing.
    fn grow(&mut self, most: usize, highest: f64) {
        for _ in 0..ROUNDS {
            while self.simplify(false) {
                self.refit();
            }
            if !self.extend(most, highest) {
                return;
            }
            self.refit();
        }
    }

    fn conclude(&mut self) {
        while self.simplify(true) {
            self.refit();
        }
    }

    /// Finds the slow lines again on a cubic trend, and keeps that if it explains `values` better or with fewer
    /// lines. A search that started with it would find false lines, since a cubic can stand in for many slow orders.
    fn try_curved_trend(&mut self, most: usize, values: &[f64]) {
        let before = (self.model.trend.clone(), self.model.sines.clone());
        let (cost, noise) = (self.model.cost, self.noise(0.0));
        self.model.trend.resize(4, 0.0);
        self.model.sines.retain(|sine| sine.bin >= CURVED_BINS);
        add_slowest_orders(&mut self.model, self.grid);
        self.tried.clear();
        self.refit();
        self.grow(most + 3, CURVED_BINS);
        self.conclude();

        // A line must explain as much as one that is just detected, and a term of the trend likewise.
        let unit = noise.min(self.noise(0.0)).powi(2) * values.len() as f64 / 2.0;
        let price = |trend: &[f64], sines: &[Sinusoid]| {
            unit * (CURVED.powi(2) * trend.len() as f64 + DETECTED.powi(2) * sines.len() as f64)
        };
        let is_better = self.model.cost + price(&self.model.trend, &self.model.sines)
            < cost + price(&before.0, &before.1);
        let swing = values.iter().fold(0.0, |most, value| (value - values[0]).abs().max(most));
        if !is_better || self.model.trend[2..].iter().any(|term| term.abs() > 2.0 * swing) {
            (self.model.trend, self.model.sines) = before;
            self.refit();
        }
    }

    /// Among many neighbouring orders, a free line may have settled between two of them. So such lines are replaced
    /// by the orders around them, and that is kept unless it fits clearly worse.
    fn try_orders_in_clusters(&mut self, most: usize) {
        let before = (self.model.trend.clone(), self.model.sines.clone());
        let is_in_cluster = |sine: &Sinusoid| {
            sine.is_free && before.1.iter().filter(|other| (other.bin - sine.bin).abs() < 3.0).count() > 3
        };
        let uncertain: Vec<f64> =
            before.1.iter().filter(|sine| is_in_cluster(sine)).map(|sine| sine.bin).collect();
        if uncertain.is_empty() || !self.grid.pins || !(WHOLE_TURN..2.0).contains(&self.grid.turns) {
            return;
        }
        let allowance =
            (SIGNIFICANT * self.noise(uncertain[0])).powi(2) * self.model.residual.len() as f64 / 2.0;
        let limit = self.model.cost + allowance;
        self.model.sines.retain(|sine| !is_in_cluster(sine));
        for bin in uncertain.iter().flat_map(|&bin| self.grid.near(bin, 3.0)) {
            if self.has_room(bin, false) {
                self.model.add(bin, false);
            }
        }
        self.tried.clear();
        self.refit();
        self.grow(most, f64::INFINITY);
        if self.model.cost > limit {
            (self.model.trend, self.model.sines) = before;
            self.refit();
        }
    }

    /// Whether a line at `bin` would be apart from the others, and within the band that the samples cover.
    fn has_room(&self, bin: f64, is_free: bool) -> bool {
        let is_apart = |sine: &Sinusoid| (sine.bin - bin).abs() >= gap(is_free || sine.is_free);
        (LOWEST_BIN..self.model.residual.len() as f64 / 2.0 - 1.0).contains(&bin)
            && self.model.sines.iter().all(is_apart)
    }

    fn refit(&mut self) {
        self.model.solve();
        self.spectrum = Periodogram::new(&self.model.weighted_residual);
    }

    /// The least amplitude that is worth a line, whatever the noise.
    fn floor(&self) -> f64 {
        let strongest = self.model.sines.iter().map(|sine| sine.phasor.norm()).fold(0.0, f64::max);
        (FLOOR * strongest).max(self.rounding).max(f64::MIN_POSITIVE)
    }

    /// The standard deviation of a lone amplitude at `bin`.
    fn noise(&self, bin: f64) -> f64 {
        self.spectrum.noise(bin).max(self.floor() / DETECTED)
    }

    fn has_tries_left(&self, bin: f64) -> bool {
        self.tried.iter().filter(|tried| (*tried - bin).abs() < GAP_ON_ORDERS / 2.0).count() < 4
    }

    /// Frees the lines that are detuned, and adds lines at the residual's other peaks. Returns whether it did.
    fn extend(&mut self, most: usize, highest: f64) -> bool {
        let tried_before = self.tried.len();
        // The peaks that are dealt with in this round. Their side lobes are no lines.
        let mut taken: Vec<(f64, f64)> = Vec::new();
        for (index, detuning) in self.model.detuning().into_iter().enumerate() {
            let Sinusoid { bin, is_free, .. } = self.model.sines[index];
            let beside = self.spectrum.highest_near(bin, 2.0);
            let is_detuned = detuning > (SIGNIFICANT * self.noise(bin)).max(DETUNED * beside);
            if !is_free && is_detuned && self.has_tries_left(bin) {
                self.model.sines[index].is_free = true;
                self.tried.push(bin);
                taken.push((bin, 2.0 * beside));
            }
        }
        let peaks = self.spectrum.peaks(self.floor(), |bin, amplitude| {
            bin < highest && amplitude > DETECTED * self.spectrum.noise(bin)
        });
        let mut amplitudes: Vec<f64> = self.model.sines.iter().map(|sine| sine.phasor.norm()).collect();
        let mut least = 0.0;
        for (peak, amplitude) in peaks {
            let is_crowded_out = amplitudes.iter().filter(|other| **other > amplitude).count() >= most;
            if amplitude < least || is_crowded_out || amplitudes.len() >= 2 * most {
                break;
            }
            let leakage = |&(bin, height): &(f64, f64)| {
                if (bin - peak).abs() < 2.5 { height } else { height / (PI * (bin - peak).abs()) }
            };
            if amplitude < 2.0 * taken.iter().map(leakage).fold(0.0, f64::max) {
                continue;
            }
            if let Some((bin, is_free)) = self.place(peak, amplitude) {
                self.model.add(bin, is_free);
                self.tried.push(bin);
                taken.push((peak, amplitude));
                amplitudes.push(amplitude);
                least = f64::max(least, amplitude / ROUND_RANGE);
            }
        }
        self.tried.len() > tried_before
    }

    /// Where a line for a `peak` of the residual goes and whether it is free, if there is room for it.
    fn place(&self, peak: f64, amplitude: f64) -> Option<(f64, bool)> {
        let has_room = |bin: f64, is_free: bool| self.has_tries_left(bin) && self.has_room(bin, is_free);
        let orders = self.grid.near(peak, 1.0).filter(|&bin| self.grid.pins && has_room(bin, false));
        let best = orders.max_by(|&a, &b| self.spectrum.at(a).total_cmp(&self.spectrum.at(b)));
        match best.filter(|&bin| self.spectrum.at(bin) >= EXPLAINS * amplitude) {
            Some(bin) => Some((bin, false)),
            None => has_room(peak, true).then_some((peak, true)),
        }
    }

    /// Removes what the record does not call for, and holds free lines that lie on an order. Of lines that are
    /// close enough to stand in for each other, only one changes at a time. The trend and the slowest orders
    /// are judged only `at_end`, when nothing else is missing. Returns whether anything changed.
    fn simplify(&mut self, at_end: bool) -> bool {
        let deviations = self.model.deviations();
        let sines = self.model.sines.clone();
        let significance = |index: usize| {
            let (Sinusoid { bin, phasor, .. }, [real, imaginary, _]) =
                (sines[index], deviations.sines[index]);
            (phasor.re / real).hypot(phasor.im / imaginary) / self.noise(bin)
        };
        let mut order: Vec<(f64, usize)> =
            (0..sines.len()).map(|index| (significance(index), index)).collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        // A term of the trend and a slow order can stand in for each other, so the less significant goes first.
        let degree = self.model.trend.len() - 1;
        let of_trend = self.model.trend[degree].abs() / (self.noise(0.0) * deviations.trend[degree]);
        let is_weaker = |&(significance, index): &(f64, usize)| {
            sines[index].bin < SLOWEST_BINS && significance < of_trend
        };
        if at_end && degree > 1 && of_trend < CURVED && !order.iter().any(is_weaker) {
            self.model.trend.pop();
            return true;
        }
        let (mut changed, mut removed) = (Vec::<f64>::new(), Vec::new());
        for (significance, index) in order {
            let Sinusoid { bin, is_free, .. } = sines[index];
            if changed.iter().any(|other| (other - bin).abs() < 3.0) {
                continue;
            }
            let others = || sines.iter().enumerate().filter(|other| other.0 != index).map(|other| other.1);
            let collides = others().any(|other| (other.bin - bin).abs() < gap(is_free || other.is_free));
            // The slowest orders were never detected, and what the trend leaves of a drift may look like them.
            let needed = if is_free || bin >= SLOWEST_BINS {
                SIGNIFICANT
            } else if at_end {
                DETECTED
            } else {
                0.0
            };
            let reach = CONSISTENT * self.noise(bin) * deviations.sines[index][2];
            let held = self.grid.nearest(bin).filter(|order| {
                let has_room = others().all(|other| (other.bin - order).abs() >= gap(other.is_free));
                is_free && self.grid.pins && (order - bin).abs() <= reach && has_room
            });
            if let Some(order) = held {
                self.model.sines[index] = Sinusoid { bin: order, is_free: false, ..sines[index] };
            } else if collides || significance < needed {
                removed.push(index);
            } else {
                continue;
            }
            changed.push(bin);
        }
        let kept = self.model.sines.iter().enumerate().filter(|(index, _)| !removed.contains(index));
        self.model.sines = kept.map(|(_, sine)| *sine).collect();
        !changed.is_empty()
    }

    fn found(&self) -> Vec<FoundLine> {
        let found = |(sine, [real, imaginary, bin]): (&Sinusoid, [f64; 3])| {
            let (amplitude, noise) = (sine.phasor.norm(), self.spectrum.noise(sine.bin));
            FoundLine {
                bin: sine.bin,
                amplitude,
                bin_deviation: self.noise(sine.bin) * bin,
                amplitude_deviation: noise * (sine.phasor.re * real).hypot(sine.phasor.im * imaginary)
                    / amplitude,
                is_blurred: self.spectrum.highest_near(sine.bin, 1.5)
                    > (BLURRED * amplitude).max(DETECTED * noise),
            }
        };
        let lines = self.model.sines.iter().zip(self.model.deviations().sines).map(found);
        lines.filter(|line| line.bin >= LOWEST_BIN && line.amplitude >= self.floor()).collect()
    }
}

/// The least distance between two lines, in bins.
fn gap(is_either_free: bool) -> f64 {
    if is_either_free { GAP_FREE } else { GAP_ON_ORDERS }
}
