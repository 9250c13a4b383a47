//! Streaming a run into a result file.

use std::{
    collections::BTreeSet,
    fs, io, mem,
    ops::Range,
    path::{Path, PathBuf},
};

use rust_hdf5::{H5File, Hdf5Error};

use super::{
    OutputLock, ResultFile, Status,
    change::first_change,
    channel_buffer::ChannelBuffer,
    channels::Channels,
    chunk::Chunk,
    format,
    memory::Recording,
    preallocation::Preallocation,
    spectra,
    stream::RunStore,
    time_tables::{self, TimeTable},
};
use crate::{
    Error, ErrorCode, Result, Sample, Sink,
    diagnostics::option,
    drive::Drive,
    dynamics::{RunAnalyser, RunEnd, Sampling, Spectra},
};

/// The description of a result that is known before its run starts.
#[derive(Clone, Copy)]
pub(crate) struct ResultHeader<'a> {
    /// The resolved scenario, as TOML.
    pub scenario: &'a str,
    /// The tables to which that text refers.
    pub tables: &'a [TimeTable],
    pub drive: &'a Drive,
    pub sampling: Sampling,
}

/// Writes a run to its partial file, and renames that when the run is complete.
///
/// An HDF5 file is valid only once it has been closed, so a [`checkpoint`](Self::checkpoint) closes and
/// reopens it. A writer that is dropped, or whose process is killed, leaves the file at the last one.
pub(crate) struct ResultWriter {
    /// `None` after an error in closing or reopening.
    file: Option<H5File>,
    path: PathBuf,
    output_lock: OutputLock,
    /// The samples since the last full chunk.
    chunk: Chunk,
    /// How many samples have gone to the file.
    written: usize,
    /// How many the whole run has.
    planned: usize,
    preallocation: Preallocation,
    analyser: Option<RunAnalyser>,
    /// Whether the file has ever been closed.
    saved: bool,
}

impl ResultWriter {
    /// Starts a result, in place of any earlier partial file.
    pub fn create(output_lock: OutputLock, header: &ResultHeader) -> Result<Self> {
        Self::start(output_lock.partial().to_owned(), output_lock, header, 0)
    }

    /// Resumes an interrupted result of the same scenario. `restore` is given its checkpoint's state.
    ///
    /// The samples are copied to a fresh file: one whose run was killed reads well up to its checkpoint, but
    /// its chunk indices can point at space that the file does not record as allocated.
    pub fn resume(
        output_lock: OutputLock,
        header: &ResultHeader,
        restore: impl FnOnce(&[u8]) -> Result<()>,
    ) -> Result<Self> {
        output_lock.recover();
        let partial = output_lock.partial().display();
        if !output_lock.partial().exists() {
            return Err(ErrorCode::CannotResume.input(format!(
                "there is no {partial} to resume; start without {resume}",
                resume = option("resume")
            )));
        }
        let earlier = ResultFile::open(output_lock.partial())?;
        if let Some(change) = first_change(earlier.scenario_toml(), header.scenario) {
            return Err(Error::input(format!(
                "cannot resume {partial}: it is of a different scenario, {change}"
            )));
        }
        let checkpoint = earlier.checkpoint()?;
        restore(&checkpoint.state)?;
        let mut writer = Self::start(output_lock.draft(), output_lock, header, checkpoint.samples)?;
        writer.copy(checkpoint.samples, |_, buffer, block| buffer.read(&earlier, block))?;
        drop(earlier);
        writer.checkpoint(&checkpoint.state)?;
        Ok(writer)
    }

    /// Starts a file at `path`. The earlier partial file keeps its space until `copied` samples have been
    /// copied.
    fn start(path: PathBuf, output_lock: OutputLock, header: &ResultHeader, copied: usize) -> Result<Self> {
        let chunk = Chunk::new(header.drive, header.sampling);
        let bytes = |samples: usize| samples as f64 * chunk.stride() as f64;
        let whole = bytes(header.sampling.samples)
            + (spectra::max_bytes(header.sampling.samples)
                + header.scenario.len()
                + time_tables::bytes(header.tables)) as f64;
        let freed = fs::symlink_metadata(output_lock.partial()).map_or(0, |found| found.len());
        output_lock.check_capacity(bytes(copied).max(whole - freed as f64))?;
        // Removed, not overwritten, so that whoever is reading it keeps a consistent file.
        remove(&path).map_err(|cause| Error::writing(&path, &cause))?;

        let analyser = RunAnalyser::new(header.sampling, header.drive);
        let mut writer = Self {
            file: None,
            path,
            output_lock,
            chunk,
            written: 0,
            planned: header.sampling.samples,
            preallocation: Preallocation::default(),
            analyser,
            saved: false,
        };
        writer.lay_out(header).map_err(|cause| writer.failure(cause))?;
        Ok(writer)
    }

