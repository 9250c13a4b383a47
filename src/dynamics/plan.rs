//! The time step and the samples of a run, chosen before it starts.

use std::f64::consts::TAU;

use super::{
    channel_set::ChannelSet,
    inertia::{FirstMode, Inertia},
    load_envelope::LoadEnvelope,
    operation::{Input, ModelKind, Operation, Settings},
    sampling::Sampling,
    steady::steady_span,
    step_size::StepSize,
};
use crate::{
    Error, Result, Warning, WarningCode,
    drive::Drive,
    mechanism::OUTPUT,
    statics::{
        Statics, binding,
        modes::{Mounting, Pole},
    },
};

pub(super) const MAX_STEPS: f64 = 1e10;
/// The minimum number of steps per period of the first mode.
const MIN_PER_MODE: f64 = 10.0;
/// Steps per period of the first mode for the torsional model under smooth loads, which gains nothing from
/// more.
const SMOOTH_PER_MODE: f64 = 12.5;
/// Steps per period of the first mode that capture the peak of an oscillation and match the planar model's
/// accuracy.
const PER_MODE: f64 = 20.0;
/// Steps per period of the first mode that keep the generalised-α method from damping it.
const DAMPED_PER_MODE: f64 = 40.0;
/// Steps per period of the fastest mesh: the fewest without a warning, and by default.
const PER_MESH: (f64, f64) = (6.0, 25.0);
/// Steps per period of the highest frequency that counts as resolved. The generalised-α method overstates an
/// inertial force by `(ωh)²/4`, which is 7 % there.
const PER_RESOLVED_PERIOD: f64 = 12.0;
/// Steps per period of the inputs and loads.
const PER_INPUT: f64 = 20.0;
/// A step that spans several samples is at most this fraction of the longest, so that linear interpolation is within 1 %
/// of an oscillation's amplitude.
const SPANNING_STEP: f64 = 0.5;
/// The most steps in a tick.
const STEPS_PER_TICK: f64 = 4000.0;

/// The step sizes, sampling and estimates of a run.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub model: ModelKind,
    /// Simulated time, s.
    pub duration: f64,
    /// The step in smooth motion at the top speed, s.
    pub step: f64,
    pub(super) step_size: StepSize,
    /// The factor by which the steps are shorter than usual.
    pub(super) refinement: f64,
    /// The longest step that `run.step_s` may ask for, s.
    pub longest_step: f64,
    /// A run can be paused after every tick. That is a sample interval, or a part of one that takes very many steps, s.
    pub(super) tick: f64,
    pub(super) ticks_per_sample: u64,
    /// Sample rate, Hz.
    pub sample_rate: f64,
    /// The number of samples, including those at time 0 and at the end.
    pub samples: u64,
    /// An estimate of the first torsional mode at the peak torque, without the servo's loop. The step
    /// resolves it, since a servo at its torque limit leaves the input free, Hz.
    pub first_mode: f64,
    /// The same, unless a link or a brake makes the lowest mode another one, Hz.
    lowest_mode: f64,
    /// The same with the loop closed; `None` without a servo, or if the joint is overdamped.
    pub closed_loop_mode: Option<Pole>,
    /// An estimate of the output's top speed, rad/s.
    pub top_speed: f64,
    /// An estimate of the peak torque on the output, N·m.
    pub peak_torque: f64,
    /// The part of that which the load's own torque and weight are sure to cause, N·m.
    pub(super) load_torque: f64,
    /// The span for spectra and steady-state values: the whole run unless `is_steady`, s.
    pub steady_span: [f64; 2],
    /// Whether the user set the span or the inputs and loads are steady in it.
    pub is_steady: bool,
    /// The output's turns per second in that span, if the input sets them.
    output_frequency: Option<f64>,
    /// Whether the user set the span.
    pub(super) is_span_given: bool,
    channels: ChannelSet,
    pub warnings: Vec<Warning>,
    pub(super) inertia: Inertia,
    /// Whether the output is heavy enough for the integrator that has no damping.
    pub(super) undamped_output: bool,
    /// The inertia that the implicit method would add to the first mode, per square of the step, kg·m²/s².
    pub(super) dispersion: f64,
}

