//! Cutting a record into short frames, to see it change.

use std::ops::Range;

use super::{Analyser, Method, Spectrum};

/// The most columns in a spectrogram. Beyond that, a column averages several segments.
const MOST_COLUMNS: usize = 400;

/// Frames of `length` samples, each starting `hop` after the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Frames {
    pub length: usize,
    pub hop: usize,
    pub count: usize,
}

impl Frames {
    /// The frames of `samples` samples that are one segment of `method` each, or `None` if none fits.
    /// The default length shares the detail evenly between time and frequency.
    pub fn new(samples: usize, method: Method) -> Option<Self> {
        let balanced = (4 * samples.isqrt()).next_power_of_two().min(4096).min(samples / 4 * 2);
        let length = method.segment.unwrap_or(balanced);
        let spare = samples.checked_sub(length).filter(|_| length >= Analyser::SHORTEST_SEGMENT)?;
        let hop = method.hop(length);
        Some(Self { length, hop, count: spare / hop + 1 })
    }

    /// The samples of each frame.
    pub fn ranges(self) -> impl Iterator<Item = Range<usize>> {
        (0..self.count).map(move |frame| frame * self.hop..frame * self.hop + self.length)
    }
}

/// The spectra of successive stretches of `values`, taken at `rate`; the span of each says which.
/// `None` if the values do not fill one segment.
pub(crate) fn spectrogram(values: &[f64], rate: f64, method: Method) -> Option<Vec<Spectrum>> {
    let frames = Frames::new(values.len(), method)?;
    let fresh = Analyser::new(values.len(), rate, Method { segment: Some(frames.length), ..method })?;
    let merged = frames.count.div_ceil(MOST_COLUMNS);
    let length = frames.length + (merged - 1) * frames.hop;
    let columns = Frames { length, hop: merged * frames.hop, count: frames.count / merged };
    let column = |span: Range<usize>| {
        let mut analyser = fresh.clone();
        analyser.extend(&values[span.clone()]);
        let mut spectrum = analyser.finish()?;
        spectrum.span = span;
        Some(spectrum)
    };
    columns.ranges().map(column).collect()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    #[test]
    fn a_spectrogram_follows_a_chirp_in_a_bounded_number_of_columns() {
        let chirp: Vec<f64> =
            (0..100_000).map(|i| (PI * 300.0 * (f64::from(i) / 1e4).powi(2)).sin()).collect();
        let columns = spectrogram(&chirp, 1e4, Method { segment: Some(200), ..Method::default() }).unwrap();
        assert!((MOST_COLUMNS / 2..=MOST_COLUMNS).contains(&columns.len()));
        for column in &columns[30..] {
            let (time, peak) = ((column.span.start + column.span.end) as f64 / 2e4, column.peaks(1)[0]);
            assert!(
                (peak.frequency - 300.0 * time).abs() < 5.0 && (peak.value - 1.0).abs() < 0.03,
                "{peak:?}"
            );
        }
    }
}
