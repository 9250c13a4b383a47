//! Aligning a trace with a run.

use std::borrow::Cow;

use super::{
    Aligned, ChannelPair, CompareOptions, Offset, SimulatedChannels,
    curves::{cut, span, within},
    encoders,
    numbering::PinNumbering,
    offset, pairing,
};
use crate::{
    ErrorCode, Result, Stage, Warning, WarningCode,
    analysis::names,
    diagnostics::option,
    numbers::coordinate,
    signal::{interpolate, mean},
    traces::{Along, Trace, TraceSeries, list},
};

/// The most pairs that the search for an offset looks at.
const SEARCHED: usize = 12;

/// Which column stands for which channel, and how the two are aligned.
#[derive(Clone, Debug)]
pub(crate) struct Matching {
    /// At least one.
    pub pairs: Vec<ChannelPair>,
    pub along: Along,
    /// The channel that the trace's abscissa stands for.
    pub along_channel: String,
    /// −1 if the trace counts the output's angle forward though the drive reverses it; otherwise 1.
    pub along_sign: f64,
    /// How much later an event is in the trace: s, or rad along an angle.
    pub offset: f64,
    pub numbering: Option<PinNumbering>,
    /// The trace's own reference angle along its time in rad, if it has two encoders.
    pub trace_angle: Option<TraceSeries>,
    /// The first and last time of the run to use, s.
    pub window: [Option<f64>; 2],
    /// Whether the search for an offset ignores the means.
    pub remove_mean: bool,
    pub notes: Vec<Warning>,
}

impl Matching {
    /// A `trace` of two encoders gains a column of their transmission error.
    pub fn new(simulated: &SimulatedChannels, trace: &mut Trace, options: &CompareOptions) -> Result<Self> {
        let mut notes = Vec::new();
        let added = encoders::add_error(trace, simulated.drive.ratio(), options, &mut notes)?;
        let trace = &*trace;
        let column_pairs = pairing::pair(&simulated.trace, trace, options, &mut notes)?;
        let abscissa = &column_pairs[0].1.abscissa;
        if let Some((_, odd)) = column_pairs.iter().find(|(_, column)| {
            !matches!(column.abscissa.along, Along::Time | Along::Angle)
                || column.abscissa.along != abscissa.along
        }) {
            odd.history()?;
            column_pairs[0].1.history()?;
        }
        let bare =
            column_pairs.iter().filter(|(channel, column)| column.unit.is_empty() && channel.unit != "1");
        let bare: Vec<&str> = bare.map(|(_, column)| column.name.as_str()).collect();
        if !bare.is_empty() {
            notes.push(WarningCode::TraceAssumption.warning(format!(
                "taken to be in SI units, since they name none: {}; {unit} gives one",
                list(bare.into_iter()),
                unit = option("unit")
            )));
        }
        let mapped = pairing::mapped_angle(trace, abscissa.along, options)?;
        let along_channel = match (abscissa.along, mapped) {
            (Along::Angle, Some(channel)) => pairing::channel_name(&simulated.trace, channel)?,
            (Along::Angle, None) => match names::meaning(&abscissa.name, "") {
                Some((path @ ("/input/angle" | "/output/angle"), _)) => path.to_owned(),
                _ => {
                    let name = &abscissa.name;
                    notes.push(WarningCode::TraceAssumption.warning(format!(
                        "\"{name}\" is taken as the output's angle; \
                         {map} names another",
                        map = option("map").quoted(format_args!("/input/angle={name}"))
                    )));
                    "/output/angle".to_owned()
                }
            },
            _ => "/time".to_owned(),
        };
        if abscissa.along == Along::Angle && simulated.trace.column(&along_channel)?.unit != "rad" {
            return Err(ErrorCode::CannotCompare
                .input(format!("\"{}\" is an angle, and {along_channel} is not", abscissa.name)));
        }
        let offset = match options.offset() {
            // The trace counts from its first row, but an offset may be given as a Unix time too.
            Offset::Given(along, offset) if along == abscissa.along => {
                offset
                    - abscissa.start_date.filter(|start| offset > start / 2.0 && *start > 1e8).unwrap_or(0.0)
            }
            Offset::Given(Along::Time, _) => {
                return Err(ErrorCode::CannotCompare.input(format!(
                    "the trace runs along an angle; use {offset_deg}",
                    offset_deg = option("offset_deg")
                )));
            }
            Offset::Given(..) => {
                return Err(ErrorCode::CannotCompare.input(format!(
                    "the trace runs along time; use {offset_s}",
                    offset_s = option("offset_s")
                )));
            }
            Offset::None | Offset::Find => 0.0,
        };
        let mut along_sign = 1.0;
        if along_channel == "/output/angle" && simulated.drive.ratio() < 0.0 {
            let [first, last] = span(&column_pairs[0].1.series()?);
            if (first.midpoint(last) - offset) * mean(&simulated.history(&along_channel)?.y) < 0.0 {
                along_sign = -1.0;
                notes.push(WarningCode::TraceAssumption.warning(format!(
                    "the drive reverses, so \"{}\" is taken as the output's angle with its sign reversed",
                    abscissa.name
                )));
            }
        }
        let added_mean_removed = added.as_ref().is_some_and(|added| added.is_mean_removed);
        let pair = |column_pair| {
            let pair = ChannelPair::new(column_pair)?;
            let added = added.as_ref().filter(|added| added.column == pair.column);
            let remove_mean = options.remove_mean || added.is_some_and(|added| added.is_mean_removed);
            Ok(ChannelPair { is_from_encoders: added.is_some(), remove_mean, ..pair })
        };
        let mut matching = Self {
            along: abscissa.along,
            pairs: column_pairs.into_iter().map(pair).collect::<Result<_>>()?,
            along_channel,
            along_sign,
            offset,
            numbering: None,
            trace_angle: added.map(|added| added.angle),
            window: options.window(),
            remove_mean: options.remove_mean || added_mean_removed,
            notes,
        };
        matching.search(simulated, trace, options)?;
        Ok(matching)
    }

