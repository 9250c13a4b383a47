//! Overshoot, settling time and residual vibration after each move, measured in a fixed amount of memory.
//!
//! All three refer to the final position, which is known only at the end of a dwell. So the extremes of the position
//! are kept in bins of time that widen as the dwell goes on.

use serde::{Deserialize, Serialize};

const BINS: usize = 1024;
/// Each bin is wider than the one before by this share, which is also the resolution of a settling time.
const GROWTH: f64 = 0.01;
/// The width of the first bin, divided by [`GROWTH`], s.
const TIME_SCALE: f64 = 0.05;
/// The final position is the middle of the range over this share of the dwell, at its end.
const FINAL_SHARE: f64 = 0.1;
/// That span lasts at least this many periods of the joint's mode.
const FINAL_PERIODS: f64 = 1.5;

/// How the load came to rest, in the unit of the positions.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct StopResponse {
    /// The number of stops; each value is the worst of theirs.
    pub stops: usize,
    /// How far it went past its final position, in the direction of the move.
    pub overshoot: f64,
    /// Its largest distance from that position, once the command had ended.
    pub residual: f64,
    /// From then until it stayed within the band; `None` if it was still outside at the end of the dwell, s.
    pub settling_time: Option<f64>,
    /// The distance between the final position and the commanded one.
    pub final_error: f64,
    /// The start and the end of the dwell that settles last in s, and its final position less the commanded one.
    pub slowest: ([f64; 2], f64),
}

/// What a step did, as far as settling is concerned.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    /// The times at its start and its end, s.
    pub times: [f64; 2],
    /// The commanded travel in it.
    pub travel: f64,
    /// The position, and the commanded one, at its end.
    pub position: f64,
    pub commanded: f64,
}

/// The moves and dwells of a run so far.
///
/// A stroke lasts while the command travels one way. It is a move once it is longer than the band, and shorter ones, such
/// as the noise of a record, do not end a dwell.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Settling {
    band: f64,
    /// The period of the joint's mode, s.
    period: f64,
    stroke: Stroke,
    dwell: Option<Dwell>,
    /// The least and the greatest position in each bin of the dwell.
    bins: Vec<[f64; 2]>,
    /// The dwell as it was when the present stroke began, should that become a move.
    pending: Option<StopResponse>,
    finished: Option<StopResponse>,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Stroke {
    /// 1, −1 or 0.
    direction: f64,
    travel: f64,
    /// The greatest position times the direction.
    furthest: f64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Dwell {
    /// The move before it.
    after: Stroke,
    /// When it began, and how long it has lasted, s.
    start: f64,
    length: f64,
    /// The number of bins in use.
    used: usize,
    commanded: f64,
}

/// The bin that holds a `time` in s since the start of the dwell.
fn bin(time: f64) -> usize {
    (((time / TIME_SCALE).ln_1p() / GROWTH) as usize).min(BINS - 1)
}

/// When a `bin` begins, s.
fn start_of(bin: usize) -> f64 {
    TIME_SCALE * (GROWTH * bin as f64).exp_m1()
}

impl StopResponse {
    fn worst(one: Option<Self>, other: Option<Self>) -> Option<Self> {
        let slowness = |stop: Self| (stop.settling_time.unwrap_or(f64::INFINITY), stop.residual);
        one.into_iter().chain(other).reduce(|a, b| Self {
            stops: a.stops + b.stops,
            overshoot: a.overshoot.max(b.overshoot),
            residual: a.residual.max(b.residual),
            settling_time: a.settling_time.zip(b.settling_time).map(|(a, b)| a.max(b)),
            final_error: a.final_error.max(b.final_error),
            slowest: if slowness(b) > slowness(a) { b.slowest } else { a.slowest },
        })
    }
}

impl Settling {
    pub fn new(band: f64, period: f64) -> Self {
        let (stroke, bins) = (Stroke::default(), vec![[0.0; 2]; BINS]);
        Self { band, period, stroke, dwell: None, bins, pending: None, finished: None }
    }

    pub fn add(&mut self, Progress { times: [from, to], travel, position, commanded }: Progress) {
        let direction = if travel == 0.0 { 0.0 } else { travel.signum() };
        if direction != self.stroke.direction {
            if self.stroke.travel > self.band {
                self.dwell = Some(Dwell { after: self.stroke, start: from, length: 0.0, used: 0, commanded });
            }
            self.pending = self.arrival();
            self.stroke = Stroke { direction, travel: 0.0, furthest: direction * position };
        }
        self.stroke.travel += travel.abs();
        self.stroke.furthest = self.stroke.furthest.max(direction * position);
        if self.stroke.travel > self.band && self.dwell.take().is_some() {
            self.finished = StopResponse::worst(self.finished, self.pending);
        }

        let Some(dwell) = &mut self.dwell else { return };
        (dwell.length, dwell.commanded) = (to - dwell.start, commanded);
        let index = bin(dwell.length);
        for unused in self.bins.iter_mut().take(index + 1).skip(dwell.used) {
            *unused = [position; 2];
        }
        dwell.used = index + 1;
        if let Some([least, greatest]) = self.bins.get_mut(index) {
            (*least, *greatest) = (least.min(position), greatest.max(position));
        }
    }

    /// The worst of all stops so far whose dwell was long enough to show the final position.
    pub fn worst(&self) -> Option<StopResponse> {
        StopResponse::worst(self.finished, self.arrival())
    }

    /// The shortest such dwell, s.
    pub fn shortest_dwell(&self) -> f64 {
        FINAL_PERIODS * self.period
    }

    /// The present dwell, if it is long enough.
    fn arrival(&self) -> Option<StopResponse> {
        let dwell = self.dwell.filter(|dwell| dwell.length >= self.shortest_dwell())?;
        let bins = self.bins.get(..dwell.used)?;
        let range = |bins: &[[f64; 2]]| bins.iter().copied().reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        let first_final = bin(dwell.length - self.shortest_dwell().max(FINAL_SHARE * dwell.length));
        let ([low, high], whole) = (range(bins.get(first_final..)?)?, range(bins)?);
        let end = low.midpoint(high);
        let distance = |&[least, greatest]: &[f64; 2]| (end - least).max(greatest - end);
        let Stroke { direction, furthest, .. } = dwell.after;
        Some(StopResponse {
            stops: 1,
            overshoot: furthest.max(direction * whole[0]).max(direction * whole[1]) - direction * end,
            residual: distance(&whole),
            settling_time: match bins.iter().rposition(|bin| distance(bin) > self.band) {
                None => Some(0.0),
                Some(last) => (last < first_final).then(|| start_of(last + 1)),
            },
            final_error: (end - dwell.commanded).abs(),
            slowest: ([dwell.start, dwell.start + dwell.length], end - dwell.commanded),
        })
    }
}
