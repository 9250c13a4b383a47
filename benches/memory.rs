//! Peak memory and processor time of whole runs, against their duration.
//!
//! `cargo bench --bench memory` fails if a run of 60 s takes 100 MB. With `-- --long` it adds one of
//! 600 s, which writes 6 GB to the temporary folder.

#[cfg(unix)]
fn main() {
    use unix::measure;

    let long = std::env::args().any(|argument| argument == "--long");
    let durations = if long { &[6, 60, 600][..] } else { &[6, 60] };
    println!("model      simulated s  file MB  peak MB  CPU ms per simulated s  memory ratio  CPU ratio");
    for model in ["torsional", "planar"] {
        let costs: Vec<_> = durations.iter().map(|&duration| measure(model, duration)).collect();
        for (&duration, cost) in durations.iter().zip(&costs) {
            let (file, memory) = (cost.file / 1e6, cost.memory / 1e6);
            let rate = 1e3 * cost.time / f64::from(duration);
            let (memory_ratio, time_ratio) = (cost.memory / costs[0].memory, cost.time / costs[0].time);
            println!(
                "{model:9}  {duration:11}  {file:7.0}  {memory:7.1}  {rate:22.1}  {memory_ratio:12.2}  {time_ratio:9.1}"
            );
            assert!(memory < 100.0, "a run of {duration} s took {memory:.0} MB");
        }
    }
}

#[cfg(not(unix))]
fn main() {
    println!("This benchmark reads a process's peak memory as Unix reports it.");
}

#[cfg(unix)]
mod unix {
    use std::process::{Command, Stdio};

    pub struct Cost {
        /// Peak resident memory, bytes.
        pub memory: f64,
        /// User and system time, s.
        pub time: f64,
        /// The result's size, bytes.
        pub file: f64,
    }

    /// Runs the reference scenario for `duration` seconds.
    pub fn measure(model: &str, duration: u32) -> Cost {
        let folder = tempfile::tempdir().unwrap();
        let output = folder.path().join("out.h5");
        let child = Command::new(env!("CARGO_BIN_EXE_rvdyn"))
            .args(["run", concat!(env!("CARGO_MANIFEST_DIR"), "/scenarios/reference.toml"), "-o"])
            .arg(&output)
            .args([
                "--set",
                &format!("run.model=\"{model}\""),
                "--set",
                &format!("run.duration_s={duration}"),
            ])
            .stdout(Stdio::null())
            .spawn()
            .map(|child| child.id() as libc::pid_t)
            .unwrap();
        let mut status = -1;
        // SAFETY: `rusage` is plain numbers, and both pointers outlive the call.
        let usage = unsafe {
            let mut usage = std::mem::zeroed();
            libc::wait4(child, &mut status, 0, &mut usage);
            usage
        };
        assert_eq!(status, 0, "the run failed");
        let seconds = |time: libc::timeval| time.tv_sec as f64 + 1e-6 * time.tv_usec as f64;
        Cost {
            memory: usage.ru_maxrss as f64 * if cfg!(target_os = "macos") { 1.0 } else { 1024.0 },
            time: seconds(usage.ru_utime) + seconds(usage.ru_stime),
            file: output.metadata().unwrap().len() as f64,
        }
    }
}
