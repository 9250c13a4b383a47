//! Writing output files without losing what was there.

use std::{
    fs,
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use crate::{Error, Result};

/// Refuses an `output` that is one of the `inputs`, under whatever name.
pub(crate) fn protect_inputs(output: &Path, inputs: &[impl AsRef<Path>]) -> Result<()> {
    let Ok(target) = output.canonicalize() else { return Ok(()) };
    if inputs.iter().any(|input| input.as_ref().canonicalize().is_ok_and(|input| input == target)) {
        let output = output.display();
        return Err(Error::input(format!("{output} is an input of this command; choose another output")));
    }
    Ok(())
}

/// Refuses, before long work and not after it, `outputs` that are inputs, folders or each other, or that have
/// no folder to go in.
pub(crate) fn check_outputs(
    outputs: impl IntoIterator<Item = impl AsRef<Path>>,
    inputs: &[impl AsRef<Path>],
) -> Result<()> {
    let mut places = Vec::new();
    for output in outputs {
        let output = output.as_ref();
        protect_inputs(output, inputs)?;
        let place = resolved(output).map_err(|cause| Error::writing(output, &cause))?;
        if place.is_dir() || places.contains(&place) {
            let fault = if place.is_dir() { "is a folder" } else { "is named for two outputs" };
            return Err(Error::input(format!("{} {fault}; choose another name", output.display())));
        }
        places.push(place);
    }
    Ok(())
}

/// The one name of a file that need not exist yet, in a folder that must.
pub(crate) fn resolved(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|_| {
        let path = std::path::absolute(path)?;
        Ok(path.parent().unwrap_or(&path).canonicalize()?.join(path.file_name().unwrap_or_default()))
    })
}

/// Writes `output` through `fill`. An existing file is replaced only once its successor is whole, and
/// never if it is one of the `inputs`.
pub(crate) fn write_with(
    output: &Path,
    inputs: &[impl AsRef<Path>],
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    protect_inputs(output, inputs)?;
    replace(output, fill)
        .map_err(|cause| cause.downcast().unwrap_or_else(|cause| Error::writing(output, &cause)))
}

/// [`write_with`], for contents that are already in memory.
pub(crate) fn write(output: &Path, inputs: &[impl AsRef<Path>], contents: impl AsRef<[u8]>) -> Result<()> {
    write_with(output, inputs, |out| out.write_all(contents.as_ref()))
}

fn replace(output: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let fill = |file: &fs::File| {
        let mut out = BufWriter::new(file);
        fill(&mut out).and_then(|()| out.flush())
    };
    // A device or a pipe is written to, not replaced.
    if fs::metadata(output).is_ok_and(|found| !found.is_file()) {
        return fill(&fs::OpenOptions::new().write(true).open(output)?);
    }
    let target = output.canonicalize().or_else(|_| std::path::absolute(output))?;
    let folder = target.parent().unwrap_or(&target);
    let draft =
        tempfile::Builder::new().prefix(".rvdyn-").make_in(folder, |path| fs::File::create_new(path))?;
    fill(draft.as_file())?;
    draft.persist(&target).map(drop).map_err(|failure| failure.error)
}
