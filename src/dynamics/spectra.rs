//! The line spectra of a run.
//!
//! They are taken from the solver's steps through an anti-aliasing filter, and not from the instantaneous samples.

use std::ops::Range;

use super::{
    sample::SignalValues, sampling::Sampling, signals::SpectrumSignal, solution::Solution, system::System,
};
use crate::{
    drive::{Drive, excitations::Excitations},
    mechanism::{Forces, OUTPUT},
    signal::{Analyser, AntiAliasingFilter, Method, Spectrum},
};

/// The [`SIGNALS`](super::signals::SIGNALS) at the end of a step.
#[inline(always)]
pub(super) fn signal_values(system: &System, solution: &Solution, forces: &Forces) -> SignalValues {
    [
        system.mechanism.transmission_error(&solution.position),
        solution.velocity[OUTPUT].z,
        system.torques(solution).0,
        forces.mesh.stiffness,
        forces.pins[0].force[0],
        forces.disc_bearings[0][0].length(),
        forces.support_bearings[0].length(),
    ]
}

/// The data needed to finish the spectra once a run has ended.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RunEnd {
    /// The filtered samples that the filter's delay has held back.
    pub last_samples: [SignalValues; AntiAliasingFilter::DELAY],
    /// Whether the speed held in the span that was planned to be steady.
    pub stayed_steady: bool,
    /// The highest frequency that the steps resolved in that span, Hz.
    pub resolved_band: f64,
}

/// The spectra of a run.
pub(crate) struct Spectra {
    /// Whether they cover a steady part of the run.
    pub steady: bool,
    /// The highest frequency that both the step and the sample rate resolve, Hz. Amplitudes above it are zero.
    pub band: f64,
    /// Each signal that is kept, and its spectrum with the first and the last time that it covers, s.
    pub spectra: Vec<(&'static SpectrumSignal, Spectrum, [f64; 2])>,
}

impl Spectra {
    /// The first and the last time that any of them covers. Each drops a little at the start, to hold whole
    /// periods.
    pub fn span(&self) -> [f64; 2] {
        let [from, to] = self.spectra[0].2;
        [self.spectra.iter().map(|(_, _, span)| span[0]).fold(from, f64::min), to]
    }
}

/// Makes the [`Spectra`] from the filtered samples as they arrive.
pub(crate) struct RunAnalyser {
    /// The samples that the spectra cover.
    samples: Range<usize>,
    steady: bool,
    sample_rate: f64,
    /// The number of delayed samples received.
    received: usize,
    /// One for each signal that is kept, with its index.
    analysers: Vec<(usize, &'static SpectrumSignal, Analyser)>,
}

impl RunAnalyser {
    /// Over the steady span, or over the whole of a run that has none. `None` if the run is too short, or keeps no
    /// spectrum.
    pub fn new(sampling: Sampling, drive: &Drive) -> Option<Self> {
        sampling.channels.signals().next()?;
        let cycloid = &drive.cycloid;
        let over = |samples: Range<usize>, steady: bool| {
            let turns = sampling.output_frequency.filter(|_| steady);
            let analyser = |order: usize| {
                let fundamental = turns.map(|turns| turns * order as f64);
                let analyser =
                    Analyser::new(samples.len(), sampling.rate, Method { fundamental, ..Method::default() })?;
                // Only then are there lines at neighbouring orders, such as those of the orbit and of the crank.
                Some(match turns.filter(|_| drive.mesh_cycles_differ()) {
                    Some(turns) => analyser.separating(samples.len(), Excitations::of(drive).expected(turns)),
                    None => analyser,
                })
            };
            // A pin's force repeats with the disc's orbit, and the rest with the crank.
            let (orbit, crank) = (analyser(cycloid.lobes())?, analyser(cycloid.pins)?);
            let analysers = sampling.channels.signals().map(|(index, signal)| {
                (index, signal, if signal.name == "pin_force" { &orbit } else { &crank }.clone())
            });
            Some(Self {
                samples,
                steady,
                sample_rate: sampling.rate,
                received: 0,
                analysers: analysers.collect(),
            })
        };
        let steady = sampling.steady_span.and_then(|span| {
            let [from, to] = span.map(|time| time * sampling.rate);
            over((from - 1e-6).ceil() as usize..sampling.samples.min((to + 1e-6) as usize + 1), true)
        });
        steady.or_else(|| over(0..sampling.samples, false))
    }

    /// Takes the next `count` filtered samples, as the `column` of each signal given its index.
    pub fn extend(&mut self, count: usize, column: impl Fn(usize) -> Vec<f64>) {
        let [from, to] = [self.samples.start, self.samples.end]
            .map(|bound| (bound + AntiAliasingFilter::DELAY).saturating_sub(self.received).min(count));
        self.received += count;
        if from < to {
            for (index, _, analyser) in &mut self.analysers {
                analyser.extend(&column(*index)[from..to]);
            }
        }
    }

    /// [`extend`](Self::extend), sample by sample.
    pub fn extend_by_rows(&mut self, rows: &[SignalValues]) {
        self.extend(rows.len(), |index| rows.iter().map(|row| row[index]).collect());
    }

    /// The spectra, or `None` if too few samples were received.
    pub fn finish(mut self, ending: &RunEnd) -> Option<Spectra> {
        self.extend_by_rows(&ending.last_samples);
        let band = ending.resolved_band.min(AntiAliasingFilter::PASS_BAND * self.sample_rate);
        let spectra = self.analysers.into_iter().map(|(_, signal, analyser)| {
            let spectrum = analyser.finish()?.low_pass(band);
            let ends = [spectrum.span.start, spectrum.span.end - 1];
            Some((
                signal,
                spectrum,
                ends.map(|sample| (self.samples.start + sample) as f64 / self.sample_rate),
            ))
        });
        Some(Spectra {
            steady: self.steady && ending.stayed_steady,
            band,
            spectra: spectra.collect::<Option<_>>()?,
        })
    }
}
