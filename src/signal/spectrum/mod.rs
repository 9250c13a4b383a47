//! Single-sided spectra, averaged over overlapping segments as the samples stream in.

mod fitted;

use std::{ops::Range, sync::Arc};

use super::{Line, Orders, WHOLE_TURN, Window, averages::sum_by, lines, transform::transform};

/// The longest segment chosen automatically. It bounds an [`Analyser`]'s memory to about 2 MB.
const LONGEST_SEGMENT: usize = 1 << 16;
/// The most samples that an [`Analyser`] holds in order to fit the lines of a whole turn, and how many it fits.
const LONGEST_FITTED: usize = 1 << 19;
const FITTED_LINES: usize = 16;
/// In a segment of this many turns, a transform separates neighbouring orders.
const MANY_TURNS: f64 = 4.0;
/// With this many periods in a segment, harmonics are far enough apart to be read off the bins.
const MANY_PERIODS: f64 = 8.0;
/// Peaks below this fraction of the largest amplitude are not listed.
const PEAK_FLOOR: f64 = 1e-3;
/// Amplitudes below this fraction of the mean are rounding error.
const ROUNDING: f64 = 1e-12;

/// What a [`Spectrum`] holds. Each segment's mean is removed first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Estimate {
    /// Peak amplitude, with each sine's whole amplitude in its nearest bin: see [`lines`].
    #[default]
    Lines,
    /// Peak amplitude through a window, uncorrected: `√(2·P)` for Welch's power spectrum `P`.
    Amplitude(Window),
    /// Welch's power density, in the samples' unit squared per unit of frequency.
    Density(Window),
}

/// How a spectrum is made. The default suits steady machinery.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Method {
    pub estimate: Estimate,
    /// Samples per segment, counted from the first sample. If `None`, segments are as long as memory and
    /// a quick transform allow, and what is left over is dropped at the start, where transients are.
    pub segment: Option<usize>,
    /// The fraction of a segment shared with the next, from 0 to below 1.
    pub overlap: f64,
    /// A frequency whose harmonics are expected. A short automatic segment holds whole periods of it.
    pub fundamental: Option<f64>,
}

impl Default for Method {
    fn default() -> Self {
        Self { estimate: Estimate::Lines, segment: None, overlap: 0.5, fundamental: None }
    }
}

impl Method {
    /// Samples from the start of one segment of `length` to the start of the next.
    pub(super) fn hop(self, length: usize) -> usize {
        (length - (self.overlap * length as f64) as usize).max(1)
    }
}

/// A single-sided spectrum. Frequencies are in cycles per whatever the sample rate is per.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Spectrum {
    /// The spacing of the bins.
    pub resolution: f64,
    /// How finely the peaks are placed, for naming them. Fitted lines are placed far within a bin.
    pub name_resolution: f64,
    /// One per bin, from frequency 0.
    pub values: Vec<f64>,
    /// The mean that was removed.
    pub mean: f64,
    /// The number of segments averaged.
    pub segments: usize,
    /// Which of the samples were used.
    pub span: Range<usize>,
    /// The lines of a [`fitted`](Self::fitted) spectrum, the strongest first.
    pub lines: Vec<Line>,
    /// Every peak that stands clear of the floor.
    peaks: Vec<Peak>,
}

/// A line of a [`Spectrum`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Peak {
    /// Interpolated between the bins.
    pub frequency: f64,
    /// The spectrum's value in the nearest bin.
    pub value: f64,
}

impl Spectrum {
    /// The spectrum of `samples` taken at `rate`, or `None` if they do not fill one segment.
    pub fn of(samples: &[f64], rate: f64, method: Method) -> Option<Self> {
        let mut analyser = Analyser::new(samples.len(), rate, method)?;
        analyser.extend(samples);
        analyser.finish()
    }

    /// This spectrum through an ideal low-pass filter: zero above the frequency `limit`.
    pub fn low_pass(mut self, limit: f64) -> Self {
        let kept = ((limit / self.resolution) as usize).saturating_add(1);
        self.values.iter_mut().skip(kept).for_each(|value| *value = 0.0);
        self.peaks.retain(|peak| peak.frequency <= limit);
        self
    }

    /// The frequency of each bin.
    pub fn frequencies(&self) -> Vec<f64> {
        (0..self.values.len()).map(|bin| bin as f64 * self.resolution).collect()
    }

    /// The `count` highest peaks, highest first.
    pub fn peaks(&self, count: usize) -> Vec<Peak> {
        self.peaks_up_to(f64::INFINITY, count)
    }

    /// The `count` highest peaks at or below the frequency `limit`, highest first.
    pub fn peaks_up_to(&self, limit: f64, count: usize) -> Vec<Peak> {
        let mut peaks: Vec<Peak> =
            self.peaks.iter().copied().filter(|peak| peak.frequency <= limit).collect();
        peaks.sort_by(|a, b| b.value.total_cmp(&a.value));
        peaks.truncate(count);
        peaks
    }
}

