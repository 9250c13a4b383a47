//! Random numbers that follow from a key and an index alone, so that any case can be drawn without the rest.
//!
//! Only `libm` and exact operations are used: the standard library's differ between machines.

use std::f64::consts::SQRT_2;

/// The output function of SplitMix64: a bijection in which every bit stirs every other.
fn mix(key: u64, index: u64) -> u64 {
    let z = key.wrapping_add(index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

/// A key that depends on `seed` and on every byte of `text`, and is the same in every build.
pub(super) fn digest(seed: u64, text: &str) -> u64 {
    text.bytes().fold(mix(seed, 256), |key, byte| mix(key, byte.into()))
}

/// A number spread evenly between 0 and 1.
pub(super) fn fraction(key: u64, index: usize) -> f64 {
    (mix(key, index as u64) >> 11) as f64 / (1u64 << 53) as f64
}

/// Where `index` goes when `0..count` is shuffled: a Feistel network, repeated until it lands in range.
pub(super) fn shuffled(key: u64, index: usize, count: usize) -> usize {
    let half = count.next_power_of_two().ilog2().div_ceil(2).max(2);
    let mask = (1 << half) - 1;
    let mut place = index as u64;
    loop {
        for round in 0..8 {
            let (left, right) = (place >> half, place & mask);
            place = right << half | (left ^ mix(mix(!key, round), right)) & mask;
        }
        if place < count as u64 {
            return place as usize;
        }
    }
}

/// The quantile `share` of a normal distribution that is cut off at three standard deviations, from −1 to 1.
pub(super) fn within_tolerance(share: f64) -> f64 {
    let spread = |deviation: f64| libm::erf(3.0 * deviation / SQRT_2);
    let wanted = (2.0 * share - 1.0) * spread(1.0);
    (1..=40)
        .fold(0.0, |deviation, bit| deviation + (wanted - spread(deviation)).signum() / (1u64 << bit) as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shuffle_of_any_length_reaches_every_place_once() {
        for count in (1..70).chain([1000, 4097]) {
            let mut places: Vec<_> = (0..count).map(|index| shuffled(count as u64, index, count)).collect();
            assert!(count < 10 || !places.is_sorted());
            places.sort_unstable();
            assert!(places.into_iter().eq(0..count));
        }
    }

    #[test]
    fn a_tolerance_is_three_standard_deviations() {
        // 68.27 % lie within one, of the 99.73 % that are kept.
        assert!((within_tolerance(0.5 + 0.682_689 / 0.997_300 / 2.0) - 1.0 / 3.0).abs() < 1e-5);
        assert!((within_tolerance(0.0) + 1.0).abs() < 1e-9 && within_tolerance(0.5).abs() < 1e-9);
    }
}
