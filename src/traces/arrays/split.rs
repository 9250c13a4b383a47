//! Arrays split into columns, with the names and units that the file gives them.

use std::collections::BTreeMap;

use super::{Array, ArrayTable, Metadata, metadata::NAMES};
use crate::{
    Result,
    traces::{
        COLUMN_LIMIT,
        attributes::{UNITS, Y_UNITS},
        check_columns, label, quoted,
        raw::Raw,
    },
};

/// Where in the file a column is.
pub(super) struct ColumnOrigin {
    /// The path of its array, with its index if that has several columns.
    pub path: String,
    /// The index of its array among the table's members, unless it is the time.
    pub member: Option<usize>,
}

/// The columns of a table, its time first, and the origin of each. The file has so many `earlier` columns.
pub(super) fn table(
    table: &ArrayTable,
    metadata: &Metadata,
    earlier: usize,
    notes: &mut Vec<String>,
) -> Result<(Vec<Raw>, Vec<ColumnOrigin>)> {
    let (mut columns, mut origins) = (Vec::<Raw>::new(), Vec::new());
    // The columns of each group, other than the time.
    let mut groups: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (place, array) in table.time.iter().chain(&table.members).enumerate() {
        let (first, count) = (columns.len(), array.size() / table.rows);
        check_columns(&array.path, (earlier + first).saturating_add(count))?;
        if array.shape.iter().filter(|&&length| length == table.rows).count() > 1 {
            notes.push(format!("{} is square, and its first stored axis is taken as the time", array.path));
        }
        columns.extend(split(array, table.rows, metadata)?);
        for (index, column) in columns[first..].iter_mut().enumerate() {
            metadata.unpack(array, (index, count), &mut column.values, notes);
            let member = place.checked_sub(table.time.iter().len());
            origins.push(ColumnOrigin { path: label::clean(&column.name), member });
        }
        let own: Vec<usize> = (first..first + count).collect();
        describe(&mut columns, &own, &array.path, metadata, notes);
        notes.extend(metadata.unapplied(&array.path, Some(count)));
        if first > 0 || table.time.is_none() {
            groups.entry(array.parents().next().unwrap_or_default()).or_default().extend(own);
        }
    }
    for (group, members) in groups {
        if let Some(signal) = metadata.signal_name(group) {
            members.iter().for_each(|&member| name_signal(&mut columns[member], group, signal));
        }
        describe(&mut columns, &members, group, metadata, notes);
        notes.extend(metadata.unapplied(group, None));
    }
    Ok((columns, origins))
}

/// Whether `array` is a matrix whose first column rises, as a time does.
pub(super) fn starts_with_time(array: &Array) -> bool {
    let (rows, size) = (array.longest(), array.size());
    let is_matrix = size > rows && size / rows <= COLUMN_LIMIT;
    is_matrix
        && split(array, rows, &Metadata::default())
            .is_ok_and(|columns| columns.first().is_some_and(Raw::rises))
}

/// Puts the name of a `signal` in place of the last two steps of a path such as `/scope/signals(2)/values`.
fn name_signal(column: &mut Raw, group: &str, signal: &str) {
    let own = column.name.strip_prefix(group).unwrap_or_default();
    let (field, index) = own.split_at(own.find('[').unwrap_or(own.len()));
    if ["/values", "/data"].contains(&field.to_lowercase().as_str()) {
        let (name, unit) = label::split(signal);
        column.name = format!("{}/{name}{index}", group.rsplit_once('/').map_or("", |(outer, _)| outer));
        if column.unit.is_empty() {
            column.unit = unit;
        }
    }
}

/// The columns along the first axis that has `rows` entries.
fn split(array: &Array, rows: usize, metadata: &Metadata) -> Result<Vec<Raw>> {
    let values = array.values()?;
    let in_name = || label::split(array.path.rsplit('/').next().unwrap_or_default()).1;
    let unit = metadata.unit_beside(array).map_or_else(in_name, str::to_owned);
    if values.len() == rows {
        return Ok(vec![Raw { name: array.path.clone(), unit, values: values.into_owned() }]);
    }
    let axis = array.shape.iter().position(|&length| length == rows).unwrap_or(0);
    let stride: usize = array.shape[axis + 1..].iter().product();
    let others: Vec<usize> = [&array.shape[..axis], &array.shape[axis + 1..]].concat();
    let column = |entry: usize| {
        let index = |at: usize| (entry / others[at + 1..].iter().product::<usize>() % others[at]).to_string();
        let indices: Vec<String> = (0..others.len()).map(index).collect();
        let start = entry / stride * stride * rows + entry % stride;
        Raw {
            name: format!("{}[{}]", array.path, indices.join(",")),
            unit: unit.clone(),
            values: values[start..].iter().step_by(stride).take(rows).copied().collect(),
        }
    };
    Ok((0..values.len() / rows).map(column).collect())
}

/// Gives `members` of `columns` the names and units that `owner`, their array or their group, lists.
fn describe(
    columns: &mut [Raw],
    members: &[usize],
    owner: &str,
    metadata: &Metadata,
    notes: &mut Vec<String>,
) {
    // A list has an order only for the columns of one array.
    let array = |member: usize| columns[member].name.split('[').next();
    let is_one_array = members.iter().all(|&member| array(member) == array(members[0]));
    let is_group = columns[members[0]].name.strip_prefix(owner).is_none_or(|rest| rest.starts_with('/'));
    let mut entries = |names: &str, what: &str, may_be_one: bool| {
        let texts = metadata.texts(owner, names)?;
        let entries: Vec<&str> = match texts {
            [joined] if members.len() > 1 => joined.split([',', ';', '\t']).map(str::trim).collect(),
            _ => texts.iter().map(|text| text.trim()).collect(),
        };
        let fits = is_one_array && (entries.len() == members.len() || may_be_one && entries.len() == 1);
        if !fits {
            let owner = if owner.is_empty() { "the file".to_owned() } else { quoted(owner) };
            notes.push(format!(
                "it is not clear which columns the {what} of {owner} belong to, so they are not applied"
            ));
        }
        fits.then_some(entries)
    };
    let names = if members.len() > 1 { entries(NAMES, "names", false) } else { None };
    let unit_names = if is_group { UNITS.to_owned() } else { format!("{UNITS} {Y_UNITS}") };
    let units = entries(&unit_names, "units", true);
    for (name, &member) in names.iter().flatten().zip(members).filter(|(name, _)| !name.is_empty()) {
        let column = &mut columns[member];
        column.name = format!("{owner}/{name}");
        column.unit =
            Some(label::split(name).1).filter(|unit| !unit.is_empty()).unwrap_or(column.unit.clone());
    }
    for (unit, &member) in units.iter().flatten().cycle().zip(members) {
        // An array's own unit goes before that of its group.
        if !(unit.is_empty() || is_group && !columns[member].unit.is_empty()) {
            label::unbracket(unit).unwrap_or(unit).clone_into(&mut columns[member].unit);
        }
    }
}
