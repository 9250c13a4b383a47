//! A block of samples of all channels that is written to the file at once.

use std::ops::Range;

use fearless_simd::{Level, Simd};
use fearless_simd_macros::simd;

use super::channel_buffer::ChannelBuffer;
use crate::{
    Sample,
    drive::Drive,
    dynamics::{ChannelSet, SIGNALS, Sampling},
    lanes::dispatch,
};

/// The largest number of bytes of one channel in a chunk: few enough to stay in the processor's cache, and in
/// that of HDF5's readers.
const MAX_BYTES: usize = 1 << 18;
/// The same for all channels together.
const MAX_TOTAL_BYTES: usize = 1 << 20;

/// One chunk of every channel that is kept, as it is stored.
pub(crate) struct Chunk {
    /// The channels, and then the filtered signals of the spectra.
    pub(super) buffers: Vec<ChannelBuffer>,
    kept: ChannelSet,
    level: Level,
    /// Its capacity in samples.
    pub rows: usize,
    /// The samples that it holds, counted from the start of the run.
    pub samples: Range<usize>,
}

impl Chunk {
    /// The first chunk of a run.
    pub fn new(drive: &Drive, sampling: Sampling) -> Self {
        let (kept, samples) = (sampling.channels.present_in(drive), sampling.samples);
        let channels = kept.channels().chain(kept.signals().map(|(_, signal)| &signal.filtered));
        let mut buffers: Vec<_> =
            channels.map(|channel| ChannelBuffer::new(channel, |axis| axis.len(drive))).collect();
        // Chunks of equal length, so that the last is almost full.
        let strides = || buffers.iter().map(ChannelBuffer::stride);
        let max_rows =
            (MAX_BYTES / strides().max().unwrap_or(1)).min(MAX_TOTAL_BYTES / strides().sum::<usize>());
        let rows = samples.div_ceil(samples.div_ceil(max_rows));
        buffers.iter_mut().for_each(|buffer| buffer.allocate(rows));
        Self { buffers, kept, level: Level::new(), rows, samples: 0..0 }
    }

    /// Bytes per sample.
    pub fn stride(&self) -> usize {
        self.buffers.iter().map(ChannelBuffer::stride).sum()
    }

    pub fn is_full(&self) -> bool {
        self.samples.len() == self.rows
    }

    /// Empties it, to take the samples from `first` on.
    pub fn start_at(&mut self, first: usize) {
        self.samples = first..first;
    }

    /// Takes the next sample.
    pub fn record(&mut self, sample: &Sample) {
        dispatch!(self.level, simd => self.record_with(simd, sample));
    }

    #[simd]
    #[inline(never)]
    fn record_with<S: Simd>(&mut self, simd: S, sample: &Sample) {
        let (row, kept, mut buffers, mut index) = (self.samples.len(), self.kept, self.buffers.iter_mut(), 0);
        sample.each_channel(
            #[inline(always)]
            |axes, values| {
                if kept.has_channel(index)
                    && let Some(buffer) = buffers.next()
                {
                    buffer.set(simd, row, axes, values);
                }
                index += 1;
            },
        );
        for (signal, &value) in sample.filtered.iter().enumerate() {
            if kept.has_signal(signal)
                && let Some(buffer) = buffers.next()
            {
                buffer.set(simd, row, &[], &[value]);
            }
        }
        self.samples.end += 1;
    }

    /// The samples that it holds of one of the filtered signals.
    pub fn filtered(&self, signal: usize) -> Vec<f64> {
        let buffer = self.buffers.iter().find(|buffer| buffer.channel.path == SIGNALS[signal].filtered.path);
        buffer.map_or_else(Vec::new, |buffer| buffer.doubles(self.samples.len()))
    }

    /// Takes the next sample, as the values of each channel given its index.
    #[cfg(feature = "hdf5")]
    pub fn push<'a>(&mut self, values: impl Fn(usize) -> &'a [f64]) {
        let row = self.samples.len();
        for (index, buffer) in self.buffers.iter_mut().enumerate() {
            dispatch!(self.level, simd => buffer.set(simd, row, buffer.channel.axes, values(index)));
        }
        self.samples.end += 1;
    }
}
