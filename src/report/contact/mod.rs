//! The static analyses as text, plots and drawings.

mod comparison;
pub(crate) mod export;
mod face;
mod load_sharing;
mod load_sharing_plot;
mod profile;
mod stiffness;

pub(crate) use load_sharing::ContactReport;

use super::table::{ABSENT, compact};
use crate::statics::analysis::{Extent, Method, Span};

const PHASE_AXIS: &str = "phase from the root, °";

impl Method {
    fn name(self) -> &'static str {
        match self {
            Self::Equilibrium => "equilibrium",
            Self::Handbook => "handbook",
        }
    }
}

impl Span {
    fn name(self) -> &'static str {
        match self {
            Self::Mesh => "one mesh cycle",
            Self::Crank => "one turn of the cranks",
            Self::Output => "one turn of the output",
        }
    }
}

fn torque(torque_nm: f64) -> String {
    format!("{} N·m", compact(torque_nm, 6))
}

/// `9 to 10`, or just `9` if both ends read the same.
fn range(extent: Option<Extent>, number: impl Fn(f64) -> String) -> String {
    match extent.map(|extent| (number(extent.min), number(extent.max))) {
        Some((min, max)) if min == max => min,
        Some((min, max)) => format!("{min} to {max}"),
        None => ABSENT.to_owned(),
    }
}
