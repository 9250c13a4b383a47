//! Values between samples.

/// The value at `at` on the straight lines through `(x, y)`, whose ends are held. `x` never falls and is
/// not empty; at a repeated `x` the later value counts.
pub(crate) fn interpolate(x: &[f64], y: &[f64], at: f64) -> f64 {
    between(x, y, x.partition_point(|&x| x <= at), at)
}

/// [`interpolate`] at each of `points`, which never fall, in one pass.
pub(crate) fn resample(x: &[f64], y: &[f64], points: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut next = 0;
    let value = |at: f64| {
        next += x[next..].iter().take_while(|&&x| x <= at).count();
        between(x, y, next, at)
    };
    points.into_iter().map(value).collect()
}

/// The value at `at`, where `next` is the first sample beyond it.
fn between(x: &[f64], y: &[f64], next: usize, at: f64) -> f64 {
    if next == 0 || next == x.len() {
        return y[next.saturating_sub(1)];
    }
    let share = (at - x[next - 1]) / (x[next] - x[next - 1]);
    y[next - 1] + share * (y[next] - y[next - 1])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_join_the_samples_and_ends_are_held() {
        let (x, y) = ([0.0, 1.0, 1.0, 3.0], [2.0, 4.0, 10.0, 20.0]);
        let (points, expected) = ([-1.0, 0.5, 1.0, 2.0, 3.0, 9.0], [2.0, 3.0, 10.0, 15.0, 20.0, 20.0]);
        assert_eq!(resample(&x, &y, points), expected);
        assert_eq!(points.map(|at| interpolate(&x, &y, at)), expected);
    }
}
