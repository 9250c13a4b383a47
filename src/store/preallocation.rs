//! Allocating a result's disk space ahead of its samples. On Linux that halves the system's time for writing them.

use std::path::Path;

/// How far ahead space is allocated, and so the most that a stopped run leaves unused, in bytes.
const PIECE: u64 = 32 << 20;

/// The space that has been allocated for one file.
#[derive(Default)]
pub(super) struct Preallocation {
    allocated: u64,
}

impl Preallocation {
    /// Before the file at `path` grows to `needed` of the `whole` bytes that it is sure to have in the end.
    pub fn cover(&mut self, path: &Path, needed: u64, whole: u64) {
        if self.allocated < needed.min(whole) {
            let end = (needed + PIECE).min(whole);
            allocate(path, self.allocated, end - self.allocated);
            self.allocated = end;
        }
    }
}

/// The file's length stays as it is. A failure does no harm: the writing will report a full disk.
#[cfg(target_os = "linux")]
fn allocate(path: &Path, offset: u64, length: u64) {
    if let Ok(file) = std::fs::File::options().write(true).open(path) {
        let _ = rustix::fs::fallocate(file, rustix::fs::FallocateFlags::KEEP_SIZE, offset, length);
    }
}

#[cfg(not(target_os = "linux"))]
fn allocate(_: &Path, _: u64, _: u64) {}
