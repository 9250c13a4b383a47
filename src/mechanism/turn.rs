//! A quick sine and cosine.

use std::{f64::consts::TAU, sync::LazyLock};

use glam::DVec2;

const SPOKES: usize = 256;
const PITCH: f64 = TAU / SPOKES as f64;
/// The leading bits of the pitch, few enough that a multiple of them is exact.
const PITCH_HEAD: f64 = f64::from_bits(PITCH.to_bits() >> 29 << 29);
/// The rest of the pitch, with what `TAU` lacks of 2π.
const PITCH_TAIL: f64 = PITCH - PITCH_HEAD + 2.449_293_598_294_706_4e-16 / SPOKES as f64;
/// Adding this rounds to a whole number and leaves that number in the lowest bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

static WHEEL: LazyLock<[DVec2; SPOKES]> = LazyLock::new(|| {
    std::array::from_fn(|spoke| {
        let (sin, cos) = libm::sincos(spoke as f64 * PITCH_HEAD);
        DVec2::new(cos, sin).rotate(small(spoke as f64 * PITCH_TAIL))
    })
});

/// `(cos angle, sin angle)` to rounding error: the nearest of 256 stored directions, turned by a
/// short series. It is several times quicker than the system's, and the same on every machine.
#[inline]
pub(crate) fn direction(angle: f64) -> DVec2 {
    let rounded = angle * (1.0 / PITCH) + ROUNDER;
    let spokes = rounded - ROUNDER;
    WHEEL[rounded.to_bits() as usize % SPOKES]
        .rotate(small(angle - spokes * PITCH_HEAD - spokes * PITCH_TAIL))
}

#[inline]
fn small(x: f64) -> DVec2 {
    let square = x * x;
    DVec2::new(
        1.0 + square * (-0.5 + square * (1.0 / 24.0 - square * (1.0 / 720.0))),
        x + x * square * (-1.0 / 6.0 + square * (1.0 / 120.0)),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_system_over_a_million_turns() {
        for step in -4000..4000 {
            let angle = (step as f64 * 0.047).powi(3);
            assert!(direction(angle).distance(DVec2::from_angle(angle)) < 5e-16, "at {angle}");
        }
    }
}
