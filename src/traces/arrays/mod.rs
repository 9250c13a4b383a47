//! Files of named arrays, such as HDF5 and MATLAB's. Each array is one or more columns along the nearest
//! time of its length.

mod metadata;
mod split;

use std::{
    borrow::Cow,
    cmp::Reverse,
    collections::{BTreeMap, HashMap, HashSet},
};

pub(super) use metadata::{Metadata, OWN_FILL};

use super::{
    Abscissa, Along, Column, ReadSettings,
    abscissa::{self, TimeEvidence, is_time_name},
    label, lookup, quoted,
    raw::Raw,
};
use crate::{
    ErrorCode, Result,
    diagnostics::option,
    store::{Attribute, Container},
};

/// Where there is no time, shorter arrays than this are taken for settings, unless they are the longest.
const SHORTEST_RECORD: usize = 100;

/// Numbers that may be channels.
pub(super) struct Array<'a> {
    /// Its groups and its name, each after a slash.
    pub path: String,
    /// The last axis runs fastest.
    pub shape: Vec<usize>,
    pub values: ArrayValues<'a>,
}

pub(super) enum ArrayValues<'a> {
    Held(Vec<f64>),
    /// A dataset of an HDF5 file.
    Stored(&'a Container, String),
}

/// All that a file holds.
#[derive(Default)]
pub(super) struct FileContents<'a> {
    pub arrays: Vec<Array<'a>>,
    pub metadata: Metadata,
    /// The paths of what cannot be read, under the cause.
    unread: BTreeMap<&'static str, Vec<String>>,
}

impl Array<'_> {
    fn size(&self) -> usize {
        self.shape.iter().fold(1, |product, &length| product.saturating_mul(length))
    }

    fn longest(&self) -> usize {
        self.shape.iter().copied().max().unwrap_or(0)
    }

    /// The paths of the groups that hold it, from the innermost to the root.
    fn parents(&self) -> impl Iterator<Item = &str> {
        self.path.rmatch_indices('/').map(|(end, _)| &self.path[..end])
    }

    fn values(&self) -> Result<Cow<'_, [f64]>> {
        match &self.values {
            ArrayValues::Held(values) => Ok(Cow::Borrowed(values)),
            ArrayValues::Stored(file, path) => file.read(path).map(Cow::Owned),
        }
    }
}

/// Arrays that make one table: its count of rows, its time if one is known, and the others.
struct ArrayTable<'a> {
    rows: usize,
    time: Option<&'a Array<'a>>,
    members: Vec<&'a Array<'a>>,
}

impl<'a> ArrayTable<'a> {
    /// A matrix that holds its own time.
    fn of_matrix(matrix: &'a Array<'a>) -> Self {
        Self { rows: matrix.longest(), time: None, members: vec![matrix] }
    }
}

impl<'a> FileContents<'a> {
    /// Adds an array. A single number is no channel, but may describe one.
    pub fn add(&mut self, array: Array<'a>) {
        match array.size() {
            0 => {}
            1 => {
                let number = array.values().map(|number| Attribute::Numbers(number.into_owned()));
                self.metadata.insert(&array.path, number.unwrap_or(Attribute::Other));
            }
            _ => self.arrays.push(array),
        }
    }

    /// Records that `path` is left out for a `cause`, such as "being complex".
    pub fn leave_out(&mut self, path: &str, cause: &'static str) {
        self.unread.entry(cause).or_default().push(path.to_owned());
    }

