//! Reading the keys of a document, table by table and in SI units.

use std::{cell::RefCell, collections::BTreeMap};

use crate::{
    Error, Result, Warning, WarningCode,
    dynamics::Schedule,
    scenario::{
        document::{Document, Entry},
        item::one_of,
        keys::{Fallback, Key, Kind, Table},
        presets::{Calibration, Preset},
        source::{Layer, Place},
        value::{Origin, Value, rounded},
    },
};

/// The value that each key ended up with, by [`Key::id`]. Keys that play no part have none.
pub(in crate::scenario) type Values = BTreeMap<(&'static str, &'static str), (Value, Origin)>;

/// The value of each part in the key's unit, row by row, by [`Key::id`].
pub(in crate::scenario) type PartValues = BTreeMap<(&'static str, &'static str), Vec<Vec<f64>>>;

/// Looks keys up in a document and then in its preset, and notes what each came to.
pub(super) struct Resolver<'a> {
    pub document: &'a Document,
    pub preset: Option<&'static Preset>,
    pub calibration: Calibration,
    pub values: RefCell<Values>,
    pub parts: RefCell<PartValues>,
    pub warnings: RefCell<Vec<Warning>>,
}

/// One table of a scenario. Every value that is read from it becomes part of the resolved scenario.
#[derive(Clone, Copy)]
pub(super) struct Section<'a> {
    pub resolver: &'a Resolver<'a>,
    pub table: &'static Table,
    /// Whether the preset fills the keys that are not given.
    pub takes_preset: bool,
}

impl<'a> Resolver<'a> {
    pub fn section(&'a self, path: &str) -> Section<'a> {
        let table = Table::find(path).expect("the code names only tables that exist");
        Section { resolver: self, table, takes_preset: true }
    }

    pub fn warn(&self, warning: Warning) {
        self.warnings.borrow_mut().push(warning);
    }

    /// An error in several keys or tables together. It points at the one that the user changed last,
    /// and among equals at the first of `paths`.
    pub fn error_at(&self, paths: &[&str], message: impl std::fmt::Display, advice: &str) -> Error {
        let keys = paths.iter().flat_map(|&path| Key::all().filter(move |key| key.is_under(path)));
        let places = keys.filter_map(|key| Some(&self.document.entry(key)?.place));
        let latest = places.reduce(|latest, next| if next.layer() > latest.layer() { next } else { latest });
        let start = Place { source: self.document.source.clone(), span: 0..0 };
        latest.unwrap_or(&start).error(message, &[advice])
    }
}

impl<'a> Section<'a> {
    pub fn without_preset(self) -> Self {
        Self { takes_preset: false, ..self }
    }

    pub fn key(self, name: &str) -> Key {
        self.table.key(name).expect("the code names only keys that exist")
    }

    /// What was written for `name`, without reading it.
    pub fn entry(self, name: &str) -> Option<&'a Entry> {
        let (document, key) = (self.resolver.document, self.key(name));
        if self.takes_preset { document.entry(key) } else { document.get(key) }
    }

    /// The last layer that gives any key of this table.
    pub fn layer(self) -> Option<Layer> {
        self.table.fields.iter().filter_map(|field| Some(self.entry(field.name)?.place.layer())).max()
    }

    /// An error that points at `name`, or else at its table.
    pub fn error(self, name: &str, fault: impl std::fmt::Display, advice: &str) -> Error {
        let message = format!("`{}` {fault}", self.key(name));
        match self.entry(name) {
            Some(entry) => entry.place.error(message, &[advice]),
            None => self.resolver.error_at(&[self.table.path], message, advice),
        }
    }

    pub fn missing(self, name: &str) -> Error {
        self.error(name, "is missing", self.key(name).field.doc)
    }

    fn record(self, name: &str, value: Value, origin: Origin) {
        self.resolver.values.borrow_mut().insert(self.key(name).id(), (value, origin));
    }

    /// Notes the value that `name` gives each part, in the key's unit and in rows of `count`.
    pub fn record_parts(self, name: &str, values: &[f64], count: usize) {
        let rows = values.chunks(count.max(1)).map(<[f64]>::to_vec).collect();
        if !values.is_empty() {
            self.resolver.parts.borrow_mut().insert(self.key(name).id(), rows);
        }
    }

