//! `rvdyn export`.

use rvdyn::ResultFile;

use super::{SHORT_RUN, assert_says, folder, listing};
use crate::support::number;

#[test]
fn chosen_channels_and_times_are_exported_exactly() {
    let folder = folder();
    folder.ok(SHORT_RUN);
    let channels =
        ["--channel", "input/torque", "--channel", "/bearings/disc/force[0,1]", "--channel", "/time"];
    folder.ok(&[&["export", "drive.h5", "--from-s", "0.003", "--to-s", "0.007"][..], &channels].concat());

    let text = folder.read("drive.csv");
    let (header, rows) = text.split_once('\n').unwrap();
    assert_eq!(header, "/time (s),/input/torque (N*m),\"/bearings/disc/force[0,1] (N)\"");
    let result = ResultFile::open(folder.path("drive.h5")).unwrap();
    for (column, name) in ["/time", "/input/torque", "/bearings/disc/force[0,1]"].iter().enumerate() {
        let found: Vec<f64> =
            rows.lines().map(|row| row.split(',').nth(column).unwrap().parse().unwrap()).collect();
        assert_eq!(found, result.read(name).unwrap()[30..=70], "{name}");
    }
}

#[test]
fn an_array_is_a_column_per_entry() {
    let folder = folder();
    folder.ok(SHORT_RUN);
    let columns = |args: &[&str]| {
        folder.ok(&[&["export", "drive.h5"], args].concat());
        folder.read("drive.csv").lines().last().unwrap().split(',').count()
    };
    assert_eq!(columns(&["--channel", "/pins/force[1]"]), 1 + 40);
    assert_eq!(columns(&["--channel", "/pins/force", "--channel", "/pins/force[0,4]"]), 1 + 80);
    assert_eq!(columns(&["--channel", "/bearings/disc/force"]), 1 + 8);
    let result = ResultFile::open(folder.path("drive.h5")).unwrap();
    assert_eq!(
        columns(&[]),
        result.channels().iter().map(|channel| channel.shape.iter().product::<usize>()).sum::<usize>()
    );
}

#[test]
fn the_trace_reader_reads_an_export_back_with_its_units() {
    let folder = folder();
    folder.ok(SHORT_RUN);
    folder.ok(&["export", "drive.h5"]);
    let [table, result] =
        ["drive.csv", "drive.h5"].map(|file| folder.json(&["inspect", file])["channels"].take());
    let table = table.as_array().unwrap();
    assert!(table.len() > 190);
    for column in table {
        let name = column["name"].as_str().unwrap().split(' ').next().unwrap();
        let stored = result.as_array().unwrap().iter().find(|channel| channel["name"] == name);
        let stored = stored.unwrap_or_else(|| panic!("{column} is not in the result"));
        assert_eq!((&column["unit"], &column["samples"]), (&stored["unit"], &stored["samples"]), "{column}");
        assert_eq!(number(&column["max"]) as f32, number(&stored["max"]) as f32, "{column}");
    }
}

#[test]
fn a_wrong_request_writes_nothing() {
    let folder = folder();
    folder.ok(SHORT_RUN);
    for (args, says) in [
        (&["--channel", "/output/sped"][..], "did you mean /output/speed?"),
        (&["--channel", "/pins/force[2,0]"], "no disc 2"),
        (&["--from-s", "1"], "it runs from 0 s to 0.01 s"),
        (&["--from-s", "0.005", "--to-s", "0.001"], "no samples from 0.005 s to 0.001 s"),
        (&["--to-s", "nan"], "finite number"),
        (&["-o", "./drive.h5"], "is an input"),
    ] {
        assert_says(&folder.refused(&[&["export", "drive.h5"], args].concat()), &[says]);
    }
    assert_eq!(listing(&folder), ["drive.h5", "drive.toml"]);
}
