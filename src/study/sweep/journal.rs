//! The rows of a study on disk, as they come: what is resumed, and what shards are merged from.
//!
//! A journal is the CSV table with one more column, `study`, which holds the study's fingerprint. Being last,
//! it also tells a whole row from one that a crash cut short. A journal says nothing of limits, so that they
//! can be changed until the table is made.

use std::{
    cmp::Reverse,
    collections::BinaryHeap,
    fs::{self, File},
    io::{self, Read, Seek, SeekFrom},
    path::{Path, PathBuf},
};

use super::{
    CaseStatus, Row, Study,
    row_format::{FINGERPRINT, TableFormat, write_row},
    runner::Shard,
};
use crate::{
    Error, ErrorCode, Result,
    csv::Writer,
    diagnostics::{command, option},
    store::OutputLock,
};

/// The partial file of a study that is running.
pub(crate) struct Journal<'a> {
    study: &'a Study,
    lock: OutputLock,
    writer: Writer<File>,
    recorded: usize,
}

/// The rows of one or more journals in the order of their cases, each case once.
pub(crate) struct Rows<'a> {
    readers: Vec<(Reader<'a>, Option<Row>)>,
    /// The next case of each reader that has one, and the reader's index.
    queue: BinaryHeap<Reverse<(usize, usize)>>,
    last: Option<usize>,
}

struct Reader<'a> {
    study: &'a Study,
    path: &'a Path,
    csv: csv::Reader<Reopened<'a>>,
    last: Option<usize>,
}

/// A file that is open only while it is read, so that there can be more shards than a process may hold open.
struct Reopened<'a> {
    path: &'a Path,
    offset: u64,
}

impl<'a> Journal<'a> {
    /// Opens the journal beside `output`. With `resume`, the whole rows of an earlier one are kept.
    pub fn open(study: &'a Study, output: &Path, shard: Shard, resume: bool) -> Result<Self> {
        let lock = match TableFormat::of(output)? {
            TableFormat::Csv => OutputLock::new(output, &study.inputs),
            #[cfg(feature = "hdf5")]
            TableFormat::Hdf5 => OutputLock::new(&output.with_added_extension("csv"), &study.inputs),
        }?;
        let path = lock.partial();
        let failure = |cause| Error::writing(path, &cause);
        let header = study.names(true).join(",").len() as u64;
        let has_rows = resume && fs::metadata(path).is_ok_and(|found| found.len() > header);
        let (recorded, length) = if has_rows { whole_rows(study, path, shard)? } else { (0, 0) };
        let mut file =
            File::options().write(true).create(true).truncate(false).open(path).map_err(failure)?;
        file.set_len(length).and_then(|()| file.seek(SeekFrom::End(0))).map_err(failure)?;
        let mut writer = match recorded {
            0 => Writer::new(file, &study.names(true)).map_err(failure)?,
            _ => Writer::without_header(file),
        };
        writer.flush().map_err(failure)?;
        Ok(Self { study, lock, writer, recorded })
    }

    pub fn path(&self) -> &Path {
        self.lock.partial()
    }

    /// How many rows it holds.
    pub fn recorded(&self) -> usize {
        self.recorded
    }

    /// Adds a row, which from now on survives a kill.
    pub fn record(&mut self, row: &Row) -> Result<()> {
        let written = write_row(&mut self.writer, self.study, row, true).and_then(|()| self.writer.flush());
        written.map_err(|cause| Error::writing(self.lock.partial(), &cause))?;
        self.recorded += 1;
        Ok(())
    }

    /// Removes the file, once the tables have been made from it.
    pub fn discard(self) {
        drop(self.writer);
        // If it stays, the next study here takes it over.
        let _ = fs::remove_file(self.lock.partial());
    }
}

/// How many rows of the journal at `path` can be kept, and the bytes up to their end.
fn whole_rows(study: &Study, path: &Path, shard: Shard) -> Result<(usize, u64)> {
    let refusal = |cause| {
        ErrorCode::CannotResume.input(format!(
            "cannot resume: {cause}. Without {resume}, it starts afresh",
            resume = option("resume")
        ))
    };
    let mut reader = Reader::open(study, path).map_err(refusal)?;
    let mut cases = shard.cases(study.cases());
    let (mut count, mut length, mut before) = (0, 0, 0);
    loop {
        match reader.next_row() {
            Ok(Some(row)) if Some(row.case) == cases.next() => {
                (count, before, length) = (count + 1, length, reader.csv.position().byte());
            }
            Ok(Some(_)) => {
                return Err(refusal(
                    ErrorCode::InvalidSweep.input(format!("{} is of another shard", path.display())),
                ));
            }
            Err(Fault::Foreign) => return Err(refusal(reader.error(Fault::Foreign))),
            Ok(None) | Err(Fault::Damaged) => break,
        }
    }
    // The last row may lack nothing but the end of its line.
    let mut end = [0];
    let read = Reopened { path, offset: length.saturating_sub(1) }.read_exact(&mut end);
    read.map_err(|cause| Error::reading(path, &cause))?;
    Ok(if count > 0 && end != *b"\n" { (count - 1, before) } else { (count, length) })
}

