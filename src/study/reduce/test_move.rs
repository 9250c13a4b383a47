//! The reduced joint against the full model, on a move through all four quadrants of speed and torque.

use serde::Serialize;

use super::{ErrorOrder, ReducedJoint};
use crate::{
    Inputs, Model, Monitor, Result, Sample, Scenario, Warning, WarningCode,
    dynamics::{Input, Integrator, Interpolation, Load, Operation, Schedule, Settings},
    signal::rms,
    units::{ARCSEC, RPM},
};

/// The input's speed and the load's torque against time in s, as shares of their peaks.
const SPEED: [(f64, f64); 6] = [(0.0, 0.0), (0.2, 1.0), (0.3, 1.0), (0.6, -1.0), (0.8, -1.0), (1.0, 0.0)];
const LOAD: [(f64, f64); 4] = [(0.1, 1.0), (0.35, -1.0), (0.6, -1.0), (0.85, 1.0)];
/// The peak acceleration of that move per peak speed, 1/s.
const ACCELERATION: f64 = 10.0;
/// The share of the working torque that accelerating the load may take.
const INERTIAL_SHARE: f64 = 0.25;
const DURATION: f64 = 1.0;
const SAMPLES: usize = 1000;
/// An error of the angle above this share of the twist gets a warning.
const TOLERATED: f64 = 0.1;

/// A move of 1 s, in which the input turns forwards and back while the load reverses twice.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct TestMove {
    /// The output's top speed: the rated one, unless the load is too heavy for that.
    pub output_speed_rpm: f64,
    /// The full model's transmission error, to judge the errors of the angle by.
    pub twist_rms_arcsec: f64,
    /// The full model's input torque, to judge its errors by.
    pub input_torque_rms_nm: f64,
    /// The error of the whole joint, as JSON holds it.
    pub json: MoveError,
    /// The error of the joint as MJCF holds it: without error orders, and with friction that does not depend on load.
    pub mjcf: MoveError,
}

/// The difference between a reduced joint and the full model.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct MoveError {
    /// Of the output's angle.
    pub angle_rms_arcsec: f64,
    /// Its largest magnitude.
    pub angle_max_arcsec: f64,
    /// Of the torque that the input's motion takes.
    pub input_torque_rms_nm: f64,
}

/// The move, and how the full model answered it.
struct Reference {
    speed: Schedule,
    load: Schedule,
    /// From time 0 on. Their output angles are measured from the middle of the backlash.
    samples: Vec<Sample>,
}

impl TestMove {
    /// `centre` is the full model's deviation from its ideal angle in the middle of the backlash, rad.
    pub(super) fn run(
        scenario: &Scenario,
        joint: &ReducedJoint,
        centre: f64,
        monitor: &Monitor,
    ) -> Result<Self> {
        let (drive, inertia) = (&scenario.drive, joint.output_inertia_kg_m2 + joint.load_inertia_kg_m2);
        let top_speed = drive.rating.speed.min(INERTIAL_SHARE * joint.torque_nm / (ACCELERATION * inertia));
        let table = |points: &[(f64, f64)], peak: f64| {
            Schedule::table(
                points.iter().map(|&(time, share)| (time, share * peak)).collect::<Vec<_>>(),
                Interpolation::Smooth,
                false,
            )
        };
        let (speed, load) = (table(&SPEED, top_speed * drive.reduction()), table(&LOAD, joint.torque_nm));
        let operation = Operation {
            input: Input::Speed(speed.clone()),
            brake: None,
            tool: None,
            load: Load {
                torque: load.clone(),
                inertia: Schedule::constant(joint.load_inertia_kg_m2),
                ..Load::default()
            },
            ..scenario.operation.clone()
        };
        let settings = Settings {
            integrator: Integrator::Implicit,
            duration: DURATION,
            sample_rate: Some(SAMPLES as f64 / DURATION),
            step: None,
            steady_span: None,
            ..scenario.settings.clone()
        };
        let model = Model::new(drive, &operation, &settings, &[])?;
        let mut state = model.initial_state();
        let mut samples = vec![state.sample().clone()];
        for _ in 0..SAMPLES {
            monitor.check()?;
            model.step(&mut state, &Inputs::default(), DURATION / SAMPLES as f64)?;
            samples.push(state.sample().clone());
        }
        samples.iter_mut().for_each(|sample| sample.output_angle -= centre);

        let rms_of = |value: fn(&Sample) -> f64| rms(&samples.iter().map(value).collect::<Vec<_>>());
        let (twist, input_torque_rms_nm) =
            (rms_of(|sample| sample.transmission_error), rms_of(|sample| sample.input_torque));
        let (reference, friction) = (Reference { speed, load, samples }, &joint.friction);
        let orders = [&joint.error_orders[..], &joint.reverse_error_orders];
        Ok(Self {
            output_speed_rpm: top_speed / RPM,
            twist_rms_arcsec: twist / ARCSEC,
            input_torque_rms_nm,
            json: reference.error(joint, orders, |speed, load| friction.input_torque(speed, load)),
            mjcf: reference.error(joint, [&[], &[]], |speed, _| {
                friction.input_coulomb_nm + friction.input_viscous_nms_per_rad * speed.abs()
            }),
        })
    }

