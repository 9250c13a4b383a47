//! Which column of a table the others run along.

use std::collections::BTreeMap;

use super::{
    Along, Column, ReadSettings, Unit, label, lookup, quoted,
    raw::{Places, Raw, attach},
};
use crate::{ErrorCode, Result, diagnostics::option};

const TIME_WORDS: &str = "time times tout tvec t_vec timestamp timestamps seconds sec \
    zeit temps tiempo tempo tijd czas время 时间 時間 시간";
const ANGLE_WORDS: &str = "angle winkel theta phi rotation position phase deg degree degrees 角度 转角";
const FREQUENCY_WORDS: &str = "freq frequency frequencies frequenz fréquence hz 频率 周波数";
const ORDER_WORDS: &str = "order orders harmonic harmonics ordnung ordre 阶次 次数";
const COUNTER_WORDS: &str = "no nr n i index idx step steps sample row frame id 序号";

/// What says that a column is the time, from the least sure to the surest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum TimeEvidence {
    /// A capital T without a unit of time, which is as often a torque or a temperature.
    Letter,
    Unit,
    PartOfName,
    Name,
}

impl TimeEvidence {
    /// What a heading and its unit say, if it is the plain name of time.
    pub fn heading(name: &str, unit: &str) -> Option<Self> {
        let is_time = Unit::parse(unit).map(Unit::is_time);
        match is_time {
            _ if !is_time_name(name) => None,
            Some(false) => None,
            None if Unit::is_spelled(unit) => None,
            None if label::leaf(name) == "T" => Some(Self::Letter),
            _ => Some(Self::Name),
        }
    }
}

impl Raw {
    fn unit(&self) -> Option<Unit> {
        Unit::parse(&self.unit)
    }

    fn is_called(&self, known: &str) -> bool {
        label::words(&self.name).iter().any(|word| is_in(known, word))
    }

    fn is_angle(&self) -> bool {
        self.unit().map_or_else(|| self.is_called(ANGLE_WORDS), Unit::is_angle)
    }

    /// The kind of spectrum that would run along this, by its heading.
    fn spectrum_axis(&self) -> Option<Along> {
        let is_frequency = match self.unit() {
            Some(unit) => unit.is_frequency() || unit.in_hertz().is_some() && self.is_called(FREQUENCY_WORDS),
            None => self.is_called(FREQUENCY_WORDS),
        };
        let is_order = is_in(ORDER_WORDS, &self.unit.to_lowercase())
            || self.is_called(ORDER_WORDS) && self.unit().is_none_or(|unit| unit.in_hertz().is_none());
        is_order.then_some(Along::Order).or(is_frequency.then_some(Along::Frequency))
    }

    /// Whether the heading says "order" and nothing else.
    fn is_plain_order(&self) -> bool {
        matches!(&label::words(&self.name)[..], [word] if is_in(ORDER_WORDS, word))
    }

    fn is_unnamed(&self) -> bool {
        self.name.strip_prefix("column ").is_some_and(|number| number.parse::<usize>().is_ok())
    }

    fn is_counter(&self) -> bool {
        let unnamed = self.is_unnamed() || self.name == "#";
        self.unit.is_empty()
            && (unnamed || self.is_called(COUNTER_WORDS))
            && self.steps().all(|step| step == 1.0)
    }

    /// How sure it is that this is the time. Only a column with its very name need not rise.
    pub fn time_rank(&self) -> Option<TimeEvidence> {
        if is_time_name(&self.name) {
            return TimeEvidence::heading(&self.name, &self.unit)
                .filter(|by| *by == TimeEvidence::Name || self.rises());
        }
        let is_time = self.unit().is_some_and(Unit::is_time);
        if !is_time && (self.unit().is_some() || Unit::is_spelled(&self.unit))
            || !self.rises()
            || self.is_counter()
        {
            None
        } else if self.is_called(TIME_WORDS) {
            Some(TimeEvidence::PartOfName)
        } else {
            is_time.then_some(TimeEvidence::Unit)
        }
    }

    /// Whether its heading leaves no doubt that this is a time.
    pub fn is_named_time(&self) -> bool {
        self.time_rank() == Some(TimeEvidence::Name)
    }

