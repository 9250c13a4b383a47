//! Dates and times of day, as loggers write them.

use crate::units::HOUR;

pub(super) const DAY: f64 = 24.0 * HOUR;

/// The name of a way to write a date, and the places of the year, the month and the day in it.
type DateOrder = (&'static str, [usize; 3]);

const MONTH_FIRST: DateOrder = ("month, day, year", [2, 0, 1]);
const ORDERS: [DateOrder; 3] =
    [("year, month, day", [0, 1, 2]), ("day, month, year", [2, 1, 0]), MONTH_FIRST];

/// Which parts a stamp has.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct StampForm {
    pub has_date: bool,
    pub has_time: bool,
}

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

/// The form of `cell` if it is a row's time, as opposed to a remark that ends in one.
pub(super) fn form(cell: &str) -> Option<StampForm> {
    let (date, _) = cell.starts_with(|first: char| first.is_ascii_digit()).then(|| parse(cell))??;
    Some(StampForm { has_date: !date.is_empty(), has_time: cell.contains(':') })
}

/// The number of a date's day, in the first usual order that it fits.
pub(super) fn day(date: &str) -> Option<i32> {
    ORDERS.into_iter().filter(|&order| is_usual(date, order)).find_map(|order| day_in(date, order))
}

/// The Unix time of an ISO date, which may have a time of day and a zone, as in `2024-5-31 10:00:00 +02:00`.
pub(super) fn unix_time(text: &str) -> Option<f64> {
    let text = text.trim().trim_end_matches("UTC").trim_end_matches([' ', 'Z']);
    let (date, rest) = text.split_once([' ', 'T']).unwrap_or((text, "0"));
    let (time, zone) = rest.split_at(rest.find(['+', '-']).unwrap_or(rest.len()));
    let seconds = |time: &str| -> Option<f64> {
        let parts = time.trim().split(':').zip([HOUR, 60.0, 1.0]);
        parts
            .map(|(part, size)| {
                Some(part.parse::<f64>().ok().filter(|part| (0.0..61.0).contains(part))? * size)
            })
            .sum()
    };
    let ahead = match zone.split_at_checked(1) {
        Some((sign, offset)) => {
            let offset = offset
                .split_at_checked(2)
                .filter(|_| !offset.contains(':') && offset.len() == 4)
                .map_or_else(|| offset.to_owned(), |(hours, minutes)| format!("{hours}:{minutes}"));
            seconds(&offset)? * if sign == "-" { -1.0 } else { 1.0 }
        }
        None => 0.0,
    };
    Some(f64::from(day_in(date, ORDERS[0])? - day_number(1970, 1, 1)) * DAY + seconds(time)? - ahead)
}

/// A Unix time as an ISO 8601 date in UTC, to the microsecond.
pub(crate) fn date(unix_time: f64) -> String {
    let microseconds = (unix_time.clamp(-6e10, 2.5e11) * 1e6).round() as i64;
    let (seconds, fraction) = (microseconds.div_euclid(1_000_000), microseconds.rem_euclid(1_000_000));
    let (today, time) =
        (seconds.div_euclid(86_400) as i32 + day_number(1970, 1, 1), seconds.rem_euclid(86_400));
    let year = (0..=today / 365 + 1).rfind(|&year| day_number(year, 1, 1) <= today).unwrap_or(0);
    let month = (1..=12).rfind(|&month| day_number(year, month, 1) <= today).unwrap_or(1);
    let (day, hours, minutes) = (today - day_number(year, month, 0), time / 3600, time / 60 % 60);
    let seconds = format!("{:02}.{fraction:06}", time % 60);
    format!(
        "{year:04}-{month:02}-{day:02}T{hours:02}:{minutes:02}:{}Z",
        seconds.trim_end_matches('0').trim_end_matches('.')
    )
}

