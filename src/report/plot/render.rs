//! The layout of a figure: titles, legends, axes and labels.

use glam::{DVec2, dvec2};
use plotters::style::text_anchor::HPos;

use super::{
    Colour, Figure, Mark, Panel, Series,
    canvas::{self, Canvas, TextStyle},
    heat_map,
    marks::{self, Frame},
};

const WIDTH: f64 = 900.0;
const LEFT: f64 = 84.0;
/// The height of a line of a title or a legend.
const LINE: f64 = 20.0;
/// The room under a panel for its ticks and label.
const FOOT: f64 = 58.0;
const SWATCH: f64 = 24.0;
const NOTE: TextStyle = TextStyle::new(11.5, HPos::Left);
const LEGEND: TextStyle = TextStyle::new(12.0, HPos::Left);

pub(super) fn figure(figure: &Figure) -> String {
    let has_bar = figure.panels.iter().any(|panel| panel.heat_map.is_some());
    let right = WIDTH - if has_bar { 104.0 } else { 32.0 };
    let mut top = if figure.subtitle.is_empty() { 48.0 } else { 48.0 + LINE };
    let layouts: Vec<_> = (figure.panels.iter())
        .map(|panel| {
            let layout = Layout::new(panel, top, right, figure.panels.len());
            top = layout.frame.y.pixels.0 + FOOT;
            layout
        })
        .collect();
    canvas::svg(dvec2(WIDTH, top), |canvas| {
        let title = TextStyle { bold: true, ..TextStyle::new(17.0, HPos::Left) };
        canvas.text(&title.fit(&figure.title, WIDTH - LEFT), dvec2(LEFT, 26.0), title);
        let subtitle = TextStyle { colour: Colour::GREY, ..TextStyle::new(12.5, HPos::Left) };
        canvas.text(&subtitle.fit(&figure.subtitle, WIDTH - LEFT), dvec2(LEFT, 27.0 + LINE), subtitle);
        layouts.iter().for_each(|layout| layout.draw(canvas));
    })
}

/// A panel with its place settled.
struct Layout<'a> {
    panel: &'a Panel,
    top: f64,
    frame: Frame,
    /// Of each series.
    colours: Vec<Colour>,
    /// Each entry's series, text and place.
    legend: Vec<(usize, String, DVec2)>,
}

impl<'a> Layout<'a> {
    fn new(panel: &'a Panel, top: f64, right: f64, panels: usize) -> Self {
        let mut palette = (0..).map(Colour::nth);
        let colours = panel.series.iter().filter_map(|series| series.colour.or_else(|| palette.next()));
        let below_title = top + if panel.title.is_empty() { 0.0 } else { LINE };
        let legend = legend(&panel.series, below_title, right);
        let start = legend.last().map_or(below_title, |entry| entry.2.y + LINE / 2.0) + 4.0;
        let usual = match (panel.equal_aspect, panels) {
            (true, _) => 600.0,
            (false, 1) => 400.0,
            (false, _) => 210.0,
        };
        let frame = frame(panel, (LEFT, right), (start + panel.height.unwrap_or(usual), start));
        Self { panel, top, frame, colours: colours.collect(), legend }
    }

    fn draw(&self, canvas: &mut Canvas) {
        let (panel, frame) = (self.panel, &self.frame);
        let title = TextStyle { bold: true, ..TextStyle::new(13.0, HPos::Left) };
        canvas.text(&title.fit(&panel.title, frame.x.length()), dvec2(LEFT, self.top + LINE / 2.0), title);
        for (index, text, at) in &self.legend {
            swatch(canvas, &panel.series[*index], self.colours[*index], *at);
            canvas.text(text, *at + DVec2::X * SWATCH, LEGEND);
        }
        if let Some(map) = &panel.heat_map {
            map.draw(canvas, frame);
        }
        self.draw_axes(canvas);
        for (series, &colour) in panel.series.iter().zip(&self.colours) {
            marks::draw(canvas, frame, series, colour);
        }
        self.draw_notes(canvas);
    }

