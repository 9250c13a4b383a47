//! The contact geometry of each pin and the tooth.
//!
//! Let `u(x) = (cos x, sin x)`. The disc's own rotation `β` fixes the eccentric's angle `γ`, and its centre
//! `c` is then only microns from the ideal position: `D = c − e·u(γ)`. So no search for the contact point is
//! needed. For the pin at angle `α`, with `φ = α − γ` and `S = 1 + K² − 2K·cos φ`:
//!
//! ```text
//! n  = (K·u(γ) − u(α))/√S      the ideal normal, towards the disc; t is n turned by 90°
//! s  = t·D                     how far the disc has slid along the pin
//! δ  = −n·D + κ·s²/2 − g − ε·s the penetration; g is the gap and ε its slope along the pin's path
//! n' = n − (κ·s − ε)·t         the true normal, which passes through the pin's centre
//! ```
//!
//! A pin with a position error `p` sees `D − p`. The shift modification is such a displacement.

use fearless_simd::prelude::*;
use glam::{DVec2, DVec3};

use super::{
    loads::{BlockSet, Contacts, PinLoads},
    ring::{Block, PinRing},
};
use crate::{contact::relief::Stencil, lanes::Lanes};

impl PinRing {
    /// Computes the penetration of every pin into disc `disc` at `position`, whose eccentric points along the
    /// unit vector `arm`.
    #[inline(always)]
    pub fn find_penetrations<S: Simd>(
        &self,
        simd: S,
        disc: usize,
        position: DVec3,
        arm: DVec2,
        loads: &mut PinLoads,
    ) {
        (loads.arm, loads.misplacement) = (arm, position.truncate() - self.eccentricity * arm);
        match (self.exact, &self.reliefs[disc]) {
            (Some(path), _) => self.find_exact_penetrations(simd, path, disc, position, loads),
            (None, Some(relief)) => self.penetrate(simd, Some(&relief.read(position.z)), loads),
            (None, None) => self.penetrate(simd, None, loads),
        }
    }

    /// The closed form, for the arm and the misplacement in `loads`.
    #[inline(always)]
    fn penetrate<S: Simd>(&self, simd: S, relief: Option<&Stencil>, loads: &mut PinLoads) {
        let (k, arm, misplacement, count) =
            (self.shortening, loads.arm, loads.misplacement, self.blocks.len());
        let (contacts, penetrations) = (&mut loads.contacts[..count], &mut loads.penetration.0[..count]);
        let mut touching = 0;
        for index in 0..count {
            let (block, contact) = (&self.blocks[index], &mut contacts[index]);
            let cos = block.direction[0].load(simd).mul_add(arm.x, block.direction[1].load(simd) * arm.y);
            let s = cos.mul_add(-2.0 * k, 1.0 + k * k);
            let (root_s, per_s) = (s.sqrt(), s.recip());
            let (per_root_s, [mx, my]) = (root_s * per_s, self.to_pitch_point(simd, block, arm));
            let curvature = cos.mul_sub(self.bend.0, self.bend.1) * per_s * per_root_s;
            let dx = Lanes::splat(simd, misplacement.x) - block.offset[0].load(simd);
            let dy = Lanes::splat(simd, misplacement.y) - block.offset[1].load(simd);
            let slide = mx.mul_sub(dy, my * dx) * per_root_s;
            let gap = mx.mul_add(dx, my * dy).mul_add(per_root_s, block.gap.load(simd));
            // Past a tilt of one radian the parabola would bend into the pin and report a false contact.
            let mut tilt = (curvature * slide).max(-1.0).min(1.0);
            let mut penetration = tilt.mul_sub(slide * 0.5, gap);
            if let Some(relief) = relief {
                let [gap, slope] = relief.at(simd, index);
                let (slope, lever) =
                    (slope * per_root_s * (1.0 / self.circle_radius), self.lever(block, arm, per_root_s));
                penetration -= gap + slope * (slide - lever * self.shift_slide);
                tilt -= slope;
            }
            contact.root_s.store(root_s);
            contact.per_root_s.store(per_root_s);
            contact.curvature.store(curvature);
            contact.tilt.store(tilt);
            penetrations[index].store(penetration);
            touching |= u32::from(penetration.simd_gt(0.0).any_true()) << index;
        }
        loads.touching = BlockSet(touching);
    }

    /// Adds the normal, lever arm and relative radius to the `contact` of a `block` of pins, after
    /// [`find_penetrations`](Self::find_penetrations) with the same `arm`.
    #[inline(always)]
    pub(super) fn complete_geometry<S: Simd>(
        &self,
        simd: S,
        block: &Block,
        arm: DVec2,
        contact: &mut Contacts,
    ) {
        let (per_root_s, tilt) = (contact.per_root_s.load(simd), contact.tilt.load(simd));
        let [mx, my] = self.to_pitch_point(simd, block, arm);
        let (nx, ny) = (mx * per_root_s, my * per_root_s);
        contact.normal[0].store(tilt.mul_add(ny, nx));
        contact.normal[1].store(tilt.mul_add(-nx, ny));
        contact.lever.store(self.lever(block, arm, per_root_s));
        contact.radius.store(contact.curvature.load(simd).mul_add(self.pin_radius.powi(2), self.pin_radius));
    }

    /// `n·√S`: the vector from the pin to the pitch point, divided by the pin circle radius.
    #[inline(always)]
    fn to_pitch_point<S: Simd>(&self, simd: S, block: &Block, arm: DVec2) -> [Lanes<S>; 2] {
        let ([x, y], point) = (&block.direction, self.shortening * arm);
        [Lanes::splat(simd, point.x) - x.load(simd), Lanes::splat(simd, point.y) - y.load(simd)]
    }

    #[inline(always)]
    fn lever<S: Simd>(&self, block: &Block, arm: DVec2, per_root_s: Lanes<S>) -> Lanes<S> {
        let ([x, y], point) = (&block.direction, self.pitch_radius * arm);
        y.load(per_root_s.simd).mul_sub(point.x, x.load(per_root_s.simd) * point.y) * per_root_s
    }
}
