//! The spectrum of a record, with its peaks named.

#[cfg(feature = "traces")]
mod measured;
mod notes;

use std::f64::consts::TAU;

use super::{Domain, Machine, Measure, Record, Source, record::beyond_band_note};
use crate::{
    Result, Warning,
    diagnostics::option,
    numbers::fixed,
    signal::{Estimate, LineCauses, Method, Peak, Spectrum, WHOLE_TURN},
    units::RPM,
};

/// This many peaks are named at least, so that a family of harmonics is seen whole.
const PEAKS_NAMED: usize = 60;

/// The most lines that are fitted, however many peaks are asked for.
const MOST_LINES: usize = 200;

/// A speed that varies by less than this fraction gives each order one frequency.
const STEADY: f64 = 0.02;

/// How a record is analysed and how much is shown.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SpectrumSettings {
    /// Its fundamental is left to the analysis.
    pub method: Method,
    /// The most peaks to list.
    pub peaks: usize,
    /// The highest frequency or order to show.
    pub limit: Option<f64>,
}

impl Default for SpectrumSettings {
    fn default() -> Self {
        Self { method: Method::default(), peaks: 10, limit: None }
    }
}

/// A peak and its likely cause.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NamedPeak {
    /// In Hz, or as an order, according to the spectrum's [`Domain`].
    pub frequency: f64,
    /// The amplitude or the density, in the spectrum's unit.
    pub value: f64,
    /// The order, harmonic, sideband or mode at that frequency, such as `3×crank` or `mode 1`.
    pub name: Option<String>,
}

/// A spectrum with its peaks named. Frequencies are in Hz or are orders, according to its [`Domain`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SpectrumAnalysis {
    /// The channel or the column.
    pub channel: String,
    /// The unit of the values: SI for a result, and a trace's own for a trace.
    pub unit: String,
    /// Whether frequencies are in Hz or are orders.
    pub domain: Domain,
    /// The frequency of each bin, up to the limit that was asked for.
    pub frequencies: Vec<f64>,
    /// The peak amplitude or the power density in each bin.
    pub values: Vec<f64>,
    /// The highest peaks, the highest first.
    pub peaks: Vec<NamedPeak>,
    /// The distance between bins.
    pub resolution: f64,
    /// The number of segments that were averaged.
    pub segments: usize,
    /// The signal's mean, which was removed. A measured spectrum has none.
    pub mean: Option<f64>,
    /// The first and the last time used, s; for a trace against angle, in turns. A measured spectrum has none.
    pub span: Option<[f64; 2]>,
    /// The input's speed if the drive is known, else that of the shaft measured. `None` unless it is steady.
    pub speed_rpm: Option<f64>,
    /// The end of a run's resolved band. No peak above it is listed.
    pub band: Option<f64>,
    /// How the samples were treated, and which peaks are uncertain.
    pub notes: Vec<String>,
    /// What was assumed, and why the spectrum may be wrong.
    pub warnings: Vec<Warning>,
    pub(crate) measure: Measure,
    /// The whole spectrum, with its fitted lines.
    pub(crate) estimate: Spectrum,
    pub(crate) span_unit: &'static str,
    /// The unit in which the mean is shown, and its size in the channel's.
    pub(crate) mean_unit: (String, f64),
    /// The speed of the shaft whose turns orders count, if it is known and steady, rad/s.
    pub(crate) speed: Option<f64>,
    /// The magnitude of the drive's ratio, if that shaft is the output of a known drive.
    pub(crate) ratio: Option<f64>,
    pub(crate) limit: Option<f64>,
    pub(crate) source: Source,
}