impl Plan {
    pub fn new(drive: &Drive, operation: &Operation, settings: &Settings) -> Result<Self> {
        Self::with(&mut Statics::new(drive), operation, settings)
    }

    pub(super) fn with(statics: &mut Statics, operation: &Operation, settings: &Settings) -> Result<Self> {
        let (drive, duration) = (&statics.mechanism.drive, settings.duration);
        let mut warnings = Vec::from_iter(binding(drive)?);
        let envelope = LoadEnvelope::new(drive, operation, duration);
        let lightest = 0.25 * drive.rating.torque;
        let torque = envelope.torque.clamp(lightest, 10.0 * drive.rating.torque);
        // The estimate of the torque may be more than the drive can bear, and never be reached.
        let mode = FirstMode::new(statics, torque).or_else(|_| FirstMode::new(statics, lightest))?;

        let (mechanism, drive) = (&statics.mechanism, &statics.mechanism.drive);
        let inertia = Inertia::new(mechanism, operation, settings.model, &mode);
        let mounting = Mounting { load_inertia: envelope.load_inertia, ..operation.mounting(torque, 0.0) };
        let lowest_mode = mode.two_mass(drive, &mounting).angular_frequency() / TAU;
        // The step must also resolve the flange between the drive and a link, and an input that a brake sets free.
        let flange_inertia = mounting.load_inertia - mounting.link_inertia.min(mounting.load_inertia);
        let input_held = mounting.input_held && operation.brake.is_none();
        let mut stiffest = mode
            .two_mass(drive, &Mounting { load_inertia: flange_inertia, link: None, input_held, ..mounting });
        stiffest.stiffness += mounting.link.map_or(0.0, |link| link.stiffness);
        // A light link on a heavy flange is faster still.
        let of_link = mounting.link.map_or(0.0, |link| (link.stiffness / mounting.link_inertia).sqrt());
        let first_mode = stiffest.angular_frequency().max(of_link) / TAU;
        // With the least and with the greatest inertia of the load.
        let closed_loop_modes = [0, 1].map(|end| {
            let gains = mounting.servo?.gains(operation.rigid_inertia(drive));
            let load = operation.load.values(|schedule| schedule.range(duration)[end]);
            mode.two_mass(drive, &Mounting { load_inertia: load.inertia, ..mounting })
                .closed_loop_mode(gains, load.drag)
        });
        warnings.extend(closed_loop_modes.into_iter().flatten().find_map(Pole::instability));
        let mesh = drive.mesh_frequency(envelope.speed);
        // The passing of a spall takes as many steps as a period of the mesh.
        let fastest = |speed: f64| drive.mesh_frequency(speed).max(drive.pulse_frequency(speed));

        // Newmark's method with β = 1/12 is stable up to ω·h = √6; 2 leaves a margin.
        let stable =
            2.0 * ((inertia.masses[OUTPUT].z + flange_inertia) / inertia.stiffnesses[OUTPUT].z).sqrt();
        let damped = 1.0 / (DAMPED_PER_MODE * first_mode);
        let longest_step = (1.0 / (MIN_PER_MODE * first_mode)).min(stable.max(damped));
        // An arm couples the output's rotation to its translation, and a link to its own, so they need the same, damped method.
        let has_arm = operation.load.gravity_arm.is_some() || operation.load.link.is_some();
        let (at_speed, at_rest) = match settings.step {
            Some(step) if step > longest_step => return Err(too_long(step, longest_step, first_mode)),
            Some(step) => (step, step),
            None => {
                let longest = if has_arm { damped } else { longest_step };
                let at_rest = default_step(drive, settings.model, &envelope, first_mode, longest);
                (at_rest.min(1.0 / (PER_MESH.1 * fastest(envelope.speed))), at_rest)
            }
        };
        let rate =
            settings.sample_rate.unwrap_or_else(|| default_rate(drive, operation, &envelope, first_mode));
        let intervals = (duration * rate * (1.0 - 1e-12)).ceil().max(1.0);
        // The last sample is at the duration, so the rate rises a little unless it divides that.
        let sample_rate =
            if (intervals - duration * rate).abs() < 1e-6 { rate } else { intervals / duration };
        let mut step_size = StepSize {
            at_top_speed: at_speed,
            at_rest,
            across_samples: settings.step.unwrap_or(SPANNING_STEP * at_rest),
            travel: settings
                .step
                .map_or(1.0 / (PER_MESH.1 * fastest(1.0 / drive.ratio())), |_| f64::INFINITY),
            refinement: settings.refinement,
        };
        let step = step_size.fitted(sample_rate, at_speed);
        let undamped_output = step <= stable && !has_arm;
        if undamped_output {
            step_size.at_rest = at_rest.min(stable * settings.refinement);
            step_size.across_samples = step_size.across_samples.min(step_size.at_rest);
        }
        let (steps, ticks_per_sample) =
            (duration / step, (1.0 / (sample_rate * step * STEPS_PER_TICK)).ceil());
        if !steps.is_finite() || steps.max(intervals) > MAX_STEPS {
            let (steps, step) = (steps.max(intervals), step.min(sample_rate.recip()));
            return Err(Error::input(format!(
                "{duration} s in steps of {step:.2e} s is {steps:.2e} steps; the limit is 1e10 steps. Shorten \
                 run.duration_s, or ease what sets the step: run.step_s, run.sample_rate_hz, the speed or the first mode"
            )));
        }

        if sample_rate <= 2.0 * mesh {
            warnings.push(WarningCode::Aliasing.warning(format!(
                "sampling at {sample_rate:.0} Hz aliases the {mesh:.0} Hz mesh; set run.sample_rate_hz above {:.0}, or \
                 leave it out",
                2.0 * mesh
            )));
        }
        if step * mesh > 1.0 / PER_MESH.0 {
            warnings.push(WarningCode::CoarseStep.warning(format!(
                "a step of {step:.2e} s does not resolve the {mesh:.0} Hz mesh; leave run.step_s out"
            )));
        } else if step * fastest(envelope.speed) > 1.0 / PER_MESH.0 {
            warnings.push(WarningCode::CoarseStep.warning(format!(
                "a step of {step:.2e} s does not resolve the passing of a spall; leave run.step_s out"
            )));
        }
        let (command, derivative) = operation.input.command();
        if operation.input.is_prescribed()
            && operation.input_inertia > 0.0
            && command.has_speed_jumps(derivative, duration)
        {
            warnings.push(WarningCode::SpeedJump.warning(
                "the input's speed changes in jumps, and the input torque leaves out what the motor's inertia takes \
                 in them; give a speed without jumps, or add input.servo",
            ));
        }
        let span = steady_span(operation, settings, step_size.fitted(sample_rate, step_size.at_rest));
        let steady_span = span.unwrap_or([0.0, duration]);
        Ok(Self {
            model: settings.model,
            duration,
            step,
            step_size,
            refinement: settings.refinement,
            longest_step,
            tick: 1.0 / (sample_rate * ticks_per_sample),
            ticks_per_sample: ticks_per_sample as u64,
            sample_rate,
            samples: intervals as u64 + 1,
            first_mode,
            lowest_mode,
            closed_loop_mode: closed_loop_modes[0],
            top_speed: envelope.speed,
            peak_torque: envelope.torque,
            load_torque: envelope.load_torque,
            steady_span,
            is_steady: span.is_some(),
            output_frequency: commanded_speed(&operation.input, steady_span)
                .map(|speed| speed.abs() / drive.reduction() / TAU)
                .filter(|&turns| turns > 0.0),
            is_span_given: settings.steady_span.is_some(),
            channels: settings.channels,
            warnings,
            dispersion: if undamped_output { mode.dispersion(&inertia, TAU * first_mode) } else { 0.0 },
            inertia,
            undamped_output,
        })
    }

