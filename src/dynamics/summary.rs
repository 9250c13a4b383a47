//! The summary of a run: peaks, ranges, energy and life.
//!
//! Each field's name carries its unit, as in the JSON that `rvdyn run --json` prints. Peaks and ranges come from
//! every step of the solver, so they can exceed the samples.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use super::{
    ModelKind, Sample, life,
    pin_peak::PinPeak,
    plan::resolved_band,
    ranges::{Quantity, Range, Ranges},
    rattle::Rattle,
    running_statistics::RunningStatistics,
    solution::EnergyBalance,
    system::System,
};
pub use super::{
    emergency_stop::EmergencyStop,
    energy::{Efficiency, Energy},
    life::{BearingLife, Life},
    main_bearing::{BearingRow, MainBearing},
    motor::Motor,
    tool::Tool,
};
pub use crate::drive::output_pin_loads::OutputPinLoads;
use crate::{
    Warning, WarningCode,
    contact::width::wide_contacts,
    drive::{
        Drive,
        limits::{Checks, EquivalentLoad, Limits, Loading},
    },
    units::{ARCSEC, MPA, RPM},
};

/// The largest imbalance of energy that passes without a warning, %.
pub(crate) const IMBALANCE: f64 = 0.5;

/// A run so far, as [`Simulation::summary`](crate::Simulation::summary) gives it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// `torsional` or `planar`.
    pub model: String,
    pub ratio: f64,
    /// The time that the run reached.
    pub simulated_s: f64,
    /// The step in smooth motion.
    pub step_s: f64,
    /// The number of steps that the solver took. There are more where it had to shorten them.
    #[serde(default)]
    pub steps: u64,
    /// The highest frequency that the steps resolve: in the steady span, or else in the whole run. `None` in a
    /// result from before this was recorded.
    #[serde(default)]
    pub resolved_band_hz: Option<f64>,
    pub sample_rate_hz: f64,
    /// The first natural frequency, estimated at the peak torque and with the servo's loop closed.
    pub first_mode_hz: f64,
    pub peak_pin_force: Peak,
    pub peak_pin_stress: Peak,
    /// With tilt or crowning: the true peak pressure across the face of the pin with the peak stress.
    pub peak_face_pressure_mpa: Option<f64>,
    /// The endurance limit. This and the static limit are `None` if they are unknown.
    pub allowable_stress_mpa: Option<f64>,
    pub static_stress_limit_mpa: Option<f64>,
    /// The highest sliding speed at any loaded pin.
    pub peak_sliding_speed_m_per_s: f64,
    /// The largest product of Hertz pressure and sliding speed.
    pub peak_pv_mpa_m_per_s: f64,
    /// The peak loads of the output pins; `None` without them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub output_pins: Option<OutputPinLoads>,
    /// With one disc: the rotating force of its unbalance on the drive's mount, at the peak speed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shaking_force_n: Option<f64>,
    #[serde(serialize_with = "of_its_layout")]
    pub whole_run: Statistics,
    /// `None` if the run has no steady part, did not reach it, or did not hold its speed in it.
    #[serde(serialize_with = "of_its_layout")]
    pub steady: Option<Statistics>,
    pub energy: Energy,
    pub efficiency: Efficiency,
    pub torque_limits: TorqueLimits,
    /// `None` if the drive did not move.
    pub life: Option<Life>,
    /// `None` without loads out of the plane.
    #[serde(default)]
    pub main_bearing: Option<MainBearing>,
    /// `None` in a result from before this was recorded, or if a brake closed at once.
    #[serde(default)]
    pub motor: Option<Motor>,
    /// `None` without `[load.arm]` or `[load.tool]`.
    #[serde(default)]
    pub tool: Option<Tool>,
    /// `None` unless a brake closed on the turning drive.
    #[serde(default)]
    pub emergency_stop: Option<EmergencyStop>,
    /// Whether the run is only a stop from speed or has an emergency stop, and is therefore not a duty cycle.
    #[serde(default)]
    pub is_stop: bool,
    /// Each load against its limit; `None` in the results of earlier versions.
    pub(crate) checks: Option<Checks>,
    /// Reasons to distrust a value, and limits that are exceeded, each as a sentence.
    #[serde(flatten, with = "crate::diagnostics::with_codes")]
    pub warnings: Vec<Warning>,
}

/// One pin at one instant.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Peak {
    pub force_n: f64,
    /// Hertz pressure.
    pub stress_mpa: f64,
    pub disc: usize,
    pub pin: usize,
    pub time_s: f64,
}

/// The least, the mean and the greatest value of a quantity.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MinMeanMax {
    pub min: f64,
    pub mean: f64,
    pub max: f64,
}

