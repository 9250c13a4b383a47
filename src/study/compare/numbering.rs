//! Another tool may count the pins from another place, or the other way round.

use serde::Serialize;

use super::ChannelPair;
use crate::analysis::names;

/// How a trace counts the pins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PinNumbering {
    /// The run's index of the trace's first pin.
    pub first_pin: usize,
    /// Whether the trace counts clockwise.
    pub reversed: bool,
}

impl PinNumbering {
    /// Every way to count, ours first.
    pub(super) fn all(pins: usize) -> impl ExactSizeIterator<Item = Self> {
        (0..2 * pins).map(move |index| Self { first_pin: index % pins, reversed: index >= pins })
    }

    pub(super) fn applies_to(pair: &ChannelPair) -> bool {
        pair.channel.starts_with("/pins/")
    }

    /// `pair`, with the pin that its column really is.
    pub(super) fn apply(self, pair: &ChannelPair, pins: usize) -> ChannelPair {
        let (path, indices) = names::parts(&pair.channel);
        let indices: Vec<usize> = indices.iter().filter_map(|index| index.parse().ok()).collect();
        let (true, &[disc, pin]) = (Self::applies_to(pair), &indices[..]) else { return pair.clone() };
        let steps = if self.reversed { pins - pin % pins } else { pin };
        ChannelPair { channel: names::join(path, &[disc, (self.first_pin + steps) % pins]), ..pair.clone() }
    }
}
