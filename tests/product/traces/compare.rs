use serde_json::Value;

use super::{Reference, entry, with_reference};
use crate::support::{Folder, assert_close, number};

const TIME: (&str, &str, f64, f64) = ("time_s", "time_s", 1.0, 0.0);

/// The reference, with our run of it in `run.h5`.
fn with_run() -> Folder {
    let folder = with_reference();
    folder.ok(&["run", "reference.toml", "-o", "run.h5"]);
    folder
}

fn compare(folder: &Folder, trace: &str, flags: &[&str]) -> Value {
    folder.json(&[&["compare", "run.h5", trace], flags].concat())
}

fn worst(comparison: &Value) -> f64 {
    comparison["channels"].as_array().unwrap().iter().map(|score| number(&score["nrmse"])).fold(0.0, f64::max)
}

#[test]
fn every_column_of_the_reference_finds_its_channel_and_unit_by_name() {
    let folder = with_run();
    let found = compare(&folder, "reference.csv", &["--plot", "both.svg"]);
    assert_eq!(found["channels"].as_array().unwrap().len(), 50);
    assert!(
        worst(&found) < 0.02 && number(&entry(&found["sets"], "channel", "/pins/force")["nrmse"]) < 0.005
    );
    let bearing = entry(&found["channels"], "column", "bearing_d0_c1_N");
    assert_eq!(bearing["channel"], "/bearings/disc/force[0,1]");
    for (order, amplitude) in [("crank", 1836.0), ("2×crank", 302.0), ("3×crank", 103.0)] {
        let line = entry(&bearing["orders"], "name", order);
        ["result", "trace"].iter().for_each(|side| assert_close(number(&line[side]), amplitude, 0.01));
    }
    assert!(folder.read("both.svg").contains("te_arcsec"));
    folder.ok(&["compare", "run.h5", "reference.csv", "--tolerance", "2%"]);
    assert!(
        folder
            .exits(3, &["compare", "run.h5", "reference.csv", "--tolerance", "1e-6"])
            .1
            .contains("exceeded")
    );
}

#[test]
fn a_run_agrees_with_itself_and_with_its_export() {
    let folder = with_run();
    assert_eq!(worst(&compare(&folder, "run.h5", &[])), 0.0);
    folder.ok(&["export", "run.h5", "-o", "run.csv"]);
    let exported = compare(&folder, "run.csv", &["--tolerance", "1e-6"]);
    assert_eq!(
        ["channels", "zero_channels"]
            .iter()
            .map(|list| exported[list].as_array().unwrap().len())
            .sum::<usize>()
            + 1,
        folder.read("run.csv").lines().nth(1).unwrap().split(',').count()
    );
}

