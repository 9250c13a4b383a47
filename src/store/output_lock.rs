//! An exclusive lock on the output path of a run.

use std::{
    ffi::OsString,
    fs::{self, File, TryLockError},
    io,
    path::{Path, PathBuf},
};

use crate::{Error, ErrorCode, Result, files};

/// While this lock is held, no other run writes to the same output.
///
/// The lock is on a hidden file beside the output. The result itself cannot carry it: that is closed at
/// every checkpoint, and replaced when a run resumes.
pub(crate) struct OutputLock {
    output: PathBuf,
    partial: PathBuf,
    lock: File,
}

impl OutputLock {
    /// Locks `output`, unless it or its partial file is one of the `inputs`, or another run has locked it.
    pub fn new(output: &Path, inputs: &[impl AsRef<Path>]) -> Result<Self> {
        // A link is written through, not replaced.
        let is_stream = files::is_stream(output);
        let output = files::through_links(output);
        let stem =
            output.file_stem().filter(|_| !output.to_string_lossy().ends_with(std::path::is_separator));
        let Some(stem) = stem.filter(|_| !is_stream) else {
            let output = output.display();
            return Err(Error::input(format!("cannot write a result to {output}: it is not a regular file")));
        };
        let mut name = stem.to_owned();
        name.push(".partial.");
        name.push(output.extension().unwrap_or("h5".as_ref()));
        let partial = output.with_file_name(name);
        files::protect_inputs(&output, inputs)?;
        files::protect_inputs(&partial, inputs)?;
        match lock(&hidden(&partial, "lock")).map_err(|cause| Error::writing(&output, &cause))? {
            Some(lock) => Ok(Self { output, partial, lock }),
            None => Err(ErrorCode::OutputInUse.failed(format!(
                "another run is writing {}; wait for it, or choose another output",
                output.display()
            ))),
        }
    }

    /// Where the run is written until it is complete: `OUT.partial.h5`.
    pub fn partial(&self) -> &Path {
        &self.partial
    }

    /// The hidden draft file, where an output is finished and where a resumed run is rebuilt before it
    /// replaces the partial file.
    pub(super) fn draft(&self) -> PathBuf {
        hidden(&self.partial, "draft")
    }

    /// Refuses a run that needs more `bytes` than the disk has free.
    #[cfg(feature = "hdf5")]
    pub(super) fn check_capacity(&self, bytes: f64) -> Result<()> {
        // If the file system cannot report its free space, the run is allowed.
        let Ok(free) = fs4::available_space(hidden(&self.partial, "lock")) else { return Ok(()) };
        if bytes <= free as f64 {
            return Ok(());
        }
        Err(Error::input(format!(
            "{} needs {:.1} MB, more than the free disk space of {:.1} MB; \
             shorten `run.duration_s`, lower `run.sample_rate_hz` or write to another disk",
            self.output.display(),
            bytes / 1e6,
            free as f64 / 1e6
        )))
    }

    /// Renames the completed draft to the output path.
    pub(super) fn publish(&self) -> Result<()> {
        files::inherit_permissions(&self.draft(), &self.output);
        fs::rename(self.draft(), &self.output).map_err(|cause| Error::writing(&self.output, &cause))
    }

    /// Renames the draft back to the partial file, for a run that was stopped while it was being finished.
    pub(super) fn recover(&self) {
        if !self.partial.exists() {
            // There is seldom a draft to rename.
            let _ = fs::rename(self.draft(), &self.partial);
        }
    }
}

impl Drop for OutputLock {
    fn drop(&mut self) {
        // A failure to clean up is harmless: the next run reuses the remaining files.
        let _ = fs::remove_file(self.draft());
        if fs::remove_file(hidden(&self.partial, "lock")).is_ok() {
            let _ = self.lock.set_len(1);
        }
    }
}

/// Locks the file at `path`, or returns `None` if another process holds the lock.
fn lock(path: &Path) -> io::Result<Option<File>> {
    // A run that ends removes the file and then makes it non-empty. Whoever had already opened it has
    // locked a file that nobody else can find, and must open the path afresh.
    for _ in 0..3 {
        let file = File::options().write(true).create(true).truncate(false).open(path)?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => break,
            // Some network file systems have no locks, which must not prevent runs from writing there.
            Ok(()) | Err(TryLockError::Error(_)) if file.metadata()?.len() == 0 => return Ok(Some(file)),
            _ => {}
        }
    }
    Ok(None)
}

fn hidden(path: &Path, extension: &str) -> PathBuf {
    let mut name = OsString::from(".");
    name.push(path.file_name().unwrap_or_default());
    path.with_file_name(name).with_added_extension(extension)
}
