//! Peak memory and processor time of whole runs and their reports, against their duration.
//!
//! `cargo bench --bench memory` fails if a run of 60 s takes 100 MB, or if its report takes 200 MB to make
//! or 10 MB to keep. It also fails if an hour of a repeated duty cycle takes 100 MB, or 200 MB when it is replayed
//! from a recording of 1 kHz or from its result. With `-- --long` it adds a run of 600 s, which writes 6 GB to the temporary folder.

#[cfg(unix)]
#[path = "support/cycle.rs"]
mod cycle;
#[cfg(unix)]
mod support;

#[cfg(unix)]
fn main() {
    use unix::measure;

    let long = std::env::args().any(|argument| argument == "--long");
    let durations = if long { &[6, 60, 600][..] } else { &[6, 60] };
    println!("model      simulated s  file MB  peak MB  CPU ms per simulated s  memory ratio  CPU ratio");
    let mut reports = String::from("report of  simulated s  page MB  peak MB");
    for model in ["torsional", "planar"] {
        let costs: Vec<_> = durations.iter().map(|&duration| measure(model, duration)).collect();
        for (&duration, [cost, report]) in durations.iter().zip(&costs) {
            let (file, memory) = (cost.file / 1e6, cost.memory / 1e6);
            let rate = 1e3 * cost.time / f64::from(duration);
            let (memory_ratio, time_ratio) = (cost.memory / costs[0][0].memory, cost.time / costs[0][0].time);
            println!(
                "{model:9}  {duration:11}  {file:7.0}  {memory:7.1}  {rate:22.1}  {memory_ratio:12.2}  {time_ratio:9.1}"
            );
            assert!(memory < 100.0, "a run of {duration} s took {memory:.0} MB");
            let (page, memory) = (report.file / 1e6, report.memory / 1e6);
            reports += &format!("\n{model:9}  {duration:11}  {page:7.1}  {memory:7.1}");
            assert!(page < 10.0 && memory < 200.0, "{reports}");
        }
    }
    println!("\n{reports}");

    println!("\nan hour of a duty cycle  file MB  peak MB  CPU s");
    for (name, cost) in unix::hours() {
        println!("{name:23}  {:7.0}  {:7.1}  {:5.0}", cost.file / 1e6, cost.memory / 1e6, cost.time);
        assert!(
            cost.memory < if name == "repeated" { 100e6 } else { 200e6 },
            "{name} took {:.0} MB",
            cost.memory / 1e6
        );
    }
}

#[cfg(not(unix))]
fn main() {
    println!("This benchmark reads a process's peak memory as Unix reports it.");
}

#[cfg(unix)]
mod unix {
    use std::{fs, path::Path, process::Command};

    use crate::cycle::DUTY_CYCLE;

    pub struct Cost {
        /// Peak resident memory, bytes.
        pub memory: f64,
        /// User and system time, s.
        pub time: f64,
        /// The output's size, bytes.
        pub file: f64,
    }

    /// Runs the reference scenario for `duration` seconds, and then makes its report.
    pub fn measure(model: &str, duration: u32) -> [Cost; 2] {
        let folder = tempfile::tempdir().unwrap();
        let scenario = concat!(env!("CARGO_MANIFEST_DIR"), "/scenarios/reference.toml");
        let (model, duration) = (format!("run.model=\"{model}\""), format!("run.duration_s={duration}"));
        [
            cost(&["run", scenario, "--set", &model, "--set", &duration], &folder.path().join("out.h5")),
            cost(&["report", "out.h5"], &folder.path().join("out.html")),
        ]
    }

    /// Runs an hour of a robot's duty cycle in each of the ways to state it. Only the shafts' channels are stored.
    pub fn hours() -> [(&'static str, Cost); 3] {
        let folder = tempfile::tempdir().unwrap();
        let run = |scenario: &str, changes: &[&str], output: &str| {
            let changes = changes.iter().flat_map(|change| ["--set", change]);
            cost(
                &["run", scenario].into_iter().chain(changes).collect::<Vec<_>>(),
                &folder.path().join(output),
            )
        };
        let hour = ["run.duration_s=3600", "run.sample_rate_hz=100", "run.channels=['/input', '/output']"];
        let repeated = run(DUTY_CYCLE, &hour, "repeated.h5");
        let recording = folder.path().join("cycle.csv");
        let columns = crate::cycle::record(&recording, 3600);
        let replayed =
            run(DUTY_CYCLE, &[&hour[..], &columns.each_ref().map(String::as_str)].concat(), "replayed.h5");
        fs::remove_file(recording).unwrap();
        [
            ("repeated", repeated),
            ("recorded", replayed),
            ("from its result", run("replayed.h5", &[], "again.h5")),
        ]
    }

    /// Runs a command in the folder of its `output`.
    fn cost(arguments: &[&str], output: &Path) -> Cost {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rvdyn"));
        command.current_dir(output.parent().unwrap()).args(arguments).arg("-o").arg(output);
        let (memory, time) = crate::support::memory_and_time(&mut command);
        Cost { memory, time, file: output.metadata().unwrap().len() as f64 }
    }
}
