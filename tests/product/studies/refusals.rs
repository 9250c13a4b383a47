//! Studies that are refused before any case is solved.

use super::{folder, words};

#[test]
fn a_mistake_in_the_flags_is_named_and_nothing_is_written() {
    let folder = folder();
    for (flags, says) in [
        ("", "nothing to vary"),
        ("--vary drive.cycloid.eccentricty_mm=1,2", "did you mean `eccentricity_mm`"),
        (
            "--set load.torque_nm={sine={amplitude=1,frequency_hz=1}} --vary load.torque_nm.sine.maen=1,2",
            "maen",
        ),
        ("--vary GAP=1,two", "`two` is not one"),
        ("--vary GAP=1,nan", "`nan` is not one"),
        ("--vary GAP=1,,2", "a value is missing"),
        ("--vary GAP=1.5..2", "say how many"),
        ("--vary GAP=1..2:1", "2 or more"),
        ("--vary GAP=log:0..2:3", "above 0"),
        ("--vary GAP=1,2 --vary GAP=3", "varied twice"),
        ("--vary GAP=uniform:1..2", "--samples"),
        ("--vary GAP=1,2 --samples 5", "drive.errors.seed=1..5"),
        ("--vary drive.errors.sun_runout_um=+-1 --samples 5", "needs a mean"),
        ("--vary GAP=1..1001 --vary drive.errors.seed=1..1000", "1001000 cases, past the limit of 1e6"),
        ("--vary GAP=0..1:1e300", "limit of 1e6"),
        ("--vary GAP=uniform:1..2 --samples 18446744073709551615", "limit of 1e6"),
        ("--vary GAP=1,2 --torque-nm 400", "`load.torque_nm`"),
        ("--vary GAP=1,2 --limit lost_motion_arcmin=..1", "peak_pin_force_n"),
        ("--vary GAP=1,2 --limit peak_pin_force_n=2..1", "nothing lies"),
        ("--vary GAP=1,2 --analysis contact --steps 999999999999", "steps per mesh cycle"),
        ("--vary GAP=1,2 --shard 0/4", "from 1 to N"),
        ("--vary GAP=1,2 --shard 1/4 -o t.h5", "written as .csv"),
        ("--vary GAP=1,2 -o t.xlsx", ".csv or .h5"),
        ("--vary GAP=1,2 --plot ./t.csv", "two outputs"),
        ("--vary GAP=1,2 --plot drive.toml", "is an input"),
    ] {
        let message = folder.refused(&words(&format!("sweep drive.toml -o t.csv {flags}")));
        assert!(message.contains(says), "{flags}: {message}");
    }
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn a_mistake_in_a_study_file_is_named_with_its_line() {
    let folder = folder();
    for (line, says) in [
        ("sample = 4", "unknown key `sample`"),
        ("samples = -4", "`samples`"),
        ("analysis = 'stifness'", "`stiffness`"),
        ("vary.run.duration_s = 3", "expected a list"),
        ("vary.run.duration_s = []", "expected a list"),
        ("vary.run.duration_s = { from = 1, to = 2, cont = 3 }", "`count`"),
        ("vary.run.duration_s = { from = 1, to = 2, count = 3, step = 1 }", "expected a list"),
        ("vary.run.duration_s = { tolerance = nan }", "a tolerance must"),
        ("limits.peak_pin_force_n = 3", "{ max = ... }"),
        ("vary = [", "not valid TOML"),
    ] {
        folder.write("s.toml", format!("scenario = 'drive.toml'\n{line}"));
        let message = folder.refused(&words("sweep s.toml -o t.csv"));
        assert!(message.contains("s.toml:2: ") && message.contains(says), "{line}: {message}");
    }
}

#[test]
fn optimize_refuses_what_it_cannot_work_on() {
    let folder = folder();
    for (flags, says) in [
        ("--torque-nm 0", "other than 0"),
        ("--error-weight 1.5", "from 0 to 1"),
        ("--min-clearance-um -1", "0 or more"),
        ("--form keep", "needs --crown"),
        ("-o drive.toml", "is an input"),
    ] {
        let message = folder.refused(&words(&format!("optimize drive.toml {flags}")));
        assert!(message.contains(says), "{flags}: {message}");
    }
}
