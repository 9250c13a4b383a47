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
/// may wrap round at each turn, as an encoder's does.
pub(super) fn tacho_angle(trace: &Trace, name: &str, times: &[f64]) -> Result<Vec<f64>> {
    let column = trace.column(name)?;
    let Series { x, y } = column.history()?.without_repeats();
    let steps = || x.windows(2).zip(y.windows(2));
    let advances: Vec<f64> = match (column.factor_to("rad"), column.factor_to("rad/s")) {
        (Ok(Some(scale)), _) => {
            // An angle that goes well past one turn is counted on, and may gain any amount in a step.
            let wraps = y.iter().all(|angle| scale * (angle - y[0]).abs() < 1.01 * TAU);
            let unwrapped = |step: f64| if wraps { step - TAU * (step / TAU).round() } else { step };
            steps().map(|(_, y)| unwrapped(scale * (y[1] - y[0]))).collect()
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
