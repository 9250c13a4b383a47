//! The samples of a trace, with what the selection and its other columns say of the shaft's motion.

use super::{Samples, Selection};
use crate::{
    ErrorCode, Result, Scenario, Warning, WarningCode,
    analysis::{
        encoders::{Encoders, error_column, means_error},
        motion::{commanded_angle, tacho_angle},
        names,
        vibration::{Domain, Machine, Record, Shaft, machine::typical, shown_unit},
    },
    diagnostics::option,
    numbers::compact,
    traces::{Along, Column, Trace, TraceSeries},
    units::RPM,
};

impl Selection<'_> {
    /// The selected samples of a `trace`, and the drive of its `scenario` if that is given. What had to be
    /// assumed is added to `warnings`.
    pub(super) fn of_trace(
        &self,
        trace: &Trace,
        scenario: Option<&Scenario>,
        warnings: &mut Vec<Warning>,
    ) -> Result<(Samples, Option<Machine>)> {
        let ratio = scenario.map(|scenario| scenario.drive.ratio());
        let encoders = match trace.column(self.channel).is_err() && means_error(self.channel) {
            true if error_column(trace).is_none() => Encoders::read(trace, "transmission error", ratio)?,
            _ => None,
        };
        let column = match &encoders {
            Some(encoders) => &encoders.error,
            None => trace
                .column(self.channel)
                .or_else(|error| error_column(trace).filter(|_| means_error(self.channel)).ok_or(error))?,
        };
        if self.options.shaft.is_some()
            && matches!(column.abscissa.along, Along::Time | Along::Frequency)
            && self.options.tacho.is_none()
        {
            return Err(ErrorCode::InvalidSignal.input(format!(
                "{shaft} is for {tacho}, or a trace against angle; {speed_rpm} is the input's",
                shaft = option("shaft"),
                tacho = option("tacho"),
                speed_rpm = option("speed_rpm")
            )));
        }
        if column.abscissa.along.is_spectrum() {
            self.measured_spectrum(column, scenario, warnings)
        } else {
            self.record(trace, column, encoders.as_ref(), scenario, warnings)
        }
    }

    /// A `column` along time or angle, with the motion of its shaft as far as that is known.
    fn record(
        &self,
        trace: &Trace,
        column: &Column,
        encoders: Option<&Encoders>,
        scenario: Option<&Scenario>,
        warnings: &mut Vec<Warning>,
    ) -> Result<(Samples, Option<Machine>)> {
        let domain = if column.abscissa.along == Along::Angle { Domain::Order } else { Domain::Frequency };
        let tacho = match (&self.options.tacho, encoders) {
            (Some(name), _) => Some(trace.column(name)?),
            (None, Some(encoders)) => Some(&encoders.reference),
            (None, None) => None,
        };
        let heading = domain.choose(tacho.map_or("", |tacho| &tacho.name), &column.abscissa.name);
        let is_derived = encoders.is_some() && self.options.tacho.is_none();
        let shaft =
            if is_derived { Some(Shaft::Output) } else { self.options.shaft.or(Shaft::named(heading)) };
        let ratio = scenario.map_or(1.0, |scenario| scenario.drive.ratio());
        let gearing = if shaft == Some(Shaft::Input) { ratio } else { 1.0 };
        let TraceSeries { x, y } = self.samples(column, domain, gearing.abs())?;
        let mut record = Record::new(&column.name, &column.unit, domain, &x, y)?;
        record.shaft = shaft.map_or("shaft", |shaft| if shaft == Shaft::Input { "input" } else { "output" });
        if let Some(encoders) = encoders {
            warnings.push(WarningCode::TraceAssumption.warning(&encoders.note));
            record.shown = shown_unit(&record.unit);
        }

        // Without a drive, the input's speed goes with the encoders' own ratio.
        let ratio = encoders.map_or(ratio, |encoders| scenario.map_or(encoders.ratio, |_| ratio));
        let speed = self.options.speed_rpm.map(|speed| speed * RPM / ratio);
        // Which speed the angle is worked out from, unless it is measured itself.
        let mut given = None;
        match (domain, speed, tacho, scenario) {
            (Domain::Order, Some(speed), ..) => {
                record.time = record.angle.iter().map(|at| at / speed.abs()).collect()
            }
            (Domain::Order, ..) => {}
            (_, _, Some(tacho), _) => {
                record.angle =
                    tacho_angle(tacho, &record.time)?.iter().map(|angle| angle / gearing).collect();
                given = tacho.factor_to("rad").is_err().then_some("the tachometer's");
            }
            (_, Some(speed), ..) => {
                record.angle = record.time.iter().map(|time| time * speed).collect();
                given = Some("the one given");
            }
            (.., Some(scenario)) => {
                let angle = commanded_angle(scenario, &record.time);
                record.notes.push(speed_note(angle.is_some()));
                (record.angle, given) = (angle.unwrap_or_default(), Some("the scenario's"));
            }
            _ => {}
        }
        let machine = scenario.map(|scenario| {
            let times =
                if domain == Domain::Order { &[scenario.settings.duration] } else { &record.time[..] };
            self.machine(scenario, times, &record.angle)
        });
        if let Some(given) = given {
            warnings.extend(record.refine_speed(machine.as_ref(), given));
        }
        Ok((Samples::Record(record), machine))
    }

    /// A `column` along frequency or order. Its speed is the one given, or else the scenario's last.
    fn measured_spectrum(
        &self,
        column: &Column,
        scenario: Option<&Scenario>,
        warnings: &mut Vec<Warning>,
    ) -> Result<(Samples, Option<Machine>)> {
        if self.options.from_s.or(self.options.to_s).is_some() || self.options.tacho.is_some() {
            let name = &column.name;
            return Err(ErrorCode::InvalidSignal.input(format!(
                "\"{name}\" is a spectrum, so {from_s}, {to_s} and {tacho} do not apply",
                from_s = option("from_s"),
                to_s = option("to_s"),
                tacho = option("tacho")
            )));
        }
        let ratio = scenario.map_or(1.0, |scenario| scenario.drive.ratio().abs());
        let mut speed = self.options.speed_rpm.map(|speed| speed.abs() * RPM / ratio);
        if let Some(scenario) = scenario.filter(|_| speed.is_none()) {
            let times = [0.999, 1.0].map(|share| share * scenario.settings.duration);
            speed = commanded_angle(scenario, &times)
                .map(|angle| (angle[1] - angle[0]).abs() / (times[1] - times[0]));
            speed = speed.filter(|&speed| speed > 0.0);
            if column.abscissa.along == Along::Frequency {
                let state = if speed.is_some() {
                    "is the scenario's last"
                } else {
                    "is not known, so no order is named"
                };
                warnings.push(WarningCode::SpeedAssumption.warning(format!(
                    "the speed {state}; {speed_rpm} gives the spectrum's own",
                    speed_rpm = option("speed_rpm")
                )));
            }
        }
        let gearing = if self.options.shaft == Some(Shaft::Input) { ratio } else { 1.0 };
        let machine = scenario.map(|scenario| self.machine(scenario, &[scenario.settings.duration], &[]));
        Ok((Samples::Spectrum { column: column.clone(), speed, gearing }, machine))
    }

    /// The drive of `scenario` under its typical load at `times`, when the output is at `angles` if they are known.
    fn machine(&self, scenario: &Scenario, times: &[f64], angles: &[f64]) -> Machine {
        let torque = |(index, &time): (usize, &f64)| {
            let angle = angles.get(index).copied().unwrap_or_default();
            scenario.operation.load.at(time).resistance(scenario.drive.forward(), angle, 0.0)[0]
        };
        let torques: Vec<f64> = times.iter().enumerate().map(torque).collect();
        Machine::new(
            scenario,
            self.options.torque_nm.unwrap_or_else(|| typical(&torques)),
            times[times.len() / 2],
        )
    }

    /// The samples of `column` in the span. An angle is divided by `gearing`.
    fn samples(&self, column: &Column, domain: Domain, gearing: f64) -> Result<TraceSeries> {
        if domain == Domain::Order {
            if self.options.from_s.or(self.options.to_s).is_some() || self.options.tacho.is_some() {
                let name = &column.name;
                return Err(ErrorCode::InvalidSignal.input(format!(
                    "\"{name}\" runs against angle, so {from_s}, {to_s} and {tacho} do not apply",
                    from_s = option("from_s"),
                    to_s = option("to_s"),
                    tacho = option("tacho")
                )));
            }
            let TraceSeries { x, y } = column.series()?.without_repeats();
            return Ok(TraceSeries { x: x.iter().map(|angle| angle / gearing).collect(), y });
        }
        let TraceSeries { x, y } = column.history()?.without_repeats();
        let (start, end) = (x[0], x[x.len() - 1]);
        let (from, to) = (self.options.from_s.unwrap_or(start), self.options.to_s.unwrap_or(end));
        // A time typed in decimals must find its sample, whichever way either was rounded.
        let slack = 1e-6 * (end - start) / x.len() as f64;
        let span =
            x.partition_point(|&time| time < from - slack)..x.partition_point(|&time| time <= to + slack);
        if span.is_empty() {
            let [from, to, start, end] = [from, to, start, end].map(|time| compact(time, 8));
            let name = &column.name;
            return Err(ErrorCode::InvalidSignal.input(format!(
                "\"{name}\" has no samples from {from} s to {to} s; it runs from {start} s to {end} s"
            )));
        }
        Ok(TraceSeries { x: x[span.clone()].to_vec(), y: y[span].to_vec() })
    }
}

impl Shaft {
    /// The shaft whose angle or speed a `heading` names.
    fn named(heading: &str) -> Option<Self> {
        match names::meaning(heading, "")?.0 {
            "/input/angle" | "/input/speed" => Some(Self::Input),
            "/output/angle" | "/output/speed" => Some(Self::Output),
            _ => None,
        }
    }
}

fn speed_note(is_commanded: bool) -> String {
    let state = if is_commanded { "is the scenario's" } else { "is not known, so no order is named" };
    format!(
        "The speed {state}; {speed_rpm} or {tacho} gives the trace's own.",
        speed_rpm = option("speed_rpm").spelled(),
        tacho = option("tacho").spelled()
    )
}
