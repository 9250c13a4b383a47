//! How the shaft moved during a trace: from a tachometer, or from what a scenario commands.

use std::f64::consts::TAU;

use crate::{
    Error, Result, Scenario,
    dynamics::Input,
    report::vibration::Record,
    signal::resample,
    traces::{Series, Trace},
};

/// The shaft's angle in rad at each of `times`, from a column of its speed or of its angle. An angle
/// may wrap round after whole turns, as an encoder's does.
pub(super) fn tacho_angle(trace: &Trace, name: &str, times: &[f64]) -> Result<Vec<f64>> {
    let column = trace.column(name)?;
    let Series { x, y } = column.history()?.without_repeats();
    let steps = || x.windows(2).zip(y.windows(2));
    let advances: Vec<f64> = match (column.factor_to("rad"), column.factor_to("rad/s")) {
        (Ok(Some(scale)), _) => {
            unwrapped(steps().map(|(x, y)| (x[1] - x[0], scale * (y[1] - y[0]))).collect())
        }
        (_, Ok(Some(scale))) => steps().map(|(x, y)| scale * y[0].midpoint(y[1]) * (x[1] - x[0])).collect(),
        _ => {
            let name = &column.name;
            return Err(Error::input(format!(
                "--tacho needs an angle or a speed; if \"{name}\" is one, give its unit, as in --unit \"{name}=rpm\""
            )));
        }
    };
    Ok(resample(&x, &accumulate(advances), times.iter().copied()))
}

/// The advance of each of the `steps`, given as (time, change of angle), without the turns lost by wrapping.
fn unwrapped(steps: Vec<(f64, f64)>) -> Vec<f64> {
    // An angle that counts past one turn may gain any amount in a step, but goes on at about its speed.
    let is_counted = accumulate(steps.iter().map(|step| step.1)).iter().any(|angle| angle.abs() > 1.01 * TAU);
    let mut first: Vec<f64> = steps.iter().take(3).map(|(span, change)| change / span).collect();
    first.sort_by(f64::total_cmp);
    let mut speed = first.get(first.len() / 2).copied().unwrap_or_default();
    let advance = |(span, change): (f64, f64)| {
        let expected = if is_counted { speed * span } else { 0.0 };
        let advance = change - TAU * ((change - expected) / TAU).round();
        speed = advance / span;
        advance
    };
    steps.into_iter().map(advance).collect()
}

/// Gives `record` the motion that `scenario` commands, if it commands one.
pub(super) fn follow_command(record: &mut Record, scenario: &Scenario) {
    let (time, ratio) = (&record.time, scenario.drive.ratio());
    let (angle, note) = match &scenario.operation.input {
        Input::Speed(speed) | Input::ServoSpeed(speed, _) => (
            accumulate(time.windows(2).map(|step| speed.integral(step[0], step[1] - step[0]))),
            "is the scenario's",
        ),
        Input::Angle(angle) | Input::ServoAngle(angle, _) => {
            (time.iter().map(|&time| angle.value(time)).collect(), "is the scenario's")
        }
        Input::Torque { .. } => (Vec::new(), "is not known, so no order is named"),
    };
    record.angle = angle.iter().map(|angle| angle / ratio).collect();
    record.notes.push(format!("The speed {note}; --speed-rpm or --tacho gives the trace's own."));
}

/// 0, and then the running sum of `advances`.
fn accumulate(advances: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let add = |sum: &mut f64, advance| {
        *sum += advance;
        Some(*sum)
    };
    [0.0].into_iter().chain(advances).scan(0.0, add).collect()
}
