//! A quantity that varies in time.

use std::fmt;

use super::{
    Files, files,
    moves::{self, Moves},
    nth_or_whole, read_points, stored,
};
use crate::{
    Result,
    dynamics::{Interpolation, Schedule, TimePoints},
    scenario::{
        item::Item,
        keys::Range,
        literal::{Literal, write_list, write_numbers},
    },
};

const SINE: [&str; 4] = ["mean", "amplitude", "frequency_hz", "end_frequency_hz"];
const TIMES: Range = Range(-1e9, 1e9);
const FREQUENCIES: Range = Range(0.0, 1e6);
/// Points nearer than this are at one time, s. It keeps slopes and the count of cycles finite.
const INSTANT: f64 = 1e-9;

/// A function of time in s, in its key's unit.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::scenario) enum TimeForm {
    Table { points: TimePoints, interpolation: Interpolation, repeat: bool },
    Sine { mean: f64, amplitude: f64, frequency: f64, end_frequency: Option<f64> },
    Moves(Moves),
}

/// Reads any of the forms, with its values in `range`.
pub(in crate::scenario) fn read(item: Item, range: Range, files: &mut Files) -> Result<TimeForm> {
    if moves::KEYS.iter().any(|&name| item.toml.get_ref().get(name).is_some()) {
        return Ok(TimeForm::Moves(Moves::read(item, range)?));
    }
    let what =
        "a number, `{ smooth = [[t, v], ...] }`, `{ linear = ... }`, `{ sine = ... }` or `{ file = ... }`";
    if let Some(toml) = SINE.iter().find_map(|&name| item.toml.get_ref().get(name)) {
        return Err(Item { toml, ..item }.error("takes this key inside `sine = { ... }`", ""));
    }
    let fields = item.fields(what, &[&["smooth", "linear", "sine", "repeat"][..], &files::KEYS].concat())?;
    let mut pairs = |item: Item| match stored::is_reference(item) {
        true => stored::read(item, [TIMES, range], files),
        false => Ok(read_points(item, "[time, value]", [TIMES, range])?.into_iter().unzip()),
    };
    let ((mut times, values), interpolation, list) = if let Some(list) = fields.get("smooth") {
        fields.allow_only(&["smooth", "repeat"])?;
        (pairs(list)?, Interpolation::Smooth, list)
    } else if let Some(list) = fields.get("linear") {
        fields.allow_only(&["linear", "repeat"])?;
        (pairs(list)?, Interpolation::Linear, list)
    } else if let Some(sine) = fields.get("sine") {
        fields.allow_only(&["sine"])?;
        return read_sine(sine, range);
    } else if let Some(file) = fields.get("file") {
        (files.history(fields, [TIMES, range])?, Interpolation::Linear, file)
    } else {
        return Err(item.error("needs one of `smooth`, `linear`, `sine` and `file`", ""));
    };
    for index in 1..times.len() {
        let (before, time) = (times[index - 1], times[index]);
        if time < before - INSTANT {
            let fault = format!("goes back in time, from {} s to {} s", Literal(before), Literal(time));
            return Err(nth_or_whole(list, index).error(fault, "list the points in order of time"));
        }
        if time < before + INSTANT {
            times[index] = before;
        }
    }
    let repeat = fields.get("repeat").map(Item::flag).transpose()?.unwrap_or(false);
    if repeat && times[0] == times[times.len() - 1] {
        return Err(list.error("cannot repeat, since its points span no time", ""));
    }
    Ok(TimeForm::Table { points: TimePoints::new(files.shared(times), values), interpolation, repeat })
}

fn read_sine(item: Item, range: Range) -> Result<TimeForm> {
    let what = "`sine = { mean = ..., amplitude = ..., frequency_hz = ... }`";
    let fields = item.fields(what, &SINE)?;
    let mean = fields.number("mean", range)?.unwrap_or(0.0);
    let amplitude = fields.require("amplitude")?.number(Range(-range.1, range.1))?;
    if let Some(extreme) =
        [mean - amplitude, mean + amplitude].into_iter().find(|&value| !range.contains(value))
    {
        return Err(
            item.error(format_args!("swings to {}, but must stay within {range}", Literal(extreme)), "")
        );
    }
    Ok(TimeForm::Sine {
        mean,
        amplitude,
        frequency: fields.require("frequency_hz")?.number(FREQUENCIES)?,
        end_frequency: fields.number("end_frequency_hz", FREQUENCIES)?,
    })
}

