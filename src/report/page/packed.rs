//! Arrays of numbers in a fraction of the room that JSON would take. `unpack` in `basics.js` reads them.

use base64::{Engine, engine::general_purpose::STANDARD};
use serde::Serialize;

use crate::report::plot::Point;

/// Little-endian numbers in base 64. Each stands for `offset + scale·number`.
#[derive(Serialize)]
pub(super) struct Packed {
    /// Bytes to a number: 1 and 2 are unsigned, and 4 is floating point.
    width: usize,
    offset: f64,
    scale: f64,
    base64: String,
}

impl Packed {
    /// In single precision.
    pub fn floats(values: impl IntoIterator<Item = f64>) -> Self {
        let bytes: Vec<u8> = values.into_iter().flat_map(|value| (value as f32).to_le_bytes()).collect();
        Self { width: 4, offset: 0.0, scale: 1.0, base64: STANDARD.encode(bytes) }
    }

    /// In 65,536 even levels that span the values and 0.
    pub fn levels(values: &[f64]) -> Self {
        let span = values.iter().fold([0.0, 0.0], |[low, high], value| [value.min(low), value.max(high)]);
        Self::quantised(values, span, 2)
    }

    /// In 256 even levels over `span`, which is enough for a colour. Values beyond it take its ends.
    pub fn shades(values: &[f64], span: [f64; 2]) -> Self {
        Self::quantised(values, span, 1)
    }

    fn quantised(values: &[f64], [low, high]: [f64; 2], width: usize) -> Self {
        let top = f64::from((1_u32 << (8 * width)) - 1);
        let scale = (high - low) / top;
        // Without a span the quotient is NaN, which casts to level 0.
        let level = |value: &f64| ((value - low) / scale).round().clamp(0.0, top) as u16;
        let bytes = values.iter().flat_map(|value| level(value).to_le_bytes().into_iter().take(width));
        Self { width, offset: low, scale, base64: STANDARD.encode(bytes.collect::<Vec<u8>>()) }
    }
}

/// Points of a line, in ascending `x`.
#[derive(Serialize)]
pub(crate) struct Curve {
    x: Packed,
    y: Packed,
}

impl Curve {
    pub fn new(points: &[Point]) -> Self {
        let (x, y) = (points.iter().map(|point| point.0), points.iter().map(|point| point.1));
        Self { x: Packed::floats(x), y: Packed::floats(y) }
    }
}
