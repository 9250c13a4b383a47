//! Runs that are interrupted, killed, resumed or raced.

use std::{
    fs,
    process::{Child, Command, Stdio},
    thread::sleep,
    time::{Duration, Instant},
};

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{Rng, SeedableRng},
};
use rvdyn::{ResultFile, Status};

use super::{SHORT_RUN, assert_says, contents, folder, listing};
use crate::support::Folder;

const PARTIAL: &str = "drive.partial.h5";

/// A run that no test waits for.
const ENDLESS_RUN: &[&str] =
    &["run", "drive.toml", "--set", "run.duration_s=3000", "--set", "run.sample_rate_hz=10"];

/// A child that a failing test does not leave behind.
struct Running(Child);

impl Running {
    fn start(command: &mut Command) -> Self {
        Self(command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap())
    }

    /// Waits until `ready`, or until the child has ended.
    fn until(mut self, ready: impl Fn() -> bool) -> Self {
        while !ready() && self.0.try_wait().unwrap().is_none() {
            sleep(Duration::from_millis(1));
        }
        self
    }

    fn signal(&mut self, signal: libc::c_int) {
        if self.0.try_wait().unwrap().is_none() {
            // SAFETY: the child has not been waited for, so the id is still its own.
            unsafe { libc::kill(self.0.id() as libc::pid_t, signal) };
        }
    }

