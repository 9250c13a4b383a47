//! Our own results, as traces.

use std::{cell::RefCell, rc::Rc};

use super::{Abscissa, Along, Column};
use crate::{Result, ResultFile, store};

/// How many numbers are held at once. Columns are stored side by side, so neighbours come cheaply.
const BATCH: usize = 4_000_000;

/// A result, and the columns last read from it.
#[derive(Debug)]
pub(super) struct Stored {
    file: ResultFile,
    columns: Vec<store::Column>,
    /// The index of the first of them, and their values.
    batch: RefCell<(usize, Vec<Vec<f64>>)>,
}

impl Stored {
    pub fn values(&self, index: usize) -> Result<Vec<f64>> {
        let (first, values) = &mut *self.batch.borrow_mut();
        if !(*first..*first + values.len()).contains(&index) {
            let (samples, wanted) = (self.file.samples(), &self.columns[index]);
            let is_sibling = |other: &&store::Column| other.channel == wanted.channel;
            // Batches have fixed bounds, so that going to and fro within one costs nothing.
            let size = BATCH / samples + 1;
            let start = index - self.columns[..index].iter().rev().take_while(is_sibling).count() % size;
            let count = self.columns[start..].iter().take_while(is_sibling).count().min(size);
            values.clear();
            (*first, *values) =
                (start, self.file.read_columns(&self.columns[start..start + count], 0..samples)?);
        }
        Ok(values[index - *first].clone())
    }
}

/// Every entry of every channel, and the magnitude of each force vector.
pub(super) fn read(file: ResultFile) -> Result<Vec<Column>> {
    let time = file.read_samples("/time", file.window(None, None)?)?;
    if time.len() != file.samples() || !time.is_sorted() {
        return Err(crate::Error::input(format!("{} is damaged: its time goes back", file.path().display())));
    }
    let time = Abscissa::new("/time", "s", Along::Time, time);
    let columns = file.channels()[1..].iter().flat_map(store::ChannelInfo::scalars).collect();
    let stored = Rc::new(Stored { file, columns, batch: RefCell::default() });
    let column = |(index, column): (usize, &store::Column)| {
        Column::stored(&column.name, column.unit, time.clone(), stored.clone(), index)
    };
    Ok(stored.columns.iter().enumerate().map(column).collect())
}
