//! The values that a scenario and its overrides give, each checked against its key.

mod inherited;
mod overrides;
mod portable;

use std::{cmp::Reverse, collections::BTreeMap, path::Path, sync::Arc};

pub(super) use inherited::Scale;
pub(super) use portable::Portable;
use toml::de::DeTable;

use super::{
    forms::{self, Files},
    hints::UnknownName,
    item::{Item, brief, one_of},
    keys::{Key, Kind, Table},
    source::{Layer, Place, Source},
    value::{Origin, Value},
};
use crate::{Error, ErrorKind, Result, drive::Drive};

/// By [`Key::id`].
type Entries = BTreeMap<(&'static str, &'static str), Entry>;

/// Finds the drive that a document describes, if it is complete. Hints quote its values.
pub(super) type FindDrive = fn(&Document) -> Option<Drive>;

/// A value as it was written.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub key: Key,
    pub value: Value,
    pub origin: Origin,
    pub place: Place,
    /// Whether the value is a preset's, scaled to another size.
    pub is_scaled: bool,
    /// If the value was read from a file, the table that names it, as TOML.
    file_table: Option<String>,
}

/// Everything that was written, before presets, defaults and estimates fill in the rest.
#[derive(Clone, Debug)]
pub(super) struct Document {
    entries: Entries,
    /// What the preset and the switches for typical values give.
    inherited: Entries,
    pub source: Arc<Source>,
    pub files: Files,
    /// Whether the text itself, before any override, says anything of input or load.
    pub has_operation: bool,
    overrides: usize,
    /// The paths given `{}` by someone who would not expect a preset to fill them.
    emptied: Vec<String>,
    find_drive: FindDrive,
}

impl Document {
    /// Reads `source`, whose file names are relative to `folder`.
    pub fn read(source: Source, folder: &Path, find_drive: FindDrive) -> Result<Self> {
        Self::read_among(source, Files::new(folder.to_owned(), None), find_drive)
    }

    /// Reads `source`, and looks for what it names among `files`.
    pub fn read_among(source: Source, files: Files, find_drive: FindDrive) -> Result<Self> {
        let source = Arc::new(source);
        let mut document = Self {
            entries: Entries::new(),
            inherited: Entries::new(),
            source: source.clone(),
            files,
            has_operation: false,
            overrides: 0,
            emptied: Vec::new(),
            find_drive,
        };
        document.merge(&source)?;
        let has_operation =
            document.entries().any(|entry| entry.key.is_under("input") || entry.key.is_under("load"));
        Ok(Self { has_operation, ..document })
    }

    /// What the scenario or an override gives for `key`.
    pub fn get(&self, key: Key) -> Option<&Entry> {
        self.entries.get(&key.id())
    }

    /// What is written for `key` here, or else what the preset or a switch for typical values gives.
    pub fn entry(&self, key: Key) -> Option<&Entry> {
        self.get(key).or_else(|| self.inherited.get(&key.id()))
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries.values()
    }

    /// Adds to a solver's refusal the line of the key or `[table]` that it names first, if that is given.
    pub fn locate(&self, error: Error) -> Error {
        let message = error.template();
        let mention =
            |key: Key| message.find(&key.to_string()).or_else(|| message.find(&format!("[{}]", key.table)));
        let named = self.entries().filter(|entry| !entry.key.table.is_empty());
        let named = named.filter_map(|entry| Some((mention(entry.key)?, &entry.place)));
        match named.min_by_key(|(at, place)| (*at, Reverse(place.layer()), Reverse(place.span.start))) {
            Some((_, place)) if error.kind() == ErrorKind::Input => place.error(message, &[]),
            _ => error,
        }
    }

    fn merge(&mut self, source: &Arc<Source>) -> Result<()> {
        let root = DeTable::parse(&source.text).map_err(|fault| syntax_error(source, &fault))?;
        let mut unknown = None;
        let merged = self.merge_table(Table::root(), root.get_ref(), source, &mut unknown);
        // A preset has nothing to inherit, and must not wait for itself to be read.
        if source.layer != Layer::Preset {
            self.inherited = self.inherit();
        }
        unknown.map_or(merged, |(guess, place)| Err(self.refuse(&guess, &place)))
    }