impl SpectrumAnalysis {
    /// The spectrum of `record`. Peaks are named if the `machine` that made it is given.
    pub(crate) fn new(record: &Record, machine: Option<&Machine>, options: SpectrumSettings) -> Result<Self> {
        let (domain, all) = (record.domain, 0..record.values.len());
        let range = record.speed_range(&all);
        let varies = range.filter(|[low, high]| high - low > STEADY * high);
        let speed = record.speed(&all).filter(|&speed| speed > 0.0 && varies.is_none());
        let (excitations, shaft) = (record.excitations(machine), domain.shaft(speed));
        let turns = shaft.map(|shaft| shaft * all.len() as f64 / record.rate);
        let method = options.method;
        let fits_lines =
            method.estimate == Estimate::Lines && method.segment.is_none() && turns >= Some(WHOLE_TURN);
        let spectrum = match shaft.filter(|_| fits_lines) {
            Some(shaft) => record.fitted_spectrum(
                &excitations.expected(shaft),
                options.peaks.clamp(PEAKS_NAMED, MOST_LINES),
            )?,
            None => {
                let fundamental = machine.and_then(|machine| machine.fundamental(record, speed));
                record.spectrum(Method { fundamental, ..method })?
            }
        };
        let sources = match machine {
            Some(machine) => machine.sources(domain, speed),
            None => shaft.map(|shaft| excitations.sources(shaft)).unwrap_or_default(),
        };
        let band = record.band_limit(&all);
        let limit = options.limit.into_iter().chain(band).reduce(f64::min);
        let peaks = named_peaks(&spectrum, &sources, record.rate, SpectrumSettings { limit, ..options });

        let ratio = machine.map(|machine| machine.ratio);
        let mut notes = record.notes.clone();
        let unlimited = spectrum.peaks_up_to(options.limit.unwrap_or(f64::INFINITY), options.peaks);
        if unlimited.iter().any(|peak| band.is_some_and(|band| peak.frequency > band)) {
            notes.extend(record.band.map(beyond_band_note));
        }
        if let Some([low, high]) = varies {
            let of_orders = format!(
                "the orders. Use {orders} or {spectrogram}, \
                     or choose a steady span with {from_s} and {to_s}",
                orders = option("orders").spelled(),
                spectrogram = option("spectrogram").spelled(),
                from_s = option("from_s").spelled(),
                to_s = option("to_s").spelled()
            );
            let effect = domain.choose(of_orders.as_str(), "the natural frequencies over many orders");
            let change = fixed((100.0 * (1.0 - low / high)).floor(), 0);
            notes
                .push(format!("The speed varies by {change} % or more in this span, which smears {effect}."));
        }
        if machine.is_some_and(|machine| machine.modes.is_empty()) {
            notes.push(format!(
                "No mode is named, since the drive is slack at this torque; {torque_nm} gives another.",
                torque_nm = option("torque_nm").spelled()
            ));
        }
        let is_named = |word: &str| peaks.iter().flat_map(|peak| &peak.name).any(|name| name.contains(word));
        if is_named("alias") {
            notes.push("An alias is a line that is too fast for the samples; a higher sample rate shows it where it is.".into());
        }
        if let Some(shaft) = shaft.filter(|_| !peaks.is_empty()) {
            notes.extend(notes::separation_notes(&spectrum, &peaks, &excitations, shaft, fits_lines));
        }
        let (measure, unit) = Measure::new(record, options.method.estimate);
        let (frequencies, values) = bins_up_to(options.limit, spectrum.frequencies(), &spectrum.values);
        let ends = [spectrum.span.start, spectrum.span.end - 1];
        Ok(Self {
            channel: record.name.clone(),
            unit,
            domain,
            frequencies,
            values,
            peaks,
            resolution: spectrum.resolution,
            segments: spectrum.segments,
            mean: Some(spectrum.mean),
            span: Some(ends.map(|sample| record.middle(&(sample..sample + 1)))),
            speed_rpm: speed_rpm(speed, ratio),
            band,
            notes,
            warnings: Vec::new(),
            measure,
            estimate: spectrum,
            span_unit: record.progress()[2],
            mean_unit: record.shown.clone(),
            speed,
            ratio,
            limit: options.limit,
            source: Source::default(),
        })
    }

    /// Each bin's frequency and value.
    pub(crate) fn bins(&self) -> impl Iterator<Item = (f64, f64)> {
        self.frequencies.iter().copied().zip(self.values.iter().copied())
    }

    /// The frequency of a `peak` in Hz. In an order spectrum, that takes a steady speed.
    pub fn frequency_hz(&self, peak: &NamedPeak) -> Option<f64> {
        self.domain.choose(Some(peak.frequency), self.speed.map(|speed| peak.frequency * (speed / TAU)))
    }

    /// The order of a `peak`, per turn of the output if the drive is known. Along frequency, that takes a steady speed.
    pub fn order(&self, peak: &NamedPeak) -> Option<f64> {
        self.domain.choose(self.speed.map(|speed| peak.frequency / (speed / TAU)), Some(peak.frequency))
    }
}

/// The `frequencies` up to `limit`, and their `values`.
fn bins_up_to(limit: Option<f64>, mut frequencies: Vec<f64>, values: &[f64]) -> (Vec<f64>, Vec<f64>) {
    frequencies.retain(|&frequency| limit.is_none_or(|limit| frequency <= limit));
    let values = values[..frequencies.len()].to_vec();
    (frequencies, values)
}

/// The input's speed in rpm, from the output's `speed` in rad/s. Without a `ratio` the two shafts are one.
fn speed_rpm(speed: Option<f64>, ratio: Option<f64>) -> Option<f64> {
    speed.map(|speed| speed * ratio.unwrap_or(1.0) / RPM)
}

/// The highest peaks of a `spectrum` of samples at `rate`, each with its likeliest cause among the `sources`.
fn named_peaks(
    spectrum: &Spectrum,
    sources: &LineCauses,
    rate: f64,
    options: SpectrumSettings,
) -> Vec<NamedPeak> {
    let peaks = spectrum.peaks_up_to(options.limit.unwrap_or(f64::INFINITY), options.peaks.max(PEAKS_NAMED));
    let names = sources.name(&peaks, spectrum.name_resolution, rate);
    let named = |(&Peak { frequency, value }, name)| NamedPeak { frequency, value, name };
    peaks.iter().zip(names).take(options.peaks).map(named).collect()
}
