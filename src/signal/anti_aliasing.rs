//! Anti-aliasing filter: evenly spaced samples of signals that are known at shorter, uneven steps.
//!
//! Each output is the integral of the signal against a sinc function in a Kaiser window, by the trapezoidal
//! rule. It is divided by the same integral of a constant, so that neither uneven steps nor the two ends of the
//! record disturb a signal's mean.

use std::{array::from_fn, f64::consts::PI, sync::LazyLock};

use fearless_simd::prelude::*;
use serde::{Deserialize, Serialize};

use crate::lanes::{LANES, Lanes, Packed};

/// The signals that one filter takes. The last lane filters the constant.
const SIGNALS: usize = LANES - 1;
/// The length of the kernel, in samples.
const TAPS: usize = 2 * AntiAliasingFilter::DELAY;
/// The rows of the kernel's table in one sample interval.
const PHASES: usize = 64;
/// Gives a stop band that is 75 dB down.
const KAISER_BETA: f64 = 7.3;

/// By the phase of a step in its sample interval: its weight in each sample that it reaches, the earliest first.
static KERNEL: LazyLock<[[f64; TAPS]; PHASES + 1]> = LazyLock::new(|| {
    let delay = AntiAliasingFilter::DELAY as f64;
    from_fn(|phase| from_fn(|tap| kernel(tap as f64 + 1.0 - delay - phase as f64 / PHASES as f64)))
});

/// A low-pass filter for seven signals at once.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct AntiAliasingFilter {
    /// The integrals so far of the samples that are not complete, as a ring buffer.
    sums: [Packed; TAPS],
    /// The place of the earliest of them.
    earliest: usize,
    /// The latest step, whose weight is known only once the next has come.
    latest: Packed,
    /// Its phase in the present sample interval, from 0 to 1.
    phase: f64,
    /// The length of the step that led to it, in sample intervals.
    length: f64,
}

impl AntiAliasingFilter {
    /// The output lags the input by this many samples.
    pub const DELAY: usize = 12;
    /// Up to this fraction of the sample rate, amplitudes are kept within 0.1 % and aliases are under 0.1 %.
    pub const PASS_BAND: f64 = 0.4;

    /// A filter whose signals have these `values` at the first sample.
    pub fn new(values: [f64; SIGNALS]) -> Self {
        Self { sums: Default::default(), earliest: 0, latest: with_constant(values), phase: 0.0, length: 0.0 }
    }

    /// Takes the `values` at the end of a step that is `length` sample intervals long.
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, length: f64, values: [f64; SIGNALS]) {
        let weighted = self.latest.load(simd) * ((self.length + length) / 2.0);
        if self.phase == 0.0 {
            // The kernel is 1 at its middle, and 0 at every other whole sample.
            let sum = &mut self.sums[(self.earliest + Self::DELAY - 1) % TAPS];
            sum.store(sum.load(simd) + weighted);
        } else {
            // Twice over, so that any rotation of the ring buffer finds its weights in one slice.
            let weights = [self.weights(); 2];
            let weights = &weights.as_flattened()[TAPS - self.earliest % TAPS..][..TAPS];
            for (sum, &weight) in self.sums.iter_mut().zip(weights) {
                sum.store(weighted.mul_add(Lanes::splat(simd, weight), sum.load(simd)));
            }
        }
        (self.latest, self.phase, self.length) = (with_constant(values), self.phase + length, length);
    }

    /// Ends a sample interval. Returns the filtered values of [`DELAY`](Self::DELAY) samples ago.
    #[inline]
    pub fn next_sample(&mut self) -> [f64; SIGNALS] {
        let sums = std::mem::take(&mut self.sums[self.earliest % TAPS]);
        (self.earliest, self.phase) = ((self.earliest + 1) % TAPS, 0.0);
        normalised(sums)
    }

    /// The filtered values of the last [`DELAY`](Self::DELAY) samples, for a record that ends at the latest.
    pub fn flush(&self) -> [[f64; SIGNALS]; Self::DELAY] {
        let weights = self.weights();
        from_fn(|tap| {
            let (sums, weight) = (self.sums[(self.earliest + tap) % TAPS], weights[tap] * self.length / 2.0);
            normalised(Packed::from_fn(|lane| sums.0[lane] + weight * self.latest.0[lane]))
        })
    }

    /// The weights of the latest step.
    #[inline(always)]
    fn weights(&self) -> [f64; TAPS] {
        let row = ((self.phase * PHASES as f64) as u32 as usize).min(PHASES - 1);
        let (part, below, above) = (self.phase * PHASES as f64 - row as f64, &KERNEL[row], &KERNEL[row + 1]);
        let mut weights = *below;
        for (weight, above) in weights.iter_mut().zip(above) {
            *weight += part * (above - *weight);
        }
        weights
    }
}