/// Each quantity over a span of time. Bearing loads are magnitudes, over all bearings of the kind.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Statistics {
    pub from_s: f64,
    pub to_s: f64,
    pub input_torque_nm: MinMeanMax,
    pub output_torque_nm: MinMeanMax,
    pub output_speed_rpm: MinMeanMax,
    pub transmission_error_arcsec: MinMeanMax,
    pub mesh_stiffness_nm_per_rad: MinMeanMax,
    /// The number of loaded pins of one disc.
    pub pins_in_contact: MinMeanMax,
    /// The force on the most loaded pin at each instant.
    pub pin_force_n: MinMeanMax,
    pub pin_stress_mpa: MinMeanMax,
    /// Zero for a single stage, whose JSON leaves it out.
    #[serde(default)]
    pub first_stage_force_n: MinMeanMax,
    /// The force in the mesh of a centre gear, if there is one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub centre_gear_force_n: Option<MinMeanMax>,
    /// The force on the most loaded output pin at each instant, if there are any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub output_pin_force_n: Option<MinMeanMax>,
    pub disc_bearing_n: MinMeanMax,
    pub support_bearing_n: MinMeanMax,
    pub main_bearing_n: MinMeanMax,
}

/// Serialises [`Statistics`] without the spur meshes that a single stage lacks.
fn of_its_layout<S: serde::Serializer>(
    statistics: &impl Serialize,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut value = serde_json::to_value(statistics).map_err(serde::ser::Error::custom)?;
    if let Some(rows) = value.as_object_mut().filter(|rows| rows.contains_key("output_pin_force_n")) {
        rows.retain(|name, _| name != "first_stage_force_n");
    }
    value.serialize(serializer)
}

/// The peak output torque against the catalogue's limits. A margin is the limit divided by the peak. Limits
/// and margins are `None` if the rating is unknown.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TorqueLimits {
    pub peak_nm: f64,
    pub rated_nm: Option<f64>,
    pub start_stop_nm: Option<f64>,
    pub shock_nm: Option<f64>,
    pub start_stop_margin: Option<f64>,
    pub shock_margin: Option<f64>,
}

impl Summary {
    pub(super) fn new(
        system: &System,
        statistics: &RunningStatistics,
        energy_balance: &EnergyBalance,
        last: &Sample,
    ) -> Self {
        let (drive, plan) = (&system.mechanism.drive, &system.plan);
        let whole_run = Statistics::new(drive, &statistics.ranges, [0.0, last.time]);
        let [from, to] = plan.steady_span;
        let (limits, peak) = (Limits::of(drive), whole_run.output_torque_nm.magnitude());
        let (operation, shocks) = (&system.boundary.operation, &statistics.duty.shocks);
        let happens_once = life::period(operation).is_none();
        let emergency_stop = statistics.stop.summary(drive);
        let brake = operation.brake.filter(|_| emergency_stop.is_some());
        let margin = |limit: Option<f64>| Some(limit? / peak).filter(|margin| margin.is_finite());
        // An idling drive transmits almost no energy, so its kinetic energy is the reference.
        let kinetic = drive.rigid_inertia() * (whole_run.output_speed_rpm.magnitude() * RPM).powi(2) / 2.0;
        let through = [statistics.throughput, last.input_energy.abs(), last.output_energy.abs()]
            .into_iter()
            .fold(kinetic, f64::max);
        let mut summary = Self {
            model: if plan.model == ModelKind::Planar { "planar" } else { "torsional" }.to_owned(),
            ratio: drive.ratio(),
            simulated_s: last.time,
            step_s: plan.step,
            steps: statistics.steps,
            resolved_band_hz: Some(resolved_band(statistics.longest_step(system))),
            sample_rate_hz: plan.sample_rate,
            first_mode_hz: plan.joint_mode(),
            peak_pin_force: statistics.pin_force.into(),
            peak_pin_stress: statistics.pin_stress.into(),
            peak_face_pressure_mpa: None,
            allowable_stress_mpa: limits.allowable_stress_mpa,
            static_stress_limit_mpa: limits.static_stress_limit_mpa,
            peak_sliding_speed_m_per_s: statistics.sliding_speed,
            peak_pv_mpa_m_per_s: statistics.stress_times_sliding / MPA,
            output_pins: statistics.output_pins.loads(drive),
            shaking_force_n: drive.shaking_force(statistics.duty.peak_speed),
            whole_run,
            steady: statistics
                .stayed_steady(system)
                .then(|| Statistics::new(drive, &statistics.ranges[1..2], [from, to.min(last.time)])),
            energy: Energy::new(energy_balance, last, through),
            efficiency: Efficiency::new(system, statistics),
            torque_limits: TorqueLimits {
                peak_nm: peak,
                rated_nm: limits.rated_torque_nm,
                start_stop_nm: limits.start_stop_torque_nm,
                shock_nm: limits.shock_torque_nm,
                start_stop_margin: margin(limits.start_stop_torque_nm),
                shock_margin: margin(limits.shock_torque_nm),
            },
            life: Life::new(drive, operation, &statistics.duty.motion(), last.time),
            main_bearing: None,
            motor: statistics.motor.summary(),
            tool: statistics
                .tool
                .as_ref()
                .zip(operation.tool.as_ref())
                .map(|(motion, tool)| motion.summary(tool)),
            emergency_stop,
            is_stop: brake.is_some() || (happens_once && shocks.is_only_a_stop()),
            checks: None,
            warnings: Vec::new(),
        };
        summary.warnings = [plan.warnings.clone(), summary.accuracy_warnings(system, statistics)].concat();
        if summary.life.is_some() && !summary.is_stop {
            summary.warnings.extend(life::partial_cycle(operation, last.time));
        }
        summary.warnings.extend(statistics.stop.warning(drive, summary.first_mode_hz));
        summary.warnings.extend(summary.tool.as_ref().and_then(Tool::warning));
        if let Err(error) = summary.find_face_pressures(drive, statistics) {
            summary.warnings.push(
                WarningCode::NotChecked.warning(format!("the pressure across the face is unknown: {error}")),
            );
        }
        let bearing = statistics.main_bearing.as_ref();
        summary.main_bearing =
            bearing.map(|bearing| MainBearing::new(&drive.ball_pair, bearing, summary.life.as_mut()));
        let is_rare = |overload @ [first, latest]: [f64; 2]| {
            (happens_once && shocks.is_passing(overload, last.time))
                || brake.is_some_and(|brake| first >= brake.time && first > 0.0 && latest < last.time)
        };
        let checks = limits.judge(&Loading {
            out_of_plane: bearing.map(|bearing| bearing.loading(is_rare)),
            is_shock: (happens_once && shocks.is_shock(drive, last.time))
                || brake.is_some_and(|brake| shocks.is_caused_by_brake(drive, brake.time)),
            peak_speed_rpm: Some(statistics.duty.peak_speed / RPM),
            ..summary.loading()
        });
        summary.warnings.extend(checks.warnings());
        Self { checks: Some(checks), ..summary }
    }

