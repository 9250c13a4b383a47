//! Long work on a thread of its own, so that other Python threads run and Ctrl-C is seen.

use std::{
    panic, process,
    sync::{
        Arc, LazyLock, Mutex, PoisonError,
        atomic::{AtomicBool, Ordering},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::Duration,
};

use pyo3::prelude::*;
use rvdyn::{Error, ErrorKind, Monitor, Progress};

use crate::errors::{OrRaise, in_python_terms, spell};

/// The time between two checks for signals.
const POLL: Duration = Duration::from_millis(50);
/// How long work that was told to stop may take to close its files. An analysis that cannot be stopped is then
/// left to end in the background.
const GRACE: Duration = Duration::from_secs(2);
/// The stack size of a process's main thread, which the command runs on.
const STACK_BYTES: usize = 8 << 20;

/// The first process that did any work. Threads do not survive a fork, so its children cannot use rayon's global pool.
static FIRST_PROCESS: LazyLock<u32> = LazyLock::new(process::id);

/// A Python function of the stage's name, the count done and the total.
pub type Listener<'py> = Option<Bound<'py, PyAny>>;

/// Does `work` without the GIL. An exception from a signal handler or from the `listener` stops it.
pub fn work<T: Send + 'static>(
    py: Python,
    listener: Listener,
    work: impl FnOnce(Monitor) -> rvdyn::Result<T> + Send + 'static,
) -> PyResult<T> {
    let (stop, latest) = (Arc::new(AtomicBool::new(false)), Arc::new(Mutex::new(None::<Progress>)));
    let (stopped, kept) = (stop.clone(), latest.clone());
    let monitor = Monitor::default()
        .stop_when(move || stopped.load(Ordering::Relaxed))
        .on_progress(move |progress| *kept.lock().unwrap_or_else(PoisonError::into_inner) = Some(*progress));
    let (is_forked, (sender, mut receiver)) = (*FIRST_PROCESS != process::id(), mpsc::channel());
    let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        let work = || in_python_terms(|| work(monitor));
        // Nobody receives the result of work that was left behind.
        let _ = sender.send(if is_forked { in_own_pool(work) } else { work() });
    })?;
    let mut wait = |time| {
        let receiver = &mut receiver;
        py.detach(move || receiver.recv_timeout(time))
    };
    loop {
        match wait(POLL) {
            Ok(result) => return result.or_raise(),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                panic::resume_unwind(worker.join().expect_err("only a panic sends no result"))
            }
        }
        let progress = latest.lock().unwrap_or_else(PoisonError::into_inner).take();
        let told = py.check_signals().and_then(|()| match listener.as_ref().zip(progress) {
            Some((listener, Progress { stage, done, total, .. })) => {
                listener.call1((format!("{stage:?}").to_lowercase(), done, total)).map(drop)
            }
            None => Ok(()),
        });
        if let Err(exception) = told {
            stop.store(true, Ordering::Relaxed);
            if let Ok(Err(error)) = wait(GRACE) {
                // It says how far the work got, and how to resume it.
                exception.value(py).call_method1("add_note", (error.spelled(spell),))?;
            }
            return Err(exception);
        }
    }
}

fn in_own_pool<T: Send>(work: impl FnOnce() -> rvdyn::Result<T> + Send) -> rvdyn::Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
    pool.map_err(|cause| Error::new(ErrorKind::Failed, format!("cannot start threads: {cause}")))?
        .install(work)
}
