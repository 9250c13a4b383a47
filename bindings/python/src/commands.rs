//! Each analysis and study of the library. A further one needs an arm in [`analyse`], and a method in Python.

use std::path::PathBuf;

use pyo3::prelude::*;
use rvdyn::{
    Monitor, Result, ResultFile,
    analysis::{self, SignalSource},
    study::{
        self, ColumnValues, FitOptions, OptimizeOptions, ReduceOptions, SelectOptions, SweepOptions,
        SweepSummary,
    },
};
use serde_json::{Map, Value, json};

use crate::{
    errors::input,
    json::json,
    options::parse,
    output::Output,
    scenario::Scenario,
    trace::Trace,
    worker::{Listener, work},
};

/// The builder for a result with `to_svg` and `save`.
macro_rules! plot {
    ($result:expr) => {
        Output::of($result).part("svg", |result| result.to_svg()).save(|result, path| result.save(path))
    };
}

/// The same for one that also has `to_csv`.
macro_rules! curves {
    ($result:expr) => {
        plot!($result).part("csv", |result| result.to_csv())
    };
}

/// Does the command `name` on a scenario.
#[pyfunction]
pub fn analyse(
    py: Python,
    name: String,
    scenario: &Scenario,
    options: String,
    progress: Listener,
) -> PyResult<Output> {
    let scenario = scenario.0.clone();
    work(py, progress, move |monitor| of_scenario(&name, &scenario, &options, monitor))
}

fn of_scenario(name: &str, scenario: &rvdyn::Scenario, options: &str, monitor: Monitor) -> Result<Output> {
    Ok(match name {
        "check" => Output::of(analysis::check(scenario, &parse(options)?)?).done(),
        "contact" => {
            let mut options: analysis::ContactOptions = parse(options)?;
            options.monitor = monitor;
            plot!(analysis::contact(scenario, &options)?).done()
        }
        "stiffness" => {
            let mut options: analysis::StiffnessOptions = parse(options)?;
            options.monitor = monitor;
            curves!(analysis::stiffness(scenario, &options)?).done()
        }
        "face" => curves!(analysis::face(scenario, &parse(options)?)?).done(),
        "hysteresis" => curves!(analysis::hysteresis(scenario, &parse(options)?)?).done(),
        "profile" => plot!(analysis::profile(scenario, &parse(options)?)?)
            .try_part("outline", |profile| json(&profile.outline()?.points_mm))
            .saver("outline", |profile, path| {
                let outline = profile.outline()?;
                let has_bores =
                    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("dxf"));
                outline.save(path).map(|()| if has_bores { outline.warnings } else { Vec::new() })
            })
            .done(),
        "modes" => curves!(analysis::modes(scenario, &parse(options)?)?)
            .try_part("matrices", |modes| json(&modes.matrices()))
            .done(),
        "reduce" => {
            let mut options: ReduceOptions = parse(options)?;
            options.monitor = monitor;
            let joint = Output::of(study::reduce(scenario, &options)?);
            joint.part("xml", |joint| joint.to_mjcf()).save(|joint, path| joint.save(path)).done()
        }
        "select" => {
            let mut options: SelectOptions = parse(options)?;
            options.monitor = monitor;
            plot!(study::select(scenario, &options)?).scenario(|selection| selection.scenario.as_ref()).done()
        }
        "optimize" => {
            let mut options: OptimizeOptions = parse(options)?;
            options.monitor = monitor;
            curves!(study::optimize(scenario, &options)?)
                .scenario(|optimum| Some(&optimum.scenario))
                .saver("scenario", |optimum, path| optimum.save_scenario(path).map(Vec::from_iter))
                .done()
        }
        _ => return Err(input(format!("there is no analysis `{name}`"))),
    })
}

/// A scenario, or a study file or scenario file.
#[derive(FromPyObject)]
pub enum SweepSource<'py> {
    Scenario(PyRef<'py, Scenario>),
    File(PathBuf),
}

