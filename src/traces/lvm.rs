//! LabVIEW measurement files (`.lvm`): a file header, then segments with a header and rows each.

use std::collections::HashMap;

use super::{
    Along, Column, Decimal, ReadSettings, Separator, Unit, at_line,
    clock::{self, DAY},
    label,
    lines::RowLines,
    number::is_missing,
    quoted,
    raw::{self, Places, Raw},
};
use crate::Result;

/// The cells of each header line, by its first.
type HeaderFields<'a> = HashMap<&'a str, Vec<&'a str>>;

/// A channel, through all the segments that have it.
#[derive(Default)]
struct LvmChannel {
    x: Raw,
    y: Raw,
    lines: RowLines,
    /// The day, if it is given, and the time of day in s at which its first segment starts.
    started: Option<(Option<i32>, f64)>,
}

/// Where a channel is in the rows of the present segment.
struct ColumnPosition {
    channel: usize,
    y_cell: usize,
    x_cell: usize,
    /// The time of the next row, if rows have none, is `start + step * rows`.
    start: Option<f64>,
    step: Option<f64>,
    /// The time from the first segment's start to this one's, s.
    elapsed: Option<f64>,
    /// What is added to this segment's times, once its first row is seen.
    shift: Option<f64>,
}

struct LvmReader<'a> {
    fields: HeaderFields<'a>,
    decimal: Option<Decimal>,
    channels: Vec<LvmChannel>,
    by_name: HashMap<(String, usize), usize>,
    slots: Vec<ColumnPosition>,
    /// The number of rows read in the present segment.
    rows: usize,
}

pub(super) fn is_lvm(text: &str) -> bool {
    text.trim_start().trim_start_matches('"').starts_with("LabVIEW Measurement")
}

pub(super) fn read(
    text: &str,
    options: &ReadSettings,
    notes: &mut Vec<String>,
) -> Result<(String, Vec<Column>)> {
    let named = text.lines().take(20).find_map(|line| line.strip_prefix("Separator")?.bytes().next());
    let separator =
        options.separator.or(named.filter(u8::is_ascii).map(Separator::Mark)).unwrap_or(Separator::TAB);
    let mut reader = LvmReader {
        fields: HeaderFields::new(),
        decimal: options.decimal,
        channels: Vec::new(),
        by_name: HashMap::new(),
        slots: Vec::new(),
        rows: 0,
    };
    let (mut in_special, mut last) = (false, 0);
    for (text, line) in text.lines().zip(1..) {
        last = line;
        let cells: Vec<&str> = separator.cells(text).collect();
        match cells.first().copied().unwrap_or_default() {
            "***Start_Special***" => in_special = true,
            "***End_Special***" => in_special = false,
            _ if in_special || cells.iter().all(|cell| cell.is_empty()) => {}
            "X_Value" => reader.start_segment(&cells),
            "Channels" | "Notes" | "Test_Name" | "Test_Series" | "Test_Numbers" | "UUT_Name" => {
                reader.slots.clear();
                reader.fields.insert(cells[0], cells);
            }
            first if reader.slots.is_empty() && reader.number(first).is_none() && !first.is_empty() => {
                if first == "Decimal_Separator" && reader.decimal.is_none() {
                    reader.decimal =
                        Some(if cells.get(1) == Some(&",") { Decimal::Comma } else { Decimal::Point });
                }
                reader.fields.insert(first, cells);
            }
            _ => reader.row(&cells, line, notes)?,
        }
    }

    let mut columns = Vec::new();
    for LvmChannel { x, y, lines, .. } in reader.channels {
        if y.values.is_empty() {
            notes.push(format!("{} has no values, and is left out", quoted(&y.name)));
            continue;
        }
        columns.extend(raw::attach(
            x,
            Along::Time,
            vec![y],
            Places { word: "line", numbers: &lines },
            notes,
        )?);
    }
    if columns.is_empty() {
        return Err(at_line(last, "the file ends before its first row of numbers"));
    }
    Ok(("LabVIEW measurement".to_owned(), columns))
}

