//! Scalars and 2D vectors in four SIMD lanes, one lane per body.

use std::ops::{Add, Mul, Sub};

use fearless_simd::{f64x4, prelude::*};
use glam::DVec2;

use super::vector::{MAX_BODIES, Vector};
use crate::{drive::MAX_CRANKS, lanes::cos_sin};

/// The number of bodies that are evaluated together.
pub(super) const ROW_LANES: usize = 4;
/// The number of rows needed for the largest number of cranks.
pub(super) const ROWS: usize = MAX_CRANKS.div_ceil(ROW_LANES);
/// The length of an array indexed by crank, padded to whole rows. Forces in the padding are zero.
pub(super) const CRANK_SLOTS: usize = ROWS * ROW_LANES;

/// A number for each of four bodies.
pub(super) type F64x4<S> = f64x4<S>;

/// A 2D vector for each of four bodies.
#[derive(Clone, Copy)]
pub(super) struct Vec2x4<S: Simd> {
    pub x: F64x4<S>,
    pub y: F64x4<S>,
}

impl<S: Simd> Vec2x4<S> {
    #[inline(always)]
    pub fn splat(simd: S, vector: DVec2) -> Self {
        Self { x: F64x4::splat(simd, vector.x), y: F64x4::splat(simd, vector.y) }
    }

    /// From the four x and the four y.
    #[inline(always)]
    pub fn load(simd: S, [x, y]: &[[f64; ROW_LANES]; 2]) -> Self {
        Self { x: F64x4::load_array_ref(simd, x), y: F64x4::load_array_ref(simd, y) }
    }

    /// Stores the four vectors in `row` of a `list` indexed by crank.
    #[inline(always)]
    pub fn store(self, row: usize, list: &mut [DVec2; CRANK_SLOTS]) {
        let (low, high) = self.x.interleave(self.y);
        let pairs = &mut bytemuck::cast_mut::<_, [[[f64; ROW_LANES]; 2]; ROWS]>(list)[row];
        low.store_array(&mut pairs[0]);
        high.store_array(&mut pairs[1]);
    }

    /// The unit vectors `(cos, sin)` of the `angles`.
    #[inline(always)]
    pub fn from_angle(angles: F64x4<S>) -> Self {
        let (x, y) = cos_sin(angles);
        Self { x, y }
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> F64x4<S> {
        self.x.mul_add(other.x, self.y * other.y)
    }

    #[inline(always)]
    pub fn perp_dot(self, other: Self) -> F64x4<S> {
        self.x.mul_sub(other.y, self.y * other.x)
    }

    /// This vector rotated counter-clockwise by 90°.
    #[inline(always)]
    pub fn perp(self) -> Self {
        Self { x: -self.y, y: self.x }
    }

    /// `other`, rotated by the angle of this unit vector.
    #[inline(always)]
    pub fn rotate(self, other: Self) -> Self {
        Self { x: self.x.mul_sub(other.x, self.y * other.y), y: self.y.mul_add(other.x, self.x * other.y) }
    }

    /// The components of `other` along and perpendicular to this unit vector.
    #[inline(always)]
    pub fn resolve(self, other: Self) -> Self {
        Self { x: self.dot(other), y: self.perp_dot(other) }
    }

    #[inline(always)]
    pub fn lane(self, lane: usize) -> DVec2 {
        DVec2::new(self.x[lane], self.y[lane])
    }
}

impl<S: Simd> Add for Vec2x4<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl<S: Simd> Sub for Vec2x4<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }
}

impl<S: Simd, T: Copy> Mul<T> for Vec2x4<S>
where
    F64x4<S>: Mul<T, Output = F64x4<S>>,
{
    type Output = Self;

    #[inline(always)]
    fn mul(self, scale: T) -> Self {
        Self { x: self.x * scale, y: self.y * scale }
    }
}

/// A lane mask: 1 in the first `count` lanes, and 0 in the rest.
#[inline(always)]
pub(super) fn present<S: Simd>(simd: S, count: usize) -> F64x4<S> {
    (F64x4::splat(simd, count as f64) - F64x4::load_array(simd, [0.0, 1.0, 2.0, 3.0])).max(0.0).min(1.0)
}

/// The translations and the rotations in `vector` of four bodies from the `first` on. Those past the last body are zero.
#[inline(always)]
pub(super) fn gather<S: Simd>(simd: S, vector: &Vector, first: usize) -> (Vec2x4<S>, F64x4<S>) {
    let (a, b, c, d) =
        (vector[first], vector[first + 1], vector[first + 2], vector[(first + 3).min(MAX_BODIES)]);
    let x = F64x4::load_array(simd, [a.x, b.x, c.x, d.x]);
    let y = F64x4::load_array(simd, [a.y, b.y, c.y, d.y]);
    (Vec2x4 { x, y }, F64x4::load_array(simd, [a.z, b.z, c.z, d.z]))
}

/// A [`Vec2x4`] for each row of cranks.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Vec2Rows([[[f64; ROW_LANES]; 2]; ROWS]);

impl Vec2Rows {
    pub fn new(cranks: usize, vector: impl Fn(usize) -> DVec2) -> Self {
        let [x, y] = [0, 1].map(|axis| by_row(cranks, |crank| vector(crank)[axis]));
        Self(std::array::from_fn(|row| [x[row], y[row]]))
    }

    pub fn at(&self, crank: usize) -> DVec2 {
        DVec2::from(self.0[crank / ROW_LANES].map(|axis| axis[crank % ROW_LANES]))
    }

    #[inline(always)]
    pub fn row<S: Simd>(&self, simd: S, index: usize) -> Vec2x4<S> {
        Vec2x4::load(simd, &self.0[index])
    }
}

/// The `value` of each of the `cranks`, arranged in the lanes of each row.
pub(super) fn by_row(cranks: usize, value: impl Fn(usize) -> f64) -> [[f64; ROW_LANES]; ROWS] {
    std::array::from_fn(|row| std::array::from_fn(|lane| value((row * ROW_LANES + lane).min(cranks - 1))))
}
