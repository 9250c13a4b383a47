//! Running a simulation into a [`Writer`], with the file and the spectra off the stepping thread.

use std::{
    sync::mpsc::{Receiver, SyncSender, channel, sync_channel},
    thread,
    time::{Duration, Instant},
};

use super::Writer;
use crate::{Error, Result, Simulation, dynamics::CHANNELS};

/// The wait for the first checkpoint. It doubles up to the longest, so that a short run pays for none.
const FIRST_WAIT: Duration = Duration::from_millis(50);
const LONGEST_WAIT: Duration = Duration::from_secs(2);
/// A batch is handed over at this many values or steps. Smaller ones wake the writer too often.
const BATCH_VALUES: usize = 1 << 17;
const BATCH_STEPS: u64 = 8000;
/// Batches that may wait for the writer, which bounds the memory.
const WAITING: usize = 4;

/// Why the stepping stopped.
pub(crate) enum Stop {
    Finished,
    Interrupted,
    Diverged(Error),
}

/// Samples on their way to the file.
struct Batch {
    /// Every channel of one sample, then of the next.
    values: Vec<f64>,
    /// The solver's state at the last of them, if it is time to save that.
    checkpoint: Option<Vec<u8>>,
}

/// Records every sample after the simulation's latest, until the run ends or `is_interrupted`. Tells
/// `progress` the number of samples in the file.
pub(crate) fn stream(
    simulation: &mut Simulation,
    writer: &mut Writer,
    is_interrupted: fn() -> bool,
    progress: impl Fn(usize),
) -> Result<Stop> {
    let ((send, batches), (give_back, spares)) = (sync_channel(WAITING), channel());
    thread::scope(|scope| {
        let stepping = thread::Builder::new()
            .spawn_scoped(scope, move || step(simulation, &send, &spares, is_interrupted))?;
        // An error drops the receiver, which ends the stepping too.
        for Batch { values, checkpoint } in batches {
            writer.record_all(&values)?;
            checkpoint.map_or(Ok(()), |state| writer.checkpoint(&state))?;
            progress(writer.recorded());
            // After its last batch, the other thread takes nothing back.
            let _ = give_back.send(values);
        }
        Ok(stepping.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

fn step(
    simulation: &mut Simulation,
    send: &SyncSender<Batch>,
    spares: &Receiver<Vec<f64>>,
    is_interrupted: fn() -> bool,
) -> Stop {
    let (mut saved, mut wait) = (Instant::now(), FIRST_WAIT);
    loop {
        let mut values =
            spares.try_recv().unwrap_or_else(|_| Vec::with_capacity(BATCH_VALUES + BATCH_VALUES / 8));
        values.clear();
        let stop = fill(simulation, &mut values, is_interrupted);
        let checkpoint = (stop.is_none() && saved.elapsed() > wait).then(|| {
            (saved, wait) = (Instant::now(), LONGEST_WAIT.min(2 * wait));
            simulation.checkpoint()
        });
        let is_wanted = send.send(Batch { values, checkpoint }).is_ok();
        if stop.is_some() || !is_wanted {
            return stop.unwrap_or(Stop::Interrupted);
        }
    }
}

/// Steps until a batch of `values` is full, or there is a reason to stop.
fn fill(simulation: &mut Simulation, values: &mut Vec<f64>, is_interrupted: fn() -> bool) -> Option<Stop> {
    for _ in 0..BATCH_STEPS.div_ceil(simulation.plan().steps_per_sample) {
        if simulation.is_finished() || values.len() >= BATCH_VALUES {
            break;
        }
        if is_interrupted() {
            return Some(Stop::Interrupted);
        }
        if let Err(cause) = simulation.advance() {
            return Some(Stop::Diverged(cause));
        }
        for channel in CHANNELS {
            match (channel.values)(simulation.sample()) {
                &[value] => values.push(value),
                several => values.extend_from_slice(several),
            }
        }
    }
    simulation.is_finished().then_some(Stop::Finished)
}
