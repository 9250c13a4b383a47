//! Result files that are old, new, cut short or somebody else's.

use std::fs;

use rust_hdf5::H5File;
use rvdyn::{ResultFile, Scenario, Status};

use super::{assert_says, contents};
use crate::support::{Folder, repo};

const FORMAT_1: &str = "tests/data/format-1.h5";

#[test]
fn a_file_of_format_1_opens_whole() {
    let result = ResultFile::open(repo(FORMAT_1)).unwrap();
    assert_eq!((result.status(), result.samples(), result.channels().len()), (Status::Complete, 21, 21));
    assert!(contents(&result, 21).concat().iter().all(|value| value.is_finite()));
    assert_eq!(result.read("/time").unwrap()[20], 0.002);
    assert_eq!(result.read("/output/torque").unwrap()[20], 412.0);
    assert!((0..40).any(|pin| result.read(&format!("/pins/force[0,{pin}]")).unwrap()[20] > 600.0));
    assert!(result.spectrum("disc_bearing").unwrap().amplitude.iter().any(|&newtons| newtons > 0.0));
    assert!(result.summary_json().is_some_and(|summary| summary.contains("force_n")));
    Scenario::parse(result.scenario_toml()).unwrap();
}

#[test]
fn a_file_that_is_no_whole_result_is_refused_with_the_reason() {
    let folder = Folder::new();
    let whole = fs::read(repo(FORMAT_1)).unwrap();
    folder.write("cut.h5", &whole[..whole.len() - 1]);
    folder.write("stub.h5", &whole[..20]);
    folder.write("empty.h5", "");
    folder.write("text.h5", "time,force\n0,1\n");
    H5File::create(folder.path("foreign.h5")).unwrap().close().unwrap();
    folder.write("newer.h5", &whole);
    let newer = H5File::options().no_locking().open_rw(folder.path("newer.h5")).unwrap();
    newer.set_attr_numeric("format_version", &2_i64).unwrap();
    newer.close().unwrap();
    fs::create_dir(folder.path("folder.h5")).unwrap();

    for (file, says) in [
        ("cut.h5", "is damaged: it is truncated"),
        ("stub.h5", "is damaged"),
        ("empty.h5", "is damaged"),
        ("text.h5", "is not an HDF5 file"),
        ("foreign.h5", "not the result of an rvdyn run"),
        ("newer.h5", "format version 2, newer than this rvdyn reads"),
        ("folder.h5", "not a regular file"),
        ("absent.h5", "cannot read"),
    ] {
        assert_says(&folder.refused(&["export", file, "-o", "out.csv"]), &[file, says]);
    }
    for (file, says) in
        [("cut.h5", "truncated"), ("empty.h5", "before it saved"), ("newer.h5", "format version 2")]
    {
        assert_says(&folder.refused(&["inspect", file]), &[file, says]);
    }
    assert!(!folder.path("out.csv").exists());
}

#[test]
#[cfg(unix)]
fn a_complete_result_keeps_no_disk_space_beyond_its_end() {
    use std::os::unix::fs::MetadataExt;

    let folder = Folder::new();
    folder.ok(&["run", &repo("scenarios/reference.toml"), "-o", "drive.h5"]);
    let file = std::fs::metadata(folder.path("drive.h5")).unwrap();
    assert!(file.blocks() * 512 < 2 * file.len(), "{} blocks for {} bytes", file.blocks(), file.len());
}
