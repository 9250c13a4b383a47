//! Every command refuses a bad output before it writes any other.

use std::fs;

use super::{SHORT_RUN, assert_says, folder, listing};

/// Each command with outputs: its line, and its flags for them with a name that each takes.
const COMMANDS: [(&str, &[(&str, &str)]); 14] = [
    ("run drive.toml --set run.duration_s=0.01", &[("-o", "out.h5"), ("--plot", "out.svg")]),
    ("export drive.h5", &[("-o", "out.csv")]),
    ("report drive.h5", &[("-o", "out.html")]),
    ("spectrum drive.h5 --channel /output/speed", &[("-o", "out.csv"), ("--plot", "out.svg")]),
    ("contact drive.toml", &[("--plot", "out.svg")]),
    ("stiffness drive.toml", &[("-o", "out.csv"), ("--plot", "out.svg")]),
    ("face drive.toml", &[("-o", "out.csv"), ("--plot", "out.svg")]),
    ("profile drive.toml", &[("-o", "out.csv"), ("-o", "out.dxf"), ("--plot", "out.svg")]),
    ("hysteresis drive.toml", &[("-o", "out.csv"), ("--plot", "out.svg")]),
    ("modes drive.toml", &[("-o", "out.csv"), ("--matrices", "out.json"), ("--plot", "out.svg")]),
    ("compare drive.h5 drive.h5", &[("--plot", "out.svg")]),
    ("fit drive.toml drive.h5 --free load.inertia_kg_m2", &[("-o", "out.toml"), ("--plot", "out.svg")]),
    ("sweep drive.toml --vary load.inertia_kg_m2=1,2", &[("-o", "out.csv"), ("--plot", "out.svg")]),
    ("optimize drive.toml", &[("-o", "out.toml"), ("--trade-off", "out.csv"), ("--plot", "out.svg")]),
];

#[test]
fn a_bad_output_is_refused_before_anything_is_written() {
    let folder = folder();
    folder.ok(SHORT_RUN);
    fs::create_dir(folder.path("folder.svg")).unwrap();
    let before = listing(&folder);
    for (line, outputs) in COMMANDS {
        let ((last, _), others) = outputs.split_last().unwrap();
        let mut args: Vec<_> = line.split(' ').collect();
        let mut faults = vec![
            (args[1].to_owned(), 2, "is an input"),
            ("folder.svg".to_owned(), 2, "is a folder"),
            ("absent.svg/".to_owned(), 2, "is a folder"),
            ("other.PNG".to_owned(), 2, "would not be a .png file"),
            ("absent/out.svg".to_owned(), 1, "cannot write"),
        ];
        faults.extend(others.iter().map(|(_, name)| (format!("./{name}"), 2, "is named for two outputs")));
        args.extend(others.iter().flat_map(|&(flag, name)| [flag, name]));
        for (name, code, says) in faults {
            let (stdout, stderr) = folder.exits(code, &[&args[..], &[last, &name]].concat());
            assert_says(&stderr, &[&name, says]);
            assert_eq!((stdout.as_str(), &listing(&folder)), ("", &before), "{line} {last} {name}");
        }
    }
}

#[test]
fn a_result_is_not_written_under_the_name_of_a_table() {
    let folder = folder();
    assert_says(&folder.refused(&[SHORT_RUN, &["-o", "out.csv"]].concat()), &["end its name with .h5"]);
    folder.ok(&[SHORT_RUN, &["-o", "out.hdf5"]].concat());
}

#[test]
fn an_absurd_time_is_refused_in_few_words() {
    for line in ["export a.h5", "spectrum a.h5 --channel time", "compare a.h5 b.csv"] {
        let args: Vec<_> = line.split(' ').chain(["--from-s", "1e300"]).collect();
        assert_says(&folder().refused(&args), &["from -1e12 to 1e12"]);
    }
}

#[cfg(unix)]
#[test]
fn a_device_takes_any_number_of_outputs() {
    let stdout = folder().ok(&["hysteresis", "drive.toml", "-o", "/dev/stdout", "--plot", "/dev/stdout"]);
    assert_says(&stdout, &["twist (arcmin)", "</svg>"]);
}

#[cfg(unix)]
#[test]
fn standard_output_is_written_where_it_stands_even_in_a_file() {
    let folder = folder();
    folder.write("log", "earlier\n");
    std::os::unix::fs::symlink("/dev/fd/1", folder.path("out")).unwrap();
    let log = fs::File::options().append(true).open(folder.path("log")).unwrap();
    assert!(
        folder.command(&["hysteresis", "drive.toml", "-o", "out"]).stdout(log).status().unwrap().success()
    );
    assert_says(&folder.read("log"), &["earlier\n", "twist (arcmin)", "lost motion"]);
    assert!(folder.path("out").is_symlink());
}

#[cfg(unix)]
#[test]
fn an_output_goes_through_a_link_and_keeps_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = folder();
    fs::create_dir(folder.path("far")).unwrap();
    for (command, name) in [(SHORT_RUN, "out.h5"), (&["hysteresis", "drive.toml"], "out.csv")] {
        let (line, target) = ([command, &["-o", name]].concat(), folder.path("far").join(name));
        symlink(format!("far/{name}"), folder.path(name)).unwrap();
        folder.ok(&line);
        fs::set_permissions(&target, fs::Permissions::from_mode(0o600)).unwrap();
        folder.ok(&line);
        assert!(folder.path(name).is_symlink());
        assert_eq!(fs::metadata(target).unwrap().permissions().mode() & 0o777, 0o600);
    }
}

#[test]
fn a_table_leaves_a_partial_run_of_its_name_alone() {
    let folder = folder();
    folder.write("out.partial.h5", "a run");
    folder.ok(&[
        "sweep",
        "drive.toml",
        "--analysis",
        "profile",
        "--vary",
        "drive.modification.equidistant_um=4,6",
        "-o",
        "out.h5",
    ]);
    assert_eq!(folder.read("out.partial.h5"), "a run");
}
