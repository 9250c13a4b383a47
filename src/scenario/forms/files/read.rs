//! Reads the files that a scenario names, and converts their columns to the units of its keys.

use super::Files;
use crate::{
    Error, ErrorCode, Reference, Result, Warning,
    diagnostics::{Message, Part},
    scenario::{
        forms::{History, Points},
        item::{Fields, Item, one_of},
        keys::Range,
        literal::Literal,
    },
    traces::{Column, Decimal, ReadSettings, Trace, Unit},
};

const SAMPLE_RATES: Range = Range(1e-6, 1e9);

/// A record that starts later than this, and later than it is long, was timed by a clock, s.
const CLOCK_START: f64 = 60.0;

/// A file that a key names.
struct Opened<'a> {
    fields: Fields<'a>,
    name: Item<'a>,
    trace: Trace,
}

impl Files {
    /// A recorded cycle, with its times in s.
    pub fn history(&mut self, fields: Fields, [times, range]: [Range; 2]) -> Result<History> {
        let abscissa = fields.get("abscissa").map(Item::text).transpose()?.map(str::to_owned);
        let sample_rate = fields.number("sample_rate_hz", SAMPLE_RATES)?;
        if let Some(rate) = fields.get("sample_rate_hz").filter(|_| abscissa.is_some()) {
            return Err(rate.error("cannot go with `abscissa`", "give the time's column, or else the rate"));
        }
        let units = stated_unit(fields)?.into_iter().collect();
        let only = fields.get("column").and_then(Item::as_text).map(str::to_owned);
        let mut file = self
            .open(fields, ReadSettings { abscissa, sample_rate, units, only, ..ReadSettings::default() })?;
        // With the rest of the trace gone, the column's numbers need not be copied.
        let column = &mut file.column(fields.get("column"), file.trace.columns.iter())?.clone();
        file.trace.columns.clear();
        let mut series = column.take_history().map_err(|cause| unreadable(file.name, &cause))?;
        let (start, end) = (series.x[0], series.x[series.x.len() - 1]);
        if start > CLOCK_START.max(end - start) {
            series.x.iter_mut().for_each(|time| *time -= start);
            self.notes.push(format!("{}: its first time, {start} s, is taken as 0", file.trace.source));
        }
        let times = file.within(&column.abscissa.name, series.x, 1.0, times)?;
        self.note_unit(&file, column, file.unit());
        Ok((times, file.convert(column, series.y, range)?))
    }

    /// A table of `(phase in degrees, value)`. The phases are the first column, unless another is named.
    pub fn against_phase(&mut self, fields: Fields, [phases, range]: [Range; 2]) -> Result<Points> {
        fields.allow_only(&["file", "column", "abscissa", "sheet", "decimal"])?;
        let file = self.open(fields, by_row())?;
        let along = file.column(fields.get("abscissa"), file.trace.columns.iter().take(1))?;
        let others = file.trace.columns.iter().filter(|column| column.name != along.name);
        let column = file.column(fields.get("column"), others)?;
        // Half a turn, converted from radians of a few digits, must not come out beyond 180°.
        let snapped = |phase: f64| if (phase - phase.round()).abs() < 5e-3 { phase.round() } else { phase };
        let degrees = file.factor(along, "deg")?;
        let x = file.cells(along)?.into_iter().map(|x| if degrees == 1.0 { x } else { snapped(x * degrees) });
        let x = file.within(&along.name, x.collect(), 1.0, phases)?;
        let y = file.convert(column, file.cells(column)?, range)?;
        self.note_unit(&file, along, "deg");
        self.note_unit(&file, column, file.unit());
        if x.len() != y.len() {
            return Err(file.error(format!("has {} phases but {} values", x.len(), y.len())));
        }
        Ok(x.into_iter().zip(y).collect())
    }

    /// The values of one column, or of each of a list of columns.
    pub fn columns(&mut self, fields: Fields, range: Range) -> Result<Vec<Vec<f64>>> {
        let file = self.open(fields, by_row())?;
        let mut values = |name| {
            let column = file.column(name, file.trace.columns.iter())?;
            self.note_unit(&file, column, file.unit());
            file.convert(column, file.cells(column)?, range)
        };
        match fields.get("column") {
            Some(names) if names.depth() > 0 => {
                names.list("a column for each disc", |name| values(Some(name)))
            }
            name => Ok(vec![values(name)?]),
        }
    }

    fn open<'a>(&mut self, fields: Fields<'a>, mut options: ReadSettings) -> Result<Opened<'a>> {
        let name = fields.require("file")?;
        let path = self.folder.join(name.text()?);
        options.sheet = fields.get("sheet").map(Item::text).transpose()?.map(str::to_owned);
        let decimal = fields.get("decimal").map(|item| item.choice(&["point", "comma"])).transpose()?;
        options.decimal = decimal.map(|word| if word == "comma" { Decimal::Comma } else { Decimal::Point });
        let trace = Trace::read_with(&path, &options).map_err(|cause| unreadable(name, &cause))?;
        trace.notes.iter().for_each(|note| self.note(for_scenario(note)));
        self.read.push(path);
        Ok(Opened { fields, name, trace })
    }

    /// Warns if `column` is taken to be in `unit`, though its heading may name another.
    fn note_unit(&mut self, file: &Opened, column: &Column, unit: &str) {
        if let Some(text) = column.possible_unit(unit) {
            let (source, name) = (&file.trace.source, &column.name);
            self.note(format!(
                "{source}: \"{name}\" is taken to be in {unit}; \"{text}\" is not read as a unit"
            ));
        }
        let differs = |own: &&str| Unit::parse(own) != Unit::parse(unit) && column.unit.is_empty();
        if let Some(own) = joint_state_unit(&column.name).filter(differs) {
            let (source, name) = (&file.trace.source, &column.name);
            self.note(format!(
                "{source}: \"{name}\" is taken to be in {unit}, but ROS gives a rotary joint's state in {own}; \
                 if it is one, add `unit = \"{own}\"`"
            ));
        }
    }

    fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}

