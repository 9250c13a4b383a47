//! Each stated limit is refused before any work, in 1 GB of memory.

use std::fs::File;

use super::{assert_says, faults::limited, folder, listing};

const ONE_GIGABYTE: &str = "ulimit -v 1000000";

#[test]
fn a_drive_or_a_run_past_a_limit_is_refused() {
    let folder = folder();
    for (settings, says) in [
        (&["drive.cycloid.pins=201"][..], &["pins", "200"]),
        (&["drive.cycloid.pins=4000000000"], &["pins", "200"]),
        (&["drive.cycloid.discs=5"], &["discs", "4"]),
        (&["drive.cranks.count=7"], &["cranks", "6"]),
        (&["run.duration_s=1e5", "run.step_s=1e-6"], &["steps", "1e10"]),
        (&["run.duration_s=9000", "run.sample_rate_hz=1e6"], &["drive.h5", "free disk space"]),
    ] {
        let sets = settings.iter().flat_map(|&setting| ["--set", setting]);
        let args: Vec<_> = ["run", "drive.toml"].into_iter().chain(sets).collect();
        assert_says(&limited(&folder, ONE_GIGABYTE, 2, &args), says);
    }
    assert_eq!(listing(&folder), ["drive.toml"]);
}

#[test]
fn a_file_past_a_limit_is_refused() {
    let folder = folder();
    // Lengthening a file takes no room on the disk.
    for (command, file, length, says) in [
        ("run", "large.toml", 11_000_000, "10 MB"),
        ("run", "huge.toml", 3 << 30, "10 MB"),
        ("inspect", "huge.csv", 5 << 30, "4 GB"),
    ] {
        File::create(folder.path(file)).unwrap().set_len(length).unwrap();
        assert_says(&limited(&folder, ONE_GIGABYTE, 2, &[command, file]), &[file, says]);
    }
}

#[test]
fn running_out_of_memory_is_an_error_and_no_crash() {
    let folder = folder();
    folder.write("tables.toml", format!("x = [{}]", "{a=1},".repeat(400_000)));
    assert_says(&limited(&folder, "ulimit -v 150000", 1, &["check", "tables.toml"]), &["not enough memory"]);
}
