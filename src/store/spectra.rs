//! The spectra of a result, made as its samples pass.

use std::ops::Range;

use rust_hdf5::{H5File, H5Group};

use super::{
    Layout,
    chunk::Chunk,
    format::{AMPLITUDE, FREQUENCY, SPAN, SPECTRA, STEADY},
    track::{Track, describe},
};
use crate::signal::{Analyser, Method, Spectrum};

/// Each spectrum's name, its channel, and what that channel's first entry is.
#[rustfmt::skip]
const SUBJECTS: [(&str, &str, &str); 7] = [
    ("transmission_error", "/output/transmission_error", "the transmission error"),
    ("output_speed", "/output/speed", "the carrier's speed"),
    ("input_torque", "/input/torque", "the motor's torque"),
    ("mesh_stiffness", "/mesh/stiffness", "the mesh stiffness"),
    ("pin_force", "/pins/force", "the force of disc 0 on pin 0"),
    ("disc_bearing", "/bearings/disc/force", "the magnitude of the bearing force of crank 0 on disc 0"),
    ("support_bearing", "/bearings/support/force", "the magnitude of the force of the carrier on crank 0"),
];

/// About what the spectra of `samples` samples add to a file: two arrays, each half a segment long.
pub(super) fn most_bytes(samples: usize) -> usize {
    SUBJECTS.len() * samples.min(1 << 16) * size_of::<f64>()
}

/// The spectra of a run, as they were stored.
pub(crate) struct Spectra {
    /// The first and last time that they cover, s. Each drops a little at the start, to hold whole periods.
    pub span: [f64; 2],
    /// Whether that is a steady part of the run.
    pub steady: bool,
    /// Each with its name in the file and its SI unit.
    pub named: Vec<(&'static str, &'static str, Spectrum)>,
}

/// The spectra of a run in the making.
pub(super) struct Analysis {
    samples: Range<usize>,
    pub steady: bool,
    sample_rate: f64,
    /// One per subject.
    analysers: Vec<Analyser>,
}

impl Analysis {
    /// Over the steady span, or over the whole of a run that has none. `None` if the run is too short.
    pub fn new(layout: &Layout) -> Option<Self> {
        let over = |samples: Range<usize>, steady: bool| {
            let analyser = |order: usize| {
                let fundamental =
                    layout.output_frequency.filter(|_| steady).map(|turns| turns * order as f64);
                Analyser::new(samples.len(), layout.sample_rate, Method { fundamental, ..Method::default() })
            };
            // A pin's force repeats with the disc's orbit, and the rest with the crank.
            let cycloid = &layout.drive.cycloid;
            let (orbit, crank) = (analyser(cycloid.lobes())?, analyser(cycloid.pins)?);
            let analysers =
                SUBJECTS.map(|(name, ..)| if name == "pin_force" { &orbit } else { &crank }.clone()).into();

            Some(Self { samples, steady, sample_rate: layout.sample_rate, analysers })
        };
        let steady = layout.steady_span.and_then(|span| {
            let [from, to] = span.map(|time| time * layout.sample_rate);
            over((from - 1e-6).ceil() as usize..layout.samples.min((to + 1e-6) as usize + 1), true)
        });
        steady.or_else(|| over(0..layout.samples, false))
    }

    /// Takes the samples of the next chunk.
    pub fn extend(&mut self, Chunk { tracks, samples, .. }: &Chunk) {
        let [from, to] = [self.samples.start, self.samples.end]
            .map(|bound| bound.clamp(samples.start, samples.end) - samples.start);
        for ((_, path, _), analyser) in SUBJECTS.iter().zip(&mut self.analysers) {
            analyser.extend(&track(tracks, path).first_entries(to)[from..]);
        }
    }

    /// Writes the spectra to `file`. `None` if too few samples came.
    pub fn store(self, file: &H5File, tracks: &[Track]) -> rust_hdf5::Result<Option<Spectra>> {
        let spectra: Option<Vec<Spectrum>> = self.analysers.into_iter().map(Analyser::finish).collect();
        let Some(spectra) = spectra else { return Ok(None) };
        let span = |Spectrum { span, .. }: &Spectrum| {
            [span.start, span.end - 1].map(|at| (self.samples.start + at) as f64 / self.sample_rate)
        };
        let label = |group: H5Group, span: [f64; 2]| {
            group.set_attr_array_numeric(SPAN, &span)?;
            group.set_attr_numeric(STEADY, &u8::from(self.steady)).map(|()| group)
        };
        let [from, to] = span(&spectra[0]);
        let whole = [spectra.iter().map(|spectrum| span(spectrum)[0]).fold(from, f64::min), to];
        let parent = label(file.create_group(SPECTRA)?, whole)?;
        for ((name, path, what), spectrum) in SUBJECTS.iter().zip(&spectra) {
            let group = label(parent.create_group(name)?, span(spectrum))?;
            let description = format!("Single-sided peak amplitude of {what}, its mean removed");
            for (name, values, unit, description) in [
                (FREQUENCY, &spectrum.frequencies(), "Hz", "Frequency of each bin"),
                (AMPLITUDE, &spectrum.values, track(tracks, path).channel.unit, &description),
            ] {
                let dataset = group.new_dataset::<f64>().shape([values.len()]).create(name)?;
                dataset.write_raw(values)?;
                describe(&dataset, unit, description)?;
            }
        }
        let named = SUBJECTS.iter().zip(spectra);
        let named = named
            .map(|(&(name, path, _), spectrum)| (name, track(tracks, path).channel.unit, spectrum))
            .collect();
        Ok(Some(Spectra { span: whole, steady: self.steady, named }))
    }
}

fn track<'a>(tracks: &'a [Track], path: &str) -> &'a Track {
    tracks.iter().find(|track| track.channel.path == path).expect("each subject is a channel")
}
