//! Dates and times of day, as loggers write them.

use crate::units::HOUR;

pub(super) const DAY: f64 = 24.0 * HOUR;

/// The name of a way to write a date, and the places of the year, the month and the day in it.
type Order = (&'static str, [usize; 3]);

const ORDERS: [Order; 3] =
    [("year, month, day", [0, 1, 2]), ("day, month, year", [2, 1, 0]), ("month, day, year", [2, 0, 1])];

/// The date, which may be empty, and the seconds since midnight of a cell such as `10:45:47.035` or
/// `2024-05-01T10:45:47Z`. A date alone stands for its midnight.
pub(super) fn parse(cell: &str) -> Option<(&str, f64)> {
    if !cell.contains(':') {
        return day(cell).map(|_| (cell, 0.0));
    }
    let cell = cell.trim_end_matches('Z');
    let (date, time) = cell.rsplit_once([' ', 'T']).unwrap_or(("", cell));
    let mut parts = time.split(':');
    let mut whole = |limit: u8| parts.next()?.parse::<u8>().ok().filter(|part| *part < limit).map(f64::from);
    let minutes = whole(24)? * 60.0 + whole(60)?;
    let seconds =
        parts.next()?.replace(',', ".").parse::<f64>().ok().filter(|part| (0.0..61.0).contains(part))?;
    parts.next().is_none().then_some((date.trim_end_matches([' ', ',']), minutes * 60.0 + seconds))
}

/// Whether `cell` is a row's time, as opposed to a remark that ends in one.
pub(super) fn is_stamp(cell: &str) -> bool {
    cell.starts_with(|first: char| first.is_ascii_digit()) && parse(cell).is_some()
}

/// The number of a date's day, in the first order that it fits.
pub(super) fn day(date: &str) -> Option<i32> {
    ORDERS.into_iter().find_map(|order| day_in(date, order))
}

/// The days from the first of `dates` to each, and how they were read if that is a guess.
pub(super) fn days(dates: &[&str]) -> (Vec<i32>, Option<String>) {
    let read = |order: Order| {
        let first = day_in(dates.first()?, order)?;
        let days: Option<Vec<i32>> = dates.iter().map(|date| Some(day_in(date, order)? - first)).collect();
        Some((days?, order.0))
    };
    let readings: Vec<(Vec<i32>, &str)> = ORDERS.into_iter().filter_map(read).collect();
    let span = |days: &[i32]| days.iter().map(|day| day.abs()).max();
    if let Some((days, order)) = readings.iter().min_by_key(|(days, _)| span(days)) {
        let is_guess = readings.iter().any(|(other, _)| other != days);
        return (days.clone(), is_guess.then(|| format!("are read as {order}, which puts them closest")));
    }
    let mut days = vec![0];
    for pair in dates.windows(2) {
        days.push(days[days.len() - 1] + i32::from(pair[0] != pair[1]));
    }
    let guess = "are not like 2024-05-31, so each new one is taken for the next day";
    let changes = days.last() != Some(&0);
    (days, changes.then(|| guess.to_owned()))
}

fn day_in(date: &str, (_, places): Order) -> Option<i32> {
    let mut parts = date.split(['-', '/', '.']);
    let written = [parts.next()?, parts.next()?, parts.next()?];
    // Nobody who writes points puts the month first.
    if parts.next().is_some() || places[1] == 0 && date.contains('.') {
        return None;
    }
    let [year, month, day] = places.map(|place| written[place]);
    let number = |part: &str| part.parse::<u16>().ok().map(i32::from);
    let year = match year.len() {
        2 => 2000 + number(year)?,
        4 => number(year)?,
        _ => return None,
    };
    let month = number(month).filter(|month| (1..=12).contains(month))?;
    let day = number(day).filter(|day| (1..=31).contains(day))?;
    // In a year that starts in March, the leap day comes last.
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    Some(365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn days_are_counted_by_the_calendar_and_a_guess_is_told() {
        let cases = [
            (["2024-02-28", "2024-03-01"], 2, false),
            (["2100/02/28", "2100/03/01"], 1, false),
            (["1970-01-01", "2024-05-01"], 19_844, false),
            (["01.05.2024", "01.06.2024"], 31, false),
            (["12/31/2023", "1/2/2024"], 2, false),
            (["05/01/2024", "05/03/2024"], 2, true),
            (["01/05/2024", "03/05/2024"], 2, true),
            (["1 Mai", "1 Mai"], 0, false),
            (["1 Mai", "2 Mai"], 1, true),
        ];
        for (dates, apart, is_guess) in cases {
            let (days, guess) = days(&dates);
            assert_eq!((days, guess.is_some()), (vec![0, apart], is_guess), "{dates:?}");
        }
    }
}
