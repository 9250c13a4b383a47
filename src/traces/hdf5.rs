//! HDF5 files from other programs, MATLAB's among them: each numeric dataset is one or more columns.

use std::collections::BTreeMap;

use super::{
    COLUMN_LIMIT, Column, Options, SIZE_LIMIT,
    abscissa::{self, is_time_name},
    label, lookup,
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
    let size =
        |array: &Array| array.shape.iter().fold(1, |product: usize, &length| product.saturating_mul(length));
    let mut arrays = file.arrays();
    arrays.retain(|array| size(array) > 1);
    let longest = |array: &Array| array.shape.iter().copied().max().unwrap_or(0);
    let is_abscissa = |array: &&Array| {
        let is_named = options
            .abscissa
            .as_ref()
            .map_or_else(|| is_time_name(&array.path), |name| lookup::matches(name, &array.path));
        is_named && longest(array) == size(array)
    };
    let times: Vec<&Array> = arrays.iter().filter(is_abscissa).collect();

    // Each dataset goes with the nearest time of its length. Without any time, the longest go together.
    let most = arrays.iter().map(longest).max().unwrap_or(0);
    let mut groups: BTreeMap<Option<usize>, Vec<&Array>> = BTreeMap::new();
    let mut left_out = Vec::new();
    for array in arrays.iter().filter(|array| !times.contains(array)) {
        let nearness = |&index: &usize| {
            let steps = times[index].path.split('/');
            let shared = steps.clone().zip(array.path.split('/')).take_while(|(a, b)| a == b).count();
            (shared, std::cmp::Reverse((steps.count(), index)))
        };
        let time =
            (0..times.len()).filter(|&index| array.shape.contains(&size(times[index]))).max_by_key(nearness);
        if time.is_some() || times.is_empty() && longest(array) == most {
            groups.entry(time).or_default().push(array);
        } else {
            left_out.push(array.path.as_str());
        }
    }
    if groups.is_empty() {
        return Err(Error::input(
            "no dataset is an array of plain numbers along a time; records (compound types) are not read",
        ));
    }
    if !left_out.is_empty() {
        notes.push(format!(
            "left out for having another length than the time: {}",
            lookup::list(left_out.into_iter())
        ));
    }
    let numbers = groups.values().flatten().fold(0, |sum: usize, array| sum.saturating_add(size(array)));
    if numbers as u64 > SIZE_LIMIT / 8 {
        return Err(Error::input("its numbers are past the limit of 4 GB for a trace"));
    }

    let mut columns = Vec::new();
    for (time, members) in groups {
        let rows = time.map_or(most, |index| size(times[index]));
        let mut table = Vec::new();
        for array in time.map(|index| times[index]).into_iter().chain(members) {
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