    /// The loads to check against the limits, as far as the summary's own values give them.
    pub(crate) fn loading(&self) -> Loading {
        let (life, run) = (self.life.as_ref(), &self.whole_run);
        let fatigue = |life: &Life| {
            Some(EquivalentLoad {
                torque_nm: life.equivalent_torque_nm,
                stress_mpa: life.equivalent_stress_mpa?,
            })
        };
        let cycle = life.filter(|_| !self.is_stop);
        let bearings = cycle.map_or([None; 3], Life::bearings);
        Loading {
            peak_torque_nm: Some(self.torque_limits.peak_nm),
            is_shock: false,
            peak_stress_mpa: Some(self.peak_pressure_mpa()),
            fatigue: life.and_then(fatigue),
            peak_speed_rpm: Some(run.output_speed_rpm.magnitude()),
            mean_speed_rpm: cycle.and_then(|life| life.mean_speed_rpm),
            peak_bearing_n: [run.disc_bearing_n, run.support_bearing_n, run.main_bearing_n]
                .map(|load| Some(load.max)),
            equivalent_bearing_n: bearings.map(|bearing| Some(bearing?.equivalent_load_n)),
            out_of_plane: None,
            output_pins: self.output_pins,
            output_pin_fatigue_mpa: cycle.and_then(|life| life.output_pin_stress_mpa),
        }
    }

    /// The peak across the face with tilt or crowning, and otherwise the Hertz pressure.
    pub fn peak_pressure_mpa(&self) -> f64 {
        self.peak_face_pressure_mpa.unwrap_or(self.peak_pin_stress.stress_mpa)
    }

