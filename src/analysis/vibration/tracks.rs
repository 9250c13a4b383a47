//! The amplitude of chosen orders as the speed changes.

use std::f64::consts::TAU;

use super::{Machine, Record, Source, record::beyond_band_note, speed_name};
use crate::{
    Error, ErrorCode, Result, Warning,
    diagnostics::option,
    numbers::compact,
    signal::{Frames, Method, OrderTracker},
    text::printable,
    units::RPM,
};

/// One order through a record.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Track {
    /// Its name, such as `pin mesh` or `order 40`.
    pub name: String,
    /// Cycles per turn of the output if the drive is known, else of the shaft measured.
    pub order: f64,
    /// One for each frame; `None` where the order is too slow for the frame or too fast for the samples.
    pub amplitudes: Vec<Option<f64>>,
}

impl Track {
    /// The frame with the greatest amplitude, and that amplitude.
    pub fn peak(&self) -> Option<(usize, f64)> {
        let known =
            self.amplitudes.iter().enumerate().filter_map(|(frame, amplitude)| Some((frame, (*amplitude)?)));
        known.max_by(|a, b| a.1.total_cmp(&b.1))
    }
}

/// The amplitudes of some orders, frame by frame.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OrderTracks {
    /// The channel or the column.
    pub channel: String,
    /// The unit of the amplitudes: SI for a result, and a trace's own for a trace.
    pub unit: String,
    /// Each frame's middle: a time in s, or for a trace against angle an angle in turns.
    pub places: Vec<f64>,
    /// In each frame, the input's speed if the drive is known, else that of the shaft measured.
    pub speeds_rpm: Vec<Option<f64>>,
    /// One for each order that was asked for.
    pub tracks: Vec<Track>,
    /// The drive's first natural frequency.
    pub first_mode_hz: Option<f64>,
    /// How the samples were treated, and which orders could not be measured.
    pub notes: Vec<String>,
    /// What was assumed.
    pub warnings: Vec<Warning>,
    /// The unit for text and plots, and its size in `unit`.
    pub(crate) shown: (String, f64),
    pub(crate) progress: [&'static str; 3],
    pub(crate) speed_name: &'static str,
    /// The speeds over that of the shaft whose turns the orders count.
    pub(super) ratio: f64,
    pub(crate) source: Source,
}

impl OrderTracks {
    /// Tracks each of `orders`: a number per turn, or the name of one of the `machine`'s.
    pub(crate) fn new(
        record: &Record,
        machine: Option<&Machine>,
        orders: &[String],
        method: Method,
    ) -> Result<Self> {
        let angle = record.shaft_angle()?;
        let frames = Frames::new(angle.len(), method).ok_or_else(|| record.too_short(method))?;
        let tracker = OrderTracker::new(frames.length);
        let track = |text: &String| {
            let (name, order) = parse_order(text, machine)?;
            let amplitude = |frame: std::ops::Range<usize>| {
                tracker.amplitude_on_trend(&record.values[frame.clone()], &angle[frame], order)
            };
            Ok(Track { name, order, amplitudes: frames.ranges().map(amplitude).collect() })
        };
        let tracks = orders.iter().map(track).collect::<Result<Vec<Track>>>()?;
        let mut notes = record.notes.clone();
        notes.extend(tracks.iter().filter(|track| track.peak().is_none()).map(|track| {
            format!(
                "No frame of {} samples can measure {}: it needs four cycles in a frame (see {segment}), and two \
                 samples in a cycle.",
                frames.length, track.name, segment = option("segment").spelled())
        }));
        let top_speed = frames.ranges().filter_map(|frame| record.speed(&frame)).fold(0.0, f64::max);
        let top = tracks.iter().map(|track| track.order * top_speed / TAU).fold(0.0, f64::max);
        notes.extend(record.band.filter(|&band| top > band).map(beyond_band_note));
        let ratio = machine.map_or(1.0, |machine| machine.ratio);
        Ok(Self {
            channel: record.name.clone(),
            unit: record.unit.clone(),
            shown: record.shown.clone(),
            progress: record.progress(),
            places: frames.ranges().map(|frame| record.middle(&frame)).collect(),
            speeds_rpm: frames.ranges().map(|frame| Some(record.speed(&frame)? * ratio / RPM)).collect(),
            speed_name: speed_name(machine),
            ratio,
            tracks,
            first_mode_hz: machine.and_then(|machine| Some(machine.modes.first()?.frequency)),
            notes,
            warnings: Vec::new(),
            source: Source::default(),
        })
    }

    /// The frequency of `track` at one of the [`speeds_rpm`](Self::speeds_rpm).
    pub fn frequency_hz(&self, track: &Track, speed_rpm: f64) -> f64 {
        track.order * speed_rpm / self.ratio / 60.0
    }
}

/// The name and the number of an order written as `1560`, `pin-mesh` or `2xpin-mesh`.
fn parse_order(text: &str, machine: Option<&Machine>) -> Result<(String, f64)> {
    let positive =
        |text: &str| text.trim().parse().ok().filter(|&number: &f64| number.is_normal() && number > 0.0);
    let named = || {
        let Some((multiple, name)) = text.split_once(['x', '×', '*']) else {
            return machine?.order(text).map(|order| (order.name.to_owned(), order.per_output_turn));
        };
        let (multiple, order) = (positive(multiple)?, machine?.order(name)?);
        Some((format!("{}×{}", compact(multiple, 6), order.name), multiple * order.per_output_turn))
    };
    let numbered = positive(text).map(|order| (format!("order {}", compact(order, 8)), order));
    numbered.or_else(named).ok_or_else(|| not_an_order(text, machine))
}

fn not_an_order(text: &str, machine: Option<&Machine>) -> Error {
    let choice = match machine {
        Some(machine) => {
            let names: Vec<_> =
                machine.excitations.orders.iter().map(|order| order.name.replace(' ', "-")).collect();
            format!("one of {}, or a multiple such as 2xpin-mesh", names.join(", "))
        }
        None => format!("with {scenario} a name such as pin-mesh", scenario = option("scenario")),
    };
    let text = printable(text);
    ErrorCode::InvalidSignal
        .input(format!("`{text}` is not an order; give a number per turn above 0, or {choice}"))
}
