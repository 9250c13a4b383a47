//! `report` and `run --report`. What the page draws is tested in a browser, by tests/python/test_report.py.

use serde_json::Value;

use crate::support::{Folder, assert_close, repo};

/// A folder with `drive.h5`: 20 ms of the reference at its full speed and load, with `keys` changed.
fn run(keys: &[&str], flags: &[&str]) -> Folder {
    let (folder, scenario) = (Folder::new(), repo("scenarios/reference.toml"));
    let steady = ["run.duration_s=0.02", "input.speed_rpm=900", "load.torque_nm=412"];
    let keys = steady.iter().chain(keys).flat_map(|key| ["--set", key]);
    let args: Vec<_> = ["run", &scenario, "-o", "drive.h5"].into_iter().chain(keys).collect();
    folder.ok(&[&args, flags].concat());
    folder
}

/// The JSON that the page `drive.html` draws.
fn data(folder: &Folder) -> Value {
    let page = folder.read("drive.html");
    let rest = page.split_once(r#"type="application/json">"#).unwrap().1;
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

#[test]
fn a_run_writes_the_same_page_as_report() {
    let folder = run(&[], &["--report"]);
    let printed = folder.ok(&["report", "drive.h5", "-o", "again.html"]);
    assert_eq!(printed, "The drive stays within its limits.\nWrote again.html\n");
    assert!(folder.read("drive.html") == folder.read("again.html"));
    assert_eq!(folder.json(&["report", "drive.h5"]), data(&folder)["verdict"]);
}

#[test]
fn the_verdict_names_the_limit_that_is_passed() {
    for (key, level, headline) in [
        ("drive.material.allowable_stress_mpa=1000", "fail", "Pin stress is above the allowable."),
        ("drive.rating.start_stop_torque_nm=411", "caution", "Torque is above the start-stop limit."),
        ("drive.bearings.disc.dynamic_rating_n=5000", "caution", "The estimated life is shorter than rated."),
        ("run.sample_rate_hz=100", "caution", "The drive stays within its limits, with warnings."),
    ] {
        let verdict = &data(&run(&["drive.rating.torque_nm=400", key], &["--report"]))["verdict"];
        assert_eq!([&verdict["level"], &verdict["headline"]], [level, headline], "{key}");
    }
}

#[test]
fn a_check_shows_its_value_even_if_its_limit_is_unknown() {
    let value = |folder: &Folder, label: &str| -> f64 {
        let verdict = &data(folder)["verdict"];
        let check =
            verdict["checks"].as_array().unwrap().iter().find(|check| check["label"] == label).unwrap();
        assert_eq!(check["level"], "moot", "{check}");
        check["value"].as_str().unwrap().parse().unwrap()
    };
    let not_steel = run(&["drive.material.youngs_modulus_gpa=70"], &["--report"]);
    assert_close(value(&not_steel, "Output torque"), 412.0, 0.001);
    assert!(value(&not_steel, "Peak pin stress") >= value(&not_steel, "Fatigue-equivalent stress"));

    let single_stage = Folder::new();
    single_stage.ok(&["new", "--layout", "single-stage", "-o", "drive.toml"]);
    let keys = ["--set=input.speed_rpm=900", "--set=load.torque_nm=20", "--set=run.duration_s=0.02"];
    single_stage.ok(&[&["run", "drive.toml", "--report"], &keys[..]].concat());
    assert_close(value(&single_stage, "Peak output speed"), 900.0 / 23.0, 0.01);
}

#[test]
fn markup_in_a_title_cannot_end_the_data() {
    let title = "</script><!-- {{script}} </title>";
    let folder = run(&[&format!("title='{title}'")], &["--report"]);
    assert_eq!(data(&folder)["title"], title);
    assert_eq!(folder.read("drive.html").matches("</title>").count(), 1);
}

#[test]
fn a_page_replaces_neither_its_result_nor_its_trace() {
    let folder = run(&[], &[]);
    folder.ok(&["export", "drive.h5", "-o", "trace.csv"]);
    for output in ["drive.h5", "trace.csv"] {
        let error = folder.refused(&["report", "drive.h5", "--compare", "trace.csv", "-o", output]);
        assert!(error.contains("is an input"), "{error}");
    }
    let error = folder.refused(&["run", &repo("scenarios/reference.toml"), "-o", "drive.html", "--report"]);
    assert!(error.contains("is named for two outputs"), "{error}");
}

#[test]
fn what_cannot_be_reported_is_refused_without_a_page() {
    let folder = run(&[], &[]);
    for flag in ["--find-offset", "--decimal=comma"] {
        assert!(folder.refused(&["report", "drive.h5", flag]).contains("--compare"));
    }
    assert!(folder.refused(&["report", "drive.h5", "--compare", "none.csv"]).contains("none.csv"));
    let whole = std::fs::read(folder.path("drive.h5")).unwrap();
    folder.write("drive.h5", &whole[..whole.len() / 2]);
    assert!(folder.refused(&["report", "drive.h5"]).contains("damaged"));
    assert!(!folder.path("drive.html").exists());
}

#[test]
fn a_failed_run_opens_with_its_cause() {
    let (folder, jam) = (Folder::new(), "load.torque_nm={ linear = [[0.01, 0], [0.02, 1e6]] }");
    folder.exits(1, &["run", &repo("scenarios/reference.toml"), "-o", "drive.h5", "--set", jam]);
    folder.ok(&["report", "drive.partial.h5", "-o", "drive.html"]);
    let verdict = &data(&folder)["verdict"];
    assert_eq!(verdict["level"], "fail");
    assert!(verdict["headline"].as_str().unwrap().starts_with("The run failed at 0.01"), "{verdict}");
    assert!(verdict["warnings"][0].as_str().unwrap().contains("diverged"), "{verdict}");
}
