//! A table's dates and times of day, turned into its time.

use crate::traces::{
    Options,
    abscissa::is_time_name,
    clock::{self, DAY},
    lookup, quoted,
    raw::Raw,
};

/// The date, which may be empty, and the time of day that all tables of a file count from.
pub(super) type Start<'a> = Option<(&'a str, f64)>;

/// A column of dates, of times of day, or of both.
pub(super) struct Stamps<'a> {
    pub name: String,
    /// Since midnight, for each row. At least one is finite.
    pub seconds: Vec<f64>,
    /// Each row at which the date changes, and the new date. The first row with a value is among them.
    pub dates: Vec<(usize, &'a str)>,
}

impl<'a> Stamps<'a> {
    fn is_dated(&self) -> bool {
        self.dates.iter().any(|(_, date)| !date.is_empty())
    }

    fn is_only_dates(&self) -> bool {
        self.is_dated() && !self.seconds.iter().any(|seconds| *seconds > 0.0)
    }

    /// Whether this gives the date of every time of `clock`.
    fn dates_all_of(&self, clock: &Self) -> bool {
        let mut rows = self.seconds.iter().zip(&clock.seconds);
        self.is_only_dates() && rows.all(|(date, time)| date.is_finite() || !time.is_finite())
    }

    /// The seconds since `start`, by the dates of `calendar`. If it has none, a long step back is midnight.
    fn elapsed(&self, calendar: &Self, start: &mut Start<'a>, notes: &mut Vec<String>) -> Vec<f64> {
        let first = (calendar.dates[0].1, self.seconds[self.dates[0].0]);
        let (first_date, mut start) = *start.get_or_insert(first);
        if !calendar.is_dated() {
            let mut previous = start;
            let since = |&time: &f64| {
                if previous - time > DAY / 2.0 {
                    start -= DAY;
                }
                previous = if time.is_finite() { time } else { previous };
                time - start
            };
            return self.seconds.iter().map(since).collect();
        }
        let mut dates = vec![if first_date.is_empty() { first.0 } else { first_date }];
        dates.extend(calendar.dates.iter().map(|(_, date)| date));
        let (days, guess) = clock::days(&dates);
        notes.extend(guess.map(|guess| format!("the dates in {} {guess}", quoted(&calendar.name))));
        let day = |row: usize| days[calendar.dates.partition_point(|(from, _)| *from <= row)];
        self.seconds.iter().enumerate().map(|(row, time)| time - start + f64::from(day(row)) * DAY).collect()
    }
}

/// Puts the time that `columns` give in front of `table`, if the user names one or it has no time yet.
pub(super) fn add_time<'a>(
    table: &mut Vec<Raw>,
    mut columns: Vec<Stamps<'a>>,
    options: &Options,
    start: &mut Start<'a>,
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
        let calendar = columns.iter().position(|column| !clock.is_dated() && column.dates_all_of(&clock));
        let calendar = calendar.map(|index| columns.remove(index));
        let with = calendar.as_ref().map(|dates| format!(", with the date in {},", quoted(&dates.name)));
        notes.push(format!(
            "the time of day in {}{} is read as seconds since the first row",
            quoted(&clock.name),
            with.unwrap_or_default()
        ));
        let values = clock.elapsed(calendar.as_ref().unwrap_or(&clock), start, notes);
        let name = if named.is_some() { clock.name } else { "time".to_owned() };
        table.insert(0, Raw { name, unit: "s".to_owned(), values });
    }
    if !columns.is_empty() {
        notes.push(format!(
            "left out for holding dates or times of day: {}; --abscissa makes one the time",
            lookup::list(columns.iter().map(|column| column.name.as_str()))
        ));
    }
}