    /// The columns of all arrays, after the `known` ones that the format's own reader has made.
    pub fn columns(
        &self,
        known: Vec<Column>,
        options: &ReadSettings,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Column>> {
        let unread =
            self.unread.iter().map(|(cause, paths)| left_out(cause, paths.iter().map(String::as_str)));
        let unread: Vec<String> = unread.collect();
        let tables = self.tables(options, notes)?;
        if tables.is_empty() && known.is_empty() {
            let causes: String = unread.iter().map(|cause| format!("; {cause}")).collect();
            return Err(ErrorCode::InvalidTrace
                .input(format!("it holds no array of plain numbers along a time{causes}")));
        }
        notes.extend(unread);
        let mut columns = known;
        for table in tables {
            columns.extend(self.columns_of(&table, columns.len(), options, notes)?);
        }
        Ok(columns)
    }

    /// The columns of one table. One that the file gives a name has its path for an alias.
    fn columns_of(
        &self,
        table: &ArrayTable,
        earlier: usize,
        options: &ReadSettings,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Column>> {
        let (raw, origins) = split::table(table, &self.metadata, earlier, notes)?;
        let mut options = options.clone();
        if let Some(wanted) = &mut options.abscissa {
            let names: Vec<&str> = raw.iter().map(|raw| raw.name.as_str()).collect();
            let paths: Vec<&str> = origins.iter().map(|origin| origin.path.as_str()).collect();
            if lookup::find(&names, wanted).is_err()
                && let Ok(index) = lookup::find(&paths, wanted)
            {
                names[index].clone_into(wanted);
            }
        }
        // Columns keep their order, so those of one name take their origins from the end of its list.
        let mut by_name: HashMap<String, Vec<&split::ColumnOrigin>> = HashMap::new();
        for (raw, origin) in raw.iter().zip(&origins).rev() {
            by_name.entry(label::clean(&raw.name)).or_default().push(origin);
        }
        let mut columns = abscissa::arrange_arrays(raw, &options, notes)?;
        let has_no_time =
            !columns.is_empty() && columns.iter().all(|column| column.abscissa.along == Along::Row);
        let stated = if has_no_time { self.metadata.sampling(&table.members, notes) } else { Vec::new() };
        let mut times = HashMap::new();
        for column in &mut columns {
            let alias =
                |origin: &split::ColumnOrigin, name: &str| (origin.path != name).then(|| origin.path.clone());
            let along = by_name.get(&column.abscissa.name).and_then(|origins| origins.last());
            column.abscissa.alias = along.and_then(|origin| alias(origin, &column.abscissa.name));
            let Some(origin) = by_name.get_mut(&column.name).and_then(Vec::pop) else { continue };
            column.alias = alias(origin, &column.name);
            if let Some((start, step)) = origin.member.and_then(|member| *stated.get(member)?) {
                let time = times.entry([start, step].map(f64::to_bits)).or_insert_with(|| {
                    let values = (0..table.rows).map(|row| start + row as f64 * step).collect();
                    Abscissa::new("time", "s", Along::Time, values)
                });
                column.abscissa = time.clone();
            }
        }
        Ok(columns)
    }

    /// Each array goes with the nearest time of its length. Without any time, those of one length go
    /// together, unless each is a matrix that starts with a time of its own.
    fn tables(&self, options: &ReadSettings, notes: &mut Vec<String>) -> Result<Vec<ArrayTable<'_>>> {
        let times = self.times(options, notes)?;
        let is_time: HashSet<&str> = times.iter().map(|time| time.path.as_str()).collect();
        // The first time of each length that is in each group, or below it.
        let mut within = HashMap::new();
        for (index, time) in times.iter().enumerate() {
            for group in time.parents() {
                within.entry((group, time.size())).or_insert(index);
            }
        }
        let shortest = self.arrays.iter().map(Array::longest).max().unwrap_or(0).min(SHORTEST_RECORD);
        let (mut tables, mut apart, mut others) = (BTreeMap::new(), Vec::new(), Vec::new());
        for array in self.arrays.iter().filter(|array| !is_time.contains(array.path.as_str())) {
            let first = |group| array.shape.iter().filter_map(|&length| within.get(&(group, length))).min();
            let time = array.parents().find_map(first).map(|&index| times[index]);
            let rows = time.map_or(array.longest(), Array::size);
            if time.is_some() || times.is_empty() && rows >= shortest {
                let key = (time.map(|time| time.path.as_str()), Reverse(rows));
                tables
                    .entry(key)
                    .or_insert(ArrayTable { rows, time, members: Vec::new() })
                    .members
                    .push(array);
            } else if rows >= SHORTEST_RECORD && split::starts_with_time(array) {
                apart.push(ArrayTable::of_matrix(array));
            } else {
                others.push(array.path.as_str());
            }
        }
        let used: HashSet<&str> = tables.keys().filter_map(|(time, _)| *time).collect();
        let idle: Vec<&str> =
            times.iter().map(|time| time.path.as_str()).filter(|path| !used.contains(path)).collect();
        for (cause, paths) in
            [("having another length than the time", others), ("being a time that nothing runs along", idle)]
        {
            notes.extend((!paths.is_empty()).then(|| left_out(cause, paths.into_iter())));
        }
        let separated = tables.into_values().flat_map(|table| {
            let members = || table.members.iter().copied();
            let has_several = table.time.is_none() && members().count() > 1 && options.abscissa.is_none();
            if has_several && members().all(split::starts_with_time) {
                return members().map(ArrayTable::of_matrix).collect();
            }
            vec![table]
        });
        Ok(separated.chain(apart).collect())
    }

    /// The arrays that others may run along: those nearest to the root first, and of those the surest.
    fn times(&self, options: &ReadSettings, notes: &mut Vec<String>) -> Result<Vec<&Array<'_>>> {
        let mut times = Vec::new();
        for array in self.arrays.iter().filter(|array| array.longest() == array.size()) {
            let rank = match &options.abscissa {
                Some(name) => lookup::matches(name, &array.path).then_some(TimeEvidence::Name),
                None if is_time_name(&array.path) => {
                    let alone = ArrayTable { rows: array.size(), time: Some(array), members: Vec::new() };
                    split::table(&alone, &self.metadata, 1, &mut Vec::new())?
                        .0
                        .first()
                        .and_then(Raw::time_rank)
                }
                None => None,
            };
            times.extend(rank.map(|rank| (array, rank)));
        }
        // A column called only T ranks below a more certain time of its length in its own group or above.
        let sure = times.iter().filter(|(_, rank)| *rank > TimeEvidence::Letter);
        let served: HashSet<_> = sure.map(|&(array, _)| (array.parents().next(), array.size())).collect();
        let is_served =
            |array: &Array| array.parents().any(|group| served.contains(&(Some(group), array.size())));
        times.retain(|&(array, rank)| rank > TimeEvidence::Letter || !is_served(array));
        for (array, _) in times.iter().filter(|(_, rank)| *rank == TimeEvidence::Letter && !served.is_empty())
        {
            notes.push(format!(
                "{} is taken for a time too; {abscissa} names one for all",
                quoted(&array.path),
                abscissa = option("abscissa")
            ));
        }
        times.sort_by_key(|&(array, rank)| (array.parents().count(), Reverse(rank)));
        Ok(times.into_iter().map(|(array, _)| array).collect())
    }
}

fn left_out<'a>(cause: &str, paths: impl ExactSizeIterator<Item = &'a str>) -> String {
    format!("left out for {cause}: {}", lookup::list(paths))
}