    fn draw_axes(&self, canvas: &mut Canvas) {
        let (panel, frame) = (self.panel, &self.frame);
        let (near, far) = (frame.top_left(), frame.bottom_right());
        let has_grid = panel.heat_map.is_none() && !panel.equal_aspect;
        let mut tick = |foot: DVec2, outwards: DVec2, across: DVec2| {
            canvas.line(&[foot, foot + 4.0 * outwards], Colour::GREY, 1.0);
            if has_grid {
                canvas.line(&[foot, across], Colour::GRID, 1.0);
            }
        };
        let (x_ticks, y_ticks) = (frame.x.ticks(62.0), frame.y.ticks(32.0));
        x_ticks.iter().for_each(|&(x, _)| tick(dvec2(x, far.y), DVec2::Y, dvec2(x, near.y)));
        y_ticks.iter().for_each(|&(y, _)| tick(dvec2(near.x, y), -DVec2::X, dvec2(far.x, y)));
        for (x, text) in &x_ticks {
            canvas.text(text, dvec2(*x, far.y + 15.0), TextStyle { anchor: HPos::Center, ..NOTE });
        }
        for (y, text) in &y_ticks {
            canvas.text(text, dvec2(near.x - 8.0, *y), TextStyle { anchor: HPos::Right, ..NOTE });
        }
        canvas.line(&[near, dvec2(near.x, far.y), far], Colour::GREY, 1.0);
        let (label, middle) = (TextStyle::new(12.5, HPos::Center), near.midpoint(far));
        canvas.text(&label.fit(&panel.x.label, frame.x.length()), dvec2(middle.x, far.y + 35.0), label);
        let text = label.fit(&panel.y.label, frame.y.length() + FOOT);
        canvas.text(&text, dvec2(18.0, middle.y), TextStyle { upright: true, ..label });
    }

    /// Reference lines and markers, then their labels wherever there is room.
    fn draw_notes(&self, canvas: &mut Canvas) {
        let (panel, frame) = (self.panel, &self.frame);
        let (near, far) = (frame.top_left(), frame.bottom_right());
        let mut labels = Vec::new();
        let across = panel
            .horizontals
            .iter()
            .map(|rule| (rule, [near, far].map(|corner| corner.with_y(frame.y.pixel(rule.at)))));
        let up = panel
            .verticals
            .iter()
            .map(|rule| (rule, [far, near].map(|corner| corner.with_x(frame.x.pixel(rule.at)))));
        for (rule, [start, end]) in across.chain(up).filter(|(_, ends)| frame.contains(ends[1])) {
            canvas.dashed_line(&[start, end], rule.colour, 1.0);
            let ink = if rule.colour == Colour::GREY { Colour::INK } else { rule.colour };
            labels.push((end, &rule.label, ink));
        }
        let mut taken = Vec::new();
        for (point, text) in &panel.markers {
            let at = frame.pixel(*point);
            if frame.contains(at) {
                canvas.dot(at, 4.0, Colour::WHITE);
                canvas.dot(at, 2.8, Colour::INK);
                taken.push((at, DVec2::splat(2.0)));
                labels.push((at, text, Colour::INK));
            }
        }
        for (at, text, colour) in labels.into_iter().filter(|label| !label.1.is_empty()) {
            let text = NOTE.fit(text, 320.0);
            let half = dvec2(NOTE.width(&text) / 2.0 + 2.0, 7.0);
            let is_free = |centre: &DVec2| {
                let clear =
                    |&(other, size): &(DVec2, DVec2)| (*centre - other).abs().cmpge(half + size).any();
                frame.contains(*centre - half) && frame.contains(*centre + half) && taken.iter().all(clear)
            };
            let heights = [-12.0, -27.0, 12.0, -42.0, 27.0, -57.0, 42.0];
            let places = heights.iter().flat_map(|&y| [0.0, 1.0, -1.0].map(|x| dvec2(x * (half.x + 4.0), y)));
            let Some(centre) = places.map(|offset| at + offset).find(is_free) else { continue };
            if (centre.y - at.y).abs() > 20.0 {
                canvas.line(&[at, at.clamp(centre - half, centre + half)], Colour::GREY, 0.6);
            }
            canvas.rectangle(centre - half, centre + half, Colour::WHITE, 0.8);
            canvas.text(&text, centre, TextStyle { anchor: HPos::Center, colour, ..NOTE });
            taken.push((centre, half));
        }
    }
}

