//! Our own results, as traces.
//!
//! A result stores an array sample by sample, and a trace is read column by column. So an array is transposed in one
//! pass when a column of it is first needed. The latest arrays are kept in memory, and a large one in a temporary file.

use std::{
    collections::HashMap,
    io::{self, Read, Seek, SeekFrom, Write},
    path::PathBuf,
    sync::{Arc, Mutex, PoisonError},
};

use tempfile::SpooledTempFile;

use super::{Abscissa, Along, Column};
use crate::{Error, ErrorCode, Result, ResultFile, store};

/// The most bytes of transposed arrays that are kept, unless one array alone has more.
const IN_MEMORY: usize = 128 << 20;

/// The columns of a result. The file is opened for each read, so that a trace can move between threads.
#[derive(Debug)]
pub(super) struct Stored {
    path: PathBuf,
    /// The scenario of the run, which shows whether the file has been replaced.
    scenario: String,
    samples: usize,
    columns: Vec<store::Column>,
    transposed: Mutex<Transposed>,
}

/// Arrays that are stored block by block, and within a block column by column.
#[derive(Debug)]
struct Transposed {
    file: SpooledTempFile,
    /// The byte at which each array starts, by its path.
    starts: HashMap<&'static str, u64>,
    /// The byte after the last array.
    end: usize,
}

impl Stored {
    pub fn values(&self, index: usize) -> Result<Vec<f64>> {
        let is_sibling = |other: &&store::Column| other.channel == self.columns[index].channel;
        let before = self.columns[..index].iter().rev().take_while(is_sibling).count();
        let array = &self.columns
            [index - before..index + self.columns[index..].iter().take_while(is_sibling).count()];
        let mut transposed = self.transposed.lock().unwrap_or_else(PoisonError::into_inner);
        // Without room for a temporary file, each column takes a pass of its own.
        match (array.len() > 1).then(|| transposed.column(self, array, before).ok()).flatten() {
            Some(values) => Ok(values),
            None => Ok(self.open()?.read_columns(&array[before..=before], 0..self.samples)?.swap_remove(0)),
        }
    }

    fn open(&self) -> Result<ResultFile> {
        let file = ResultFile::open(&self.path)?;
        if file.scenario_toml() != self.scenario || file.samples() < self.samples {
            let path = self.path.display();
            return Err(ErrorCode::InvalidResult
                .input(format!("{path} was replaced after it was opened; open it again")));
        }
        Ok(file)
    }
}

impl Transposed {
    /// The column at `index` of an `array` of `result`.
    fn column(&mut self, result: &Stored, array: &[store::Column], index: usize) -> Result<Vec<f64>> {
        // The magnitude of a vector is computed in double precision, and has one index fewer than its components.
        let is_single =
            array.iter().all(|column| column.single && column.indices.len() == array[0].indices.len());
        let start = match self.starts.get(array[0].channel) {
            Some(&start) => start,
            None => self.append(result, array, is_single)?,
        };
        let mut values = Vec::with_capacity(result.samples);
        let (mut singles, mut doubles) = (Vec::<f32>::new(), Vec::<f64>::new());
        for block in ResultFile::blocks(0..result.samples) {
            let numbers = (block.start * array.len() + index * block.len()) as u64;
            if is_single {
                values.extend(
                    self.read(start + 4 * numbers, block.len(), &mut singles)?
                        .iter()
                        .map(|&value| f64::from(value)),
                );
            } else {
                values.extend_from_slice(self.read(start + 8 * numbers, block.len(), &mut doubles)?);
            }
        }
        Ok(values)
    }

    /// Transposes an `array`, and returns the byte at which it starts.
    fn append(&mut self, result: &Stored, array: &[store::Column], is_single: bool) -> Result<u64> {
        let size = array.len() * result.samples * if is_single { 4 } else { 8 };
        if self.end + size > IN_MEMORY {
            (self.starts, self.end) = (HashMap::new(), 0);
        }
        let (file, start) = (result.open()?, self.file.seek(SeekFrom::Start(self.end as u64))?);
        for block in ResultFile::blocks(0..result.samples) {
            for values in file.read_columns(array, block)? {
                if is_single {
                    let values: Vec<f32> = values.iter().map(|&value| value as f32).collect();
                    self.file.write_all(bytemuck::cast_slice(&values))?;
                } else {
                    self.file.write_all(bytemuck::cast_slice(&values))?;
                }
            }
        }
        self.starts.insert(array[0].channel, start);
        self.end += size;
        Ok(start)
    }

    /// The `count` numbers from the byte `at`, in a `buffer` that is reused.
    fn read<'a, T: bytemuck::Pod>(
        &mut self,
        at: u64,
        count: usize,
        buffer: &'a mut Vec<T>,
    ) -> io::Result<&'a [T]> {
        buffer.resize(count, T::zeroed());
        self.file.seek(SeekFrom::Start(at))?;
        self.file.read_exact(bytemuck::cast_slice_mut(buffer))?;
        Ok(buffer)
    }
}

/// Every entry of every channel, and the magnitude of each force vector.
pub(super) fn read(file: &ResultFile) -> Result<Vec<Column>> {
    let time = file.read_samples("/time", file.window(None, None)?)?;
    if time.len() != file.samples() || !time.is_sorted() {
        return Err(Error::input(format!("{} is damaged: its time goes back", file.path().display())));
    }
    let time = Abscissa::new("/time", "s", Along::Time, time);
    let stored = Arc::new(Stored {
        path: std::path::absolute(file.path()).map_err(|cause| Error::reading(file.path(), &cause))?,
        scenario: file.scenario_toml().to_owned(),
        samples: file.samples(),
        columns: file.channels()[1..].iter().flat_map(store::ChannelInfo::scalars).collect(),
        transposed: Mutex::new(Transposed {
            file: SpooledTempFile::new(IN_MEMORY),
            starts: HashMap::new(),
            end: 0,
        }),
    });
    let column = |(index, column): (usize, &store::Column)| {
        Column::stored(&column.name, column.unit, time.clone(), stored.clone(), index)
    };
    Ok(stored.columns.iter().enumerate().map(column).collect())
}
