//! Errors as Python exceptions, and the names of options in messages.

use pyo3::prelude::*;
use rvdyn::{Error, ErrorKind, Reference, Warning};

/// Options that are switches.
const SWITCHES: [&str; 10] = [
    "crown",
    "density",
    "encoder_eccentricity",
    "find_offset",
    "find_pin_numbering",
    "orders",
    "remove_mean",
    "resume",
    "trade_off",
    "verify",
];
/// Options that are dicts, whose values messages give as `KEY=VALUE`.
const DICTS: [&str; 5] = ["limit", "map", "set", "unit", "vary"];

/// Turns the library's error into the package's exception.
pub trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T> OrRaise<T> for rvdyn::Result<T> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(|error| Python::attach(|py| exception(py, &error).unwrap_or_else(|failure| failure)))
    }
}

fn exception(py: Python, error: &Error) -> PyResult<PyErr> {
    let class = match error.kind() {
        ErrorKind::Input => "InputError",
        ErrorKind::Tolerance => "ToleranceError",
        _ => "FailedError",
    };
    let arguments = (error.spelled(spell), error.code().as_str());
    Ok(PyErr::from_value(py.import("rvdyn._errors")?.call_method1(class, arguments)?))
}

pub fn input(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Input, message)
}

/// Each warning as its message and its code.
pub fn pairs(warnings: &[Warning]) -> Vec<(String, &'static str)> {
    warnings.iter().map(|warning| (warning.spelled(spell), warning.code().as_str())).collect()
}

/// Calls `work`, whose texts and files then name options as Python does.
pub fn in_python_terms<T>(work: impl FnOnce() -> T) -> T {
    rvdyn::with_spelling(spell, work)
}

/// An option as a keyword argument, and a command as a call.
pub fn spell(reference: &Reference) -> String {
    let argument = reference.option.map(|name| {
        let value = reference.value.as_deref();
        let value = match (value, value.and_then(|value| value.split_once('='))) {
            (_, Some((key, value))) if DICTS.contains(&name) => format!("{{{key:?}: {value:?}}}"),
            (Some(value), _) if !reference.is_quoted && value.parse::<f64>().is_ok() => value.to_owned(),
            (Some(value), _) => format!("{value:?}"),
            (None, _) if SWITCHES.contains(&name) => "True".to_owned(),
            (None, _) => String::new(),
        };
        format!("{name}={value}")
    });
    match (reference.command, argument.unwrap_or_default()) {
        (Some(command), argument) => format!("`{command}({argument})`"),
        (None, argument) => format!("`{argument}`"),
    }
}