    /// Undoes an encoder's return to zero after each turn, if that is all that keeps this from rising.
    fn unwrapped(&self) -> Option<Vec<f64>> {
        let turn = std::f64::consts::TAU / self.unit().map_or(crate::units::DEG, |unit| unit.scale);
        let (mut turns, mut previous) = (0.0, f64::NAN);
        let values = self.values.iter().map(|&value| {
            if (0.75 * turn..=turn).contains(&(previous - value)) {
                turns += turn;
            }
            previous = if value.is_finite() { value } else { previous };
            value + turns
        });
        let whole = Raw { values: values.collect(), ..Raw::default() };
        (turns > 0.0 && whole.rises()).then_some(whole.values)
    }
}

fn is_in(known: &str, word: &str) -> bool {
    known.split(' ').any(|known| known == word)
}

/// Whether a heading is the plain name of time, perhaps at the end of a path.
pub(super) fn is_time_name(heading: &str) -> bool {
    let last = label::leaf(heading).to_lowercase();
    last == "t" || is_in(TIME_WORDS, &last)
}

/// Finds the abscissa of each of a table's columns.
pub(super) fn arrange(
    mut table: Vec<Raw>,
    places: Places,
    options: &ReadSettings,
    notes: &mut Vec<String>,
) -> Result<Vec<Column>> {
    // A data frame's index has no heading, and is no channel.
    if table.len() > 2
        && table[0].is_unnamed()
        && table[0].is_counter()
        && !table[1].is_unnamed()
        && options.abscissa.is_none()
    {
        table.remove(0);
    }
    let (owners, along) = choose(&mut table, options, notes)?;
    let mut groups: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (index, &owner) in owners.iter().enumerate().filter(|&(index, owner)| index != *owner) {
        groups.entry(owner).or_default().push(index);
    }
    if groups.is_empty() {
        return Err(ErrorCode::InvalidTrace
            .input(format!("{}: there is no column of numbers besides the time", places.of(0))));
    }
    let mut columns = Vec::new();
    for (owner, members) in groups {
        let mut take = |index: usize| std::mem::take(&mut table[index]);
        let (x, ys) = (take(owner), members.iter().map(|&index| take(index)).collect());
        columns.extend(members.into_iter().zip(attach(x, along, ys, places, notes)?));
    }
    columns.sort_by_key(|(index, _)| *index);
    Ok(columns.into_iter().map(|(_, column)| column).collect())
}

/// [`arrange`], for one of several tables of arrays in a file. Some of those may hold nothing but a time.
pub(super) fn arrange_arrays(
    table: Vec<Raw>,
    options: &ReadSettings,
    notes: &mut Vec<String>,
) -> Result<Vec<Column>> {
    match &table[..] {
        [] => Ok(Vec::new()),
        [only] if options.row_rate().is_none() && only.time_rank().is_some() => {
            notes.push(format!("left out for being a time that nothing runs along: {}", quoted(&only.name)));
            Ok(Vec::new())
        }
        _ => arrange(table, Places::SAMPLES, options, notes),
    }
}

/// The index of each column's abscissa, which is its own for an abscissa. One is added if there is none.
fn choose(
    table: &mut Vec<Raw>,
    options: &ReadSettings,
    notes: &mut Vec<String>,
) -> Result<(Vec<usize>, Along)> {
    let mut chosen = None;
    if let Some(wanted) = &options.abscissa {
        let names: Vec<&str> = table.iter().map(|raw| raw.name.as_str()).collect();
        let index = lookup::find(&names, wanted)
            .map_err(|error| ErrorCode::InvalidTrace.caused_by(option("abscissa"), &error))?;
        let otherwise = if table[index].is_angle() { Along::Angle } else { Along::Time };
        chosen = Some((index, table[index].spectrum_axis().unwrap_or(otherwise)));
    } else if options.row_rate().is_none() {
        if let Some(owners) = plot_pairs(table).or_else(|| time_columns(table, notes)) {
            return Ok((owners, Along::Time));
        }
        sort_by_order(table);
        chosen = stand_in(table, notes);
    }
    let (index, along) = chosen.unwrap_or_else(|| {
        let rows = table.iter().map(|raw| raw.values.len()).max().unwrap_or(0);
        let (name, unit, along) =
            options.row_rate().map_or(("row", "", Along::Row), |_| ("time", "s", Along::Time));
        let values =
            (0..rows).map(|row| options.row_rate().map_or(row as f64 + 1.0, |rate| row as f64 / rate));
        table.push(Raw { name: name.to_owned(), unit: unit.to_owned(), values: values.collect() });
        (table.len() - 1, along)
    });
    if along == Along::Angle
        && let Some(whole) = table[index].unwrapped()
    {
        notes.push(format!("{} starts again after each turn, and was unwrapped", quoted(&table[index].name)));
        table[index].values = whole;
    }
    Ok((vec![index; table.len()], along))
}

