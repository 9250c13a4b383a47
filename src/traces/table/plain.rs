//! The fast path for a row that holds only plain numbers, as nearly all rows do. Each byte is looked
//! at once: the end of a number is the end of its cell.

use super::{Separator, Style};
use crate::traces::Decimal;

pub(super) struct PlainRows {
    separator: Separator,
    decimal: Decimal,
    /// The latest row with decimal points, if the file has commas.
    pointed: Vec<u8>,
    values: Vec<f64>,
}

impl PlainRows {
    pub fn new(Style { separator, decimal, .. }: Style) -> Self {
        Self { separator, decimal, pointed: Vec::new(), values: Vec::new() }
    }

    /// The numbers of `row`, unless it holds anything else.
    pub fn parse(&mut self, row: &str) -> Option<&[f64]> {
        let mut rest = row.trim_end_matches(' ').as_bytes();
        if self.decimal == Decimal::Comma {
            if self.separator == Separator::COMMA || memchr::memchr(b'.', rest).is_some() {
                return None;
            }
            self.pointed.clear();
            self.pointed.extend(rest.iter().map(|&byte| if byte == b',' { b'.' } else { byte }));
            rest = &self.pointed;
        }
        self.values.clear();
        loop {
            while let [b' ', after @ ..] = rest {
                rest = after;
            }
            let (value, length) = fast_float2::parse_partial(rest).ok()?;
            self.values.push(value);
            match &rest[length..] {
                [] => return Some(&self.values),
                [next, after @ ..] if self.separator.matches(*next) => rest = after,
                _ => return None,
            }
            if rest.is_empty() {
                return Some(&self.values);
            }
        }
    }
}
