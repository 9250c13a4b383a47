//! The codes of errors and warnings, and how messages name options.

use std::{fs, path::Path};

use rvdyn::{ErrorCode, Scenario, Summary, WarningCode};
use serde_json::json;

use crate::support::{Folder, repo};

const ALIASED: [(&str, &str); 2] = [("run.duration_s", "0.05"), ("run.sample_rate_hz", "10")];

#[test]
fn the_names_of_codes_stay() {
    let errors = "invalid_input failed tolerance_exceeded cannot_read cannot_write output_in_use invalid_scenario \
        invalid_trace invalid_result cannot_resume invalid_signal cannot_compare invalid_fit \
        invalid_sweep not_converged diverged unstable interrupted";
    let warnings = "other contact_stress contact_fatigue torque_limit speed_limit bearing_overload static_overload \
        binding sharp_profile no_effect suspect_value aliasing coarse_step energy_imbalance \
        model_unsuitable gear_rattle speed_jump servo_saturated servo_unstable short_span \
        coarse_resolution not_checked incomplete_result trace_assumption speed_assumption not_compared \
        suspect_mismatch not_identifiable at_bound poor_fit case_warnings file_rewritten";
    for name in errors.split(' ') {
        assert_eq!(ErrorCode::from_name(name).map(ErrorCode::as_str), Some(name));
    }
    for name in warnings.split(' ') {
        assert_eq!(WarningCode::from_name(name).map(WarningCode::as_str), Some(name));
    }
    // A name belongs to the variant that spells it, and so to no other.
    let errors = ErrorCode::ALL.iter().map(|code| (format!("{code:?}"), code.as_str()));
    for (variant, name) in
        errors.chain(WarningCode::ALL.iter().map(|code| (format!("{code:?}"), code.as_str())))
    {
        assert_eq!(variant.to_lowercase(), name.replace('_', ""));
    }
}

/// The lines under `path` that name a flag or a command, outside the command line, comments and tests.
fn lines_with_flags(path: &Path) -> Vec<String> {
    if ["cli", "tests", "tests.rs"].iter().any(|name| path.ends_with(name)) {
        return Vec::new();
    }
    if path.is_dir() {
        return fs::read_dir(path)
            .unwrap()
            .flat_map(|entry| lines_with_flags(&entry.unwrap().path()))
            .collect();
    }
    if path.extension().is_none_or(|extension| extension != "rs") || path.ends_with("keys/manual.rs") {
        return Vec::new();
    }
    let starts_name = |rest: &str| rest.starts_with(|first: char| first.is_ascii_lowercase() || first == '{');
    let text = fs::read_to_string(path).unwrap();
    text.lines()
        .take_while(|line| *line != "mod tests {")
        .filter(|line| !line.trim_start().starts_with("//") && !line.contains("`cargo "))
        .filter(|line| line.contains("`rvdyn") || line.split("--").skip(1).any(starts_name))
        .map(|line| format!("{}: {line}", path.display()))
        .collect()
}

#[test]
fn only_the_command_line_names_flags() {
    assert_eq!(lines_with_flags(Path::new(&repo("src"))), [""; 0]);
    assert!(!lines_with_flags(Path::new(&repo("src/cli/sweep.rs"))).is_empty());
}

#[test]
fn each_front_names_a_command_in_its_own_way() {
    let text = "[drive]\npreset = \"rv-40e\"\nlost_motion = 1\n";
    let error = Scenario::parse(text).unwrap_err();
    assert_eq!(error.code(), ErrorCode::InvalidScenario);
    assert!(error.to_string().contains("which `hysteresis` gives"), "{error}");
    let folder = Folder::new();
    folder.write("a.toml", text);
    assert!(folder.refused(&["check", "a.toml"]).contains("which `rvdyn hysteresis` gives"));
}

