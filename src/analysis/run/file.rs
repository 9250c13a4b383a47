//! A time run into a result file.

use std::path::Path;

use super::{memory::RunResult, options::RunOptions, summary::RunSummary};
use crate::{
    ErrorCode, Result, ResultFile, Scenario, Sink, Status,
    diagnostics::option,
    files::{self, Outputs},
    numbers::compact,
    store::{OutputLock, ResultHeader, ResultWriter, RunStore, Stop, stream},
};

/// Simulates a scenario in time into the HDF5 file `output`, in bounded memory. [`ResultFile`] reads it.
///
/// Until the run is complete it is in `OUT.partial.h5`, and an earlier `output` stays as it is. A run that
/// diverges or is stopped returns an error and leaves that file, from which a stopped one can be
/// [resumed](RunOptions::resume).
///
/// ```
/// use rvdyn::analysis::{RunOptions, run_to_file};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("drive.h5");
/// let summary = run_to_file(&rvdyn::Scenario::preset("rv-40e")?, &path, &RunOptions::default())?;
/// assert_eq!(rvdyn::ResultFile::open(&path)?.read("/output/speed")?.len(), summary.samples);
/// # Ok::<(), rvdyn::Error>(())
/// ```
pub fn run_to_file(
    scenario: &Scenario,
    output: impl AsRef<Path>,
    options: &RunOptions,
) -> Result<RunSummary> {
    run_with_outputs(scenario, output.as_ref(), options, &[])
}

/// [`run_to_file`], which first checks the caller's `other` outputs together with its own.
pub(crate) fn run_with_outputs(
    scenario: &Scenario,
    output: &Path,
    options: &RunOptions,
    other: &Outputs,
) -> Result<RunSummary> {
    let mut simulation = scenario.simulation()?;
    let (lock, (toml, tables)) = (lock(scenario, output, other)?, scenario.to_stored(output));
    let header = ResultHeader {
        scenario: &toml,
        tables: &tables,
        drive: &scenario.drive,
        sampling: simulation.plan().sampling(),
    };
    let mut writer = if options.resume {
        ResultWriter::resume(lock, &header, |state| simulation.restore(state))?
    } else {
        let mut writer = ResultWriter::create(lock, &header)?;
        writer.record(simulation.sample())?;
        writer
    };
    drop(toml);
    let stop = stream(&mut simulation, &mut writer, &options.monitor)?;
    let summary = |status| RunSummary::new(scenario, &simulation, writer.recorded(), status);
    let (partial, reached) = (writer.partial().display().to_string(), compact(simulation.sample().time, 6));
    match stop {
        Stop::Finished => {
            let summary = summary(Status::Complete);
            let summary =
                summary.completed(scenario, writer.spectra(&simulation.ending())?.as_ref(), options);
            writer.complete(&to_json(&summary)).map(|()| summary)
        }
        Stop::Interrupted => {
            let summary = to_json(&summary(Status::Interrupted));
            writer.interrupt(&summary, &simulation.checkpoint())?;
            Err(ErrorCode::Interrupted.failed(format!(
                "interrupted at {reached} s. The run so far is in {partial}; repeat the command with {} to go on",
                option("resume")
            )))
        }
        Stop::Diverged(cause) => {
            let summary = to_json(&summary(Status::Failed));
            Err(cause.code().failed(match writer.fail(&summary, &cause) {
                Ok(()) => format!("{cause}\nThe run up to {reached} s is in {partial}"),
                Err(also) => format!("{cause}\n{also}"),
            }))
        }
    }
}

/// Locks `output`, and refuses it or any of the `other` outputs that could not be written.
fn lock(scenario: &Scenario, output: &Path, other: &Outputs) -> Result<OutputLock> {
    let lock = OutputLock::new(output, &scenario.inputs)?;
    let results = [output.to_owned(), lock.partial().to_owned()];
    files::check_outputs(&[&[("h5", &results[..])], other].concat(), &scenario.inputs).map(|()| lock)
}

fn to_json(summary: &RunSummary) -> String {
    serde_json::to_string(summary).expect("numbers, text and arrays always serialise")
}

impl RunResult {
    /// Writes the result file that [`run_to_file`] would have written.
    pub fn save(&self, output: impl AsRef<Path>) -> Result<()> {
        let (scenario, (toml, tables)) = (&self.scenario, self.scenario.to_stored(output.as_ref()));
        let header = ResultHeader {
            scenario: &toml,
            tables: &tables,
            drive: &scenario.drive,
            sampling: self.sampling,
        };
        let mut writer = ResultWriter::create(lock(scenario, output.as_ref(), &[])?, &header)?;
        writer.copy_recording(&self.recording)?;
        writer.spectra(&self.ending)?;
        writer.complete(&to_json(&self.summary))
    }
}

impl ResultFile {
    /// The summary of the run. One that was killed has none.
    pub fn summary(&self) -> Result<Option<RunSummary>> {
        let summary = self.summary_json().map(|json| serde_json::from_str(&json)).transpose();
        summary.map_err(|cause| {
            ErrorCode::InvalidResult
                .input(format!("{} is damaged: in its summary, {cause}", self.path().display()))
        })
    }
}
