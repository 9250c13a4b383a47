//! What a study's table and summary hold.

use super::{GAP, Table, folder, json, words};
use crate::support::{assert_close, number, repo};

#[test]
fn a_row_holds_exactly_what_the_command_of_its_analysis_gives() {
    let folder = folder();
    for (analysis, flags, column, pointer) in [
        ("run", "", "peak_pin_force_n", "/peak_pin_force/force_n"),
        (
            "contact",
            "--torque-nm -300 --span mesh --steps 5",
            "peak_pin_stress_mpa",
            "/peak_pin_stress/stress_mpa",
        ),
        ("contact", "--method handbook --span mesh --steps 5", "peak_pin_force_n", "/peak_pin_force/force_n"),
        ("stiffness", "--steps 5", "mean_mesh_stiffness_nm_per_rad", "/mean_mesh_stiffness_nm_per_rad"),
        ("profile", "", "angular_play_arcmin", "/angular_play_arcmin"),
        ("face", "--torque-nm 300", "face_peak_mpa", "/peak_pressure_mpa"),
        ("run", "", "support_bearing_life_h", "/life/support_bearing/life_h"),
        (
            "contact",
            "--set drive.cycloid.tilt_deg=0.01 --span mesh --steps 2",
            "peak_pressure_mpa",
            "/peak_face_pressure_mpa",
        ),
        ("hysteresis", "--torque-nm 300", "lost_motion_arcmin", "/lost_motion_arcmin"),
        ("modes", "--torque-nm 300", "first_mode_hz", "/modes/0/frequency_hz"),
    ] {
        folder.ok(&words(&format!("sweep drive.toml --vary GAP=3,9 --analysis {analysis} {flags} -o t.csv")));
        let alone = json(&folder, &format!("{analysis} drive.toml --set GAP=9 {flags}"));
        assert_eq!(
            Table::read(&folder, "t.csv").numbers(column)[1],
            number(alone.pointer(pointer).unwrap()),
            "{analysis}"
        );
    }
}

#[test]
fn several_keys_make_a_grid_in_which_an_impossible_case_is_a_row_with_its_reason() {
    let folder = folder();
    let summary = json(
        &folder,
        "sweep drive.toml --vary drive.cycloid.eccentricity_mm=1.2,1.7,-1 --vary run.model=torsional,planar -o t.csv",
    );
    let table = Table::read(&folder, "t.csv");
    assert_eq!(table.numbers("drive.cycloid.eccentricity_mm"), [1.2, 1.2, 1.7, 1.7, -1.0, -1.0]);
    assert_eq!(table.texts("run.model"), ["torsional", "planar"].repeat(3));
    assert_eq!(table.texts("status"), [&["ok"; 2][..], &["impossible"; 4]].concat());
    assert!(table.texts("reason")[1].is_empty() && table.texts("peak_pin_force_n")[2].is_empty());
    assert!(
        table.texts("reason")[2].contains("1.06") && table.texts("reason")[4].contains("eccentricity_mm")
    );
    assert_eq!((&summary["solved"], &summary["impossible"]), (&2.into(), &4.into()));
}

#[test]
fn a_case_without_a_solution_is_a_row_too() {
    let folder = folder();
    folder.ok(&words("sweep drive.toml --analysis contact --steps 1 --torque-nm 400,1e8 -o t.csv"));
    let table = Table::read(&folder, "t.csv");
    assert_eq!(table.texts("status"), ["ok", "failed"]);
    assert!(table.texts("reason")[1].contains("no equilibrium"));
    assert!(folder.exits(1, &words("sweep drive.toml --vary GAP=-1,-2 -o none.csv")).1.contains("no case"));
    assert_eq!(Table::read(&folder, "none.csv").texts("status"), ["impossible"; 2]);
}

