//! `new`, `check`, `schema` and `completions`.

use serde_json::Value;

use crate::support::{Folder, assert_close, number, repo};

#[test]
fn a_starter_is_valid_with_or_without_its_commented_keys() {
    let folder = Folder::new();
    for preset in ["rv-40e", "rv-80e"] {
        folder.ok(&["new", "--preset", preset, "-o", preset]);
        let starter = folder.read(preset);
        assert_eq!(starter, folder.ok(&["new", "--preset", preset]));
        assert_eq!(folder.exits(0, &["check", preset]).1, "");

        let is_key = |line: &&str| line.split(' ').nth(1) == Some("=");
        let lines = starter.lines().map(|line| line.strip_prefix("# ").filter(is_key).unwrap_or(line));
        folder.write("all.toml", lines.collect::<Vec<_>>().join("\n"));
        assert!(folder.ok(&["check", "all.toml", "--resolved"]).contains("model = \"planar\"\n"));
    }
}

#[test]
fn new_never_replaces_a_file() {
    let folder = Folder::new();
    folder.write("mine.toml", "mine");
    assert!(folder.refused(&["new", "-o", "mine.toml"]).contains("exists already"));
    assert_eq!(folder.read("mine.toml"), "mine");
}

#[test]
fn check_gives_the_references_ratio_clearance_orders_and_first_mode() {
    let check = Folder::new().json(&["check", &repo("scenarios/reference.toml")]);
    assert_eq!(number(&check["ratio"]), 121.0);
    assert_close(number(&check["shortening"]), 0.8125, 1e-12);
    assert_close(number(&check["radial_play_um"]), 6.0, 1e-9);
    // Twice 6 µm on the longest lever, 39·1.3 mm.
    assert_close(number(&check["angular_play_arcmin"]), 0.81367, 1e-4);
    let pin_mesh = check["orders"].as_array().unwrap().iter().find(|order| order["name"] == "pin mesh");
    assert_close(number(&pin_mesh.unwrap()["frequency_hz"]), 390.0, 1e-9);
    assert_close(number(&check["run"]["first_mode_hz"]), 477.7, 0.05);
    assert!(number(&check["run"]["step_s"]) < 0.1 / 477.7);
}

#[test]
fn check_shows_where_each_value_comes_from() {
    let (folder, scenario) = (Folder::new(), repo("scenarios/rv80e-startup.toml"));
    let (text, check) = (folder.ok(&["check", &scenario]), folder.json(&["check", &scenario]));
    for (key, origin) in [
        ("drive.cycloid.eccentricity_mm", "published"),
        ("drive.cycloid.face_width_mm", "estimated"),
        ("drive.cycloid.disc_mass_kg", "estimated"),
        ("drive.contact.friction", "typical"),
        ("run.model", "default"),
    ] {
        assert!(text.lines().any(|line| line.contains(key) && line.contains(origin)), "{key}: {text}");
        let values = check["values"].as_array().unwrap();
        assert!(values.iter().any(|value| value["key"] == key && value["origin"] == origin), "{key}");
    }
}

#[test]
fn a_resolved_scenario_needs_no_other_file() {
    let folder = Folder::new();
    let resolved = folder.ok(&["check", &repo("scenarios/recorded-cycle.toml"), "--resolved"]);
    folder.write("alone.toml", &resolved);
    assert_eq!(folder.ok(&["check", "alone.toml", "--resolved"]), resolved);
}

#[test]
fn the_schema_describes_nested_keys_and_allows_no_others() {
    let schema: Value = serde_json::from_str(&Folder::new().ok(&["schema"])).unwrap();
    let cycloid = &schema["properties"]["drive"]["properties"]["cycloid"];
    assert_eq!(cycloid["properties"]["pins"]["maximum"], 200);
    assert_eq!(cycloid["additionalProperties"], false);
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = Folder::new().ok(&["completions", shell]);
        assert!(script.contains("hysteresis") && script.contains("resolved"), "{shell}");
    }
}
