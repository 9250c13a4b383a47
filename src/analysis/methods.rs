//! The difference between the two methods of load sharing, in words.

use super::{
    case::Method,
    extent::{Extent, range},
    load_sharing::LoadSharing,
};
use crate::{
    drive::{Drive, Errors, Law},
    numbers::{fixed, significant},
};

/// Peaks that differ by less than this share are said to agree.
const AGREEMENT: f64 = 0.05;

/// How `other` differs from `chosen`, why, and which to design for. Both must have a loaded pin.
pub(super) fn compare(drive: &Drive, chosen: &LoadSharing, other: &LoadSharing) -> String {
    let force = other.peak_pin_force_n() / chosen.peak_pin_force_n() - 1.0;
    let stress = other.peak_pin_stress_mpa() / chosen.peak_pin_stress_mpa() - 1.0;
    let change = |share: f64| {
        format!("{} % {}", fixed(100.0 * share.abs(), 1), if share < 0.0 { "lower" } else { "higher" })
    };
    let peaks = format!(
        "The {} method loads {} pins, with a peak force of {} N ({}) and a peak stress of {} MPa ({}).",
        other.method.name(),
        range(other.ranges.pins_in_contact, |count| fixed(count, 0)),
        significant(other.peak_pin_force_n(), 4),
        change(force),
        significant(other.peak_pin_stress_mpa(), 4),
        change(stress),
    );
    if force.abs().max(stress.abs()) < AGREEMENT {
        return format!("{peaks} The two agree, so either will do for sizing this drive.");
    }
    let (equilibrium, handbook) =
        if chosen.method == Method::Equilibrium { (chosen, other) } else { (other, chosen) };
    let advice = if stress.abs() < AGREEMENT {
        "The stresses agree, but take the pin forces from the equilibrium."
    } else if equilibrium.peak_pin_stress_mpa() > handbook.peak_pin_stress_mpa() {
        "Size the teeth by the equilibrium stress: the handbook's is on the unsafe side here."
    } else {
        "The handbook's stress is on the safe side here. Rely on the lower one only if the scenario has \
         this drive's real bearing stiffnesses and errors."
    };
    format!("{peaks} {} {advice}", causes(drive, equilibrium))
}

/// The handbook's assumptions, each beside what the whole drive does.
fn causes(drive: &Drive, equilibrium: &LoadSharing) -> String {
    let most = |extent: Option<Extent>| extent.map_or(0.0, |extent| extent.max);
    let mut causes = format!(
        "The handbook puts {} % of the torque on one disc and lets it only turn. In equilibrium a disc \
         takes up to {} %, and its bearings let it move {} µm off its place, which changes the gaps.",
        fixed(100.0 * drive.handbook.torque_share, 0),
        fixed(100.0 * most(equilibrium.ranges.torque_share), 0),
        significant(most(equilibrium.ranges.disc_offset_um), 2),
    );
    causes += match drive.contact.law {
        Law::Hertz => " Its pins also deflect in their grooves, which the handbook's do not.",
        Law::Linear { .. } | Law::Power { .. } => {
            " Its pins also follow drive.contact.law, not the handbook's."
        }
    };
    if drive.elastic_discs().is_some() {
        causes +=
            " The handbook's disc is rigid, whereas pins over this one's holes shed load to the others.";
    }
    if drive.errors != Errors::default() {
        causes += " The handbook leaves out the scenario's errors.";
    }
    if drive.faults != Default::default() {
        causes += " It leaves out the scenario's faults.";
    }
    causes
}
