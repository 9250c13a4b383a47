//! Which channels and spectra a run keeps.

use super::{
    sample::{Axis, CHANNELS, Channel, Sample},
    signals::{SIGNALS, SpectrumSignal},
};
use crate::drive::Drive;

/// The group of all spectra in a result.
const SPECTRA: &str = "/spectra";

/// A set of the [`CHANNELS`] and of the [`SIGNALS`] of the spectra, as two bit masks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ChannelSet {
    channels: u64,
    signals: u64,
}

impl ChannelSet {
    pub const ALL: Self = Self { channels: u64::MAX, signals: u64::MAX };

    /// Every dataset and group that can be asked for.
    pub fn paths() -> Vec<&'static str> {
        let mut paths = Vec::new();
        for path in CHANNELS.iter().map(|channel| channel.path).chain([SPECTRA]) {
            for end in path.match_indices('/').skip(1).map(|(end, _)| end).chain([path.len()]) {
                if !paths.contains(&&path[..end]) {
                    paths.push(&path[..end]);
                }
            }
        }
        paths
    }

    /// The time, the channels at or under these `paths`, and the spectra of those channels.
    pub fn of(paths: &[String]) -> Self {
        let is_wanted = |name: &str| {
            let is_under = |path: &String| {
                name.strip_prefix(path).is_some_and(|rest| rest.is_empty() || rest.starts_with(['/', '[']))
            };
            paths.iter().any(is_under)
        };
        Self {
            channels: 1 | mask(CHANNELS.iter().map(|channel| is_wanted(channel.path))),
            signals: mask(SIGNALS.iter().map(|signal| is_wanted(signal.column) || is_wanted(SPECTRA))),
        }
    }

    /// Without the channels of parts that `drive` lacks.
    pub fn present_in(self, drive: &Drive) -> Self {
        let sample = Sample::zeros(drive);
        let present = mask(CHANNELS.iter().map(|channel| !(channel.values)(&sample).is_empty()));
        Self { channels: self.channels & present, ..self }
    }

    /// Whether it holds a channel that has a value for each crank, disc or pin.
    pub fn has_lists(self) -> bool {
        self.channels().flat_map(|channel| channel.axes).any(|&axis| axis != Axis::Components)
    }

    /// Whether it holds the channel at this `index` of the [`CHANNELS`].
    #[inline(always)]
    pub fn has_channel(self, index: usize) -> bool {
        self.channels >> index & 1 == 1
    }

    #[inline(always)]
    pub fn has_signal(self, index: usize) -> bool {
        self.signals >> index & 1 == 1
    }

    pub fn channels(self) -> impl Iterator<Item = &'static Channel> {
        CHANNELS
            .iter()
            .enumerate()
            .filter(move |(index, _)| self.has_channel(*index))
            .map(|(_, channel)| channel)
    }

    /// The signals, each with its index among the [`SIGNALS`].
    pub fn signals(self) -> impl Iterator<Item = (usize, &'static SpectrumSignal)> {
        SIGNALS.iter().enumerate().filter(move |(index, _)| self.has_signal(*index))
    }
}

fn mask(members: impl Iterator<Item = bool>) -> u64 {
    members.enumerate().map(|(index, is_member)| u64::from(is_member) << index).sum()
}