    /// Sends `signal`, and returns the exit code and stderr.
    fn stop(mut self, signal: libc::c_int) -> (Option<i32>, String) {
        self.signal(signal);
        let stderr = std::io::read_to_string(self.0.stderr.take().unwrap()).unwrap();
        (self.0.wait().unwrap().code(), stderr)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

fn saved_samples(folder: &Folder) -> usize {
    ResultFile::open(folder.path(PARTIAL)).map_or(0, |partial| partial.samples())
}

#[track_caller]
fn assert_same(result: &ResultFile, unbroken: &ResultFile) {
    assert_eq!((result.status(), result.samples()), (Status::Complete, unbroken.samples()));
    assert!(contents(result, result.samples()) == contents(unbroken, unbroken.samples()));
    assert!(result.spectrum("disc_bearing").unwrap() == unbroken.spectrum("disc_bearing").unwrap());
    assert_eq!(result.summary_json(), unbroken.summary_json());
}

#[test]
fn an_interrupted_run_resumes_to_the_same_result() {
    for (model, signal) in [("planar", libc::SIGINT), ("torsional", libc::SIGTERM)] {
        // A run that outpaces its signal is tried again, twice as long.
        let interrupted = (0..10).any(|doublings| {
            let folder = folder();
            let settings = [
                format!("run.duration_s={}", 0.125 * f64::from(1 << doublings)),
                format!("run.model=\"{model}\""),
            ];
            let run = ["run", "drive.toml", "--set", &settings[0], "--set", &settings[1]];
            let running = Running::start(&mut folder.command(&run)).until(|| saved_samples(&folder) > 0);
            let (code, stderr) = running.stop(signal);
            if code == Some(0) {
                return false;
            }
            assert_eq!(code, Some(1));
            assert_says(&stderr, &["interrupted at", PARTIAL, "--resume"]);
            assert_eq!(listing(&folder), [PARTIAL, "drive.toml"]);

            folder.ok(&[&run[..], &["-o", "unbroken.h5"]].concat());
            let [partial, unbroken] =
                [PARTIAL, "unbroken.h5"].map(|name| ResultFile::open(folder.path(name)).unwrap());
            assert_eq!(partial.status(), Status::Interrupted);
            assert!(contents(&partial, partial.samples()) == contents(&unbroken, partial.samples()));
            let warning = folder.exits(0, &["export", PARTIAL, "--channel", "/time"]).1;
            assert_says(&warning, &["warning:", "`interrupted`"]);

            let other = [&run[..], &["--resume", "--set", "drive.carrier.mass_kg=4"]].concat();
            assert_says(&folder.refused(&other), &["different scenario", "mass_kg = 3", "mass_kg = 4"]);
            folder.ok(&[&run[..], &["--resume"]].concat());
            assert_same(&ResultFile::open(folder.path("drive.h5")).unwrap(), &unbroken);
            assert_says(&folder.refused(&[&run[..], &["--resume"]].concat()), &["there is no", PARTIAL]);
            true
        });
        assert!(interrupted);
    }
}

#[test]
fn a_kill_at_any_moment_spoils_no_result() {
    let folder = folder();
    // A run just long enough to have a checkpoint, however fast this build is.
    let timed = |doublings: u8| {
        let (duration, started) =
            (format!("run.duration_s={}", 0.01 * f64::from(1 << doublings)), Instant::now());
        folder.ok(&["run", "drive.toml", "--set", &duration, "-o", "unbroken.h5"]);
        (duration, started.elapsed())
    };
    let (duration, length) = (0..12).map(timed).find(|(_, length)| length.as_millis() > 120).unwrap();
    let run = ["run", "drive.toml", "--set", &duration];
    let unbroken = ResultFile::open(folder.path("unbroken.h5")).unwrap();
    folder.ok(SHORT_RUN);
    let older = fs::read(folder.path("drive.h5")).unwrap();

    let mut random = ChaCha8Rng::seed_from_u64(9);
    for kill in 0..100 {
        folder.write("drive.h5", &older);
        let _ = fs::remove_file(folder.path(PARTIAL));
        let running = Running::start(&mut folder.command(&run));
        sleep(length.mul_f64(f64::from(random.next_u32()) / f64::from(u32::MAX)));
        running.stop(libc::SIGKILL);

        if fs::read(folder.path("drive.h5")).unwrap() != older {
            assert_same(&ResultFile::open(folder.path("drive.h5")).unwrap(), &unbroken);
        }
        match ResultFile::open(folder.path(PARTIAL)) {
            Err(error) => {
                assert!(!folder.path(PARTIAL).exists() || error.to_string().contains("is damaged"), "{error}")
            }
            Ok(partial) => {
                assert_eq!(partial.status(), Status::Interrupted);
                assert!(contents(&partial, partial.samples()) == contents(&unbroken, partial.samples()));
                if kill % 8 == 0 {
                    folder.ok(&[&run[..], &["--resume"]].concat());
                    assert_same(&ResultFile::open(folder.path("drive.h5")).unwrap(), &unbroken);
                }
            }
        }
    }
}

#[test]
fn a_run_that_was_killed_as_it_finished_is_recovered() {
    let folder = folder();
    folder.ok(SHORT_RUN);
    fs::rename(folder.path("drive.h5"), folder.path(".drive.partial.h5.draft")).unwrap();
    assert_says(&folder.refused(&[SHORT_RUN, &["--resume"]].concat()), &[PARTIAL, "had finished", "rename"]);
    assert_eq!(ResultFile::open(folder.path(PARTIAL)).unwrap().status(), Status::Complete);
}

#[test]
fn a_second_run_at_one_output_is_refused_until_the_first_ends() {
    let folder = folder();
    let first = Running::start(&mut folder.command(ENDLESS_RUN)).until(|| saved_samples(&folder) > 0);
    for extra in [&[][..], &["--resume"], &["-o", "./drive.h5"]] {
        assert_says(
            &folder.exits(1, &[SHORT_RUN, extra].concat()).1,
            &["another run is writing", "drive.h5"],
        );
    }
    folder.ok(&[SHORT_RUN, &["-o", "other.h5"]].concat());
    assert_eq!(first.stop(libc::SIGKILL).0, None, "the first run went on");
    folder.ok(SHORT_RUN);
    assert_eq!(listing(&folder), ["drive.h5", "drive.toml", "other.h5"]);
}

#[test]
fn a_run_under_nohup_outlives_its_terminal() {
    let folder = folder();
    let mut nohup = Command::new("nohup");
    nohup.arg(env!("CARGO_BIN_EXE_rvdyn")).args(ENDLESS_RUN).current_dir(folder.path(""));
    let mut running = Running::start(&mut nohup).until(|| saved_samples(&folder) > 0);
    running.signal(libc::SIGHUP);
    // Two checkpoints later, it would long have stopped.
    for _ in 0..2 {
        let saved = saved_samples(&folder);
        running = running.until(|| saved_samples(&folder) > saved);
    }
    assert_eq!(running.stop(libc::SIGKILL).0, None);
}

#[test]
fn an_interrupted_export_leaves_nothing_behind() {
    let folder = folder();
    folder.ok(&["run", "drive.toml", "--set", "run.duration_s=4"]);
    let is_writing = || {
        let mut drafts = listing(&folder).into_iter().filter(|name| name.starts_with('.'));
        drafts.any(|name| fs::metadata(folder.path(&name)).is_ok_and(|draft| draft.len() > 0))
    };
    let running = Running::start(&mut folder.command(&["export", "drive.h5"])).until(is_writing);
    assert_eq!(running.stop(libc::SIGINT), (Some(1), "error: interrupted\n".to_owned()));
    assert_eq!(listing(&folder), ["drive.h5", "drive.toml"]);
}
