//! Reading a result file.

use std::{fmt, ops::Range, path::Path};

use super::{
    Array, ChannelInfo, Column, Container, Status,
    channels::{self, ChannelData, Channels, StoredSpectrum},
    format::{self, is_result},
};
use crate::{
    Error, ErrorCode, Result, Warning, WarningCode,
    dynamics::{CHANNELS, SIGNALS, resolved_band},
    signal::AntiAliasingFilter,
};

/// The stored result of a run.
///
/// A channel is named by its path, with indices from 0 in brackets: `/pins/force[0,4]` is the force of
/// disc 0 on pin 4. A force vector named without its last index is its magnitude. The leading slash may be
/// left out. All values are in SI units.
///
/// ```
/// let result = rvdyn::ResultFile::open("tests/data/format-1.h5")?;
/// assert_eq!(result.status(), rvdyn::Status::Complete);
/// let late = result.window(Some(0.001), None)?;
/// let bearing = result.read_samples("/bearings/disc/force[0,0]", late)?;
/// assert!(bearing.iter().all(|&newtons| newtons > 0.0));
/// # Ok::<(), rvdyn::Error>(())
/// ```
pub struct ResultFile {
    file: Container,
    status: Status,
    scenario: String,
    channels: Vec<ChannelInfo>,
    samples: usize,
}

/// The point from which an interrupted run can resume.
pub(super) struct Checkpoint {
    /// How many samples were recorded before it.
    pub samples: usize,
    pub state: Vec<u8>,
}

impl ResultFile {
    /// Opens a result, complete or partial. A damaged or foreign file is an error, as is one in a newer
    /// format.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let file = Container::open(path)?;
        let path = path.display();
        if !is_result(&file) {
            return Err(ErrorCode::InvalidResult
                .input(format!("{path} is an HDF5 file, but not the result of an rvdyn run")));
        }
        let missing = |name: &str| file.damaged(format!("`{name}` is missing or wrong"));
        match file.numbers::<i64>("/", format::FORMAT_VERSION).as_deref() {
            Some([1..=format::VERSION]) => {}
            Some(&[version]) if version > format::VERSION => {
                let newest = format::VERSION;
                return Err(ErrorCode::InvalidResult.input(format!(
                    "{path} has format version {version}, newer than this rvdyn reads (up to {newest}); update rvdyn"
                )));
            }
            _ => return Err(missing(format::FORMAT_VERSION)),
        }
        let status = file.text("/", format::STATUS).and_then(|name| Status::from_name(&name));
        let status = status.ok_or_else(|| missing(format::STATUS))?;
        let scenario = file.text("/", format::SCENARIO).ok_or_else(|| missing(format::SCENARIO))?;

