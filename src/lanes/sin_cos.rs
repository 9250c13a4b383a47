//! Vectorised sine and cosine, by Cody-Waite range reduction and a Taylor polynomial.

use std::f64::consts::FRAC_PI_2;

use fearless_simd::{Level, f64x2, prelude::*};
use glam::DVec2;

use super::{ROUNDING_SHIFT, dispatch};

/// The leading bits of π/2, few enough that an integer multiple of them is exact.
const HALF_PI_HIGH: f64 = f64::from_bits(FRAC_PI_2.to_bits() >> 29 << 29);
/// The remainder of π/2, including the rounding error of `FRAC_PI_2`.
const HALF_PI_LOW: f64 = FRAC_PI_2 - HALF_PI_HIGH + 6.123_233_995_736_766e-17;

/// Taylor coefficients of the cosine (even powers) and the sine (odd powers).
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
    dispatch!(Level::new(), simd => direction_with(simd, angle))
}

/// [`direction`], for code that has chosen its instruction set.
#[inline(always)]
pub(crate) fn direction_with<S: Simd>(simd: S, angle: f64) -> DVec2 {
    let (cos, sin) = cos_sin(f64x2::splat(simd, angle));
    DVec2::new(cos[0], sin[0])
}

/// The cosine and the sine of each of the `angles`. Each angle is reduced by the nearest multiple of π/2 before the
/// series is summed.
#[inline(always)]
pub(crate) fn cos_sin<S: Simd, V: SimdFloat<S, Element = f64>>(angles: V) -> (V, V) {
    let rounded = angles.mul_add(1.0 / FRAC_PI_2, ROUNDING_SHIFT);
    let quarters = rounded - ROUNDING_SHIFT;
    let x = quarters.mul_add(-HALF_PI_LOW, quarters.mul_add(-HALF_PI_HIGH, angles));
    let square = x * x;
    let (cos, sin) =
        (series::<S, V, 2>(square).mul_add(square, 1.0), series::<S, V, 3>(square).mul_add(x * square, x));

    let quarters = rounded.to_bits();
    let is_odd = (quarters & 1).simd_eq(1);
    let (x, y) = (is_odd.select(sin, cos), is_odd.select(cos, sin));
    (
        V::from_bits(x.to_bits() ^ (((quarters + 1) & 2) << 62)),
        V::from_bits(y.to_bits() ^ ((quarters & 2) << 62)),
    )
}

/// The eight terms from the power `FIRST` on, divided by that power. Estrin's scheme sums them in independent
/// pairs, which the processor can evaluate in parallel.
#[inline(always)]
fn series<S: Simd, V: SimdFloat<S, Element = f64>, const FIRST: usize>(square: V) -> V {
    let fourth = square * square;
    let low = pair(square, FIRST + 4).mul_add(fourth, pair(square, FIRST));
    let high = pair(square, FIRST + 12).mul_add(fourth, pair(square, FIRST + 8));
    high.mul_add(fourth * fourth, low)
}

#[inline(always)]
fn pair<S: Simd, V: SimdFloat<S, Element = f64>>(square: V, power: usize) -> V {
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
