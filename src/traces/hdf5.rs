//! HDF5 files from other programs, MATLAB's among them: each numeric dataset is one or more columns.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, HashMap, HashSet},
};

use super::{
    COLUMN_LIMIT, Column, Options, SIZE_LIMIT,
    abscissa::{self, TimeBy, is_time_name},
    label, lookup, quoted,
    raw::{Places, Raw},
};
use crate::{
    Error, Result,
    store::{Array, Container},
};

pub(super) fn read(
    file: &Container,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<(String, Vec<Column>)> {
    let mut arrays = file.arrays();
    arrays.retain(|array| size(array) > 1);
    let times = times(file, &arrays, options, notes)?;
    let is_time: HashSet<&str> = times.iter().map(|time| time.path.as_str()).collect();
    // The foremost time of each length that is in each group, or below it.
    let mut within = HashMap::new();
    for (index, time) in times.iter().enumerate() {
        for group in parents(time) {
            within.entry((group, size(time))).or_insert(index);
        }
    }

    // Each dataset goes with the nearest time of its length. Without any time, the longest go together.
    let most = arrays.iter().map(longest).max().unwrap_or(0);
    let mut groups: BTreeMap<Option<&str>, (Option<&Array>, Vec<&Array>)> = BTreeMap::new();
    let mut left_out = Vec::new();
    for array in arrays.iter().filter(|array| !is_time.contains(array.path.as_str())) {
        let foremost = |group| array.shape.iter().filter_map(|&length| within.get(&(group, length))).min();
        let time = parents(array).find_map(foremost).map(|&index| times[index]);
        if time.is_some() || times.is_empty() && longest(array) == most {
            groups.entry(time.map(|time| time.path.as_str())).or_insert((time, Vec::new())).1.push(array);
        } else {
            left_out.push(array.path.as_str());
        }
    }
    if groups.is_empty() {
        return Err(Error::input(
            "no dataset is an array of plain numbers along a time; records (compound types) are not read",
        ));
    }
    let mut idle: Vec<&str> = times.iter().map(|time| time.path.as_str()).collect();
    idle.retain(|&path| !groups.contains_key(&Some(path)));
    let others = file.others();
    for (cause, paths) in [
        ("having another length than the time", left_out),
        ("being a time that nothing runs along", idle),
        (
            "holding records (compound types) or other values that are no plain numbers",
            others.iter().map(String::as_str).collect(),
        ),
    ] {
        if !paths.is_empty() {
            notes.push(format!("left out for {cause}: {}", lookup::list(paths.into_iter())));
        }
    }
    let members = groups.values().flat_map(|(_, members)| members);
    let numbers = members.fold(0, |sum: usize, array| sum.saturating_add(size(array)));
    if numbers as u64 > SIZE_LIMIT / 8 {
        return Err(Error::input("its numbers are past the limit of 4 GB for a trace"));
    }

    let mut columns = Vec::new();
    for (time, members) in groups.into_values() {
        let rows = time.map_or(most, size);
        let mut table = Vec::new();
        for array in time.into_iter().chain(members) {
            if columns.len() + table.len() + size(array) / rows > COLUMN_LIMIT {
                return Err(Error::input(format!(
                    "{} is past the limit of {COLUMN_LIMIT} columns",
                    array.path
                )));
            }
            if array.shape.iter().filter(|&&length| length == rows).count() > 1 {
                notes.push(format!("{} is square, and its first axis is taken as the time", array.path));
            }
            table.extend(split(array, &file.read(&array.path)?, rows));
        }
        columns.extend(abscissa::arrange(table, Places::SAMPLES, options, notes)?);
    }
    Ok(("HDF5".to_owned(), columns))
}

fn size(array: &Array) -> usize {
    array.shape.iter().fold(1, |product, &length| product.saturating_mul(length))
}

fn longest(array: &Array) -> usize {
    array.shape.iter().copied().max().unwrap_or(0)
}

/// The paths of the groups that hold `array`, from the innermost to the root.
fn parents(array: &Array) -> impl Iterator<Item = &str> {
    array.path.rmatch_indices('/').map(|(end, _)| &array.path[..end])
}

/// The datasets that others may run along: those nearest to the root first, and of those the surest.
fn times<'a>(
    file: &Container,
    arrays: &'a [Array],
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Vec<&'a Array>> {
    let mut times = Vec::new();
    for array in arrays.iter().filter(|array| longest(array) == size(array)) {
        let rank = match &options.abscissa {
            Some(name) => lookup::matches(name, &array.path).then_some(TimeBy::Name),
            None if is_time_name(&array.path) => {
                split(array, &file.read(&array.path)?, size(array)).first().and_then(Raw::time_rank)
            }
            None => None,
        };
        times.extend(rank.map(|rank| (array, rank)));
    }
    // A bare T gives way to a surer time of its length in its own group or above.
    let sure = times.iter().filter(|(_, rank)| *rank > TimeBy::Letter);
    let served: HashSet<_> = sure.map(|&(array, _)| (parents(array).next(), size(array))).collect();
    let is_served = |array: &Array| parents(array).any(|group| served.contains(&(Some(group), size(array))));
    times.retain(|&(array, rank)| rank > TimeBy::Letter || !is_served(array));
    for (array, _) in times.iter().filter(|(_, rank)| *rank == TimeBy::Letter && !served.is_empty()) {
        notes.push(format!("{} is taken for a time too; --abscissa names one for all", quoted(&array.path)));
    }
    times.sort_by_key(|&(array, rank)| (parents(array).count(), Reverse(rank)));
    Ok(times.into_iter().map(|(array, _)| array).collect())
}

/// The columns along the first axis that has `rows` entries. MATLAB stores arrays transposed.
fn split(array: &Array, values: &[f64], rows: usize) -> Vec<Raw> {
    let axis = array.shape.iter().position(|&length| length == rows).unwrap_or(0);
    let stride: usize = array.shape[axis + 1..].iter().product();
    let others: Vec<usize> = [&array.shape[..axis], &array.shape[axis + 1..]].concat();
    let unit = array
        .unit
        .clone()
        .unwrap_or_else(|| label::split(array.path.rsplit('/').next().unwrap_or_default()).1);
    let column = |entry: usize| {
        let index = |at: usize| (entry / others[at + 1..].iter().product::<usize>() % others[at]).to_string();
        let indices: Vec<String> = (0..others.len()).map(index).collect();
        let name = if values.len() == rows {
            array.path.clone()
        } else {
            format!("{}[{}]", array.path, indices.join(","))
        };
        let start = entry / stride * stride * rows + entry % stride;
        Raw {
            name,
            unit: unit.clone(),
            values: values[start..].iter().step_by(stride).take(rows).copied().collect(),
        }
    };
    (0..values.len() / rows).map(column).collect()
}
