//! Where each pin meets the tooth.
//!
//! Let `u(x) = (cos x, sin x)`. The disc's own rotation `β` fixes the arm angle `γ`, and its centre `c`
//! is then only microns from the ideal place: `D = c − e·u(γ)`. So no search for the contact point is
//! needed. For the pin at angle `α`, with `φ = α − γ` and `S = 1 + K² − 2K·cos φ`:
//!
//! ```text
//! n  = (K·u(γ) − u(α))/√S      the ideal normal, towards the disc; t is n turned by 90°
//! s  = t·D                     how far the disc has slid along the pin
//! δ  = −n·D + κ·s²/2 − g − ε·s the penetration; g is the gap and ε its slope along the pin's path
//! n' = n − (κ·s − ε)·t         the true normal, which passes through the pin's centre
//! ```
//!
//! A pin that is out of place by `p` sees `D − p`. The shift modification is such a displacement.

use fearless_simd::prelude::*;
use glam::{DVec2, DVec3};

use super::{Blocks, PinLoads, PinRing};
use crate::{
    contact::relief::Reading,
    lanes::{LANES, Lanes, Packed},
};

/// Where a vector of pins meets the tooth, apart from the penetration.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Touch {
    /// `n'`.
    pub normal: [Packed; 2],
    /// `√S`.
    pub root_s: Packed,
    per_root_s: Packed,
    /// `κ`, 1/m.
    pub curvature: Packed,
    /// `zc·e·sin φ/√S`, m.
    pub lever: Packed,
    /// `Re`, m. This and what follows are known only for a vector with a pin that touches.
    pub radius: Packed,
    /// N.
    pub elastic: Packed,
    /// Of the elastic force, N/m.
    pub stiffness: Packed,
}

impl PinRing {
    /// Finds how the pins meet disc `disc` at `position`, where its arm points along `arm`.
    #[inline(always)]
    pub fn meet<S: Simd>(&self, simd: S, disc: usize, position: DVec3, arm: DVec2, loads: &mut PinLoads) {
        let (k, astray) = (self.shortening, position.truncate() - self.eccentricity * arm);
        loads.astray = astray;
        for (block, touch) in self.blocks.iter().zip(&mut loads.touches) {
            let cos = block.direction[0].load(simd) * arm.x + block.direction[1].load(simd) * arm.y;
            let root_s = (cos * (-2.0 * k) + (1.0 + k * k)).sqrt();
            let per_root_s = root_s.recip();
            touch.root_s.store(root_s);
            touch.per_root_s.store(per_root_s);
            touch.curvature.store((cos * self.bend.0 - self.bend.1) * per_root_s * (per_root_s * per_root_s));
        }

        let relief = self.reliefs[disc].as_ref().map(|relief| relief.read(position.z));
        let mut touching = 0;
        let vectors = self.blocks.iter().zip(&mut loads.touches).zip(&mut loads.penetration.0);
        for (index, ((block, touch), found)) in vectors.enumerate() {
            let (ux, uy) = (block.direction[0].load(simd), block.direction[1].load(simd));
            let (per_root_s, curvature) = (touch.per_root_s.load(simd), touch.curvature.load(simd));
            let (nx, ny) = (
                (Lanes::splat(simd, k * arm.x) - ux) * per_root_s,
                (Lanes::splat(simd, k * arm.y) - uy) * per_root_s,
            );
            let dx = Lanes::splat(simd, astray.x) - block.offset[0].load(simd);
            let dy = Lanes::splat(simd, astray.y) - block.offset[1].load(simd);
            let slide = nx * dy - ny * dx;
            // Past a tilt of one radian the parabola would bend into the pin and report a false contact.
            let mut tilt = (curvature * slide).max(-1.0).min(1.0);
            let mut penetration = tilt * (slide * 0.5) - (nx * dx + ny * dy + block.gap.load(simd));
            let lever = (uy * (arm.x * self.pitch_radius) - ux * (arm.y * self.pitch_radius)) * per_root_s;
            if let Some(relief) = &relief {
                let slope = blend(simd, relief, relief.slope_weights, index)
                    * per_root_s
                    * (1.0 / self.circle_radius);
                penetration -= blend(simd, relief, relief.gap_weights, index)
                    + slope * (slide - lever * self.shift_slide);
                tilt -= slope;
            }
            found.store(penetration);
            touch.normal[0].store(nx + tilt * ny);
            touch.normal[1].store(ny - tilt * nx);
            touch.lever.store(lever);
            touching |= u32::from(penetration.simd_gt(0.0).any_true()) << index;
        }
        loads.touching = Blocks(touching);
    }
}

/// The weighted sum of the relief's stretches, for the vector of pins `index`.
#[inline(always)]
fn blend<S: Simd>(simd: S, relief: &Reading, weights: [f64; 4], index: usize) -> Lanes<S> {
    let mut sum = Lanes::splat(simd, 0.0);
    for (stretch, weight) in relief.stretches.iter().zip(weights) {
        sum += Lanes::from_slice(simd, &stretch[index * LANES..][..LANES]) * weight;
    }
    sum
}
