//! Numbers that a scenario takes from other files.

use std::path::PathBuf;

use super::Points;
use crate::{
    Result,
    scenario::{item::Fields, keys::Range},
};

/// Where files are looked for, and which have been read.
#[derive(Clone, Debug)]
pub(in crate::scenario) struct Files {
    pub folder: PathBuf,
    pub read: Vec<PathBuf>,
}

/// What a curve's values are given against.
#[derive(Clone, Copy)]
pub(super) enum Abscissa {
    Time,
    Phase,
}

impl Files {
    pub(super) fn curve(&mut self, fields: Fields, _: Abscissa, _: [Range; 2]) -> Result<Points> {
        Err(fields.item.error("cannot be read from a file yet", ""))
    }

    pub(super) fn columns(&mut self, fields: Fields, _: Range) -> Result<Vec<Vec<f64>>> {
        Err(fields.item.error("cannot be read from a file yet", ""))
    }
}
