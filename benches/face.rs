//! What a face solve of 100 strips costs against a simulated second: `cargo bench --bench face`.
//!
//! Whole processes are timed, so `face` also pays for reading its scenario and sharing out the load.

use std::{path::Path, process::Command, time::Instant};

use tempfile::TempDir;

const CASES: [&str; 4] = ["load-sharing", "face-crowned", "face-tilted", "face-tilted-crowned"];
/// Each command counts with its quickest of this many runs, which is the one least disturbed.
const ROUNDS: usize = 15;

/// The wall time of `rvdyn COMMAND scenarios/SCENARIO.toml FLAGS` in `folder`, s.
fn time(folder: &Path, command: &str, scenario: &str, flags: &[&str]) -> f64 {
    let scenario = format!("{}/scenarios/{scenario}.toml", env!("CARGO_MANIFEST_DIR"));
    let mut process = Command::new(env!("CARGO_BIN_EXE_rvdyn"));
    process.current_dir(folder).args([command, &scenario]).args(flags);
    let once = |_| {
        let start = Instant::now();
        let output = process.output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        start.elapsed().as_secs_f64()
    };
    (0..ROUNDS).map(once).fold(f64::INFINITY, f64::min)
}

fn main() {
    let folder = TempDir::new().unwrap();
    let second = time(folder.path(), "run", "reference", &["--set", "run.duration_s=1"]);
    println!("{:<24}{:>7.1} ms", "1 s of the reference", 1e3 * second);
    for case in CASES {
        let face = time(folder.path(), "face", &format!("papers/{case}"), &["--strips", "100"]);
        println!("{case:<24}{:>7.1} ms, {:.2} of that", 1e3 * face, face / second);
        assert!(face <= second, "a face solve costs more than a simulated second");
    }
}
