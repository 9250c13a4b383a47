//! Giving a rig's trace the transmission error that its two encoders imply.

use super::CompareOptions;
use crate::{
    Result, Warning, WarningCode,
    analysis::encoders::{Encoders, error_column, means_error},
    diagnostics::option,
    traces::{Along, Column, Trace, TraceSeries, list},
    units::ARCSEC,
};

/// The column that two encoders have given a trace.
pub(super) struct AddedError {
    pub column: String,
    /// The reference angle, rad.
    pub angle: TraceSeries,
    pub is_mean_removed: bool,
}

/// Adds the transmission error to a `trace` that has two encoders and no such column, if the `options` may
/// want it.
pub(super) fn add_error(
    trace: &mut Trace,
    ratio: f64,
    options: &CompareOptions,
    notes: &mut Vec<Warning>,
) -> Result<Option<AddedError>> {
    let mapped =
        options.map.iter().map(|map| &map.1).find(|name| means_error(name) && trace.column(name).is_err());
    let is_asked = mapped.is_some() || options.channel.iter().any(|channel| means_error(channel));
    if error_column(trace).is_some() || !(is_asked || options.map.is_empty() && options.channel.is_empty()) {
        return Ok(None);
    }
    let name = mapped.map_or("transmission error", String::as_str);
    let Encoders { error, reference, raw_columns, note, is_mean_removed, .. } =
        match Encoders::read(trace, name, Some(ratio)) {
            Ok(Some(encoders)) => encoders,
            Ok(None) => return Ok(None),
            Err(error) if is_asked => return Err(error),
            Err(error) => {
                notes.push(
                    WarningCode::NotCompared
                        .warning(format!("no transmission error is compared: {}", error.template())),
                );
                return Ok(None);
            }
        };
    let arcsec = error.values()?.iter().map(|error| error / ARCSEC).collect();
    let error = Column::new(name, "arcsec", error.abscissa, arcsec);
    if error.abscissa.along == Along::Angle {
        // All columns must run along the same angle, and the trace's own may be either encoder's.
        let others = trace.columns.iter().map(|column| column.name.as_str());
        if trace.columns.len() > 2 {
            notes.push(WarningCode::NotCompared.warning(format!(
                "only that is compared, and not {}; {channel} chooses others",
                list(others),
                channel = option("channel")
            )));
        }
        trace.columns = vec![error];
    } else {
        if options.map.is_empty() {
            trace.columns.retain(|column| !raw_columns.contains(&column.name));
        }
        trace.columns.push(error);
    }
    notes.push(WarningCode::TraceAssumption.warning(note));
    Ok(Some(AddedError { column: name.to_owned(), angle: reference.series()?, is_mean_removed }))
}
