//! What a process costs, as Unix reports it.

use std::process::{Command, Stdio};

/// Runs `command`, which must succeed. Returns its peak resident memory in bytes, and its user and system
/// time in s.
pub fn memory_and_time(command: &mut Command) -> (f64, f64) {
    let child = command.stdout(Stdio::null()).spawn().map(|child| child.id() as libc::pid_t).unwrap();
    let mut status = -1;
    // SAFETY: `rusage` is plain numbers, and both pointers outlive the call.
    let usage = unsafe {
        let mut usage = std::mem::zeroed();
        libc::wait4(child, &mut status, 0, &mut usage);
        usage
    };
    assert_eq!(status, 0, "{command:?} failed");
    let seconds = |time: libc::timeval| time.tv_sec as f64 + 1e-6 * time.tv_usec as f64;
    let memory = usage.ru_maxrss as f64 * if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    (memory, seconds(usage.ru_utime) + seconds(usage.ru_stime))
}
