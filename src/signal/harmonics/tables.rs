//! Sums of many sines over many samples, as matrix products.
//!
//! The record is cut into blocks. Within each block a sine is the same table of phasors, turned by the phase
//! at which the block starts. So few sines and cosines are evaluated, and the rest is one matrix product.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DMatrixView};
use realfft::num_complex::Complex64;

/// The phasors `exp(iπ·bin·x)` of some frequencies, where `x` runs from −1 to 1 over the record.
#[derive(Clone, Debug)]
pub(super) struct Tables {
    samples: usize,
    /// Shape (block length, 2 × frequencies): the real and the imaginary part along a block.
    within: DMatrix<f64>,
    /// Shape (frequencies, blocks): the phasor at the start of each block.
    starts: DMatrix<Complex64>,
}

impl Tables {
    pub fn new(samples: usize, bins: &[f64]) -> Self {
        let (length, count) = (samples.isqrt().max(1), samples as f64);
        let mut within = DMatrix::zeros(length, 2 * bins.len());
        for (line, bin) in bins.iter().enumerate() {
            for sample in 0..length {
                let phase = 2.0 * PI * bin * sample as f64 / count;
                (within[(sample, 2 * line + 1)], within[(sample, 2 * line)]) = phase.sin_cos();
            }
        }
        let starts = DMatrix::from_fn(bins.len(), samples.div_ceil(length), |line, block| {
            Complex64::cis(PI * bins[line] * position(block * length, samples))
        });
        Self { samples, within, starts }
    }

    /// The mean of `values` times each phasor.
    pub fn correlate(&self, mut values: Vec<f64>) -> Vec<Complex64> {
        let (length, blocks) = (self.within.nrows(), self.starts.ncols());
        values.resize(length * blocks, 0.0);
        let sums = self.within.transpose() * DMatrixView::from_slice(&values, length, blocks);
        let mean = |line: usize| {
            let of_block = |block: usize| {
                self.starts[(line, block)]
                    * Complex64::new(sums[(2 * line, block)], sums[(2 * line + 1, block)])
            };
            (0..blocks).map(of_block).sum::<Complex64>() / self.samples as f64
        };
        (0..self.starts.nrows()).map(mean).collect()
    }

    /// At each sample, the real part of the sum of the phasors times their `amplitudes`.
    pub fn synthesise(&self, amplitudes: &[Complex64]) -> Vec<f64> {
        let turned = DMatrix::from_fn(2 * amplitudes.len(), self.starts.ncols(), |row, block| {
            let amplitude = amplitudes[row / 2] * self.starts[(row / 2, block)];
            if row % 2 == 0 { amplitude.re } else { -amplitude.im }
        });
        let mut values: Vec<f64> = (&self.within * turned).data.into();
        values.truncate(self.samples);
        values
    }
}

/// Where the middle of a `sample` lies, if the record runs from −1 to 1.
#[inline]
pub(super) fn position(sample: usize, samples: usize) -> f64 {
    (2 * sample + 1) as isize as f64 / samples as f64 - 1.0
}
