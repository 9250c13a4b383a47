//! Running the binary as a user would.

use std::{
    ffi::OsStr,
    path::{Path, PathBuf},
    process::Command,
};

use serde_json::Value;
use tempfile::TempDir;

/// The absolute path of a file in the repository.
pub fn repo(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path).to_str().unwrap().to_owned()
}

/// An empty folder to run commands in.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, args: &[impl AsRef<OsStr>]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rvdyn"));
        command.current_dir(self.0.path()).args(args);
        command
    }

    /// Runs a command that must exit with `code`, and returns its stdout and stderr.
    #[track_caller]
    pub fn exits(&self, code: i32, args: &[impl AsRef<OsStr>]) -> (String, String) {
        let output = self.command(args).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(code), "{stdout}{stderr}");
        assert!(
            !format!("{stdout}{stderr}").contains('\u{fdd1}'),
            "an option is not spelled: {stdout}{stderr}"
        );
        (stdout, stderr)
    }

    /// Runs a command that must succeed, and returns its stdout.
    #[track_caller]
    pub fn ok(&self, args: &[impl AsRef<OsStr>]) -> String {
        self.exits(0, args).0
    }

    /// Runs a command that must succeed with `--json`, and returns what it printed.
    #[track_caller]
    pub fn json(&self, args: &[&str]) -> Value {
        serde_json::from_str(&self.ok(&[args, &["--json"]].concat())).unwrap()
    }

    /// Runs a command that must refuse its input, and returns its stderr.
    #[track_caller]
    pub fn refused(&self, args: &[impl AsRef<OsStr>]) -> String {
        self.exits(2, args).1
    }
}

/// A JSON number.
#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

/// Asserts that `actual` is within the fraction `tolerance` of `expected`.
#[track_caller]
pub fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    let off = (actual - expected).abs() / expected.abs();
    assert!(off <= tolerance, "{actual} is off {expected} by {off:.2e}, more than {tolerance:.2e}");
}
