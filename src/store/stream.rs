//! Running a simulation into a file or into memory, with progress, checkpoints and a way to stop.
//!
//! It takes one thread. A second one for the storing saves a little wall time, but costs more processor
//! time, since every sample then passes between two caches.

use std::time::{Duration, Instant};

use crate::{Error, Monitor, Result, Simulation, Sink, Stage};

/// The time until the first checkpoint. The interval then doubles up to the longest, so that a short run
/// writes no checkpoint.
const FIRST_WAIT: Duration = Duration::from_millis(250);
const LONGEST_WAIT: Duration = Duration::from_secs(2);
/// The approximate number of steps between two readings of the clock.
const STEPS_PER_CLOCK_CHECK: f64 = 4000.0;

/// Stores the samples of a run.
pub(crate) trait RunStore: Sink {
    /// If not, [`checkpoint`](Self::checkpoint) is never called.
    const SAVES_CHECKPOINTS: bool = false;

    /// The number of samples so far.
    fn recorded(&self) -> usize;

    /// Makes everything so far survive a kill, with the solver's `state` at or after the last sample to resume from.
    fn checkpoint(&mut self, _state: &[u8]) -> Result<()> {
        Ok(())
    }
}

/// Why the stepping stopped.
pub(crate) enum Stop {
    Finished,
    Interrupted,
    Diverged(Error),
}

/// Records every sample after the simulation's latest, until the run ends or the `monitor` stops it.
pub(crate) fn stream<S: RunStore>(
    simulation: &mut Simulation,
    store: &mut S,
    monitor: &Monitor,
) -> Result<Stop> {
    monitor.warn(&simulation.plan().warnings);
    simulation.sample_stored_channels();
    let (mut saved, mut wait) = (Instant::now(), FIRST_WAIT);
    loop {
        monitor.report(Stage::Simulating, store.recorded() as u64, Some(simulation.plan().samples));
        if let Some(stop) = advance(simulation, store, monitor)? {
            return Ok(stop);
        }
        if S::SAVES_CHECKPOINTS && saved.elapsed() > wait {
            store.checkpoint(&simulation.checkpoint())?;
            (saved, wait) = (Instant::now(), LONGEST_WAIT.min(2 * wait));
        }
    }
}

/// Advances by about [`STEPS_PER_CLOCK_CHECK`] steps, to a state that can be saved, or until there is a reason to stop.
fn advance(simulation: &mut Simulation, store: &mut impl Sink, monitor: &Monitor) -> Result<Option<Stop>> {
    let plan = simulation.plan();
    let until = simulation.sample().time + STEPS_PER_CLOCK_CHECK * plan.step.min(plan.sample_rate.recip());
    while !simulation.is_finished() {
        // Only a state that is at its sample can be saved.
        if !simulation.is_ahead() {
            if monitor.should_stop() {
                return Ok(Some(Stop::Interrupted));
            } else if simulation.sample().time >= until {
                return Ok(None);
            }
        }
        match simulation.advance_tick() {
            Ok(true) => store.record(simulation.sample())?,
            Ok(false) => {}
            Err(cause) => return Ok(Some(Stop::Diverged(cause))),
        }
    }
    Ok(Some(Stop::Finished))
}

#[cfg(all(test, feature = "hdf5"))]
mod tests {
    use std::{
        iter,
        path::Path,
        sync::atomic::{AtomicIsize, Ordering},
    };

    use super::*;
    use crate::{
        ResultFile, Scenario,
        store::{OutputLock, ResultHeader, ResultWriter, chunk::Chunk},
    };

