//! One channel at even steps, with what is known of the shaft's motion.

use std::{f64::consts::TAU, ops::Range};

use super::{Machine, measure::own_unit};
use crate::{
    Error, ErrorCode, Result, Warning,
    analysis::orders::{AngleRecord, analysed_part, refined_speed_note},
    diagnostics::option,
    drive::excitations::Excitations,
    numbers::compact,
    signal::{Analyser, AngleGrid, EvenGrid, Method, Orders, Spectrum, at_index, envelope},
};

/// Beyond this, a value's square overflows.
const LARGEST_VALUE: f64 = 1e100;
/// The most samples that lines are fitted to, unless two turns have more.
const MOST_FITTED: usize = 1 << 19;

/// What a spectrum's frequencies count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    /// Cycles per second, of samples at even steps of time.
    Frequency,
    /// Cycles per turn, of samples at even steps of angle.
    Order,
}

impl Domain {
    /// The frequency of a shaft that has a steady `speed` in rad/s, if it turns. Along its own angle it is 1.
    pub(crate) fn shaft(self, speed: Option<f64>) -> Option<f64> {
        self.choose(speed.map(|speed| speed / TAU).filter(|&turns| turns > 0.0), Some(1.0))
    }

    pub(crate) fn choose<T>(self, frequency: T, order: T) -> T {
        if self == Self::Frequency { frequency } else { order }
    }
}

/// One channel at even steps of time or of angle.
#[derive(Clone, Debug)]
pub(crate) struct Record {
    pub name: String,
    pub unit: String,
    /// The unit for text and plots, and its size in `unit`. A trace is shown in its own.
    pub shown: (String, f64),
    pub values: Vec<f64>,
    pub domain: Domain,
    /// Samples per second, or per turn.
    pub rate: f64,
    /// The time of each sample, s. Empty for a trace against angle.
    pub time: Vec<f64>,
    /// At each sample, the angle in rad of the shaft whose turns orders count: the output, if the drive
    /// is known. Empty if unknown.
    pub angle: Vec<f64>,
    /// What that shaft is called where no drive is given.
    pub shaft: &'static str,
    /// For a run, the highest frequency at which its lines are right, Hz.
    pub band: Option<f64>,
    /// What was done to the samples that a reader should know.
    pub notes: Vec<String>,
}

