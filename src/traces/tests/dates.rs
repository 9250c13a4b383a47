//! Which dates count toward a row's time, and which are remarks.

use rust_xlsxwriter::{Format, Workbook};

use super::*;
use crate::traces::clock::DAY;

/// Asserts the times of all rows, in which `a` counts from 1.
#[track_caller]
fn assert_times(bytes: impl AsRef<[u8]>, times: [f64; 3]) -> Trace {
    let trace = read(bytes);
    assert_column(&trace, "a", "", &times, &[1.0, 2.0, 3.0]);
    assert_eq!(trace.column("a").unwrap().abscissa.values.len(), 3, "{trace:?}");
    trace
}

/// A sheet of times in days, each with its `a` unless that is 0.
fn sheet(format: &str, rows: &[(f64, u8)]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().write_row(0, 0, ["Time", "a"]).unwrap();
    for (&(days, value), row) in rows.iter().zip(1..) {
        sheet.write_with_format(row, 0, days, &Format::new().set_num_format(format)).unwrap();
        sheet.write(row, 1, Some(value).filter(|value| *value > 0)).unwrap();
    }
    workbook.save_to_buffer().unwrap()
}

#[test]
fn without_a_new_date_only_midnight_starts_a_day() {
    for text in [
        "Time,a\n2024-05-01 10:00:00,1\n10:00:01,2\n10:00:02,3\n",
        "Time,a\n2024-05-01 23:59:59,1\n00:00:00,2\n2024-05-02 00:00:01,3\n",
        "Time,a\n23:59:59,1\n2024-05-02 00:00:00,2\n00:00:01,3\n",
        "Date,Time,a\n2024-05-01,23:59:59,1\n2024-05-01,00:00:00,2\n2024-05-01,00:00:01,3\n",
    ] {
        assert_eq!(assert_times(text, [0.0, 1.0, 2.0]).notes.len(), 1, "{text}");
    }
    for text in [
        "Time,a\n2024/05/01 上午 11:59:58,1\n2024/05/01 上午 11:59:59,2\n2024/05/01 下午 12:00:00,3\n",
        "Time,a\n1 10:00:00,1\n2 10:00:01,2\n3 10:00:02,3\n",
        "Time,a\n31 May 23:59:59,1\n1 Jun 00:00:00,2\n1 Jun 00:00:01,3\n",
    ] {
        assert_noted(&assert_times(text, [0.0, 1.0, 2.0]), "only the time of day counts");
    }
    let sparse = "Date,Time,a\n2024-05-01,23:59:59,1\n,00:00:00,2\n2024-05-04,00:00:00,3\n";
    assert_times(sparse, [0.0, 1.0, 2.0 * DAY + 1.0]);
}

#[test]
fn the_calendar_is_called_date_or_stands_just_before_the_clock() {
    let rows = "2023-01-10,2024-05-01,10:00:00,1\n2023-01-10,2024-05-02,10:00:00,2\n2023-01-10,2024-05-03,10:00:00,3\n";
    for names in ["Built,Date", "Built,Logged"] {
        assert_times(format!("{names},Time,a\n{rows}"), [0.0, DAY, 2.0 * DAY]);
    }
    for name in ["firmware", "calibration date"] {
        let text = format!("Time,a,{name}\n10:00:00,1,1.2.10\n10:00:01,2,1.2.10\n10:00:02,3,1.2.11\n");
        assert_noted(&assert_times(text, [0.0, 1.0, 2.0]), "left out for holding dates");
    }
}

#[test]
fn a_date_above_or_below_the_rows_is_no_row() {
    for date in ["", "2024-05-01 "] {
        let rows = format!("{date}10:00:00,1\n{date}10:00:01,2\n{date}10:00:02,3\n");
        assert_noted(&assert_times(format!("Time,a\n2024-05-01,\n{rows}"), [0.0, 1.0, 2.0]), "line 2");
        for footer in ["2024-05-01,", "00:00:02,", "2024-05-06 09:00:00,"] {
            let trace = assert_times(format!("Time,a\n{rows},\n{footer}\n"), [0.0, 1.0, 2.0]);
            assert_noted(&trace, "line 6 and what follows");
        }
    }
    for day in [0.0, 45_413.0] {
        let rows = [(45_413.0, 0), (day + 0.25, 1), (day + 0.5, 2), (day + 0.75, 3), (45_413.0, 0)];
        assert_times(sheet("yyyy-mm-dd hh:mm:ss", &rows), [0.0, 0.25 * DAY, 0.5 * DAY]);
    }
    let gap_at_midnight = sheet("yyyy-mm-dd hh:mm:ss", &[(45_413.75, 1), (45_414.0, 0), (45_414.25, 2)]);
    assert_column(&read(gap_at_midnight), "a", "", &[0.0, 0.5 * DAY], &[1.0, 2.0]);
}

#[test]
fn a_sheets_durations_go_on_past_a_day() {
    for days in [[0.0, 0.75, 1.0], [0.0, 1.25, 3.5]] {
        let rows = [(days[0], 1), (days[1], 2), (days[2], 3)];
        assert_eq!(assert_times(sheet("[h]:mm:ss", &rows), days.map(|days| days * DAY)).notes.len(), 1);
    }
}
