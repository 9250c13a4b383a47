//! What can be said of a key's dotted path without resolving a scenario.

use super::{
    Scenario,
    forms::files,
    keys::{Key, Table},
};
use crate::Result;

impl Scenario {
    /// Refuses a `path` that no override could have, such as a mistyped key. One that leads into a key's
    /// value, as `load.torque_nm.sine.mean` does, can only be judged by trying the TOML `value` there.
    pub(crate) fn check_path(&self, path: &str, value: &str) -> Result<()> {
        if Key::containing(path).is_some() {
            return self.document.clone().set(path, value);
        }
        if !path.is_empty() && Table::find(path).is_some() { Ok(()) } else { Key::named(path).map(drop) }
    }

    /// Whether `path` leads to the name of a file, or to what is read from one.
    pub(crate) fn reads_file(path: &str) -> bool {
        Key::containing(path).is_some_and(|(_, part)| files::KEYS.contains(&part))
    }

    /// The unit of the key at `path`; empty if it has none, or if there is no such key.
    pub(crate) fn unit_of(path: &str) -> &'static str {
        Key::find(path).map_or("", |key| key.unit().symbol)
    }
}
