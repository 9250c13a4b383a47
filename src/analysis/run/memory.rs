//! A time run that is kept in memory.

use std::fmt;

use super::{options::RunOptions, summary::RunSummary};
use crate::{
    ChannelData, ChannelInfo, Error, ErrorCode, Result, Scenario, Sink, Status, StoredSpectrum,
    diagnostics::option,
    dynamics::{RunEnd, Sampling},
    numbers::compact,
    store::{Channels, Recorder, Recording, Stop, stream},
};

/// The result of [`run`]: the channels, spectra and summary that a result file would hold.
///
/// A channel is named by its dataset path, with indices from 0 in brackets: `/pins/force[0,4]` is the force of
/// disc 0 on pin 4. A force vector named without its last index is its magnitude. All values are in SI units.
#[derive(Clone)]
pub struct RunResult {
    /// The peaks, ranges, life, main spectral lines and warnings.
    pub summary: RunSummary,
    pub(crate) recording: Recording,
    spectra: Vec<(&'static str, StoredSpectrum)>,
    pub(super) scenario: Scenario,
    pub(super) sampling: Sampling,
    pub(super) ending: RunEnd,
}

/// Simulates a scenario in time, and keeps every sample in memory, up to 4 GB.
///
/// ```
/// use rvdyn::analysis::{RunOptions, run};
///
/// let mut scenario = rvdyn::Scenario::preset("rv-40e")?;
/// scenario.set("run.duration_s", 0.2)?;
/// let result = run(&scenario, &RunOptions::default())?;
/// let force = result.read("/pins/force[0,4]")?;
/// assert!(force.iter().all(|&force| force <= 1.001 * result.summary.statistics.peak_pin_force.force_n));
/// assert!(result.spectrum("disc_bearing")?.amplitude.iter().any(|&newtons| newtons > 100.0));
/// # Ok::<(), rvdyn::Error>(())
/// ```
pub fn run(scenario: &Scenario, options: &RunOptions) -> Result<RunResult> {
    if options.resume {
        return Err(ErrorCode::CannotResume
            .input(format!("{} needs a run that is stored in a file", option("resume"))));
    }
    let mut simulation = scenario.simulation()?;
    let sampling = simulation.plan().sampling();
    let mut recorder = Recorder::new(&scenario.drive, sampling)?;
    recorder.record(simulation.sample())?;
    match stream(&mut simulation, &mut recorder, &options.monitor)? {
        Stop::Finished => {}
        Stop::Interrupted => {
            let reached = compact(simulation.sample().time, 6);
            return Err(ErrorCode::Interrupted.failed(format!("interrupted at {reached} s")));
        }
        Stop::Diverged(cause) => return Err(cause),
    }
    let ending = simulation.ending();
    let (recording, spectra) = recorder.finish(&ending);
    let summary = RunSummary::new(scenario, &simulation, recording.samples(), Status::Complete);
    let summary = summary.completed(scenario, spectra.as_ref(), options);
    let spectra = spectra.iter().flat_map(|all| {
        all.spectra.iter().map(|(signal, spectrum, span)| {
            (
                signal.name,
                StoredSpectrum {
                    frequency: spectrum.frequencies(),
                    amplitude: spectrum.values.clone(),
                    span: *span,
                    steady: all.steady,
                    band: Some(all.band),
                },
            )
        })
    });
    Ok(RunResult {
        summary,
        recording,
        spectra: spectra.collect(),
        scenario: scenario.clone(),
        sampling,
        ending,
    })
}

impl RunResult {
    /// The scenario that was run.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// The channels, `/time` first.
    pub fn channels(&self) -> &[ChannelInfo] {
        self.recording.channels()
    }

    /// The number of samples in each channel.
    pub fn samples(&self) -> usize {
        self.recording.samples()
    }

    /// All values of the channel at `path`, such as `/pins/force`. [`channels`](Self::channels) gives its shape.
    pub fn data(&self, path: &str) -> Result<&ChannelData> {
        self.recording.data(path)
    }

    /// Every sample of the channel `name`, which must have one number per sample.
    pub fn read(&self, name: &str) -> Result<Vec<f64>> {
        Ok(self.recording.values(&[self.recording.column(name)?], 0..self.samples())?.swap_remove(0))
    }

    /// The spectrum with one of the [`StoredSpectrum::names`], such as `disc_bearing`.
    pub fn spectrum(&self, name: &str) -> Result<StoredSpectrum> {
        if !StoredSpectrum::names().any(|known| known == name) {
            let names = StoredSpectrum::names().collect::<Vec<_>>().join(", ");
            return Err(Error::input(format!("there is no spectrum `{name}`; the spectra are {names}")));
        }
        let spectrum = self.spectra.iter().find(|kept| kept.0 == name).map(|kept| kept.1.clone());
        spectrum.ok_or_else(|| {
            ErrorCode::InvalidResult
                .input("the run is too short to have spectra, or `run.channels` leaves this one out")
        })
    }
}

impl fmt::Debug for RunResult {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = out.debug_struct("RunResult");
        fields.field("title", &self.summary.title).field("samples", &self.samples()).finish_non_exhaustive()
    }
}
