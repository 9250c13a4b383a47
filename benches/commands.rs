//! The processor time of each command at a usual size and at ten times that: `cargo bench --bench commands`.
//!
//! It fails if the cost of a command grows by much more than its job. Words after `--` select commands by name.

#[cfg(unix)]
#[path = "support/cycle.rs"]
mod cycle;
#[cfg(unix)]
mod support;

#[cfg(unix)]
fn main() {
    unix::main();
}

#[cfg(not(unix))]
fn main() {
    println!("This benchmark reads a process's time as Unix reports it.");
}

#[cfg(unix)]
mod unix {
    use std::{fs, path::Path, process::Command};

    use crate::{
        cycle::{DUTY_CYCLE, record},
        support::memory_and_time,
    };

    const REFERENCE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/scenarios/reference.toml");
    /// Each time is the least of this many.
    const ROUNDS: usize = 3;
    /// By how much the cost may outgrow the job, since a large job no longer fits in the processor's caches.
    const ALLOWANCE: f64 = 2.0;

    /// What grows, by what factor the job does, and the command. `{n}` is 1 or 10, and so `{n}0` is 10 or 100.
    const JOBS: [(&str, f64, &str); 22] = [
        ("recorded rows", 10.0, "check cycle{n}.toml"),
        ("positions", 10.0, "contact preset.toml --span output --steps {n}0"),
        ("positions", 10.0, "stiffness preset.toml --span output --steps {n}0"),
        ("pins", 10.0, "profile pins{n}.toml -o disc.dxf"),
        // Every strip acts on every other.
        ("strips", 100.0, "face preset.toml --strips {n}00"),
        ("pins", 10.0, "hysteresis pins{n}.toml"),
        ("pins", 10.0, "modes pins{n}.toml"),
        ("samples", 10.0, "spectrum long{n}.h5 --channel /output/speed"),
        ("samples", 10.0, "spectrum long{n}.h5 --channel /output/speed --spectrogram"),
        ("samples", 10.0, "spectrum long{n}.h5 --channel /output/speed --envelope-hz 500,2000"),
        ("samples", 10.0, "export run{n}.h5 --channel /pins/force[0] -o out.csv"),
        ("samples", 10.0, "report run{n}.h5"),
        ("samples", 10.0, "inspect run{n}.h5"),
        ("rows", 10.0, "inspect pins{n}.csv"),
        ("samples", 10.0, "compare run{n}.h5 run{n}.h5"),
        ("samples", 10.0, "compare run{n}.h5 pins{n}.csv --find-pin-numbering"),
        ("samples", 10.0, "compare run{n}.h5 pins{n}.csv --find-offset"),
        ("samples", 10.0, "fit short{n}.toml short{n}.csv --free drive.modification.equidistant_um"),
        ("cases", 10.0, "sweep preset.toml --analysis modes --vary load.inertia_kg_m2=1..{n}00 -o out.csv"),
        ("pins", 10.0, "optimize pins{n}.toml"),
        ("recorded rows", 10.0, "select cycle{n}.toml"),
        ("pins", 10.0, "reduce pins{n}.toml"),
    ];

    fn rvdyn(folder: &Path, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rvdyn"));
        command.current_dir(folder).args(arguments).stderr(std::process::Stdio::null());
        command
    }

    /// Makes the inputs of size `n`.
    fn prepare(folder: &Path, n: u32) {
        let run = |line: String| {
            let words: Vec<_> =
                line.split(' ').map(|word| if word == "REFERENCE" { REFERENCE } else { word }).collect();
            memory_and_time(&mut rvdyn(folder, &words));
        };
        let resolve = |name: String, scenario: &str, changes: &[String]| {
            let mut command = rvdyn(folder, &["check", scenario, "--resolved"]);
            let output = command.args(changes.iter().flat_map(|change| ["--set", change])).output().unwrap();
            fs::write(folder.join(name), output.stdout).unwrap();
        };
        fs::write(folder.join("preset.toml"), "drive.preset = 'rv-40e'").unwrap();
        let (pins, radius) = (20 * n, 20 + 40 * n);
        let drive = format!(
            "drive.cycloid = {{ pins = {pins}, pin_circle_radius_mm = {radius}, pin_radius_mm = 3, eccentricity_mm = 1.2 }}
             drive.modification.equidistant_um = 8"
        );
        fs::write(folder.join(format!("pins{n}.toml")), drive).unwrap();
        let [angle, torque] = record(&folder.join("cycle.csv"), 4 * n);
        resolve(format!("cycle{n}.toml"), DUTY_CYCLE, &[angle, torque, format!("run.duration_s={}", 4 * n)]);
        resolve(format!("short{n}.toml"), REFERENCE, &[format!("run.duration_s={}", 0.3 * f64::from(n))]);

        run(format!("run short{n}.toml --set drive.modification.equidistant_um=9"));
        run(format!("export short{n}.h5 --channel /output/transmission_error --channel /input/torque"));
        run(format!("run REFERENCE --set run.duration_s={} -o run{n}.h5", 3 * n));
        run(format!("export run{n}.h5 --channel /pins/force[0] -o pins{n}.csv"));
        // Both hold a turn of the output, from which a spectrum separates single orders.
        run(format!(
            "run REFERENCE --set run.duration_s={} --set run.channels=['/input','/output'] -o long{n}.h5",
            20 * n
        ));
    }

    pub fn main() {
        let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
        let folder = tempfile::tempdir().unwrap();
        [1, 10].into_iter().for_each(|n| prepare(folder.path(), n));
        println!("ten times the   usual s  large s  ratio  command");
        let mut failures = Vec::new();
        for (size, growth, line) in JOBS {
            if !wanted.is_empty() && !wanted.iter().any(|name| line.starts_with(name)) {
                continue;
            }
            let [usual, large] = ["1", "10"].map(|n| {
                let line = line.replace("{n}", n);
                let time =
                    |_| memory_and_time(&mut rvdyn(folder.path(), &line.split(' ').collect::<Vec<_>>())).1;
                (0..ROUNDS).map(time).fold(f64::INFINITY, f64::min)
            });
            println!("{size:14}  {usual:7.3}  {large:7.3}  {:5.1}  {line}", large / usual);
            failures.extend((large > ALLOWANCE * growth * usual).then_some(line));
        }
        assert!(failures.is_empty(), "these grow faster than their job: {failures:#?}");
    }
}