#[test]
fn one_pin_or_a_whole_set_is_mapped() {
    let folder = with_run();
    let by_name = compare(&folder, "reference.csv", &["--channel", "/pins/force"]);
    let one = compare(&folder, "reference.csv", &["--map", "/pins/force[0,4]=pin4_N"]);
    assert_eq!(one["channels"], Value::Array(vec![by_name["channels"][4].clone()]));
    for map in ["/pins/force[0,*]=pin*_N", "/pins/force[0]=pin*", "pins/force=pin"] {
        assert_eq!(compare(&folder, "reference.csv", &["--map", map])["channels"], by_name["channels"]);
    }
    let timed = compare(&folder, "reference.csv", &["--map", "/time=time_s", "--channel", "/pins/force"]);
    assert_eq!(timed["channels"], by_name["channels"]);
    for (map, cause) in [
        ("/pins/force[0,40]=pin4_N", "/pins/force[1,39]"),
        ("/pins/forse[0,4]=pin4_N", "did you mean \"/pins/force\""),
        ("/pins/force=pin4_N", "is an array"),
        ("/output/torque=time_s", "stands for /time"),
        ("/pins/force[0,4]=te_arcsec", "arcsec (an angle), which does not convert to N (a force)"),
    ] {
        let message = folder.refused(&["compare", "run.h5", "reference.csv", "--map", map]);
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_slip_of_unit_sign_or_zero_gets_the_hint_that_mends_it() {
    let (folder, reference) = (with_run(), Reference::read());
    let cases = [
        (("input torque", "input_torque_Nm", 1000.0, 0.0), "1000", ["--unit", "input torque=N*mm"]),
        (
            ("output speed", "carrier_speed_rad_s", -1.0_f64.to_degrees(), 0.0),
            "57.3",
            ["--unit", "output speed=-deg/s"],
        ),
        (("te_arcsec", "te_arcsec", -1.0, 0.0), "sign flipped", ["--unit", "te_arcsec=-arcsec"]),
        (("te_arcsec", "te_arcsec", 1.0, 193.0), "constant", ["--remove-mean", "--from-s=0"]),
    ];
    for (column, cause, remedy) in cases {
        folder.write("slip.csv", reference.table(&[TIME, column]));
        let hints = folder.exits(0, &["compare", "run.h5", "slip.csv"]).1;
        assert!(
            hints.contains(cause)
                && remedy.iter().all(|part| hints.contains(part) || part.starts_with("--from")),
            "{hints}"
        );
        let mended = compare(&folder, "slip.csv", &remedy);
        assert!(worst(&mended) < 0.02 && mended["warnings"].as_array().unwrap().is_empty(), "{mended}");
    }
}

#[test]
fn an_offset_and_a_pin_numbering_are_found_together() {
    let (folder, reference) = (with_run(), Reference::read());
    let mut columns = vec![("Time (ms)".to_owned(), "time_s".to_owned(), 1000.0, 12_345.67)];
    columns
        .extend((0..40).map(|pin| {
            (format!("CONTACT_{} [kN]", pin + 1), format!("pin{}_N", (47 - pin) % 40), 1e-3, 0.0)
        }));
    folder.write("other.csv", reference.table(&columns));
    let map = ["--map", "/pins/force[0,*]=CONTACT_*"];
    assert!(
        folder.refused(&[&["compare", "run.h5", "other.csv"], &map[..]].concat()).contains("--find-offset")
    );
    let found =
        compare(&folder, "other.csv", &[&map[..], &["--find-offset", "--find-pin-numbering"]].concat());
    assert_eq!(found["pin_numbering"], serde_json::json!({ "first_pin": 7, "reversed": true }));
    assert!(
        (number(&found["offset_s"]) - 12.345_67).abs() < 1e-5 && worst(&found) < 0.02,
        "{}",
        found["offset_s"]
    );
}

#[test]
fn a_rig_is_compared_along_the_output_angle() {
    let (folder, mut reference) = (with_run(), Reference::read());
    reference.rows.drain(..1000);
    let columns = [
        ("Angle (deg)", "carrier_angle_rad", 1.0_f64.to_degrees(), 30.0),
        ("TE [arcmin]", "te_arcsec", 1.0 / 60.0, 0.0),
    ];
    folder.write("rig.csv", reference.table(&columns));
    let found = compare(&folder, "rig.csv", &["--offset-deg", "30"]);
    assert!(
        found["along"] == "/output/angle"
            && found["channels"][0]["samples"].as_u64() >= Some(2000)
            && worst(&found) < 0.005,
        "{found}"
    );
}

#[test]
fn a_column_of_zeros_has_a_finite_score() {
    let folder = with_run();
    folder.write(
        "zero.csv",
        Reference::read().table(&[TIME, ("pin4_N", "pin4_N", 0.0, 0.0), ("pin25_N", "pin25_N", 0.0, 0.0)]),
    );
    let early = compare(&folder, "zero.csv", &["--to-s", "0.001"]);
    assert_eq!(early["zero_channels"][1], "/pins/force[0,25]");
    assert_eq!(worst(&compare(&folder, "zero.csv", &["--channel", "/pins/force[0,4]"])), 1.0);
    assert!(
        !folder.ok(&["compare", "run.h5", "zero.csv", "--plot", "zero.svg"]).contains("NaN")
            && !folder.read("zero.svg").contains("NaN")
    );
}

#[test]
fn the_number_of_a_repeated_heading_is_no_pin() {
    let folder = with_run();
    let pin0 = ("pin0 (N)", "pin0_N", 1.0, 0.0);
    folder
        .write("twice.csv", Reference::read().table(&[TIME, pin0, pin0, ("pin #4 (N)", "pin4_N", 1.0, 0.0)]));
    let found = compare(&folder, "twice.csv", &[]);
    let channels: Vec<_> =
        found["channels"].as_array().unwrap().iter().map(|score| &score["channel"]).collect();
    assert_eq!(channels, ["/pins/force[0,0]", "/pins/force[0,4]"]);
    assert!(found["warnings"].to_string().contains("pin0 (N) #2"), "{found}");
}

#[test]
fn samples_beyond_the_run_are_warned_of_in_any_column_unless_the_window_leaves_them_out() {
    let (folder, reference) = (with_run(), Reference::read());
    let headed = |time: &str, stretch: f64, flags: &[&str]| {
        let (te, torque) =
            (("te_arcsec", "te_arcsec", 1.0, 0.0), ("input_torque_Nm", "input_torque_Nm", 1.0, 0.0));
        folder.write("two.csv", reference.table(&[TIME, te, (time, "time_s", stretch, 0.0), torque]));
        let (out, warnings) = folder.exits(0, &[&["compare", "run.h5", "two.csv"], flags].concat());
        out + &warnings
    };
    let shown = |stretch: f64, flags: &[&str]| headed("time_s", stretch, flags);
    for flags in [&[][..], &["--from-s=0"]] {
        let text = shown(2.0, flags);
        assert!(text.contains("1501 to 3001") && text.contains("samples of \"input_torque_Nm\""), "{text}");
    }
    assert!(!shown(2.0, &["--to-s=0.3"]).contains("are compared"));
    assert!(!shown(1.0, &["--from-s=0.2"]).contains("are compared"));
    assert!(!shown(1000.0, &["--to-s=0.25"]).contains("are compared"));
    assert!(headed("time", 1000.0, &["--to-s=0.25"]).contains("factor of 1000"));
}

#[test]
fn a_large_offset_is_shown_finely_enough_to_give_again() {
    let folder = with_run();
    let columns = [("time_s", "time_s", 1.0, 17_000_123.456_7), ("te_arcsec", "te_arcsec", 1.0, 0.0)];
    folder.write("clock.csv", Reference::read().table(&columns));
    assert!(folder.refused(&["compare", "run.h5", "clock.csv"]).contains("from 17000123.4567 to"));
    let fit = ["fit", "reference.toml", "--by=orders", "--free=drive.modification.equidistant_um"];
    for command in [&["compare", "run.h5"][..], &fit] {
        let text = folder.ok(&[command, &["--find-offset", "clock.csv"]].concat());
        let offset = text.split_whitespace().skip_while(|word| *word != "offset").nth(1).unwrap();
        assert!((offset.parse::<f64>().unwrap() - 17_000_123.456_7).abs() < 2e-5, "{text}");
    }
}

#[test]
fn a_trace_in_unix_time_counts_from_its_first_row_and_takes_an_offset_in_unix_time() {
    let folder = with_run();
    let columns = [("time_s", "time_s", 1.0, 1_700_000_123.456_7), ("te_arcsec", "te_arcsec", 1.0, 0.0)];
    folder.write("clock.csv", Reference::read().table(&columns));
    let nrmse = |flags: &[&str]| {
        let comparison = folder.json(&[&["compare", "run.h5", "clock.csv"], flags].concat());
        comparison["channels"][0]["nrmse"].as_f64().unwrap()
    };
    for flags in [&[][..], &["--find-offset"], &["--offset-s=1700000123.4567"]] {
        assert!(nrmse(flags) < 1e-3, "{flags:?}");
    }
    assert!(nrmse(&["--offset-s=1700000123.4667"]) > 1e-2);
}

#[test]
fn a_channel_that_is_zero_on_both_sides_gets_no_score() {
    let folder = with_reference();
    for (name, moment) in [("level.h5", "0"), ("tilted.h5", "200")] {
        let moment = format!("load.tilting_moment_nm={moment}");
        folder.ok(&["run", "reference.toml", "--set", "run.duration_s=0.02", "--set", &moment, "-o", name]);
    }
    let is_tilt = |name: &serde_json::Value| name.as_str().unwrap().starts_with("/output/tilt");
    let tilts = |found: &serde_json::Value, list: &str| {
        let entries = found[list].as_array().unwrap().iter();
        entries.filter(|entry| is_tilt(entry.get("channel").unwrap_or(entry))).count()
    };
    let same = folder.json(&["compare", "level.h5", "level.h5"]);
    assert_eq!(["channels", "sets", "zero_channels"].map(|list| tilts(&same, list)), [0, 0, 3]);
    // The tilt about one axis stays zero, but the other and the magnitude now differ.
    let other = folder.json(&["compare", "level.h5", "tilted.h5"]);
    assert_eq!(["channels", "sets", "zero_channels"].map(|list| tilts(&other, list)), [2, 1, 1]);
    for command in [
        &["compare", "level.h5", "level.h5", "--plot", "tilt.svg"][..],
        &["report", "level.h5", "--compare", "level.h5"],
    ] {
        let (_, warnings) = folder.exits(0, &[command, &["--channel", "/output/tilt"]].concat());
        assert!(warnings.contains("nothing to score"), "{warnings}");
    }
}
