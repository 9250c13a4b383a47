//! The contact geometry of a loose or soft drive, whose discs stray too far from their ideal place for the
//! closed form. Newton's method finds the point of the profile that is nearest to each pin.
//!
//! In the symbols of [`geometry`](super::geometry), with the radius `rp` that the disc was ground for, the path
//! of the centre of the pin at `α` is, relative to the disc's centre:
//!
//! ```text
//! C(τ) = rp·u(α − τ) − e·u(γ − zp·τ)
//! ```
//!
//! The pin touches once its centre is inside that path by more than the gap.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::DVec3;

use super::{
    loads::{BlockSet, PinLoads},
    ring::{PinPath, PinRing},
};
use crate::lanes::{Lanes, cos_sin};

const MAX_ITERATIONS: usize = 12;
/// The search ends this near the foot of the normal, m. What is left is corrected to second order.
const TOLERANCE: f64 = 1e-7;
/// The most that one iteration changes the phase, rad.
const MAX_PHASE_STEP: f64 = 0.5;

impl PinRing {
    /// [`find_penetrations`](Self::find_penetrations) on the exact `path`. It completes the geometry too.
    #[simd]
    #[inline(never)]
    pub(super) fn find_exact_penetrations<S: Simd>(
        &self,
        simd: S,
        path: PinPath,
        disc: usize,
        position: DVec3,
        loads: &mut PinLoads,
    ) {
        let (PinPath { radius, shortening: k, pins }, arm) = (path, loads.arm);
        let relief = self.reliefs[disc].as_ref().map(|relief| relief.read(position.z));
        let mut touching = 0;
        for (index, block) in self.blocks.iter().enumerate() {
            let (ux, uy) = (block.direction[0].load(simd), block.direction[1].load(simd));
            let (px, py) = (block.centre[0].load(simd) - position.x, block.centre[1].load(simd) - position.y);
            let (gap, mut tau) = (block.gap.load(simd), Lanes::splat(simd, 0.0));
            for iteration in 1..=MAX_ITERATIONS {
                let ((cos, sin), (arm_cos, arm_sin)) = (cos_sin(tau), cos_sin(tau * pins));
                let (ax, ay) = (ux * cos + uy * sin, uy * cos - ux * sin);
                let (gx, gy) = (arm_cos * arm.x + arm_sin * arm.y, arm_cos * arm.y - arm_sin * arm.x);
                let cos_phase = ax * gx + ay * gy;
                let root_s = (cos_phase * (-2.0 * k) + (1.0 + k * k)).sqrt();
                let per_root_s = root_s.recip();
                let (nx, ny) = ((gx * k - ax) * per_root_s, (gy * k - ay) * per_root_s);
                let (dx, dy) =
                    (px - ax * radius + gx * self.eccentricity, py - ay * radius + gy * self.eccentricity);
                let (depth, along) = (nx * dx + ny * dy, nx * dy - ny * dx);
                let path_curvature = (cos_phase * (k * (pins + 1.0)) - (1.0 + pins * k * k))
                    * (per_root_s * per_root_s * per_root_s * radius.recip());
                // The curve through the pin's centre that is parallel to the path is longer by this factor.
                let stretch = (path_curvature * depth + 1.0).max(0.3);
                let is_clear = (along.abs() * 10.0 + depth).simd_lt(gap);
                if iteration < MAX_ITERATIONS && !(along.abs().simd_lt(TOLERANCE) | is_clear).all_true() {
                    let step = along * per_root_s / (stretch * radius);
                    tau += step.max(-MAX_PHASE_STEP / pins).min(MAX_PHASE_STEP / pins);
                    continue;
                }

                let curvature = path_curvature / stretch;
                let mut tilt = (curvature * along).max(-0.1).min(0.1);
                let mut penetration = depth + tilt * along * 0.5 - gap;
                if let Some(relief) = &relief {
                    let [gap, slope] = relief.at(simd, index);
                    penetration -= gap - slope * tau;
                    tilt += slope * per_root_s * radius.recip();
                }
                let contact = &mut loads.contacts[index];
                contact.root_s.store(root_s);
                contact.curvature.store(curvature);
                contact.normal[0].store(nx - tilt * ny);
                contact.normal[1].store(ny + tilt * nx);
                contact.lever.store(px * ny - py * nx);
                contact.radius.store((curvature * self.pin_radius + 1.0).max(0.01) * self.pin_radius);
                loads.penetration.0[index].store(penetration);
                touching |= u32::from(penetration.simd_gt(0.0).any_true()) << index;
                break;
            }
        }
        loads.touching = BlockSet(touching);
    }
}
