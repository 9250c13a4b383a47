//! Scenario files: keys, presets, overrides and diagnostics.
//!
//! A text is checked against the table of [`keys`] and becomes a [`Document`]. Overrides change the
//! document. [`resolve`] fills in the preset, defaults and estimates, and converts to SI.

mod document;
mod file;
mod forms;
mod hints;
mod item;
mod keys;
mod literal;
mod parts;
mod paths;
pub(crate) mod presets;
mod resolve;
mod schema;
mod serialised;
mod sizing;
mod source;
mod starter;
#[cfg(feature = "hdf5")]
mod stored;
#[cfg(test)]
mod tests;
mod value;

use std::{
    fmt::Write,
    path::{Path, PathBuf},
};

use document::Document;
pub(crate) use file::MAX_BYTES;
use keys::{Fallback, Key, Kind, TABLES};
pub(crate) use keys::{Range, TORQUES};
pub(crate) use literal::Literal;
pub(crate) use parts::key_of;
use resolve::{PartValues, Resolved, Values, find_drive};
use serde::Serialize;
pub(crate) use sizing::AnySize;
use source::{Layer, Source};
#[cfg(feature = "cli")]
pub(crate) use starter::Arrangement;
pub use value::Origin;
use value::Value;

use crate::{
    ErrorCode, Result, Warning,
    drive::{Drive, catalogue::Size},
    dynamics::{Model, Operation, Plan, Settings, Simulation},
};

/// No overrides.
const NONE: &[(&str, &str)] = &[];

/// A drive, what acts on it and how it is run, with every value known and checked.
///
/// The keys are those of `docs/scenarios.md`. An error's first line gives the cause, and the rest shows
/// the place.
///
/// ```
/// let mut scenario = rvdyn::Scenario::preset("rv-40e")?;
/// scenario.set("drive.modification.equidistant_um", 8)?;
/// scenario.set("load.torque_nm", "{ smooth = [[0, 0], [0.1, 300]] }")?;
/// let mut simulation = scenario.simulation()?;
/// simulation.advance()?;
/// # Ok::<(), rvdyn::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(crate) title: String,
    pub(crate) drive: Drive,
    pub(crate) operation: Operation,
    pub(crate) settings: Settings,
    /// The files that were read, the scenario's own first. No output may replace one.
    pub(crate) inputs: Vec<PathBuf>,
    /// What is allowed, but probably not what was meant.
    pub(crate) warnings: Vec<Warning>,
    /// The file that it was loaded from, if any, and the overrides since then.
    pub(crate) file: Option<PathBuf>,
    pub(crate) overrides: Vec<(String, String)>,
    document: Document,
    values: Values,
    parts: PartValues,
}

/// A key whose value is one number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Number {
    /// Given, estimated or default, in the key's unit.
    pub value: f64,
    pub range: Range,
    pub is_whole: bool,
}

/// The value that a key has in a scenario.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Setting {
    /// Its dotted path.
    pub key: String,
    /// A number in the key's unit, a word, or else the value as TOML text.
    pub value: serde_json::Value,
    /// Where the value came from.
    pub origin: Origin,
    /// What an estimate or a scaled value rests on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub basis: Option<&'static str>,
}

impl Key {
    /// A `value` of this key, as TOML.
    fn literal(self, value: &Value) -> String {
        match (self.field.kind, value) {
            (Kind::Whole(_), Value::Number(whole)) => whole.to_string(),
            _ => value.to_string(),
        }
    }
}