/// The days from the first of `dates` to each if they can be read, and a warning if that leaves a ambiguity.
pub(super) fn days(dates: &[&str]) -> (Option<Vec<i32>>, Option<String>) {
    let read = |order: DateOrder| {
        let first = day_in(dates.first()?, order)?;
        let days: Vec<i32> =
            dates.iter().map(|date| Some(day_in(date, order)? - first)).collect::<Option<_>>()?;
        let is_daily = days.windows(2).all(|pair| (0..=1).contains(&(pair[1] - pair[0])));
        (is_daily || is_usual(dates[0], order)).then_some((days, order.0))
    };
    let readings: Vec<(Vec<i32>, &str)> = ORDERS.into_iter().filter_map(read).collect();
    let span = |days: &[i32]| days.iter().map(|day| day.abs()).max();
    let Some((days, order)) = readings.iter().min_by_key(|(days, _)| span(days)) else {
        let changes = dates.windows(2).any(|pair| pair[0] != pair[1]);
        return (None, changes.then(|| "are not like 2024-05-31, so only the time of day counts".to_owned()));
    };
    let is_guess = readings.iter().any(|(other, _)| other != days);
    (Some(days.clone()), is_guess.then(|| format!("are read as {order}, which puts them closest")))
}

/// Few who write points put the month first.
fn is_usual(date: &str, order: DateOrder) -> bool {
    order != MONTH_FIRST || !date.contains('.')
}

fn day_in(date: &str, (_, places): DateOrder) -> Option<i32> {
    let mut parts = date.split(['-', '/', '.']);
    let written = [parts.next()?, parts.next()?, parts.next()?];
    if parts.next().is_some() {
        return None;
    }
    let [year, month, day] = places.map(|place| written[place]);
    let number = |part: &str| part.parse::<u16>().ok().map(i32::from);
    let year = match year.len() {
        2 => 1970 + (number(year)? + 30) % 100,
        4 => number(year)?,
        _ => return None,
    };
    let month = number(month).filter(|month| (1..=12).contains(month))?;
    let day = number(day).filter(|day| (1..=31).contains(day))?;
    Some(day_number(year, month, day))
}

fn day_number(year: i32, month: i32, day: i32) -> i32 {
    // In a year that starts in March, the leap day comes last.
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unix_times_and_dates_convert_both_ways() {
        for (text, time) in [
            ("1970-01-01T00:00:00Z", 0.0),
            ("2000-02-29T23:59:50.25Z", 951_868_790.25),
            ("2024-05-31T10:00:00Z", 1_717_149_600.0),
            ("1904-01-01T00:00:00Z", -2_082_844_800.0),
        ] {
            assert_eq!((unix_time(text), date(time)), (Some(time), text.to_owned()));
        }
        for text in ["2024-5-31 12:00 +02:00", "2024-05-31 04:30:00-0530", "2024-05-31 10:00:00 UTC"] {
            assert_eq!(unix_time(text), Some(1_717_149_600.0), "{text}");
        }
    }

    #[test]
    fn days_are_counted_by_the_calendar_and_a_guess_is_told() {
        let cases = [
            (["2024-02-28", "2024-03-01"], 2, false),
            (["2100/02/28", "2100/03/01"], 1, false),
            (["1970-01-01", "2024-05-01"], 19_844, false),
            (["01.05.2024", "02.05.2024"], 1, false),
            (["01.05.2024", "01.07.2024"], 61, false),
            (["05.01.2024", "05.02.2024"], 1, true),
            (["31.12.99", "01.01.00"], 1, false),
            (["12/31/2023", "1/2/2024"], 2, false),
            (["05/01/2024", "05/03/2024"], 2, true),
            (["01/05/2024", "03/05/2024"], 2, true),
        ];
        for (dates, apart, is_guess) in cases {
            let (days, guess) = days(&dates);
            assert_eq!((days, guess.is_some()), (Some(vec![0, apart]), is_guess), "{dates:?}");
        }
        assert_eq!(days(&["1 Mai", "1 Mai"]), (None, None));
        assert!(matches!(days(&["1 Mai", "2 Mai"]), (None, Some(_))));
    }
}
