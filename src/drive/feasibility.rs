//! Whether a geometry can be built.

use std::f64::consts::PI;

use super::{Cycloid, Modification, estimates::Dimensions};

/// Why a geometry cannot be built. Lengths are in m and angles in rad.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum GeometryFault {
    /// With `K ≥ 1`, the path of a pin over the disc has loops.
    Looped { shortening: f64 },
    /// Neighbouring pins touch unless their radius is under `largest`.
    PinsOverlap { largest: f64 },
    /// The flank has a cusp unless the pin radius is under `largest`.
    Undercut { largest: f64 },
    /// The tips of neighbouring planets overlap by `overlap`.
    PlanetsCollide { overlap: f64 },
    /// The eccentrics reach beyond the roots of the teeth.
    CranksOutside,
    /// The modified tooth cuts into a pin by `depth` at `phase`.
    Interference { depth: f64, phase: f64 },
    /// The modifications leave a `gap` all round that the teeth would slip through.
    Toothless { gap: f64 },
}

/// Gaps this far below zero are rounding error, m.
const GAP_TOLERANCE: f64 = 1e-9;

/// Checks the unmodified parts against each other.
pub(crate) fn check_layout(layout: &Dimensions) -> Result<(), GeometryFault> {
    let pins = layout.pins as f64;
    let shortening = layout.eccentricity * pins / layout.pin_circle_radius;
    if shortening >= 1.0 - 1e-12 {
        return Err(GeometryFault::Looped { shortening });
    }
    let largest = layout.pin_circle_radius * (PI / pins).sin();
    if layout.pin_radius >= largest {
        return Err(GeometryFault::PinsOverlap { largest });
    }
    let largest = layout.pin_circle_radius * least_convex_radius(shortening, pins);
    if layout.pin_radius >= largest {
        return Err(GeometryFault::Undercut { largest });
    }
    if layout.cranks == 1 {
        return Ok(());
    }
    let spacing = 2.0 * layout.crank_circle() * (PI / layout.cranks as f64).sin();
    let overlap = layout.module * (layout.planet_teeth + 2) as f64 - spacing;
    if overlap > -GAP_TOLERANCE {
        return Err(GeometryFault::PlanetsCollide { overlap: overlap.max(0.0) });
    }
    if layout.crank_circle() + layout.eccentricity >= layout.root_radius() {
        return Err(GeometryFault::CranksOutside);
    }
    Ok(())
}

/// The least radius of curvature of the convex part of a pin's path, divided by the pin circle radius. It is
/// at the tip for a small `K`, and on the flank otherwise.
fn least_convex_radius(k: f64, pins: f64) -> f64 {
    if k <= (pins - 2.0) / (2.0 * pins - 1.0) {
        (1.0 + k).powi(2) / (1.0 + pins * k)
    } else {
        (27.0 * (1.0 - k * k) * (pins - 1.0) / (pins + 1.0).powi(3)).sqrt()
    }
}

/// Checks the modified tooth against the pins.
pub(crate) fn check_profile(cycloid: &Cycloid, modification: &Modification) -> Result<(), GeometryFault> {
    // Equidistant and shift alone have their extremes at the root and at the longest lever arm.
    let (gap, phase) = ([0.0, cycloid.shortening().acos()].into_iter().chain(modification.relief_phases()))
        .map(|phase| (modification.gap(cycloid, phase), phase))
        .fold((f64::INFINITY, 0.0), |least, next| if next.0 < least.0 { next } else { least });
    if gap < -GAP_TOLERANCE {
        return Err(GeometryFault::Interference { depth: -gap, phase });
    }
    if gap >= cycloid.eccentricity {
        return Err(GeometryFault::Toothless { gap });
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::drive::examples;

    #[test]
    fn the_undercut_limit_is_the_sharpest_convex_curvature_of_the_path() {
        for (pins, k) in [(40, 0.8125), (40, 0.3), (11, 0.45), (11, 0.4), (200, 0.95), (4, 0.7)] {
            let mut cycloid = Cycloid { pins, ..examples::reference().cycloid };
            cycloid.eccentricity = k * cycloid.pin_circle_radius / pins as f64;
            let curvatures = (0..=20_000).map(|i| -cycloid.flank(PI * f64::from(i) / 2e4).path_curvature);
            let searched = 1.0 / curvatures.fold(0.0, f64::max) / cycloid.pin_circle_radius;
            assert!(
                (least_convex_radius(k, pins as f64) / searched - 1.0).abs() < 1e-5,
                "{pins} pins, K {k}"
            );
        }
    }
}