    /// Reads on past the first `unknown` name, since its hint may need the rest of the drive.
    fn merge_table<'a>(
        &mut self,
        table: &'static Table,
        given: &'a DeTable<'a>,
        source: &'a Arc<Source>,
        unknown: &mut Option<(UnknownName<'a>, Place)>,
    ) -> Result<()> {
        // In the order of the text, so that the first fault is the one reported.
        let mut given: Vec<_> = given.iter().collect();
        given.sort_by_key(|(name, _)| name.span().start);
        for (name, toml) in given {
            let place = Place { source: source.clone(), span: name.span() };
            let name = name.get_ref().as_ref();
            if let Some(key) = table.key(name) {
                let item = Item { key, toml, source };
                let (value, place) = (read_value(item, &mut self.files)?, item.place());
                let (origin, file_table) = (Origin::marked(place.mark()), file_table(item));
                self.entries
                    .insert(key.id(), Entry { key, value, origin, place, is_scaled: false, file_table });
            } else if let Some((child, given)) = table.child(name).zip(toml.get_ref().as_table()) {
                if let Some(key) = child.switch().filter(|_| given.is_empty()) {
                    let (value, origin) = (Value::Flag(true), Origin::Default);
                    let entry = Entry { key, value, origin, place, is_scaled: false, file_table: None };
                    self.entries.insert(key.id(), entry);
                }
                self.merge_table(child, given, source, unknown)?;
            } else {
                let (value, text) = (Some(toml.get_ref()), &source.text[toml.span()]);
                let is_override = matches!(source.layer, Layer::Override(_));
                unknown.get_or_insert((UnknownName { table, name, value, text, is_override }, place));
            }
        }
        Ok(())
    }

    /// The error for a name that is not a key.
    fn refuse(&self, guess: &UnknownName, place: &Place) -> Error {
        let drive = (self.find_drive)(self);
        let (table, hint) = (guess.table, guess.hint(drive.as_ref()).unwrap_or_default());
        if let Some(child) = table.child(guess.name) {
            let message = format!("`{}` is a table, and takes keys of its own", child.path);
            return place.error(message, &[&hint, &allowed(child)]);
        }
        let dot = if table.path.is_empty() { "" } else { "." };
        place.error(
            format!("unknown key `{}{dot}{}`", table.path, brief(guess.name)),
            &[&hint, &allowed(table)],
        )
    }
}

fn read_value(item: Item, files: &mut Files) -> Result<Value> {
    Ok(match item.key.field.kind {
        Kind::Number(range) => Value::Number(item.number(range)?),
        Kind::Whole(range) => Value::Number(item.whole(range)?),
        Kind::Flag => Value::Flag(item.flag()?),
        Kind::Text => Value::Text(item.text()?.to_owned()),
        Kind::Choice(words) => Value::Text(item.choice(words)?.to_owned()),
        Kind::Channels => {
            Value::Texts(item.list("a list of paths, such as [\"/input\", \"/pins/force\"]", channel_path)?)
        }
        Kind::Span(range) => Value::Span(item.span(range)?),
        Kind::Time(range) | Kind::Deviation(range) | Kind::Profile(range) if item.as_number().is_some() => {
            Value::Number(item.number(range)?)
        }
        Kind::Time(range) => Value::Time(forms::time::read(item, range, files)?.into()),
        Kind::Gaps(range) => Value::Gaps([forms::gaps::read(item, range, files)?].into()),
        Kind::Profile(range) if !forms::gaps::is_deviation(item) => {
            Value::Gaps(forms::gaps::read_tables(item, range, files)?.into())
        }
        Kind::Deviation(range) | Kind::Profile(range) => {
            Value::Deviation(forms::deviation::read(item, range, files)?.into())
        }
    })
}

/// The dataset or group that `item` names, with or without its outer slashes.
fn channel_path(item: Item) -> Result<String> {
    let (text, paths) = (item.text()?, crate::dynamics::ChannelSet::paths());
    let found = paths.iter().find(|path| path[1..] == *text.trim_matches('/'));
    found.map_or_else(|| item.choice(&paths), |path| Ok(path)).map(str::to_owned)
}

/// `item` as an inline table, if it names a file.
fn file_table(item: Item) -> Option<String> {
    let table = item.toml.get_ref().as_table().filter(|table| table.contains_key("file"))?;
    let fields = table.iter().map(|(name, toml)| format!("{name} = {}", &item.source.text[toml.span()]));
    Some(format!("{{ {} }}", fields.collect::<Vec<_>>().join(", ")))
}

fn allowed(table: &'static Table) -> String {
    let keys = table.fields.iter().map(|field| field.name);
    let names = one_of(&keys.chain(table.children().map(|child| child.0)).collect::<Vec<_>>());
    match table.path {
        "" => format!("the top level takes {names}"),
        path => format!("[{path}] takes {names}"),
    }
}

fn syntax_error(source: &Arc<Source>, fault: &toml::de::Error) -> Error {
    let place = Place { source: source.clone(), span: fault.span().unwrap_or(0..0) };
    let (before, after) = source.text.split_at(source.text.floor_char_boundary(place.span.start));
    let advice = if after.starts_with(['“', '”', '„', '‘', '’']) {
        "use straight quotes"
    } else if after.starts_with("```") {
        "remove the fence of backticks around the text"
    } else if after.lines().next().is_some_and(|rest| rest.contains(['\u{a0}', '\u{202f}', '\u{3000}'])) {
        "replace the no-break or wide space in this line with a plain one"
    } else if fault.message().contains("escape") {
        r"put a Windows path in single quotes, as in 'C:\data\cycle.csv'"
    } else if before.ends_with(|c: char| c.is_ascii_digit()) && after.starts_with(',') {
        "write decimals with a point, as in 1.3"
    } else {
        ""
    };
    place.error(format_args!("not valid TOML: {}", fault.message()), &[advice])
}