/// Sorts a list of orders that is in another sequence, as of amplitude.
fn sort_by_order(table: &mut [Raw]) {
    let is_unsorted = |raw: &&Raw| raw.is_plain_order() && !raw.rises() && !raw.falls();
    let Some(Raw { values: orders, .. }) = table.iter().find(is_unsorted) else { return };
    let mut rows: Vec<usize> = (0..orders.len()).collect();
    rows.sort_by(|&a, &b| orders[a].total_cmp(&orders[b]));
    if rows.is_sorted_by(|&a, &b| orders[a] < orders[b])
        && table.iter().all(|raw| raw.values.len() == rows.len())
    {
        table.iter_mut().for_each(|raw| raw.values = rows.iter().map(|&row| raw.values[row]).collect());
    }
}

/// A RecurDyn plot has an `X:` column for each `Y:` column, in the same order.
fn plot_pairs(table: &mut [Raw]) -> Option<Vec<usize>> {
    let marked = |mark: &str| (0..table.len()).filter(|&index| table[index].name.starts_with(mark)).collect();
    let [xs, ys]: [Vec<usize>; 2] = ["X:", "Y:"].map(marked);
    if xs.is_empty() || xs.len() + ys.len() != table.len() || xs.len() != ys.len() && xs.len() != 1 {
        return None;
    }
    let mut owners: Vec<usize> = (0..table.len()).collect();
    for (&x, &y) in xs.iter().cycle().zip(&ys) {
        owners[y] = x;
        // The X column is named after its curve, so a unit in its name may be the curve's.
        if table[x].unit == table[y].unit {
            table[x].unit.clear();
        }
    }
    Some(owners)
}

/// The time columns. Where there are several, each serves the columns that follow it.
fn time_columns(table: &[Raw], notes: &mut Vec<String>) -> Option<Vec<usize>> {
    let ranks: Vec<Option<TimeEvidence>> = table.iter().map(Raw::time_rank).collect();
    let best = *ranks.iter().flatten().max()?;
    let times: Vec<usize> = (0..table.len()).filter(|&index| ranks[index] == Some(best)).collect();
    let letters = table
        .iter()
        .zip(&ranks)
        .filter(|(_, rank)| best > TimeEvidence::Letter && **rank == Some(TimeEvidence::Letter));
    for name in letters.map(|(raw, _)| quoted(&raw.name)) {
        notes.push(format!(
            "{name} rises, but is not taken for a time; {abscissa} makes it the time",
            abscissa = option("abscissa")
        ));
    }
    let names = lookup::list(times.iter().map(|&index| table[index].name.as_str()));
    if times.windows(2).any(|pair| pair[1] == pair[0] + 1) {
        notes.push(format!(
            "of {names}, the first is taken as the time; {abscissa} names another",
            abscissa = option("abscissa")
        ));
        return Some(vec![times[0]; table.len()]);
    }
    let trailing = times[0] > 0 && times.last() == Some(&(table.len() - 1));
    if times.len() > 1 {
        let side = if trailing { "right" } else { "left" };
        notes.push(format!(
            "each column runs along the nearest time to its {side}; {abscissa} names one for all",
            abscissa = option("abscissa")
        ));
    } else if best == TimeEvidence::Unit {
        notes.push(format!(
            "{names} is taken as the time, by its unit; {abscissa} names another",
            abscissa = option("abscissa")
        ));
    }
    let owner = |index: usize| match trailing {
        true => times[times.partition_point(|&time| time < index)],
        false => times[times.partition_point(|&time| time <= index).saturating_sub(1)],
    };
    Some((0..table.len()).map(owner).collect())
}

