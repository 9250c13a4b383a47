//! Choosing the orders that are listed for an array, and reading their amplitudes.

use serde::Serialize;

use super::{ChannelPair, OrderAnalyser};
use crate::{
    Warning, WarningCode,
    analysis::orders::{AngleRecord, refined_speed_note},
    drive::excitations::least_gap,
    numbers::compact,
    signal::{AmplitudeFit, Harmonics, Line, LineCauses, Peak, WHOLE_TURN},
};

/// About how many lines are sought in each curve.
const LINES: usize = 24;
/// The same in a curve of under a turn, of which only the strongest are listed.
const FEW_LINES: usize = 8;
/// In a record of under a turn, a line besides the main orders is listed from this share of the strongest.
const STRONG: f64 = 0.1;

/// The amplitude of one order, in the unit of its score.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct OrderAmplitude {
    /// Its likely cause, such as `crank` or `2×pin mesh`.
    pub name: String,
    /// Cycles per turn of the output.
    pub per_output_turn: f64,
    /// Its frequency, if the trace is a spectrum along frequency.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frequency_hz: Option<f64>,
    /// The run's amplitude. `None` if the run is too short to separate the order from a neighbour, or sampled too slowly for it.
    pub result: Option<f64>,
    /// The trace's amplitude.
    pub trace: f64,
    /// The main orders that the curves are too short to separate from this one.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub includes: Vec<String>,
}

/// The orders that are listed for the entries of one array, and how each curve is fitted.
#[derive(Clone, Debug)]
pub(crate) struct OrderSet {
    /// By order. The amplitudes are left to [`amplitudes`](Self::amplitudes).
    pub orders: Vec<OrderAmplitude>,
    /// For the run and for the trace.
    fits: [CurveFit; 2],
    /// The trace's speed over the run's, if they differ.
    speed_factor: Option<f64>,
    /// A warning, if the trace's speed varies and the run's does not.
    wander: Option<Warning>,
}

/// The lines that are fitted to one curve: the listed orders, and others that would leak into them.
#[derive(Clone, Debug)]
struct CurveFit {
    lines: AmplitudeFit,
    /// For each listed order, its index among the lines, if the curve can measure it.
    slots: Vec<Option<usize>>,
}

impl OrderAnalyser {
    /// Chooses the orders to list: the drive's main ones, and those that are strong in either of the `records`.
    pub fn choose(&self, pair: &ChannelPair, [run, trace]: &[AngleRecord; 2]) -> OrderSet {
        let excitations = &self.excitations;
        // A pin's force is a train of pulses, whose many harmonics a short record cannot place.
        let has_lines = trace.turns() >= WHOLE_TURN || !pair.array().starts_with("/pins");
        // The run's speed is known, so whatever its own lines suggest is a bias that the trace's share.
        let speed_factor = (self.is_speed_assumed && has_lines).then(|| {
            let factor = trace.speed_factor(excitations)? / run.speed_factor(excitations).unwrap_or(1.0);
            Some(factor).filter(|factor| (factor - 1.0).abs() > 1e-6)
        });
        let speed_factor = speed_factor.flatten();
        // A modulation that the run has too comes from the drive.
        let wander = (self.is_speed_assumed && has_lines).then(|| trace.wander_warning()).flatten();
        let wander = wander.filter(|_| run.wander_warning().is_none());
        let trace = &trace.clone().sped_up(speed_factor.unwrap_or(1.0));
        let found = [run, trace].map(|record| {
            let most = if record.turns() < WHOLE_TURN { FEW_LINES } else { LINES };
            record.lines(excitations, if has_lines { most } else { 0 })
        });
        let has_turn = trace.turns() >= WHOLE_TURN;
        let is_run_short = has_turn && run.turns() < WHOLE_TURN;
        let turns = if is_run_short { trace.turns() } else { trace.turns().min(run.turns()) };
        let gap = least_gap(if has_turn { turns.max(WHOLE_TURN) } else { turns });

        // The lines of a short run are blends of orders, so the trace's alone are listed then.
        let mut lines: Vec<&Line> =
            found[usize::from(is_run_short)..].iter().flat_map(|found| &found.lines).collect();
        lines.sort_by(|a, b| b.amplitude.total_cmp(&a.amplitude));
        let least = if has_turn { 0.0 } else { STRONG * lines.first().map_or(0.0, |line| line.amplitude) };
        let strong = lines.iter().filter(|line| line.amplitude >= least).map(|line| {
            // In under a turn, a line that the record cannot tell from a harmonic is taken for it.
            let harmonic = excitations.harmonic_near(line.frequency, 0.5 / turns).filter(|_| !has_turn);
            line.order.or(harmonic).unwrap_or(line.frequency)
        });
        let main = excitations.main_orders().iter().copied();
        // A whole turn tells which order a line is. In less, the likeliest order stands for its neighbours.
        let wanted: Vec<f64> =
            if has_turn { strong.chain(main).collect() } else { main.chain(strong).collect() };
        let mut listed: Vec<f64> = Vec::new();
        for order in wanted.into_iter().filter(|&order| trace.holds(order)) {
            if listed.iter().all(|other| (other - order).abs() >= gap) {
                listed.push(order);
            }
        }
        listed.sort_by(f64::total_cmp);

        let sources =
            LineCauses { resonances: self.first_mode.iter().cloned().collect(), ..excitations.sources(1.0) };
        let name = |order: f64| {
            let peak = [Peak { frequency: order, value: 1.0 }];
            // A line that lies on no expected order is named only if the record cannot tell.
            let resolution = if has_turn || excitations.explains(order) { 1e-6 } else { 1.0 / turns };
            let name = sources.name(&peak, resolution, f64::INFINITY).pop().flatten();
            name.unwrap_or_else(|| {
                if order.fract() == 0.0 { format!("order {order}") } else { "unknown".to_owned() }
            })
        };
        let entry = |&order: &f64| {
            let is_hidden =
                |other: &&f64| (1e-9..gap).contains(&(*other - order).abs()) && !listed.contains(other);
            let includes =
                excitations.main_orders().iter().filter(is_hidden).map(|&other| name(other)).collect();
            OrderAmplitude {
                name: name(order),
                per_output_turn: order,
                frequency_hz: None,
                result: None,
                trace: 0.0,
                includes,
            }
        };
        let fits =
            [CurveFit::new(run, &found[0], &listed, gap), CurveFit::new(trace, &found[1], &listed, gap)];
        OrderSet { orders: listed.iter().map(entry).collect(), fits, speed_factor, wander }
    }
}

