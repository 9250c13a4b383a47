//! Unusual loads, bad flags and plots.

use super::{arguments, numbers, of_pins, solve};
use crate::support::{Folder, number, repo};

#[test]
fn zero_negative_and_tenfold_torques_all_give_text_and_a_plot() {
    let folder = Folder::new();
    let commands = ["contact", "contact --span mesh", "contact --method handbook", "stiffness", "face"];
    for (command, torque) in
        commands.iter().flat_map(|command| [0, -412, 4120].map(|torque| (command, torque)))
    {
        let (name, flags) = command.split_once(' ').unwrap_or((command, ""));
        let line = arguments(&format!(
            "{name} papers/face-tilted-crowned {flags} --torque-nm {torque} --plot a.svg"
        ));
        if (name, torque) == ("face", 0) {
            assert!(folder.refused(&line).contains("no pin is loaded at 0 N·m"));
            continue;
        }
        let (text, warnings) = folder.exits(0, &line);
        let plot = folder.read("a.svg");
        assert!(plot.contains(&format!("at {torque} N·m")) && text.contains(&format!("at {torque} N·m")));
        assert!(!text.contains("NaN") && !text.contains("inf") && !plot.contains("NaN"), "{text}");
        assert_eq!(torque == 0, text.contains("No pin is loaded") || text.contains("slack"), "{text}");
        let is_overloaded = text
            .split("safety factor")
            .any(|rest| rest.trim_start().trim_start_matches("of ").starts_with("0."));
        assert_eq!(is_overloaded, warnings.contains("above the allowable"), "{text}{warnings}");
        assert!(name != "contact" || is_overloaded == (torque == 4120), "{text}");
    }
}

#[test]
fn a_conjugate_tooth_without_torque_carries_nothing() {
    let found = solve("contact papers/mesh-stiffness --torque-nm 0 --crank-deg 77");
    assert!(of_pins(&found, "force_n").is_empty() && found["safety_factor"].is_null());
    assert_eq!(
        number(&solve("stiffness papers/mesh-stiffness --torque-nm 0")["mean_mesh_stiffness_nm_per_rad"]),
        0.0
    );
}

#[test]
fn discs_that_float_in_their_clearance_carry_nothing() {
    let folder = Folder::new();
    folder.write("drive.toml", "drive.preset = \"rv-40e\"");
    let idle = |command| [command, "drive.toml", "--torque-nm", "0", "--span", "crank"];
    assert!(folder.json(&idle("contact"))["safety_factor"].is_null());
    assert_eq!(folder.json(&idle("stiffness"))["mean_drive_stiffness_nm_per_rad"], 0.0);
    assert!(folder.refused(&idle("face")[..4]).contains("no pin is loaded"));
    assert!(!of_pins(&folder.json(&["contact", "drive.toml", "--torque-nm", "-1e-3"]), "force_n").is_empty());
}

#[test]
fn a_table_holds_the_curves_of_the_json() {
    let folder = Folder::new();
    for (command, heading, key) in [
        ("stiffness", "drive stiffness (N*m/rad)", "drive_stiffness_nm_per_rad"),
        ("face", "pressure (MPa)", "pressure_mpa"),
    ] {
        let found = folder.json(&[command, &repo("scenarios/reference.toml"), "-o", "curves.csv"]);
        let table = folder.read("curves.csv");
        let column = table.lines().next().unwrap().split(',').position(|name| name == heading).unwrap();
        let cells = table.lines().skip(1).map(|row| row.split(',').nth(column).unwrap().parse().unwrap());
        assert_eq!(cells.collect::<Vec<f64>>(), numbers(&found[key]));
    }
}

#[test]
fn the_comparison_names_the_other_methods_peak_and_what_to_do() {
    let found = solve("contact papers/load-sharing");
    let words = found["comparison"].as_str().unwrap();
    assert!(
        words.contains("loads 13 pins, with a peak force of 588.4 N") && words.contains("stresses agree"),
        "{words}"
    );
}

#[test]
fn errors_call_for_a_whole_turn_and_equal_stresses_do_not_excuse_unequal_forces() {
    let folder = Folder::new();
    folder.write("drive.toml", "drive.preset = \"rv-40e\"");
    let text = folder.ok(&["contact", "drive.toml"]).replace('\n', " ");
    assert!(text.contains("give --span output") && text.contains("take the pin forces from"), "{text}");
    assert!(!folder.ok(&arguments("contact reference")).contains("--span output"));
}

#[test]
fn bad_requests_are_refused_with_their_cause() {
    let cases = [
        ("contact reference --disc 2", "numbered 0 to 1"),
        ("contact reference --torque-nm 412,nan", "finite"),
        ("contact reference --steps 9", "--span"),
        ("contact reference --method handbook --torque-nm 1e8 ", "crushed flat"),
        ("stiffness reference --span output --steps 99999999999", "1000000 positions"),
        ("stiffness reference --steps 0", "1 to"),
        ("stiffness reference --mesh-factor 0", "above 0"),
        ("face reference --pin 3", "which are 39, 38"),
        ("face reference --strips 100000", "3..=1000"),
        ("profile reference -o disc.step", ".csv, .svg or .dxf"),
        ("profile reference -o disc.svg --plot disc.svg", "two outputs"),
    ];
    for (line, cause) in cases {
        let message = Folder::new().refused(&arguments(line));
        assert!(message.contains(cause), "{line}: {message}");
    }
    assert!(
        Folder::new().exits(1, &arguments("contact reference --torque-nm 1e7")).1.contains("out of mesh")
    );
}

#[test]
fn a_plot_keeps_the_title_as_text_and_never_replaces_the_scenario() {
    let folder = Folder::new();
    let scenario = "title = \"<b>&\"\n[drive]\npreset = \"rv-40e\"\n";
    folder.write("drive.svg", scenario);
    for command in ["contact", "stiffness", "profile", "face"] {
        assert!(folder.refused(&[command, "drive.svg", "--plot", "drive.svg"]).contains("is an input"));
        folder.ok(&[command, "drive.svg", "--plot", "plot.svg"]);
        assert!(folder.read("plot.svg").contains("&lt;b&gt;&amp;"));
    }
    assert_eq!(folder.read("drive.svg"), scenario);
}