#[inline(always)]
fn with_constant(values: [f64; SIGNALS]) -> Packed {
    let mut lanes = [1.0; LANES];
    lanes[..SIGNALS].copy_from_slice(&values);
    Packed(lanes)
}

/// Zero before the first sample, where there is no signal.
#[inline]
fn normalised(Packed(mut sums): Packed) -> [f64; SIGNALS] {
    let scale = if sums[SIGNALS] > 0.4 { sums[SIGNALS].recip() } else { 0.0 };
    sums.iter_mut().for_each(|sum| *sum *= scale);
    let [signals @ .., _] = sums;
    signals
}

/// The kernel at `offset` samples from its middle.
fn kernel(offset: f64) -> f64 {
    let sinc = if offset == 0.0 { 1.0 } else { (PI * offset).sin() / (PI * offset) };
    let from_middle = offset / AntiAliasingFilter::DELAY as f64;
    sinc * bessel_i0(KAISER_BETA * (1.0 - from_middle * from_middle).max(0.0).sqrt()) / bessel_i0(KAISER_BETA)
}

/// The modified Bessel function of the first kind and order 0, by its power series.
fn bessel_i0(x: f64) -> f64 {
    (1..20).rev().fold(1.0, |rest, k| 1.0 + rest * (x / f64::from(2 * k)).powi(2))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use fearless_simd::Level;

    use super::*;
    use crate::lanes::dispatch;

    /// Filters 100 samples of `signal`, with `steps(sample)` steps in each interval.
    fn filtered(signal: impl Fn(f64) -> f64, steps: impl Fn(usize) -> usize) -> Vec<f64> {
        let (mut filter, mut output) = (AntiAliasingFilter::new([signal(0.0); SIGNALS]), vec![0.0]);
        for sample in 0..100 {
            let length = 1.0 / steps(sample) as f64;
            for step in 1..=steps(sample) {
                let values = [signal(sample as f64 + step as f64 * length); SIGNALS];
                dispatch!(Level::new(), simd => filter.add(simd, length, values));
            }
            output.push(filter.next_sample()[0]);
        }
        output.extend(filter.flush().map(|values| values[0]));
        output.split_off(AntiAliasingFilter::DELAY)
    }

    #[test]
    fn a_sine_in_the_pass_band_is_kept_and_one_that_would_alias_into_it_is_not() {
        for (frequency, gain) in [(0.01, 1.0), (0.23, 1.0), (0.4, 1.0), (0.6, 0.0), (0.97, 0.0), (2.3, 0.0)] {
            let sine = |time: f64| (TAU * frequency * time + 0.3).sin();
            for (sample, value) in filtered(sine, |_| 7).into_iter().enumerate().take(88).skip(12) {
                assert!((value - gain * sine(sample as f64)).abs() < 1e-3, "{value} at {frequency}");
            }
        }
    }

    #[test]
    fn a_constant_is_kept_to_both_ends_however_uneven_the_steps() {
        let output = filtered(|_| 412.0, |sample| 1 << (sample * 7 % 5));
        assert_eq!(output.len(), 101);
        assert!(output.iter().all(|value| (value - 412.0).abs() < 1e-10));
    }

    #[test]
    fn with_one_step_to_a_sample_nothing_changes() {
        let output = filtered(|time| time * time, |_| 1);
        assert!(
            output.iter().zip(0..).all(|(value, sample)| (value - f64::from(sample * sample)).abs() < 1e-9)
        );
    }
}
