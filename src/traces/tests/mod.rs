//! Small files in the layouts of real exports, and the values that they must read to.

mod attributes;
mod blocks;
mod damage;
mod dates;
mod formats;
mod fuzz;
mod layouts;
mod limits;
mod samples;
mod tables;
mod time_bases;
mod times;

use super::{ReadSettings, Trace};

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> Trace {
    read_with(bytes, &ReadSettings::default())
}

#[track_caller]
fn read_with(bytes: impl AsRef<[u8]>, options: &ReadSettings) -> Trace {
    let bytes = bytes.as_ref();
    Trace::parse("file", bytes, options)
        .unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(bytes)))
}

/// Asserts that `bytes` are refused in words that hold `expected`.
#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, expected: &str) {
    let message = Trace::parse("file", bytes.as_ref(), &ReadSettings::default())
        .map(|trace| format!("{trace:?}"))
        .unwrap_err()
        .to_string();
    assert!(message.contains(expected), "{message}");
}

/// Asserts a column's unit, its abscissa in SI and its values.
#[track_caller]
fn assert_column(trace: &Trace, name: &str, unit: &str, x: &[f64], y: &[f64]) {
    let column = trace.column(name).unwrap_or_else(|error| panic!("{error}\n{trace:?}"));
    let series = column.series().unwrap();
    assert_eq!((column.unit.as_str(), &series.y[..], series.x.len()), (unit, y, x.len()), "{trace:?}");
    assert!(series.x.iter().zip(x).all(|(found, x)| (found - x).abs() < 1e-9), "{trace:?}");
}

#[track_caller]
fn assert_noted(trace: &Trace, expected: &str) {
    assert!(trace.notes.iter().any(|note| note.contains(expected)), "{:?}", trace.notes);
}

/// The path of a file in `tests/data/inputs`.
fn input(name: &str) -> std::path::PathBuf {
    std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/inputs").join(name)
}
