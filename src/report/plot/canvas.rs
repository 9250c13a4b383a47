//! Drawing in pixels, on the SVG backend of `plotters`. Text is left for the viewer to set.

use glam::DVec2;
use plotters::{
    prelude::{Color, DrawingBackend, FontStyle, FontTransform, IntoFont, RGBColor, SVGBackend},
    style::text_anchor::{HPos, Pos, VPos},
};

use super::Colour;
use crate::text::printable;

/// The backend takes whole numbers, so it is given this many units to a pixel.
pub(super) const UNITS: f64 = 10.0;
const FONT: &str = "Helvetica Neue, Helvetica, Arial, DejaVu Sans, sans-serif";

/// The backend writes to a string, which cannot fail, so its results are dropped.
pub(super) struct Canvas<'a> {
    backend: SVGBackend<'a>,
    /// SVG elements that go under everything else.
    pub underlay: String,
}

/// The look of a piece of text, which is centred vertically on its place.
#[derive(Clone, Copy)]
pub(super) struct TextStyle {
    pub size: f64,
    pub colour: Colour,
    pub anchor: HPos,
    pub bold: bool,
    pub upright: bool,
}

impl TextStyle {
    pub const fn new(size: f64, anchor: HPos) -> Self {
        Self { size, colour: Colour::INK, anchor, bold: false, upright: false }
    }

    /// An estimate, since the viewer chooses the font.
    pub fn width(&self, text: &str) -> f64 {
        text.chars().count() as f64 * self.size * if self.bold { 0.58 } else { 0.54 }
    }

    /// `text`, cut short if it is wider than `room`.
    pub fn fit(&self, text: &str, room: f64) -> String {
        if self.width(text) <= room {
            return text.to_owned();
        }
        text.chars().take((room / self.width("n") - 1.0) as usize).chain(['…']).collect()
    }
}

/// An SVG element of `size` pixels, with whatever `draw` puts on it.
pub(super) fn svg(size: DVec2, draw: impl FnOnce(&mut Canvas)) -> String {
    let (mut drawn, (width, height)) = (String::new(), units(size));
    let backend = SVGBackend::with_string(&mut drawn, (width as u32, height as u32));
    let mut canvas = Canvas { backend, underlay: String::new() };
    draw(&mut canvas);
    let underlay = std::mem::take(&mut canvas.underlay);
    drop(canvas);
    // The backend's own opening tag would show the figure at its size in units.
    let body = drawn.split_once('\n').map_or("", |(_, body)| body);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{:.0}\" height=\"{:.0}\" \
         viewBox=\"0 0 {width} {height}\" stroke-linejoin=\"round\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#FFFFFF\"/>\n{underlay}{body}",
        size.x, size.y
    )
}

impl Canvas<'_> {
    pub fn line(&mut self, points: &[DVec2], colour: Colour, width: f64) {
        let style = rgb(colour).stroke_width((width * UNITS) as u32);
        let _ = self.backend.draw_path(points.iter().copied().map(units), &style);
    }

    pub fn dashed_line(&mut self, points: &[DVec2], colour: Colour, width: f64) {
        const DASH: f64 = 5.0;
        let (mut dash, mut left, mut is_drawn) = (points[..points.len().min(1)].to_vec(), DASH, true);
        for pair in points.windows(2) {
            let mut from = pair[0];
            while from.distance(pair[1]) > left {
                from = from.move_towards(pair[1], left);
                dash.push(from);
                if is_drawn {
                    self.line(&dash, colour, width);
                }
                (dash, left, is_drawn) = (vec![from], if is_drawn { 0.7 * DASH } else { DASH }, !is_drawn);
            }
            left -= from.distance(pair[1]);
            dash.push(pair[1]);
        }
        if is_drawn {
            self.line(&dash, colour, width);
        }
    }

    pub fn polygon(&mut self, points: &[DVec2], colour: Colour) {
        let _ = self.backend.fill_polygon(points.iter().copied().map(units), &rgb(colour).filled());
    }

    pub fn rectangle(&mut self, corner: DVec2, opposite: DVec2, colour: Colour, opacity: f64) {
        let (first, last) = (units(corner.min(opposite)), units(corner.max(opposite)));
        let _ = self.backend.draw_rect(first, last, &rgb(colour).mix(opacity).filled(), true);
    }

    pub fn dot(&mut self, centre: DVec2, radius: f64, colour: Colour) {
        let _ = self.backend.draw_circle(units(centre), (radius * UNITS) as u32, &rgb(colour).filled(), true);
    }

    pub fn text(&mut self, text: &str, at: DVec2, text_style: TextStyle) {
        if text.is_empty() {
            return;
        }
        // The backend divides the size by 1.24.
        let font = (FONT, text_style.size * UNITS * 1.24).into_font();
        let font = font.style(if text_style.bold { FontStyle::Bold } else { FontStyle::Normal });
        let font =
            font.transform(if text_style.upright { FontTransform::Rotate270 } else { FontTransform::None });
        let style = font.color(&rgb(text_style.colour)).pos(Pos::new(text_style.anchor, VPos::Center));
        let _ = self.backend.draw_text(&printable(text), &style, units(at));
    }
}

fn units(point: DVec2) -> (i32, i32) {
    ((point.x * UNITS).round() as i32, (point.y * UNITS).round() as i32)
}

fn rgb(Colour(red, green, blue): Colour) -> RGBColor {
    RGBColor(red, green, blue)
}
