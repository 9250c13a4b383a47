//! A table's dates and times of day, turned into its time.

use crate::{
    diagnostics::option,
    traces::{
        ReadSettings,
        abscissa::is_time_name,
        clock::{self, DAY},
        lookup, quoted,
        raw::Raw,
    },
};

const DATE_WORDS: &str = "date day datum tag data fecha jour дата 日期 日付 날짜";

/// A spreadsheet's day 0. A duration has no date on it, and one in 1900 after it.
const SHEET_EPOCH: &str = "1899-12-31";

/// The date, which may be empty, and the time of day that all tables of a file count from.
pub(super) type TimeOrigin = Option<(String, f64)>;

/// A column of dates, of times of day, or of both.
pub(super) struct Stamps {
    pub name: String,
    /// Its place among all of the table's columns.
    pub index: usize,
    /// Since midnight, for each row. At least one is finite.
    pub seconds: Vec<f64>,
    /// Each row at which the date changes, and the new date. The first row with a value is among them.
    pub dates: Vec<(usize, String)>,
}

impl Stamps {
    fn is_dated(&self) -> bool {
        self.dates.iter().any(|(_, date)| !date.is_empty())
    }

    fn is_only_dates(&self) -> bool {
        self.is_dated() && !self.seconds.iter().any(|seconds| *seconds > 0.0)
    }

    fn is_called_date(&self) -> bool {
        let name = self.name.split(['(', '[']).next().unwrap_or_default().trim().to_lowercase();
        DATE_WORDS.split(' ').any(|word| word == name)
    }

    /// The index of the column that gives this one its dates: one called so, or else the one just before.
    fn calendar(&self, columns: &[Self]) -> Option<usize> {
        let find = |test: &dyn Fn(&Self) -> bool| {
            columns.iter().position(|column| !self.is_dated() && column.is_only_dates() && test(column))
        };
        find(&Self::is_called_date).or_else(|| find(&|column| column.index + 1 == self.index))
    }

    /// The seconds since `start`, by the dates of `calendar`. Where it has none that can be read, or the same
    /// throughout, a long step back is midnight.
    fn elapsed(&self, calendar: &Self, start: &mut TimeOrigin, notes: &mut Vec<String>) -> Vec<f64> {
        let changes: Vec<(usize, &str)> = calendar
            .dates
            .iter()
            .map(|(row, date)| (*row, date.as_str()))
            .filter(|(_, date)| !date.is_empty())
            .collect();
        let first_row = self.dates[0].0;
        let first_date = match changes.first() {
            Some(&(row, date)) if row <= first_row => date,
            Some((_, date)) if date.starts_with("1900-") => SHEET_EPOCH,
            _ => "",
        };
        let &mut (ref first_date, start) =
            start.get_or_insert_with(|| (first_date.to_owned(), self.seconds[first_row]));
        let origin = Some(first_date.as_str()).filter(|date| !date.is_empty());
        let dates: Vec<&str> = origin.into_iter().chain(changes.iter().map(|(_, date)| *date)).collect();
        let (days, ambiguity) = clock::days(&dates);
        notes.extend(
            ambiguity.map(|ambiguity| format!("the dates in {} {ambiguity}", quoted(&calendar.name))),
        );
        let days = days.as_ref().map_or(&[][..], |days| &days[dates.len() - changes.len()..]);
        let is_fixed = days.windows(2).all(|pair| pair[0] == pair[1]);

        let dated = |row: usize| {
            let (_, date) =
                calendar.dates[..calendar.dates.partition_point(|(from, _)| *from <= row)].last()?;
            let has_date = !date.is_empty() && calendar.seconds[row].is_finite();
            has_date.then(|| days.get(changes.partition_point(|(from, _)| *from <= row) - 1))?
        };
        // `lag` is the days from the start to the first date, which an undated start learns on reaching it.
        let (mut day, mut previous, mut lag, mut has_met_date) = (0, start, origin.map(|_| 0), false);
        let since = |(row, &time): (usize, &f64)| {
            if time.is_finite() {
                day += i32::from(previous - time > DAY / 2.0);
                previous = time;
                if let Some(date) = dated(row).filter(|_| !(is_fixed && has_met_date)) {
                    (day, has_met_date) = (date + *lag.get_or_insert(day - date), true);
                }
            }
            time - start + f64::from(day) * DAY
        };
        self.seconds.iter().enumerate().map(since).collect()
    }
}

/// Puts the time that `columns` give in front of `table`, if the user names one or it has no time yet.
pub(super) fn add_time(
    table: &mut Vec<Raw>,
    mut columns: Vec<Stamps>,
    options: &ReadSettings,
    start: &mut TimeOrigin,
    notes: &mut Vec<String>,
) {
    let named = options.abscissa.as_ref().and_then(|wanted| {
        let names = columns.iter().map(|column| &column.name).chain(table.iter().map(|raw| &raw.name));
        let names: Vec<&str> = names.map(String::as_str).collect();
        lookup::find(&names, wanted).ok().filter(|&index| index < columns.len())
    });
    let likeliest = || {
        let daily = || columns.iter().position(|column| is_time_name(&column.name) && column.dates.len() > 1);
        let found = columns.iter().position(|column| !column.is_only_dates()).or_else(daily);
        found.filter(|_| !table.iter().any(Raw::is_named_time))
    };
    if let Some(index) = named.or_else(likeliest) {
        let clock = columns.remove(index);
        let calendar = clock.calendar(&columns).map(|index| columns.remove(index));
        let with = calendar.as_ref().map(|dates| format!(", with the date in {},", quoted(&dates.name)));
        notes.push(format!(
            "the time of day in {}{} is read as seconds since the first row{}",
            quoted(&clock.name),
            with.unwrap_or_default(),
            if start.is_some() { " of the first table" } else { "" }
        ));
        let values = clock.elapsed(calendar.as_ref().unwrap_or(&clock), start, notes);
        let name = if named.is_some() { clock.name } else { "time".to_owned() };
        table.insert(0, Raw { name, unit: "s".to_owned(), values });
    }
    if !columns.is_empty() {
        notes.push(format!(
            "left out for holding dates or times of day: {}; {abscissa} makes one the time",
            lookup::list(columns.iter().map(|column| column.name.as_str())),
            abscissa = option("abscissa")
        ));
    }
}