impl LvmReader<'_> {
    /// Old files do not name their decimal mark, but LabVIEW never groups digits.
    fn number(&self, cell: &str) -> Option<f64> {
        let decimal = self.decimal.unwrap_or(Decimal::Point);
        decimal.parse_plain(cell).or_else(|| decimal.other().parse_plain(cell))
    }

    fn start_segment(&mut self, names: &[&str]) {
        self.slots.clear();
        self.rows = 0;
        let mut x_cell = 0;
        let mut seen: HashMap<&str, usize> = HashMap::new();
        for (y_cell, &name) in names.iter().enumerate() {
            if name == "X_Value" {
                x_cell = y_cell;
                continue;
            } else if name.is_empty()
                || name == "Comment" && names[y_cell + 1..].iter().all(|rest| rest.is_empty())
            {
                continue;
            }
            let field = |key: &str| {
                self.fields.get(key).and_then(|cells| cells.get(y_cell)).copied().unwrap_or_default()
            };
            let clock = clock::parse(field("Time")).map(|(_, time)| (clock::day(field("Date")), time));
            let repeats = *seen.entry(name).and_modify(|count| *count += 1).or_default();
            let channel = *self.by_name.entry((name.to_owned(), repeats)).or_insert(self.channels.len());
            if channel == self.channels.len() {
                let or =
                    |unit: &str, default: String| if unit.is_empty() { default } else { unit.to_owned() };
                let usual = if field("X_Dimension") == "Frequency" { "Hz" } else { "s" };
                let x = Raw {
                    name: "X_Value".to_owned(),
                    unit: or(field("X_Unit_Label"), usual.to_owned()),
                    ..Raw::default()
                };
                let y = Raw {
                    name: name.to_owned(),
                    unit: or(field("Y_Unit_Label"), label::split(name).1),
                    ..Raw::default()
                };
                self.channels.push(LvmChannel { x, y, lines: RowLines::default(), started: clock });
            }
            let elapsed = clock.zip(self.channels[channel].started).map(|times| match times {
                ((Some(today), now), (Some(day), then)) => f64::from(today - day) * DAY + (now - then),
                ((_, now), (_, then)) => (now - then).rem_euclid(DAY),
            });
            let (start, step) =
                (self.number(field("X0")), self.number(field("Delta_X")).filter(|step| *step > 0.0));
            self.slots.push(ColumnPosition { channel, y_cell, x_cell, start, step, elapsed, shift: None });
        }
    }

    fn row(&mut self, cells: &[&str], line: usize, notes: &mut Vec<String>) -> Result<()> {
        if self.slots.is_empty() {
            return Err(at_line(line, "numbers come before the line of names that starts with X_Value"));
        }
        for index in 0..self.slots.len() {
            let ColumnPosition { channel, y_cell, x_cell, start, step, .. } = self.slots[index];
            let value = |cell: &str| match self.number(cell) {
                None if !is_missing(cell) => Err(at_line(line, format!("{} is not a number", quoted(cell)))),
                found => Ok(found),
            };
            let Some(&cell) = cells.get(y_cell) else {
                if self.channels[channel].y.values.is_empty() {
                    continue;
                }
                return Err(at_line(
                    line,
                    format!(
                        "the row ends before {}; the file is cut or damaged",
                        quoted(&self.channels[channel].y.name)
                    ),
                ));
            };
            let Some(y) = value(cell)? else { continue };
            let counted = step.map(|step| start.unwrap_or(0.0) + step * self.rows as f64);
            let x = value(cells[x_cell])?
                .or(counted)
                .ok_or_else(|| at_line(line, "the row has no time, and the header no Delta_X"))?;
            let (slot, channel) = (&mut self.slots[index], &mut self.channels[channel]);
            let is_spectrum = || Unit::parse(&channel.x.unit).is_some_and(Unit::is_frequency);
            if slot.shift.is_none() && !channel.x.values.is_empty() && is_spectrum() {
                return Err(at_line(line, "a second spectrum starts here; keep one in a file"));
            }
            let shift = *slot.shift.get_or_insert_with(|| {
                match (channel.x.values.first(), channel.x.values.last()) {
                    (Some(&first), Some(&end)) if x <= end => {
                        let by_clock = slot.elapsed.map(|elapsed| first + elapsed).filter(|&time| time > end);
                        let how = if by_clock.is_some() {
                            "by its time of day"
                        } else {
                            "right after the one before"
                        };
                        notes.push(format!("the time starts again in each segment, so each is placed {how}"));
                        by_clock.unwrap_or(end + step.unwrap_or(0.0)) - x
                    }
                    _ => 0.0,
                }
            });
            channel.x.values.push(x + shift);
            channel.y.values.push(y);
            channel.lines.push(line);
        }
        self.rows += 1;
        Ok(())
    }
}
