//! What a scenario may say. One table of keys serves validation, suggestions, overrides, the resolved
//! TOML, the JSON Schema and the manual.

#[cfg(test)]
mod manual;
pub(super) mod nearest;
mod table;

use std::fmt;

pub(super) use table::TABLES;

use super::value::Literal;
use crate::{
    Error, Result,
    units::{ARCSEC, DEG, GPA, HOUR, MM, MPA, RPM, UM},
};

/// A TOML table and the keys directly in it.
#[derive(Debug)]
pub(super) struct Table {
    /// Dotted; empty for the top level.
    pub path: &'static str,
    pub doc: &'static str,
    pub fields: &'static [Field],
}

/// A key, apart from its table. Its name ends in its unit.
#[derive(Debug)]
pub(super) struct Field {
    pub name: &'static str,
    pub kind: Kind,
    pub fallback: Fallback,
    pub doc: &'static str,
}

/// The least and the greatest value allowed, in the key's unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Range(pub f64, pub f64);

/// The torques that any key, flag or trace may give, N·m.
pub(crate) const TORQUES: Range = Range(-1e8, 1e8);

/// What a key's value may be.
#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    Number(Range),
    Whole(Range),
    Flag,
    Text,
    /// One of these words; the first, if the key has a [`Fallback::First`].
    Choice(&'static [&'static str]),
    /// `[from, to]`.
    Span(Range),
    /// A function of time.
    Time(Range),
    /// A gap against phase.
    Gaps(Range),
    /// An error of each of several like parts.
    Deviation(Range),
    /// A gap against phase for all discs or for each, or a deviation along the tooth.
    Profile(Range),
}

/// What holds when a key is left out.
#[derive(Clone, Copy, Debug)]
pub(super) enum Fallback {
    Required,
    Default(f64),
    /// The first choice, or `true`.
    First,
    /// Estimated from the geometry, as the text says.
    Estimate(&'static str),
    /// What the text says.
    Otherwise(&'static str),
}

/// One key of one table.
#[derive(Clone, Copy, Debug)]
pub(super) struct Key {
    pub table: &'static str,
    pub field: &'static Field,
}

/// The unit that a key's name ends in.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unit {
    pub suffix: &'static str,
    pub symbol: &'static str,
    /// One of it, in SI.
    pub size: f64,
}

/// Suffixes come before any shorter one that they end in.
const UNITS: &[(&str, &str, f64)] = &[
    ("_mm", "mm", MM),
    ("_um", "µm", UM),
    ("_deg", "deg", DEG),
    ("_arcsec", "arcsec", ARCSEC),
    ("_rpm", "rpm", RPM),
    ("_gpa", "GPa", GPA),
    ("_mpa", "MPa", MPA),
    ("_n_per_m", "N/m", 1.0),
    ("_ns_per_m", "N·s/m", 1.0),
    ("_nm_per_rad", "N·m/rad", 1.0),
    ("_nms_per_rad", "N·m·s/rad", 1.0),
    ("_kg_per_m3", "kg/m³", 1.0),
    ("_kg_m2", "kg·m²", 1.0),
    ("_kg", "kg", 1.0),
    ("_nm", "N·m", 1.0),
    ("_n", "N", 1.0),
    ("_hz", "Hz", 1.0),
    ("_s", "s", 1.0),
    ("_h", "h", HOUR),
];

impl Key {
    /// Every key, in the order of the manual.
    pub fn all() -> impl Iterator<Item = Self> {
        TABLES.iter().flat_map(Table::keys)
    }

    /// The key with this dotted path.
    pub fn find(path: &str) -> Option<Self> {
        let (table, name) = path.rsplit_once('.').unwrap_or(("", path));
        Table::find(table)?.key(name)
    }

    /// [`find`](Self::find), with an error that suggests the nearest key.
    pub fn named(path: &str) -> Result<Self> {
        Self::find(path).ok_or_else(|| {
            if let Some((key, _)) = Self::containing(path) {
                return Error::input(format!("`{path}` is a part of the value of `{key}`, not a key"));
            }
            let (table, name) = path.rsplit_once('.').unwrap_or(("", path));
            let advice = nearest::advice(Table::find(table).unwrap_or(Table::root()), name);
            let advice = advice.map(|advice| format!("; {advice}")).unwrap_or_default();
            Error::input(format!("unknown key `{path}`{advice}"))
        })
    }

    /// The key whose value `path` leads into, and the rest of the path.
    pub fn containing(path: &str) -> Option<(Self, &str)> {
        path.match_indices('.').find_map(|(at, _)| Some((Self::find(&path[..at])?, &path[at + 1..])))
    }

    /// What tells this key from all others.
    pub fn id(self) -> (&'static str, &'static str) {
        (self.table, self.field.name)
    }

    pub fn unit(self) -> Unit {
        let found = UNITS.iter().find(|unit| self.field.name.ends_with(unit.0));
        let &(suffix, symbol, size) = found.unwrap_or(&("", "", 1.0));
        Unit { suffix, symbol, size }
    }

    /// Whether this is the key at `path`, or lies in the table at `path`.
    pub fn is_under(self, path: &str) -> bool {
        self.table.strip_prefix(path).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
            || Self::find(path).is_some_and(|key| key.id() == self.id())
    }
}

impl Table {
    pub fn root() -> &'static Self {
        &TABLES[0]
    }

    pub fn find(path: &str) -> Option<&'static Self> {
        TABLES.iter().find(|table| table.path == path)
    }

    pub fn keys(&'static self) -> impl Iterator<Item = Key> {
        self.fields.iter().map(|field| Key { table: self.path, field })
    }

    pub fn key(&'static self, name: &str) -> Option<Key> {
        self.keys().find(|key| key.field.name == name)
    }

    /// The tables directly inside this one, each with its name here.
    pub fn children(&self) -> impl Iterator<Item = (&'static str, &'static Self)> {
        TABLES.iter().filter(|table| !table.path.is_empty()).filter_map(|table| {
            let (parent, name) = table.path.rsplit_once('.').unwrap_or(("", table.path));
            (parent == self.path).then_some((name, table))
        })
    }
}

impl Field {
    /// What holds if this key is left out, in words.
    pub fn without(&self) -> String {
        match (self.fallback, self.kind) {
            (Fallback::Required, _) => "an error".to_owned(),
            (Fallback::Default(number), _) => Literal(number).to_string(),
            (Fallback::First, Kind::Choice(words)) => format!("`{}`", words[0]),
            (Fallback::First, _) => "`true`".to_owned(),
            (Fallback::Estimate(basis), _) => format!("estimated ({basis})"),
            (Fallback::Otherwise(text), _) => text.to_owned(),
        }
    }
}

impl Kind {
    /// The range of the numbers in a value, if it has any.
    pub fn range(self) -> Option<Range> {
        match self {
            Self::Flag | Self::Text | Self::Choice(_) => None,
            Self::Number(range)
            | Self::Whole(range)
            | Self::Span(range)
            | Self::Time(range)
            | Self::Gaps(range)
            | Self::Deviation(range)
            | Self::Profile(range) => Some(range),
        }
    }
}

impl Range {
    /// Whether `value` is allowed, which a NaN never is.
    pub fn contains(self, value: f64) -> bool {
        (self.0..=self.1).contains(&value)
    }
}

impl fmt::Display for Range {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} to {}", Literal(self.0), Literal(self.1))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let dot = if self.table.is_empty() { "" } else { "." };
        write!(out, "{}{dot}{}", self.table, self.field.name)
    }
}
