//! Data frames and series as pandas saves them with `to_hdf`, in its fixed format.
//!
//! A frame is a group with its index in `axis1`, and blocks of columns in `block0_values` and so on, whose
//! names are in `block0_items`. A series has `index` and `values`.

use crate::{
    ErrorCode, Result,
    store::{Container, ContentType, Object},
    traces::{COLUMN_LIMIT, Column, ReadSettings, abscissa, arrays::FileContents, label, quoted, raw::Raw},
};

/// How pandas pickles the name `None`.
const UNNAMED: &str = "N.";

/// The number that stands for a missing date.
const NOT_A_TIME: f64 = i64::MIN as f64;

/// Reads the frames and series, and removes their datasets from `objects`.
pub(super) fn take_frames(
    file: &Container,
    objects: &mut Vec<Object>,
    contents: &mut FileContents,
    options: &ReadSettings,
    notes: &mut Vec<String>,
) -> Result<Vec<Column>> {
    let groups: Vec<Object> = objects.extract_if(.., |object| object.text("pandas_type").is_some()).collect();
    let mut columns = Vec::new();
    for group in &groups {
        let prefix = format!("{}/", group.path);
        // Another frame may lie below this one. The groups `_i_table` and so on are this one's search index.
        let is_own = |object: &mut Object| {
            object
                .path
                .strip_prefix(&prefix)
                .is_some_and(|name| !name.contains('/') || name.starts_with("_i_"))
        };
        let frame = DataFrame { file, group, members: objects.extract_if(.., is_own).collect() };
        match frame.table(contents)? {
            Some(table) => columns.extend(abscissa::arrange_arrays(table, options, notes)?),
            None => contents.leave_out(
                &group.path,
                "being in a layout of pandas that is not read \
                 (save it with format=\"fixed\" and a plain index)",
            ),
        }
    }
    Ok(columns)
}

struct DataFrame<'a> {
    file: &'a Container,
    group: &'a Object,
    members: Vec<Object>,
}

impl DataFrame<'_> {
    fn member(&self, name: &str) -> Option<&Object> {
        self.members.iter().find(|member| &member.path[self.group.path.len() + 1..] == name)
    }

    /// The index and the columns, unless the layout is another.
    fn table(&self, contents: &mut FileContents) -> Result<Option<Vec<Raw>>> {
        let index = self.member("axis1").or(self.member("index"));
        let Some(index) = index.filter(|index| index.shape.len() == 1 && index.size() > 1) else {
            return Ok(None);
        };
        let (rows, mut table) = (index.size(), Vec::new());
        if index.content_type == ContentType::Numbers {
            let (name, kind) = (index.text("name").filter(|name| *name != UNNAMED), index.text("kind"));
            let values = self.file.read(&index.path)?;
            let counts_rows =
                kind == Some("integer") && values.windows(2).all(|pair| pair[1] - pair[0] == 1.0);
            let unnamed = if time_unit(kind).is_some() { "time" } else { "index" };
            if name.is_some() || !counts_rows {
                table.push(self.column(name.unwrap_or(unnamed), kind, values));
            }
        }
        let series = self.member("values").map(|values| {
            (
                values,
                Some(vec![
                    self.group.text("name").filter(|name| *name != UNNAMED).unwrap_or("values").to_owned(),
                ]),
            )
        });
        let blocks = (0..).map_while(|block| {
            let items = self.member(&format!("block{block}_items"));
            Some((self.member(&format!("block{block}_values"))?, items.and_then(|items| self.names(items))))
        });
        for (block, names) in series.into_iter().chain(blocks) {
            let Some(names) = names.filter(|names| names.len() + table.len() <= COLUMN_LIMIT) else {
                return Ok(None);
            };
            if block.content_type != ContentType::Numbers {
                for name in names {
                    contents.leave_out(&format!("{}/{name}", self.group.path), "holding no plain numbers");
                }
                continue;
            } else if block.shape.first() != Some(&rows) || block.size() != rows.saturating_mul(names.len()) {
                return Err(ErrorCode::InvalidTrace
                    .input(format!("{} does not fit its index and its names", quoted(&block.path))));
            }
            let values = self.file.read(&block.path)?;
            for (at, name) in names.iter().enumerate() {
                let column = values[at..].iter().step_by(names.len()).copied().collect();
                table.push(self.column(name, block.text("value_type"), column));
            }
        }
        Ok(Some(table))
    }

    /// The names of a block's columns, which may be numbers.
    fn names(&self, items: &Object) -> Option<Vec<String>> {
        match items.content_type {
            ContentType::Numbers => {
                Some(self.file.read(&items.path).ok()?.iter().map(f64::to_string).collect())
            }
            _ => self.file.texts(items),
        }
    }

    /// A column whose type pandas calls `kind`.
    fn column(&self, name: &str, kind: Option<&str>, mut values: Vec<f64>) -> Raw {
        let unit = time_unit(kind).map_or_else(|| label::split(name).1, str::to_owned);
        values.iter_mut().filter(|value| **value == NOT_A_TIME).for_each(|value| *value = f64::NAN);
        Raw { name: format!("{}/{name}", self.group.path), unit, values }
    }
}

/// The unit of a type such as `datetime64[us]` or `timedelta64`.
fn time_unit(kind: Option<&str>) -> Option<&str> {
    let rest = kind?.strip_prefix("datetime64").or(kind?.strip_prefix("timedelta64"))?;
    Some(rest.strip_prefix('[').and_then(|rest| rest.split([']', ',']).next()).unwrap_or("ns"))
}