    /// A pair's curves, wherever both exist.
    pub fn align(&self, simulated: &SimulatedChannels, trace: &Trace, pair: &ChannelPair) -> Result<Aligned> {
        self.align_curves(self.run_curve(simulated, pair)?, trace_curve(trace, pair)?, pair)
    }

    /// [`align`](Self::align), for curves that are already read.
    pub(super) fn align_curves(
        &self,
        run: TraceSeries,
        whole: TraceSeries,
        pair: &ChannelPair,
    ) -> Result<Aligned> {
        let shared = self.overlap(&run, whole, pair)?;
        Ok(Aligned::taking(Cow::Owned(run), shared, self.offset, pair.remove_mean))
    }

    /// A pair's channel in its unit, within the window, along what the trace runs along.
    pub fn run_curve(&self, simulated: &SimulatedChannels, pair: &ChannelPair) -> Result<TraceSeries> {
        let mut curve = self.along_run(simulated, &pair.channel)?;
        scale(&mut curve.y, pair.unit_size.recip());
        Ok(curve)
    }

    /// The samples of the `whole` of a pair's column that `run` covers. There are at least two.
    pub fn overlap(&self, run: &TraceSeries, whole: TraceSeries, pair: &ChannelPair) -> Result<TraceSeries> {
        let shared = within(&whole, span(run).map(|end| end + self.offset));
        if shared.len() < 2 {
            let [own, other] = [&whole, run].map(|series| self.describe(span(series)));
            let flag = if self.along == Along::Time { option("offset_s") } else { option("offset_deg") };
            return Err(ErrorCode::CannotCompare.input(format!(
                "\"{}\" goes {own} and the run {other}, so under two samples overlap; see {flag}, \
                 {find_offset} and {unit}",
                pair.column,
                find_offset = option("find_offset"),
                unit = option("unit")
            )));
        }
        Ok(cut(whole, shared))
    }

    /// A channel in SI units, within the window, along what the trace runs along.
    pub(super) fn along_run(&self, simulated: &SimulatedChannels, channel: &str) -> Result<TraceSeries> {
        let curve = self.windowed(simulated.history(channel)?)?;
        if self.along == Along::Time {
            return Ok(curve);
        }
        // Only the samples at which the shaft is further on than ever before give a function of angle.
        let angle = self.windowed(self.along_history(simulated)?)?.y;
        let direction = (angle[angle.len() - 1] - angle[0]).signum();
        let mut furthest = f64::NEG_INFINITY;
        let mut points: Vec<(f64, f64)> = angle.into_iter().zip(curve.y).collect();
        points.retain(|&(angle, _)| {
            let is_new = direction * angle > furthest;
            furthest = furthest.max(direction * angle);
            is_new
        });
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (x, y) = points.into_iter().unzip();
        Ok(TraceSeries { x, y })
    }

    /// Where the run is at `time`, along what the trace runs along.
    pub(super) fn place(&self, simulated: &SimulatedChannels, time: f64) -> Result<f64> {
        if self.along == Along::Time {
            return Ok(time);
        }
        self.along_history(simulated).map(|angle| interpolate(&angle.x, &angle.y, time))
    }

    /// The angle that the trace runs along, against the run's time.
    fn along_history(&self, simulated: &SimulatedChannels) -> Result<TraceSeries> {
        let mut angle = simulated.history(&self.along_channel)?;
        angle.y.iter_mut().for_each(|angle| *angle *= self.along_sign);
        Ok(angle)
    }