    /// The frequency at which the joint oscillates, under its servo if it has one, Hz.
    pub fn joint_mode(&self) -> f64 {
        self.closed_loop_mode.map_or(self.lowest_mode, Pole::frequency)
    }

    /// The number of steps, if all were those of the top speed.
    pub fn steps(&self) -> u64 {
        (self.duration / self.step).round() as u64
    }

    /// The longest base step, s.
    pub(super) fn step_at_rest(&self) -> f64 {
        self.step_size.fitted(self.sample_rate, self.step_size.at_rest)
    }

    pub fn sampling(&self) -> Sampling {
        Sampling {
            channels: self.channels,
            samples: self.samples as usize,
            rate: self.sample_rate,
            steady_span: self.is_steady.then_some(self.steady_span),
            output_frequency: self.output_frequency,
        }
    }

    /// The time after so many `ticks`, s.
    #[inline]
    pub(super) fn time(&self, ticks: u64) -> f64 {
        // Signed integers convert in one instruction.
        self.duration * (ticks as i64 as f64 / ((self.samples - 1) * self.ticks_per_sample) as i64 as f64)
    }
}

/// The highest frequency that steps of this length resolve, Hz.
pub(crate) fn resolved_band(step: f64) -> f64 {
    1.0 / (PER_RESOLVED_PERIOD * step)
}

