//! Where the samples of `rvdyn spectrum` come from: a result, or a trace and what is said of its drive.

use std::path::PathBuf;

use super::motion::{follow_command, tacho_angle};
use crate::{
    Error, Result, ResultFile, Scenario,
    cli::{
        console,
        numbers::{self, bounded, such_that},
        reading::TraceArgs,
        source::assignment,
    },
    report::{
        table::compact,
        vibration::{Domain, Machine, Record, typical},
    },
    store::{Container, is_result},
    traces::{Along, Column, Series},
    units::RPM,
};

/// A file, one of its channels and a span.
#[derive(clap::Args)]
pub(super) struct OriginArgs {
    /// The result of a run, or a trace in any format that `inspect` reads
    file: PathBuf,
    /// A result's channel, such as /output/speed or '/bearings/disc/force[0,0]', or a trace's column
    #[arg(long, value_name = "NAME")]
    channel: String,
    /// The first time to use [default: the start; for one spectrum of a result, that of its steady span]
    #[arg(long, value_name = "TIME", value_parser = numbers::time)]
    from_s: Option<f64>,
    /// The last time to use [default: the end, likewise]
    #[arg(long, value_name = "TIME", value_parser = numbers::time)]
    to_s: Option<f64>,
    /// The output torque at which natural frequencies are named [default: the mean over the span]
    #[arg(long, value_name = "TORQUE", value_parser = bounded)]
    torque_nm: Option<f64>,
    /// The drive that made the trace, to name its peaks; orders then count turns of its output
    #[arg(long, value_name = "FILE.toml", help_heading = "A trace's drive")]
    scenario: Option<PathBuf>,
    /// Change a key of that scenario, as in load.inertia_kg_m2=12; repeatable
    #[arg(long, value_name = "KEY=VALUE", value_parser = assignment, requires = "scenario")]
    #[arg(help_heading = "A trace's drive")]
    set: Vec<(String, String)>,
    /// The steady speed of the input [default: the scenario's speed at the trace's times]
    #[arg(long, value_name = "SPEED", value_parser = speed)]
    #[arg(help_heading = "A trace's drive", conflicts_with = "tacho")]
    speed_rpm: Option<f64>,
    /// The column that holds a shaft's angle or speed
    #[arg(long, value_name = "COLUMN", help_heading = "A trace's drive")]
    tacho: Option<String>,
    /// The shaft that --tacho, or a trace against angle, measures [default: output]
    #[arg(long, value_enum, requires = "scenario", help_heading = "A trace's drive")]
    shaft: Option<Shaft>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Shaft {
    Input,
    Output,
}

/// What is used of a result when no time is given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Span {
    Steady,
    Whole,
}

/// The samples to analyse, the drive that made them, and the files that were read.
pub(super) struct Origin {
    pub record: Record,
    pub machine: Option<Machine>,
    pub inputs: Vec<PathBuf>,
    /// The run's title, or the trace's file name.
    pub title: String,
}

impl OriginArgs {
    pub fn read(&self, span: Span, format: &TraceArgs) -> Result<Origin> {
        let is_ours = Container::open(&self.file).is_ok_and(|file| is_result(&file));
        if !is_ours {
            return self.read_trace(format);
        }
        format.ignore_for_result(&self.file);
        self.read_result(span)
    }

    fn read_result(&self, span: Span) -> Result<Origin> {
        if self.scenario.is_some() || self.speed_rpm.is_some() || self.tacho.is_some() {
            return Err(Error::input(format!(
                "{} is a result, which knows its drive and its speed; --scenario, --speed-rpm and --tacho are \
                 for traces",
                self.file.display()
            )));
        }
        let result = ResultFile::open(&self.file)?;
        result.caveat().inspect(|caveat| console::warn(caveat));
        let scenario = Scenario::of_result(&result)?;
        let mut times = [self.from_s, self.to_s];
        if span == Span::Steady && times == [None, None] {
            times = result.steady_span().map_or(times, |steady| steady.map(Some));
        }
        let samples = result.window(times[0], times[1])?;
        let record = Record::of_result(&result, &self.channel, samples.clone(), scenario.drive.ratio())?;
        let torque = match self.torque_nm {
            Some(torque) => torque,
            None => typical(&result.read_samples("/output/torque", samples)?),
        };
        let machine = Machine::new(&scenario, torque, record.time[record.time.len() / 2]);
        Ok(Origin { record, machine: Some(machine), inputs: vec![self.file.clone()], title: scenario.title })
    }

