//! From what was written to a whole case in SI units.

mod arrangement;
mod bearings;
mod body;
mod drive;
mod errors;
mod faults;
mod friction;
mod gears;
mod geometry_faults;
mod joint;
mod layout;
mod main_bearing;
mod materials;
mod operation;
mod output_pins;
mod ratings;
mod ratio;
mod section;

use std::cell::RefCell;

pub(super) use operation::INPUTS;
pub(super) use section::{PartValues, Values};
use section::{Resolver, Section};

use super::{document::Document, presets, value::Value};
use crate::{
    Result, Warning, WarningCode,
    drive::Drive,
    dynamics::{Operation, Settings},
};

/// A whole case, and how it came about.
pub(super) struct Resolved {
    pub title: String,
    pub drive: Drive,
    pub operation: Operation,
    pub settings: Settings,
    pub values: Values,
    pub parts: PartValues,
    pub warnings: Vec<Warning>,
}

/// Fills in what `document` leaves out, and checks that the whole makes sense.
pub(super) fn resolve(document: &Document, default_title: &str) -> Result<Resolved> {
    let preset = presets::named_in(document);
    let resolver = Resolver {
        document,
        preset,
        calibration: preset.map(|preset| preset.calibration(find_drive)).unwrap_or_default(),
        values: RefCell::default(),
        parts: RefCell::default(),
        warnings: RefCell::new(
            document
                .files
                .notes
                .iter()
                .map(|note| WarningCode::TraceAssumption.warning(note))
                .chain(document.leftovers().map(|note| WarningCode::NoEffect.warning(note)))
                .chain(document.resized().map(|note| WarningCode::SuspectValue.warning(note)))
                .collect(),
        ),
    };
    let title = resolver.section("").value_or("title", Value::Text(default_title.to_owned()));
    let title = if let Value::Text(title) = title { title } else { String::new() };
    let drive = drive::drive(&resolver)?;
    ratio::check(&resolver, &drive)?;
    let settings = operation::settings(&resolver, &drive)?;
    let operation = operation::operation(&resolver, &drive, settings.duration)?;
    let (values, warnings) = (resolver.values.into_inner(), resolver.warnings.into_inner());
    Ok(Resolved { title, drive, operation, settings, values, parts: resolver.parts.into_inner(), warnings })
}

/// The drive that `document` describes, if it is complete.
pub(super) fn find_drive(document: &Document) -> Option<Drive> {
    resolve(document, "").ok().map(|resolved| resolved.drive)
}
