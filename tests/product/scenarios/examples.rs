//! The scenarios that come with the program.

use rvdyn::Scenario;

use crate::support::{Folder, assert_close, repo};

#[test]
fn every_example_checks_without_a_warning_and_starts_to_run() {
    let paths = std::fs::read_dir(repo("scenarios")).unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths.filter(|path| path.extension().is_some_and(|end| end == "toml")).collect();
    assert!(paths.len() >= 7);
    let folder = Folder::new();
    for path in paths.iter().map(|path| path.to_str().unwrap()) {
        assert_eq!(folder.exits(0, &["check", path]).1, "", "{path}");
        folder.ok(&["run", path, "--set", "run.duration_s=0.15", "-o", "short.h5"]);
    }
}

#[test]
fn a_drive_given_by_four_numbers_runs() {
    let text = "drive.cycloid = { pins = 30, pin_circle_radius_mm = 52, pin_radius_mm = 2.5, eccentricity_mm = 1.2 }";
    let mut scenario = Scenario::parse(text).unwrap();
    scenario.set("run.duration_s", 0.02).unwrap();
    let mut simulation = scenario.simulation().unwrap();
    while !simulation.is_finished() {
        simulation.advance().unwrap();
    }
    assert_close(simulation.sample().output_speed, 15.0 * std::f64::consts::PI / 30.0, 0.02);
}
