//! Predictor correction for tooth-pair transitions in the spur meshes, where the stiffness changes within a
//! few steps.
//!
//! The mesh stiffness is a known function of the sun's angle. So the
//! [`Predictor`](super::predictor::Predictor) extrapolates each mesh's compression instead of its force, and
//! applies the change of stiffness to its inverse Jacobian as a rank-one update.

use fearless_simd::Simd;
use serde::{Deserialize, Serialize};

use crate::{
    drive::MAX_CRANKS,
    mechanism::{Flanks, Forces, Inverse, Mechanism, Vector},
};

/// The recent history of the spur meshes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct ToothTransition {
    /// Each spur mesh at the end of the last three steps, the latest first.
    springs: [[Spring; 3]; MAX_CRANKS],
    /// The loaded flanks at the end of the last step.
    flanks: Flanks,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Spring {
    /// Mesh stiffness, N/m.
    stiffness: f64,
    /// Compression of the loaded flank, or zero if the mesh is open, m.
    compression: f64,
}

impl ToothTransition {
    /// Records the `forces` at the end of a step.
    #[inline(always)]
    pub fn record(&mut self, mechanism: &Mechanism, forces: &Forces) {
        self.flanks = forces.flanks;
        for (crank, past) in self.springs.iter_mut().enumerate().take(mechanism.topology.cranks) {
            // The flanks of an open mesh are stale, and would differ in a resumed run.
            let (stiffness, compression) =
                if forces.spur[crank] == 0.0 { (0.0, 0.0) } else { forces.flanks.spring(crank) };
            *past = [Spring { stiffness, compression }, past[0], past[1]];
        }
    }

    /// Corrects the `predicted` forces and the `inverse` for the next step, after which the sun will have
    /// turned by `sun_turn` relative to the carrier.
    #[inline(always)]
    pub fn predict<S: Simd>(
        &self,
        simd: S,
        mechanism: &Mechanism,
        sun_turn: f64,
        predicted: &mut Vector,
        inverse: &mut Inverse,
    ) {
        let (topology, stiffnesses) = (mechanism.topology, mechanism.spur_stiffnesses(simd, sun_turn));
        for (crank, (past, stiffness)) in
            self.springs.iter().zip(stiffnesses).enumerate().take(topology.cranks)
        {
            if past.iter().all(|spring| spring.stiffness == stiffness)
                || past.iter().any(|spring| spring.compression == 0.0)
            {
                continue;
            }
            // The change of each past force if it had had the new stiffness, extrapolated quadratically.
            let gains = past.map(|spring| spring.compression * (stiffness - spring.stiffness));
            let gain = 3.0 * (gains[0] - gains[1]) + gains[2];
            let gradient = self.flanks.gradient(topology, crank);
            for (dof, entry) in gradient {
                *predicted.at_mut(dof) += entry * gain;
            }
            if stiffness != past[0].stiffness {
                inverse.add_spring(simd, topology, gradient, stiffness - past[0].stiffness);
            }
        }
    }
}
