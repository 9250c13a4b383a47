//! A scenario, which never changes. The Python class replaces it to change a key.

use std::{path::PathBuf, sync::Arc};

use pyo3::prelude::*;

use crate::{
    errors::{OrRaise, in_python_terms, input, pairs},
    json::json,
};

#[pyclass(frozen, module = "rvdyn._native")]
pub struct Scenario(pub Arc<rvdyn::Scenario>);

fn made(py: Python, make: impl FnOnce() -> rvdyn::Result<rvdyn::Scenario> + Send) -> PyResult<Scenario> {
    py.detach(|| in_python_terms(make)).map(|scenario| Scenario(scenario.into())).or_raise()
}

#[pymethods]
impl Scenario {
    #[staticmethod]
    fn load(py: Python, path: PathBuf, overrides: Vec<(String, String)>) -> PyResult<Self> {
        made(py, || rvdyn::Scenario::load_with(path, &overrides))
    }

    #[staticmethod]
    fn parse(py: Python, text: &str) -> PyResult<Self> {
        made(py, || rvdyn::Scenario::parse(text))
    }

    #[staticmethod]
    fn preset(py: Python, name: &str) -> PyResult<Self> {
        made(py, || rvdyn::Scenario::preset(name))
    }

    #[staticmethod]
    fn deserialise(py: Python, state: &str) -> PyResult<Self> {
        made(py, || serde_json::from_str(state).map_err(|cause| input(cause.to_string())))
    }

    #[staticmethod]
    fn starter(preset: &str) -> PyResult<String> {
        rvdyn::Scenario::starter(preset).or_raise()
    }

    #[staticmethod]
    fn json_schema() -> String {
        rvdyn::Scenario::json_schema()
    }

    fn changed(&self, py: Python, overrides: Vec<(String, String)>) -> PyResult<Self> {
        made(py, || self.0.with(&overrides))
    }

    fn serialise(&self) -> PyResult<String> {
        json(&*self.0).or_raise()
    }

    fn title(&self) -> &str {
        self.0.title()
    }

    fn to_toml(&self) -> String {
        self.0.to_toml()
    }

    fn warnings(&self) -> Vec<(String, &'static str)> {
        pairs(self.0.warnings())
    }
}