    /// The path of the partial file, where the run stays unless it completes.
    pub fn partial(&self) -> &Path {
        self.output_lock.partial()
    }

    /// Records every sample of a run that was kept in memory.
    pub fn copy_recording(&mut self, recording: &Recording) -> Result<()> {
        self.copy(recording.samples(), |index, buffer, block| {
            Ok(recording.buffer_rows(index, buffer.width(), block))
        })
    }

    /// Stores the spectra, after the last sample. `None` if the run is too short to have any.
    pub fn spectra(&mut self, ending: &RunEnd) -> Result<Option<Spectra>> {
        self.analyse_chunk();
        let Some(found) = self.analyser.take().and_then(|analyser| analyser.finish(ending)) else {
            return Ok(None);
        };
        self.attempt(|writer| spectra::write(open(&writer.file)?, &found)).map(|()| Some(found))
    }

    /// Ends a run that reached its duration, and renames its file to the output path. `summary` is JSON.
    ///
    /// The file is first renamed from its partial name, so that no kill can leave a partial file marked
    /// complete.
    pub fn complete(mut self, summary: &str) -> Result<()> {
        let draft = self.output_lock.draft();
        self.attempt(|writer| writer.write_chunk().and_then(|()| Ok(fs::rename(&writer.path, &draft)?)))?;
        let ended = self.attempt(|writer| writer.end(Status::Complete, summary));
        ended.and_then(|()| self.output_lock.publish()).inspect_err(|_| self.output_lock.recover())
    }

    /// Ends a run that can be resumed from `state`.
    pub fn interrupt(mut self, summary: &str, state: &[u8]) -> Result<()> {
        self.attempt(|writer| {
            writer.write_state(state).and_then(|()| writer.end(Status::Interrupted, summary))
        })
    }

    /// Ends a run that has failed.
    pub fn fail(mut self, summary: &str, cause: &Error) -> Result<()> {
        self.attempt(|writer| {
            open(&writer.file)?.set_attr_string(format::ERROR, &cause.to_string())?;
            writer.end(Status::Failed, summary)
        })
    }

    fn lay_out(&mut self, header: &ResultHeader) -> rust_hdf5::Result<()> {
        let file = self.file.insert(H5File::options().no_locking().create(&self.path)?);
        file.set_attr_numeric(format::FORMAT_VERSION, &format::VERSION)?;
        file.set_attr_string(format::RVDYN_VERSION, env!("CARGO_PKG_VERSION"))?;
        file.set_attr_string(format::STATUS, Status::Interrupted.name())?;
        file.set_attr_string(format::SCENARIO, header.scenario)?;
        time_tables::write(file, header.tables)?;
        let parents = |path: &'static str| path.match_indices('/').skip(1).map(|(at, _)| &path[1..at]);
        let groups: BTreeSet<_> =
            self.chunk.buffers.iter().flat_map(|buffer| parents(buffer.channel.path)).collect();
        for group in groups {
            file.create_group(group)?;
        }
        self.chunk.buffers.iter().try_for_each(|buffer| buffer.lay_out(file))
    }

    /// Records the first `samples` samples of another run. `read` gives some of them for a buffer and its index.
    fn copy(
        &mut self,
        samples: usize,
        read: impl Fn(usize, &ChannelBuffer, Range<usize>) -> Result<Vec<f64>>,
    ) -> Result<()> {
        for block in ResultFile::blocks(0..samples) {
            let channels = self
                .chunk
                .buffers
                .iter()
                .enumerate()
                .map(|(index, buffer)| read(index, buffer, block.clone()));
            let channels = channels.collect::<Result<Vec<_>>>()?;
            for row in 0..block.len() {
                self.chunk.push(|index| {
                    let width = channels[index].len() / block.len();
                    &channels[index][row * width..][..width]
                });
                self.store_if_full()?;
            }
        }
        Ok(())
    }

