//! Numbers that a scenario takes from other files, in any format that a trace may have.

#[cfg(feature = "traces")]
mod read;
#[cfg(not(feature = "traces"))]
mod unsupported;

use std::{
    path::PathBuf,
    sync::{Arc, Weak},
};

/// The keys that name a file and say how to read it.
pub(in crate::scenario) const KEYS: [&str; 7] =
    ["file", "column", "abscissa", "sheet", "decimal", "unit", "sample_rate_hz"];

/// Where files are looked for, and what came of reading them.
#[derive(Clone, Debug, Default)]
pub(in crate::scenario) struct Files {
    pub folder: PathBuf,
    pub read: Vec<PathBuf>,
    /// What a reader had to assume.
    pub notes: Vec<String>,
    /// The result file that the scenario was read from, which holds its long tables.
    pub result: Option<PathBuf>,
    /// The times of the tables so far.
    times: Vec<Weak<Vec<f64>>>,
}

impl Files {
    pub fn new(folder: PathBuf, result: Option<PathBuf>) -> Self {
        Self { folder, result, ..Self::default() }
    }

    /// `times`, or the same times of an earlier table, as the columns of one recorded cycle have.
    pub fn shared(&mut self, times: Vec<f64>) -> Arc<Vec<f64>> {
        self.times.retain(|earlier| earlier.strong_count() > 0);
        let is_same = |earlier: &Arc<Vec<f64>>| {
            earlier.iter().map(|time| time.to_bits()).eq(times.iter().map(|time| time.to_bits()))
        };
        self.times.iter().filter_map(Weak::upgrade).find(is_same).unwrap_or_else(|| {
            let times = Arc::new(times);
            self.times.push(Arc::downgrade(&times));
            times
        })
    }
}
