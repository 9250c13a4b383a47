//! The tables in time of a scenario that are too long for its text, as `/scenario/<key>/time` and `value`.

use std::path::Path;

use rust_hdf5::H5File;

use super::{Container, dataset::describe, format::SCENARIO};
use crate::{Result, dynamics::TimePoints};

/// How many numbers are written or read at once.
const BLOCK: usize = 1 << 15;
const NAMES: [&str; 2] = ["time", "value"];

/// The points that a scenario gives for a key.
pub(crate) struct TimeTable {
    /// Its dotted path.
    pub key: String,
    pub unit: &'static str,
    pub points: TimePoints,
}

/// The bytes that `tables` add to a file.
pub(super) fn bytes(tables: &[TimeTable]) -> usize {
    tables.iter().map(|table| table.points.len() * size_of::<[f64; 2]>()).sum()
}

pub(super) fn write(file: &H5File, tables: &[TimeTable]) -> rust_hdf5::Result<()> {
    if tables.is_empty() {
        return Ok(());
    }
    let parent = file.create_group(SCENARIO)?;
    for TimeTable { key, unit, points } in tables {
        let group = parent.create_group(key)?;
        let (count, block) = (points.len(), BLOCK.min(points.len()));
        let labels = [("s", "Time of each point"), (*unit, "Value of each point, in the unit of its key")];
        for (axis, (unit, description)) in labels.into_iter().enumerate() {
            let dataset = group.new_dataset::<f64>().shape([count]).chunk(&[block]).create(NAMES[axis])?;
            let mut numbers =
                points.iter().map(|point| <[f64; 2]>::from(point)[axis]).chain(std::iter::repeat(0.0));
            for index in 0..count.div_ceil(block) {
                let chunk: Vec<_> = numbers.by_ref().take(block).map(f64::to_le_bytes).collect();
                dataset.write_chunk(index, chunk.as_flattened())?;
            }
            describe(&dataset, &super::table::ascii(unit), description)?;
        }
    }
    Ok(())
}

/// The times and the values of `key` in the file at `result`.
pub(crate) fn read(result: &Path, key: &str) -> Result<(Vec<f64>, Vec<f64>)> {
    let file = Container::open(result)?;
    let [times, values] = NAMES.map(|name| {
        let path = format!("/{SCENARIO}/{key}/{name}");
        let Some([count]) = file.array(&path).and_then(|array| <[usize; 1]>::try_from(array.shape).ok())
        else {
            return Err(crate::ErrorCode::InvalidResult.input(format!("{} has no {path}", result.display())));
        };
        file.check_capacity(&path, count)?;
        let mut numbers = Vec::with_capacity(count);
        for start in (0..count).step_by(BLOCK) {
            numbers.append(&mut file.read_block(&path, &[start], &[BLOCK.min(count - start)])?);
        }
        Ok(numbers)
    });
    Ok((times?, values?))
}