    /// If the chunk is full, writes it and empties it.
    fn store_if_full(&mut self) -> Result<()> {
        if self.chunk.is_full() {
            self.attempt(Self::write_chunk)?;
            self.analyse_chunk();
            self.chunk.start_at(self.written);
        }
        Ok(())
    }

    fn analyse_chunk(&mut self) {
        if let Some(analyser) = &mut self.analyser {
            analyser.extend(self.chunk.samples.len(), |signal| self.chunk.filtered(signal));
        }
    }

    fn write_chunk(&mut self) -> rust_hdf5::Result<()> {
        let (file, recorded) = (open(&self.file)?, self.recorded());
        if self.written < recorded {
            let [needed, whole] =
                [recorded, self.planned].map(|samples| samples as u64 * self.chunk.stride() as u64);
            self.preallocation.cover(&self.path, needed, whole);
            self.chunk.buffers.iter_mut().try_for_each(|buffer| buffer.write(file, recorded))?;
            self.written = recorded;
        }
        Ok(())
    }

    fn write_state(&mut self, state: &[u8]) -> rust_hdf5::Result<()> {
        self.write_chunk()?;
        let (root, name) = (open(&self.file)?.root_group(), format::CHECKPOINT);
        let group = if self.saved { root.group(name) } else { root.create_group(name) }?;
        group.set_attr_numeric(format::SAMPLES, &(self.recorded() as u64))?;
        group.set_attr_array_numeric(format::STATE, state)
    }

    fn end(&mut self, status: Status, summary: &str) -> rust_hdf5::Result<()> {
        self.write_chunk()?;
        let file = open(&self.file)?;
        file.set_attr_string(format::SUMMARY, summary)?;
        if status != Status::Interrupted {
            file.set_attr_string(format::STATUS, status.name())?;
            if self.saved {
                file.delete_group(format::CHECKPOINT)?;
            }
        }
        self.close()
    }

    /// Closes the file, which passes all data to the operating system without waiting for the disk.
    fn close(&mut self) -> rust_hdf5::Result<()> {
        self.file.take().map_or(Ok(()), H5File::close_no_sync)?;
        self.saved = true;
        Ok(())
    }

    fn attempt<T>(&mut self, step: impl FnOnce(&mut Self) -> rust_hdf5::Result<T>) -> Result<T> {
        step(self).map_err(|cause| self.failure(cause))
    }

    fn failure(&self, cause: Hdf5Error) -> Error {
        let cause = match cause {
            Hdf5Error::Io(cause) => cause,
            other => io::Error::other(other),
        };
        Error::writing(self.output_lock.partial(), &cause)
    }
}

impl RunStore for ResultWriter {
    const SAVES_CHECKPOINTS: bool = true;

    fn recorded(&self) -> usize {
        self.chunk.samples.end
    }

    fn checkpoint(&mut self, state: &[u8]) -> Result<()> {
        self.attempt(|writer| {
            writer.write_state(state)?;
            writer.close()?;
            if writer.path != writer.output_lock.partial() {
                fs::rename(&writer.path, writer.output_lock.partial())?;
                writer.path = writer.output_lock.partial().to_owned();
            }
            writer.file = Some(H5File::options().no_locking().open_rw(&writer.path)?);
            Ok(())
        })
    }
}

impl Sink for ResultWriter {
    fn record(&mut self, sample: &Sample) -> Result<()> {
        self.chunk.record(sample);
        self.store_if_full()
    }
}

impl Drop for ResultWriter {
    fn drop(&mut self) {
        // Dropping the file would close it. On a full disk that fails half-way, and corrupts the checkpoint.
        mem::forget(self.file.take());
        if !self.saved {
            let _ = remove(&self.path);
        }
    }
}

fn open(file: &Option<H5File>) -> io::Result<&H5File> {
    file.as_ref().ok_or_else(|| io::Error::other("an earlier error closed it"))
}

fn remove(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
        .or_else(|cause| if cause.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(cause) })
}
