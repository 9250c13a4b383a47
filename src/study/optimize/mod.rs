//! The tooth and the crown with the least stress or transmission error, within limits.
//!
//! [`minimax`] searches a [`form`] of tooth on the quick model of [`search`]. What it finds is written as a
//! scenario's values, and only the [`measures`] of that scenario decide whether it is kept.

mod crown;
mod form;
mod limits;
mod measures;
mod minimax;
mod output;
mod search;

use std::path::Path;

pub(crate) use form::Form;
use form::{Family, REMOVED};
pub(crate) use limits::Limits;
use measures::Measures;
use search::{NO_RIPPLE, Search, Targets};
use serde::Serialize;

use super::rewrite;
use crate::{Error, ErrorKind, Result, Scenario, statics::binding, units::UM};

/// How often the search is repeated with tighter targets, at most.
const ROUNDS: usize = 5;
/// The weights of the transmission error along the trade-off curve.
const TRADE_OFF: [f64; 7] = [0.0, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0];
/// The least weight of the stress, so that of two equally quiet teeth the stronger is chosen.
const LEAST_WEIGHT: f64 = 0.1;
/// A smaller gain than this is not worth a new tooth.
const LEAST_GAIN: f64 = 1e-3;

/// What is to be chosen, and for what.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    /// None is 0, N·m.
    pub torques: Vec<f64>,
    pub form: Form,
    pub with_crown: bool,
    /// From 0 for the peak stress alone to 1 for the transmission error; each counts over the start's.
    pub error_weight: f64,
    pub limits: Limits,
    pub with_trade_off: bool,
}

/// The outcome of a [`Request`].
#[derive(Serialize)]
pub(crate) struct Optimum {
    title: String,
    torques_nm: Vec<f64>,
    form: Form,
    error_weight: f64,
    limits: Limits,
    before: Measures,
    after: Measures,
    /// `(key, TOML value)`, as `--set` takes them; empty if nothing better than the start was found.
    changes: Vec<(String, String)>,
    /// Designs within the limits of which none is better than another in both aims, by rising stress.
    trade_off: Vec<Compromise>,
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub scenario: Scenario,
}

#[derive(Serialize)]
struct Compromise {
    error_weight: f64,
    #[serde(flatten)]
    measures: Measures,
}

/// A scenario that has been measured.
#[derive(Clone)]
struct Design {
    changes: Vec<(String, String)>,
    scenario: Scenario,
    measures: Measures,
}

/// What all the searches of one request share.
struct Problem<'a> {
    request: &'a Request,
    start: Design,
    limits: Limits,
    /// Is called at every trial.
    tick: &'a (dyn Fn() + Sync),
}

impl Optimum {
    /// Unless the limits rule the start out, the result is no worse than it.
    pub fn new(scenario: &Scenario, request: &Request, tick: &(dyn Fn() + Sync)) -> Result<Self> {
        let preload = binding(&scenario.drive)?;
        let measures = Measures::new(&scenario.drive, &request.torques, request.with_crown)?;
        if measures.peak_pin_stress_mpa == 0.0 {
            return Err(Error::input("no pin is loaded at this torque; give one that the drive works at"));
        }
        let (limits, start) = (
            request.limits.resolved(&measures),
            Design { changes: Vec::new(), scenario: scenario.clone(), measures },
        );
        let problem = Problem { request, start, limits, tick };
        let mut best = problem.best_tooth(request.error_weight)?;
        let trade_off = if request.with_trade_off { problem.trade_off(&best) } else { Vec::new() };
        if request.with_crown {
            let crown = crown::choose(&best.scenario.drive, &best.measures.sharings)?;
            best = problem.design([best.changes, crown].concat())?;
        }

        let (before, after) = (problem.start.measures, best.measures);
        let mut warnings: Vec<_> = binding(&best.scenario.drive)?
            .filter(|new| preload.as_ref() != Some(new))
            .map(|new| format!("with the new tooth, {new}"))
            .into_iter()
            .collect();
        warnings.splice(0..0, preload);
        if !best.changes.is_empty()
            && after.ground_peak_pin_stress_mpa.is_none_or(|ground| ground > 1.1 * after.peak_pin_stress_mpa)
        {
            warnings.push(
                "the new tooth bends sharply where it is loaded, so its true stress is above the nominal one"
                    .to_owned(),
            );
        }
        Ok(Self {
            title: scenario.title.clone(),
            torques_nm: request.torques.clone(),
            form: request.form,
            error_weight: request.error_weight,
            limits,
            before,
            after,
            changes: best.changes,
            trade_off,
            warnings,
            scenario: best.scenario,
        })
    }