/// The unit that ROS defines for a column of a rotary joint's state, such as `field.velocity0`.
fn joint_state_unit(name: &str) -> Option<&'static str> {
    let field = name.trim_end_matches(|last: char| last.is_ascii_digit() || "[]./".contains(last));
    let is_ros = name.starts_with("field.") || name.contains("joint_state");
    let units = [("position", "rad"), ("velocity", "rad/s"), ("effort", "N*m")];
    units.into_iter().find(|(known, _)| is_ros && field.ends_with(known)).map(|(_, unit)| unit)
}

/// The column of a recorded cycle and the unit that the scenario gives it, if it does.
fn stated_unit(fields: Fields) -> Result<Option<(String, String)>> {
    let Some(unit) = fields.get("unit") else { return Ok(None) };
    if Unit::parse(unit.text()?).is_none() {
        return Err(unit.expected("a unit, which a factor may lead, such as \"N*mm\" or \"500 N*m\""));
    }
    let column = fields.get("column").map_or(Ok("*"), Item::text)?;
    Ok(Some((column.to_owned(), unit.text()?.to_owned())))
}

/// Reads every column as it stands, with none taken for the time.
fn by_row() -> ReadSettings {
    ReadSettings { by_row: true, ..ReadSettings::default() }
}

fn unreadable(item: Item, cause: &Error) -> Error {
    let advice = if cause.references().any(|reference| reference.option.is_some()) {
        "in place of flags, a scenario takes `abscissa`, `sheet` and `decimal` beside `file`, and for a \
         recorded cycle `unit` and `sample_rate_hz`; put anything else in the file"
    } else {
        ""
    };
    item.place().error(format_args!("`{}`: {}", item.key, cause.template()), &[advice])
}

impl Opened<'_> {
    fn error(&self, fault: String) -> Error {
        unreadable(self.name, &ErrorCode::InvalidScenario.input(format!("{} {fault}", self.trace.source)))
    }

    /// The unit of the key.
    fn unit(&self) -> &'static str {
        self.name.key.unit().symbol
    }

    /// The column that `name` means, or else the only one of `candidates`.
    fn column<'a>(
        &'a self,
        name: Option<Item>,
        candidates: impl Iterator<Item = &'a Column>,
    ) -> Result<&'a Column> {
        if let Some(name) = name {
            return self.trace.column(name.text()?).map_err(|cause| unreadable(name, &cause));
        }
        match candidates.take(12).collect::<Vec<_>>()[..] {
            [only] => Ok(only),
            ref several => {
                let names: Vec<_> = several.iter().map(|column| column.name.as_str()).collect();
                Err(self
                    .fields
                    .item
                    .error("needs `column` here", &format!("the file offers {}", one_of(&names))))
            }
        }
    }

    /// A column's numbers, down to its last. A hole would move every later value to the wrong part.
    fn cells(&self, column: &Column) -> Result<Vec<f64>> {
        let values = column.values().map_err(|cause| unreadable(self.name, &cause))?;
        let values =
            &values[..values.iter().rposition(|value| !value.is_nan()).map_or(values.len(), |last| last + 1)];
        match values.iter().position(|value| value.is_nan()).or(values.is_empty().then_some(0)) {
            Some(row) => Err(self.error(format!("lacks value {} of \"{}\"", row + 1, column.name))),
            None => Ok(values.to_vec()),
        }
    }

    /// What turns `column` into `unit`. A column without a unit is in it already.
    fn factor(&self, column: &Column, unit: &str) -> Result<f64> {
        Ok(column.factor_to(unit).map_err(|cause| unreadable(self.name, &cause))?.unwrap_or(1.0))
    }

    /// `values` of `column` in the key's unit.
    fn convert(&self, column: &Column, values: Vec<f64>, range: Range) -> Result<Vec<f64>> {
        self.within(&column.name, values, self.factor(column, self.unit())?, range)
    }

    fn within(&self, name: &str, mut values: Vec<f64>, factor: f64, range: Range) -> Result<Vec<f64>> {
        values.iter_mut().for_each(|value| *value = *value * factor + 0.0);
        match values.iter().position(|&value| !range.contains(value)) {
            Some(row) => {
                let value = Literal(values[row]);
                Err(self
                    .error(format!("gives {value} as value {} of \"{name}\"; allowed are {range}", row + 1)))
            }
            None => Ok(values),
        }
    }
}

/// A reader's `note`, for a scenario, which has an option as a key or not at all. A remedy that starts with an option
/// is left out.
fn for_scenario(note: &Warning) -> String {
    let mut text = String::new();
    for part in Message::new(note.template()).parts() {
        match part {
            Part::Text(words) => text += words,
            _ if text.ends_with("; ") => return text.trim_end_matches([';', ' ']).to_owned(),
            Part::Reference(Reference { option: Some(name), .. }) if text.ends_with(": ") => {
                text += &format!("the key {name}")
            }
            Part::Reference(reference) | Part::Blank(reference) => text += &reference.to_string(),
        }
    }
    text
}