/// The abscissa of a table with no column called time: a frequency or an order, a steadily turning angle, or
/// else the first column.
fn stand_in(table: &[Raw], notes: &mut Vec<String>) -> Option<(usize, Along)> {
    // In a table of order amplitudes each row is a record, and any column may happen to rise.
    if table.iter().any(|raw| label::order_in(&raw.name).is_some() && raw.is_angle()) {
        return None;
    }
    let counted = table.len() > 2 && table[0].is_counter() && !table[0].is_unnamed() && table[1].rises();
    let first = table.get(usize::from(counted)).filter(|_| table.len() > 1)?;
    let name = quoted(&first.name);
    let turns = |raw: &Raw| raw.is_angle() && (raw.rises() || raw.falls() || raw.unwrapped().is_some());
    // A drive's frequency rises in a run-up too. So a later column needs the name of a frequency, and gives way
    // to an angle or a first column that rises, unless it has no other name and the first only counts lines.
    let has_other = first.rises() || table.iter().any(|raw| turns(raw) && !raw.is_called("phase"));
    let counts_lines = first.unit.is_empty() && first.steps().all(|step| step == 1.0);
    let spectrum = |(index, raw): (usize, &Raw)| {
        let is_plain = || label::words(&raw.name).iter().all(|word| is_in(FREQUENCY_WORDS, word));
        let is_candidate = index == usize::from(counted)
            || raw.is_plain_order() && !(first.rises() && first.unit.is_empty())
            || raw.is_called(FREQUENCY_WORDS) && (!has_other || counts_lines && is_plain());
        Some((index, raw.spectrum_axis().filter(|_| is_candidate && (raw.rises() || raw.falls()))?))
    };
    if let Some(found) = table.iter().enumerate().find_map(spectrum) {
        return Some(found);
    }
    // An error or a twist is what such a table measures, not what it runs along.
    let angles: Vec<usize> = (0..table.len())
        .filter(|&index| turns(&table[index]) && !table[index].is_called("te error twist"))
        .collect();
    if let [index, others @ ..] = &angles[..] {
        if !others.is_empty() || *index > usize::from(counted) {
            let name = quoted(&table[*index].name);
            notes.push(format!(
                "there is no time, so the columns run along {name}; {abscissa} names another",
                abscissa = option("abscissa")
            ));
        }
        return Some((*index, Along::Angle));
    }
    let is_count = first.is_counter() && !first.is_unnamed();
    if first.unit.is_empty() && first.rises() && !is_count {
        notes.push(format!(
            "no column is called time, so {name} is taken for it; {abscissa} names another",
            abscissa = option("abscissa")
        ));
        return Some((usize::from(counted), Along::Time));
    }
    None
}

/// Gives each abscissa the unit that the user named.
pub(super) fn apply_units(columns: &mut [Column], options: &ReadSettings) {
    for Column { abscissa, .. } in columns.iter_mut().filter(|column| column.abscissa.along != Along::Row) {
        for (pattern, unit) in &options.units {
            // A pattern such as * is meant for the channels, unless its unit is a time.
            let fits = !pattern.contains('*') || Unit::parse(unit).is_some_and(Unit::is_time);
            if fits && abscissa.is_covered_by(pattern) {
                abscissa.unit.clone_from(unit);
            }
        }
    }
}

/// Lets the unit of each abscissa say what it measures, or gives it the usual one.
pub(super) fn settle_units(columns: &mut [Column], notes: &mut Vec<String>) -> Result<()> {
    let mut noted = false;
    for Column { abscissa, .. } in columns.iter_mut().filter(|column| column.abscissa.along != Along::Row) {
        let name = &abscissa.name;
        match Unit::parse(&abscissa.unit) {
            Some(unit) if unit.is_time() && unit.scale > 0.0 => abscissa.along = Along::Time,
            Some(unit) if unit.is_angle() && unit.scale > 0.0 => abscissa.along = Along::Angle,
            Some(unit) if unit.is_frequency() && unit.scale > 0.0 => abscissa.along = Along::Frequency,
            Some(unit) if abscissa.along == Along::Frequency && unit.in_hertz() > Some(0.0) => {}
            _ if abscissa.along == Along::Order => {}
            None if abscissa.unit.is_empty() && abscissa.along == Along::Angle => {}
            None if abscissa.unit.is_empty() => {
                let (usual, other) = if abscissa.along == Along::Time { ("s", "ms") } else { ("Hz", "kHz") };
                if !std::mem::replace(&mut noted, true) {
                    notes.push(format!(
                        "\"{name}\" has no unit and is taken to be in {usual}; \
                         {unit} gives another",
                        unit = option("unit").quoted(format_args!("{name}={other}"))
                    ));
                }
                usual.clone_into(&mut abscissa.unit);
                abscissa.is_unit_assumed = true;
            }
            _ => {
                return Err(ErrorCode::InvalidTrace.input(format!(
                    "the columns run along \"{name}\" in {}, which is no time, angle or frequency; \
                     give its unit with {unit}, or name another column with {abscissa}",
                    abscissa.unit,
                    unit = option("unit"),
                    abscissa = option("abscissa")
                )));
            }
        }
    }
    Ok(())
}
