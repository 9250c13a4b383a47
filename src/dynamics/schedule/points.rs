//! The points of a table in time.

use std::sync::Arc;

/// `(time, value)`, ascending in time. A recorded cycle has millions, so clones and scaled copies share the numbers.
#[derive(Clone, Debug)]
pub(crate) struct TimePoints {
    times: Arc<Vec<f64>>,
    values: Arc<Vec<f64>>,
    /// What each of `values` is multiplied by.
    factor: f64,
}

impl TimePoints {
    /// There are as many `times` as `values`.
    pub fn new(times: Arc<Vec<f64>>, values: Vec<f64>) -> Self {
        debug_assert_eq!(times.len(), values.len());
        Self { times, values: Arc::new(values), factor: 1.0 }
    }

    /// These points with each value times `factor`.
    pub fn scaled(&self, factor: f64) -> Self {
        let values = match self.factor {
            1.0 => self.values.clone(),
            _ => Arc::new(self.iter().map(|point| point.1).collect()),
        };
        Self { times: self.times.clone(), values, factor }
    }

    pub fn times(&self) -> &[f64] {
        &self.times
    }

    pub fn len(&self) -> usize {
        self.times.len()
    }

    #[inline]
    pub fn at(&self, index: usize) -> (f64, f64) {
        (self.times[index], self.values[index] * self.factor)
    }

    /// The number of points up to and including `time`.
    #[inline]
    pub fn count_until(&self, time: f64) -> usize {
        /// A search of fewer points than this is faster than a guess.
        const SHORT: usize = 64;
        let (times, count) = (self.times(), |times: &[f64]| times.partition_point(|&point| point <= time));
        if times.len() > SHORT {
            // A recording has nearly even steps, so its place is seldom far from the proportional one.
            let share = (time - times[0]) / (times[times.len() - 1] - times[0]);
            let from = ((share * times.len() as f64) as usize).saturating_sub(4).min(times.len() - 8);
            let near = count(&times[from..from + 8]);
            if (1..8).contains(&near) {
                return from + near;
            }
        }
        count(times)
    }

    pub fn first(&self) -> (f64, f64) {
        self.at(0)
    }

    #[inline]
    pub fn last(&self) -> (f64, f64) {
        self.at(self.len() - 1)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (f64, f64)> + Clone {
        self.times.iter().zip(self.values.iter()).map(|(&time, value)| (time, value * self.factor))
    }

    /// The two ends of each segment.
    pub fn segments(&self) -> impl Iterator<Item = ((f64, f64), (f64, f64))> {
        self.iter().zip(self.iter().skip(1))
    }
}

impl FromIterator<(f64, f64)> for TimePoints {
    fn from_iter<I: IntoIterator<Item = (f64, f64)>>(points: I) -> Self {
        let (times, values) = points.into_iter().unzip();
        Self::new(Arc::new(times), values)
    }
}

impl From<Vec<(f64, f64)>> for TimePoints {
    fn from(points: Vec<(f64, f64)>) -> Self {
        points.into_iter().collect()
    }
}

impl PartialEq for TimePoints {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_are_counted_however_they_are_spaced() {
        for spacing in
            [|index: f64| index, |index: f64| (index / 3.0).floor(), |index: f64| index * index / 200.0]
        {
            let points: TimePoints = (0..200).map(|index| (spacing(f64::from(index)), 0.0)).collect();
            for time in (-8..820).map(|quarters| f64::from(quarters) / 4.0) {
                assert_eq!(
                    points.count_until(time),
                    points.times().iter().filter(|&&point| point <= time).count()
                );
            }
        }
    }
}
