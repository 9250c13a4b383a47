//! Sums of many sines over many samples, as matrix products.
//!
//! The record is cut into blocks. Within each block a sine is the same table of phasors, turned by the phase
//! at which the block starts. So few sines and cosines are evaluated, and the rest is one matrix product.

use std::f64::consts::PI;

use fearless_simd::{Level, prelude::*};
use nalgebra::{DMatrix, DMatrixView};
use realfft::num_complex::Complex64;

use crate::{
    lanes::{LANE_NUMBERS, LANES, Lanes, cos_sin, dispatch},
    signal::averages::dot,
};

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
        let (mut within, mut starts) =
            (DMatrix::zeros(length, 2 * bins.len()), DMatrix::zeros(bins.len(), samples.div_ceil(length)));
        for (line, bin) in bins.iter().enumerate() {
            let step = 2.0 * PI * bin / count;
            for (sample, phasor) in phasors(0.0, step, length).into_iter().enumerate() {
                (within[(sample, 2 * line)], within[(sample, 2 * line + 1)]) = (phasor.re, phasor.im);
            }
            let of_blocks = phasors(PI * bin * (1.0 / count - 1.0), step * length as f64, starts.ncols());
            starts.row_mut(line).iter_mut().zip(of_blocks).for_each(|(start, phasor)| *start = phasor);
        }
        Self { samples, within, starts }
    }

    /// The mean of `values` times each phasor.
    pub fn correlate(&self, values: &[f64]) -> Vec<Complex64> {
        let (length, blocks) = (self.within.nrows(), self.samples / self.within.nrows());
        let (whole, rest) = values.split_at(length * blocks);
        let sums = self.within.transpose() * DMatrixView::from_slice(whole, length, blocks);
        let of_rest = |column: usize| dot(&self.within.as_slice()[column * length..][..rest.len()], rest);
        let mean = |line: usize| {
            let of_block = |block: usize| {
                let part = |row: usize| if block < blocks { sums[(row, block)] } else { of_rest(row) };
                self.starts[(line, block)] * Complex64::new(part(2 * line), part(2 * line + 1))
            };
            (0..self.starts.ncols()).map(of_block).sum::<Complex64>() / self.samples as f64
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

/// The phasors of `count` angles, from the `first` on in even `step`s.
fn phasors(first: f64, step: f64, count: usize) -> Vec<Complex64> {
    let mut phasors = Vec::with_capacity(count.next_multiple_of(LANES));
    dispatch!(Level::new(), simd => for start in (0..count).step_by(LANES) {
        let (cos, sin) = cos_sin((Lanes::load_array(simd, LANE_NUMBERS) + start as f64) * step + first);
        phasors.extend(cos.to_array().into_iter().zip(sin.to_array()).map(|(cos, sin)| Complex64::new(cos, sin)));
    });
    phasors.truncate(count);
    phasors
}
