//! A scenario on disk.

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

use super::{
    document::Document,
    resolve::find_drive,
    source::{Layer, Source},
};
use crate::{Error, ErrorCode, Result, text};

/// The size of the largest scenario file.
pub(crate) const MAX_BYTES: u64 = 10_000_000;
/// The TOML parser needs about 350 bytes for each value in a list.
pub(super) const MAX_VALUES: usize = 2_000_000;

/// Whether a file with this `text` is within the limits.
#[cfg(feature = "hdf5")]
pub(super) fn is_within_limits(text: &str) -> bool {
    text.len() as u64 <= MAX_BYTES && !has_too_many_values(text.as_bytes())
}

fn has_too_many_values(text: &[u8]) -> bool {
    memchr::memchr_iter(b',', text).count() > MAX_VALUES
}

/// Reads the file at `path`, however it was saved, or the scenario of a result. One that is too large is refused unread.
pub(super) fn read(path: &Path) -> Result<Document> {
    #[cfg(feature = "hdf5")]
    if crate::store::Container::is_at(path) {
        let result = crate::ResultFile::open(path)?;
        return read_stored(result.scenario_toml().to_owned(), path);
    }
    let name = path.display().to_string();
    let too_large = |limit: &str| {
        ErrorCode::InvalidScenario.input(format!(
            "{name} is past the limit of {limit} for a scenario; keep long tables in files of their own"
        ))
    };
    let bytes =
        bytes(path).map_err(|cause| Error::reading(path, &cause))?.ok_or_else(|| too_large("10 MB"))?;
    if has_too_many_values(&bytes) {
        return Err(too_large("2 million values"));
    }
    let decoded = text::decode(&bytes);
    let guess = decoded.guessed.map(|page| format!("{name} is not UTF-8 and was read as {page}"));
    let source = Source { name, text: decoded.text.into_owned(), layer: Layer::File };
    let mut document = Document::read(source, path.parent().unwrap_or(path), find_drive)?;
    document.files.read.insert(0, path.to_owned());
    document.files.notes.extend(guess);
    Ok(document)
}

/// Reads the `text` of the scenario that is stored in the file `result`.
#[cfg(feature = "hdf5")]
pub(super) fn read_stored(text: String, result: &Path) -> Result<Document> {
    let source = Source { name: result.display().to_string(), text, layer: Layer::File };
    let mut files =
        super::forms::Files::new(result.parent().unwrap_or(result).to_owned(), Some(result.to_owned()));
    files.read.push(result.to_owned());
    Document::read_among(source, files, find_drive)
}

/// `None` past the limit.
fn bytes(path: &Path) -> io::Result<Option<Vec<u8>>> {
    let (file, mut bytes) = (File::open(path)?, Vec::new());
    // A pipe has no length.
    let fits = file.metadata()?.len() <= MAX_BYTES
        && file.take(MAX_BYTES + 1).read_to_end(&mut bytes)? as u64 <= MAX_BYTES;
    Ok(fits.then_some(bytes))
}