        let (mut channels, mut lengths, mut paths) = (Vec::new(), Vec::new(), file.dataset_paths());
        for channel in CHANNELS {
            match file.array(channel.path) {
                Some(array) => {
                    channels.push(ChannelInfo::new(channel, &array).ok_or_else(|| missing(channel.path))?);
                    lengths.push(array.shape[0]);
                }
                None if channel.path == format::TIME || paths.iter().any(|path| path == channel.path) => {
                    return Err(missing(channel.path));
                }
                None => {}
            }
        }
        paths
            .retain(|path| !CHANNELS.iter().any(|channel| channel.path == path) && !format::is_derived(path));
        let further = paths.iter().filter_map(|path| file.array(path));
        let further = further.filter(|array| array.shape.first() == lengths.first());
        channels.extend(further.filter_map(|array| ChannelInfo::unknown(&array)));
        // A run that is killed while it saves can leave some channels a checkpoint ahead of the others.
        let samples = lengths.iter().copied().min().unwrap_or(0);
        if status == Status::Complete
            && (file.is_overlong() || lengths.iter().any(|&length| length > samples))
        {
            return Err(file.damaged("it was not written to its end"));
        }
        let entries = channels
            .iter()
            .map(|channel| channel.shape.iter().fold(samples, |all, &length| all.saturating_mul(length)));
        file.check_capacity("its channels", entries.fold(0, usize::saturating_add))?;
        Ok(Self { file, status, scenario, channels, samples })
    }

    /// How the run ended.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The scenario with every value resolved, from which the run can be repeated. A recorded cycle that is too
    /// long for a scenario file is stored beside this text, which then names the result by its path.
    pub fn scenario_toml(&self) -> &str {
        &self.scenario
    }

    /// The summary, as `rvdyn run --json` prints it. A run that was killed has none.
    pub fn summary_json(&self) -> Option<String> {
        self.file.text("/", format::SUMMARY)
    }

    /// The channels that the file has, `/time` first. Another version of rvdyn may have stored more or fewer.
    pub fn channels(&self) -> &[ChannelInfo] {
        &self.channels
    }

    /// The number of samples in each channel.
    pub fn samples(&self) -> usize {
        self.samples
    }

    /// Every sample of the channel `name`, which must have one number per sample.
    pub fn read(&self, name: &str) -> Result<Vec<f64>> {
        self.read_samples(name, 0..self.samples)
    }

    /// Some samples of the channel `name`: a [`window`](Self::window), or a long run block by block.
    pub fn read_samples(&self, name: &str, samples: Range<usize>) -> Result<Vec<f64>> {
        Ok(self.read_columns(&[self.column(name)?], samples)?.swap_remove(0))
    }

    /// The samples from time `from` to time `to` in s, both included; by default the first and the last.
    /// A window without samples is an error.
    pub fn window(&self, from: Option<f64>, to: Option<f64>) -> Result<Range<usize>> {
        let path = self.path().display();
        let last = self
            .samples
            .checked_sub(1)
            .ok_or_else(|| ErrorCode::InvalidResult.input(format!("{path} has no samples")))?;
        let end = self.time(last)?;
        // A time typed in decimals must find its sample, whichever way either was rounded.
        let slack = 1e-6 * end / self.samples as f64;
        let (from, to) = (from.unwrap_or(0.0), to.unwrap_or(end));
        let window =
            self.count_while(|time| time < from - slack)?..self.count_while(|time| time <= to + slack)?;
        if window.is_empty() {
            let asked = format!("no samples from {from} s to {to} s");
            return Err(
                ErrorCode::InvalidResult.input(format!("{path} has {asked}; it runs from 0 s to {end} s"))
            );
        }
        Ok(window)
    }

    /// The spectrum stored as `/spectra/<name>`, such as `disc_bearing`. Only a complete run has spectra.
    pub fn spectrum(&self, name: &str) -> Result<StoredSpectrum> {
        let group = format!("/{}/{name}", format::SPECTRA);
        let span = self.file.numbers(&group, format::SPAN).and_then(|span| span.try_into().ok());
        let span = span.ok_or_else(|| {
            let is_left_out =
                self.status == Status::Complete && SIGNALS.iter().any(|signal| signal.name == name);
            let hint = if is_left_out {
                "; a run keeps the spectra of the channels in `run.channels`, or all with \"/spectra\" in it"
            } else {
                ""
            };
            ErrorCode::InvalidResult.input(format!("{} has no {group}{hint}", self.path().display()))
        })?;
        let frequency = self.file.read(&format!("{group}/{}", format::FREQUENCY))?;
        let amplitude = self.file.read(&format!("{group}/{}", format::AMPLITUDE))?;
        if frequency.len() != amplitude.len() {
            return Err(self.file.damaged(format!("the arrays of {group} differ in length")));
        }
        let steady = self.file.numbers::<u8>(&group, format::STEADY).is_some_and(|flag| flag == [1]);
        let band = self.file.numbers(&group, format::BAND).and_then(|band| band.first().copied());
        Ok(StoredSpectrum { frequency, amplitude, span, steady, band })
    }

    /// All values of the channel at `path`, such as `/pins/force`. [`channels`](Self::channels) gives its shape.
    pub fn data(&self, path: &str) -> Result<ChannelData> {
        let channel = self.whole(path)?;
        let count = self.samples * channel.shape.iter().product::<usize>();
        let data = ChannelData::with_capacity(channel.single, count);
        let mut data =
            data.ok_or_else(|| Error::failed(format!("there is not enough memory for {}", channel.name)))?;
        for block in Self::blocks(0..self.samples) {
            match (&mut data, self.read_rows(channel, block)?) {
                (ChannelData::Single(values), rows) => values.extend(rows.iter().map(|&value| value as f32)),
                (ChannelData::Double(values), rows) => values.extend(rows),
            }
        }
        Ok(data)
    }

    /// Warnings about the file itself: that its run is not complete. Those of the run are in its summary.
    pub fn warnings(&self) -> Vec<Warning> {
        self.caveat().into_iter().collect()
    }

    /// The path that the file was opened with.
    pub fn path(&self) -> &Path {
        self.file.path()
    }

    /// The channel at `path`, if the file has it.
    pub(crate) fn channel(&self, path: &str) -> Option<&ChannelInfo> {
        self.channels.iter().find(|channel| channel.name == path)
    }

    /// Whether the file has the channel `name`, which may end in indices.
    pub(crate) fn has(&self, name: &str) -> bool {
        self.channel(name.split_once('[').map_or(name, |(path, _)| path)).is_some()
    }

    /// The highest frequency that the run's steps resolved, if the file says so, Hz.
    pub(crate) fn resolved_band(&self) -> Option<f64> {
        let summary: serde_json::Value = serde_json::from_str(&self.summary_json()?).ok()?;
        summary["resolved_band_hz"].as_f64().or_else(|| summary["step_s"].as_f64().map(resolved_band))
    }

    /// Some `samples` of `column` after the anti-aliasing filter, if the file has them.
    ///
    /// The filter's delay is taken out. It leaves the last few samples of the run unfiltered.
    pub(crate) fn read_filtered(&self, column: &Column, samples: Range<usize>) -> Result<Option<Vec<f64>>> {
        let paths =
            SIGNALS.iter().filter(|signal| signal.column == column.name).map(|signal| signal.filtered.path);
        let is_whole = |array: &Array| array.shape.len() == 1 && array.shape[0] >= self.samples;
        let Some(array) = paths.filter_map(|path| self.file.array(path)).find(is_whole) else {
            return Ok(None);
        };
        let [from, to] =
            [samples.start, samples.end].map(|at| (at + AntiAliasingFilter::DELAY).min(self.samples));
        let mut values = self.read_dataset(&array.path, &[], from..to)?;
        values.extend(self.read_samples(&column.name, samples.start + values.len()..samples.end)?);
        Ok(Some(values))
    }

    /// The steady part that the stored spectra cover, or without them that of the summary, if there is one, s.
    pub(crate) fn steady_span(&self) -> Option<[f64; 2]> {
        // All spectra but that of the pin force are cut to the same periods.
        let others = SIGNALS.iter().map(|signal| signal.name).filter(|&name| name != "pin_force");
        let mut names = ["disc_bearing"].into_iter().chain(others).chain(["pin_force"]);
        match names.find_map(|name| self.spectrum(name).ok()) {
            Some(stored) => stored.steady.then_some(stored.span),
            None if self.status == Status::Complete => {
                let summary: serde_json::Value = serde_json::from_str(&self.summary_json()?).ok()?;
                Some([summary["steady"]["from_s"].as_f64()?, summary["steady"]["to_s"].as_f64()?])
            }
            None => None,
        }
    }

    /// A warning if the run is not complete.
    pub(crate) fn caveat(&self) -> Option<Warning> {
        let cause = self.file.text("/", format::ERROR).map_or_else(String::new, |cause| format!(": {cause}"));
        let (path, status, samples) = (self.path().display(), self.status, self.samples);
        (status != Status::Complete).then(|| {
            WarningCode::IncompleteResult.warning(format!(
                "{path} is marked `{status}` and ends early, after {samples} samples{cause}"
            ))
        })
    }

    /// The columns that `name` stands for: one, or every entry under the indices that it gives.
    pub(crate) fn select(&self, name: &str) -> Result<Vec<Column>> {
        Channels::select(self, name)
    }

    /// The one column that `name` stands for.
    pub(crate) fn column(&self, name: &str) -> Result<Column> {
        Channels::column(self, name)
    }

    /// Every entry of every channel, time first.
    pub(crate) fn all_columns(&self) -> Vec<Column> {
        self.channels.iter().flat_map(|channel| channel.entries(&[])).collect()
    }

    /// `samples` in pieces that are small enough to hold with all their columns.
    pub(crate) fn blocks(samples: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        channels::blocks(samples)
    }

    /// The values of each of `columns`. Neighbouring columns of one channel share one pass over the file.
    pub(crate) fn read_columns(&self, columns: &[Column], samples: Range<usize>) -> Result<Vec<Vec<f64>>> {
        if samples.start > samples.end || samples.end > self.samples {
            let (path, count) = (self.path().display(), self.samples);
            return Err(
                ErrorCode::InvalidResult.input(format!("{path} has no samples {samples:?}; it has {count}"))
            );
        }
        self.values(columns, samples)
    }

    /// All entries of `channel`, sample after sample.
    pub(crate) fn read_rows(&self, channel: &ChannelInfo, samples: Range<usize>) -> Result<Vec<f64>> {
        self.read_dataset(channel.name, &channel.shape, samples)
    }

    /// Some `samples` of the dataset at `path`, each of which has this `shape`.
    pub(super) fn read_dataset(
        &self,
        path: &str,
        shape: &[usize],
        samples: Range<usize>,
    ) -> Result<Vec<f64>> {
        let mut starts = vec![0; shape.len() + 1];
        starts[0] = samples.start;
        self.file.read_block(path, &starts, &[&[samples.len()], shape].concat())
    }

    /// The checkpoint to resume from. It is an error if this build cannot resume the run.
    pub(super) fn checkpoint(&self) -> Result<Checkpoint> {
        let refuse = |why: String| {
            ErrorCode::CannotResume.input(format!("cannot resume {}: {why}", self.path().display()))
        };
        let version = self.file.text("/", format::RVDYN_VERSION).unwrap_or_default();
        if self.status == Status::Complete {
            return Err(refuse(
                "its run had finished, and was stopped before it could rename it; rename it yourself".into(),
            ));
        } else if self.status != Status::Interrupted {
            return Err(refuse(format!("it is marked `{}`, not `interrupted`", self.status)));
        } else if version != env!("CARGO_PKG_VERSION") {
            return Err(refuse(format!("it was started by another version of rvdyn, {version}")));
        }
        let samples = self.file.numbers::<u64>(format::CHECKPOINT, format::SAMPLES);
        match (samples.as_deref(), self.file.numbers(format::CHECKPOINT, format::STATE)) {
            (Some(&[samples]), Some(state)) if (1..=self.samples as u64).contains(&samples) => {
                Ok(Checkpoint { samples: samples as usize, state })
            }
            _ => Err(self.file.damaged("its checkpoint is missing or wrong")),
        }
    }

    fn time(&self, sample: usize) -> Result<f64> {
        Ok(self.file.read_block(format::TIME, &[sample], &[1])?[0])
    }

    /// How many samples from the start have a time that is `early`, by bisection.
    fn count_while(&self, early: impl Fn(f64) -> bool) -> Result<usize> {
        let (mut low, mut high) = (0, self.samples);
        while low < high {
            let middle = low.midpoint(high);
            if early(self.time(middle)?) { low = middle + 1 } else { high = middle }
        }
        Ok(low)
    }
}

impl Channels for ResultFile {
    fn channels(&self) -> &[ChannelInfo] {
        &self.channels
    }

    fn samples(&self) -> usize {
        self.samples
    }

    fn rows(&self, channel: &ChannelInfo, samples: Range<usize>) -> Result<Vec<f64>> {
        self.read_rows(channel, samples)
    }
}

impl fmt::Debug for ResultFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("ResultFile");
        fields.field("path", &self.path()).field("status", &self.status).finish_non_exhaustive()
    }
}
