//! What `rvdyn optimize` promises, checked by the other commands.

use super::{folder, json, words};
use crate::support::{Folder, assert_close, number, repo};

/// A figure of the two scenarios `drive.toml` and `new.toml`, as `command` gives it.
fn before_and_after(folder: &Folder, command: &str, pointer: &str) -> [f64; 2] {
    ["drive", "new"]
        .map(|name| number(json(folder, &format!("{command} {name}.toml")).pointer(pointer).unwrap()))
}

/// Optimises `drive.toml`, which is the published drive with its 12 µm of clearance.
fn check_published_case(folder: &Folder) {
    let found = json(folder, "optimize drive.toml --torque-nm 800 -o new.toml --plot new.svg");
    // These angles are none of those that the search or its own check used.
    let contact = "contact --torque-nm 800 --span mesh --steps 101 --crank-deg 0.01";
    let [before, after] = before_and_after(folder, contact, "/peak_pin_stress/stress_mpa");
    assert!(after < 0.85 * before, "{before} to {after} MPa");
    assert_close(number(&found["after"]["peak_pin_stress_mpa"]), after, 0.005);
    assert!(
        number(&found["after"]["ground_peak_pin_stress_mpa"]) < (1.1 * after).min(0.85 * before),
        "{found}"
    );

    let [before, after] =
        before_and_after(folder, "run --set run.duration_s=0.15 -o run.h5", "/peak_pin_stress/stress_mpa");
    assert!(after < 0.85 * before, "{before} to {after} MPa in time");
    for (command, key) in
        [("hysteresis --torque-nm 800", "/backlash_arcmin"), ("profile", "/angular_play_arcmin")]
    {
        let [before, after] = before_and_after(folder, command, key);
        assert!(after <= before, "{key} from {before} to {after}");
    }
    let tooth = json(folder, "profile new.toml");
    assert!(
        ["root_clearance_um", "tip_clearance_um", "radial_play_um"]
            .iter()
            .all(|key| number(&tooth[key]) >= 12.0)
    );
    assert_eq!(tooth["excess_relief_um"], 0.0);
}

#[test]
fn the_published_drive_loses_over_15_percent_of_its_stress_at_no_cost_in_backlash_or_clearance() {
    let folder = Folder::new();
    std::fs::copy(repo("scenarios/studies/least-stress.toml"), folder.path("drive.toml")).unwrap();
    check_published_case(&folder);
    assert!(folder.read("new.toml").contains("face_width_mm = 12 # assumed"));
}

#[test]
fn so_does_the_preset_with_its_errors_and_friction() {
    let folder = Folder::new();
    std::fs::copy(repo("scenarios/rv80e-startup.toml"), folder.path("drive.toml")).unwrap();
    check_published_case(&folder);
}

/// With the gaps at root and flank both at their limits, these two modifications have nothing left to choose.
#[test]
fn a_start_that_cannot_be_bettered_is_written_back_unchanged() {
    let folder = folder();
    let text = folder.ok(&words("optimize drive.toml --form equidistant-shift -o new.toml"));
    assert!(text.contains("Nothing better"), "{text}");
    assert_eq!(folder.read("new.toml"), folder.read("drive.toml"));
}

#[test]
fn given_limits_are_kept_by_each_form_or_else_nothing_is_written() {
    let folder = folder();
    for form in ["equidistant-shift", "topological"] {
        folder.ok(&words(&format!(
            "optimize drive.toml --form {form} --torque-nm 200,-400 --max-backlash-arcmin 0.6 --min-clearance-um 8 \
             --min-radial-play-um 2 --min-stiffness-nm-per-arcmin 50 -o new.toml"
        )));
        assert!(number(&json(&folder, "hysteresis new.toml --torque-nm 400")["backlash_arcmin"]) <= 0.6);
        let tooth = json(&folder, "profile new.toml");
        assert!(number(&tooth["root_clearance_um"]).min(number(&tooth["tip_clearance_um"])) >= 8.0);
    }
    let hopeless =
        "optimize drive.toml --form equidistant-shift --min-stiffness-nm-per-arcmin 5000 -o none.toml";
    assert!(folder.exits(3, &words(hopeless)).1.contains("too little stiffness"));
    assert!(!folder.path("none.toml").exists());
}

#[test]
fn a_free_form_tooth_can_halve_the_ripple_of_the_transmission_error() {
    let folder = folder();
    folder.ok(&words("optimize drive.toml --error-weight 1 -o new.toml"));
    let [before, after] = before_and_after(&folder, "stiffness", "/peak_to_peak_transmission_error_arcsec");
    assert!(after < 0.5 * before, "{before} to {after} arcsec");
}

#[test]
fn along_the_trade_off_less_ripple_costs_more_stress() {
    let folder = folder();
    let found = json(
        &folder,
        "optimize drive.toml --form equidistant-shift --error-weight 1 --max-backlash-arcmin 2 --min-radial-play-um 0 \
         --trade-off curve.csv --plot curve.svg",
    );

    let curve = super::Table::read(&folder, "curve.csv");
    let (stresses, ripples) =
        (curve.numbers("peak_pin_stress_mpa"), curve.numbers("peak_to_peak_transmission_error_arcsec"));
    assert!(stresses.len() > 1 && stresses.is_sorted() && ripples.is_sorted_by(|a, b| a > b), "{found}");
}

#[test]
fn a_crown_relieves_a_tilted_pin_and_the_new_scenario_finds_its_files_from_elsewhere() {
    let folder = folder();
    folder.write("cycle.csv", "time (s),torque (N*m)\n0,0\n1,400\n");
    let tilted = folder.read("drive.toml").replace("pins = 40", "pins = 40, tilt_deg = 0.01");
    folder.write("drive.toml", tilted + "load.torque_nm = { file = 'cycle.csv' } # measured\n");
    std::fs::create_dir(folder.path("elsewhere")).unwrap();
    folder.ok(&words("optimize drive.toml --form keep --crown -o elsewhere/new.toml"));
    let [before, after] = ["drive.toml", "elsewhere/new.toml"]
        .map(|name| number(&json(&folder, &format!("face {name}"))["peak_pressure_mpa"]));
    assert!(after < 0.8 * before, "{before} to {after} MPa");
    assert!(folder.read("elsewhere/new.toml").contains("# measured"));
}