#[pyfunction]
pub fn sweep(
    py: Python,
    source: SweepSource,
    shard: Option<String>,
    options: String,
    progress: Listener,
) -> PyResult<Output> {
    let source = match source {
        SweepSource::Scenario(scenario) => Ok(scenario.0.clone()),
        SweepSource::File(path) => Err(path),
    };
    work(py, progress, move |monitor| {
        let mut options: SweepOptions = parse(&options)?;
        options.monitor = monitor;
        let (scenario, options) = match source {
            Ok(scenario) => (scenario, options),
            Err(path) => options.with_file(path).map(|(scenario, options)| (scenario.into(), options))?,
        };
        Ok(match shard {
            Some(shard) => Output::of(study::sweep_shard(&scenario, shard.parse()?, &options)?).done(),
            None => plot!(study::sweep(&scenario, &options)?).try_part("table", table).done(),
        })
    })
}

/// A sweep's table as a JSON object of columns.
fn table(summary: &SweepSummary) -> Result<String> {
    let table = summary
        .table
        .as_ref()
        .ok_or_else(|| input("the table was only written, since `keep_table=False`"))?;
    let columns = table.columns.iter().map(|column| match &column.values {
        ColumnValues::Numbers(values) => (column.name.clone(), json!(values)),
        ColumnValues::Text(values) => (column.name.clone(), json!(values)),
    });
    json(&columns.collect::<Map<String, Value>>())
}

/// A trace, or the path of a result.
#[derive(FromPyObject)]
pub enum Signal {
    Trace(Trace),
    Result(PathBuf),
}

/// Does the spectral analysis `name` of one channel.
#[pyfunction]
pub fn analyse_signal(
    py: Python,
    name: String,
    signal: Signal,
    scenario: Option<&Scenario>,
    channel: String,
    options: String,
) -> PyResult<Output> {
    let scenario = scenario.map(|scenario| scenario.0.clone());
    work(py, None, move |_| {
        let (options, result) = (parse(&options)?, &mut None);
        let source = match &signal {
            Signal::Trace(trace) => SignalSource::Trace(&trace.0, scenario.as_deref()),
            Signal::Result(path) => SignalSource::Result(result.insert(ResultFile::open(path)?)),
        };
        Ok(match name.as_str() {
            "spectrum" => curves!(analysis::spectrum(source, &channel, &options)?).done(),
            "spectrogram" => curves!(analysis::spectrogram(source, &channel, &options)?).done(),
            "order_tracks" => curves!(analysis::order_tracks(source, &channel, &options)?).done(),
            _ => return Err(input(format!("there is no analysis `{name}`"))),
        })
    })
}

#[pyfunction]
pub fn compare(
    py: Python,
    result: PathBuf,
    trace: Trace,
    tolerance: Option<f64>,
    options: String,
) -> PyResult<Output> {
    work(py, None, move |monitor| {
        let mut options: study::CompareOptions = parse(&options)?;
        options.monitor = monitor;
        let comparison = study::compare(&ResultFile::open(result)?, &trace.0, &options)?;
        tolerance.map_or(Ok(()), |tolerance| comparison.within(tolerance))?;
        Ok(plot!(comparison).done())
    })
}

#[pyfunction]
pub fn fit(
    py: Python,
    scenario: &Scenario,
    traces: Vec<Trace>,
    options: String,
    progress: Listener,
) -> PyResult<Output> {
    let scenario = scenario.0.clone();
    work(py, progress, move |monitor| {
        let mut options: FitOptions = parse(&options)?;
        options.monitor = monitor;
        let traces: Vec<_> = traces.iter().map(|trace| &*trace.0).collect();
        Ok(plot!(study::fit(&scenario, &traces, &options)?)
            .scenario(|fit| Some(&fit.scenario))
            .saver("scenario", |fit, path| fit.save_scenario(path).map(Vec::from_iter))
            .done())
    })
}

#[pyfunction]
pub fn fmu(py: Python, scenario: &Scenario, path: PathBuf, options: String) -> PyResult<Output> {
    let scenario = scenario.0.clone();
    work(py, None, move |_| Ok(Output::of(rvdyn::fmu::export(&scenario, path, &parse(&options)?)?).done()))
}

#[pyfunction]
pub fn presets() -> Output {
    Output::of(rvdyn::catalogue::presets()).done()
}
