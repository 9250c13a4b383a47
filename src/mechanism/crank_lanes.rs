//! The cranks in SIMD lanes. A force element is evaluated for a *row* of four cranks at once.

use fearless_simd::prelude::*;

use super::{
    evaluation::Evaluation,
    port::{BodyLanes, Wrench},
    vec2x4::{F64x4, ROW_LANES, Vec2Rows, Vec2x4, gather, present},
};

/// Up to four cranks. Lanes past the last crank hold a body at rest at the origin.
pub(super) struct CrankRow<S: Simd> {
    pub index: usize,
    /// The number of cranks in this row.
    pub count: usize,
    /// Lane mask: 1 for a crank, and 0 for the padding.
    pub present: F64x4<S>,
    pub cranks: BodyLanes<S>,
    /// The radial unit vector at each crank's nominal position in the carrier.
    pub outward: Vec2x4<S>,
    /// The internal forces on the cranks, summed over the elements added so far.
    pub resistance: Wrench<S>,
}

impl Vec2Rows {
    #[inline(always)]
    pub fn of<S: Simd>(&self, row: &CrankRow<S>) -> Vec2x4<S> {
        self.row(row.present.simd, row.index)
    }
}

impl<S: Simd> CrankRow<S> {
    /// The row `index`, whose cranks lie in the directions `sites` in the carrier.
    #[inline(always)]
    pub fn new(evaluation: &Evaluation<S>, sites: &Vec2Rows, index: usize) -> Self {
        let &Evaluation { simd, topology, motion, .. } = evaluation;
        let count = (topology.cranks - index * ROW_LANES).min(ROW_LANES);
        let first = topology.crank(index * ROW_LANES);
        let (position, angle) = gather(simd, motion.position, first);
        let (velocity, angular_velocity) = gather(simd, motion.velocity, first);
        let (orientation, turn) = (evaluation.orientations(first), gather(simd, motion.moved(), first).1);
        let cranks = BodyLanes { first, position, angle, orientation, velocity, angular_velocity, turn };
        let carrier = Vec2x4::splat(simd, evaluation.orientation(topology.carrier));
        let outward = carrier.rotate(sites.row(simd, index));
        Self { index, count, present: present(simd, count), cranks, outward, resistance: Wrench::zero(simd) }
    }

    /// Stores the forces on the cranks. Any other element on a crank comes after this.
    #[inline(always)]
    pub fn finish(self, evaluation: &mut Evaluation<S>) {
        // A fixed count lets the compiler unroll the loop.
        for lane in 0..ROW_LANES {
            if lane < self.count {
                evaluation.forces.resistance[self.cranks.first + lane] = self.resistance.lane(lane);
            }
        }
    }
}
