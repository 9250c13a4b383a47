//! `run`, `export` and the result file, with everything that can go wrong around them.

mod channels;
mod export;
#[cfg(unix)]
mod faults;
mod files;
#[cfg(unix)]
mod limits;
mod outputs;
mod recorded;
mod run;
#[cfg(unix)]
mod stopping;

use std::fs;

use rvdyn::ResultFile;

use crate::support::{Folder, repo};

/// A folder that holds the reference scenario as `drive.toml`.
fn folder() -> Folder {
    let folder = Folder::new();
    fs::copy(repo("scenarios/reference.toml"), folder.path("drive.toml")).unwrap();
    folder
}

/// The arguments of a run of 101 samples into `drive.h5`.
const SHORT_RUN: &[&str] = &["run", "drive.toml", "--set", "run.duration_s=0.01"];

/// The names in a folder, sorted.
fn listing(folder: &Folder) -> Vec<String> {
    let entries = fs::read_dir(folder.path("")).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// The first `samples` samples of the last entry of every channel.
fn contents(result: &ResultFile, samples: usize) -> Vec<Vec<f64>> {
    let names = result.channels().iter().map(|channel| {
        let last: Vec<_> = channel.shape.iter().map(|length| (length - 1).to_string()).collect();
        if last.is_empty() {
            channel.name.to_owned()
        } else {
            format!("{}[{}]", channel.name, last.join(","))
        }
    });
    names.map(|name| result.read_samples(&name, 0..samples).unwrap()).collect()
}

#[track_caller]
fn assert_says(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "expected {parts:?} in:\n{text}");
}
