//! Numbers and lists, written as TOML.

use std::fmt;

/// A number as TOML, in the fewest digits that give it back exactly.
#[derive(Clone, Copy)]
pub(crate) struct Literal(pub f64);

impl fmt::Display for Literal {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let is_plain = self.0 == 0.0 || (1e-3..1e6).contains(&self.0.abs());
        if is_plain { write!(out, "{}", self.0) } else { write!(out, "{:e}", self.0) }
    }
}

/// Writes `[a, b, ...]`.
pub(super) fn write_list<T>(
    out: &mut fmt::Formatter,
    items: impl IntoIterator<Item = T>,
    write_item: impl Fn(&mut fmt::Formatter, T) -> fmt::Result,
) -> fmt::Result {
    out.write_str("[")?;
    for (index, item) in items.into_iter().enumerate() {
        out.write_str(if index == 0 { "" } else { ", " })?;
        write_item(out, item)?;
    }
    out.write_str("]")
}

pub(super) fn write_numbers(out: &mut fmt::Formatter, numbers: &[f64]) -> fmt::Result {
    write_list(out, numbers, |out, &number| write!(out, "{}", Literal(number)))
}

pub(super) fn write_points(out: &mut fmt::Formatter, points: &[(f64, f64)]) -> fmt::Result {
    write_list(out, points, |out, &(x, y)| write_numbers(out, &[x, y]))
}
