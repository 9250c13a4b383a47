//! Four cranks at a time: what one force element does to each of them is worked out side by side.

use fearless_simd::prelude::*;
use glam::{DVec2, DVec3};

use super::{
    Layout, Motion,
    four::{ABREAST, Four, Plane, gather},
    turn::directions,
};
use crate::drive::MAX_CRANKS;

/// The vectors that the most cranks take.
pub(super) const ROWS: usize = MAX_CRANKS.div_ceil(ABREAST);
/// The length of a list by crank. Past the last crank, its forces are zero.
pub(super) const PLACES: usize = ROWS * ABREAST;

/// A constant [`Plane`] for each row of cranks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Planes([[[f64; ABREAST]; 2]; ROWS]);

/// How four cranks move, or four times how one hub does.
#[derive(Clone, Copy)]
pub(super) struct Bodies<S: Simd> {
    pub position: Plane<S>,
    pub angle: Four<S>,
    /// `u(angle)`.
    pub turned: Plane<S>,
    pub velocity: Plane<S>,
    pub spin: Four<S>,
    /// The turn since the grips were remembered, rad.
    pub turn: Four<S>,
}

/// Force and torque on each of four bodies.
#[derive(Clone, Copy)]
pub(super) struct Wrench<S: Simd> {
    pub force: Plane<S>,
    pub torque: Four<S>,
}

/// Up to four cranks. Lanes past the last crank repeat it, so that they stay finite.
pub(super) struct Row<S: Simd> {
    pub index: usize,
    /// The first crank, and how many there are.
    pub first: usize,
    pub count: usize,
    /// 1 for a crank, and 0 past the last.
    pub present: Four<S>,
    pub cranks: Bodies<S>,
    /// The outward direction at each crank's site in the carrier.
    pub outward: Plane<S>,
    /// What the cranks need to hold back the elements added so far.
    pub resistance: Wrench<S>,
}

impl<S: Simd> Plane<S> {
    /// Puts these in `row` of a list by crank.
    #[inline(always)]
    pub fn store(self, row: usize, list: &mut [DVec2; PLACES]) {
        let (low, high) = self.x.interleave(self.y);
        let pairs = &mut bytemuck::cast_mut::<_, [[[f64; ABREAST]; 2]; ROWS]>(list)[row];
        low.store_array(&mut pairs[0]);
        high.store_array(&mut pairs[1]);
    }
}

impl Planes {
    pub fn new(cranks: usize, vector: impl Fn(usize) -> DVec2) -> Self {
        let [x, y] = [0, 1].map(|axis| by_row(cranks, |crank| vector(crank)[axis]));
        Self(std::array::from_fn(|row| [x[row], y[row]]))
    }

    #[inline(always)]
    pub fn of<S: Simd>(&self, row: &Row<S>) -> Plane<S> {
        self.load(row.present.simd, row.index)
    }

    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, row: usize) -> Plane<S> {
        let [x, y] = &self.0[row];
        Plane { x: Four::load_array_ref(simd, x), y: Four::load_array_ref(simd, y) }
    }
}

/// The `value` of each of the `cranks`, as the lanes of each [`Row`] hold it.
pub(super) fn by_row(cranks: usize, value: impl Fn(usize) -> f64) -> [[f64; ABREAST]; ROWS] {
    std::array::from_fn(|row| std::array::from_fn(|lane| value((row * ABREAST + lane).min(cranks - 1))))
}

impl<S: Simd> Bodies<S> {
    /// The hub `body`, which has `turned` to that direction.
    #[inline(always)]
    pub fn hub(simd: S, motion: Motion, body: usize, turned: DVec2) -> Self {
        let (position, velocity) = (motion.position[body], motion.velocity[body]);
        Self {
            position: Plane::splat(simd, position.truncate()),
            angle: Four::splat(simd, position.z),
            turned: Plane::splat(simd, turned),
            velocity: Plane::splat(simd, velocity.truncate()),
            spin: Four::splat(simd, velocity.z),
            turn: Four::splat(simd, motion.moved()[body].z),
        }
    }

    /// The position and velocity of the point at `arm` from each body's centre.
    #[inline(always)]
    pub fn point(&self, arm: Plane<S>) -> (Plane<S>, Plane<S>) {
        let velocity = Plane {
            x: arm.y.mul_add(-self.spin, self.velocity.x),
            y: arm.x.mul_add(self.spin, self.velocity.y),
        };
        (self.position + arm, velocity)
    }
}

impl<S: Simd> Wrench<S> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self { force: Plane::splat(simd, DVec2::ZERO), torque: Four::splat(simd, 0.0) }
    }

    #[inline(always)]
    pub fn add(&mut self, force: Plane<S>, torque: Four<S>) {
        *self = Self { force: self.force + force, torque: self.torque + torque };
    }

    #[inline(always)]
    pub fn lane(self, lane: usize) -> DVec3 {
        self.force.lane(lane).extend(self.torque[lane])
    }

    /// Of all four together.
    #[inline(always)]
    pub fn sum(self) -> DVec3 {
        DVec3::new(self.force.x.reduce_sum(), self.force.y.reduce_sum(), self.torque.reduce_sum())
    }
}

impl<S: Simd> Row<S> {
    /// The row `index`, whose cranks have these `sites` in the `carrier`.
    #[inline(always)]
    pub fn new(layout: Layout, motion: Motion, carrier: &Bodies<S>, sites: &Planes, index: usize) -> Self {
        let (simd, first) = (carrier.angle.simd, index * ABREAST);
        let count = (layout.cranks - first).min(ABREAST);
        let (start, last) = (layout.crank(first), layout.crank(first) + count - 1);
        let bodies = [start, last.min(start + 1), last.min(start + 2), last];
        let (position, angle) = gather(simd, motion.position, bodies);
        let (velocity, spin) = gather(simd, motion.velocity, bodies);
        let turn = gather(simd, motion.moved(), bodies).1;
        let present = (Four::splat(simd, count as f64) - Four::load_array(simd, [0.0, 1.0, 2.0, 3.0]))
            .max(0.0)
            .min(1.0);
        let cranks = Bodies { position, angle, turned: directions(angle), velocity, spin, turn };
        let outward = carrier.turned.rotate(sites.load(simd, index));
        Self { index, first, count, present, cranks, outward, resistance: Wrench::zero(simd) }
    }
}
