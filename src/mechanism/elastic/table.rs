//! The compliance of a disc between its pins and its bores, tabulated against its rotation.
//!
//! A pin's force acts on the plate along the ideal normal, where that line crosses the rim. When the disc has
//! turned on by one pin pitch, each pin has taken the place of its neighbour. So one pitch is tabulated, in
//! slices. A quadratic B-spline blends them: it has a continuous slope, and keeps the matrix positive
//! semi-definite because its weights are positive.

use std::{f64::consts::TAU, sync::Arc};

use fearless_simd::prelude::*;
use glam::DVec2;

use crate::{
    drive::{Drive, body::DiscBody, hole::Hole},
    lanes::{LANES, Lanes, Packed},
    plate::{Cache, Modes, Plate},
};

/// Intervals per pin pitch, in which every pin passes over one whole tooth.
const INTERVALS: usize = 64;
/// A normal passes the centre at no more than this fraction of the root radius, so that it crosses the rim. Only
/// teeth that are close to having loops exceed that.
const LONGEST_LEVER: f64 = 0.98;

/// The slices of every disc of the latest drives. Those of 40 pins and two discs take 2.3 MB.
static SLICES: Cache<Shape, Vec<Vec<Packed>>> = Cache::new(128 << 20);

/// All that the slices depend on. Lengths are in root radii.
#[derive(Clone, PartialEq)]
struct Shape {
    plate: Plate,
    face_width: f64,
    pins: usize,
    discs: usize,
    shortening: f64,
    pitch_radius: f64,
}

/// The compliance of every disc. Its rows are the pins, and then x and y of each bore in the disc's frame.
#[derive(Clone)]
pub(super) struct Table {
    /// By disc; then by slice, column and vector of rows. For `E·b = 1`.
    slices: Arc<Vec<Vec<Packed>>>,
    /// `1/(E·b)`, m/N.
    scale: f64,
    pins: usize,
    size: usize,
}

/// The table of one disc at one rotation.
pub(super) struct Stencil<'a> {
    slices: [&'a [Packed]; 3],
    /// The weights that give the compliance in m/N, and its derivative with respect to the rotation.
    weights: [f64; 3],
    slope_weights: [f64; 3],
    pins: usize,
    /// The pin that is in the table's first row.
    first_pin: usize,
}

impl Table {
    pub fn new(drive: &Drive, body: &DiscBody) -> Self {
        let (cycloid, cranks) = (&drive.cycloid, drive.cranks.count);
        let root = cycloid.root_radius();
        let scaled = |holes: Vec<Hole>| holes.into_iter().map(|hole| hole.in_units_of(root)).collect();
        let shape = Shape {
            plate: Plate {
                bores: scaled(body.bores(cranks, drive.crank_radius())),
                openings: scaled(body.openings(cranks)),
                is_symmetric: true,
                poisson_ratio: drive.material.poisson_ratio,
            },
            face_width: cycloid.face_width / root,
            pins: cycloid.pins,
            discs: cycloid.discs,
            shortening: cycloid.shortening(),
            pitch_radius: cycloid.pitch_radius() / root,
        };
        let size = cycloid.pins + 2 * cranks;
        let bytes = cycloid.discs * (INTERVALS + 2) * size * size.div_ceil(LANES) * size_of::<Packed>();
        let slices = SLICES.get(&shape, bytes, || {
            let modes = Modes::new(&shape.plate, shape.face_width.recip());
            (0..cycloid.discs).map(|disc| shape.slices(&modes, cycloid.disc_lead(disc))).collect()
        });
        Self {
            slices,
            scale: (drive.material.youngs_modulus * cycloid.face_width).recip(),
            pins: cycloid.pins,
            size,
        }
    }

    /// The table of disc `disc` when it has turned by `rotation` in the housing.
    #[inline(always)]
    pub fn at(&self, disc: usize, rotation: f64) -> Stencil<'_> {
        let per_radian = (INTERVALS * self.pins) as f64 / TAU;
        let place = rotation * per_radian;
        let (interval, part) = (place.floor() as i64, place - place.floor());
        let interval = interval.rem_euclid((INTERVALS * self.pins) as i64) as usize;
        let (length, scale, rest) = (self.size * self.size.div_ceil(LANES), self.scale, 1.0 - part);
        let slice = |offset: usize| &self.slices[disc][(interval % INTERVALS + offset) * length..][..length];
        Stencil {
            slices: [slice(0), slice(1), slice(2)],
            weights: [scale * rest * rest / 2.0, scale * (0.5 + part * rest), scale * part * part / 2.0],
            slope_weights: [-rest, rest - part, part].map(|weight| scale * per_radian * weight),
            pins: self.pins,
            first_pin: interval / INTERVALS,
        }
    }
}

