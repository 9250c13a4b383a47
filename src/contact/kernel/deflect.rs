//! The pins against a disc or in a ring that deflects.

use fearless_simd::prelude::*;

use super::{
    loads::{BlockSet, PinLoads},
    ring::PinRing,
};
use crate::lanes::{LANES, Packed, PackedList};

/// A pin with less tangent stiffness counts as unloaded, N/m. A power law has almost none at first contact.
const LEAST_STIFFNESS: f64 = 1e-30;

impl PinRing {
    /// Sets the penetrations to the `rigid` ones less the `deflection`, and fills in the elastic `forces`.
    #[inline(always)]
    pub fn deflect<S: Simd>(
        &self,
        simd: S,
        (rigid, deflection): (&PackedList, &PackedList),
        loads: &mut PinLoads,
        forces: &mut PackedList,
    ) {
        let mut touching = 0;
        for (index, found) in loads.penetration.0.iter_mut().enumerate() {
            let penetration = rigid.0[index].load(simd) - deflection.0[index].load(simd);
            found.store(penetration);
            touching |= u32::from(penetration.simd_gt(0.0).any_true()) << index;
            forces.0[index] = Packed::default();
        }
        loads.touching = BlockSet(touching);
        for index in loads.touching {
            let contact = &mut loads.contacts[index];
            self.respond(&self.blocks[index], loads.arm, loads.penetration.0[index].load(simd), contact);
            forces.0[index] = contact.elastic;
        }
    }
}

impl PinLoads {
    /// Calls `visit` with the number and the tangent stiffness of each pin that has an elastic force, in order.
    #[inline(always)]
    pub fn for_each_pressed<S: Simd>(&self, simd: S, mut visit: impl FnMut(usize, f64)) {
        for index in self.touching {
            for lane in self.pressed(simd, index) {
                visit(index * LANES + lane, self.contacts[index].stiffness.0[lane]);
            }
        }
    }

    /// The lanes of those pins in the vector `index`.
    #[inline(always)]
    pub(super) fn pressed<S: Simd>(&self, simd: S, index: usize) -> BlockSet {
        let contact = &self.contacts[index];
        let pressed =
            contact.elastic.load(simd).simd_gt(0.0) & contact.stiffness.load(simd).simd_gt(LEAST_STIFFNESS);
        BlockSet(pressed.to_bitmask() as u32)
    }
}