/// Makes a [`Spectrum`] from a stream, holding one segment at a time.
#[derive(Clone)]
pub(crate) struct Analyser {
    estimate: Estimate,
    rate: f64,
    /// Samples from the start of one segment to the start of the next.
    hop: usize,
    /// Samples dropped before the first segment.
    lead: usize,
    /// Whether a segment is a single period of the fundamental, so that every bin is a harmonic.
    one_period: bool,
    /// Samples per segment.
    length: usize,
    /// Empty for [`Estimate::Lines`], which tapers after the transform.
    weights: Arc<[f64]>,
    /// Where lines are expected, if they are to be fitted.
    orders: Option<Orders>,
    dropped: usize,
    pending: Vec<f64>,
    segments: usize,
    sum_of_means: f64,
    /// Each bin's squared magnitude, summed over the segments.
    power: Vec<f64>,
    /// Likewise through a Hann window, for [`Estimate::Lines`].
    hann_power: Vec<f64>,
}

impl Analyser {
    /// The fewest samples in a segment.
    pub const SHORTEST_SEGMENT: usize = 8;

    /// An analyser for `samples` samples at `rate`, or `None` if they do not fill one segment.
    pub fn new(samples: usize, rate: f64, method: Method) -> Option<Self> {
        let period = method.fundamental.map(|frequency| rate / frequency.abs());
        let period = period.filter(|&period| period >= Self::SHORTEST_SEGMENT as f64);
        let length = method.segment.unwrap_or_else(|| automatic_segment(samples, period));
        if length < Self::SHORTEST_SEGMENT || length > samples {
            return None;
        }
        let mut hop = method.hop(length);
        let mut lead = 0;
        if method.segment.is_none() {
            // A long record is covered from end to end, by overlapping a little more.
            let spare = samples - length;
            if samples > LONGEST_SEGMENT {
                hop = spare / spare.div_ceil(hop);
            } else {
                hop = length;
            }
            lead = spare % hop;
        }
        let weights = match method.estimate {
            Estimate::Lines => Vec::new(),
            Estimate::Amplitude(window) | Estimate::Density(window) => window.weights(length),
        };
        Some(Self {
            estimate: method.estimate,
            rate,
            hop,
            lead,
            one_period: period.is_some_and(|period| (length as f64 - period).abs() <= 1.0),
            length,
            weights: weights.into(),
            orders: None,
            dropped: 0,
            pending: Vec::new(),
            segments: 0,
            sum_of_means: 0.0,
            power: Vec::new(),
            hann_power: Vec::new(),
        })
    }

    /// The analyser for `samples` samples of a steady shaft whose neighbouring `orders` are to be separated. If they
    /// hold a turn, but a segment holds too few for a transform, it fits the lines of the last turn or more.
    pub fn separating(self, samples: usize, orders: Orders) -> Self {
        let turn = self.rate / orders.shaft;
        let length = samples.min(LONGEST_SEGMENT.max(turn.ceil() as usize));
        let is_fitted = (WHOLE_TURN * turn..MANY_TURNS * turn).contains(&(length as f64));
        if !is_fitted || length > LONGEST_FITTED {
            return self;
        }
        Self { length, hop: length, lead: samples - length, orders: Some(orders), ..self }
    }

    /// Takes the next samples.
    pub fn extend(&mut self, samples: &[f64]) {
        let (dropped, mut samples) = samples.split_at((self.lead - self.dropped).min(samples.len()));
        self.dropped += dropped.len();
        if self.orders.is_some() {
            return self.pending.extend_from_slice(samples);
        }
        let length = self.length;
        while !samples.is_empty() {
            let (taken, rest) = samples.split_at((length - self.pending.len()).min(samples.len()));
            self.pending.reserve_exact(length - self.pending.len());
            self.pending.extend_from_slice(taken);
            samples = rest;
            if self.pending.len() == length {
                self.add_segment();
                self.pending.drain(..self.hop);
            }
        }
    }

    fn add_segment(&mut self) {
        let length = self.length;
        // Summing about the first sample keeps a small ripple on a large mean, and a constant exact.
        let first = self.pending[0];
        let mean = first + sum_by(&self.pending, |sample| sample - first) / length as f64;
        let mut segment: Vec<f64> = self.pending.iter().map(|sample| sample - mean).collect();
        segment.iter_mut().zip(self.weights.iter()).for_each(|(sample, weight)| *sample *= weight);
        let mut bins = transform(segment);

        self.power.resize(bins.len(), 0.0);
        self.power.iter_mut().zip(&bins).for_each(|(sum, bin)| *sum += bin.norm_sqr());
        if self.estimate == Estimate::Lines {
            // A Hann window takes half of each neighbour from a bin. The mean to remove here is the windowed
            // one, and the last bin's upper neighbour is a mirror image.
            self.hann_power.resize(bins.len(), 0.0);
            bins[0] = bins[1].re.into();
            let mirrored = bins[length - bins.len()].conj();
            let above = bins[2..].iter().chain([&mirrored]);
            for ((sum, pair), above) in self.hann_power[1..].iter_mut().zip(bins.windows(2)).zip(above) {
                *sum += (pair[1] - (pair[0] + above) * 0.5).norm_sqr();
            }
        }
        self.sum_of_means += mean;
        self.segments += 1;
    }

