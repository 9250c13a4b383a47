//! The vector of generalised coordinates, accessed by body or in SIMD parts.

use std::ops::{Deref, DerefMut};

use bytemuck::{cast_slice, cast_slice_mut};
use fearless_simd::prelude::*;
use glam::DVec3;
use serde::{Deserialize, Serialize};

use crate::{
    drive::{MAX_CRANKS, MAX_DISCS},
    lanes::{LANE_NUMBERS, LANES, Lanes, Packed},
};

/// The most bodies that move: the shafts, the output, the discs and the cranks.
pub(super) const MAX_BODIES: usize = 2 + MAX_DISCS + MAX_CRANKS;
/// The number of values, with a slot for the fixed member.
const LENGTH: usize = 3 * (MAX_BODIES + 1);

/// Unused lanes before the first value. This padding puts the motor and the link, which most drives do not have,
/// in a part of their own, so that the sixteen coordinates of a drive with two discs and two cranks fill
/// exactly two parts.
pub(super) const LEADING_PADDING: usize = LANES - 2;
pub(super) const MAX_PARTS: usize = (LEADING_PADDING + LENGTH).div_ceil(LANES);

/// A value for each coordinate. It derefs to (x, y, rotation) by body, and is zero past the last body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Vector([Packed; MAX_PARTS]);

/// A degree of freedom: the x (0), y (1) or rotation (2) of a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dof {
    pub body: usize,
    pub axis: usize,
}

impl Dof {
    pub const fn angle(body: usize) -> Self {
        Self { body, axis: 2 }
    }

    /// Its place among the [`flat`](Vector::flat) values.
    #[inline(always)]
    pub(super) fn index(self) -> usize {
        3 * self.body + self.axis
    }
}

/// One SIMD-wide range of coordinates, which can be read from or written to any [`Vector`].
#[derive(Clone, Copy)]
pub(crate) struct Part<S> {
    pub simd: S,
    pub index: usize,
}

impl<S: Simd> Part<S> {
    #[inline(always)]
    pub fn of(self, vector: &Vector) -> Lanes<S> {
        vector.0[self.index].load(self.simd)
    }

    #[inline(always)]
    pub fn set(self, vector: &mut Vector, values: Lanes<S>) {
        vector.0[self.index].store(values);
    }

    /// This part of the unit vector whose one is at index `place` of its [`flat`](Vector::flat) values.
    #[inline(always)]
    pub(super) fn unit(self, place: usize) -> Lanes<S> {
        let lanes = Lanes::load_array(self.simd, LANE_NUMBERS);
        let is_there = lanes.simd_eq((LEADING_PADDING + place) as f64 - (self.index * LANES) as f64);
        is_there.select(Lanes::splat(self.simd, 1.0), Lanes::splat(self.simd, 0.0))
    }

    #[inline(always)]
    pub fn add(self, vector: &mut Vector, values: Lanes<S>) {
        self.set(vector, self.of(vector) + values);
    }
}

impl Vector {
    pub const ZERO: Self = Self([Packed([0.0; LANES]); MAX_PARTS]);

    #[inline(always)]
    pub fn at(&self, dof: Dof) -> f64 {
        self.flat()[dof.index()]
    }

    #[inline(always)]
    pub fn at_mut(&mut self, dof: Dof) -> &mut f64 {
        &mut cast_slice_mut(&mut self.0)[LEADING_PADDING + dof.index()]
    }

    /// The values as a flat slice: body `b` has `3b`, `3b + 1` and `3b + 2`.
    #[inline(always)]
    pub(super) fn flat(&self) -> &[f64] {
        &cast_slice(&self.0)[LEADING_PADDING..][..LENGTH]
    }
}

impl Deref for Vector {
    type Target = [DVec3];

    #[inline(always)]
    fn deref(&self) -> &[DVec3] {
        cast_slice(self.flat())
    }
}

impl DerefMut for Vector {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [DVec3] {
        cast_slice_mut(&mut cast_slice_mut::<_, f64>(&mut self.0)[LEADING_PADDING..][..LENGTH])
    }
}