    pub(super) fn warning(&self) -> Option<Warning> {
        let share = self.json.angle_rms_arcsec.max(self.mjcf.angle_rms_arcsec) / self.twist_rms_arcsec;
        (share > TOLERATED).then(|| {
            WarningCode::PoorFit.warning(format!(
                "on the test move, the joint's angle differs from the full model's by {:.0} % of the twist; an FMU holds \
                 the full model",
                100.0 * share
            ))
        })
    }
}

impl Reference {
    /// The error of a `joint` with these error `orders` on its two flanks, and this `friction` on the input against its
    /// speed and the load. The joint is integrated by the semi-implicit Euler method.
    fn error(
        &self,
        joint: &ReducedJoint,
        orders: [&[ErrorOrder]; 2],
        friction: impl Fn(f64, f64) -> f64,
    ) -> MoveError {
        let (ratio, inertia) = (joint.ratio, joint.output_inertia_kg_m2 + joint.load_inertia_kg_m2);
        let interval = DURATION / SAMPLES as f64;
        let steps = (interval / joint.step_s).ceil().clamp(10.0, 1e4);
        let dt = interval / steps;
        let transmitted = |time: f64, angle: f64, speed: f64| {
            let ideal = self.speed.integral(0.0, time) / ratio;
            let [ahead, behind] =
                orders.map(|terms| ideal + terms.iter().map(|term| term.at(ideal)).sum::<f64>() - angle);
            joint.spring.torque(ahead).max(0.0)
                + joint.spring.torque(behind).min(0.0)
                + joint.damping_nms_per_rad * (self.speed.value(time) / ratio - speed)
        };

        let (mut angle, mut speed) = (self.samples[0].output_angle, 0.0);
        let (mut angle_errors, mut torque_errors) = (Vec::new(), Vec::new());
        for sample in &self.samples[1..] {
            for step in 0..steps as usize {
                let time = sample.time - interval + step as f64 * dt;
                let net = transmitted(time, angle, speed) - ratio.signum() * self.load.value(time);
                let (free, most_braking) =
                    (speed + dt * net / inertia, dt * joint.friction.output_torque_nm / inertia);
                speed = free - free.clamp(-most_braking, most_braking);
                angle += dt * speed;
            }
            let ([input_speed, acceleration, _], torque) =
                (self.speed.at(sample.time), transmitted(sample.time, angle, speed));
            // Friction keeps its direction at the instant at which the shaft stops.
            let direction = self.speed.value(sample.time - dt).signum();
            let loss = direction * friction(input_speed, direction * ratio.signum() * torque);
            torque_errors
                .push(torque / ratio + joint.input_inertia_kg_m2 * acceleration + loss - sample.input_torque);
            angle_errors.push((angle - sample.output_angle) / ARCSEC);
        }
        MoveError {
            angle_rms_arcsec: rms(&angle_errors),
            angle_max_arcsec: angle_errors.iter().fold(0.0, |most, error| error.abs().max(most)),
            input_torque_rms_nm: rms(&torque_errors),
        }
    }
}
