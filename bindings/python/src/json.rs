//! Values as JSON, which is how they reach Python.

use rvdyn::{Error, ErrorKind, Result};
use serde::Serialize;

use crate::errors::in_python_terms;

pub fn json(value: &impl Serialize) -> Result<String> {
    in_python_terms(|| serde_json::to_string(value))
        .map_err(|cause| Error::new(ErrorKind::Failed, cause.to_string()))
}