impl Record {
    /// `values` against `places`, which never fall: times in s, or for [`Domain::Order`] angles in rad.
    /// Uneven steps are resampled.
    pub fn new(name: &str, unit: &str, domain: Domain, places: &[f64], values: Vec<f64>) -> Result<Self> {
        let fewest = Analyser::SHORTEST_SEGMENT;
        let even = EvenGrid::spanning(places).filter(|_| places.len() >= fewest).ok_or_else(|| {
            let (count, steps) = (places.len(), domain.choose("times", "angles"));
            ErrorCode::InvalidSignal.input(format!(
                "a spectrum needs {fewest} samples at different {steps}; `{name}` has {count} here"
            ))
        })?;
        if let Some(value) =
            values.iter().chain(places).find(|value| value.is_nan() || value.abs() > LARGEST_VALUE)
        {
            return Err(
                ErrorCode::InvalidSignal.input(format!("`{name}` holds {value:e}, which has no spectrum"))
            );
        }
        let mut notes = Vec::new();
        if !even.is_exact {
            let longest = places.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max) / even.step;
            notes.push(format!(
                "The steps are uneven, the longest {} times the mean, so the samples were interpolated onto even \
                 ones. High frequencies may read low.",
                compact(longest, 3)
            ));
        }
        let steps = (0..places.len()).map(|i| even.start + i as f64 * even.step).collect();
        let (time, angle, rate) = match domain {
            Domain::Frequency => (steps, Vec::new(), 1.0 / even.step),
            Domain::Order => (Vec::new(), steps, TAU / even.step),
        };
        let (name, unit, values) = (name.to_owned(), unit.to_owned(), even.resample(places, values));
        Ok(Self {
            name,
            shown: own_unit(&unit),
            unit,
            values,
            domain,
            rate,
            time,
            angle,
            shaft: "shaft",
            band: None,
            notes,
        })
    }

    /// The end of the resolved band in the record's domain, over `samples`.
    pub(super) fn band_limit(&self, samples: &Range<usize>) -> Option<f64> {
        match self.domain {
            Domain::Frequency => self.band,
            Domain::Order => Some(self.band? * TAU / self.speed(samples)?),
        }
    }

    /// What can make lines in the record: the `machine`'s excitations, or else only the turn of its shaft.
    pub(super) fn excitations(&self, machine: Option<&Machine>) -> Excitations {
        machine.map_or_else(|| Excitations::of_shaft(self.shaft), |machine| machine.excitations.clone())
    }

    /// The turns of the shaft in the record, if its angle is known.
    pub(super) fn turns(&self) -> Option<f64> {
        let (count, travel) = (self.angle.len() as f64, self.angle.last()? - self.angle[0]);
        Some(travel.abs() / TAU * count / (count - 1.0))
    }

    /// Corrects an angle that was worked out from a speed, if the record's lines show that the speed is slightly
    /// off. `given` says which speed that was. Returns a warning if they show that it varied.
    pub fn refine_speed(&mut self, machine: Option<&Machine>, given: &str) -> Option<Warning> {
        let part = analysed_part(self.values.len(), self.turns()?, MOST_FITTED);
        let record = AngleRecord::new(&self.values[part.clone()], &self.angle[part])?;
        if let Some(factor) = record.speed_factor(&self.excitations(machine)) {
            self.angle.iter_mut().for_each(|angle| *angle *= factor);
            self.notes.push(refined_speed_note(factor, given));
        }
        record.wander_warning()
    }

    /// The envelope of what the record holds within `band`, Hz.
    pub fn envelope(mut self, band: [f64; 2]) -> Result<Self> {
        let [low, high] = band.map(|edge| compact(edge, 6));
        let (step, top) = (self.rate / self.values.len() as f64, self.rate / 2.0);
        if self.domain == Domain::Order {
            return Err(ErrorCode::InvalidSignal
                .input("an envelope's band is in Hz, and this trace runs against angle"));
        } else if band[1].min(top) - band[0] < 2.0 * step {
            let [step, top] = [step, top].map(|value| compact(value, 4));
            return Err(ErrorCode::InvalidSignal.input(format!(
                "the band from {low} to {high} Hz holds under two bins; they are {step} Hz apart and end at {top} Hz"
            )));
        }
        if band[1] > top {
            let top = compact(top, 6);
            self.notes.push(format!("The samples hold nothing above {top} Hz, so the band ends there."));
        }
        if let Some(resolved) = self.band.take().filter(|&resolved| resolved < band[1].min(top)) {
            self.notes.push(beyond_band_note(resolved));
        }
        self.values = envelope(&self.values, self.rate, band);
        self.name = format!("the {low} to {high} Hz envelope of {}", self.name);
        Ok(self)
    }

    /// The record at even steps of its shaft's angle, in which an order is one line at any speed.
    pub fn on_angle(self) -> Result<Self> {
        if self.domain == Domain::Order {
            return Ok(self);
        }
        let grid = AngleGrid::new(self.shaft_angle()?).ok_or_else(|| {
            ErrorCode::InvalidSignal.input(format!(
                "orders need a shaft that turns one way, and here it stands or reverses; choose a span \
                 with {from_s} and {to_s}",
                from_s = option("from_s"),
                to_s = option("to_s")
            ))
        })?;
        let at_steps = |values: &[f64]| grid.positions.iter().map(|&at| at_index(values, at)).collect();
        let (time, angle, values) =
            (at_steps(&self.time), at_steps(&self.angle), grid.resample(&self.values));
        Ok(Self { values, domain: Domain::Order, rate: grid.rate, time, angle, ..self })
    }

    /// The spectrum of the whole record.
    pub fn spectrum(&self, method: Method) -> Result<Spectrum> {
        Spectrum::of(&self.values, self.rate, method).ok_or_else(|| self.too_short(method))
    }

    /// The spectrum with about the `most` strongest lines fitted, given where `orders` are expected.
    pub(super) fn fitted_spectrum(&self, orders: &Orders, most: usize) -> Result<Spectrum> {
        let turns = orders.shaft * self.values.len() as f64 / self.rate;
        let part = analysed_part(self.values.len(), turns, MOST_FITTED);
        let spectrum = Spectrum::fitted(&self.values[part.clone()], self.rate, orders, most);
        let mut spectrum = spectrum.ok_or_else(|| self.too_short(Method::default()))?;
        spectrum.span = part;
        Ok(spectrum)
    }

    pub(super) fn too_short(&self, method: Method) -> Error {
        let needed = method.segment.unwrap_or(2 * Analyser::SHORTEST_SEGMENT);
        let count = self.values.len();
        ErrorCode::InvalidSignal
            .input(format!("this needs a span of {needed} samples or more, and the span has {count}"))
    }

    pub(super) fn shaft_angle(&self) -> Result<&[f64]> {
        if self.angle.is_empty() {
            return Err(ErrorCode::InvalidSignal.input(format!(
                "orders need the shaft's motion: name a column of its angle or speed with {tacho}, or give a \
                 steady {speed_rpm}",
                tacho = option("tacho"),
                speed_rpm = option("speed_rpm")
            )));
        }
        Ok(&self.angle)
    }

    /// The shaft's mean speed over `samples` whichever way it turns, in rad/s, if that is known.
    pub(super) fn speed(&self, samples: &Range<usize>) -> Option<f64> {
        self.velocity(samples).map(f64::abs)
    }

    fn velocity(&self, samples: &Range<usize>) -> Option<f64> {
        let across = |values: &[f64]| Some(values.get(samples.end - 1)? - values[samples.start]);
        Some(across(&self.angle)? / across(&self.time)?).filter(|velocity| velocity.is_finite())
    }

    /// The least and the greatest of the shaft's mean speeds over parts of `samples`, rad/s. A shaft that
    /// reverses passes through 0.
    pub(super) fn speed_range(&self, samples: &Range<usize>) -> Option<[f64; 2]> {
        let part = (samples.len() / 8).max(2);
        let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
        for start in (samples.start..=samples.end - part).step_by(part) {
            let velocity = self.velocity(&(start..start + part))?;
            (low, high) = (low.min(velocity), high.max(velocity));
        }
        Some([low.max(-high).max(0.0), high.max(-low)])
    }

    /// Where the middle of `samples` is: its time in s, or without a clock its angle in turns.
    pub(super) fn middle(&self, samples: &Range<usize>) -> f64 {
        let middle = |values: &[f64]| {
            let twice = samples.start + samples.end - 1;
            values[twice / 2].midpoint(values[twice.div_ceil(2)])
        };
        if self.time.is_empty() { middle(&self.angle) / TAU } else { middle(&self.time) }
    }

    /// The JSON key, the name and the unit of what [`middle`](Self::middle) returns.
    pub(super) fn progress(&self) -> [&'static str; 3] {
        if self.time.is_empty() { ["angle_turns", "angle", "turns"] } else { ["time_s", "time", "s"] }
    }
}

/// What to say where lines above a run's resolved `band` in Hz are met.
pub(super) fn beyond_band_note(band: f64) -> String {
    format!(
        "The run resolves lines up to {} Hz. Those above are not reliable; a smaller run.step_s and a higher \
         run.sample_rate_hz widen that band.",
        compact(band, 4)
    )
}
