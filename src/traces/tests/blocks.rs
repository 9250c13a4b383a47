//! A long table that is read in blocks gives what it gives when read whole.

use std::io::Cursor;

use super::*;

const BLOCK: usize = 20_000;
const ROWS: usize = 6000;

fn table(header: &str, row: impl Fn(usize) -> String) -> String {
    [header.to_owned()].into_iter().chain((0..ROWS).map(row)).map(|line| line + "\n").collect()
}

fn plain(row: usize) -> String {
    format!("{:.3},{},{}.25", row as f64 / 1e3, row % 97, row % 13)
}

/// A plain table, with the row `odd` near its end.
fn with_row(odd: &str) -> String {
    table("time,a,b", |row| if row == 5000 { odd.to_owned() } else { plain(row) })
}

fn in_blocks(text: &str, options: &ReadSettings) -> Option<Trace> {
    Trace::parse_in_blocks("file", Cursor::new(text), [text.len(), BLOCK], options).map(crate::Result::unwrap)
}

#[test]
fn blocks_give_the_columns_and_the_warnings_of_the_whole() {
    let by_rate = ReadSettings { sample_rate: Some(100.0), ..ReadSettings::default() };
    let stamped =
        |row: usize| format!("2024-05-31 10:{:02}:{:02}.{},{row}", row / 600, row / 10 % 60, row % 10);
    let whole = table("time,a,b", plain);
    for text in [
        whole.clone(),
        whole[..whole.len() - 2].to_owned(),
        format!(
            "\u{feff}Rig 2\n\n{}",
            table("Zeit [s];a [µm];b", |row| plain(row).replace(',', ";").replace('.', ","))
                .replace('\n', "\r\n")
        ),
        table("time,a", stamped),
        with_row("5.000,,n/a"),
        with_row(""),
        with_row(",,"),
        with_row("# paused"),
        with_row("4.999,1,2"),
    ] {
        for options in [&ReadSettings::default(), &by_rate] {
            let found = in_blocks(&text, options).unwrap_or_else(|| panic!("{}", &text[..60]));
            assert!(format!("{found:?}") == format!("{:?}", read_with(&text, options)), "{}", &text[..60]);
        }
    }
}

#[test]
fn what_needs_the_whole_text_is_left_to_that() {
    let late_mark =
        table("time;a", |row| if row == 5000 { "5000;1.234".to_owned() } else { format!("{row};{row}") });
    for text in [
        with_row("time,c,d"),
        with_row("5.000,1,oops,4"),
        with_row("0.5,1,2"),
        with_row("5.000,1,\0"),
        late_mark,
    ] {
        assert!(in_blocks(&text, &ReadSettings::default()).is_none(), "{}", text.lines().nth(5001).unwrap());
    }
}

#[test]
fn other_columns_are_left_out_unless_they_bear_on_the_time() {
    let options = ReadSettings { only: Some("b".to_owned()), ..ReadSettings::default() };
    for (text, names) in [(table("time,a,b", plain), &["b"][..]), (with_row("4.999,1,2"), &["a", "b"])] {
        let [found, whole] = [in_blocks(&text, &options).unwrap(), read(&text)];
        assert_eq!(found.names().collect::<Vec<_>>(), names);
        assert!(found.column("b").unwrap().series().unwrap() == whole.column("b").unwrap().series().unwrap());
    }
}