#[test]
fn one_message_serves_two_fronts_in_a_process() {
    let as_flag: rvdyn::Spelling = |reference| format!("--{}", reference.option.unwrap());
    let as_field: rvdyn::Spelling = |reference| format!("options.{}", reference.option.unwrap());
    // The remedy is made deep in the reader, on another thread, and quoted by the layers above.
    let read = |time: Vec<f64>| {
        let columns = [("time", "", time), ("a", "", vec![1.0; 3])];
        std::thread::spawn(|| rvdyn::traces::Trace::from_arrays("rig", columns, &Default::default()))
            .join()
            .unwrap()
    };
    let (error, trace) = (read(vec![0.0, 2.0, 1.0]).unwrap_err(), read(vec![0.0, 1.0, 2.0]).unwrap());
    assert_eq!(error.references().map(|found| found.option).collect::<Vec<_>>(), [Some("abscissa")]);
    assert!(
        error.spelled(as_flag).ends_with(" --abscissa")
            && error.spelled(as_field).ends_with(" options.abscissa")
    );
    let warning = &trace.warnings()[0];
    assert_eq!(warning.references().next().unwrap().value.unwrap(), "time=ms");
    let as_json = || serde_json::to_string(warning).unwrap();
    assert!(rvdyn::with_spelling(as_flag, as_json).contains("; --unit gives"));
    assert!(as_json().contains("; `unit` = "));

    // The underline of an override follows the length of the option's name.
    let error = Scenario::preset("rv-40e").unwrap().set("run.duration_s", -1).unwrap_err();
    for text in [as_flag, as_field].map(|spelling| error.spelled(spelling)) {
        let column = |part| text.lines().find_map(|line| line.find(part));
        assert!(text.contains("set run.duration_s=-1"), "{text}");
        assert_eq!(column("=-1").unwrap() + 1, column("^^").unwrap(), "{text}");
    }
}

#[test]
fn a_file_name_that_looks_like_a_flag_stays_as_it_is() {
    let error = Scenario::load("no --from-s {unit}.toml").unwrap_err();
    assert_eq!(error.code(), ErrorCode::CannotRead);
    assert!(error.to_string().contains("no --from-s {unit}.toml"), "{error}");
}

#[test]
fn json_gives_a_code_beside_each_sentence() {
    let [short, slow] = ALIASED.map(|(key, value)| format!("{key}={value}"));
    let folder = Folder::new();
    folder.write("a.toml", "[drive]\npreset = \"rv-40e\"\n");
    let check = folder.json(&["check", "a.toml", "--set", &short, "--set", &slow]);
    let (warnings, codes) =
        (check["warnings"].as_array().unwrap(), check["warning_codes"].as_array().unwrap());
    assert_eq!(warnings.len(), codes.len());
    let index = codes.iter().position(|code| code == "aliasing").unwrap();
    assert!(warnings[index].as_str().unwrap().contains("aliases"));
    let loads = folder.json(&["contact", "a.toml", "--torque-nm", "100,9000"]);
    assert_eq!([0, 1].map(|index| loads[index]["warning_codes"][0] == "static_overload"), [false, true]);
}

#[test]
fn a_stored_summary_keeps_its_codes_and_is_read_without_them() {
    let mut scenario = Scenario::preset("rv-40e").unwrap();
    ALIASED.iter().for_each(|(key, value)| scenario.set(key, value).unwrap());
    let summary = scenario.simulation().unwrap().summary();
    let mut stored = serde_json::to_value(&summary).unwrap();
    let first = |stored: &serde_json::Value| {
        let read: Summary = serde_json::from_str(&stored.to_string()).unwrap();
        assert_eq!(read.warnings, summary.warnings);
        read.warnings[0].code()
    };
    assert_eq!(first(&stored), WarningCode::Aliasing);
    stored["warning_codes"][0] = json!("of_a_later_version");
    assert_eq!(first(&stored), WarningCode::Other);
    stored.as_object_mut().unwrap().remove("warning_codes");
    assert_eq!(first(&stored), WarningCode::Other);
}
