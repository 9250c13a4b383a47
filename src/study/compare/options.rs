//! What to compare, and how to align it.

use serde::Deserialize;

use crate::{
    Monitor, Result,
    options::{Allowed, exclusive},
    traces::Along,
};

/// The tolerances that a comparison can be tested against.
pub(crate) const TOLERANCE: Allowed =
    Allowed { test: |share| share >= 0.0, expected: "a share of at least 0" };

/// Which columns of a trace stand for which channels of a run, and how the two are aligned.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CompareOptions {
    /// Channels and their columns, such as `("/input/torque", "TZ")`, or `("/pins/force[0,*]", "pin*")` for a set.
    /// Without any, columns are matched by name.
    #[serde(deserialize_with = "crate::options::entries")]
    pub map: Vec<(String, String)>,
    /// The channels or arrays to use; all, if empty.
    #[serde(deserialize_with = "crate::options::one_or_many")]
    pub channel: Vec<String>,
    /// The first time of the run to use.
    pub from_s: Option<f64>,
    /// The last time of the run to use.
    pub to_s: Option<f64>,
    /// How much later an event is in the trace than in the run.
    pub offset_s: Option<f64>,
    /// The same, for a trace along an angle.
    pub offset_deg: Option<f64>,
    /// Whether to search for the offset.
    pub find_offset: bool,
    /// Whether to search for the pin that the trace counts from, and for its direction.
    pub find_pin_numbering: bool,
    /// Whether to remove the mean of each curve, as for a sensor whose zero is arbitrary.
    pub remove_mean: bool,
    /// Watches the comparison, and can stop it.
    #[serde(skip)]
    pub monitor: Monitor,
}

/// How much later than in the run an event is in the trace.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Offset {
    None,
    /// In s along time, or in rad along an angle.
    Given(Along, f64),
    Find,
}

impl CompareOptions {
    pub(crate) fn check(&self) -> Result<()> {
        for (name, time) in [("from_s", self.from_s), ("to_s", self.to_s), ("offset_s", self.offset_s)] {
            Allowed::TIME.check_given(name, time)?;
        }
        Allowed::BOUNDED.check_given("offset_deg", self.offset_deg)?;
        let offsets = [("offset_s", self.offset_s.is_some()), ("offset_deg", self.offset_deg.is_some())];
        exclusive(("find_offset", self.find_offset), &offsets)?;
        exclusive(offsets[0], &offsets[1..])
    }

    /// The first and last time of the run to use, s.
    pub(crate) fn window(&self) -> [Option<f64>; 2] {
        [self.from_s, self.to_s]
    }

    pub(crate) fn offset(&self) -> Offset {
        match (self.offset_s, self.offset_deg) {
            (Some(time), _) => Offset::Given(Along::Time, time),
            (_, Some(angle)) => Offset::Given(Along::Angle, angle.to_radians()),
            _ if self.find_offset => Offset::Find,
            _ => Offset::None,
        }
    }
}
