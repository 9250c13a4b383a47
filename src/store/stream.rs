//! Running a simulation into a file or into memory, with the stepping on one thread, and the storing and the
//! spectra on another.

use std::{
    iter, mem,
    sync::mpsc::{Receiver, SyncSender, TryRecvError, channel, sync_channel},
    thread,
    time::{Duration, Instant},
};

use super::chunk::Chunk;
use crate::{Error, Monitor, Result, Simulation, Stage};

/// The time until the first checkpoint. The interval then doubles up to the longest, so that a short run
/// writes no checkpoint.
const FIRST_WAIT: Duration = Duration::from_millis(50);
const LONGEST_WAIT: Duration = Duration::from_secs(2);
/// The approximate number of steps between two readings of the clock.
const STEPS_PER_CLOCK_CHECK: f64 = 4000.0;
/// The number of chunks that may be queued for the writer, which bounds the memory. The queue covers the time
/// that the writer needs for one segment of the spectra.
const QUEUE_LENGTH: usize = 16;
/// How many times the writer polls for a batch, and how long it sleeps in between, before it blocks.
const POLLING: (usize, Duration) = (20, Duration::from_micros(500));

/// Stores the chunks of a run.
pub(crate) trait ChunkSink {
    /// If not, [`checkpoint`](Self::checkpoint) is never called, and only the last chunk may be partly filled.
    const SAVES_CHECKPOINTS: bool;

    /// The samples since the last full chunk, from which the stepping continues.
    fn chunk(&self) -> &Chunk;

    /// Takes the next samples, and returns a chunk that is no longer needed.
    fn take(&mut self, chunk: Chunk) -> Result<Chunk>;

    /// Makes everything so far survive a kill, with the solver's `state` at the last sample to resume from.
    fn checkpoint(&mut self, state: &[u8]) -> Result<()>;
}

/// Why the stepping stopped.
pub(crate) enum Stop {
    Finished,
    Interrupted,
    Diverged(Error),
}

/// A message from the stepping thread to the writer.
struct Batch {
    /// The samples. The chunk is full unless there is a checkpoint.
    chunk: Chunk,
    /// The solver's state at or after the last of them, if it is time to save that.
    checkpoint: Option<Vec<u8>>,
}

/// The state of the stepping thread.
struct Stepper<'a> {
    simulation: &'a mut Simulation,
    chunk: Chunk,
    batches: SyncSender<Batch>,
    /// Chunks that the writer has returned for reuse.
    spares: Receiver<Chunk>,
    monitor: &'a Monitor,
}

/// Records every sample after the simulation's latest, until the run ends or the `monitor` stops it.
pub(crate) fn stream<S: ChunkSink>(
    simulation: &mut Simulation,
    writer: &mut S,
    monitor: &Monitor,
) -> Result<Stop> {
    monitor.warn(&simulation.plan().warnings);
    let ((batches, arrivals), (give_back, spares)) = (sync_channel(QUEUE_LENGTH), channel());
    let stepper = Stepper { simulation, chunk: writer.chunk().clone(), batches, spares, monitor };
    thread::scope(|scope| {
        let stepping = thread::Builder::new().spawn_scoped(scope, || stepper.run(S::SAVES_CHECKPOINTS))?;
        // An error drops the receiver, which ends the stepping too.
        for Batch { chunk, checkpoint } in iter::from_fn(move || receive(&arrivals)) {
            // After its last batch, the other thread takes nothing back.
            let _ = give_back.send(writer.take(chunk)?);
            checkpoint.map_or(Ok(()), |state| writer.checkpoint(&state))?;
        }
        let (stop, chunk) = stepping.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        writer.take(chunk).map(|_| stop)
    })
}

/// The next batch, or `None` after the last. Waking a blocked thread delays the thread that wakes it, so the
/// writer polls while batches arrive quickly.
fn receive(arrivals: &Receiver<Batch>) -> Option<Batch> {
    for _ in 0..POLLING.0 {
        match arrivals.try_recv() {
            Err(TryRecvError::Empty) => thread::sleep(POLLING.1),
            arrived => return arrived.ok(),
        }
    }
    arrivals.recv().ok()
}

impl Stepper<'_> {
    /// Returns why it stopped, and the samples since the last full chunk.
    fn run(mut self, saves_checkpoints: bool) -> (Stop, Chunk) {
        let (mut saved, mut wait) = (Instant::now(), FIRST_WAIT);
        loop {
            self.monitor.report(
                Stage::Simulating,
                self.chunk.samples.end as u64,
                Some(self.simulation.plan().samples),
            );
            let stop = self.fill();
            let checkpoint = (saves_checkpoints
                && stop.is_none()
                && !self.simulation.is_ahead()
                && saved.elapsed() > wait)
                .then(|| {
                    (saved, wait) = (Instant::now(), LONGEST_WAIT.min(2 * wait));
                    self.simulation.checkpoint()
                });
            let is_wanted = self.send_chunk(checkpoint);
            if stop.is_some() || !is_wanted {
                return (stop.unwrap_or(Stop::Interrupted), self.chunk);
            }
        }
    }

    /// Advances by about [`STEPS_PER_CLOCK_CHECK`] steps, or until the chunk is full or there is a reason to
    /// stop.
    fn fill(&mut self) -> Option<Stop> {
        let until = self.simulation.sample().time + STEPS_PER_CLOCK_CHECK * self.simulation.plan().step;
        while !self.simulation.is_finished() && !self.chunk.is_full() {
            // Only a state that is at its sample can be saved.
            if !self.simulation.is_ahead() {
                if self.monitor.should_stop() {
                    return Some(Stop::Interrupted);
                } else if self.simulation.sample().time >= until {
                    break;
                }
            }
            match self.simulation.advance_tick() {
                Ok(true) => self.chunk.record(self.simulation.sample()),
                Ok(false) => {}
                Err(cause) => return Some(Stop::Diverged(cause)),
            }
        }
        self.simulation.is_finished().then_some(Stop::Finished)
    }

    /// Sends the chunk if it is full, or a copy if there is a `checkpoint`. Returns whether the writer is
    /// still receiving.
    fn send_chunk(&mut self, checkpoint: Option<Vec<u8>>) -> bool {
        let chunk = if self.chunk.is_full() {
            let mut next = self.spares.try_recv().unwrap_or_else(|_| self.chunk.clone());
            next.start_at(self.chunk.samples.end);
            mem::replace(&mut self.chunk, next)
        } else if checkpoint.is_some() {
            // The writer returns a chunk for this copy too, so one spare goes, or they would pile up.
            drop(self.spares.try_recv());
            self.chunk.clone()
        } else {
            return true;
        };
        self.batches.send(Batch { chunk, checkpoint }).is_ok()
    }
}

#[cfg(all(test, feature = "hdf5"))]
mod tests {
    use std::{
        path::Path,
        sync::atomic::{AtomicIsize, Ordering},
    };

    use super::*;
    use crate::{
        ResultFile, Scenario, Sink,
        store::{OutputLock, ResultHeader, ResultWriter},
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
