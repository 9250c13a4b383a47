//! Matching the catalogue's test: a loop of twist against torque, with the input locked.

use super::{CLUSTERS, Candidate, FitReview, Objective, Overlay, Target};
use crate::{
    ErrorCode, Result, Warning, WarningCode,
    analysis::{Hysteresis, hysteresis_loop},
    diagnostics::option,
    scenario::TORQUES,
    signal::{Agreement, interpolate, mean, rms},
    statics::binding,
    study::compare::{CompareOptions, Offset},
    traces::{Along, Column, Trace, Unit, list, words},
};

/// The torque has turned once it has come back by this share of its peak. Less is noise.
const REVERSAL: f64 = 0.1;

/// Within this share of the peak torque the drive may be anywhere in its backlash, so points are left out.
const IN_BACKLASH: f64 = 0.009;

/// A measured loop.
pub(super) struct LoopTarget {
    source: String,
    /// N·m.
    torque: Vec<f64>,
    /// About its mean, since its zero is arbitrary, and positive with the torque, arcmin.
    twist: Vec<f64>,
    rising: Vec<bool>,
    /// N·m.
    peak: f64,
    notes: Vec<Warning>,
}

/// What a column of a loop may be called, and the test of its unit.
struct Role {
    name: &'static str,
    words: &'static [&'static str],
    unit: &'static str,
    has_dimension: fn(Unit) -> bool,
}

const TORQUE: Role =
    Role { name: "torque", words: &["torque", "moment"], unit: "N*m", has_dimension: Unit::is_torque };
const TWIST: Role = Role {
    name: "twist",
    words: &["twist", "angle", "torsion", "error"],
    unit: "arcmin",
    has_dimension: Unit::is_angle,
};

impl Role {
    fn is_called(&self, name: &str) -> bool {
        words(name).iter().any(|word| self.words.contains(&word.as_str()))
    }

    fn candidates<'a>(&self, trace: &'a Trace) -> Vec<&'a Column> {
        let fits = |column: &&Column| {
            Unit::parse(&column.unit).map_or_else(|| self.is_called(&column.name), self.has_dimension)
        };
        trace.columns.iter().filter(fits).collect()
    }

    /// The values of the column in this role, in its unit.
    fn values(&self, trace: &Trace, options: &CompareOptions) -> Result<Vec<f64>> {
        let column = match (
            options.map.iter().find(|(channel, _)| self.is_called(channel)),
            &self.candidates(trace)[..],
        ) {
            (Some((_, column)), _) => trace.column(column)?,
            (None, [only]) => only,
            (None, _) => {
                let (name, all) = (self.name, list(trace.columns.iter().map(|column| column.name.as_str())));
                return Err(ErrorCode::InvalidFit.input(format!(
                    "{}: say which of {all} is the loop's {name}, with {map}",
                    trace.source,
                    map = option("map").value(format_args!("{name}=COLUMN"))
                )));
            }
        };
        let bare = || {
            ErrorCode::InvalidFit.input(format!(
                "\"{0}\" has no unit; give it, as in {unit}",
                column.name,
                unit = option("unit").quoted(format_args!("{0}={1}", column.name, self.unit))
            ))
        };
        let factor = column.factor_to(self.unit)?.ok_or_else(bare)?;
        column.series()?;
        Ok(column.values()?.iter().map(|value| value * factor).collect())
    }
}

/// Whether `trace` has no time, but a torque and a twist.
pub(super) fn is_loop(trace: &Trace) -> bool {
    trace.columns[0].abscissa.along == Along::Row
        && [TORQUE, TWIST].iter().all(|role| !role.candidates(trace).is_empty())
}

