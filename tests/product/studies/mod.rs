//! `rvdyn sweep` and `rvdyn optimize`.

mod optimize;
mod refusals;
mod sharing;
mod sweep;

use std::collections::HashMap;

use crate::support::Folder;

const GAP: &str = "drive.modification.equidistant_um";

/// A folder with `drive.toml`: a bare geometry with a gap, and a run of a few steps.
fn folder() -> Folder {
    let folder = Folder::new();
    folder.write(
        "drive.toml",
        "drive.cycloid = { pins = 40, pin_circle_radius_mm = 64, pin_radius_mm = 3, eccentricity_mm = 1.3 }\n\
         drive.modification.equidistant_um = 6\nrun.duration_s = 0.004\n",
    );
    folder
}

/// A command line without quotes, with `GAP` standing for that key.
fn words(line: &str) -> Vec<String> {
    line.replace("GAP", GAP).split_whitespace().map(str::to_owned).collect()
}

fn json(folder: &Folder, line: &str) -> serde_json::Value {
    folder.json(&words(line).iter().map(String::as_str).collect::<Vec<_>>())
}

/// The columns of a CSV file, by name.
struct Table(HashMap<String, Vec<String>>);

impl Table {
    fn read(folder: &Folder, name: &str) -> Self {
        let mut reader = csv::Reader::from_path(folder.path(name)).unwrap();
        let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
        let column = |(index, name): (usize, &str)| {
            (name.to_owned(), rows.iter().map(|row| row[index].to_owned()).collect())
        };
        Self(reader.headers().unwrap().iter().enumerate().map(column).collect())
    }

    fn texts(&self, name: &str) -> &[String] {
        &self.0[name]
    }

    fn numbers(&self, name: &str) -> Vec<f64> {
        self.texts(name).iter().map(|text| text.parse().unwrap()).collect()
    }
}