impl Scenario {
    /// Reads a scenario file. The files that it names are relative to it.
    ///
    /// Given a result file, it reads the scenario that is stored there, which repeats that run.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(path.as_ref(), NONE)
    }

    /// Reads a scenario from TOML text. The files that it names are relative to the working directory.
    pub fn parse(text: &str) -> Result<Self> {
        let source = Source { name: "scenario".to_owned(), text: text.to_owned(), layer: Layer::File };
        Self::resolve(Document::read(source, Path::new(""), find_drive)?, NONE)
    }

    /// A size of the [`catalogue`](crate::catalogue), such as `rv-42n`, at its rated speed and torque.
    pub fn preset(name: &str) -> Result<Self> {
        Self::parse(&format!("title = {0}\ndrive.preset = {0}", Value::Text(name.to_owned())))
    }

    /// Gives `key` a value in TOML, as `--set` does; estimates follow the change. On an error, the
    /// scenario stays as it was.
    ///
    /// Keys that are valid only together can be set as a table, such as `drive.cycloid` to
    /// `{ pins = 60, eccentricity_mm = 0.8, pin_radius_mm = 2 }`.
    pub fn set(&mut self, key: &str, value: impl ToString) -> Result<()> {
        *self = self.with(&[(key, value.to_string())])?;
        Ok(())
    }

    /// The scenario's title.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// What is allowed, but probably not what was meant. Every analysis repeats these among its own.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The text of a commented starter scenario for a `preset`, as `rvdyn new` writes it.
    pub fn starter(preset: &str) -> Result<String> {
        starter::starter(preset)
    }

    /// The JSON Schema of scenario files, with which editors complete their keys.
    pub fn json_schema() -> String {
        format!("{:#}", schema::json_schema())
    }

    /// A run of this scenario, at time 0.
    pub fn simulation(&self) -> Result<Simulation> {
        self.model().map(Simulation::new)
    }

    /// The constant model of this scenario, for a caller who keeps the states.
    pub fn model(&self) -> Result<Model> {
        Model::new(&self.drive, &self.operation, &self.settings, &self.warnings)
            .map_err(|error| self.document.locate(error))
    }

    /// The resolved scenario: TOML that needs no preset, estimate or other file, and that
    /// [`parse`](Self::parse) reads back to exactly this case. Comments give each value's origin.
    pub fn to_toml(&self) -> String {
        self.toml_with(Key::literal)
    }

    /// [`to_toml`](Self::to_toml), with each value as `literal` writes it.
    fn toml_with(&self, mut literal: impl FnMut(Key, &Value) -> String) -> String {
        let mut toml = String::new();
        for table in TABLES {
            let mut header = (!table.path.is_empty()).then(|| format!("\n[{}]\n", table.path));
            for key in table.keys() {
                let Some((value, origin)) = self.values.get(&key.id()) else { continue };
                toml.extend(header.take());
                let mark =
                    if *origin == Origin::Given { String::new() } else { format!(" # {}", origin.word()) };
                // Writing to a string cannot fail.
                let _ = writeln!(toml, "{} = {}{mark}", key.field.name, literal(key, value));
            }
        }
        toml
    }

    /// [`load`](Self::load) with `(key, TOML value)` overrides. Only the final scenario need be feasible.
    pub fn load_with(
        path: impl AsRef<Path>,
        overrides: &[(impl AsRef<str>, impl AsRef<str>)],
    ) -> Result<Self> {
        let path = path.as_ref();
        Ok(Self { file: Some(path.to_owned()), ..Self::resolve(file::read(path)?, overrides)? })
    }

    /// A copy with `(key, TOML value)` overrides. Only the final scenario need be feasible.
    pub fn with(&self, overrides: &[(impl AsRef<str>, impl AsRef<str>)]) -> Result<Self> {
        let mut changed =
            Self { file: self.file.clone(), ..Self::resolve(self.document.clone(), overrides)? };
        // A table is merged into what its key had. Any other value replaces it, so the list stays short.
        let is_replaced =
            |key: &str| changed.overrides.iter().any(|new| new.0 == key && !new.1.trim().starts_with('{'));
        let kept: Vec<_> = self.overrides.iter().filter(|old| !is_replaced(&old.0)).cloned().collect();
        changed.overrides.splice(..0, kept);
        Ok(changed)
    }

    /// The number that the key at `path` has. It is an error if the key is unknown, has no effect in
    /// this scenario or is not one number.
    pub(crate) fn number(&self, path: &str) -> Result<Number> {
        let key = Key::named(path)?;
        match (self.values.get(&key.id()), key.field.kind.range()) {
            (Some(&(Value::Number(value), _)), Some(range)) => {
                Ok(Number { value, range, is_whole: matches!(key.field.kind, Kind::Whole(_)) })
            }
            (None, Some(_)) => Err(ErrorCode::InvalidScenario
                .input(format!("`{key}` has no value in this scenario; give it one"))),
            _ => {
                Err(ErrorCode::InvalidScenario
                    .input(format!("`{key}` is not a single number in this scenario")))
            }
        }
    }

    /// The catalogue's size that the scenario names as its preset.
    pub(crate) fn size(&self) -> Option<&'static Size> {
        presets::named_in(&self.document).map(|preset| preset.size)
    }

    /// The time step and the samples that a run would have.
    pub(crate) fn plan(&self) -> Result<Plan> {
        Plan::new(&self.drive, &self.operation, &self.settings).map_err(|error| self.document.locate(error))
    }

    /// Every key that has an effect, with its value and origin, in the order of the manual.
    pub fn values(&self) -> impl Iterator<Item = Setting> {
        self.values_where(|_| true)
    }

    /// Those [`values`](Self::values) whose origin is `wanted`. The others are not formatted, which for a recorded
    /// cycle takes seconds.
    pub(crate) fn values_where(&self, wanted: fn(Origin) -> bool) -> impl Iterator<Item = Setting> {
        Key::all().filter_map(move |key| {
            let &(ref value, origin) = self.values.get(&key.id()).filter(|(_, origin)| wanted(*origin))?;
            let value = match (key.field.kind, value) {
                (Kind::Whole(_), &Value::Number(whole)) => (whole as u64).into(),
                (_, &Value::Number(number)) => number.into(),
                (_, Value::Text(text)) => text.as_str().into(),
                _ => value.to_string().into(),
            };
            let basis = match (self.document.entry(key), key.field.fallback) {
                (Some(entry), _) if entry.is_scaled => Some("scaled to this size"),
                (None, Fallback::Estimate(basis)) if origin == Origin::Estimated => Some(basis),
                (None, _) if origin == Origin::Calibrated => Some(presets::Calibration::basis(key)),
                _ => None,
            };
            Some(Setting { key: key.to_string(), value, origin, basis })
        })
    }

    fn resolve(mut document: Document, overrides: &[(impl AsRef<str>, impl AsRef<str>)]) -> Result<Self> {
        for (key, value) in overrides {
            document.set(key.as_ref(), value.as_ref())?;
        }
        let name = Path::new(&document.source.name).file_stem().unwrap_or_default().to_string_lossy();
        let Resolved { title, drive, operation, settings, values, parts, warnings } =
            resolve::resolve(&document, &name)?;
        let inputs = document.files.read.clone();
        let overrides =
            overrides.iter().map(|(key, value)| (key.as_ref().into(), value.as_ref().into())).collect();
        Ok(Self {
            title,
            drive,
            operation,
            settings,
            inputs,
            warnings,
            file: None,
            overrides,
            document,
            values,
            parts,
        })
    }
}
