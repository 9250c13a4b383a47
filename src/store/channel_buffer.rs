//! The write buffer of one channel, which holds one chunk of its dataset.

use fearless_simd::prelude::*;

use super::{channels::ChannelData, column::is_single};
use crate::{
    dynamics::{Axis, Channel},
    lanes::Lanes,
};

/// The prefetch distance ahead of the write position, in bytes.
const PREFETCH_DISTANCE: usize = 256;

/// A channel's shape in the file, and its chunk that is being filled.
pub(super) struct ChannelBuffer {
    pub channel: &'static Channel,
    /// The length of each axis after time.
    pub shape: Vec<usize>,
    pub single: bool,
    /// Bytes per sample.
    stride: usize,
    /// The chunk's bytes, little-endian as in the file.
    pub chunk: Vec<u8>,
}

impl ChannelBuffer {
    /// A buffer whose chunk is yet to be [`allocated`](Self::allocate).
    pub fn new(channel: &'static Channel, axis_length: impl Fn(Axis) -> usize) -> Self {
        let shape: Vec<usize> = channel.axes.iter().map(|&axis| axis_length(axis)).collect();
        let single = is_single(channel.axes);
        let stride = shape.iter().product::<usize>() * if single { 4 } else { 8 };
        Self { channel, shape, single, stride, chunk: Vec::new() }
    }

    /// Bytes per sample.
    pub fn stride(&self) -> usize {
        self.stride
    }

    /// Allocates space for `rows` samples.
    pub fn allocate(&mut self, rows: usize) {
        self.chunk = vec![0; rows * self.stride];
    }

    /// Puts one sample's `values` in row `row` of the chunk. The channel's `axes` are passed separately, so
    /// that they are compile-time constants after inlining.
    #[inline(always)]
    pub fn set<S: Simd>(&mut self, simd: S, row: usize, axes: &[Axis], values: &[f64]) {
        let stride = values.len() * if is_single(axes) { 4 } else { 8 };
        let bytes = &mut self.chunk[row * stride..][..stride];
        prefetch_beyond(bytes);
        if is_single(axes) {
            let ((lines, last_slots), (blocks, rest)) =
                (bytes.as_chunks_mut::<64>(), values.as_chunks::<16>());
            for (line, block) in lines.iter_mut().zip(blocks) {
                prefetch_beyond(line);
                let (low, high) =
                    (Lanes::from_slice(simd, &block[..8]), Lanes::from_slice(simd, &block[8..]));
                *line = bytemuck::cast(simd.narrow_f64x8(low, high).to_array().map(f32::to_le_bytes));
            }
            let slots = last_slots.as_chunks_mut().0.iter_mut();
            slots.zip(rest).for_each(|(slot, &value)| *slot = (value as f32).to_le_bytes());
        } else {
            let slots = bytes.as_chunks_mut().0.iter_mut();
            slots.zip(values).for_each(|(slot, value)| *slot = value.to_le_bytes());
        }
    }

    /// The first `count` numbers in the chunk of a channel that has double precision.
    pub fn doubles(&self, count: usize) -> Vec<f64> {
        self.chunk.as_chunks().0[..count].iter().map(|&bytes| f64::from_le_bytes(bytes)).collect()
    }

    /// Empty data with room for `samples` samples of this channel. `None` if there is not enough memory.
    pub fn reserve(&self, samples: usize) -> Option<ChannelData> {
        ChannelData::with_capacity(self.single, samples * self.width())
    }

    /// Appends the chunk's first `rows` samples to `data`, which came from [`reserve`](Self::reserve).
    pub fn append_to(&self, data: &mut ChannelData, rows: usize) {
        let bytes = &self.chunk[..rows * self.stride];
        match data {
            ChannelData::Single(values) => {
                values.extend(bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes))
            }
            ChannelData::Double(values) => {
                values.extend(bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes))
            }
        }
    }

    /// Values per sample.
    pub fn width(&self) -> usize {
        self.shape.iter().product()
    }
}

/// Prefetches memory that will soon be written. With one buffer per channel, the
/// hardware prefetcher does not predict the next cache line.
#[inline(always)]
fn prefetch_beyond(bytes: &[u8]) {
    let _address = bytes.as_ptr().wrapping_add(PREFETCH_DISTANCE);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has this instruction, which reads nothing and takes any address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast())
    };
}
