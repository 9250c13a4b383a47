//! Whether the drive stays within its limits, and whether the run can be trusted.

mod joint;

use std::fmt::{self, Display};

use serde::Serialize;

use crate::{
    ResultFile, Scenario, Status, Warning, WarningCode,
    analysis::RunSummary,
    drive::limits::{self, Checks, Limits, Outcome},
    dynamics::{
        Summary,
        summary::{IMBALANCE, MainBearing, OutputPinLoads},
        verification::Verification,
    },
    numbers::{compact, fixed, significant},
    units::HOUR,
};

/// A life this close to the rated one reads the same to three significant digits, and counts as reaching it.
const LIFE_ROUNDING: f64 = 0.995;
/// Why fatigue is not judged for a run that only stops the drive.
const NO_CYCLE: &str = "A single stop is no duty cycle.";

/// The outcome of a check, in order of severity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum VerdictLevel {
    /// There is nothing to judge.
    Moot,
    /// The value is within its limit.
    Pass,
    /// The value needs attention.
    Caution,
    /// The value exceeds its limit.
    Fail,
}

/// Whether the drive stays within its limits in a run, and whether the run can be trusted.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// The worst of the checks, the status and the warnings.
    pub level: VerdictLevel,
    /// The findings, in words.
    pub headline: String,
    /// Each value against its limit.
    pub checks: Vec<VerdictCheck>,
    /// Every warning about the run and its file.
    #[serde(flatten, with = "crate::diagnostics::with_codes")]
    pub warnings: Vec<Warning>,
}

/// One value against its limit.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct VerdictCheck {
    /// What is checked.
    pub label: &'static str,
    /// The outcome.
    pub level: VerdictLevel,
    /// The value, as it is shown.
    pub value: String,
    /// Its unit.
    pub unit: &'static str,
    /// The utilisation: 1 at the limit.
    pub used: f64,
    /// The limit and the margin, in words.
    pub detail: String,
    /// What the headline says unless the check passes.
    #[serde(skip)]
    finding: &'static str,
}

impl Verdict {
    /// The verdict on a result that ends at `end` seconds.
    pub(super) fn new(
        result: &ResultFile,
        scenario: &Scenario,
        summary: Option<&RunSummary>,
        end: f64,
    ) -> Self {
        let run = summary.map(|summary| &summary.statistics);
        let rated_life = scenario.drive.rating.life / HOUR;
        let checks = run.map(|run| {
            let judged = &run.checks.unwrap_or_else(|| Limits::of(&scenario.drive).judge(&run.loading()));
            [
                peak_stress(run, judged),
                fatigue_stress(run, judged),
                torque(run, judged),
                speed(run, judged),
                bearings(judged),
            ]
            .into_iter()
            .chain(run.output_pins.iter().flat_map(|pins| output_pins(pins, judged)))
            .chain(run.main_bearing.iter().flat_map(|bearing| out_of_plane(bearing, judged)))
            .chain([life(run, rated_life), energy(run)])
            .collect::<Vec<_>>()
        });
        let verified = summary.and_then(|summary| summary.verification.as_ref()).map(verification);
        let of_joint = run.into_iter().flat_map(joint::checks);
        let checks: Vec<VerdictCheck> =
            checks.into_iter().flatten().chain(of_joint).chain(verified).collect();

        let mut warnings = Vec::from_iter(result.caveat());
        warnings.extend(scenario.warnings.iter().cloned());
        match run {
            Some(run) => warnings
                .extend(run.warnings.iter().filter(|warning| !scenario.warnings.contains(warning)).cloned()),
            None => warnings
                .push(WarningCode::NotChecked.warning("the run left no summary, so no limit was checked")),
        }

        let reached = format!("at {} of {} s", compact(end, 4), compact(scenario.settings.duration, 4));
        let mut findings = match result.status() {
            Status::Complete => Vec::new(),
            Status::Interrupted => {
                vec![(VerdictLevel::Caution, format!("The run was interrupted {reached}."))]
            }
            Status::Failed => vec![(VerdictLevel::Fail, format!("The run failed {reached}."))],
        };
        for level in [VerdictLevel::Fail, VerdictLevel::Caution] {
            let found = checks.iter().filter(|check| check.level == level);
            findings.extend(found.map(|check| (level, check.finding.to_owned())));
        }
        if findings.is_empty() {
            let is_known = |run: &Summary| run.allowable_stress_mpa.and(run.torque_limits.rated_nm).is_some();
            findings.push(match (checks.is_empty(), warnings.is_empty()) {
                (false, _) if !run.is_some_and(is_known) => {
                    (VerdictLevel::Caution, "Some of the drive's limits are unknown.".to_owned())
                }
                (true, _) => (VerdictLevel::Caution, "No limit was checked.".to_owned()),
                (_, true) => (VerdictLevel::Pass, "The drive stays within its limits.".to_owned()),
                (_, false) => {
                    (VerdictLevel::Caution, "The drive stays within its limits, with warnings.".to_owned())
                }
            });
        }
        let (levels, sentences): (Vec<VerdictLevel>, Vec<String>) = findings.into_iter().unzip();
        Self {
            level: levels.into_iter().fold(VerdictLevel::Pass, VerdictLevel::max),
            headline: sentences.join(" "),
            checks,
            warnings,
        }
    }
}

