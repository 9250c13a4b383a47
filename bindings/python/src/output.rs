//! The result of any analysis or study, with its type erased.

use std::{
    collections::BTreeMap,
    fmt::Display,
    path::{Path, PathBuf},
    sync::Arc,
};

use pyo3::prelude::*;
use rvdyn::{Result, Warning};
use serde::Serialize;

use crate::{
    errors::{OrRaise, in_python_terms, input, pairs},
    json::json,
    scenario::Scenario,
};

type Part = Box<dyn Fn() -> Result<String> + Send + Sync>;
type Action = Box<dyn Fn(&Path) -> Result<Vec<Warning>> + Send + Sync>;

/// The texts that a result can give, such as `json` and `svg`, and the ways in which it can save itself.
#[pyclass(frozen, module = "rvdyn._native")]
#[derive(Default)]
pub struct Output {
    parts: BTreeMap<&'static str, Part>,
    savers: BTreeMap<&'static str, Action>,
    scenario: Option<Arc<rvdyn::Scenario>>,
}

/// Makes an [`Output`] of a result.
pub struct Builder<T> {
    result: Arc<T>,
    output: Output,
}

impl Output {
    /// Starts with the parts `json` and `text`.
    pub fn of<T: Serialize + Display + Send + Sync + 'static>(result: T) -> Builder<T> {
        let builder = Builder { result: Arc::new(result), output: Self::default() };
        builder.try_part("json", json).part("text", T::to_string)
    }
}

impl<T: Send + Sync + 'static> Builder<T> {
    pub fn part(self, name: &'static str, text: fn(&T) -> String) -> Self {
        self.try_part(name, move |result| Ok(text(result)))
    }

    pub fn try_part(
        mut self,
        name: &'static str,
        text: impl Fn(&T) -> Result<String> + Send + Sync + 'static,
    ) -> Self {
        let result = self.result.clone();
        self.output.parts.insert(name, Box::new(move || in_python_terms(|| text(&result))));
        self
    }

    /// Adds the result's own `save`.
    pub fn save(self, save: fn(&T, &Path) -> Result<()>) -> Self {
        self.saver("result", move |result, path| save(result, path).map(|()| Vec::new()))
    }

    pub fn saver(
        mut self,
        name: &'static str,
        save: impl Fn(&T, &Path) -> Result<Vec<Warning>> + Send + Sync + 'static,
    ) -> Self {
        let result = self.result.clone();
        self.output.savers.insert(name, Box::new(move |path| in_python_terms(|| save(&result, path))));
        self
    }

    /// Adds the scenario that a study ends with.
    pub fn scenario(mut self, scenario: fn(&T) -> Option<&rvdyn::Scenario>) -> Self {
        self.output.scenario = scenario(&self.result).cloned().map(Arc::new);
        self
    }

    pub fn done(self) -> Output {
        self.output
    }
}

#[pymethods]
impl Output {
    fn parts(&self) -> Vec<&'static str> {
        self.parts.keys().copied().collect()
    }

    fn part(&self, py: Python, name: &str) -> PyResult<String> {
        py.detach(|| self.parts.get(name).ok_or_else(|| input(format!("this result has no {name}")))?())
            .or_raise()
    }

    fn save(&self, py: Python, name: &str, path: PathBuf) -> PyResult<Vec<(String, &'static str)>> {
        let saved = py
            .detach(|| self.savers.get(name).ok_or_else(|| input("this result has no file to save"))?(&path));
        Ok(pairs(&saved.or_raise()?))
    }

    fn has_scenario(&self) -> bool {
        self.scenario.is_some()
    }

    fn scenario(&self) -> PyResult<Scenario> {
        self.scenario.clone().map(Scenario).ok_or_else(|| input("this result has no scenario")).or_raise()
    }
}
