//! Columns that a program passes as arrays.

use super::{
    COLUMN_LIMIT, Column, FileKind, ReadSettings, abscissa, check_columns, check_size, label, quoted,
    raw::{Places, Raw},
};
use crate::{ErrorCode, Result};

/// Arranges arrays, each with its name and unit, as the columns of a table.
pub(super) fn read(
    arrays: impl Iterator<Item = (String, String, Vec<f64>)>,
    settings: &ReadSettings,
    notes: &mut Vec<String>,
) -> Result<Vec<Column>> {
    let raw = |(name, unit, values): (String, String, _)| {
        let unit = if unit.is_empty() { label::split(&name).1.to_owned() } else { unit };
        Raw { name, unit, values }
    };
    let table: Vec<Raw> = arrays.take(COLUMN_LIMIT + 1).map(raw).collect();
    let refuse = |cause: String| Err(ErrorCode::InvalidTrace.input(cause));
    let Some(first) = table.first().filter(|first| !first.values.is_empty()) else {
        return refuse("there are no values".to_owned());
    };
    check_columns("the trace", table.len())?;
    if let Some(other) = table.iter().find(|other| other.values.len() != first.values.len()) {
        let [first, other] =
            [first, other].map(|raw| format!("{} has {}", quoted(&raw.name), raw.values.len()));
        return refuse(format!("the arrays differ in length: {first} values, and {other}"));
    }
    check_size(table.len() as u64 * first.values.len() as u64)?;
    notes.extend(settings.ignored(FileKind::ARRAYS));
    abscissa::arrange(table, Places::SAMPLES, settings, notes)
}
