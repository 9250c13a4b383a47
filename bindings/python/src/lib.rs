//! The extension module `rvdyn._native`. Options come in as JSON and results go out as text or arrays. The Python
//! code in `../rvdyn` makes the public classes from that.

mod array;
mod commands;
mod errors;
mod json;
mod options;
mod output;
mod run;
mod scenario;
mod simulation;
mod trace;
mod worker;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        commands::{analyse, analyse_signal, compare, fit, fmu, presets, sweep},
        output::Output,
        run::Run,
        scenario::Scenario,
        simulation::{Sample, Simulation},
        trace::Trace,
    };

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