impl TimeForm {
    /// This function in SI, for values in a unit of the size `unit` and a run of `duration` seconds.
    pub fn schedule(&self, unit: f64, duration: f64) -> Schedule {
        match *self {
            Self::Table { ref points, interpolation, repeat } => {
                Schedule::table(points.scaled(unit), interpolation, repeat)
            }
            Self::Sine { mean, amplitude, frequency, end_frequency } => {
                let end_frequency = end_frequency.unwrap_or(frequency);
                Schedule::sine(mean * unit, amplitude * unit, frequency, end_frequency, duration)
            }
            Self::Moves(ref moves) => moves.scaled(unit).schedule(),
        }
    }

    /// This function times a positive `factor`.
    pub fn scaled(&self, factor: f64) -> Self {
        match *self {
            Self::Table { ref points, interpolation, repeat } => {
                Self::Table { points: points.scaled(factor), interpolation, repeat }
            }
            Self::Sine { mean, amplitude, frequency, end_frequency } => {
                Self::Sine { mean: mean * factor, amplitude: amplitude * factor, frequency, end_frequency }
            }
            Self::Moves(ref moves) => Self::Moves(moves.scaled(factor)),
        }
    }

    /// The time of a table's last point, or at which the moves end, s.
    pub fn end(&self) -> Option<f64> {
        match self {
            Self::Table { points, .. } => Some(points.last().0),
            Self::Sine { .. } => None,
            Self::Moves(moves) => Some(moves.end()),
        }
    }

    /// The time of the first point of a table that spans some time and does not repeat, s.
    pub fn start(&self) -> Option<f64> {
        let Self::Table { points, repeat: false, .. } = self else { return None };
        Some(points.first().0).filter(|&start| Some(start) < self.end())
    }

    /// The first jump, as (time, value before, value after), counting the one into a second cycle.
    pub fn first_jump(&self) -> Option<(f64, f64, f64)> {
        let (points, repeat) = match self {
            Self::Table { points, repeat, .. } => (points, repeat),
            Self::Sine { .. } => return None,
            Self::Moves(moves) => return moves.jump(),
        };
        let (first, last) = (points.first(), points.last());
        let inner = points.segments().filter(|(from, to)| from.0 == to.0);
        let inner = inner.map(|(from, to)| (from.0, from.1, to.1));
        // A cycle that was computed, such as a sine, closes only to within rounding.
        let rounding = 1e-12 * points.iter().map(|point| point.1.abs()).fold(0.0, f64::max);
        inner
            .chain(repeat.then_some((last.0, last.1, first.1)))
            .find(|jump| (jump.1 - jump.2).abs() > rounding)
    }
}

/// A table as TOML, around the text of its `points`.
pub(in crate::scenario) fn table_text(
    points: impl fmt::Display,
    interpolation: Interpolation,
    repeat: bool,
) -> impl fmt::Display {
    let name = if interpolation == Interpolation::Smooth { "smooth" } else { "linear" };
    fmt::from_fn(move |out| {
        write!(out, "{{ {name} = {points}{} }}", if repeat { ", repeat = true" } else { "" })
    })
}

impl fmt::Display for TimeForm {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Table { ref points, interpolation, repeat } => {
                let list = fmt::from_fn(|out| {
                    write_list(out, points.iter(), |out, point| write_numbers(out, &<[f64; 2]>::from(point)))
                });
                table_text(list, interpolation, repeat).fmt(out)
            }
            Self::Sine { mean, amplitude, frequency, end_frequency } => {
                let [mean, amplitude, frequency] = [mean, amplitude, frequency].map(Literal);
                write!(
                    out,
                    "{{ sine = {{ mean = {mean}, amplitude = {amplitude}, frequency_hz = {frequency}"
                )?;
                if let Some(end) = end_frequency {
                    write!(out, ", end_frequency_hz = {}", Literal(end))?;
                }
                out.write_str(" } }")
            }
            Self::Moves(ref moves) => moves.fmt(out),
        }
    }
}