/// The input's commanded speed in a steady span, rad/s; `None` under a torque.
fn commanded_speed(input: &Input, [from, to]: [f64; 2]) -> Option<f64> {
    match input {
        Input::Speed(speed) | Input::ServoSpeed(speed, _) => Some(speed.value(from.midpoint(to))),
        Input::Angle(angle) | Input::ServoAngle(angle, _) => {
            Some((angle.value(to) - angle.value(from)) / (to - from))
        }
        Input::Torque { .. } => None,
    }
}

/// The step at low speed, if the user sets none: no more than `longest`, s.
fn default_step(
    drive: &Drive,
    model: ModelKind,
    envelope: &LoadEnvelope,
    first_mode: f64,
    longest: f64,
) -> f64 {
    let is_smooth =
        model == ModelKind::Torsional && !envelope.has_jump && envelope.time_scale * first_mode > 10.0;
    let per_mode = if is_smooth { SMOOTH_PER_MODE } else { PER_MODE };
    let mut step =
        longest.min(1.0 / (per_mode * first_mode)).min((envelope.time_scale / PER_INPUT).max(longest / 50.0));
    if model == ModelKind::Planar {
        // However heavy the load, follow a disc's bouncing on its bearings.
        let bearings = drive.cranks.count as f64 * drive.bearings.disc.stiffness;
        step = step.min(4.0 * (drive.cycloid.disc.mass / bearings).sqrt());
    }
    step
}

/// The sample rate, if the user sets none: an analyser's 2.56 times the fourth harmonic of the fastest
/// mesh, and enough for the first mode and the inputs, Hz.
fn default_rate(drive: &Drive, operation: &Operation, envelope: &LoadEnvelope, first_mode: f64) -> f64 {
    // The speed of a free input is only an estimate.
    let speed =
        if operation.input.is_prescribed() { envelope.speed } else { envelope.speed.max(drive.rating.speed) };
    let inputs = PER_INPUT / 2.0 / envelope.time_scale.max(1e-4);
    round_up((2.56 * 4.0 * drive.mesh_frequency(speed)).max(4.0 * first_mode).max(inputs).max(1e3))
}

fn too_long(step: f64, longest: f64, first_mode: f64) -> Error {
    let digit = 10f64.powf(longest.log10().floor() - 2.0);
    let cause = match step * first_mode * MIN_PER_MODE > 1.0 {
        true => format!("to resolve the first mode, at about {first_mode:.0} Hz"),
        false => "to be stable with so light an output".to_owned(),
    };
    Error::input(format!(
        "run.step_s = {step:e} is too large {cause}. The largest step that works is {:.2e} s; leave the key out to \
         have one chosen",
        (longest / digit).floor() * digit
    ))
}

/// The next of 1, 2, 5, 10, 20, ... at or above `value`.
fn round_up(value: f64) -> f64 {
    let decade = 10f64.powi(value.log10().floor() as i32);
    [1.0, 2.0, 5.0]
        .map(|digit| digit * decade)
        .into_iter()
        .find(|&round| round >= value)
        .unwrap_or(10.0 * decade)
}
