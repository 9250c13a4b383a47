//! Reading the numbers out of any HDF5 file.

use std::{
    fmt::Display,
    fs::{self, File},
    io::{self, Read, Seek, SeekFrom},
    path::{Path, PathBuf},
};

use rust_hdf5::{
    DatatypeMessage, H5Attribute, H5Dataset, H5File,
    format::{
        FormatContext,
        superblock::{SuperblockV0V1, SuperblockV2V3},
    },
};

use crate::{Error, ErrorCode, Result};

const SIGNATURE: &[u8] = b"\x89HDF\r\n\x1a\n";

/// The largest count of numbers read at once: 4 GB.
const MAX_NUMBERS: usize = 500_000_000;

/// No file holds more numbers per byte than this: deflate's best ratio, on one-byte numbers.
const MAX_NUMBERS_PER_BYTE: u64 = 1032;

/// The widest floating-point type that is read, in bytes. Only a damaged file has wider ones, and their count
/// of bits overflows in the HDF5 crate.
pub(super) const WIDEST_FLOAT: u32 = 16;

/// An HDF5 file from any program, open for reading.
pub(crate) struct Container {
    pub(super) file: H5File,
    path: PathBuf,
    length: u64,
    /// The length that the superblock records.
    recorded_length: u64,
    /// The offset of the superblock, to which addresses are relative.
    pub(super) base: u64,
    /// The sizes of addresses and lengths.
    pub(super) sizes: FormatContext,
}

/// A dataset of integers or floating-point numbers.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Array {
    /// The path, with its leading slash.
    pub path: String,
    /// The length of each axis, in row-major order. A scalar has no axes.
    pub shape: Vec<usize>,
    /// The text of its `units` or `unit` attribute, in any case.
    pub unit: Option<String>,
    /// Whether it is stored in single precision.
    pub single: bool,
}

impl Container {
    /// Whether a file that starts with `head` is HDF5. MATLAB's files need a `head` of 520 bytes.
    pub fn recognises(head: &[u8]) -> bool {
        superblock_offsets(head.len() as u64).any(|offset| head[offset as usize..].starts_with(SIGNATURE))
    }

    /// Whether `path` is a regular file that starts as HDF5 does.
    pub fn is_at(path: &Path) -> bool {
        let mut head = [0; SIGNATURE.len()];
        path.is_file()
            && File::open(path).and_then(|mut file| file.read_exact(&mut head)).is_ok()
            && head == SIGNATURE
    }

    /// Opens a file, refusing one that is truncated, whose missing part would read as zeros.
    pub fn open(path: &Path) -> Result<Self> {
        let unreadable = |cause| Error::reading(path, &cause);
        let found = fs::metadata(path).map_err(unreadable)?;
        if !found.is_file() {
            return Err(unreadable(io::Error::other("it is not a regular file")));
        }
        let length = found.len();
        let (base, superblock) = match find_superblock(path, length).map_err(unreadable)? {
            Start::Superblock(offset, bytes) => (offset, bytes),
            Start::Blank => return Err(damaged(path, "its writer stopped before it saved anything")),
            Start::Other => {
                return Err(ErrorCode::InvalidResult.input(format!("{} is not an HDF5 file", path.display())));
            }
        };
        let (recorded_length, sizeof_addr, sizeof_size) = SuperblockV2V3::decode(&superblock)
            .map(|block| (block.end_of_file_address, block.sizeof_offsets, block.sizeof_lengths))
            .or_else(|_| {
                SuperblockV0V1::decode(&superblock)
                    .map(|block| (block.end_of_file_address, block.sizeof_offsets, block.sizeof_lengths))
            })
            .map_err(|_| damaged(path, "its superblock is truncated or corrupt"))?;
        if length < recorded_length {
            return Err(damaged(path, format!("it is truncated, at {length} of {recorded_length} bytes")));
        }
        let file = H5File::options().no_locking().open(path).map_err(|cause| damaged(path, cause))?;
        let sizes = FormatContext { sizeof_addr, sizeof_size };
        Ok(Self { file, path: path.to_owned(), length, recorded_length, base, sizes })
    }

    /// The path of every dataset, with its leading slash and sorted.
    pub(super) fn dataset_paths(&self) -> Vec<String> {
        let names = self.file.dataset_names();
        let mut paths: Vec<_> =
            names.iter().map(|name| format!("/{}", name.trim_start_matches('/'))).collect();
        paths.sort();
        paths
    }

    /// The numeric dataset at `path`, if there is one.
    pub fn array(&self, path: &str) -> Option<Array> {
        let dataset = self.dataset(path).ok().filter(|dataset| !dataset.is_null())?;
        let single = match dataset.datatype().ok()? {
            DatatypeMessage::FloatingPoint { size: size @ ..=WIDEST_FLOAT, .. } => size <= 4,
            DatatypeMessage::FixedPoint { .. } => false,
            _ => return None,
        };
        let names = dataset.attr_names().unwrap_or_default();
        let unit = names.iter().find(|name| matches!(name.to_lowercase().as_str(), "units" | "unit"));
        let unit = unit.and_then(|name| dataset.attr(name).ok()?.read_string().ok());
        Some(Array {
            path: format!("/{}", path.trim_start_matches('/')),
            shape: dataset.shape(),
            unit,
            single,
        })
    }

