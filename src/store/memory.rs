//! The samples of a run in memory, as a result file would hold them.

use std::ops::Range;

use super::{
    channels::{ChannelData, Channels},
    chunk::Chunk,
    column::ChannelInfo,
    stream::RunStore,
};
use crate::{
    Error, Result, Sample, Sink,
    drive::Drive,
    dynamics::{RunAnalyser, RunEnd, Sampling, Spectra},
};

/// The most bytes that a run may take in memory.
const MAX_BYTES: f64 = 4e9;

/// Every sample of a run.
#[derive(Clone)]
pub(crate) struct Recording {
    channels: Vec<ChannelInfo>,
    /// In the order of [`Chunk::buffers`].
    data: Vec<ChannelData>,
    samples: usize,
}

/// Makes a [`Recording`] and its spectra from the samples of a run.
pub(crate) struct Recorder {
    recording: Recording,
    /// The samples that are not yet in the recording.
    chunk: Chunk,
    analyser: Option<RunAnalyser>,
}

impl Recorder {
    /// Reserves the memory for a whole run.
    pub fn new(drive: &Drive, sampling: Sampling) -> Result<Self> {
        let chunk = Chunk::new(drive, sampling);
        let bytes = sampling.samples as f64 * chunk.stride() as f64;
        let too_large = |limit: &str| {
            Error::input(format!(
                "this run needs {:.1} GB, {limit}; store it in a file, shorten `run.duration_s` or lower \
                 `run.sample_rate_hz`",
                bytes / 1e9
            ))
        };
        if bytes > MAX_BYTES {
            return Err(too_large("past the limit of 4 GB for a run in memory"));
        }
        let data = chunk.buffers.iter().map(|buffer| buffer.reserve(sampling.samples)).collect::<Option<_>>();
        let data = data.ok_or_else(|| too_large("which is more memory than is free"))?;
        let channels = sampling
            .channels
            .present_in(drive)
            .channels()
            .map(|channel| ChannelInfo::of(channel, drive))
            .collect();
        let (recording, analyser) =
            (Recording { channels, data, samples: 0 }, RunAnalyser::new(sampling, drive));
        Ok(Self { recording, chunk, analyser })
    }

    /// The samples, and the spectra unless the run is too short to have any.
    pub fn finish(mut self, ending: &RunEnd) -> (Recording, Option<Spectra>) {
        self.store_chunk();
        (self.recording, self.analyser.and_then(|analyser| analyser.finish(ending)))
    }

    fn store_chunk(&mut self) {
        let Self { recording, chunk, analyser } = self;
        for (buffer, data) in chunk.buffers.iter().zip(&mut recording.data) {
            buffer.append_to(data, chunk.samples.len());
        }
        recording.samples = chunk.samples.end;
        if let Some(analyser) = analyser {
            analyser.extend(chunk.samples.len(), |signal| chunk.filtered(signal));
        }
        chunk.start_at(recording.samples);
    }
}

impl Sink for Recorder {
    fn record(&mut self, sample: &Sample) -> Result<()> {
        self.chunk.record(sample);
        if self.chunk.is_full() {
            self.store_chunk();
        }
        Ok(())
    }
}

impl RunStore for Recorder {
    fn recorded(&self) -> usize {
        self.chunk.samples.end
    }
}

impl Recording {
    /// The values of the channel at `path`.
    pub fn data(&self, path: &str) -> Result<&ChannelData> {
        self.whole(path).map(|channel| &self.data[self.index(channel)])
    }

    /// Some `samples` of the buffer at `index`, each of which has `width` values.
    pub(super) fn buffer_rows(&self, index: usize, width: usize, samples: Range<usize>) -> Vec<f64> {
        self.data[index].doubles(samples.start * width..samples.end * width)
    }

    fn index(&self, channel: &ChannelInfo) -> usize {
        self.channels
            .iter()
            .position(|own| own.name == channel.name)
            .expect("it is one of this run's channels")
    }
}

impl Channels for Recording {
    fn channels(&self) -> &[ChannelInfo] {
        &self.channels
    }

    fn samples(&self) -> usize {
        self.samples
    }

    fn rows(&self, channel: &ChannelInfo, samples: Range<usize>) -> Result<Vec<f64>> {
        Ok(self.buffer_rows(self.index(channel), channel.shape.iter().product(), samples))
    }
}