impl LoopTarget {
    pub fn new(trace: &Trace, options: &CompareOptions) -> Result<Self> {
        if let Some((channel, _)) =
            options.map.iter().find(|(channel, _)| !TORQUE.is_called(channel) && !TWIST.is_called(channel))
        {
            return Err(ErrorCode::InvalidFit.input(format!(
                "{map}: a loop has only torque and twist",
                map = option("map").value(channel)
            )));
        }
        let lines_up = options.window() != [None; 2] || options.offset() != Offset::None;
        if lines_up || options.find_pin_numbering || !options.channel.is_empty() {
            return Err(ErrorCode::InvalidFit.input(format!(
                "a loop is matched whole, so it takes no window, offset, {channel} or {find_pin_numbering}",
                channel = option("channel"),
                find_pin_numbering = option("find_pin_numbering")
            )));
        }
        let points = TORQUE.values(trace, options)?.into_iter().zip(TWIST.values(trace, options)?);
        let (torque, twist): (Vec<f64>, Vec<f64>) =
            points.filter(|(torque, twist)| torque.is_finite() && twist.is_finite()).unzip();
        let peak = torque.iter().fold(0.0, |peak, torque| torque.abs().max(peak));
        if !TORQUES.contains(peak) {
            return Err(ErrorCode::InvalidFit.input(format!(
                "{}: the torque reaches {peak:.3e} N·m, which no drive carries; see {unit}",
                trace.source,
                unit = option("unit")
            )));
        }
        let (rising, turns) = directions(&torque, REVERSAL * peak);

        let mut notes = Vec::new();
        // The first loading starts from rest, where friction is not yet set as a cycle leaves it.
        let first = if turns.len() >= 2 && torque[0].abs() < 0.5 * peak { turns[0] } else { 0 };
        if first > 0 {
            notes.push(WarningCode::TraceAssumption.warning(format!(
                "the first loading, of {first} points, is no part of the loop and is left out"
            )));
        }
        let kept: Vec<usize> =
            (first..torque.len()).filter(|&index| torque[index].abs() > IN_BACKLASH * peak).collect();
        let [torque, mut twist] =
            [torque, twist].map(|values| kept.iter().map(|&index| values[index]).collect::<Vec<f64>>());
        let correlation =
            (kept.len() >= 4).then(|| Agreement::between(&twist, &torque).correlation).flatten();
        let correlation = correlation.ok_or_else(|| {
            ErrorCode::InvalidFit.input("a loop needs at least four points, at which torque and twist vary")
        })?;
        if correlation < 0.0 {
            notes.push(
                WarningCode::TraceAssumption
                    .warning("the twist falls as the torque rises, so its sign is reversed"),
            );
        }
        if ![-1.0, 1.0].iter().all(|sign| torque.iter().any(|torque| sign * torque > 0.8 * peak)) {
            notes.push(
                WarningCode::TraceAssumption
                    .warning("the torque does not reach its peak both ways, as the model's loop does"),
            );
        }
        twist = centred(twist.iter().map(|twist| twist * correlation.signum()).collect());
        let rising = kept.iter().map(|&index| rising[index]).collect();
        Ok(Self { source: trace.source.clone(), torque, twist, rising, peak, notes })
    }

    /// The model's loop, and its twist at each point.
    fn model(&self, trial: &Candidate) -> Result<(Hysteresis, Vec<f64>)> {
        let model = hysteresis_loop(&trial.scenario.drive, 0.0, self.peak)?;
        let twist = |(&torque, &rising): (&f64, &bool)| {
            interpolate(
                &model.torque_nm,
                if rising { &model.rising_arcmin } else { &model.falling_arcmin },
                torque,
            )
        };
        let twists = self.torque.iter().zip(&self.rising).map(twist).collect();
        Ok((model, twists))
    }
}

fn centred(values: Vec<f64>) -> Vec<f64> {
    let mean = mean(&values);
    values.into_iter().map(|value| value - mean).collect()
}

/// Whether the torque is rising at each point, and the points at which it turns.
fn directions(torque: &[f64], reversal: f64) -> (Vec<bool>, Vec<usize>) {
    let mut rising = torque
        .iter()
        .find(|value| (*value - torque[0]).abs() > reversal)
        .is_none_or(|value| *value > torque[0]);
    let (mut directions, mut turns, mut extreme) = (Vec::new(), Vec::new(), 0);
    for (index, value) in torque.iter().enumerate() {
        let advance = if rising { value - torque[extreme] } else { torque[extreme] - value };
        if advance < -reversal {
            directions.resize(extreme + 1, rising);
            turns.push(extreme);
            rising = !rising;
        }
        if advance > 0.0 || advance < -reversal {
            extreme = index;
        }
    }
    directions.resize(torque.len(), rising);
    (directions, turns)
}

impl Target for LoopTarget {
    fn is_static(&self) -> bool {
        true
    }

    fn stage(&self, _: usize, _: &Candidate) -> Result<Objective<'_>> {
        let count = self.twist.len();
        let scale = rms(&self.twist) * (count as f64).sqrt();
        let residuals = move |trial: &Candidate| {
            Ok(centred(self.model(trial)?.1)
                .iter()
                .zip(&self.twist)
                .map(|(model, measured)| (model - measured) / scale)
                .collect())
        };
        Ok(Objective {
            residuals: Box::new(residuals),
            clusters: (0..count).map(|index| CLUSTERS * index / count).collect(),
        })
    }

    fn review(&self, trial: &Candidate) -> Result<FitReview> {
        let (model, twists) = self.model(trial)?;
        let zero = mean(&twists);
        let measured = || self.torque.iter().zip(&self.twist).map(|(&torque, twist)| (torque, twist + zero));
        let differences = measured().zip(&twists).map(|((torque, twist), model)| (torque, model - twist));
        let overlay = Overlay::Loop {
            source: self.source.clone(),
            measured: measured().collect(),
            model: model.points().collect(),
            differences: differences.collect(),
        };
        let warnings = self.notes.iter().cloned().chain(binding(&trial.scenario.drive)?).collect();
        Ok(FitReview { overlays: vec![overlay], warnings, ..FitReview::default() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn noise_does_not_turn_the_torque() {
        let (rising, turns) = directions(&[0.0, 5.0, 4.8, 10.0, 9.9, 5.0, 5.2, -10.0, 0.0], 1.0);
        assert_eq!(
            (rising, turns),
            (vec![true, true, true, true, false, false, false, false, true], vec![3, 7])
        );
    }
}