impl OrderSet {
    /// The listed orders with their amplitudes in the run's and the trace's record.
    pub fn amplitudes(&self, [run, trace]: [AngleRecord; 2]) -> Vec<OrderAmplitude> {
        let trace = self.fits[1].amplitudes(&trace.sped_up(self.speed_factor.unwrap_or(1.0)));
        let measured = self.orders.iter().zip(self.run_amplitudes(&run)).zip(trace);
        measured
            .filter_map(|((order, result), trace)| {
                Some(OrderAmplitude { result, trace: trace?, ..order.clone() })
            })
            .collect()
    }

    /// The amplitude of each listed order in the record of a run.
    pub fn run_amplitudes(&self, run: &AngleRecord) -> Vec<Option<f64>> {
        self.fits[0].amplitudes(run)
    }

    /// Adds what the user should know of the amplitudes to `warnings`, unless another array has given a similar one.
    pub fn warn(&self, analyser: &OrderAnalyser, warnings: &mut Vec<Warning>) {
        let refined = self
            .speed_factor
            .map(|factor| WarningCode::SpeedAssumption.warning(refined_speed_note(factor, "the run's")));
        let missing = self.orders.iter().zip(&self.fits[0].slots).filter(|(_, slot)| slot.is_none());
        let missing: Vec<String> =
            missing.take(6).map(|(order, _)| compact(order.per_output_turn, 6)).collect();
        let cause = if analyser.turns[0] < WHOLE_TURN && analyser.turns[1] >= WHOLE_TURN {
            let turns = compact(analyser.turns[0], 2);
            format!(
                "its steady part of {turns} turns of the output is too short to separate them; lengthen run.duration_s"
            )
        } else {
            "it is sampled too slowly; raise run.sample_rate_hz".to_owned()
        };
        let missing = (!missing.is_empty()).then(|| {
            WarningCode::NotCompared.warning(format!(
                "the run gives no amplitude at orders such as {}, since {cause}",
                missing.join(", ")
            ))
        });
        let beyond =
            analyser.band.filter(|&band| self.orders.iter().any(|order| order.per_output_turn > band));
        let beyond = beyond.map(|band| {
            WarningCode::CoarseStep.warning(format!(
                "the run resolves no order above {band:.0}, so its amplitudes there are not reliable; \
                 lower run.step_s"
            ))
        });
        for warning in refined.into_iter().chain(self.wander.clone()).chain(missing).chain(beyond) {
            if !warnings.iter().any(|other| other.split(' ').take(5).eq(warning.split(' ').take(5))) {
                warnings.push(warning);
            }
        }
    }
}

impl CurveFit {
    /// For a `record` in which lines were `found`. The `listed` orders are at least `gap` apart.
    fn new(record: &AngleRecord, found: &Harmonics, listed: &[f64], gap: f64) -> Self {
        let own_gap = least_gap(record.turns());
        let gap = if own_gap > 1.1 * gap { own_gap } else { own_gap.min(gap) };
        let mut lines: Vec<f64> = Vec::new();
        // In under a turn a window stops the leakage, and a resonance that a fit moves would not stay on its line.
        let others = found.lines.iter().map(|line| line.frequency).filter(|_| record.turns() >= WHOLE_TURN);
        for order in listed.iter().copied().chain(others).filter(|&order| record.holds(order)) {
            if lines.iter().all(|other| (other - order).abs() >= gap) {
                lines.push(order);
            }
        }
        let slot = |order: &f64| {
            let is_alone = listed.iter().all(|other| other == order || (other - order).abs() >= gap);
            lines.iter().position(|line| line == order).filter(|_| is_alone)
        };
        Self { slots: listed.iter().map(slot).collect(), lines: AmplitudeFit::new(lines, found.trend_degree) }
    }

    fn amplitudes(&self, record: &AngleRecord) -> Vec<Option<f64>> {
        // Another column of the array may have fewer samples than the one that the lines were chosen for.
        if !self.lines.frequencies.iter().all(|&order| order < record.rate / 2.0) {
            return vec![None; self.slots.len()];
        }
        let amplitudes = record.amplitudes(&self.lines);
        self.slots.iter().map(|slot| slot.map(|slot| amplitudes[slot])).collect()
    }
}
