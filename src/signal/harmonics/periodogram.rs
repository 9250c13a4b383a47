//! The amplitude spectrum of a fit's residual between its bins, and the noise under it.

use std::cell::OnceCell;

use crate::signal::{at_index, transform::transform};

/// The noise is estimated over stretches of this many bins. A cluster of lines must be well narrower.
const STRETCH: usize = 128;
/// The lower quartile of a Rayleigh distribution, over the standard deviation of one of its components.
const LOWER_QUARTILE: f64 = 0.7585;
/// Records up to this length are padded to four times their length, and longer ones to twice.
const SHORT: usize = 1 << 15;

pub(super) struct Periodogram {
    amplitudes: Vec<f64>,
    /// Amplitudes per bin.
    detail: f64,
    /// For each stretch, the standard deviation that the noise gives the amplitude of a line. Most are never needed.
    noise: Vec<OnceCell<f64>>,
}

impl Periodogram {
    /// Of `weighted` samples, whose weights have a mean of 1.
    pub fn new(weighted: &[f64]) -> Self {
        let count = weighted.len();
        let length = (count * if count <= SHORT { 4 } else { 2 }).next_power_of_two();
        let mut padded = vec![0.0; length];
        padded[..count].copy_from_slice(weighted);
        let scale = 2.0 / count as f64;
        let amplitudes: Vec<f64> =
            transform(padded).iter().map(|bin| scale * bin.norm_sqr().sqrt()).collect();

        let stretches = (count / 2 / STRETCH).max(1);
        let noise = vec![OnceCell::new(); stretches];
        Self { noise, detail: length as f64 / count as f64, amplitudes }
    }

    pub fn at(&self, bin: f64) -> f64 {
        at_index(&self.amplitudes, bin * self.detail)
    }

    /// The highest amplitude within `reach` of `bin`.
    pub fn highest_near(&self, bin: f64, reach: f64) -> f64 {
        let [from, to] = [bin - reach, bin + reach].map(|bin| (bin * self.detail).round() as usize);
        self.amplitudes.iter().take(to + 1).skip(from).copied().fold(0.0, f64::max)
    }

    /// The standard deviation that the noise gives the amplitude of a lone line at `bin`.
    pub fn noise(&self, bin: f64) -> f64 {
        let stretch = bin * self.detail / self.amplitudes.len() as f64 * self.noise.len() as f64;
        let place = (stretch - 0.5).clamp(0.0, (self.noise.len() - 1) as f64);
        let below = place as usize;
        let around = [below, (below + 1).min(self.noise.len() - 1)].map(|stretch| self.noise_in(stretch));
        at_index(&around, place - below as f64)
    }

    fn noise_in(&self, stretch: usize) -> f64 {
        *self.noise[stretch].get_or_init(|| {
            let [from, to] =
                [stretch, stretch + 1].map(|edge| edge * self.amplitudes.len() / self.noise.len());
            let mut values = self.amplitudes[from..to].to_vec();
            *values.select_nth_unstable_by((to - from) / 4, f64::total_cmp).1 / LOWER_QUARTILE
        })
    }

    /// The bin and the amplitude of each local maximum above the `floor` that is `wanted`, the highest first.
    pub fn peaks(&self, floor: f64, wanted: impl Fn(f64, f64) -> bool) -> Vec<(f64, f64)> {
        let is_maximum = |near: &[f64]| near[1] > floor && near[1] > near[0] && near[1] >= near[2];
        let maxima = self.amplitudes.windows(3).zip(1..).filter(|(near, _)| is_maximum(near));
        let peaks = maxima.map(|(near, index): (_, u32)| {
            let offset = 0.5 * (near[0] - near[2]) / (near[0] - 2.0 * near[1] + near[2]);
            ((f64::from(index) + offset) / self.detail, near[1])
        });
        let mut peaks: Vec<_> = peaks.filter(|&(bin, amplitude)| wanted(bin, amplitude)).collect();
        peaks.sort_by(|a, b| b.1.total_cmp(&a.1));
        peaks
    }
}
