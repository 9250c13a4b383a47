//! Changes to a document, as `--set` makes them.

use std::sync::Arc;

use toml_edit::InlineTable;

use super::{
    Document, Entry,
    inherited::{TYPICAL_ERRORS, TYPICAL_FRICTION, is_friction},
};
use crate::{
    Result,
    scenario::{
        forms::{TimeForm, files},
        keys::{Key, Kind, Table},
        source::{Layer, Place, Source},
        value::Value,
    },
};

const ERRORS: &str = "drive.errors";
const FRICTION: &str = "drive.friction";

/// The parts that each give a value by themselves, so that it has only one of them.
const FORMS: [&str; 5] = ["smooth", "linear", "sine", "file", "moves"];

impl Document {
    /// Gives the key at `path` the TOML `value`. A table changes the keys that it names, and `{}` removes
    /// what was there. If nothing was, `{}` gives a table with a [switch](Table::switch). A word needs no quotes.
    pub fn set(&mut self, path: &str, value: &str) -> Result<()> {
        let (path, value) = (path.trim(), value.trim());
        let switches_on = Table::find(path).and_then(Table::switch).is_some()
            && !self.entries().any(|entry| entry.key.is_under(path));
        if value == "{}" && !switches_on && (Key::find(path).is_some() || Table::find(path).is_some()) {
            self.remove(path);
            return Ok(());
        }
        self.overrides += 1;
        let layer = Layer::Override(self.overrides);
        let source = |text| Arc::new(Source { name: String::new(), text, layer });
        let value = quoted(path, value);
        let typed = source(format!("{path}={value}"));
        let Some((entry, part)) =
            Key::containing(path).and_then(|(key, part)| Some((self.entry(key)?, part)))
        else {
            return self.merge(&typed);
        };
        let whole = match entry.written() {
            Some(toml_edit::Value::InlineTable(table)) => Some(table),
            // A file replaces numbers.
            _ if part == "file" => None,
            Some(toml_edit::Value::Array(_)) => {
                let message = format!("`{}` is a list, so it has no `{part}` to change", entry.key);
                return Err(
                    Place { source: typed, span: 0..path.len() }.error(message, &["give the whole value"])
                );
            }
            Some(number) if matches!(entry.key.field.kind, Kind::Deviation(_) | Kind::Profile(_)) => {
                Some(InlineTable::from_iter([("mean", number)]))
            }
            _ => None,
        };
        let edited = whole.and_then(|whole| with_part(whole, part, &value));
        self.merge(&edited.map_or(typed, |whole| source(format!("{}={whole}", entry.key))))
    }

    /// [`set`](Self::set), for a key in time and a `form` that needs no checking.
    pub fn set_time_form(&mut self, path: &str, form: TimeForm) -> Result<()> {
        self.set(path, "0")?;
        self.entries.entry(Key::named(path)?.id()).and_modify(|entry| entry.value = Value::Time(form.into()));
        Ok(())
    }

    /// A warning for each `{}` that leaves values of the preset where none would be expected.
    pub fn leftovers(&self) -> impl Iterator<Item = String> {
        let is_filled = |path: &&String| {
            let is_meant = |key: &Key| key.is_under(path) || (*path == FRICTION && is_friction(*key));
            let mut entries = Key::all().filter(is_meant).filter_map(|key| self.entry(key));
            entries.any(|entry| entry.place.layer() == Layer::Preset)
        };
        self.emptied.iter().filter(is_filled).map(|path| {
            let advice = match path.as_str() {
                ERRORS => format!("`{TYPICAL_ERRORS}=false` leaves its errors out"),
                FRICTION => format!("`{TYPICAL_FRICTION}=false` leaves its friction out"),
                _ if Key::all().filter(|key| key.is_under(path)).all(is_friction) => {
                    format!(
                        "give 0 in their place, or leave out all its friction with `{TYPICAL_FRICTION}=false`"
                    )
                }
                _ => "give a value, such as 0, in their place".to_owned(),
            };
            format!("`{path}={{}}` does not remove the preset's values; {advice}")
        })
    }

    /// Removing the scenario's own values is a way back to the preset's, but nobody empties errors for that.
    fn remove(&mut self, path: &str) {
        let before = self.entries.len();
        self.entries.retain(|_, entry| !entry.key.is_under(path));
        self.inherited = self.inherit();
        if self.entries.len() == before || path.starts_with(ERRORS) {
            self.emptied.push(path.to_owned());
        }
    }
}

impl Entry {
    /// The value as TOML, with a file named and not read.
    fn written(&self) -> Option<toml_edit::Value> {
        self.file_table.clone().unwrap_or_else(|| self.value.to_string()).parse().ok()
    }
}

/// `value`, in quotes if it lacks them and `path` takes a word.
fn quoted(path: &str, value: &str) -> String {
    let toml = || value.parse::<toml_edit::Value>();
    let is_bare = match (Key::find(path), Key::containing(path)) {
        (Some(key), _) => {
            matches!(key.field.kind, Kind::Text | Kind::Choice(_)) && !toml().is_ok_and(|toml| toml.is_str())
        }
        // A list may give a column for each disc.
        (_, Some((_, part))) if part == "distribution" || files::KEYS.contains(&part) => {
            !toml().is_ok_and(|toml| toml.is_str() || toml.is_array())
        }
        _ => false,
    };
    if is_bare { Value::Text(value.to_owned()).to_string() } else { value.to_owned() }
}

/// `whole` with `value` at the dotted path `part`. `None` leaves the fault to the reader of the override.
fn with_part(mut whole: InlineTable, part: &str, value: &str) -> Option<InlineTable> {
    let mut names = part.split('.');
    if let Some(form) = names.clone().next().filter(|name| FORMS.contains(name) && !whole.contains_key(name))
    {
        whole.retain(|name, _| name == "repeat" && form != "sine");
    }
    let last = names.next_back()?;
    let table = names.try_fold(&mut whole, |table, name| {
        table.entry(name).or_insert(InlineTable::new().into()).as_inline_table_mut()
    })?;
    table.insert(last, value.parse().ok()?);
    table.fmt();
    Some(whole)
}
