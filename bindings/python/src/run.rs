//! The result of a time run, in memory or in a file.

use std::{path::PathBuf, sync::Arc};

use pyo3::prelude::*;
use rvdyn::{
    ChannelInfo, Result, ResultFile, StoredSpectrum,
    analysis::{self, RunOptions, RunResult},
    report::{self, ExportOptions},
    study,
};

use crate::{
    array::{Values, array, vector},
    errors::{OrRaise, pairs},
    options::parse,
    output::Output,
    scenario::Scenario,
    trace::Trace,
    worker::{Listener, work},
};

#[pyclass(frozen, module = "rvdyn._native")]
pub struct Run {
    place: Place,
    channels: Vec<ChannelInfo>,
    #[pyo3(get)]
    samples: usize,
    #[pyo3(get)]
    status: String,
    /// Those of the file itself.
    #[pyo3(get)]
    warnings: Vec<(String, &'static str)>,
}

#[derive(Clone)]
enum Place {
    Memory(Arc<RunResult>),
    /// The file is opened for each read, so that any thread can read it and Windows can replace it.
    File(PathBuf),
}

/// The frequencies, the amplitudes, the span, whether that was steady, and the band.
type Spectrum = (Py<PyAny>, Py<PyAny>, (f64, f64), bool, Option<f64>);

impl Run {
    fn of_file(path: PathBuf) -> Result<Self> {
        let file = ResultFile::open(&path)?;
        Ok(Self {
            place: Place::File(std::path::absolute(path)?),
            channels: file.channels().to_vec(),
            samples: file.samples(),
            status: file.status().to_string(),
            warnings: pairs(&file.warnings()),
        })
    }

    /// Reads something without the GIL, from wherever the run is.
    fn get<T: Send>(
        &self,
        py: Python,
        in_memory: impl FnOnce(&Arc<RunResult>) -> Result<T> + Send,
        in_file: impl FnOnce(&ResultFile) -> Result<T> + Send,
    ) -> PyResult<T> {
        let read = || match &self.place {
            Place::Memory(run) => in_memory(run),
            Place::File(path) => in_file(&ResultFile::open(path)?),
        };
        py.detach(read).or_raise()
    }
}

#[pymethods]
impl Run {
    #[staticmethod]
    fn simulate(
        py: Python,
        scenario: &Scenario,
        path: Option<PathBuf>,
        options: String,
        progress: Listener,
    ) -> PyResult<Self> {
        let scenario = scenario.0.clone();
        work(py, progress, move |monitor| {
            let mut options: RunOptions = parse(&options)?;
            options.monitor = monitor;
            if let Some(path) = path {
                return analysis::run_to_file(&scenario, &path, &options).and_then(|_| Self::of_file(path));
            }
            let run = analysis::run(&scenario, &options)?;
            let (channels, samples, status) =
                (run.channels().to_vec(), run.samples(), run.summary.status.to_string());
            Ok(Self { place: Place::Memory(run.into()), channels, samples, status, warnings: Vec::new() })
        })
    }

    #[staticmethod]
    fn open(py: Python, path: PathBuf) -> PyResult<Self> {
        py.detach(|| Self::of_file(path)).or_raise()
    }

    /// The path, the unit, the description and the shape of each.
    fn channels(&self) -> Vec<(&str, &str, &str, Vec<usize>)> {
        self.channels.iter().map(|one| (one.name, one.unit, one.description, one.shape.clone())).collect()
    }

    /// A whole channel by its path, or one column by its path and indices.
    fn array(&self, py: Python, name: &str) -> PyResult<Py<PyAny>> {
        let Some(channel) =
            self.channels.iter().find(|channel| channel.name[1..] == *name.trim().trim_start_matches('/'))
        else {
            return vector(py, self.get(py, |run| run.read(name), |file| file.read(name))?);
        };
        let path = channel.name;
        let values = self.get(
            py,
            |run| Ok(Values::Channel(run.clone(), path)),
            |file| file.data(path).map(Values::Own),
        )?;
        array(py, values, [&[self.samples], &channel.shape[..]].concat())
    }

    #[staticmethod]
    fn spectrum_names() -> Vec<&'static str> {
        StoredSpectrum::names().collect()
    }

    fn spectrum(&self, py: Python, name: &str) -> PyResult<Spectrum> {
        let found = self.get(py, |run| run.spectrum(name), |file| file.spectrum(name))?;
        Ok((
            vector(py, found.frequency)?,
            vector(py, found.amplitude)?,
            found.span.into(),
            found.steady,
            found.band,
        ))
    }

    fn summary(&self, py: Python) -> PyResult<Option<Output>> {
        let summary = self.get(py, |run| Ok(Some(run.summary.clone())), ResultFile::summary)?;
        Ok(summary.map(|summary| Output::of(summary).done()))
    }

    fn scenario(&self, py: Python) -> PyResult<Scenario> {
        let scenario = self.get(py, |run| Ok(run.scenario().clone()), ResultFile::scenario)?;
        Ok(Scenario(scenario.into()))
    }

    fn to_svg(&self, py: Python) -> PyResult<String> {
        self.get(py, |run| run.to_svg(), ResultFile::to_svg)
    }

    /// Saves a run that is in memory. Returns whether it is one.
    fn save(&self, py: Python, path: PathBuf) -> PyResult<bool> {
        self.get(py, |run| run.save(path).map(|()| true), |_| Ok(false))
    }

    #[staticmethod]
    fn export(py: Python, result: PathBuf, output: PathBuf, options: String) -> PyResult<()> {
        work(py, None, move |monitor| {
            let mut options: ExportOptions = parse(&options)?;
            options.monitor = monitor;
            report::export(&ResultFile::open(result)?, output, &options)
        })
    }

    #[staticmethod]
    fn report(py: Python, result: PathBuf, compare: Option<Trace>, options: String) -> PyResult<Output> {
        work(py, None, move |_| {
            let result = ResultFile::open(result)?;
            let mut report = report::report(&result)?;
            if let Some(trace) = compare {
                report = report.with_comparison(study::compare(&result, &trace.0, &parse(&options)?)?)?;
            }
            Ok(Output::of(report)
                .part("html", |report| report.to_html())
                .save(|report, path| report.save(path))
                .done())
        })
    }
}
