//! Running a simulation into a [`Writer`], with the file and the spectra off the stepping thread.

use std::{
    mem,
    sync::mpsc::{Receiver, SyncSender, channel, sync_channel},
    thread,
    time::{Duration, Instant},
};

use super::{Writer, chunk::Chunk};
use crate::{Error, Result, Simulation};

/// The wait for the first checkpoint. It doubles up to the longest, so that a short run pays for none.
const FIRST_WAIT: Duration = Duration::from_millis(50);
const LONGEST_WAIT: Duration = Duration::from_secs(2);
/// The steps between two looks at the clock, at most.
const STRETCH: u64 = 4000;
/// Chunks that may wait for the writer, which bounds the memory.
const WAITING: usize = 8;

/// Why the stepping stopped.
pub(crate) enum Stop {
    Finished,
    Interrupted,
    Diverged(Error),
}

/// Samples on their way to the file.
struct Parcel {
    /// Full, unless there is a checkpoint.
    chunk: Chunk,
    /// The solver's state at the last of them, if it is time to save that.
    checkpoint: Option<Vec<u8>>,
}

/// The stepping thread's side.
struct Stepper<'a> {
    simulation: &'a mut Simulation,
    chunk: Chunk,
    parcels: SyncSender<Parcel>,
    /// Chunks that the writer is done with.
    spares: Receiver<Chunk>,
    is_interrupted: fn() -> bool,
}

/// Records every sample after the simulation's latest, until the run ends or `is_interrupted`. Tells
/// `progress` the number of samples so far.
pub(crate) fn stream(
    simulation: &mut Simulation,
    writer: &mut Writer,
    is_interrupted: fn() -> bool,
    progress: impl Fn(usize) + Sync,
) -> Result<Stop> {
    let ((parcels, arrivals), (give_back, spares)) = (sync_channel(WAITING), channel());
    let stepper = Stepper { simulation, chunk: writer.chunk.clone(), parcels, spares, is_interrupted };
    thread::scope(|scope| {
        let stepping = thread::Builder::new().spawn_scoped(scope, || stepper.run(&progress))?;
        // An error drops the receiver, which ends the stepping too.
        for Parcel { chunk, checkpoint } in arrivals {
            // After its last parcel, the other thread takes nothing back.
            let _ = give_back.send(mem::replace(&mut writer.chunk, chunk));
            writer.store_if_full()?;
            checkpoint.map_or(Ok(()), |state| writer.checkpoint(&state))?;
        }
        let (stop, chunk) = stepping.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        writer.chunk = chunk;
        Ok(stop)
    })
}

impl Stepper<'_> {
    /// Returns why it stopped, and the samples since the last full chunk.
    fn run(mut self, progress: impl Fn(usize)) -> (Stop, Chunk) {
        let (mut saved, mut wait) = (Instant::now(), FIRST_WAIT);
        loop {
            let stop = self.fill();
            progress(self.chunk.samples.end);
            let checkpoint = (stop.is_none() && saved.elapsed() > wait).then(|| {
                (saved, wait) = (Instant::now(), LONGEST_WAIT.min(2 * wait));
                self.simulation.checkpoint()
            });
            let is_wanted = self.hand_over(checkpoint);
            if stop.is_some() || !is_wanted {
                return (stop.unwrap_or(Stop::Interrupted), self.chunk);
            }
        }
    }

    /// Steps for a stretch, until the chunk is full or there is a reason to stop.
    fn fill(&mut self) -> Option<Stop> {
        for _ in 0..STRETCH.div_ceil(self.simulation.plan().steps_per_sample) {
            if self.simulation.is_finished() || self.chunk.is_full() {
                break;
            }
            if (self.is_interrupted)() {
                return Some(Stop::Interrupted);
            }
            if let Err(cause) = self.simulation.advance() {
                return Some(Stop::Diverged(cause));
            }
            self.chunk.record(self.simulation.sample());
        }
        self.simulation.is_finished().then_some(Stop::Finished)
    }

    /// Sends the chunk if it is full, or a copy if there is a `checkpoint`. Returns whether the writer is
    /// still there.
    fn hand_over(&mut self, checkpoint: Option<Vec<u8>>) -> bool {
        let chunk = if self.chunk.is_full() {
            let mut next = self.spares.try_recv().unwrap_or_else(|_| self.chunk.clone());
            next.start_at(self.chunk.samples.end);
            mem::replace(&mut self.chunk, next)
        } else if checkpoint.is_some() {
            self.chunk.clone()
        } else {
            return true;
        };
        self.parcels.send(Parcel { chunk, checkpoint }).is_ok()
    }
}