    /// The text for the file `output`: the file `original` with the `overrides` of `--set` and the new values.
    /// `None` if they cannot be worked into it.
    pub fn text(&self, original: &Path, overrides: &[(String, String)], output: &Path) -> Option<String> {
        let edit = |document: &mut _| {
            self.changes.iter().try_for_each(|(key, value)| rewrite::set(document, key, value))?;
            let mut written = self.changes.iter().filter(|(_, value)| value != REMOVED);
            written.try_for_each(|(key, _)| {
                rewrite::comment(document, key, "optimised", &format!("for {}", self.loads()))
            })
        };
        rewrite::rewritten(original, overrides, edit, &self.scenario, output)
    }
}

impl Problem<'_> {
    fn design(&self, changes: Vec<(String, String)>) -> Result<Design> {
        let scenario = self.start.scenario.with(&changes)?;
        binding(&scenario.drive)?;
        let measures = Measures::new(&scenario.drive, &self.request.torques, self.request.with_crown)?;
        Ok(Design { changes, scenario, measures })
    }

    /// The better of the start and what the search finds, of those within the limits.
    fn best_tooth(&self, error_weight: f64) -> Result<Design> {
        let missed = |design: &Design| self.limits.shortfall(&design.measures).missed();
        let weights = [(1.0 - error_weight).max(LEAST_WEIGHT), error_weight];
        let found = self.search(weights);
        let is_allowed = missed(&self.start).is_empty();
        match found {
            Some(found)
                if missed(&found).is_empty()
                    && (!is_allowed || self.is_gain(&found.measures, error_weight)) =>
            {
                Ok(found)
            }
            _ if is_allowed => Ok(self.start.clone()),
            found => {
                let faults = missed(found.as_ref().unwrap_or(&self.start)).join(" and ");
                Err(Error::new(
                    ErrorKind::Tolerance,
                    format!(
                        "no tooth of this form was found within the limits: the last one tried has {faults}"
                    ),
                ))
            }
        }
    }

    /// Whether the aim is better than at the start. With errors, that must hold over the whole turn too.
    fn is_gain(&self, found: &Measures, error_weight: f64) -> bool {
        let start = &self.start.measures;
        let turn = found
            .turn_peak_pin_stress_mpa
            .zip(start.turn_peak_pin_stress_mpa)
            .map(|(found, start)| found / start);
        let stress = (found.peak_pin_stress_mpa / start.peak_pin_stress_mpa).max(turn.unwrap_or(0.0));
        let [after, before] =
            [found, start].map(|measures| measures.peak_to_peak_transmission_error_arcsec.max(NO_RIPPLE));
        (1.0 - error_weight) * stress + error_weight * after / before < 1.0 - LEAST_GAIN
    }

    /// The first design that meets the limits, or else the last that was tried.
    fn search(&self, weights: [f64; 2]) -> Option<Design> {
        let (drive, start, form) = (&self.start.scenario.drive, &self.start.measures, self.request.form);
        if form == Form::Keep {
            return None;
        }
        let pins = start.sharings.iter().flat_map(|sharing| &sharing.pins);
        let unit = pins.fold(0.1, |most, pin| pin.penetration_um.max(most)) * UM;
        let asked = [self.limits.min_root_clearance_um, self.limits.min_radial_play_um].into_iter().flatten();
        let widest = start.clearance.iter().map(|point| point.1).chain(asked).fold(0.0, f64::max) * UM;
        let (family, targets) =
            (&Family { form, drive, unit, widest }, Targets::new(drive, &self.limits, start));
        let mut search =
            Search { family, torques: &self.request.torques, start, with_ripple: weights[1] > 0.0, targets };
        let (mut point, mut last, mut earlier) = (family.start(), None, None);
        for _ in 0..ROUNDS {
            let attempt = |point: &[f64]| search.attempt(point).inspect(|_| (self.tick)());
            point = minimax::minimise(&attempt, &point, &family.bounds(), weights);
            let Ok(design) = self.design(family.changes(&point)) else { break };
            let shortfall = self.limits.shortfall(&last.insert(design).measures);
            let is_stuck = earlier.replace(shortfall).is_some_and(|earlier| !shortfall.improves_on(earlier));
            if shortfall.missed().is_empty() || is_stuck {
                break;
            }
            search.targets.tighten(shortfall);
        }
        last
    }

    fn trade_off(&self, chosen: &Design) -> Vec<Compromise> {
        let own = self.request.error_weight;
        let others = TRADE_OFF.into_iter().filter(|&weight| weight != own);
        let others = others.filter_map(|weight| Some((weight, self.best_tooth(weight).ok()?.measures)));
        let mut designs: Vec<_> = [(own, chosen.measures.clone())].into_iter().chain(others).collect();
        designs.sort_by(|a, b| a.1.peak_pin_stress_mpa.total_cmp(&b.1.peak_pin_stress_mpa));
        designs.dedup_by(|later, kept| {
            later.1.peak_to_peak_transmission_error_arcsec >= kept.1.peak_to_peak_transmission_error_arcsec
        });
        designs.into_iter().map(|(error_weight, measures)| Compromise { error_weight, measures }).collect()
    }
}