impl std::fmt::Debug for Table {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Table").field("size", &self.size).finish_non_exhaustive()
    }
}

impl Shape {
    /// The slices of the disc whose eccentric has this `lead`. The first and the last lie outside the pitch.
    fn slices(&self, modes: &Modes, lead: f64) -> Vec<Packed> {
        let (pitch, mut slices) = (TAU / self.pins as f64, Vec::new());
        for slice in 0..INTERVALS + 2 {
            let rotation = pitch * (slice as f64 - 0.5) / INTERVALS as f64;
            let arm = DVec2::from_angle(lead - self.pins as f64 * rotation);
            let force = |pin: usize| {
                let normal =
                    (self.shortening * arm - DVec2::from_angle(pitch * pin as f64 - rotation)).normalize();
                let lever = (self.pitch_radius * normal.perp_dot(arm)).clamp(-LONGEST_LEVER, LONGEST_LEVER);
                (normal.rotate(DVec2::new(-(1.0 - lever * lever).sqrt(), lever)), normal)
            };
            let rows = modes.rows(&(0..self.pins).map(force).collect::<Vec<_>>());
            let compliance = &rows * rows.transpose();
            let vectors = compliance.as_slice().chunks(rows.nrows()).flat_map(|column| column.chunks(LANES));
            slices.extend(
                vectors.map(|vector| Packed::from_fn(|lane| vector.get(lane).copied().unwrap_or(0.0))),
            );
        }
        slices
    }
}

impl Stencil<'_> {
    /// The table's row and column for a `slot`: a pin, or a direction of a bore.
    #[inline(always)]
    pub fn row(&self, slot: usize) -> usize {
        match slot {
            _ if slot >= self.pins => slot,
            _ if slot >= self.first_pin => slot - self.first_pin,
            _ => slot + self.pins - self.first_pin,
        }
    }

    /// Fills `column` with that of `slot`.
    #[inline(always)]
    pub fn blend<S: Simd>(&self, simd: S, slot: usize, column: &mut [Packed]) {
        self.add_blend(simd, slot, self.weights, false, column);
    }

    /// Adds the derivative of the column of `slot`, times `force`, to `column`.
    #[inline(always)]
    pub fn add_slope<S: Simd>(&self, simd: S, slot: usize, force: f64, column: &mut [Packed]) {
        let [first, second, third] = self.slope_weights;
        self.add_blend(simd, slot, [first * force, second * force, third * force], true, column);
    }

    /// The blend replaces the `column`, unless it `is_added`.
    #[inline(always)]
    fn add_blend<S: Simd>(
        &self,
        simd: S,
        slot: usize,
        weights: [f64; 3],
        is_added: bool,
        column: &mut [Packed],
    ) {
        let (start, length) = (self.row(slot) * column.len(), column.len());
        let [first, second, third] = self.slices;
        let (first, second, third) =
            (&first[start..][..length], &second[start..][..length], &third[start..][..length]);
        for index in 0..length {
            let before = if is_added { column[index].load(simd) } else { Lanes::splat(simd, 0.0) };
            let sum = first[index].load(simd).mul_add(weights[0], before);
            let sum = second[index].load(simd).mul_add(weights[1], sum);
            column[index].store(third[index].load(simd).mul_add(weights[2], sum));
        }
    }

    /// Copies a `column` of the table into the order of the `slots`.
    #[inline(always)]
    pub fn reorder(&self, column: &[f64], slots: &mut [f64]) {
        let (pins, first) = (self.pins, self.first_pin);
        slots[first..pins].copy_from_slice(&column[..pins - first]);
        slots[..first].copy_from_slice(&column[pins - first..pins]);
        slots[pins..].copy_from_slice(&column[pins..]);
    }
}