    /// The average over the whole segments taken so far, or `None` if there is none.
    pub fn finish(self) -> Option<Spectrum> {
        if let Some(orders) = &self.orders {
            let span = self.lead..self.lead + self.pending.len();
            return Spectrum::fitted(&self.pending, self.rate, orders, FITTED_LINES)
                .map(|spectrum| Spectrum { span, ..spectrum });
        }
        let (length, segments) = (self.length, self.segments as f64);
        let span = self.lead..self.lead + self.segments.checked_sub(1)? * self.hop + length;
        // All bins but the first, and the last of an even length, stand for a negative frequency too.
        let sides = |bin: usize| if bin == 0 || 2 * bin == length { 1.0 } else { 2.0 };
        let amplitudes = |mut power: Vec<f64>, gain: f64| {
            let scale = 1.0 / (gain * segments.sqrt());
            power.iter_mut().enumerate().for_each(|(bin, value)| *value = sides(bin) * value.sqrt() * scale);
            power
        };
        let mean = self.sum_of_means / segments;
        let resolution = self.rate / length as f64;
        let (values, mut peaks) = match self.estimate {
            Estimate::Lines => {
                let [plain, hann] = [self.power, self.hann_power].map(|sums| amplitudes(sums, length as f64));
                lines::sharpen(&plain, &hann, self.one_period, PEAK_FLOOR)
            }
            Estimate::Amplitude(_) => with_maxima(amplitudes(self.power, self.weights.iter().sum())),
            Estimate::Density(_) => {
                let scale =
                    segments * self.rate * self.weights.iter().map(|weight| weight * weight).sum::<f64>();
                with_maxima(
                    self.power.iter().enumerate().map(|(bin, sum)| sides(bin) * sum / scale).collect(),
                )
            }
        };
        let highest = peaks.iter().map(|peak| peak.value).fold(0.0, f64::max);
        let floor = match self.estimate {
            Estimate::Density(_) => {
                (PEAK_FLOOR.powi(2) * highest).max((ROUNDING * mean).powi(2) / resolution)
            }
            _ => (PEAK_FLOOR * highest).max(ROUNDING * mean.abs()),
        };
        peaks.retain(|peak| peak.value > floor);
        peaks.iter_mut().for_each(|peak| peak.frequency *= resolution);
        let (segments, lines) = (self.segments, Vec::new());
        Some(Spectrum { resolution, name_resolution: resolution, values, mean, segments, span, lines, peaks })
    }
}

/// `values` and their local maxima, each placed in bins by a parabola through the logarithms.
fn with_maxima(values: Vec<f64>) -> (Vec<f64>, Vec<Peak>) {
    let maxima = values.windows(3).zip(1..).filter(|&(_, bin)| lines::stands_out(&values, bin));
    let peaks = maxima.map(|(near, bin)| {
        // A neighbour far below the peak is rounding error, and says nothing of where the peak is.
        let [below, above] = [near[0], near[2]].map(|value| (value / near[1]).max(PEAK_FLOOR).ln());
        Peak { frequency: bin as f64 + 0.5 * (below - above) / (below + above), value: near[1] }
    });
    let peaks = peaks.collect();
    (values, peaks)
}

/// Whole periods where there are few, so that close harmonics fall on bins; else a quick length.
fn automatic_segment(samples: usize, period: Option<f64>) -> usize {
    let longest = samples.min(LONGEST_SEGMENT);
    let Some(period) = period else { return quick_length(longest) };
    let periods = ((longest as f64 + 0.5) / period).floor();
    let whole = ((periods * period).round() as usize).min(longest);
    if periods >= 1.0 && (periods < MANY_PERIODS || quick_length(whole) == whole) {
        whole
    } else {
        quick_length(longest)
    }
}

/// The greatest even length up to `limit` with no prime factor above 7, which transforms quickly.
fn quick_length(limit: usize) -> usize {
    let is_smooth = |mut rest: usize| {
        for prime in [2, 3, 5, 7] {
            while rest.is_multiple_of(prime) {
                rest /= prime;
            }
        }
        rest == 1
    };
    (1..=limit / 2).rev().find(|&half| is_smooth(half)).map_or(0, |half| 2 * half)
}

#[cfg(test)]
mod tests;
