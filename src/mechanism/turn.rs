//! A quick sine and cosine.

use std::f64::consts::FRAC_PI_2;

use fearless_simd::{Level, dispatch, prelude::*};
use glam::DVec2;

use super::four::{Four, Plane};

/// The leading bits of a right angle, few enough that a multiple of them is exact.
const HEAD: f64 = f64::from_bits(FRAC_PI_2.to_bits() >> 29 << 29);
/// The rest, with what the constant lacks of π/2.
const TAIL: f64 = FRAC_PI_2 - HEAD + 6.123_233_995_736_766e-17;
/// Adding this rounds to a whole number and leaves that number in the lowest bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// Taylor's coefficients of the cosine (even powers) and the sine (odd powers).
const SERIES: [f64; 18] = {
    let (mut terms, mut power) = ([1.0; 18], 2);
    while power < terms.len() {
        terms[power] = -terms[power - 2] / (power * (power - 1)) as f64;
        power += 1;
    }
    terms
};

/// `(cos angle, sin angle)` to rounding error.
pub(crate) fn direction(angle: f64) -> DVec2 {
    dispatch!(Level::new(), simd => directions(Four::splat(simd, angle)).lane(0))
}

/// The [`direction`] of each of four angles: the nearest axis, turned by a series.
#[inline(always)]
pub(super) fn directions<S: Simd>(angles: Four<S>) -> Plane<S> {
    let rounded = angles.mul_add(1.0 / FRAC_PI_2, ROUNDER);
    let quarters = rounded - ROUNDER;
    let x = quarters.mul_add(-TAIL, quarters.mul_add(-HEAD, angles));
    let square = x * x;
    let (cos, sin) =
        (series::<S, 2>(square).mul_add(square, 1.0), series::<S, 3>(square).mul_add(x * square, x));

    let quarters = rounded.to_bits();
    let is_odd = (quarters & 1).simd_eq(1);
    let (x, y) = (is_odd.select(sin, cos), is_odd.select(cos, sin));
    Plane {
        x: Four::from_bits(x.to_bits() ^ (((quarters + 1) & 2) << 62)),
        y: Four::from_bits(y.to_bits() ^ ((quarters & 2) << 62)),
    }
}

/// The eight terms from the power `FIRST` on, over that power, in pairs that do not wait for each other.
#[inline(always)]
fn series<S: Simd, const FIRST: usize>(square: Four<S>) -> Four<S> {
    let fourth = square * square;
    let low = pair(square, FIRST + 4).mul_add(fourth, pair(square, FIRST));
    let high = pair(square, FIRST + 12).mul_add(fourth, pair(square, FIRST + 8));
    high.mul_add(fourth * fourth, low)
}

#[inline(always)]
fn pair<S: Simd>(square: Four<S>, power: usize) -> Four<S> {
    square.mul_add(SERIES[power + 2], SERIES[power])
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