impl Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.headline)
    }
}

impl VerdictCheck {
    /// `judged` against the limit called `name`, to so many `decimals`. Only an exceeded limit fails.
    fn new(
        label: &'static str,
        judged: Option<limits::Check>,
        decimals: usize,
        unit: &'static str,
        name: &str,
    ) -> Self {
        let Some(check) = judged else { return Self::moot(label, &format!("The {name} is unknown.")) };
        let (margin, limit) = (check.limit / check.value, compact(check.limit, 4));
        Self {
            label,
            level: if check.is_exceeded() { VerdictLevel::Fail } else { VerdictLevel::Pass },
            value: fixed(check.value, decimals),
            unit,
            used: check.utilisation(),
            detail: match margin < 1000.0 {
                true => format!("Margin {} on the {name} of {limit} {unit}.", fixed(margin, 2)),
                false => format!("Far below the {name} of {limit} {unit}."),
            },
            finding: "",
        }
    }

    fn moot(label: &'static str, reason: &str) -> Self {
        let (value, detail) = ("–".to_owned(), reason.to_owned());
        Self { label, level: VerdictLevel::Moot, value, unit: "", used: 0.0, detail, finding: "" }
    }

    /// Shows the `value` even if its limit is unknown.
    fn or_value(self, value: f64, decimals: usize, unit: &'static str) -> Self {
        match self.level {
            VerdictLevel::Moot => Self { value: fixed(value, decimals), unit, ..self },
            _ => self,
        }
    }

    fn remark(self, sentence: impl Display) -> Self {
        Self { detail: format!("{} {sentence}", self.detail), ..self }
    }

    fn finding(self, finding: &'static str) -> Self {
        Self { finding, ..self }
    }
}

fn peak_stress(run: &Summary, judged: &Checks) -> VerdictCheck {
    let check = VerdictCheck::new("Peak pin stress", judged.peak_stress_mpa, 0, "MPa", "static limit")
        .or_value(run.peak_pressure_mpa(), 0, "MPa")
        .finding("Pin stress is above the static limit.");
    let hertz = fixed(run.peak_pin_stress.stress_mpa, 0);
    match run.peak_face_pressure_mpa {
        Some(_) => check.remark(format_args!("This is the peak across the face; Hertz gives {hertz} MPa.")),
        None => check,
    }
}

fn fatigue_stress(run: &Summary, judged: &Checks) -> VerdictCheck {
    const LABEL: &str = "Fatigue-equivalent stress";
    let Some(life) = &run.life else { return VerdictCheck::moot(LABEL, "The drive does not move.") };
    let Some(stress) = life.equivalent_stress_mpa else {
        return VerdictCheck::moot(LABEL, "This result is from a version that did not compute it.");
    };
    let check = VerdictCheck::new(LABEL, judged.equivalent_stress_mpa, 0, "MPa", "endurance limit")
        .or_value(stress, 0, "MPa");
    match judged.equivalent_stress_mpa.map(|check| check.outcome) {
        Some(Outcome::Limited) if run.is_stop => {
            VerdictCheck { level: VerdictLevel::Moot, ..check }.remark(NO_CYCLE)
        }
        Some(Outcome::Limited) => VerdictCheck { level: VerdictLevel::Caution, ..check }
            .remark("The catalogue allows this torque for a limited time.")
            .finding("The teeth endure this load only for a limited time."),
        _ => check.finding("Pin stress is above the allowable."),
    }
}

