//! The runs of a selection.

use serde::Serialize;

use crate::{
    ErrorCode, Monitor, Result, Scenario, Simulation, Stage, Summary, Warning, WarningCode,
    dynamics::Operation, signal::Thinner,
};

/// The points kept of each curve.
const POINTS: usize = 20_000;
/// A motion that only a run gives is sampled at most this often, and in at least and at most so many intervals.
const SAMPLING: (f64, f64, f64) = (0.005, 20.0, 2000.0);
/// An emergency stop is followed for this long after the drive has come to rest, s.
const AFTER_STOP: f64 = 0.5;

/// What a run shows of the chosen size, with oscillation, backlash and friction.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SimulatedSize {
    /// The true peak of the output torque in the cycle.
    pub peak_torque_nm: f64,
    /// The cycle, without any emergency stop.
    pub cycle: Summary,
    /// A second run, in which the brake closes.
    pub stop: Option<Summary>,
    /// The output's speed in rad/s, its torque in N·m and the tool's error in m, each against the time in s.
    #[serde(skip)]
    pub(crate) curves: [Vec<(f64, f64)>; 3],
}

fn without_brake(scenario: &Scenario) -> Result<Simulation> {
    let operation = Operation { brake: None, ..scenario.operation.clone() };
    Simulation::of(&scenario.drive, &operation, &scenario.settings)
}

/// The times in s and the input's speeds in rad/s in a run of the `scenario`.
pub(super) fn input_speeds(scenario: &Scenario, monitor: &Monitor) -> Result<Vec<(f64, f64)>> {
    let (mut run, duration) = (without_brake(scenario)?, scenario.settings.duration);
    let intervals = (duration / SAMPLING.0).ceil().clamp(SAMPLING.1, SAMPLING.2);
    let mut speeds = vec![(0.0, run.sample().input_speed)];
    for index in 1..=intervals as u32 {
        monitor.check()?;
        speeds.push((duration * f64::from(index) / intervals, run.step(duration / intervals)?.input_speed));
    }
    Ok(speeds)
}

/// The runs of the scenario that is `sized` as the preset `name`, and their warnings. A run that fails is one of those.
pub(super) fn simulate(
    name: &str,
    sized: &Scenario,
    monitor: &Monitor,
) -> Result<(Option<SimulatedSize>, Vec<Warning>)> {
    let mut warnings = Vec::new();
    let mut note = |run: &str, outcome: Result<&Summary, &crate::Error>| match outcome {
        Ok(summary) => {
            // No samples are stored, the rigid cycle has said if it is cut short, and a stop is neither sustained nor
            // followed until it has settled.
            let is_new = |warning: &&Warning| match warning.code() {
                WarningCode::Aliasing => false,
                WarningCode::ShortSpan => summary.emergency_stop.is_some(),
                WarningCode::ContactFatigue | WarningCode::NotSettled => summary.emergency_stop.is_none(),
                _ => true,
            };
            let prefixed = |warning: &Warning| {
                warning.code().warning(format!("in the {name}'s {run}, {}", warning.template()))
            };
            warnings.extend(summary.warnings.iter().filter(is_new).map(prefixed));
            Ok(())
        }
        Err(error) if error.code() == ErrorCode::Interrupted => Err(error.clone()),
        Err(error) => {
            warnings.push(
                WarningCode::NotChecked
                    .warning(format!("the {name}'s {run} could not be simulated: {}", error.template())),
            );
            Ok(())
        }
    };
    let cycle = cycle(sized, monitor);
    note("cycle", cycle.as_ref().map(|found| &found.cycle))?;
    let Ok(mut found) = cycle else { return Ok((None, warnings)) };
    if let Some(brake) = sized.operation.brake {
        let stop = stop(sized, brake.time, monitor);
        note("emergency stop", stop.as_ref())?;
        found.stop = stop.ok();
    }
    Ok((Some(found), warnings))
}

fn cycle(sized: &Scenario, monitor: &Monitor) -> Result<SimulatedSize> {
    let mut run = without_brake(sized)?;
    let (samples, rate, forward) = (run.plan().samples, run.plan().sample_rate, sized.drive.forward());
    let (mut curves, mut done) = ([(); 3].map(|()| Thinner::new(samples as usize, POINTS)), 0);
    run.run(&mut |sample: &crate::Sample| {
        for (curve, value) in
            curves.iter_mut().zip([forward * sample.output_speed, sample.output_torque, sample.tool_error])
        {
            curve.extend(&[value]);
        }
        done += 1;
        monitor.report(Stage::Simulating, done, Some(samples));
        monitor.check()
    })?;
    let curves = curves
        .map(|curve| curve.finish().into_iter().map(|(index, value)| (index as f64 / rate, value)).collect());
    let cycle = run.summary();
    Ok(SimulatedSize { peak_torque_nm: cycle.torque_limits.peak_nm, cycle, stop: None, curves })
}

/// The run with a brake that closes at `time`, until a little after it has stopped the drive.
fn stop(sized: &Scenario, time: f64, monitor: &Monitor) -> Result<Summary> {
    let mut run = Simulation::of(&sized.drive, &sized.operation, &sized.settings)?;
    let mut end = f64::INFINITY;
    while !run.is_finished() && run.sample().time < end {
        monitor.check()?;
        let before = run.sample().input_speed;
        run.advance()?;
        if run.sample().time > time && before * run.sample().input_speed <= 0.0 {
            end = end.min(run.sample().time + AFTER_STOP);
        }
    }
    Ok(run.summary())
}
