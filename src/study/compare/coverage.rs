//! How much of a trace the run covers.

use super::{
    Matching, SimulatedChannels,
    curves::{span, within},
    matching::trace_curve,
};
use crate::{
    Result, Warning, WarningCode,
    diagnostics::option,
    traces::{Trace, list},
};

/// A warning, if the run misses over a tenth of the samples of any column. Those that the window leaves out
/// do not count, unless a time without a unit looks like ms.
pub(crate) fn warning(
    matching: &Matching,
    simulated: &SimulatedChannels,
    trace: &Trace,
) -> Result<Option<Warning>> {
    let run = matching.run_curve(simulated, &matching.pairs[0])?;
    let unwindowed = Matching { window: [None; 2], ..matching.clone() };
    let run_span = span(&unwindowed.run_curve(simulated, &matching.pairs[0])?);
    let [from, to] = window(matching, simulated)?;
    let mut short = Vec::new();
    // The columns of a result have no gaps and share their times, so the first stands for all.
    let pairs =
        if trace.format == simulated.trace.format { &matching.pairs[..1] } else { &matching.pairs[..] };
    for pair in pairs {
        let whole = trace_curve(trace, pair)?;
        let (own, used) = (span(&whole), matching.overlap(&run, whole.clone(), pair)?.x.len());
        let wanted = within(&whole, [from.unwrap_or(own[0]), to.unwrap_or(own[1])]).len();
        let ratio = (own[1] - own[0]) / (run_span[1] - run_span[0]);
        let looks_like_ms =
            trace.column(&pair.column)?.abscissa.is_unit_assumed && (300.0..3000.0).contains(&ratio);
        if 10 * used < 9 * wanted || looks_like_ms {
            short.push((pair.column.as_str(), used, whole.x.len(), own, looks_like_ms));
        }
    }
    let Some(&(column, used, all, own, looks_like_ms)) = short.iter().min_by_key(|short| short.1) else {
        return Ok(None);
    };
    let [own, other] = [own, run_span].map(|span| matching.describe(span));
    let samples = match short.len() == pairs.len() {
        true => format!("the trace's {all} samples"),
        false => format!("the {all} samples of \"{column}\""),
    };
    let mut note = format!("only {used} of {samples} are compared: it goes {own} and the run {other}");
    if looks_like_ms {
        note += &format!(
            "; a factor of 1000 suggests {unit}",
            unit = option("unit").quoted(format_args!("{}=ms", trace.column(column)?.abscissa.name))
        );
    }
    if (2..pairs.len()).contains(&short.len()) {
        let others: Vec<&str> = short.iter().map(|short| short.0).filter(|other| *other != column).collect();
        note += &format!("; also cut short: {}", list(others.into_iter()));
    }
    Ok(Some(WarningCode::NotCompared.warning(note)))
}

/// The lower and the upper end of the window on the trace's own abscissa, where they are given.
fn window(matching: &Matching, simulated: &SimulatedChannels) -> Result<[Option<f64>; 2]> {
    let place = |time| matching.place(simulated, time).map(|place| place + matching.offset);
    let [from, to] = matching.window.map(|time| time.map(place).transpose());
    let turns_back = place(f64::MAX)? < place(f64::MIN)?;
    Ok(if turns_back { [to?, from?] } else { [from?, to?] })
}