/// The axes that show everything in `panel`, over the pixels given.
fn frame(panel: &Panel, across: (f64, f64), up: (f64, f64)) -> Frame {
    let has = |marks: &[Mark]| panel.series.iter().any(|series| marks.contains(&series.mark));
    let points = || {
        let markers = panel.markers.iter().map(|marker| &marker.0);
        panel.series.iter().flat_map(|series| &series.points).chain(markers)
    };
    if let Some(map) = &panel.heat_map {
        let x = panel.x.fit(heat_map::extent(&map.x).into_iter(), (0.0, 0.0), across);
        return Frame { x, y: panel.y.fit(heat_map::extent(&map.y).into_iter(), (0.0, 0.0), up) };
    }
    let bar_edges = panel.series.iter().filter(|series| series.mark == Mark::Bars).flat_map(|bars| {
        let half = marks::spacing(bars.points.iter().map(|point| point.0)) / 2.0;
        bars.points.iter().flat_map(move |point| [point.0 - half, point.0 + half])
    });
    let side = if panel.equal_aspect || has(&[Mark::Dots, Mark::Stems, Mark::Bars]) { 0.03 } else { 0.0 };
    let mut x = panel.x.fit(points().map(|point| point.0).chain(bar_edges), (side, side), across);
    let shown = |point: &&(f64, f64)| panel.x.range.is_none_or(|(from, to)| (from..=to).contains(&point.0));
    let levels = panel.horizontals.iter().map(|rule| rule.at);
    let heights = points().filter(shown).map(|point| point.1).chain(levels);
    let heights = heights.chain(has(&[Mark::Stems, Mark::Bars]).then_some(0.0));
    // Labels need room above the data, and those of vertical lines may take two rows.
    let has_labels = !panel.markers.is_empty() || !panel.horizontals.is_empty();
    let headroom = if !panel.verticals.is_empty() {
        0.25
    } else if has_labels {
        0.14
    } else {
        0.05
    };
    let mut y = panel.y.fit(heights, (0.05, headroom), up);
    if panel.equal_aspect {
        let per_pixel = x.per_pixel().max(y.per_pixel());
        x.zoom_out(per_pixel);
        y.zoom_out(per_pixel);
    }
    Frame { x, y }
}

/// Sets the names of `series` in rows that start at `top`.
fn legend(series: &[Series], top: f64, right: f64) -> Vec<(usize, String, DVec2)> {
    let mut entries: Vec<(usize, String, DVec2)> = Vec::new();
    let mut at = dvec2(LEFT, top + LINE / 2.0);
    for (index, Series { label, .. }) in series.iter().enumerate() {
        if label.is_empty() || entries.iter().any(|entry| series[entry.0].label == *label) {
            continue;
        }
        let text = LEGEND.fit(label, right - LEFT - SWATCH);
        let width = SWATCH + LEGEND.width(&text);
        if at.x > LEFT && at.x + width > right {
            at = dvec2(LEFT, at.y + LINE);
        }
        entries.push((index, text, at));
        at.x += width + 16.0;
    }
    entries
}

fn swatch(canvas: &mut Canvas, series: &Series, colour: Colour, at: DVec2) {
    let (end, half) = (at + DVec2::X * (SWATCH - 6.0), dvec2(6.0, 5.0));
    let middle = at.midpoint(end);
    match series.mark {
        Mark::Line if series.dashed => canvas.dashed_line(&[at, end], colour, 2.0),
        Mark::Line | Mark::Arrow => canvas.line(&[at, end], colour, 2.4),
        Mark::Dots | Mark::Stems => canvas.dot(middle, 3.5, colour),
        Mark::Bars => canvas.rectangle(middle - half, middle + half, colour, marks::BAR_OPACITY),
        Mark::Shape => canvas.rectangle(middle - half, middle + half, colour, 0.35),
    }
}
