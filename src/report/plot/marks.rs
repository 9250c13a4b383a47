//! Drawing a series inside its panel: thinning, clipping and each kind of mark.

use std::collections::HashSet;

use glam::{DVec2, dvec2};

use super::{Colour, Mark, Point, Series, axis::Scale, canvas::Canvas};

/// Light enough for a dashed line to show through.
pub(super) const BAR_OPACITY: f64 = 0.45;

/// The plotting area of a panel.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub x: Scale,
    pub y: Scale,
}

impl Frame {
    pub fn pixel(&self, (x, y): Point) -> DVec2 {
        dvec2(self.x.pixel(x), self.y.pixel(y))
    }

    pub fn top_left(&self) -> DVec2 {
        dvec2(self.x.pixels.0, self.y.pixels.1)
    }

    pub fn bottom_right(&self) -> DVec2 {
        dvec2(self.x.pixels.1, self.y.pixels.0)
    }

    pub fn contains(&self, pixel: DVec2) -> bool {
        pixel.cmpge(self.top_left() - 0.01).all() && pixel.cmple(self.bottom_right() + 0.01).all()
    }

    fn nearest(&self, pixel: DVec2) -> DVec2 {
        pixel.clamp(self.top_left(), self.bottom_right())
    }

    /// The part of a segment that lies inside, by the method of Liang and Barsky.
    fn clip(&self, from: DVec2, to: DVec2) -> Option<[DVec2; 2]> {
        if self.contains(from) && self.contains(to) {
            return Some([from, to]);
        }
        let [near, far] =
            [self.top_left() - 0.01, self.bottom_right() + 0.01].map(|p| (p - from) / (to - from));
        let (enter, leave) = (near.min(far).max_element().max(0.0), near.max(far).min_element().min(1.0));
        (from.is_finite() && to.is_finite() && enter < leave)
            .then(|| [enter, leave].map(|t| from.lerp(to, t)))
    }

    /// The unbroken stretches of a line that lie inside.
    fn stretches(&self, points: &[DVec2]) -> Vec<Vec<DVec2>> {
        let mut stretches: Vec<Vec<DVec2>> = Vec::new();
        for [from, to] in points.windows(2).filter_map(|pair| self.clip(pair[0], pair[1])) {
            match stretches.last_mut() {
                Some(open) if open.last().is_some_and(|end| end.distance(from) < 1e-6) => open.push(to),
                _ => stretches.push(vec![from, to]),
            }
        }
        stretches
    }
}

/// Of each run of points in one column of pixels, keeps the first, the lowest, the highest and the last,
/// which draw the same picture.
fn thin(points: &[DVec2]) -> Vec<DVec2> {
    let columns = points.chunk_by(|a, b| a.x.floor() == b.x.floor() && a.is_finite() == b.is_finite());
    let kept = columns.flat_map(|column| {
        let by_height = |a: &usize, b: &usize| column[*a].y.total_cmp(&column[*b].y);
        let extremes = [(0..column.len()).min_by(by_height), (0..column.len()).max_by(by_height)];
        let mut kept: Vec<_> = extremes.into_iter().flatten().chain([0, column.len() - 1]).collect();
        kept.sort_unstable();
        kept.dedup();
        kept.into_iter().map(move |i| column[i])
    });
    kept.collect()
}

pub(super) fn draw(canvas: &mut Canvas, frame: &Frame, series: &Series, colour: Colour) {
    let mut points: Vec<_> = series.points.iter().map(|&point| frame.pixel(point)).collect();
    if series.mark != Mark::Line {
        points.retain(|point| point.is_finite());
    }
    let stroke = |canvas: &mut Canvas, points: &[DVec2]| {
        for stretch in frame.stretches(points) {
            if series.dashed {
                canvas.dashed_line(&stretch, colour, series.width);
            } else {
                canvas.line(&stretch, colour, series.width);
            }
        }
    };
    let dots = |canvas: &mut Canvas, points: &[DVec2]| {
        let mut taken = HashSet::new();
        for &point in points.iter().filter(|&&point| frame.contains(point)) {
            if taken.insert(((point.x / 2.0) as i32, (point.y / 2.0) as i32)) {
                canvas.dot(point, 2.0 * series.width, colour);
            }
        }
    };
    let foot = |point: DVec2| dvec2(point.x, frame.y.baseline());
    match (series.mark, &points[..]) {
        (Mark::Dots, _) | (Mark::Line, [_]) => dots(canvas, &points),
        (Mark::Line, _) => stroke(canvas, &thin(&points)),
        (Mark::Stems, _) => {
            let points = thin(&points);
            points.iter().for_each(|&point| stroke(canvas, &[foot(point), point]));
            dots(canvas, &points);
        }
        (Mark::Bars, _) => {
            let half = DVec2::X * (0.4 * spacing(points.iter().map(|point| point.x))).clamp(0.5, 40.0);
            for point in thin(&points) {
                canvas.rectangle(
                    frame.nearest(foot(point) - half),
                    frame.nearest(point + half),
                    colour,
                    BAR_OPACITY,
                );
            }
        }
        (Mark::Shape, &[first, ..]) => {
            let inside: Vec<_> = points.iter().map(|&point| frame.nearest(point)).collect();
            canvas.polygon(&inside, colour.towards(Colour::WHITE, 0.82));
            points.push(first);
            stroke(canvas, &points);
        }
        (Mark::Arrow, &[tail, head]) if frame.contains(head) => {
            let back = (tail - head).clamp_length_max(4.5 * series.width);
            stroke(canvas, &[tail, head + 0.9 * back]);
            canvas.polygon(&[head, head + back + 0.4 * back.perp(), head + back - 0.4 * back.perp()], colour);
        }
        (Mark::Arrow, _) => stroke(canvas, &points),
        (Mark::Shape, []) => {}
    }
}

/// The least distance between two different values; infinite if there are no two.
pub(super) fn spacing(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values.windows(2).map(|pair| pair[1] - pair[0]).filter(|&step| step > 0.0).fold(f64::INFINITY, f64::min)
}
