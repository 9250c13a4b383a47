//! What commands share at the terminal: results on stdout, everything else on stderr.

use std::{
    fmt::Display,
    io::{self, Write},
    path::Path,
    sync::{Mutex, MutexGuard, PoisonError},
};

use serde::Serialize;
use serde_json::Value;

use super::{progress, signals};
use crate::{Error, ErrorCode, Monitor, Reference, Result, Warning, WarningCode, files};

/// Writes `text` to stdout, ending it with a newline. If the reader has gone, the command goes on without it.
pub(super) fn print(text: impl Display) -> Result<()> {
    let (text, _hidden, mut out) = (text.to_string(), progress::hide(), io::stdout().lock());
    writeln!(out, "{}", text.trim_end_matches('\n'))
        .and_then(|()| out.flush())
        .or_else(files::unless_pipe_closed)
        .map_err(|cause| ErrorCode::CannotWrite.failed(format!("cannot write to standard output: {cause}")))
}

/// Writes a result to stdout, as text or as JSON.
///
/// The JSON always has `warnings` and their `warning_codes`: those given so far, and then the result's own.
/// So a program that reads it needs nothing from stderr.
pub(super) fn show(result: &(impl Serialize + Display), json: bool) -> Result<()> {
    if !json {
        return print(result);
    }
    let mut value = serde_json::to_value(result).map_err(|cause| Error::failed(cause.to_string()))?;
    match &mut value {
        Value::Array(results) => results.iter_mut().for_each(add_warnings),
        result => add_warnings(result),
    }
    print(format_args!("{value:#}"))
}

fn add_warnings(result: &mut Value) {
    let (mut all, mut codes): (Vec<Value>, Vec<Value>) =
        warnings_given().iter().map(|given| (given.to_string().into(), given.code().as_str().into())).unzip();
    for (index, own) in result["warnings"].as_array().into_iter().flatten().enumerate() {
        if !all.contains(own) {
            all.push(own.clone());
            codes.push(result["warning_codes"][index].as_str().unwrap_or(WarningCode::Other.as_str()).into());
        }
    }
    result["warnings"] = all.into();
    result["warning_codes"] = codes.into();
}

/// An option as a flag, and a command as it is typed.
pub(super) fn spell(reference: &Reference) -> String {
    let quote = if reference.is_quoted { "\"" } else { "" };
    let flag = reference.option.map(|name| format!("--{}", name.replace('_', "-")));
    let value = reference.value.as_ref().map(|value| format!("{quote}{value}{quote}"));
    let command = reference.command.map(|name| format!("rvdyn {name}"));
    let words = [command, flag, value].into_iter().flatten().collect::<Vec<_>>().join(" ");
    if reference.command.is_some() { format!("`{words}`") } else { words }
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

/// A monitor that shows progress, prints early warnings, and stops at a caught signal.
pub(super) fn monitor() -> Monitor {
    Monitor::default().on_progress(progress::show).on_warning(warn).stop_when(signals::stop_requested)
}

/// Writes a warning to stderr, unless it has been given already.
pub(super) fn warn(warning: &Warning) {
    let mut given = warnings_given();
    if !given.contains(warning) {
        let _hidden = progress::hide();
        // With stderr closed there is nowhere left to say anything.
        let _ = writeln!(io::stderr(), "warning: {warning}");
        given.push(warning.clone());
    }
}

fn warnings_given() -> MutexGuard<'static, Vec<Warning>> {
    static GIVEN: Mutex<Vec<Warning>> = Mutex::new(Vec::new());
    GIVEN.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn error(error: &Error) {
    let _ = writeln!(io::stderr(), "error: {error}");
}
