//! The user's scenario file with the fitted values in it, and everything else as it was.

use std::{fs, path::Path};

use toml_edit::{
    DocumentMut, InlineTable, Item, Table, TableLike, Value,
    visit_mut::{self, VisitMut},
};

use super::{Fit, Fitted};
use crate::{
    Scenario,
    report::table::{compact, significant},
    text,
};

/// What starts the comment beside a fitted value.
const MARK: &str = "# fitted:";

/// The calibrated scenario for the file `output`: the file `original` with the `changes` of `--set` and
/// the fitted values. `None` if that text would not give exactly the fitted scenario.
pub(crate) fn calibrated_text(
    fit: &Fit,
    original: &Path,
    changes: &[(String, String)],
    output: &Path,
) -> Option<String> {
    let bytes =
        fs::metadata(original).is_ok_and(|found| found.is_file()).then(|| fs::read(original).ok())??;
    let before = text::decode(&bytes).text;
    let mut document: DocumentMut = before.parse().ok()?;
    for (key, value) in changes {
        assign(document.as_table_mut(), key, value.parse().unwrap_or_else(|_| Value::from(value)))?;
    }
    write_values(&mut document, &fit.keys)?;

    let folder = |file: &Path| std::path::absolute(file).ok()?.parent()?.canonicalize().ok();
    let mut anchored = document.clone();
    Anchor(&folder(original)?).visit_document_mut(&mut anchored);
    let (reread, fitted) = (Scenario::parse(&anchored.to_string()).ok()?, &fit.scenario);
    let is_same = reread.drive == fitted.drive
        && reread.operation == fitted.operation
        && reread.settings == fitted.settings;
    let after = if folder(original) == folder(output) { document } else { anchored }.to_string();
    is_same.then(|| {
        if before.contains("\r\n") { after.replace("\r\n", "\n").replace('\n', "\r\n") } else { after }
    })
}

fn write_values(document: &mut DocumentMut, keys: &[Fitted]) -> Option<()> {
    for key in keys {
        let is_plain = key.value == 0.0 || (1e-3..1e6).contains(&key.value.abs());
        let literal = if is_plain { format!("{:?}", key.value) } else { format!("{:e}", key.value) };
        assign(document.as_table_mut(), &key.key, literal.parse().ok()?)?;
    }
    for key in keys {
        // An inline table can hold no comment, so its line takes one that names the key.
        let (line, inner) = line_of(document.as_table_mut(), &key.key)?;
        let uncertainty =
            key.uncertainty.map_or("not determined".to_owned(), |size| format!("± {}", significant(size, 2)));
        let old = line.decor().suffix().and_then(|suffix| suffix.as_str()).unwrap_or_default().trim();
        let name = if inner.is_empty() { String::new() } else { format!(" {inner}") };
        let is_outdated = |comment: &&str| format!("#{comment}").starts_with(&format!("{MARK}{name} "));
        let kept: String = old
            .split('#')
            .skip(1)
            .filter(|comment| !is_outdated(comment))
            .map(|comment| format!("#{comment}"))
            .collect();
        let comment = format!(" {MARK}{name} {uncertainty}, was {} {kept}", compact(key.start, 6));
        line.decor_mut().set_suffix(comment.trim_end());
    }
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
struct Anchor<'a>(&'a Path);

impl VisitMut for Anchor<'_> {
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

#[cfg(test)]
mod tests {
    use super::*;

    fn rewritten(text: &str, keys: &[&str]) -> String {
        let fitted = |key: &&str| Fitted {
            key: (*key).to_owned(),
            start: 1.0,
            value: 2.5e8,
            uncertainty: Some(1200.0),
            bounds: [0.0, 1e9],
        };
        let mut document = text.parse().unwrap();
        write_values(&mut document, &keys.iter().map(fitted).collect::<Vec<_>>()).unwrap();
        document.to_string()
    }

    #[test]
    fn comments_and_layout_survive_any_number_of_fits() {
        let before = "# rig 2\n[a]\nk   = 1   # from #3 of the drawing\nb = { k = 1, c = 2 } # guess\n";
        let after = "# rig 2\n[a]\nk   = 2.5e8 # fitted: ± 1200, was 1 # from #3 of the drawing\n\
                     b = { k = 2.5e8, c = 2 } # fitted: k ± 1200, was 1 # guess\n";
        assert_eq!(rewritten(before, &["a.k", "a.b.k"]), after);
        assert_eq!(rewritten(after, &["a.k", "a.b.k"]), after);
    }

    #[test]
    fn a_key_that_the_file_left_out_is_added_in_any_style_of_table() {
        for before in ["", "a.x = 1\n", "[a]\nx = 1\n", "a = { x = 1 }\n", "[a.z]\nx = 1\n"] {
            let after: toml::Table = rewritten(before, &["a.b.c.k"]).parse().unwrap();
            assert_eq!(after["a"]["b"]["c"]["k"].as_float(), Some(2.5e8), "{before}");
        }
    }
}
