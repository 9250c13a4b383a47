//! The points of a table in time that a result file holds as datasets, since they are too many for its scenario's text.
//!
//! In place of the list, the text has `{ result = "/path/out.h5", checksum = "…" }`.

use std::path::{Path, PathBuf};

use super::{Files, History};
use crate::{
    Error, Result,
    scenario::{item::Item, keys::Range},
};

pub(in crate::scenario) const KEYS: [&str; 2] = ["result", "checksum"];

pub(super) fn is_reference(item: Item) -> bool {
    item.toml.get_ref().get("result").is_some()
}

/// The text that refers to `points` in the file at `result`.
pub(in crate::scenario) fn reference(result: &Path, points: impl Iterator<Item = (f64, f64)>) -> String {
    let path = toml_edit::Value::from(&*result.to_string_lossy());
    format!("{{ result = {path}, checksum = \"{}\" }}", checksum(points))
}

/// Reads the points that `item` refers to. A result that has moved is looked for beside the scenario.
pub(super) fn read(item: Item, [times, range]: [Range; 2], files: &mut Files) -> Result<History> {
    let fields = item.fields("a list of points", &KEYS)?;
    let (name, expected) = (fields.require("result")?, fields.require("checksum")?.text()?);
    let named = Path::new(name.text()?);
    let places: Vec<PathBuf> = match &files.result {
        Some(own) => vec![own.clone()],
        None => [named.as_os_str()]
            .into_iter()
            .chain(named.file_name())
            .map(|name| files.folder.join(name))
            .collect(),
    };
    let attempt = |path: &PathBuf| {
        let (x, y) = read_table(path, &item.key.to_string())?;
        let points = || x.iter().copied().zip(y.iter().copied());
        let is_sound = x.len() == y.len()
            && !x.is_empty()
            && points().all(|(x, y)| times.contains(x) && range.contains(y));
        if !is_sound || checksum(points()) != expected {
            return Err(Error::input(format!(
                "{} holds other points than those of this scenario",
                path.display()
            )));
        }
        Ok((path.clone(), (x, y)))
    };
    let found = places[1..]
        .iter()
        .fold(attempt(&places[0]), |found, path| found.or_else(|first| attempt(path).map_err(|_| first)));
    let (path, history) = found.map_err(|cause| {
        let advice = "give the result itself as the scenario, or keep it in the folder of this file";
        name.error(format_args!("has its points in a result: {cause}"), advice)
    })?;
    files.read.push(path);
    Ok(history)
}

#[cfg(feature = "hdf5")]
fn read_table(result: &Path, key: &str) -> Result<History> {
    crate::store::time_tables::read(result, key)
}

#[cfg(not(feature = "hdf5"))]
fn read_table(_: &Path, _: &str) -> Result<History> {
    Err(Error::input("rvdyn was built without the `hdf5` feature"))
}

/// A multiplicative hash of the numbers' bits. Result files hold it, so it must never change.
fn checksum(points: impl Iterator<Item = (f64, f64)>) -> String {
    let mix = |hash: u64, number: f64| {
        (hash.rotate_left(23) ^ number.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    format!("{:016x}", points.fold(1, |hash, (time, value)| mix(mix(hash, time), value)))
}
