//! The acceleration of a motion that is known only by samples of its position.

use super::{Form, Schedule, Shape, Table};

/// A corner of a table is a sample of a smooth motion if the slope changes there by at most this share of its peak.
const LARGEST_CHANGE: f64 = 1.0 / 3.0;
/// It must also have a neighbour this near, s.
const LONGEST_INTERVAL: f64 = 0.1;

/// What a point of a linear table stands for.
enum Corner {
    /// A sample of a motion with this second derivative.
    Smooth {
        curvature: f64,
    },
    Sharp {
        slope_change: f64,
    },
}

impl Schedule {
    /// This schedule as a position. A linear table stays straight between its points, but its second derivative
    /// becomes their second difference, which spreads each small change of slope over the intervals beside it.
    pub fn with_second_differences(mut self) -> Self {
        let Form::Table(table) = &mut self.0 else { return self };
        if table.shape == Shape::Linear && table.points.len() > 1 {
            let slopes = (0..table.points.len() - 1).map(|segment| table.span_and_slope(segment).1.abs());
            table.shape = Shape::Sampled { peak_slope: slopes.fold(0.0, f64::max) };
        }
        self
    }

    /// Whether the speed makes jumps before `duration` that no acceleration accounts for. The speed is the value
    /// (`derivative` 0) or the slope (1).
    pub fn has_speed_jumps(&self, derivative: usize, duration: f64) -> bool {
        let sum: f64 = match &self.0 {
            Form::Table(table @ Table { shape: Shape::Sampled { peak_slope }, .. }) => {
                let times = table.points.times().iter().enumerate();
                let reached = times.filter(|&(_, &time)| time > 0.0 && time < duration);
                let sharp = reached.filter_map(|(point, _)| match table.corner(point, *peak_slope) {
                    Corner::Sharp { slope_change } => Some(slope_change.abs()),
                    Corner::Smooth { .. } => None,
                });
                sharp.sum()
            }
            _ => self.jump_sizes(derivative, duration).sum(),
        };
        sum > 0.01 * self.peaks(duration)[derivative]
    }
}

impl Table {
    /// The estimate of the second derivative at a `point`.
    pub(super) fn curvature(&self, point: usize, peak_slope: f64) -> f64 {
        // A record is cut off at its ends, so the acceleration there is taken from the samples beside them.
        let last = self.points.len() - 1;
        let point = if !self.repeat && last > 1 { point.clamp(1, last - 1) } else { point };
        match self.corner(point, peak_slope) {
            Corner::Smooth { curvature } => curvature,
            Corner::Sharp { .. } => 0.0,
        }
    }

    fn corner(&self, point: usize, peak_slope: f64) -> Corner {
        let last = self.points.len() - 1;
        let wrapped =
            |other: usize| if self.repeat { self.span_and_slope(other) } else { (f64::INFINITY, 0.0) };
        let before = if point == 0 { wrapped(last - 1) } else { self.span_and_slope(point - 1) };
        let after = if point == last { wrapped(0) } else { self.span_and_slope(point) };
        let (change, nearest) = (after.1 - before.1, before.0.min(after.0));
        if change.abs() <= LARGEST_CHANGE * peak_slope && nearest > 0.0 && nearest <= LONGEST_INTERVAL * 1.001
        {
            Corner::Smooth { curvature: 2.0 * change / (before.0 + after.0) }
        } else {
            Corner::Sharp { slope_change: change }
        }
    }

    fn span_and_slope(&self, segment: usize) -> (f64, f64) {
        let ((t0, v0), (t1, v1)) = (self.points.at(segment), self.points.at(segment + 1));
        (t1 - t0, if t1 > t0 { (v1 - v0) / (t1 - t0) } else { 0.0 })
    }
}
