//! Sums, averages and peaks of samples.

/// The arithmetic mean; 0 of no values.
pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

/// The mean square about the mean; 0 of no values.
pub(crate) fn variance(values: &[f64]) -> f64 {
    let mean = mean(values);
    values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / values.len().max(1) as f64
}

/// The root mean square; 0 of no values.
pub(crate) fn rms(values: &[f64]) -> f64 {
    (values.iter().map(|value| value * value).sum::<f64>() / values.len().max(1) as f64).sqrt()
}

/// The sum of a `term` of each of the `values`. It keeps several sums, so that no addition waits for the last.
#[inline]
pub(super) fn sum_by(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let ((blocks, rest), mut sums) = (values.as_chunks::<8>(), [0.0; 8]);
    for block in blocks {
        sums.iter_mut().zip(block).for_each(|(sum, &value)| *sum += term(value));
    }
    sums.into_iter().chain(rest.iter().map(|&value| term(value))).sum()
}

/// The sum of the products of two lists of one length, likewise.
pub(super) fn dot(first: &[f64], second: &[f64]) -> f64 {
    let ((blocks, rest), (others, other_rest), mut sums) =
        (first.as_chunks::<8>(), second.as_chunks::<8>(), [0.0; 8]);
    for (block, other) in blocks.iter().zip(others) {
        (0..8).for_each(|lane| sums[lane] += block[lane] * other[lane]);
    }
    sums.into_iter().chain(rest.iter().zip(other_rest).map(|(a, b)| a * b)).sum()
}

/// Raises a `peak` to a `value` that is higher. Unlike `f64::max`, which also tests for NaN, it takes one instruction.
#[inline(always)]
pub(crate) fn raise(peak: &mut f64, value: f64) {
    *peak = if value > *peak { value } else { *peak };
}
