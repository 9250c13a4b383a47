//! Watching and stopping work that takes long.

use std::{fmt, sync::Arc};

use crate::{ErrorCode, Result, Warning};

type Listener<T> = Option<Arc<dyn Fn(&T) + Send + Sync>>;

/// Callbacks that watch a run or a study, and can stop it. They may be called from any thread, and often.
///
/// Work that is stopped returns an error with the code [`ErrorCode::Interrupted`].
///
/// ```
/// use std::time::{Duration, Instant};
///
/// let deadline = Instant::now() + Duration::from_secs(60);
/// let mut options = rvdyn::analysis::RunOptions::default();
/// options.monitor = rvdyn::Monitor::default()
///     .on_progress(|progress| eprintln!("{:?}: {} of {:?}", progress.stage, progress.done, progress.total))
///     .stop_when(move || Instant::now() > deadline);
/// ```
#[derive(Clone, Default)]
pub struct Monitor {
    should_stop: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
    progress: Listener<Progress>,
    warning: Listener<Warning>,
}

/// How far a stage of the work has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The stage, which says what is counted.
    pub stage: Stage,
    /// The count so far.
    pub done: u64,
    /// The count at the end of the stage, if that is known.
    pub total: Option<u64>,
}

/// A stage of a run or a study.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// A time run, which counts samples.
    Simulating,
    /// The repeated runs of a verification, which count thousandths.
    Verifying,
    /// A sweep, which counts cases.
    Sweeping,
    /// An optimisation or a fit, which counts trials.
    Searching,
    /// The search for how a trace numbers the pins, which counts the ways to do so.
    Aligning,
    /// A comparison, which counts channels.
    Comparing,
    /// A static analysis over a span, which counts positions.
    Solving,
    /// An export, which counts samples.
    Exporting,
}

impl Monitor {
    /// Stops the work once `condition` returns `true`. It is called for every sample, so it must be cheap.
    #[must_use]
    pub fn stop_when(self, condition: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { should_stop: Some(Arc::new(condition)), ..self }
    }

    /// Tells `listener` the progress.
    #[must_use]
    pub fn on_progress(self, listener: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(listener)), ..self }
    }

    /// Tells `listener` the warnings that are known before the work starts, so that the user need not wait for them.
    #[must_use]
    pub fn on_warning(self, listener: impl Fn(&Warning) + Send + Sync + 'static) -> Self {
        Self { warning: Some(Arc::new(listener)), ..self }
    }

    pub(crate) fn should_stop(&self) -> bool {
        self.should_stop.as_ref().is_some_and(|condition| condition())
    }

    /// An error, if the work is to stop.
    pub(crate) fn check(&self) -> Result<()> {
        if self.should_stop() { Err(ErrorCode::Interrupted.failed("interrupted")) } else { Ok(()) }
    }

    pub(crate) fn report(&self, stage: Stage, done: u64, total: Option<u64>) {
        self.progress.iter().for_each(|listener| listener(&Progress { stage, done, total }));
    }

    /// The `items` of a `stage`, each reported as it is reached, or an error once the work is to stop.
    pub(crate) fn track<I: ExactSizeIterator>(
        &self,
        stage: Stage,
        items: I,
    ) -> impl Iterator<Item = Result<I::Item>> {
        let (total, mut items) = (items.len() as u64, items);
        (0..=total).map_while(move |done| {
            self.report(stage, done, Some(total));
            items.next().map(|item| self.check().map(|()| item))
        })
    }

    pub(crate) fn warn(&self, warnings: &[Warning]) {
        self.warning.iter().for_each(|listener| warnings.iter().for_each(|warning| listener(warning)));
    }
}

/// All monitors are equal, since none changes a result. So options compare by their other fields.
impl PartialEq for Monitor {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Monitor").finish_non_exhaustive()
    }
}
