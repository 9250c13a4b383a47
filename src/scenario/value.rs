//! A key's value, in the key's unit, and where it came from.

use std::{fmt, sync::Arc};

use serde::Serialize;

use super::{
    forms::{Deviation, Points, TimeForm},
    literal::{Literal, write_list, write_numbers, write_points},
};

/// A checked value. It displays as TOML that reads back to the same bits.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Number(f64),
    Flag(bool),
    Text(String),
    Texts(Vec<String>),
    Span([f64; 2]),
    Time(Arc<TimeForm>),
    /// One table of `(phase in degrees, gap)`, or one for each disc.
    Gaps(Arc<[Points]>),
    Deviation(Arc<Deviation>),
}

/// Where a value came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Origin {
    /// The scenario or an override.
    Given,
    /// A paper or a catalogue, through a preset.
    Published,
    /// The geometry.
    Estimated,
    /// An estimate, times a factor that gives a preset one of the catalogue's values.
    Calibrated,
    /// One constant for all drives, which is fitted to the catalogue.
    Fitted,
    /// What is usual for such a drive.
    Typical,
    /// The key's default.
    Default,
}

impl Origin {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Given => "given",
            Self::Published => "published",
            Self::Estimated => "estimated",
            Self::Calibrated => "calibrated",
            Self::Fitted => "fitted",
            Self::Typical => "typical",
            Self::Default => "default",
        }
    }

    /// The origin that a comment beside a value names.
    pub(super) fn marked(mark: Option<&str>) -> Self {
        let origins =
            [Self::Published, Self::Estimated, Self::Calibrated, Self::Fitted, Self::Typical, Self::Default];
        origins.into_iter().find(|origin| mark == Some(origin.word())).unwrap_or(Self::Given)
    }
}

/// A computed `number` to 14 digits, so that a change of unit leaves 1.5 mm as 1.5.
pub(super) fn rounded(number: f64) -> f64 {
    format!("{number:.13e}").parse().unwrap_or(number)
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => Literal(*number).fmt(out),
            Self::Flag(flag) => flag.fmt(out),
            Self::Text(text) => toml_edit::Value::from(text).fmt(out),
            Self::Texts(texts) => write_list(out, texts, |out, text| toml_edit::Value::from(text).fmt(out)),
            Self::Span(span) => write_numbers(out, span),
            Self::Time(form) => form.fmt(out),
            Self::Gaps(tables) => match &**tables {
                [table] => write_points(out, table),
                tables => write_list(out, tables, |out, table| write_points(out, table)),
            },
            Self::Deviation(deviation) => deviation.fmt(out),
        }
    }
}
