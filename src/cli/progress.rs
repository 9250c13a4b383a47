//! The one line of progress on stderr, if that is a terminal.
//!
//! Work that reports its progress gets a bar. Any other gets a spinner once it has been silent for a while.

use std::{
    io::{self, IsTerminal},
    sync::{LazyLock, Mutex, MutexGuard, PoisonError},
    thread,
    time::{Duration, Instant},
};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::{Progress, Stage};

const SILENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

pub(super) struct ProgressLine {
    /// Dropping it clears the line.
    bar: Option<ProgressBar>,
    /// The stage and the total of the bar, unless it is the spinner for silence.
    shown: Option<(Stage, Option<u64>)>,
    /// When the line was last empty. `None` once the command has ended.
    empty_since: Option<Instant>,
}

static LINE: LazyLock<Mutex<ProgressLine>> =
    LazyLock::new(|| Mutex::new(ProgressLine { bar: None, shown: None, empty_since: Some(Instant::now()) }));

fn line() -> MutexGuard<'static, ProgressLine> {
    LINE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts the thread that keeps the line moving.
pub(super) fn watch() {
    let tick = || {
        let mut line = line();
        if line.bar.is_none() && line.empty_since.is_some_and(|since| since.elapsed() > SILENCE) {
            line.bar = Some(spinner("working"));
        }
        line.bar.iter().for_each(ProgressBar::tick);
    };
    if io::stderr().is_terminal() {
        // Without the thread there are still the bars.
        let _ = thread::Builder::new().spawn(move || {
            loop {
                tick();
                thread::sleep(TICK);
            }
        });
    }
}

pub(super) fn show(&Progress { stage, done, total }: &Progress) {
    let mut line = line();
    if total.is_some_and(|total| done >= total) {
        return line.clear();
    } else if line.shown != Some((stage, total)) {
        line.clear();
        (line.bar, line.shown) = (
            Some(total.map_or_else(|| spinner("searching"), |total| bar(done, total))),
            Some((stage, total)),
        );
    }
    line.bar.iter().for_each(|bar| bar.set_position(done));
}

/// Clears the line, and keeps it clear for as long as the guard lives.
pub(super) fn hide() -> MutexGuard<'static, ProgressLine> {
    let mut line = line();
    line.clear();
    line
}

/// Clears the line for good.
pub(super) fn end() {
    hide().empty_since = None;
}

impl ProgressLine {
    fn clear(&mut self) {
        (self.bar, self.shown) = (None, None);
        self.empty_since = self.empty_since.map(|_| Instant::now());
    }
}

fn bar(done: u64, total: u64) -> ProgressBar {
    let bar = styled(ProgressBar::new(total), "{wide_bar} {percent:>3} %  {eta} left").with_position(done);
    bar.reset_eta();
    bar
}

fn spinner(activity: &'static str) -> ProgressBar {
    styled(ProgressBar::new_spinner(), "{spinner} {msg}").with_message(activity)
}

fn styled(bar: ProgressBar, template: &str) -> ProgressBar {
    bar.with_style(ProgressStyle::with_template(template).expect("a valid template"))
        .with_finish(ProgressFinish::AndClear)
}