    fn read_trace(&self, format: &TraceArgs) -> Result<Origin> {
        let scenario = self.scenario.as_ref().map(|path| Scenario::load_with(path, &self.set)).transpose()?;
        let trace = format.read(&self.file)?;
        let column = trace.column(&self.channel)?;
        let domain = if column.abscissa.along == Along::Angle { Domain::Order } else { Domain::Frequency };
        let ratio = scenario.as_ref().map_or(1.0, |scenario| scenario.drive.ratio());
        let gearing = if self.shaft == Some(Shaft::Input) { ratio } else { 1.0 };
        let Series { x, y } = self.samples(column, domain, gearing)?;
        let mut record = Record::new(&column.name, &column.unit, domain, &x, y)?;

        let speed = self.speed_rpm.map(|speed| speed * RPM / ratio);
        if self.shaft.is_some() && domain == Domain::Frequency && self.tacho.is_none() {
            return Err(Error::input(
                "--shaft is for --tacho, or a trace against angle; --speed-rpm is the input's",
            ));
        } else if self.torque_nm.is_some() && scenario.is_none() {
            return Err(Error::input(
                "--torque-nm names a drive's modes, so a trace needs --scenario with it",
            ));
        }
        match (domain, speed, &self.tacho, &scenario) {
            (Domain::Order, Some(speed), ..) => {
                record.time = record.angle.iter().map(|at| at / speed.abs()).collect()
            }
            (Domain::Order, ..) => {}
            (_, Some(speed), ..) => record.angle = record.time.iter().map(|time| time * speed).collect(),
            (_, _, Some(tacho), _) => {
                record.angle =
                    tacho_angle(&trace, tacho, &record.time)?.iter().map(|angle| angle / gearing).collect();
            }
            (.., Some(scenario)) => follow_command(&mut record, scenario),
            _ => {}
        }
        let mut inputs = vec![self.file.clone()];
        let machine = scenario.map(|scenario| {
            scenario.warnings.iter().for_each(console::warn);
            inputs.extend(scenario.inputs.iter().cloned());
            let times =
                if domain == Domain::Order { &[scenario.settings.duration] } else { &record.time[..] };
            let torque = |(index, &time): (usize, &f64)| {
                let angle = record.angle.get(index).copied().unwrap_or_default();
                scenario.operation.load.at(time).resistance(angle, 0.0)[0]
            };
            let torques: Vec<f64> = times.iter().enumerate().map(torque).collect();
            Machine::new(
                &scenario,
                self.torque_nm.unwrap_or_else(|| typical(&torques)),
                times[times.len() / 2],
            )
        });
        let title = self.file.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Origin { record, machine, inputs, title })
    }

    /// The samples of `column` in the span. An angle is divided by `gearing`.
    fn samples(&self, column: &Column, domain: Domain, gearing: f64) -> Result<Series> {
        if domain == Domain::Order {
            if self.from_s.or(self.to_s).is_some() || self.tacho.is_some() {
                let name = &column.name;
                return Err(Error::input(format!(
                    "\"{name}\" runs against angle, so --from-s, --to-s and --tacho do not apply"
                )));
            }
            let Series { x, y } = column.series()?.without_repeats();
            return Ok(Series { x: x.iter().map(|angle| angle / gearing).collect(), y });
        }
        let Series { x, y } = column.history()?.without_repeats();
        let (start, end) = (x[0], x[x.len() - 1]);
        let (from, to) = (self.from_s.unwrap_or(start), self.to_s.unwrap_or(end));
        // A time typed in decimals must find its sample, whichever way either was rounded.
        let slack = 1e-6 * (end - start) / x.len() as f64;
        let span =
            x.partition_point(|&time| time < from - slack)..x.partition_point(|&time| time <= to + slack);
        if span.is_empty() {
            let [from, to, start, end] = [from, to, start, end].map(|time| compact(time, 8));
            let name = &column.name;
            return Err(Error::input(format!(
                "\"{name}\" has no samples from {from} s to {to} s; it runs from {start} s to {end} s"
            )));
        }
        Ok(Series { x: x[span.clone()].to_vec(), y: y[span].to_vec() })
    }
}

fn speed(text: &str) -> Result<f64, String> {
    such_that(text, |speed| (1e-6..=1e6).contains(&speed.abs()), "a speed other than 0, of up to 1e6 rpm")
}
