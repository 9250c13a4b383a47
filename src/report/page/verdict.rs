//! Whether the drive stands the run, and whether the run can be trusted.

use std::fmt::{self, Display};

use serde::Serialize;

use crate::{
    ResultFile, Scenario, Status,
    dynamics::{Summary, summary::IMBALANCE},
    report::{
        summary::RunSummary,
        table::{compact, fixed, significant},
    },
    units::HOUR,
};

/// A life this close to the rated one reads the same to three figures, and counts as reaching it.
const LIFE_ROUNDING: f64 = 0.995;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
enum Level {
    /// There is nothing to judge.
    Moot,
    Pass,
    Caution,
    Fail,
}

#[derive(Serialize)]
pub(crate) struct Verdict {
    /// The worst of the checks, the status and the warnings.
    level: Level,
    headline: String,
    checks: Vec<Check>,
    warnings: Vec<String>,
}

/// One figure against its limit.
#[derive(Serialize)]
struct Check {
    label: &'static str,
    level: Level,
    value: String,
    unit: &'static str,
    /// How much of what is allowed is used: 1 at the limit.
    used: f64,
    detail: String,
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
        let run = summary.map(|summary| &summary.figures);
        let rated_life = scenario.drive.rating.life / HOUR;
        let checks = run.map(|run| [stress(run), torque(run), life(run, rated_life), energy(run)]);
        let checks: Vec<Check> = checks.into_iter().flatten().collect();

        let mut warnings = Vec::from_iter(result.caveat());
        warnings.extend(scenario.warnings.iter().cloned());
        match run {
            Some(run) => warnings.extend(run.warnings.iter().cloned()),
            None => warnings.push("the run left no summary, so no limit was checked".to_owned()),
        }

        let reached = format!("at {} of {} s", compact(end, 4), compact(scenario.settings.duration, 4));
        let mut findings = match result.status() {
            Status::Complete => Vec::new(),
            Status::Interrupted => vec![(Level::Caution, format!("The run was interrupted {reached}."))],
            Status::Failed => vec![(Level::Fail, format!("The run failed {reached}."))],
        };
        for level in [Level::Fail, Level::Caution] {
            let found = checks.iter().filter(|check| check.level == level);
            findings.extend(found.map(|check| (level, check.finding.to_owned())));
        }
        if findings.is_empty() {
            findings.push(match (checks.is_empty(), warnings.is_empty()) {
                (true, _) => (Level::Caution, "No limit was checked.".to_owned()),
                (_, true) => (Level::Pass, "The drive stays within its limits.".to_owned()),
                (_, false) => {
                    (Level::Caution, "The drive stays within its limits, with warnings.".to_owned())
                }
            });
        }
        let (levels, sentences): (Vec<Level>, Vec<String>) = findings.into_iter().unzip();
        Self {
            level: levels.into_iter().fold(Level::Pass, Level::max),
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

fn stress(run: &Summary) -> Check {
    let (hertz, allowable) = (run.peak_pin_stress.stress_mpa, run.allowable_stress_mpa);
    let peak = run.peak_pressure_mpa();
    let across = run
        .peak_face_pressure_mpa
        .map(|_| format!(" This is the peak across the face; Hertz gives {} MPa.", fixed(hertz, 0)));
    Check {
        label: "Pin stress",
        level: if peak > allowable { Level::Fail } else { Level::Pass },
        value: fixed(peak, 0),
        unit: "MPa",
        used: peak / allowable,
        detail: format!("{}{}", against(peak, allowable, "allowable", "MPa"), across.unwrap_or_default()),
        finding: "Pin stress is above the allowable.",
    }
}

fn torque(run: &Summary) -> Check {
    let limits = &run.torque_limits;
    let (level, finding) = match limits.peak_nm {
        peak if peak > limits.shock_nm => (Level::Fail, "Torque is above the shock limit."),
        peak if peak > limits.start_stop_nm => (Level::Caution, "Torque is above the start-stop limit."),
        _ => (Level::Pass, ""),
    };
    let start_stop = against(limits.peak_nm, limits.start_stop_nm, "start-stop limit of", "N·m");
    Check {
        label: "Output torque",
        level,
        value: fixed(limits.peak_nm, 1),
        unit: "N·m",
        used: limits.peak_nm / limits.start_stop_nm,
        detail: format!("{start_stop} A shock may reach {} N·m.", compact(limits.shock_nm, 4)),
        finding,
    }
}

/// The shortest of the catalogue's life and the bearings', against the `rated` life in hours.
fn life(run: &Summary, rated: f64) -> Check {
    let lives = run.life.iter().flat_map(|life| {
        [
            (life.catalogue_life_h, "by the catalogue's formula"),
            (life.disc_bearing.life_h, "as L10 of a disc bearing"),
            (life.support_bearing.life_h, "as L10 of a support bearing"),
        ]
    });
    let shortest =
        lives.filter_map(|(hours, basis)| Some((hours?, basis))).min_by(|a, b| a.0.total_cmp(&b.0));
    let (level, value, unit, used, detail) = match shortest {
        Some((hours, basis)) => (
            if hours < LIFE_ROUNDING * rated { Level::Caution } else { Level::Pass },
            significant(hours, 3),
            "h",
            rated / hours,
            format!("Shortest {basis}, if this run repeats without pause. Rated {} h.", compact(rated, 4)),
        ),
        None => (Level::Moot, "–".to_owned(), "", 0.0, "The drive hardly turns under load.".to_owned()),
    };
    Check {
        label: "Estimated life",
        level,
        value,
        unit,
        used,
        detail,
        finding: "The estimated life is shorter than rated.",
    }
}

fn energy(run: &Summary) -> Check {
    let off = run.energy.imbalance_percent.abs();
    Check {
        label: "Energy balance",
        level: if off > IMBALANCE { Level::Caution } else { Level::Pass },
        value: fixed(off, 3),
        unit: "% off",
        used: off / IMBALANCE,
        detail: format!(
            "Work in, less work out, stored and lost: a check on the solver. Up to {IMBALANCE} % passes."
        ),
        finding: "The energy balance does not close.",
    }
}

/// A sentence on `peak` against `limit`. A margin is the limit over the peak.
fn against(peak: f64, limit: f64, name: &str, unit: &str) -> String {
    let (margin, limit) = (limit / peak, compact(limit, 4));
    match margin < 1000.0 {
        true => format!("Margin {} on the {name} {limit} {unit}.", fixed(margin, 2)),
        false => format!("Far below the {name} {limit} {unit}."),
    }
}