#[test]
fn a_varied_load_is_the_torque_of_a_static_analysis() {
    let folder = folder();
    folder.ok(&words("sweep drive.toml --analysis contact --steps 1 --torque-nm 100,300 -o flag.csv"));
    folder
        .ok(&words("sweep drive.toml --analysis contact --steps 1 --vary load.torque_nm=100,300 -o key.csv"));
    let [flag, key] = ["flag.csv", "key.csv"].map(|name| Table::read(&folder, name));
    assert_eq!(flag.numbers("peak_pin_force_n"), key.numbers("peak_pin_force_n"));
    assert_eq!(key.numbers("torque_nm"), [100.0, 300.0]);
}

/// The root clearance is the equidistant modification less the shift, so its variance is the sum of theirs.
#[test]
fn spread_yield_and_ranking_of_a_sum_of_tolerances_have_their_closed_forms() {
    let folder = folder();
    let summary = json(
        &folder,
        "sweep drive.toml --analysis profile --samples 400 --vary drive.modification.shift_um=-5+-1.5 --vary GAP=+-3 \
         --limit root_clearance_um=..11 -o t.csv --plot t.svg",
    );
    let root = summary["figures"]
        .as_array()
        .unwrap()
        .iter()
        .find(|figure| figure["name"] == "root_clearance_um")
        .unwrap();
    assert_close(number(&root["mean"]), 11.0, 1e-3);
    assert_close(number(&root["standard_deviation"]), 1.25f64.sqrt(), 0.06);
    assert_close(number(&summary["yield_percent"]), 50.0, 0.08);
    let [first, second] = [0, 1].map(|place| &root["ranking"][place]);
    assert_eq!(first["key"], GAP);
    assert!((number(&first["share_percent"]) - 80.0).abs() < 5.0 && number(&first["correlation"]) > 0.0);
    assert!((number(&second["share_percent"]) - 20.0).abs() < 7.0 && number(&second["correlation"]) < 0.0);
    assert!(folder.read("t.svg").contains("limit"));
}

#[test]
fn a_study_file_and_flags_say_the_same_however_the_file_is_saved() {
    let folder = folder();
    std::fs::create_dir(folder.path("studies")).unwrap();
    let study = "scenario = '../drive.toml'\nanalysis = ['profile']\nsamples = 3\nseed = 7\n\
                 [set]\ndrive.cycloid.pin_radius_mm = 2.5\n\
                 [vary]\ndrive.modification.shift_um = { from = 0, to = -4.5, step = 2 }\n\
                 drive.cycloid.eccentricity_mm = [1.2, 1.3]\n\"drive.modification.equidistant_um\" = { tolerance = 1 }\n\
                 [limits]\nradial_play_um = { min = 7 }\n";
    folder.write("studies/s.toml", format!("\u{feff}{}", study.replace('\n', "\r\n")));
    folder.ok(&words("sweep studies/s.toml -o file.csv"));
    folder.ok(&words(
        "sweep drive.toml --analysis profile --samples 3 --seed 7 --set drive.cycloid.pin_radius_mm=2.5 \
         --vary drive.modification.shift_um=0..-4:3 --vary drive.cycloid.eccentricity_mm=1.2,1.3 --vary GAP=6+-1 \
         --limit radial_play_um=7.. -o flags.csv",
    ));
    assert_eq!(folder.read("file.csv"), folder.read("flags.csv"));
    folder.ok(&words("sweep studies/s.toml --seed 8 -o other.csv"));
    assert_ne!(folder.read("file.csv"), folder.read("other.csv"));
}

#[test]
fn values_with_commas_stay_whole_and_text_stays_text() {
    let folder = folder();
    let loads = "load.torque_nm={ linear = [[0, 0], [1, 9]] }, 5";
    folder.ok(&[
        "sweep",
        "drive.toml",
        "--analysis",
        "profile",
        "--vary",
        loads,
        "--vary",
        "title='=1,2',<b>",
        "-o",
        "t.csv",
        "--plot",
        "t.svg",
    ]);
    let table = Table::read(&folder, "t.csv");
    assert_eq!(table.texts("load.torque_nm")[1..3], ["{ linear = [[0, 0], [1, 9]] }", "5"]);
    assert_eq!(table.texts("title")[..2], ["'=1,2", "<b>"]);
    assert_eq!(table.texts("status"), ["ok"; 4]);
}

