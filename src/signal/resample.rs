//! Values between samples.

use super::AngleGrid;

/// Steps change gradually if each is within this fraction of the next.
const GRADUAL: f64 = 0.1;

/// The value at `at` on the straight lines through `(x, y)`, whose ends are held. `x` never falls and is
/// not empty; at a repeated `x` the later value counts.
pub(crate) fn interpolate(x: &[f64], y: &[f64], at: f64) -> f64 {
    between(x, y, x.partition_point(|&x| x <= at), at)
}

/// The value at a fractional `index` on the straight lines through `values`, whose ends are held.
pub(crate) fn at_index(values: &[f64], index: f64) -> f64 {
    let index = index.clamp(0.0, (values.len() - 1) as f64);
    let (below, above) = (values[index as usize], values[index.ceil() as usize]);
    below + (above - below) * index.fract()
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

/// Equal steps that stand in for the places at which a record was sampled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct EvenGrid {
    pub start: f64,
    pub step: f64,
    /// Whether the samples are on these steps already, but for rounding.
    pub is_exact: bool,
}

impl EvenGrid {
    /// As many equal steps as there are in `x`, which never falls; `None` if it does not rise.
    pub fn spanning(x: &[f64]) -> Option<Self> {
        let (start, step) = (*x.first()?, (x.last()? - x.first()?) / (x.len() - 1) as f64);
        let is_exact = x.iter().enumerate().all(|(i, x)| (x - start - i as f64 * step).abs() <= 0.25 * step);
        step.is_normal().then_some(Self { start, step, is_exact })
    }

    /// `y` at these steps. Straight lines would flatten the quicker waves, so the interpolation is band-limited if
    /// the steps of `x` change gradually, as with a shaft whose speed fluctuates, and else cubic.
    pub fn resample(&self, x: &[f64], y: Vec<f64>) -> Vec<f64> {
        if self.is_exact {
            return y;
        }
        let is_gradual = x.windows(3).all(|x| (x[2] - 2.0 * x[1] + x[0]).abs() <= GRADUAL * (x[2] - x[1]));
        if let Some(grid) = is_gradual.then(|| AngleGrid::new(x)).flatten() {
            return grid.resample(&y);
        }
        let last = x.len() - 1;
        let mut from = 0;
        let value = |i: usize| {
            let at = self.start + i as f64 * self.step;
            from += x[from + 1..last].iter().take_while(|&&x| x <= at).count();
            let (to, width) = (from + 1, x[from + 1] - x[from]);
            if width == 0.0 {
                return y[to];
            }
            // How far the chord across each end's two neighbours departs from this step's own.
            let bend = |a: usize, b: usize| (y[b] - y[a]) / (x[b] - x[a]) * width - (y[to] - y[from]);
            let (leaving, arriving) = (bend(from.saturating_sub(1), to), bend(from, last.min(to + 1)));
            let u = (at - x[from]) / width;
            y[from] + u * (y[to] - y[from]) + u * (1.0 - u) * ((1.0 - u) * leaving - u * arriving)
        };
        (0..x.len()).map(value).collect()
    }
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
        assert_eq!([-1.0, 1.5, 3.0, 9.0].map(|index| at_index(&y, index)), [2.0, 7.0, 20.0, 20.0]);
    }

    #[test]
    fn a_wave_at_uneven_steps_is_recovered_at_even_ones() {
        let mut x: Vec<f64> = (0..500).map(f64::from).map(|i| 0.3 * i + 2.0 * (0.05 * i).sin()).collect();
        x[100] = x[99];
        let even = EvenGrid::spanning(&x).unwrap();
        let found = even.resample(&x, x.iter().map(|x| (0.5 * x).sin()).collect());
        let error = |(i, y): (usize, &f64)| (y - (0.5 * i as f64 * even.step).sin()).abs();
        assert!(!even.is_exact && found.iter().enumerate().map(error).all(|error| error < 0.01));
        assert_eq!([EvenGrid::spanning(&[2.0, 2.0]), EvenGrid::spanning(&[2.0])], [None, None]);
    }
}