impl<'a> Rows<'a> {
    pub fn open(study: &'a Study, paths: &'a [PathBuf]) -> Result<Self> {
        let readers =
            paths.iter().map(|path| Ok((Reader::open(study, path)?, None))).collect::<Result<_>>()?;
        let mut rows = Self { readers, queue: BinaryHeap::new(), last: None };
        for index in 0..paths.len() {
            rows.advance(index)?;
        }
        Ok(rows)
    }

    /// Refuses shards that lack any case of the study.
    pub fn check_complete(study: &Study, paths: &[PathBuf]) -> Result<()> {
        let (mut count, mut first_missing) = (0, 0);
        for row in Rows::open(study, paths)? {
            first_missing += usize::from(row?.case == first_missing);
            count += 1;
        }
        if count == study.cases() {
            return Ok(());
        }
        Err(ErrorCode::InvalidSweep.input(format!(
            "the shards hold only {count} of the {} cases. Case {first_missing} is the first that is missing; shard \
             K/N has the cases K-1, K-1+N and so on",
            study.cases()
        )))
    }

    /// Reads on in one journal, and returns the row that it had ready.
    fn advance(&mut self, index: usize) -> Result<Option<Row>> {
        let (reader, ready) = &mut self.readers[index];
        let next = reader.next_row().map_err(|fault| reader.error(fault))?;
        self.queue.extend(next.as_ref().map(|row| Reverse((row.case, index))));
        Ok(std::mem::replace(ready, next))
    }
}

impl Iterator for Rows<'_> {
    type Item = Result<Row>;

    fn next(&mut self) -> Option<Result<Row>> {
        loop {
            let Reverse((case, index)) = self.queue.pop()?;
            let row = self.advance(index).transpose()?;
            if self.last.replace(case) != Some(case) || row.is_err() {
                return Some(row);
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Fault {
    Damaged,
    Foreign,
}

impl<'a> Reader<'a> {
    fn open(study: &'a Study, path: &'a Path) -> Result<Self> {
        let mut csv = csv::Reader::from_reader(Reopened { path, offset: 0 });
        let header = csv.byte_headers().map_err(|cause| Error::reading(path, &cause.into()))?.clone();
        let name = path.display();
        if header.iter().next_back() != Some(FINGERPRINT.as_bytes()) {
            return Err(ErrorCode::InvalidSweep.input(format!(
                "{name} is not a shard as {sweep_command} writes it",
                sweep_command = command("sweep").option("shard")
            )));
        }
        Ok(Self { study, path, csv, last: None })
    }

    fn next_row(&mut self) -> Result<Option<Row>, Fault> {
        let mut record = csv::StringRecord::new();
        if !self.csv.read_record(&mut record).map_err(|_| Fault::Damaged)? {
            return Ok(None);
        }
        let (found, own) = (record.iter().next_back().unwrap_or_default(), &self.study.fingerprint);
        if found != own {
            return Err(if found.len() == own.len() { Fault::Foreign } else { Fault::Damaged });
        }
        let row =
            self.parse(&record).filter(|row| Some(row.case) > self.last && row.case < self.study.cases());
        self.last = row.as_ref().map(|row| row.case);
        row.map(Some).ok_or(Fault::Damaged)
    }

    fn parse(&self, record: &csv::StringRecord) -> Option<Row> {
        let first = 1 + self.study.design.inputs.len();
        let status = first + self.study.metrics.len();
        let metric = |index| match record.get(first + index)? {
            "" => Some(f64::NAN),
            text => text.parse().ok(),
        };
        Some(Row {
            case: record.get(0)?.parse().ok()?,
            metrics: (0..self.study.metrics.len()).map(metric).collect::<Option<_>>()?,
            status: CaseStatus::ALL.into_iter().find(|known| Some(known.name()) == record.get(status))?,
            reason: record.get(status + 1)?.to_owned(),
            warnings: record.get(status + 2)?.to_owned(),
        })
    }

    fn error(&self, fault: Fault) -> Error {
        let name = self.path.display();
        ErrorCode::InvalidSweep.input(match fault {
            Fault::Damaged => {
                format!("{name} is damaged or cut short near line {}", self.csv.position().line())
            }
            Fault::Foreign => format!(
                "{name} is of a different study: the scenario, the varied values, the analysis or the version of \
                 rvdyn has changed"
            ),
        })
    }
}

impl Read for Reopened<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = File::open(self.path)?;
        file.seek(SeekFrom::Start(self.offset))?;
        file.read(buffer).inspect(|&count| self.offset += count as u64)
    }
}
