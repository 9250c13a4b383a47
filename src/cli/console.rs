//! What commands share at the terminal: results on stdout, everything else on stderr.

use std::{
    fmt::Display,
    io::{self, Write},
    path::Path,
};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

use crate::{Error, Result};

/// Writes `text` to stdout, ending it with a newline.
pub(super) fn print(text: impl Display) -> Result<()> {
    let mut out = io::stdout().lock();
    writeln!(out, "{}", text.to_string().trim_end_matches('\n'))
        .and_then(|()| out.flush())
        .map_err(|cause| Error::failed(format!("cannot write to standard output: {cause}")))
}

/// Writes a result to stdout, as JSON or as text.
pub(super) fn show(result: &(impl Serialize + Display), json: bool) -> Result<()> {
    if !json {
        return print(result);
    }
    print(serde_json::to_string_pretty(result).map_err(|cause| Error::failed(cause.to_string()))?)
}

/// [`show`], and below the text the names of the files that were `written`, if any.
pub(super) fn show_written(
    result: &(impl Serialize + Display),
    json: bool,
    written: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<()> {
    let names: Vec<_> = written.into_iter().map(|path| path.as_ref().display().to_string()).collect();
    if json || names.is_empty() {
        return show(result, json);
    }
    print(format_args!("{result}\nWrote {}", names.join(" and ")))
}

/// A progress bar that shows on a terminal only, and is gone once it is dropped.
pub(super) fn progress(done: u64, total: u64) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{wide_bar} {percent:>3} %  {eta} left").expect("a valid template");
    let bar = ProgressBar::new(total).with_style(style).with_finish(ProgressFinish::AndClear);
    let bar = bar.with_position(done);
    bar.reset_eta();
    bar
}

/// The same, for work of unknown length.
pub(super) fn spinner() -> ProgressBar {
    ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear)
}

pub(super) fn warn(message: impl Display) {
    // With stderr closed there is nowhere left to say anything.
    let _ = writeln!(io::stderr(), "warning: {message}");
}

pub(super) fn error(error: &Error) {
    let _ = writeln!(io::stderr(), "error: {error}");
}
