//! Values over a grid, shown as colour.

use std::{fmt::Write, ops::Range};

use glam::dvec2;
use plotters::style::text_anchor::HPos;

use super::{
    Colour,
    axis::{Axis, Scale},
    canvas::{Canvas, TextStyle, UNITS},
    marks::Frame,
};

/// The side of the squares that the map is painted in, pixels.
const SQUARE: f64 = 2.0;
const LEVELS: usize = 48;

/// Values over a grid. Where several cells share a square of the picture, the largest shows.
#[derive(Clone, Debug)]
pub(crate) struct HeatMap {
    pub(super) x: Vec<f64>,
    pub(super) y: Vec<f64>,
    values: Vec<f64>,
    colours: Axis,
}

impl HeatMap {
    /// `x` and `y` are the cells' centres, ascending, and `values[i * y.len() + j]` is the value at
    /// `(x[i], y[j])`. A NaN is left blank. `label` names the colour bar.
    pub fn new(x: Vec<f64>, y: Vec<f64>, values: Vec<f64>, label: impl Into<String>) -> Self {
        Self { x, y, values, colours: Axis::new(label.into()) }
    }

    /// The values at the two ends of the colour bar; those beyond take the end's colour.
    pub fn range(mut self, from: f64, to: f64) -> Self {
        self.colours.range = Some((from, to));
        self
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, frame: &Frame) {
        let bar = self.colours.fit(self.values.iter().copied(), (0.0, 0.0), frame.y.pixels);
        let columns = cells_by_square(&self.x, &frame.x);
        let level = |columns: &Range<usize>, rows: &Range<usize>| {
            let cells = columns.clone().flat_map(|i| rows.clone().map(move |j| i * self.y.len() + j));
            let value = cells.filter_map(|cell| self.values.get(cell)).fold(f64::NAN, |a, &b| a.max(b));
            let share = (bar.pixels.0 - bar.pixel(value.clamp(-1e100, 1e100))) / bar.length();
            (!share.is_nan()).then(|| ((share * LEVELS as f64) as usize).min(LEVELS - 1))
        };
        // One path to a colour is a tenth the size of one rectangle to a square.
        let mut paths = vec![String::new(); LEVELS];
        for (row, rows) in cells_by_square(&self.y, &frame.y).iter().enumerate() {
            let levels: Vec<_> = columns.iter().map(|columns| level(columns, rows)).collect();
            let (mut x, y) = (frame.x.pixels.0, frame.y.pixels.0 - (row as f64 + 0.5) * SQUARE);
            for run in levels.chunk_by(|a, b| a == b) {
                let length = run.len() as f64 * SQUARE;
                if let Some(level) = run[0] {
                    let _ = write!(paths[level], "M{:.0} {:.0}h{:.0}", x * UNITS, y * UNITS, length * UNITS);
                }
                x += length;
            }
        }
        for (level, path) in paths.iter().enumerate().filter(|(_, path)| !path.is_empty()) {
            let (Colour(red, green, blue), width) = (shade(level), SQUARE * UNITS);
            let _ = writeln!(
                canvas.underlay,
                "<path stroke=\"#{red:02X}{green:02X}{blue:02X}\" stroke-width=\"{width}\" \
                 shape-rendering=\"crispEdges\" d=\"{path}\"/>"
            );
        }
        self.draw_bar(canvas, &bar, frame.x.pixels.1 + 12.0);
    }

    fn draw_bar(&self, canvas: &mut Canvas, bar: &Scale, left: f64) {
        for level in 0..LEVELS {
            let bottom = bar.pixels.0 - bar.length() * level as f64 / LEVELS as f64;
            canvas.rectangle(dvec2(left, bottom), dvec2(left + 12.0, bar.pixels.1), shade(level), 1.0);
        }
        for (y, text) in bar.ticks(36.0) {
            canvas.text(&text, dvec2(left + 17.0, y), TextStyle::new(11.5, HPos::Left));
        }
        let text_style = TextStyle { upright: true, ..TextStyle::new(12.5, HPos::Center) };
        let middle = dvec2(left + 72.0, (bar.pixels.0 + bar.pixels.1) / 2.0);
        canvas.text(&text_style.fit(&self.colours.label, bar.length() + 40.0), middle, text_style);
    }
}

/// The outer edges of the first and last cells.
pub(super) fn extent(centres: &[f64]) -> Vec<f64> {
    match (centres, centres) {
        (&[first, second, ..], &[.., before, last]) => {
            vec![1.5 * first - 0.5 * second, 1.5 * last - 0.5 * before]
        }
        _ => centres.iter().flat_map(|only| [only - 0.5, only + 0.5]).collect(),
    }
}

/// For each square along an axis, the cells that it touches.
fn cells_by_square(centres: &[f64], scale: &Scale) -> Vec<Range<usize>> {
    let mut edges = extent(centres);
    if !edges.is_empty() {
        edges.splice(1..1, centres.windows(2).map(|pair| (pair[0] + pair[1]) / 2.0));
    }
    let direction = (scale.pixels.1 - scale.pixels.0).signum();
    let along = |edge: &f64| (direction * (scale.pixel(*edge) - scale.pixels.0) / SQUARE).max(f64::MIN);
    let edges: Vec<_> = edges.iter().map(along).collect();
    let cells = |square: usize| {
        let first = edges.partition_point(|&edge| edge <= square as f64 + 0.01).saturating_sub(1);
        first..edges.partition_point(|&edge| edge < square as f64 + 0.99).min(centres.len())
    };
    (0..(scale.length() / SQUARE).round() as usize).map(cells).collect()
}

/// From dark violet through teal to yellow, growing steadily lighter.
fn shade(level: usize) -> Colour {
    let stops = [
        Colour(68, 1, 84),
        Colour(59, 82, 139),
        Colour(33, 145, 140),
        Colour(94, 201, 98),
        Colour(253, 231, 37),
    ];
    let place = (level as f64 + 0.5) / LEVELS as f64 * (stops.len() - 1) as f64;
    stops[place as usize].towards(stops[place as usize + 1], place.fract())
}
