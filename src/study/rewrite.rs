//! The user's scenario file with new values in it, and everything else as it was.

use std::{
    fs,
    path::{Path, PathBuf},
};

use toml_edit::{
    DocumentMut, InlineTable, Item, Table, TableLike, Value,
    visit_mut::{self, VisitMut},
};

use crate::{Result, Scenario, Warning, WarningCode, files, text};

/// Writes the scenario `changed` to `output`, as its own file with its overrides and with whatever `edit`
/// does. If there is no such file, or the changes do not fit into it, the resolved scenario is written.
pub(super) fn save(
    edit: impl FnOnce(&mut DocumentMut) -> Option<()>,
    changed: &Scenario,
    inputs: &[PathBuf],
    output: &Path,
) -> Result<Option<Warning>> {
    files::check_outputs(&[("toml", &[output.to_owned()])], inputs)?;
    let text =
        changed.file.as_ref().and_then(|file| rewritten(file, &changed.overrides, edit, changed, output));
    let warning = changed.file.as_ref().filter(|_| text.is_none()).map(|file| {
        WarningCode::FileRewritten.warning(format!(
            "the changes do not fit into the text of {}, so the resolved scenario is written, without its comments",
            file.display()
        ))
    });
    files::write(output, inputs, text.unwrap_or_else(|| changed.to_toml())).map(|()| warning)
}

/// The text for the file `output`: the file `original` with the `changes` of `--set`, and then with whatever
/// `edit` does. `None` if that text would not give exactly the scenario `expected`.
fn rewritten(
    original: &Path,
    changes: &[(String, String)],
    edit: impl FnOnce(&mut DocumentMut) -> Option<()>,
    expected: &Scenario,
    output: &Path,
) -> Option<String> {
    let bytes =
        fs::metadata(original).is_ok_and(|found| found.is_file()).then(|| fs::read(original).ok())??;
    let before = text::decode(&bytes).text;
    let mut document: DocumentMut = before.parse().ok()?;
    changes.iter().try_for_each(|(key, value)| set(&mut document, key, value))?;
    edit(&mut document)?;

    let folder = |file: &Path| std::path::absolute(file).ok()?.parent()?.canonicalize().ok();
    let mut anchored = document.clone();
    AbsolutePaths(&folder(original)?).visit_document_mut(&mut anchored);
    let reread = Scenario::parse(&anchored.to_string()).ok()?;
    let is_same = reread.drive == expected.drive
        && reread.operation == expected.operation
        && reread.settings == expected.settings;
    let after = if folder(original) == folder(output) { document } else { anchored }.to_string();
    is_same.then(|| {
        if before.contains("\r\n") { after.replace("\r\n", "\n").replace('\n', "\r\n") } else { after }
    })
}

/// Gives `key` a TOML value or a word, as `--set` does.
pub(super) fn set(document: &mut DocumentMut, key: &str, value: &str) -> Option<()> {
    assign(document.as_table_mut(), key, value.parse().unwrap_or_else(|_| Value::from(value)))
}

/// Puts `# MARK: NOTE` beside `key`, in place of any earlier one with that mark and before the user's own.
pub(super) fn comment(document: &mut DocumentMut, key: &str, mark: &str, note: &str) -> Option<()> {
    // An inline table can hold no comment, so its line takes one that names the key.
    let (line, inner) = line_of(document.as_table_mut(), key)?;
    let start = if inner.is_empty() { format!(" {mark}: ") } else { format!(" {mark}: {inner} ") };
    let old = line.decor().suffix().and_then(|suffix| suffix.as_str()).unwrap_or_default().trim();
    let kept = old.split('#').skip(1).filter(|comment| !comment.starts_with(&start));
    let comment =
        format!(" #{start}{note} {}", kept.map(|comment| format!("#{comment}")).collect::<String>());
    line.decor_mut().set_suffix(comment.trim_end());
    Some(())
}

/// The value on whose line the key at `path` is, and the rest of the path within it.
fn line_of<'a, 'b>(table: &'a mut Table, path: &'b str) -> Option<(&'a mut Value, &'b str)> {
    let (name, rest) = path.split_once('.').unwrap_or((path, ""));
    match table.get_mut(name)? {
        Item::Table(inner) => line_of(inner, rest),
        item => Some((item.as_value_mut()?, rest)),
    }
}

/// Gives the key at `path` a value as `--set` does, and keeps the spaces and comments around the old one.
fn assign(table: &mut dyn TableLike, path: &str, mut value: Value) -> Option<()> {
    let (name, rest) = path.split_once('.').map_or((path, None), |(name, rest)| (name, Some(rest)));
    match (rest, table.get_mut(name), &value) {
        (Some(rest), Some(item), _) => {
            let is_inline = item.is_inline_table();
            let inner = item.as_table_like_mut()?;
            if let Some((child, _)) =
                rest.split_once('.').filter(|(child, _)| is_inline && !inner.contains_key(child))
            {
                inner.insert(child, Item::Value(InlineTable::new().into()));
            }
            return assign(inner, rest, value);
        }
        (Some(_), None, _) => {
            let mut child = Table::new();
            child.set_implicit(true);
            child.set_dotted(table.is_dotted());
            table.insert(name, Item::Table(child));
            return assign(table, path, value);
        }
        (None, _, Value::InlineTable(new)) if new.is_empty() => drop(table.remove(name)),
        (None, Some(Item::Table(old)), Value::InlineTable(new)) => {
            return new.iter().try_for_each(|(name, value)| assign(old, name, value.clone()));
        }
        (None, Some(Item::Value(old)), _) => {
            *value.decor_mut() = old.decor().clone();
            *old = value;
        }
        (None, _, _) => {
            value.decor_mut().clear();
            table.insert(name, Item::Value(value));
        }
    }
    Some(())
}

/// Makes the files that a scenario names independent of where it is kept.
struct AbsolutePaths<'a>(&'a Path);

impl VisitMut for AbsolutePaths<'_> {
    fn visit_table_like_kv_mut(&mut self, key: toml_edit::KeyMut, item: &mut Item) {
        if let ("file", Some(old)) = (key.get(), item.as_value_mut())
            && let Some(path) = old.as_str().map(|path| self.0.join(path))
        {
            let decor = old.decor().clone();
            *old = Value::from(path.to_string_lossy().as_ref());
            *old.decor_mut() = decor;
        }
        visit_mut::visit_table_like_kv_mut(self, key, item);
    }
}