#[test]
fn the_example_grid_has_the_published_trend_of_stiffness_with_eccentricity() {
    let folder = folder();
    folder.ok(&[
        "sweep",
        &repo("scenarios/studies/eccentricity-and-pin-radius.toml"),
        "--steps",
        "6",
        "-o",
        "t.csv",
    ]);
    let stiffness = Table::read(&folder, "t.csv").numbers("mean_mesh_stiffness_nm_per_rad");
    for (case, published) in [(1, -15.1), (7, 18.0), (3, 0.0), (5, 0.0)] {
        assert!((100.0 * (stiffness[case] / stiffness[4] - 1.0) - published).abs() < 3.0, "{stiffness:?}");
    }
}

#[test]
fn more_load_presses_more_pins_harder_in_the_example_of_four_loads() {
    let folder = folder();
    folder.ok(&[
        "sweep",
        &repo("scenarios/studies/four-loads.toml"),
        "--set",
        "run.duration_s=0.02",
        "-o",
        "t.csv",
    ]);
    let table = Table::read(&folder, "t.csv");
    for name in ["peak_pin_force_n", "mean_pins_in_contact"] {
        assert!(table.numbers(name).is_sorted_by(|a, b| a < b), "{name}");
    }
}

#[test]
fn the_drives_of_the_example_batch_differ() {
    let folder = folder();
    folder.ok(&["sweep", &repo("scenarios/studies/tolerance-batch.toml"), "--samples", "2", "-o", "t.csv"]);
    let table = Table::read(&folder, "t.csv");
    for name in ["peak_to_peak_transmission_error_arcsec", "lost_motion_arcmin"] {
        assert_ne!(table.numbers(name)[0], table.numbers(name)[1]);
    }
}

#[test]
fn a_row_holds_the_warnings_of_the_command_of_its_analysis() {
    let folder = folder();
    for (analysis, flags) in [("face", ""), ("contact", "--span mesh --steps 2")] {
        let tilt = "drive.cycloid.tilt_deg";
        folder.ok(&words(&format!(
            "sweep drive.toml --vary {tilt}=0,0.2 --analysis {analysis} {flags} -o t.csv"
        )));
        let alone = json(&folder, &format!("{analysis} drive.toml --set {tilt}=0.2 {flags}"));
        let table = Table::read(&folder, "t.csv");
        let (warnings, overload) = (table.texts("warnings"), alone["warnings"][0].as_str().unwrap());
        assert!(warnings[0].is_empty() && warnings[1].contains(overload), "{warnings:?}");
    }
}

#[test]
fn a_figure_can_always_be_named_with_its_analysis() {
    for analyses in ["contact", "contact,run"] {
        let line = format!("sweep drive.toml --vary GAP=3 --steps 1 --analysis {analyses} -o t.csv");
        let folder = folder();
        folder.ok(&words(&format!("{line} --limit contact_peak_pin_stress_mpa=..1")));
        assert_eq!(Table::read(&folder, "t.csv").numbers("within_limits"), [0.0]);
    }
}

#[test]
fn static_cases_take_a_load_that_is_set_and_show_one_that_follows_the_geometry() {
    let folder = folder();
    folder.write("bare.toml", "drive.cycloid = { pins = 24, pin_circle_radius_mm = 40, pin_radius_mm = 2.5, eccentricity_mm = 1.2 }");
    let line =
        "sweep bare.toml --vary drive.cycloid.face_width_mm=5,10 --analysis contact --steps 1 -o t.csv";
    assert!(folder.ok(&words(line)).contains("torque"));
    let torques = Table::read(&folder, "t.csv").numbers("torque_nm");
    assert!(torques[1] > 1.5 * torques[0]);
    folder.ok(&words(&format!("{line} --set load.torque_nm=50")));
    assert_eq!(Table::read(&folder, "t.csv").numbers("torque_nm"), [50.0; 2]);
    assert!(folder.refused(&words(&format!("{line} --seed 5"))).contains("drive.errors.seed"));
}
