//! What a user probably meant.

use super::{Key, TABLES, Table};

/// How alike two words are, from 0 to 1.
fn likeness(typed: &str, known: &str) -> f64 {
    // Far longer words are unlike, and slow to compare.
    if typed.len() > 80 {
        return 0.0;
    }
    let typed = typed.to_lowercase().replace(['-', ' '], "_");
    let known = known.replace('-', "_");
    let edits = strsim::normalized_damerau_levenshtein(&typed, &known);
    let is_part = typed.len() >= 3 && (known.contains(&typed) || typed.contains(&known));
    edits.max(strsim::sorensen_dice(&typed, &known)).max(if is_part { 0.6 + 0.3 * edits } else { 0.0 })
}

/// The candidate with the highest score, the first among equals, if it is near enough to mention.
fn best<T>(scored: impl Iterator<Item = (f64, T)>) -> Option<T> {
    let best = scored.reduce(|best, next| if next.0 > best.0 { next } else { best });
    best.filter(|best| best.0 >= 0.5).map(|best| best.1)
}

/// The one of `known` that `typed` is nearest to.
pub(in crate::scenario) fn word<'a>(typed: &str, known: &[&'a str]) -> Option<&'a str> {
    best(known.iter().map(|&word| (likeness(typed, word), word)))
}

/// Advice on the unknown name `typed` in `table`: the right unit, the right table or the right spelling.
pub(in crate::scenario) fn advice(table: &'static Table, typed: &str) -> Option<String> {
    if typed == "repeat" {
        return Some("it belongs inside the value, as in `{ linear = [...], repeat = true }`".to_owned());
    }
    let stem = |key: Key| key.field.name.strip_suffix(key.unit().suffix).unwrap_or_default();
    let has_stem = |key: Key| {
        let unit = typed.strip_prefix(stem(key)).filter(|_| !key.unit().suffix.is_empty());
        unit.is_some_and(|unit| unit.is_empty() || unit.starts_with('_'))
    };
    let is_known = Key::all().any(|key| key.field.name == typed);
    let in_another_unit = table.keys().filter(|&key| has_stem(key)).max_by_key(|&key| stem(key).len());
    if let Some(key) = in_another_unit.filter(|_| !is_known) {
        return Some(format!("did you mean `{}`? Its value is in {}", key.field.name, key.unit().symbol));
    }

    let keys = Key::all().map(|key| (key.table, key.field.name));
    let tables = TABLES.iter().flat_map(|parent| parent.children().map(|(name, _)| (parent.path, name)));
    let scored = keys.chain(tables).map(|(home, name)| {
        let nearness = if home == table.path {
            1.0
        } else if home.starts_with(table.path) || table.path.starts_with(home) {
            0.88
        } else {
            0.85
        };
        (likeness(typed, name) * nearness, (home, name))
    });
    Some(match best(scored)? {
        (home, name) if home == table.path => format!("did you mean `{name}`?"),
        ("", name) => format!("did you mean `{name}`? It belongs at the top, before any table"),
        (home, name) => format!("did you mean `{home}.{name}`? It belongs in [{home}]"),
    })
}