    pub fn value(self, name: &str) -> Option<&'a Value> {
        let entry = self.entry(name)?;
        self.record(name, entry.value.clone(), entry.origin);
        Some(&entry.value)
    }

    pub fn value_or(self, name: &str, default: Value) -> Value {
        self.value(name).cloned().unwrap_or_else(|| {
            self.record(name, default.clone(), Origin::Default);
            default
        })
    }

    pub fn optional(self, name: &str) -> Option<f64> {
        let &Value::Number(number) = self.value(name)? else { return None };
        Some(number * self.key(name).unit().size)
    }

    /// A number that is given, or has a default in the table of keys.
    pub fn number(self, name: &str) -> Result<f64> {
        let key = self.key(name);
        match (self.optional(name), key.field.fallback) {
            (Some(number), _) => Ok(number),
            (None, Fallback::Default(number)) => Ok(self.assume(name, number, Origin::Default)),
            (None, _) => Err(self.missing(name)),
        }
    }

    pub fn count(self, name: &str) -> Result<usize> {
        self.number(name).map(|count| count as usize)
    }

    /// The number that is given, or else `estimate`.
    pub fn or_estimate(self, name: &str, estimate: f64) -> f64 {
        self.or_else(name, estimate, Origin::Estimated)
    }

    /// The number that is given, or else `estimate` times the preset's calibrated `factor`, if it has one.
    pub fn or_calibrated(self, name: &str, estimate: f64, factor: Option<f64>) -> f64 {
        match factor {
            Some(factor) => self.or_else(name, factor * estimate, Origin::Calibrated),
            None => self.or_estimate(name, estimate),
        }
    }

    /// Takes `estimate`, whatever is given.
    pub fn estimate(self, name: &str, estimate: f64) -> f64 {
        self.assume(name, rounded(estimate / self.key(name).unit().size), Origin::Estimated)
    }

    /// The number that `name` came to when it was read before.
    pub fn resolved(self, name: &str) -> Result<f64> {
        match self.resolver.values.borrow().get(&self.key(name).id()) {
            Some(&(Value::Number(number), _)) => Ok(number * self.key(name).unit().size),
            _ => Err(self.missing(name)),
        }
    }

    /// The number that is given, or else `fallback`.
    pub fn or_else(self, name: &str, fallback: f64, origin: Origin) -> f64 {
        self.optional(name)
            .unwrap_or_else(|| self.assume(name, rounded(fallback / self.key(name).unit().size), origin))
    }

    /// Takes `number`, in the key's unit, just as it will be read back from the resolved scenario.
    pub fn assume(self, name: &str, number: f64, origin: Origin) -> f64 {
        let key = self.key(name);
        let number = key.field.kind.range().map_or(number, |range| number.clamp(range.0, range.1));
        self.record(name, Value::Number(number), origin);
        number * key.unit().size
    }

    /// The word that is given, or else the first choice.
    pub fn choice(self, name: &str) -> &'static str {
        let Kind::Choice(words) = self.key(name).field.kind else { return "" };
        let chosen = self.value_or(name, Value::Text(words[0].to_owned()));
        words.iter().find(|&word| matches!(&chosen, Value::Text(text) if text == word)).unwrap_or(&words[0])
    }

    pub fn span(self, name: &str) -> Option<[f64; 2]> {
        let Value::Span(span) = self.value(name)? else { return None };
        Some(span.map(|end| end * self.key(name).unit().size))
    }

    /// The function of time that is given, or else the constant `fallback`.
    pub fn schedule(self, name: &str, fallback: f64, duration: f64) -> Schedule {
        self.scaled_schedule(name, fallback, duration, 1.0)
    }

    /// That [`schedule`](Self::schedule) times a positive `factor`.
    pub fn scaled_schedule(self, name: &str, fallback: f64, duration: f64, factor: f64) -> Schedule {
        match self.value(name) {
            Some(Value::Time(form)) => form.schedule(factor * self.key(name).unit().size, duration),
            _ => Schedule::constant(factor * self.or_else(name, fallback, Origin::Default)),
        }
    }

    /// Which of several alternatives holds: the one given last. Two in one text are an error.
    pub fn alternative(self, names: &[&'static str]) -> Result<Option<&'static str>> {
        let mut given: Vec<_> = names.iter().filter_map(|name| self.entry(name)).collect();
        given.sort_by_key(|entry| (entry.place.layer(), entry.place.span.start));
        match given[..] {
            [.., other, last] if other.place.layer() == last.place.layer() => {
                let fault = format!("cannot be given beside `{}`", other.key.field.name);
                Err(self.error(last.key.field.name, fault, &format!("give only one of {}", one_of(names))))
            }
            _ => Ok(given.last().map(|entry| entry.key.field.name)),
        }
    }

    /// Passes over `name`, which the value of `switch` leaves without effect. That earns a warning,
    /// unless the switch was thrown later.
    pub fn pass_over(self, name: &str, switch: &str, because: &str) {
        let layer = |name| self.entry(name).map(|entry| entry.place.layer());
        if layer(name) >= layer(switch).max(Some(Layer::File)) {
            self.resolver
                .warn(WarningCode::NoEffect.warning(format!("`{}` has no effect {because}", self.key(name))));
        }
    }
}
