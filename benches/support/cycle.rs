//! A robot's duty cycle, as a table that repeats and as a logger would record it.

use std::{
    f64::consts::FRAC_PI_2,
    fs::File,
    io::{BufWriter, Write},
    path::Path,
};

pub const DUTY_CYCLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/cases/duty-cycle.toml");

/// Writes so many `seconds` of that cycle at 1 kHz, with a load torque and a column that is not used. Returns the
/// overrides that replay the file.
pub fn record(path: &Path, seconds: u32) -> [String; 2] {
    let mut file = BufWriter::new(File::create(path).unwrap());
    writeln!(file, "time [s],angle [deg],current [A],torque [N*m]").unwrap();
    for time in (0..=1000 * seconds).map(|row| f64::from(row) / 1000.0) {
        let moved = |start: f64| {
            let share = ((time % 4.0 - start) / 1.2).clamp(0.0, 1.0);
            share * share * (3.0 - 2.0 * share)
        };
        let (angle, torque) = (10890.0 * (moved(0.2) - moved(2.2)), 200.0 * (FRAC_PI_2 * time).sin());
        writeln!(file, "{time:.3},{angle:.6},{:.3},{torque:.3}", torque / 50.0).unwrap();
    }
    file.flush().unwrap();
    [("input.angle_deg", "angle"), ("load.torque_nm", "torque")]
        .map(|(key, column)| format!("{key}={{ file = '{}', column = '{column}' }}", path.display()))
}