    const REAL: &str = "drive.preset = \"rv-40e\"\nrun = { duration_s = 0.2, sample_rate_hz = 1e4 }";
    const SPARSE: &str = "drive.preset = \"rv-40e\"\nrun = { duration_s = 2, sample_rate_hz = 1 }";
    const LARGEST: &str = r#"
        drive.cycloid = { pins = 200, discs = 4, pin_circle_radius_mm = 150, pin_radius_mm = 1.2, eccentricity_mm = 0.5 }
        drive.first_stage = { sun_teeth = 36, planet_teeth = 24, stiffness_variation = 0.6 }
        drive.cranks.count = 6
        drive.contact.friction = 0.05
        input.speed_rpm = 500
        load.torque_nm = 2000
        run = { model = "planar", duration_s = 0.02, sample_rate_hz = 1e4 }
    "#;

    /// Starts or resumes a run and adds up to `samples` samples, or intervals between them. Returns whether
    /// that finished it.
    fn run_for(scenario: &Scenario, output: &Path, samples: isize) -> bool {
        let (mut simulation, toml) = (scenario.simulation().unwrap(), scenario.to_toml());
        let header = ResultHeader {
            scenario: &toml,
            tables: &[],
            drive: &scenario.drive,
            sampling: simulation.plan().sampling(),
        };
        let output_lock = OutputLock::new(output, &scenario.inputs).unwrap();
        let mut writer = if output_lock.partial().exists() {
            ResultWriter::resume(output_lock, &header, |state| simulation.restore(state)).unwrap()
        } else {
            let mut writer = ResultWriter::create(output_lock, &header).unwrap();
            writer.record(simulation.sample()).unwrap();
            writer
        };
        let left = AtomicIsize::new(samples);
        let monitor = Monitor::default().stop_when(move || left.fetch_sub(1, Ordering::Relaxed) <= 0);
        if let Stop::Finished = stream(&mut simulation, &mut writer, &monitor).unwrap() {
            writer.spectra(&simulation.ending()).unwrap();
            writer.complete(&serde_json::to_string(&simulation.summary()).unwrap()).unwrap();
            return true;
        }
        // A larger attribute would leave the header that it shares with its count of samples.
        let state = simulation.checkpoint();
        assert!(state.len() < 60_000, "{} bytes", state.len());
        writer.interrupt("{}", &state).unwrap();
        false
    }

    #[test]
    fn a_run_resumed_at_and_around_the_end_of_a_chunk_is_the_unbroken_run() {
        for text in [REAL, LARGEST] {
            let (scenario, folder) = (Scenario::parse(text).unwrap(), tempfile::TempDir::new().unwrap());
            let paths = ["unbroken.h5", "resumed.h5"].map(|name| folder.path().join(name));
            assert!(run_for(&scenario, &paths[0], isize::MAX));
            let rows = Chunk::new(&scenario.drive, scenario.simulation().unwrap().plan().sampling()).rows;
            for samples in [rows as isize - 2, 1, 0, 1, rows as isize / 2] {
                assert!(!run_for(&scenario, &paths[1], samples));
            }
            assert!(run_for(&scenario, &paths[1], isize::MAX));

            let [unbroken, resumed] = paths.map(|path| {
                let result = ResultFile::open(path).unwrap();
                let values = result.read_columns(&result.all_columns(), 0..result.samples()).unwrap();
                (values, result.spectrum("input_torque").unwrap(), result.summary_json())
            });
            assert!(unbroken == resumed);
        }
    }

    #[test]
    fn a_run_resumed_between_two_samples_is_the_unbroken_run() {
        let (scenario, folder) = (Scenario::parse(SPARSE).unwrap(), tempfile::TempDir::new().unwrap());
        let paths = ["unbroken.h5", "resumed.h5"].map(|name| folder.path().join(name));
        assert!(run_for(&scenario, &paths[0], isize::MAX));
        let stops = iter::repeat_with(|| run_for(&scenario, &paths[1], 1)).take_while(|finished| !finished);
        assert!(stops.count() > 4);
        let [unbroken, resumed] = paths.map(|path| {
            let result = ResultFile::open(path).unwrap();
            (result.read_columns(&result.all_columns(), 0..3).unwrap(), result.summary_json())
        });
        assert!(unbroken == resumed);
    }
}