fn torque(run: &Summary, judged: &Checks) -> VerdictCheck {
    const LABEL: &str = "Output torque";
    let shock = VerdictCheck::new(LABEL, judged.shock_torque_nm, 1, "N·m", "shock limit");
    let normal = VerdictCheck::new(LABEL, judged.start_stop_torque_nm, 1, "N·m", "start-stop limit");
    let Some((start_stop, shock_nm)) = judged.start_stop_torque_nm.zip(run.torque_limits.shock_nm) else {
        return normal.or_value(run.torque_limits.peak_nm, 1, "N·m");
    };
    let normal = normal.remark(format_args!("A shock may reach {} N·m.", compact(shock_nm, 4)));
    match start_stop.outcome {
        _ if shock.level == VerdictLevel::Fail => shock.finding("Torque is above the shock limit."),
        Outcome::Within => normal,
        Outcome::Limited => shock.remark("That holds for an emergency stop or a rare impact."),
        Outcome::Exceeded => VerdictCheck { level: VerdictLevel::Caution, ..normal }
            .finding("Torque is above the start-stop limit."),
    }
}

/// The peak speed or the mean speed, whichever is nearer to its limit.
fn speed(run: &Summary, judged: &Checks) -> VerdictCheck {
    let peak = VerdictCheck::new("Peak output speed", judged.peak_speed_rpm, 1, "rpm", "part-duty limit")
        .or_value(run.whole_run.output_speed_rpm.magnitude(), 1, "rpm");
    let mean = VerdictCheck::new("Mean output speed", judged.mean_speed_rpm, 1, "rpm", "full-duty limit");
    (if mean.used > peak.used { mean } else { peak }).finding("Speed is above what this size allows.")
}

fn bearings(judged: &Checks) -> VerdictCheck {
    const LABEL: &str = "Bearing load";
    let worst = judged.most_loaded_bearing();
    let name = worst.map_or("", |worst| worst.0);
    let peak = VerdictCheck::new(
        LABEL,
        worst.map(|worst| worst.1),
        0,
        "N",
        &format!("{name} bearing's static rating"),
    );
    let equivalent = limits::BEARING_NAMES.into_iter().zip(judged.equivalent_bearing_n);
    let mut equivalent = equivalent.map(|(name, check)| {
        VerdictCheck::new(LABEL, check, 0, "N", &format!("{name} bearing's dynamic rating"))
    });
    let overloaded = equivalent.find(|check| check.level > peak.level);
    overloaded.unwrap_or(peak).finding("A bearing is overloaded.")
}

/// The contact pressure of the output pins, and their bending stress if that is known.
fn output_pins(pins: &OutputPinLoads, judged: &Checks) -> Vec<VerdictCheck> {
    const LABEL: &str = "Output pin pressure";
    let peak = VerdictCheck::new(LABEL, judged.output_pin_stress_mpa, 0, "MPa", "static limit");
    let fatigue = VerdictCheck::new(LABEL, judged.output_pin_fatigue_mpa, 0, "MPa", "endurance limit");
    let pressure =
        if fatigue.level == VerdictLevel::Fail && peak.level != VerdictLevel::Fail { fatigue } else { peak };
    let pressure = pressure
        .or_value(pins.contact_stress_mpa, 0, "MPa")
        .remark(format_args!("A pin carries up to {} N.", fixed(pins.force_n, 0)))
        .finding("The pressure in the output pins' holes is above the allowable.");
    let bending = pins.bending_stress_mpa.map(|stress| {
        let check = VerdictCheck::new(
            "Output pin bending",
            judged.output_pin_bending_mpa,
            0,
            "MPa",
            "yield strength",
        );
        check.or_value(stress, 0, "MPa").finding("The output pins yield in bending.")
    });
    [pressure].into_iter().chain(bending).collect()
}