    /// A whole dataset, with its last axis running fastest.
    pub fn read(&self, path: &str) -> Result<Vec<f64>> {
        let shape = self.dataset(path)?.shape();
        self.read_block(path, &vec![0; shape.len()], &shape)
    }

    /// The part of a dataset that has `counts` entries from `starts` along each axis.
    pub fn read_block(&self, path: &str, starts: &[usize], counts: &[usize]) -> Result<Vec<f64>> {
        let file = self.path.display();
        let numbers = counts.iter().fold(1, |product: usize, &count| product.saturating_mul(count));
        if numbers > MAX_NUMBERS {
            return Err(ErrorCode::InvalidResult
                .input(format!("{path} in {file} is past the limit of 4 GB for a trace")));
        } else if numbers == 0 {
            return Ok(Vec::new());
        }
        self.check_capacity(path, numbers)?;
        let dataset = self.dataset(path)?;
        let integers = |values: Vec<i128>| values.into_iter().map(|value| value as f64).collect();
        match (dataset.datatype(), counts.is_empty()) {
            (Ok(DatatypeMessage::FixedPoint { .. }), true) => dataset.read_numeric_as().map(integers),
            (Ok(DatatypeMessage::FixedPoint { .. }), false) => {
                dataset.read_numeric_slice_as(starts, counts).map(integers)
            }
            (_, true) => dataset.read_numeric_as(),
            (_, false) => dataset.read_numeric_slice_as(starts, counts),
        }
        .map_err(|cause| ErrorCode::InvalidResult.input(format!("cannot read {path} in {file}: {cause}")))
    }

    /// Refuses `what`, if the file is too short to hold as many `numbers`.
    pub(super) fn check_capacity(&self, what: &str, numbers: usize) -> Result<()> {
        if numbers as u64 > self.length.saturating_mul(MAX_NUMBERS_PER_BYTE) {
            return Err(self.damaged(format!("it claims more numbers for {what} than it can hold")));
        }
        Ok(())
    }

    /// A text attribute of the group at `group`.
    pub(super) fn text(&self, group: &str, name: &str) -> Option<String> {
        self.attribute(group, name)?.read_string().ok()
    }

    /// A numeric attribute of the group at `group`.
    pub(super) fn numbers<T: rust_hdf5::ReadNumeric>(&self, group: &str, name: &str) -> Option<Vec<T>> {
        self.attribute(group, name)?.read_numeric_as().ok()
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// Whether something was written after the file was last closed.
    pub(super) fn is_overlong(&self) -> bool {
        self.length > self.recorded_length
    }

    pub(super) fn damaged(&self, cause: impl Display) -> Error {
        damaged(&self.path, cause)
    }

    fn attribute(&self, group: &str, name: &str) -> Option<H5Attribute> {
        let mut steps = group.split('/').filter(|step| !step.is_empty());
        steps.try_fold(self.file.root_group(), |parent, step| parent.group(step)).ok()?.attr(name).ok()
    }

    pub(super) fn dataset(&self, path: &str) -> Result<H5Dataset> {
        self.file.dataset(path.trim_start_matches('/')).map_err(|cause| self.damaged(cause))
    }
}

fn damaged(path: &Path, cause: impl Display) -> Error {
    ErrorCode::InvalidResult.input(format!("{} is damaged: {cause}", path.display()))
}

/// The content found where the superblock is expected.
enum Start {
    Superblock(u64, Vec<u8>),
    /// Nothing, or zeros: the superblock is the last thing that a writer writes.
    Blank,
    Other,
}

fn find_superblock(path: &Path, length: u64) -> io::Result<Start> {
    let mut file = File::open(path)?;
    let mut blank = true;
    for offset in superblock_offsets(length) {
        let mut bytes = Vec::new();
        file.seek(SeekFrom::Start(offset))?;
        file.by_ref().take(256).read_to_end(&mut bytes)?;
        if bytes.starts_with(SIGNATURE) {
            return Ok(Start::Superblock(offset, bytes));
        }
        blank &= offset > 0 || bytes.iter().take(SIGNATURE.len()).all(|&byte| byte == 0);
    }
    Ok(if blank { Start::Blank } else { Start::Other })
}

/// Where a superblock may start: at 0, or after a user block of 512 bytes times a power of two.
fn superblock_offsets(length: u64) -> impl Iterator<Item = u64> {
    std::iter::once(0).chain((9..63).map(|power| 1 << power)).take_while(move |&offset| offset < length)
}
