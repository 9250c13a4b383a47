//! Vectorised powers, as `2^(p·log₂ x)` with a series for each function.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use fearless_simd::prelude::*;

use super::ROUNDING_SHIFT;

/// The bits of an `f64` below its exponent, and the exponent of 1.
const MANTISSA_BITS: u32 = 52;
const BIAS: u64 = 1023;

/// The Taylor coefficients of the exponential function, the highest power first.
const EXPONENTIAL: [f64; 13] = {
    let (mut terms, mut power) = ([1.0; 13], 1);
    while power < terms.len() {
        terms[12 - power] = terms[13 - power] / power as f64;
        power += 1;
    }
    terms
};

/// Each of the `bases` to a power, within about 1e-14, and zero for any that is not positive.
#[inline(always)]
pub(crate) fn powers<S: Simd, V: SimdFloat<S, Element = f64>>(bases: V, exponent: f64) -> V {
    let (zero, bits) = (V::splat(bases.token(), 0.0), bases.to_bits());
    // The base is 2^(biased − BIAS) times a mantissa between √½ and √2.
    let biased = (bits + (1f64.to_bits() - FRAC_1_SQRT_2.to_bits())) >> MANTISSA_BITS;
    let mantissa = V::from_bits(bits - (biased << MANTISSA_BITS) + 1f64.to_bits());
    let whole = V::from_bits(biased + ROUNDING_SHIFT.to_bits()) - (ROUNDING_SHIFT + BIAS as f64);
    // ln m = 2·artanh((m − 1)/(m + 1))
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let (square, mut series) = (ratio * ratio, zero);
    for term in (0..10).rev() {
        series = series.mul_add(square, 2.0 * LOG2_E / f64::from(2 * term + 1));
    }

    let log = (series.mul_add(ratio, whole) * exponent).max(1.0 - BIAS as f64).min(BIAS as f64);
    let rounded = log + ROUNDING_SHIFT;
    let (rest, mut series) = ((log - (rounded - ROUNDING_SHIFT)) * LN_2, zero);
    for term in EXPONENTIAL {
        series = series.mul_add(rest, term);
    }
    let power = series * V::from_bits((rounded.to_bits() + BIAS) << MANTISSA_BITS);
    bases.simd_ge(f64::MIN_POSITIVE).select(power, zero)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, f64x2};

    use super::*;
    use crate::lanes::dispatch;

    fn power(base: f64, exponent: f64) -> f64 {
        dispatch!(Level::new(), simd => powers(f64x2::splat(simd, base), exponent)[0])
    }

    #[test]
    fn it_agrees_with_the_system_over_sixty_decades() {
        for step in -3000..3000 {
            for exponent in [0.0, 1.0 / 9.0, 0.5, 5.0 / 3.0] {
                let base = 10f64.powf(f64::from(step) * 0.01001);
                let error = power(base, exponent) / base.powf(exponent) - 1.0;
                assert!(error.abs() < 5e-14, "{base} to {exponent}: {error}");
            }
        }
    }

    #[test]
    fn a_base_that_is_not_positive_gives_zero() {
        assert_eq!([0.0, -0.0, -2.0].map(|base| power(base, 0.5)), [0.0; 3]);
    }
}
