//! What commands share at the terminal: results on stdout, everything else on stderr.

use std::{
    fmt::Display,
    io::{self, Write},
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

/// A progress bar that shows on a terminal only, and is gone once it is dropped.
pub(super) fn progress(done: u64, total: u64) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{wide_bar} {percent:>3} %  {eta} left").expect("a valid template");
    let bar = ProgressBar::new(total).with_style(style).with_finish(ProgressFinish::AndClear);
    let bar = bar.with_position(done);
    bar.reset_eta();
    bar
}

pub(super) fn warn(message: impl Display) {
    // With stderr closed there is nowhere left to say anything.
    let _ = writeln!(io::stderr(), "warning: {message}");
}

pub(super) fn error(error: &Error) {
    let _ = writeln!(io::stderr(), "error: {error}");
}

/// Parses a flag's value as a number, refusing `nan` and `inf`.
pub(super) fn finite(text: &str) -> Result<f64, String> {
    let value = text.trim().parse::<f64>().ok().filter(|value| value.is_finite());
    value.ok_or_else(|| "expected a finite number".to_owned())
}