/// The tilting moment and the thrust.
fn out_of_plane(bearing: &MainBearing, judged: &Checks) -> [VerdictCheck; 2] {
    const LABEL: &str = "Tilting moment";
    let shock = VerdictCheck::new(LABEL, judged.shock_moment_nm, 1, "N·m", "momentary moment");
    let moment = match judged.moment_nm.map(|check| check.outcome) {
        _ if shock.level == VerdictLevel::Fail => shock,
        Some(Outcome::Limited) => shock.remark("That holds for an emergency stop or a rare impact."),
        _ => VerdictCheck::new(LABEL, judged.moment_nm, 1, "N·m", "allowable moment"),
    };
    let thrust = VerdictCheck::new("Thrust", judged.thrust_n, 0, "N", "allowable thrust");
    [
        moment
            .or_value(bearing.peak_moment_nm, 1, "N·m")
            .remark(format_args!(
                "The output tilts by up to {} arcmin.",
                significant(bearing.peak_tilt_arcmin, 3)
            ))
            .finding("The tilting moment is above the allowable."),
        thrust.or_value(bearing.peak_thrust_n, 0, "N").finding("The thrust is above the allowable."),
    ]
}

/// The shortest of the catalogue's life and the bearings', against the `rated` life in hours of motion.
fn life(run: &Summary, rated: f64) -> VerdictCheck {
    const LABEL: &str = "Estimated life";
    if run.is_stop {
        return VerdictCheck::moot(LABEL, NO_CYCLE);
    }
    let lives = run.life.iter().flat_map(|life| {
        let catalogue =
            (life.catalogue_life_h, life.catalogue_life_clock_h, "by the catalogue's formula".to_owned());
        let bearings =
            limits::BEARING_NAMES.into_iter().zip(life.bearings()).filter_map(|(name, bearing)| {
                Some((bearing?.life_h, bearing?.life_clock_h, format!("as L10 of the {name} bearing")))
            });
        [catalogue].into_iter().chain(bearings)
    });
    let lives = lives.filter_map(|(hours, on_clock, basis)| Some((hours?, on_clock, basis)));
    let Some((hours, on_clock, basis)) = lives.min_by(|a, b| a.0.total_cmp(&b.0)) else {
        return VerdictCheck::moot(LABEL, "The drive hardly turns under load.");
    };
    let value = significant(hours, 3);
    let with_dwell = on_clock.map(|hours| significant(hours, 3)).filter(|with_dwell| *with_dwell != value);
    let with_dwell = with_dwell.map_or_else(String::new, |hours| format!(" That is {hours} h on the clock."));
    VerdictCheck {
        label: LABEL,
        level: if hours < LIFE_ROUNDING * rated { VerdictLevel::Caution } else { VerdictLevel::Pass },
        value,
        unit: if on_clock.is_some() { "h of motion" } else { "h" },
        used: rated / hours,
        detail: format!(
            "Shortest {basis}, if this run repeats without pause.{with_dwell} Rated {} h.",
            compact(rated, 4)
        ),
        finding: "The estimated life is shorter than rated.",
    }
}

fn verification(verification: &Verification) -> VerdictCheck {
    let (change, tolerance) = (verification.largest_change_percent, verification.tolerance_percent);
    VerdictCheck {
        label: "Verification",
        level: if change > tolerance { VerdictLevel::Caution } else { VerdictLevel::Pass },
        value: fixed(change, 1),
        unit: "% change",
        used: change / tolerance,
        detail: format!("The most that a headline value moved in a finer run. Up to {tolerance} % passes."),
        finding: "A finer run moves some values.",
    }
}

fn energy(run: &Summary) -> VerdictCheck {
    let off = run.energy.imbalance_percent.abs();
    VerdictCheck {
        label: "Energy balance",
        level: if off > IMBALANCE { VerdictLevel::Caution } else { VerdictLevel::Pass },
        value: fixed(off, 3),
        unit: "% off",
        used: off / IMBALANCE,
        detail: format!(
            "Work in, less work out, stored and lost: a check on the solver. Up to {IMBALANCE} % passes."
        ),
        finding: "The energy balance does not close.",
    }
}
