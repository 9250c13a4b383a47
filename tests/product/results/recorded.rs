//! A recorded cycle that is too long for the text of a scenario.

use std::{fmt::Write, fs};

use rvdyn::{ResultFile, Scenario};

use super::{assert_says, contents};
use crate::support::Folder;

/// Two columns of these are past the limit of 10 MB as text.
const ROWS: usize = 200_001;

/// A folder with `out.h5`, a short run of a long recorded cycle whose file is gone, and that run's scenario.
fn recorded_run() -> (Folder, Scenario) {
    let (folder, mut table) = (Folder::new(), "time [s],speed [rpm],current [A],torque [kN*m]\n".to_owned());
    for time in (0..ROWS).map(|row| row as f64 / 1e3) {
        writeln!(table, "{time},{},3,{}", 900.0 + 90.0 * time.sin(), 0.3 + 0.1 * (40.0 * time).sin())
            .unwrap();
    }
    folder.write("cycle.csv", table);
    folder.write(
        "drive.toml",
        "drive.preset = 'rv-40e'
         input.speed_rpm = { file = 'cycle.csv', column = 'speed' }
         load.torque_nm = { file = 'cycle.csv', column = 'torque', repeat = true }
         run = { duration_s = 0.05, sample_rate_hz = 4000 }",
    );
    folder.ok(&["run", "drive.toml", "-o", "out.h5"]);
    let scenario = Scenario::load(folder.path("drive.toml")).unwrap();
    fs::remove_file(folder.path("cycle.csv")).unwrap();
    (folder, scenario)
}

#[test]
fn its_run_is_repeated_from_the_result_alone() {
    let ((folder, scenario), elsewhere) = (recorded_run(), Folder::new());
    let first = ResultFile::open(folder.path("out.h5")).unwrap();
    let (text, expected) = (first.scenario_toml().to_owned(), contents(&first, 201));
    assert!(text.len() < 20_000 && first.scenario().unwrap().to_toml() == scenario.to_toml());
    drop(first);
    let repeats = |scenario: &str| {
        elsewhere.ok(&["run", scenario, "-o", "again.h5"]);
        assert!(contents(&ResultFile::open(elsewhere.path("again.h5")).unwrap(), 201) == expected);
    };

    elsewhere.write("stored.toml", &text);
    repeats("stored.toml");
    // A result that has moved is found beside the text, and under any name it is a scenario itself.
    fs::rename(folder.path("out.h5"), elsewhere.path("out.h5")).unwrap();
    repeats("stored.toml");
    fs::rename(elsewhere.path("out.h5"), elsewhere.path("renamed.h5")).unwrap();
    repeats("renamed.h5");
    elsewhere.ok(&["report", "renamed.h5"]);
    assert_says(&elsewhere.refused(&["run", "renamed.h5"]), &["renamed.h5", "input"]);
    assert_says(&elsewhere.refused(&["run", "stored.toml"]), &["out.h5", "give the result itself"]);

    elsewhere
        .write("edited.toml", text.replace("out.h5", "again.h5").replace("checksum = \"", "checksum = \"0"));
    assert_says(&elsewhere.refused(&["check", "edited.toml"]), &["again.h5"]);
    fs::rename(elsewhere.path("again.h5"), folder.path("again.h5")).unwrap();
    assert_says(&elsewhere.refused(&["check", "edited.toml"]), &["holds other points"]);
}
