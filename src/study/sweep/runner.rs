//! Solving a share of the cases on many threads, and handing on their rows in order.

use std::{
    collections::VecDeque,
    fmt,
    str::FromStr,
    sync::{
        atomic::{AtomicBool, Ordering},
        mpsc,
    },
};

use super::{Row, Study};
use crate::{Error, Monitor, Result};

/// How many cases per thread may be queued or solved behind one that is still running.
const LOOK_AHEAD: usize = 64;

/// One of several shares of a sweep, which parses from `K/N`. It has every N-th case, which spreads the slow
/// ones evenly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shard {
    /// From 1.
    number: usize,
    count: usize,
}

impl Shard {
    pub(super) const WHOLE: Self = Self { number: 1, count: 1 };

    /// Its cases, in a study of `total`.
    pub(super) fn cases(self, total: usize) -> impl ExactSizeIterator<Item = usize> + use<> {
        (self.number - 1..total).step_by(self.count)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let whole = |text: &str| text.trim().parse().ok();
        let parts = text.split_once('/').and_then(|(number, count)| whole(number).zip(whole(count)));
        match parts {
            Some((number, count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err(Error::input("expected K/N with K from 1 to N, as in 3/8")),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}/{}", self.number, self.count)
    }
}

impl Study {
    /// Solves `cases` and gives their rows to `record`, in that order, until the `monitor` stops it.
    pub(super) fn run(
        &self,
        mut cases: impl ExactSizeIterator<Item = usize>,
        threads: usize,
        monitor: &Monitor,
        mut record: impl FnMut(&Row) -> Result<()>,
    ) -> Result<()> {
        let threads = threads.min(cases.len()).max(1);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool.map_err(|cause| Error::failed(format!("cannot start {threads} threads: {cause}")))?;
        let (has_ended, spelling) = (AtomicBool::new(false), crate::diagnostics::spelling());
        let is_cancelled = &|| has_ended.load(Ordering::Relaxed) || monitor.should_stop();
        pool.in_place_scope_fifo(|scope| {
            let mut pending = VecDeque::new();
            let outcome = loop {
                for case in cases.by_ref().take(LOOK_AHEAD * threads - pending.len()) {
                    let (sender, receiver) = mpsc::sync_channel(1);
                    pending.push_back(receiver);
                    scope.spawn_fifo(move |_| {
                        let row = (!is_cancelled())
                            .then(|| crate::with_spelling(spelling, || self.solve(case, is_cancelled)));
                        // A case that was cut short has no row, and nobody may be waiting any more.
                        let _ = row.filter(|_| !is_cancelled()).map(|row| sender.send(row));
                    });
                }
                let Some(Ok(row)) = pending.pop_front().map(|next| next.recv()) else { break Ok(()) };
                if let Err(error) = record(&row) {
                    break Err(error);
                }
            };
            has_ended.store(true, Ordering::Relaxed);
            outcome
        })
    }
}
