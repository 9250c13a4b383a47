//! Lines and cells. The `csv` crate is no help here: a file's title, header and rows may each be split in
//! another way, and cells may be aligned with spaces.

use crate::traces::number::{is_missing, is_number};

/// How many lines one quoted cell may span.
const QUOTED_LINES: usize = 8;

/// The possible column separators, while the true one is not known.
const MARKS: [char; 5] = [',', ';', '|', '\t', ' '];

/// The column separator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Separator {
    /// One ASCII character.
    Mark(u8),
    /// Any run of spaces and tabs.
    Spaces,
}

impl Separator {
    pub const TAB: Self = Self::Mark(b'\t');
    pub const COMMA: Self = Self::Mark(b',');
    pub const SEMICOLON: Self = Self::Mark(b';');

    pub(super) fn plural(self) -> String {
        match self {
            Self::TAB => "tabs".to_owned(),
            Self::COMMA => "commas".to_owned(),
            Self::SEMICOLON => "semicolons".to_owned(),
            Self::Spaces => "spaces".to_owned(),
            Self::Mark(mark) => format!("\"{}\" between cells", char::from(mark)),
        }
    }

    /// The cells of `text`, trimmed and without their quotes.
    pub(in crate::traces) fn cells(self, text: &str) -> Cells<'_> {
        Cells { rest: Some(text), separator: self }
    }

    #[inline]
    pub(super) fn matches(self, byte: u8) -> bool {
        match self {
            Self::Mark(mark) => byte == mark,
            Self::Spaces => byte == b' ' || byte == b'\t',
        }
    }
}

/// A line, or several that a quoted cell joins.
#[derive(Clone, Copy, Debug)]
pub(in crate::traces) struct Record<'a> {
    /// Counted from 1.
    pub line: usize,
    pub text: &'a str,
}

impl<'a> Record<'a> {
    /// The text after the mark that makes this line a comment.
    pub fn comment(self) -> Option<&'a str> {
        let text = self.text.trim_start_matches(' ');
        text.strip_prefix(['%', '#', '!'])
            .or(text.strip_prefix("//"))
            .filter(|_| self.is_lone_error() || !starts_with_error(text))
    }

    /// Whether the line is a spreadsheet's error and no more: a comment, except in a table of one column.
    pub fn is_lone_error(self) -> bool {
        let text = self.text.trim_matches(' ');
        text.starts_with('#') && !text.contains(MARKS) && starts_with_error(text)
    }

    /// Whether the line holds nothing but separators, a drawn rule or a code fence.
    pub fn is_blank(self) -> bool {
        self.text.bytes().all(|byte| b" \t,;|\"-=_+:\x0c".contains(&byte))
            || self.text.starts_with("```")
            || self.text.trim().is_empty()
    }
}

/// Whether a line that starts like a comment is a row, whose first cell is a spreadsheet's error.
fn starts_with_error(text: &str) -> bool {
    let mut cells = text.split(MARKS);
    let Some(first) = cells.next().filter(|first| is_missing(first)) else { return false };
    // A banner of hashes and a remark such as "#Note!" have the form of an error too.
    let is_code = first.contains(char::is_uppercase) && !first.contains(char::is_lowercase);
    match cells.find(|cell| !is_missing(cell)) {
        Some(cell) => is_number(cell) || is_code && !text[first.len()..].starts_with(' '),
        None => is_code,
    }
}

/// The records of a text.
#[derive(Clone)]
pub(in crate::traces) struct Records<'a> {
    rest: &'a str,
    lines_read: usize,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str) -> Self {
        Self::after(0, text)
    }

    /// The records of a `text` that follows so many lines of its file.
    pub fn after(lines_read: usize, text: &'a str) -> Self {
        Self { rest: text, lines_read }
    }

    pub fn lines_read(&self) -> usize {
        self.lines_read
    }

    pub fn rest(&self) -> &'a str {
        self.rest
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Record<'a>;

    fn next(&mut self) -> Option<Record<'a>> {
        if self.rest.is_empty() {
            return None;
        }
        let bytes = self.rest.as_bytes();
        let mut ends = memchr::memchr_iter(b'\n', bytes).chain([bytes.len()]).zip(1..);
        let first = ends.next()?;
        let closed =
            |&(end, _): &(usize, usize)| memchr::memchr_iter(b'"', &bytes[..end]).count().is_multiple_of(2);
        // A quote in the middle of a cell is an inch or an arcsecond, and opens nothing.
        let opens_cell = || {
            let before = &bytes[..memchr::memrchr(b'"', &bytes[..first.0]).unwrap_or(0)];
            before.last().is_none_or(|byte| b",;\t".contains(byte))
        };
        let joined = (!closed(&first) && opens_cell()).then(|| ends.take(QUOTED_LINES).find(closed));
        let (end, lines) = joined.flatten().unwrap_or(first);
        let record = Record { line: self.lines_read + 1, text: self.rest[..end].trim_end_matches('\r') };
        self.rest = self.rest.get(end + 1..).unwrap_or("");
        self.lines_read += lines;
        Some(record)
    }
}

/// The cells of a record. A doubled quote inside a quoted cell stays doubled.
#[derive(Clone)]
pub(in crate::traces) struct Cells<'a> {
    rest: Option<&'a str>,
    separator: Separator,
}

impl<'a> Cells<'a> {
    /// The inside of the quoted cell that starts `text`, and what follows it from the separator on.
    #[cold]
    fn quoted(&self, text: &'a str) -> Option<(&'a str, &'a str)> {
        let mut from = 1;
        loop {
            let close = from + text[from..].find('"')?;
            let after = &text[close + 1..];
            if !after.starts_with('"') {
                let after =
                    if self.separator == Separator::Spaces { after } else { after.trim_start_matches(' ') };
                let ends_cell = after.bytes().next().is_none_or(|byte| self.separator.matches(byte));
                return ends_cell.then_some((&text[1..close], after));
            }
            from = close + 2;
        }
    }
}

impl<'a> Iterator for Cells<'a> {
    type Item = &'a str;

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        let spaces = self.separator == Separator::Spaces;
        let rest = self.rest?;
        let text = &rest[rest.bytes().take_while(|&byte| byte == b' ' || spaces && byte == b'\t').count()..];
        if spaces && text.is_empty() {
            return None;
        }
        let (cell, after) = text.starts_with('"').then(|| self.quoted(text)).flatten().unwrap_or_else(|| {
            text.split_at(text.bytes().position(|byte| self.separator.matches(byte)).unwrap_or(text.len()))
        });
        self.rest = after.get(1..);
        Some(cell.trim_ascii())
    }
}
