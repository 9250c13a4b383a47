//! Single numbers within a key's value: the error of one part, or one term of a pattern.
//!
//! `KEY[2]` and `KEY[1,2]` are the values of one part. `KEY.mean`, `KEY.tolerance`, `KEY.harmonic_2` and
//! `KEY.harmonic_2_phase_deg` are the terms of a pattern.

use std::collections::BTreeMap;

use super::{
    Literal, Number, Range, Scenario,
    forms::{
        Deviation,
        deviation::{MAX_HARMONICS, Pattern},
    },
    keys::{Key, Kind},
    value::Value,
};
use crate::{Error, ErrorCode, Result};

/// Where a number is within a key's value.
#[derive(Clone, Debug)]
enum Selector {
    Indices(Vec<usize>),
    Mean,
    Tolerance,
    Amplitude(usize),
    Phase(usize),
}

impl Scenario {
    /// [`number`](Self::number), for a `path` that may also lead into a key's value.
    pub(crate) fn number_within(&self, path: &str) -> Result<Number> {
        let Some((key, selector)) = select(path)? else { return self.number(path) };
        let range = key.field.kind.range().expect("a deviation has a range");
        let range = match selector {
            Selector::Phase(_) => Range(-360.0, 360.0),
            Selector::Tolerance => Range(0.0, range.1),
            _ => range,
        };
        let value = *selector.within(&mut self.deviation(key, &selector, path)?, path)?;
        Ok(Number { value, range, is_whole: false })
    }

    /// The overrides, as `(key, TOML value)`, that give each path its number and leave all else as it is.
    pub(crate) fn overrides_for<'a>(
        &self,
        numbers: impl IntoIterator<Item = (&'a str, f64)>,
    ) -> Result<Vec<(String, String)>> {
        let (mut overrides, mut edited) = (Vec::new(), BTreeMap::new());
        for (path, number) in numbers {
            let Some((key, selector)) = select(path)? else {
                overrides.push((path.to_owned(), Literal(number).to_string()));
                continue;
            };
            // Listing the sizes of runouts would reset their directions, if those are drawn.
            let direction = Key::find(&key.to_string().replace("_runout_um", "_runout_angle_deg"));
            if let Some(direction) = direction.filter(|direction| direction.id() != key.id())
                && matches!(selector, Selector::Indices(_))
                && !self.values.contains_key(&direction.id())
                && let Some(rows) = self.parts.get(&direction.id())
            {
                edited.entry(direction.to_string()).or_insert_with(|| Deviation::Listed(rows.clone()));
            }
            let deviation = edited.entry(key.to_string()).or_insert(self.deviation(key, &selector, path)?);
            *selector.within(deviation, path)? = number;
        }
        if let Some((key, _)) = overrides.iter().find(|(key, _)| edited.contains_key(key)) {
            return Err(refusal(key, "is given both whole and by its parts"));
        }
        overrides.extend(edited.into_iter().map(|(key, deviation)| (key, deviation.to_string())));
        Ok(overrides)
    }

    /// The value of `key`, in the form that `selector` leads into.
    fn deviation(&self, key: Key, selector: &Selector, path: &str) -> Result<Deviation> {
        let value = self.values.get(&key.id()).map(|(value, _)| value);
        match (selector, value) {
            (Selector::Indices(_), _) => {
                let rows = self.parts.get(&key.id()).filter(|_| matches!(key.field.kind, Kind::Deviation(_)));
                rows.cloned()
                    .map(Deviation::Listed)
                    .ok_or_else(|| refusal(path, "names no part of this drive"))
            }
            (_, Some(Value::Deviation(deviation))) => Ok(Deviation::clone(deviation)),
            (_, Some(&Value::Number(mean))) => Ok(Deviation::Pattern(Pattern { mean, ..Pattern::default() })),
            (_, None) => Ok(Deviation::Pattern(Pattern::default())),
            (_, Some(_)) => Err(refusal(path, "is a term of a pattern, and the key holds a table")),
        }
    }
}

/// The key that `path` names or leads into.
pub(crate) fn key_of(path: &str) -> String {
    select(path).ok().flatten().map_or_else(|| path.to_owned(), |(key, _)| key.to_string())
}

/// The key and the place within its value, unless `path` is a whole key or none at all.
fn select(path: &str) -> Result<Option<(Key, Selector)>> {
    let has_lists = |key: &Key| matches!(key.field.kind, Kind::Deviation(_) | Kind::Profile(_));
    if let Some((name, rest)) = path.split_once('[') {
        let key = Some(Key::named(name)?).filter(has_lists).ok_or_else(|| refusal(name, "has no parts"))?;
        let indices = rest
            .strip_suffix(']')
            .and_then(|list| list.split(',').map(|index| index.trim().parse().ok()).collect());
        let indices = indices.ok_or_else(|| refusal(path, "needs indices from 0, as in [2] or [1,2]"))?;
        return Ok(Some((key, Selector::Indices(indices))));
    }
    let Some((key, term)) = Key::containing(path).filter(|(key, _)| has_lists(key)) else { return Ok(None) };
    let order = |text: &str| text.parse().ok().filter(|order| (1..=MAX_HARMONICS).contains(order));
    let selector = match (term, term.strip_prefix("harmonic_")) {
        ("mean", _) => Some(Selector::Mean),
        ("tolerance", _) => Some(Selector::Tolerance),
        (_, Some(rest)) => match rest.strip_suffix("_phase_deg") {
            Some(rest) => order(rest).map(Selector::Phase),
            None => order(rest).map(Selector::Amplitude),
        },
        _ => None,
    };
    let unknown =
        || refusal(path, "must end in an index, mean, tolerance, harmonic_N or harmonic_N_phase_deg");
    Ok(Some((key, selector.ok_or_else(unknown)?)))
}

impl Selector {
    /// The selected number. A harmonic that is absent is added, with no amplitude.
    fn within<'a>(&self, deviation: &'a mut Deviation, path: &str) -> Result<&'a mut f64> {
        match (self, deviation) {
            (Self::Indices(indices), Deviation::Listed(rows)) => {
                let (last_row, last) = (rows.len() - 1, rows[0].len().saturating_sub(1));
                let found = match indices[..] {
                    [index] if last_row == 0 => rows[0].get_mut(index),
                    [row, index] if last_row > 0 => rows.get_mut(row).and_then(|row| row.get_mut(index)),
                    _ => None,
                };
                found.ok_or_else(|| match last_row {
                    0 => refusal(path, format!("names no part; they go from [0] to [{last}]")),
                    _ => refusal(path, format!("names no part; they go from [0,0] to [{last_row},{last}]")),
                })
            }
            (Self::Mean, Deviation::Pattern(pattern)) => Ok(&mut pattern.mean),
            (Self::Tolerance, Deviation::Pattern(pattern)) => Ok(&mut pattern.tolerance),
            (
                &Self::Amplitude(order) | &Self::Phase(order),
                Deviation::Pattern(Pattern { harmonics, .. }),
            ) => {
                let found = harmonics.iter().position(|harmonic| harmonic[0] == order as f64);
                let index = found.unwrap_or_else(|| {
                    harmonics.push([order as f64, 0.0, 0.0]);
                    harmonics.len() - 1
                });
                Ok(&mut harmonics[index][if matches!(self, Self::Phase(_)) { 2 } else { 1 }])
            }
            _ => Err(refusal(path, "mixes a pattern with a list of values; a key holds only one of them")),
        }
    }
}

fn refusal(path: &str, fault: impl std::fmt::Display) -> Error {
    ErrorCode::InvalidScenario.input(format!("`{path}` {fault}"))
}
