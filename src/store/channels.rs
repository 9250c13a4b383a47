//! What a run in a file and a run in memory have in common: channels of samples, and spectra.

use std::ops::Range;

use super::column::{self, ChannelInfo, Column};
use crate::{ErrorCode, Result, dynamics::SIGNALS};

/// Samples read at a time, which bounds the memory that a read needs beyond its result.
const BLOCK: usize = 4096;

/// All values of a channel in SI units, sample after sample, with the last axis running fastest.
#[derive(Clone, Debug, PartialEq)]
pub enum ChannelData {
    /// The pins' channels are kept in single precision, since they are most of a result.
    Single(Vec<f32>),
    /// Every other channel.
    Double(Vec<f64>),
}

/// A single-sided amplitude spectrum of a result: a sine of amplitude `A` reads `A`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StoredSpectrum {
    /// Frequency of each bin, evenly spaced from 0, Hz.
    pub frequency: Vec<f64>,
    /// Amplitude of each bin, in the unit of its channel.
    pub amplitude: Vec<f64>,
    /// The first and last time that it covers, s.
    pub span: [f64; 2],
    /// Whether speed and load were steady over the span. If not, the lines are smeared.
    pub steady: bool,
    /// The frequency up to which the run resolved it, Hz; amplitudes above are zero. A result from before this was
    /// recorded has `None`, and its spectra may hold aliases.
    pub band: Option<f64>,
}

impl StoredSpectrum {
    /// The names of the spectra of a complete run.
    pub fn names() -> impl Iterator<Item = &'static str> {
        SIGNALS.iter().map(|signal| signal.name)
    }
}

impl ChannelData {
    /// Empty, with room for `count` values. `None` if there is not enough memory.
    pub(super) fn with_capacity(single: bool, count: usize) -> Option<Self> {
        fn reserved<T>(count: usize) -> Option<Vec<T>> {
            let mut values = Vec::new();
            values.try_reserve_exact(count).ok().map(|()| values)
        }
        if single { reserved(count).map(Self::Single) } else { reserved(count).map(Self::Double) }
    }

    /// Some of the values, in double precision.
    pub(super) fn doubles(&self, range: Range<usize>) -> Vec<f64> {
        match self {
            Self::Single(values) => values[range].iter().copied().map(f64::from).collect(),
            Self::Double(values) => values[range].to_vec(),
        }
    }
}

/// `samples` in pieces that are small enough to hold with all their columns.
pub(crate) fn blocks(samples: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    samples.clone().step_by(BLOCK).map(move |start| start..samples.end.min(start + BLOCK))
}

/// The samples of a run, wherever they are kept.
pub(crate) trait Channels {
    fn channels(&self) -> &[ChannelInfo];

    fn samples(&self) -> usize;

    /// All entries of `channel`, sample after sample.
    fn rows(&self, channel: &ChannelInfo, samples: Range<usize>) -> Result<Vec<f64>>;

    /// The channel with this `path`, whose leading slash may be left out.
    fn whole(&self, path: &str) -> Result<&ChannelInfo> {
        column::find(self.channels(), path)
    }

    /// The columns that `name` stands for: one, or every entry under the indices that it gives.
    fn select(&self, name: &str) -> Result<Vec<Column>> {
        column::select(self.channels(), name)
    }

    /// The one column that `name` stands for.
    fn column(&self, name: &str) -> Result<Column> {
        match &self.select(name)?[..] {
            [first, .., last] => {
                let choice = format!("{} to {}", first.name, last.name);
                Err(ErrorCode::InvalidResult
                    .input(format!("channel `{name}` is an array; choose one of {choice}")))
            }
            one => Ok(one[0].clone()),
        }
    }

    /// The values of each of `columns`. Neighbouring columns of one channel share one pass over its samples.
    fn values(&self, columns: &[Column], samples: Range<usize>) -> Result<Vec<Vec<f64>>> {
        let mut values = Vec::with_capacity(columns.len());
        for siblings in columns.chunk_by(|a, b| a.channel == b.channel) {
            let channel = self.whole(siblings[0].channel)?;
            let mut series: Vec<_> = siblings.iter().map(|_| Vec::with_capacity(samples.len())).collect();
            for block in blocks(samples.clone()) {
                // A few rows at a time stay in the cache while each column is taken from them.
                for rows in
                    self.rows(channel, block)?.chunks(64 * channel.shape.iter().product::<usize>().max(1))
                {
                    for (column, series) in siblings.iter().zip(&mut series) {
                        channel.extract(column, rows, series);
                    }
                }
            }
            values.append(&mut series);
        }
        Ok(values)
    }
}
