//! Numbers as solvers and spreadsheets write them.

use super::label;

/// What a cell may hold in place of a number.
const MISSING: &str = "na n/a n.a. (n/a) null none novalue - -- --- — – ? nan(ind) -nan(ind) ∞ -∞";

/// A spreadsheet's "not available" in several languages. Its other errors end in `!` or `?` in all of them.
const NOT_AVAILABLE: &str = "#N/A #NA #NV #N/D #N/B #I/T #YOK #Н/Д";

/// The mark between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decimal {
    Point,
    Comma,
}

impl Decimal {
    pub(super) fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }

    /// Reads a number. It may have a Fortran exponent (`1.5D+03`, `1.5-103`), digits grouped in threes, or
    /// a minus sign as in accounting. `NaN` and `inf` are numbers here.
    #[inline]
    pub(super) fn parse(self, cell: &str) -> Option<f64> {
        self.parse_plain(cell).or_else(|| self.parse_unusual(cell))
    }

    /// Reads a number that has nothing but a sign, digits, this mark and an exponent.
    #[inline]
    pub(super) fn parse_plain(self, cell: &str) -> Option<f64> {
        if self == Self::Point {
            return fast_float2::parse(cell).ok();
        }
        let mut buffer = [0; 40];
        let swapped = buffer.get_mut(..cell.len())?;
        for (new, old) in swapped.iter_mut().zip(cell.bytes()) {
            *new = match old {
                b',' => b'.',
                b'.' => b',',
                other => other,
            };
        }
        fast_float2::parse(swapped).ok()
    }

    #[cold]
    fn parse_unusual(self, cell: &str) -> Option<f64> {
        if cell.len() > 100 || !cell.contains(char::is_numeric) {
            return None;
        }
        let text = label::clean(cell).replace(['−', '–'], "-").replace(['D', 'd'], "e");
        let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let negated = bracketed.or(text.strip_suffix('-')).or(text.strip_prefix('-'));
        let digits = negated.or(text.strip_prefix('+')).unwrap_or(&text);
        let (mark, other_mark) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let (whole, fraction) = digits.split_once(mark).map_or((digits, None), |(a, b)| (a, Some(b)));
        let groups: Vec<&str> = whole.split([other_mark, ' ', '\'', '’']).collect();
        let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
        let in_threes = (1..=3).contains(&groups[0].len())
            && !whole.starts_with('0')
            && groups.iter().all(|group| is_digits(group))
            && groups[1..].iter().all(|group| group.len() == 3);
        if groups.len() > 1 && !in_threes || digits.starts_with(['+', '-']) {
            return None;
        }
        let mut plain = groups.concat();
        if let Some(fraction) = fraction {
            // Fortran drops the letter of an exponent that has three digits.
            let bare_exponent = fraction
                .find(['+', '-'])
                .filter(|&at| at + 4 == fraction.len() && is_digits(&fraction[..at]));
            let (fraction, exponent) = fraction.split_at(bare_exponent.unwrap_or(fraction.len()));
            plain += &format!(".{fraction}{}{exponent}", if exponent.is_empty() { "" } else { "e" });
        }
        let size: f64 = fast_float2::parse(plain).ok()?;
        Some(if negated.is_some() { -size } else { size })
    }
}

/// Whether `cell` is a number with either decimal mark.
pub(super) fn is_number(cell: &str) -> bool {
    Decimal::Point.parse(cell).or_else(|| Decimal::Comma.parse(cell)).is_some()
}

/// Whether `cell` is empty or says that it has no value, as a spreadsheet's error or Fortran's stars do.
pub(super) fn is_missing(cell: &str) -> bool {
    cell.bytes().all(|byte| byte == b'*')
        || MISSING.split(' ').any(|mark| mark.eq_ignore_ascii_case(cell))
        || cell.starts_with('#')
            && ((cell.ends_with(['!', '?']) || cell.bytes().all(|byte| byte == b'#')) && cell.len() > 2
                || NOT_AVAILABLE.split(' ').any(|mark| mark == cell))
        || cell.trim_start_matches('-').starts_with("1.#")
}

#[cfg(test)]
mod tests {
    use super::{Decimal::*, *};

    #[test]
    fn numbers_read_however_they_are_spelled() {
        let cases = [
            (Point, "47.5732E-06", 47.5732e-6),
            (Point, "+1.5D+03", 1500.0),
            (Point, "0.25-101", 0.25e-101),
            (Point, "5.", 5.0),
            (Point, "−1,234.5", -1234.5),
            (Point, "(12.5)", -12.5),
            (Point, "12.5-", -12.5),
            (Point, "１２.５", 12.5),
            (Comma, "3,906250E-5", 3.90625e-5),
            (Comma, "1.234.567,5", 1_234_567.5),
            (Comma, "-1\u{a0}234,5", -1234.5),
        ];
        for (decimal, cell, value) in cases {
            assert_eq!(decimal.parse(cell), Some(value), "{cell}");
        }
    }

    #[test]
    fn what_only_resembles_a_number_is_none() {
        for cell in
            ["2024-01-02", "1.5-2.5", "1.5-2", "1,5,2", "1 2", "12 N", "--1", "1.5+2i", "0.123,456", "1e", ""]
        {
            assert!(!is_number(cell), "{cell}");
        }
        assert_eq!((Point.parse("0,125"), Comma.parse("1.5")), (None, None));
    }
}
