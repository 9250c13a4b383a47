//! An evaluation of the force elements, in progress.

use fearless_simd::prelude::*;
use glam::DVec2;

use super::{
    forces::{Forces, Losses, Motion},
    port::BodyLanes,
    tangent::Tangent,
    topology::{GROUND, Topology},
    vec2x4::{F64x4, ROW_LANES, Vec2x4},
    vector::Vector,
};
use crate::lanes::{LANES, Lanes, cos_sin};

/// The motion that every element reads, and the results that it adds to.
pub(super) struct Evaluation<'a, S: Simd> {
    pub simd: S,
    pub topology: Topology,
    pub motion: Motion<'a>,
    /// The factor on every Coulomb limit at the present speed.
    pub friction_scale: f64,
    pub forces: &'a mut Forces,
    pub tangent: Option<&'a mut Tangent>,
    pub sums: Sums<S>,
    /// The cosine and the sine of each body's angle.
    orientations: [[f64; 2 * LANES]; 2],
}

/// Per-lane energy in J and losses in W. They are summed over the lanes at the end.
pub(super) struct Sums<S: Simd> {
    pub energy: F64x4<S>,
    pub damping: F64x4<S>,
    pub bearing_friction: F64x4<S>,
}

impl<'a, S: Simd> Evaluation<'a, S> {
    /// Clears the sums in `forces`.
    #[inline(always)]
    pub fn new(
        simd: S,
        topology: Topology,
        (motion, friction_scale): (Motion<'a>, f64),
        forces: &'a mut Forces,
        tangent: Option<&'a mut Tangent>,
    ) -> Self {
        (forces.resistance, forces.energy, forces.losses) = (Vector::ZERO, 0.0, Losses::default());
        let mut orientations = [[1.0; 2 * LANES], [0.0; 2 * LANES]];
        for vector in 0..topology.bodies().div_ceil(LANES).min(2) {
            let mut angles = [0.0; LANES];
            for (lane, angle) in angles.iter_mut().enumerate() {
                *angle = motion.position[(vector * LANES + lane).min(GROUND)].z;
            }
            let (cos, sin) = cos_sin(Lanes::load_array(simd, angles));
            cos.store_slice(&mut orientations[0][vector * LANES..][..LANES]);
            sin.store_slice(&mut orientations[1][vector * LANES..][..LANES]);
        }
        let zero = F64x4::splat(simd, 0.0);
        let sums = Sums { energy: zero, damping: zero, bearing_friction: zero };
        Self { simd, topology, motion, friction_scale, forces, tangent, sums, orientations }
    }

    /// `(cos, sin)` of the angle of a `body`.
    #[inline(always)]
    pub fn orientation(&self, body: usize) -> DVec2 {
        DVec2::new(self.orientations[0][body], self.orientations[1][body])
    }

    /// The same for four bodies from the `first` on.
    #[inline(always)]
    pub fn orientations(&self, first: usize) -> Vec2x4<S> {
        let [cos, sin] = &self.orientations;
        let x = F64x4::from_slice(self.simd, &cos[first..][..ROW_LANES]);
        Vec2x4 { x, y: F64x4::from_slice(self.simd, &sin[first..][..ROW_LANES]) }
    }

    /// The motion of a `body`, in all four lanes.
    #[inline(always)]
    pub fn body(&self, body: usize) -> BodyLanes<S> {
        BodyLanes::splat(self.simd, self.motion, body, self.orientation(body))
    }

    /// Adds the lanes' sums to the forces.
    #[inline(always)]
    pub fn reduce_sums(&mut self) {
        self.forces.energy += self.sums.energy.reduce_sum();
        self.forces.losses.damping += self.sums.damping.reduce_sum();
        self.forces.losses.bearing_friction += self.sums.bearing_friction.reduce_sum();
    }
}
