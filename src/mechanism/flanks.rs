//! The state of the loaded spur flanks, which the predictor of the implicit step needs.

use fearless_simd::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    topology::{SUN, Topology},
    vec2x4::{F64x4, ROW_LANES, ROWS},
    vector::Dof,
};

/// Stiffness, compression and gradient of the loaded flank of each mesh. They are stored only if the mesh
/// stiffness varies, and are valid only where the mesh force is not zero.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Flanks([[[f64; ROW_LANES]; 6]; ROWS]);

impl Flanks {
    /// Stores the compressed flanks of a `row`. The `gradient` of the `compression` is with respect to the
    /// crank's x, y and rotation and to the sun's angle.
    #[inline(always)]
    pub(super) fn store<S: Simd>(
        &mut self,
        row: usize,
        stiffness: F64x4<S>,
        compression: F64x4<S>,
        gradient: [F64x4<S>; 4],
    ) {
        let [x, y, turn, sun] = gradient;
        for (kept, lanes) in self.0[row].iter_mut().zip([stiffness, compression, x, y, turn, sun]) {
            compression.simd_gt(0.0).select(lanes, F64x4::load_array(lanes.simd, *kept)).store_array(kept);
        }
    }

    /// The stiffness in N/m and the compression in m.
    #[inline]
    pub fn spring(&self, crank: usize) -> (f64, f64) {
        let [stiffness, compression, ..] = self.of(crank);
        (stiffness, compression)
    }

    /// The entries of the gradient of the compression.
    #[inline(always)]
    pub fn gradient(&self, topology: Topology, crank: usize) -> [(Dof, f64); 4] {
        let ([.., x, y, turn, sun], body) = (self.of(crank), topology.crank(crank));
        [(Dof { body, axis: 0 }, x), (Dof { body, axis: 1 }, y), (Dof::angle(body), turn), (SUN, sun)]
    }

    #[inline(always)]
    fn of(&self, crank: usize) -> [f64; 6] {
        let ([a, b, c, d, e, f], lane) = (&self.0[crank / ROW_LANES], crank % ROW_LANES);
        [a[lane], b[lane], c[lane], d[lane], e[lane], f[lane]]
    }
}
