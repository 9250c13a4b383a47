//! The separator and the decimal mark of a table.

use super::{Record, Records, Separator, Style, layout::PROBE};
use crate::{
    Result,
    diagnostics::option,
    traces::{Decimal, at_line, number::is_number, quoted},
};

/// The separators to try. Each can be part of a cell that those before it separate.
const CANDIDATES: [Separator; 5] =
    [Separator::TAB, Separator::SEMICOLON, Separator::Mark(b'|'), Separator::COMMA, Separator::Spaces];

/// The first separator that splits most of the lines with numbers cleanly, unless a first line such as
/// `sep=;` names it.
pub(super) fn separator(mut records: Records, header_line: Option<usize>) -> Result<Separator> {
    records.by_ref().take(header_line.map_or(0, |line| line - 1)).for_each(drop);
    let probe: Vec<Record> =
        super::layout::probe(records).filter(|record| record.comment().is_none()).collect();
    if let Some(&[mark]) =
        probe.first().and_then(|first| first.text.trim_matches('"').strip_prefix("sep=")).map(str::as_bytes)
    {
        return Ok(if mark == b' ' { Separator::Spaces } else { Separator::Mark(mark) });
    }
    // Titles come first, and may be split in another way than the rows.
    let rows = &probe[probe.len().saturating_sub(PROBE / 5)..];
    let score = |rows: &[Record]| {
        CANDIDATES.map(|candidate| rows.iter().filter(|row| splits_cleanly(row.text, candidate)).count())
    };
    let scores = Some(score(rows))
        .filter(|scores| scores.iter().any(|score| *score > 0))
        .unwrap_or_else(|| score(&probe));
    let best = scores.into_iter().max().unwrap_or(0);
    let found = CANDIDATES.into_iter().zip(scores).find(|&(_, score)| score > 0 && 2 * score >= best);
    let separator = found.map_or(Separator::COMMA, |(separator, _)| separator);
    if let [name, rows @ ..] = &probe[..]
        && separator == Separator::COMMA
        && !rows.is_empty()
        && !name.text.contains(',')
        && rows.iter().all(|row| Decimal::Comma.parse_plain(row.text.trim()).is_some())
    {
        let choice = format!(
            "one number ({separator}) or two ({separator_too})",
            separator = option("separator").value("space"),
            separator_too = option("separator").value("comma")
        );
        return Err(at_line(rows[0].line, format!("{} may be {choice}; say which", quoted(rows[0].text))));
    }
    Ok(separator)
}

/// Whether `separator` gives a number, and leaves no cell that is several numbers.
fn splits_cleanly(text: &str, separator: Separator) -> bool {
    let cells: Vec<&str> = separator.cells(text).take(200).collect();
    let is_one = |cell: &str| is_number(cell) && !(separator == Separator::COMMA && cell.contains(' '));
    let is_several = |cell: &str| {
        let mut parts = cell.split([',', ';', '|', ' ', '\t']).filter(|part| !part.is_empty()).peekable();
        !is_one(cell) && parts.peek().is_some() && parts.all(is_number)
    };
    let splits = match separator {
        // A title such as "Run 3" is no row.
        Separator::Spaces => {
            2 * cells.iter().filter(|cell| is_one(cell)).count() > cells.len()
                || cells.first().is_some_and(|cell| is_one(cell))
        }
        Separator::Mark(_) => cells.len() > 1,
    };
    splits && cells.iter().any(|cell| is_one(cell)) && !cells.iter().any(|cell| is_several(cell))
}

/// The decimal mark, from the first number that can be read in only one way.
pub(super) fn decimal(records: Records, style: Style) -> Result<Decimal> {
    let commas_need_quotes = style.separator == Separator::COMMA;
    let indicator = if commas_need_quotes { b'"' } else { b',' };
    if style.separator != Separator::SEMICOLON
        && memchr::memchr(indicator, records.rest().as_bytes()).is_none()
    {
        return Ok(Decimal::Point);
    }
    let mut ambiguous = None;
    for record in records.filter(|record| record.comment().is_none()) {
        for cell in style.separator.cells(record.text).filter(|cell| cell.contains(['.', ','])) {
            match (Decimal::Point.parse(cell), Decimal::Comma.parse(cell)) {
                (Some(_), None) => return Ok(Decimal::Point),
                (None, Some(_)) => return Ok(Decimal::Comma),
                // A point is ambiguous only beside semicolons, which those who group digits with it use.
                (Some(point), Some(comma))
                    if cell.contains(',') || style.separator == Separator::SEMICOLON =>
                {
                    ambiguous.get_or_insert((record.line, cell, point, comma));
                }
                _ => {}
            }
        }
    }
    let Some((line, cell, point, comma)) = ambiguous else { return Ok(Decimal::Point) };
    let choice = format!(
        "{point} ({decimal}) or {comma} ({decimal_too})",
        decimal = option("decimal").value("point"),
        decimal_too = option("decimal").value("comma")
    );
    Err(style.error(line, format!("{} may be {choice}; say which", quoted(cell))))
}