    fn windowed(&self, history: TraceSeries) -> Result<TraceSeries> {
        let [start, end] = span(&history);
        let [from, to] = [self.window[0].unwrap_or(start).max(start), self.window[1].unwrap_or(end).min(end)];
        let inside = within(&history, [from, to]);
        if inside.len() < 2 {
            return Err(ErrorCode::CannotCompare.input(format!(
                "the run goes from {start} s to {end} s, \
                 and has under two samples between {from_s} and {to_s}",
                from_s = option("from_s"),
                to_s = option("to_s")
            )));
        }
        Ok(cut(history, inside))
    }

    pub(super) fn describe(&self, span: [f64; 2]) -> String {
        let (unit, size) = if self.along == Along::Time { ("s", 1.0) } else { ("deg", crate::units::DEG) };
        format!("from {} to {} {unit}", coordinate(span[0] / size), coordinate(span[1] / size))
    }

    /// A shift in time looks much like a shift in the pins' numbers, so the two are found together.
    fn search(
        &mut self,
        simulated: &SimulatedChannels,
        trace: &Trace,
        options: &CompareOptions,
    ) -> Result<()> {
        let find_offset = options.offset() == Offset::Find;
        if options.find_pin_numbering {
            let (pins, others): (Vec<ChannelPair>, Vec<ChannelPair>) =
                self.pairs.iter().cloned().partition(PinNumbering::applies_to);
            if pins.is_empty() {
                return Err(ErrorCode::CannotCompare.input(format!(
                    "{find_pin_numbering}: no column stands for a pin",
                    find_pin_numbering = option("find_pin_numbering")
                )));
            }
            let mut best = (f64::INFINITY, PinNumbering::default());
            // The pins of one disc lie together in a result, and are read together.
            let disc = |pair: &ChannelPair| pair.channel.split(',').next().map(str::to_owned);
            let few = spread(
                &pins.iter().filter(|pair| disc(pair) == disc(&pins[0])).cloned().collect::<Vec<_>>(),
                4,
            );
            let others = spread(&others, SEARCHED / 2);
            let count = simulated.drive.cycloid.pins;
            let mut curves =
                self.curves(simulated, trace, &[&few[..], if find_offset { &others } else { &[] }].concat())?;
            for numbering in options.monitor.track(Stage::Aligning, PinNumbering::all(count)) {
                let numbering = numbering?;
                for (pair, [run, _]) in few.iter().zip(&mut curves) {
                    *run = self.run_curve(simulated, &numbering.apply(pair, count))?;
                }
                let cost = match find_offset {
                    true => offset::find(&curves, self.remove_mean, offset::QUICK)
                        .map_or(f64::INFINITY, |found| found.cost),
                    false => offset::cost(&curves, self.offset, self.remove_mean),
                };
                if cost < best.0 {
                    best = (cost, numbering);
                }
            }
            self.pairs.iter_mut().for_each(|pair| *pair = best.1.apply(pair, simulated.drive.cycloid.pins));
            self.numbering = Some(best.1);
        }
        if find_offset {
            let curves = self.curves(simulated, trace, &spread(&self.pairs, SEARCHED))?;
            let found = offset::find(&curves, self.remove_mean, offset::THOROUGH);
            let found = found.ok_or_else(|| {
                ErrorCode::CannotCompare.input(format!(
                    "{find_offset}: the curves are flat or too short to line up",
                    find_offset = option("find_offset")
                ))
            })?;
            self.offset = found.offset;
            if found.is_ambiguous {
                self.notes.push(
                    WarningCode::SuspectMismatch
                        .warning("the curves repeat, so other offsets fit nearly as well as the one found"),
                );
            }
        }
        Ok(())
    }

    fn curves(
        &self,
        simulated: &SimulatedChannels,
        trace: &Trace,
        pairs: &[ChannelPair],
    ) -> Result<Vec<[TraceSeries; 2]>> {
        pairs.iter().map(|pair| Ok([self.run_curve(simulated, pair)?, trace_curve(trace, pair)?])).collect()
    }
}

/// A pair's column in its unit.
pub(crate) fn trace_curve(trace: &Trace, pair: &ChannelPair) -> Result<TraceSeries> {
    let mut curve = trace.column(&pair.column)?.series()?;
    if curve.x.iter().zip(&curve.x[1..]).fold(false, |any, (a, b)| any | (a == b)) {
        curve = curve.without_repeats();
    }
    scale(&mut curve.y, pair.column_factor);
    Ok(curve)
}

fn scale(values: &mut [f64], factor: f64) {
    if factor != 1.0 {
        values.iter_mut().for_each(|value| *value *= factor);
    }
}

/// At most `count` of `pairs`: one of each array first, then others at even steps.
fn spread(pairs: &[ChannelPair], count: usize) -> Vec<ChannelPair> {
    let arrays = pairs.chunk_by(|a, b| a.array() == b.array());
    let share = (count / arrays.clone().count().max(1)).max(1);
    arrays.flat_map(|array| array.iter().step_by(array.len().div_ceil(share))).take(count).cloned().collect()
}