    /// Warnings about the accuracy of the result.
    fn accuracy_warnings(&self, system: &System, statistics: &RunningStatistics) -> Vec<Warning> {
        let (plan, mut warnings) = (&system.plan, Vec::new());
        let Rattle { separations, hard_bounces, free_time, .. } = statistics.rattle;
        let free = free_time / self.simulated_s;
        if plan.model == ModelKind::Torsional && (hard_bounces >= 5 || (separations >= 10 && free > 0.02)) {
            warnings.push(WarningCode::ModelUnsuitable.warning(format!(
                "the drive rattles: the discs came off the pins {separations} times. The torsional model is not made \
                 for that; set run.model = \"planar\""
            )));
        }
        let drive = &system.mechanism.drive;
        let peaks = [&self.peak_pin_force, &self.peak_pin_stress].map(|peak| (peak.force_n, peak.stress_mpa));
        warnings.extend(wide_contacts(drive, peaks, self.output_pins));
        warnings.extend(statistics.gear_rattle.warning(drive));
        let servo = system.boundary.operation.input.servo();
        warnings.extend(servo.and_then(|servo| statistics.saturation.warning(servo)));
        warnings.extend(self.steady.as_ref().and_then(|steady| short_steady_part(drive, steady)));
        let speed = self.whole_run.output_speed_rpm.magnitude() * RPM;
        let mesh = drive.mesh_frequency(speed);
        if !system.boundary.operation.input.is_prescribed() && speed > 2.0 * plan.top_speed {
            let reached = format!("the output reached {:.1} rpm, more than was expected", speed / RPM);
            if plan.step_size.travel.is_infinite() && mesh > resolved_band(plan.step) {
                warnings.push(WarningCode::CoarseStep.warning(format!(
                    "{reached}, and the step does not resolve its {mesh:.0} Hz mesh; leave run.step_s out"
                )));
            }
            if mesh * 2.0 > plan.sample_rate {
                warnings.push(WarningCode::Aliasing.warning(format!(
                    "{reached}, and the samples alias its {mesh:.0} Hz mesh; raise run.sample_rate_hz"
                )));
            }
        }
        if self.energy.imbalance_percent.abs() > IMBALANCE {
            warnings.push(WarningCode::EnergyImbalance.warning(format!(
                "the energy balance is off by {:.1} %: impacts or jumps excite motion that is too quick for the step; \
                 try a smaller run.step_s",
                self.energy.imbalance_percent.abs()
            )));
        }
        warnings
    }
}

/// A warning if a drive with errors or elastic discs turns, but its cranks do not turn once in the `steady` part. Its strongest lines
/// repeat with that turn.
fn short_steady_part(drive: &Drive, steady: &Statistics) -> Option<Warning> {
    let speed = steady.output_speed_rpm.mean.abs() * RPM;
    let crank_period = TAU / (speed * drive.cycloid.pins as f64);
    let turns = (steady.to_s - steady.from_s) / crank_period;
    let is_turning = drive.mesh_frequency(speed) * (steady.to_s - steady.from_s) > 1.0;
    (drive.mesh_cycles_differ() && is_turning && turns < 0.9).then(|| {
        WarningCode::ShortSpan.warning(format!(
            "the steady part holds only {turns:.2} of a turn of the cranks, so its ranges and spectra miss the slowest \
             and strongest lines; lengthen run.duration_s by {crank_period:.2} s or more"
        ))
    })
}

impl From<PinPeak> for Peak {
    fn from(PinPeak { force, stress, time, disc, pin }: PinPeak) -> Self {
        Self { force_n: force, stress_mpa: stress / MPA, disc, pin, time_s: time }
    }
}

impl MinMeanMax {
    /// The largest absolute value.
    pub fn magnitude(&self) -> f64 {
        self.max.max(-self.min)
    }
}

impl Statistics {
    fn new(drive: &Drive, parts: &[Ranges], [from_s, to_s]: [f64; 2]) -> Self {
        let spread = |quantity: Quantity, unit: f64| {
            let all: Range = parts.iter().map(|ranges| ranges.of(quantity, drive)).sum();
            MinMeanMax { min: all.min / unit, mean: all.mean() / unit, max: all.max / unit }
        };
        Self {
            from_s,
            to_s,
            input_torque_nm: spread(Quantity::InputTorque, 1.0),
            output_torque_nm: spread(Quantity::OutputTorque, 1.0),
            output_speed_rpm: spread(Quantity::OutputSpeed, RPM),
            transmission_error_arcsec: spread(Quantity::TransmissionError, ARCSEC),
            mesh_stiffness_nm_per_rad: spread(Quantity::MeshStiffness, 1.0),
            pins_in_contact: spread(Quantity::PinsInContact, 1.0),
            pin_force_n: spread(Quantity::PinForce, 1.0),
            pin_stress_mpa: spread(Quantity::PinStress, MPA),
            first_stage_force_n: spread(Quantity::FirstStage, 1.0),
            centre_gear_force_n: drive
                .first_stage()
                .and_then(|stage| stage.centre_gear)
                .map(|_| spread(Quantity::CentreGear, 1.0)),
            output_pin_force_n: drive.output_pins().map(|_| spread(Quantity::OutputPin, 1.0)),
            disc_bearing_n: spread(Quantity::DiscBearing, 1.0),
            support_bearing_n: spread(Quantity::SupportBearing, 1.0),
            main_bearing_n: spread(Quantity::MainBearing, 1.0),
        }
    }
}
