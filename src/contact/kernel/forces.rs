//! The normal and friction forces of the pins in contact, and their tangent.

use fearless_simd::prelude::*;
use glam::{DMat3, DVec2, DVec3};

use super::{
    loads::{BlockSet, Contacts, PinLoads},
    ring::{Block, PinRing},
    totals::MeshAccumulator,
    triples::{add_outer, add_scaled, dot, total},
};
use crate::{
    contact::{
        damper::{DampedContact, Weights},
        friction::{StickSlip, stick_slip},
    },
    lanes::{Lanes, PackedList},
};

/// The motion of one disc in the housing's frame. Triples are (x, y, rotation).
pub(crate) struct DiscMotion<'a> {
    pub position: DVec3,
    pub velocity: DVec3,
    /// `None` leaves friction out.
    pub friction: Option<PinFriction<'a>>,
}

/// What the friction of one disc's pins depends on.
#[derive(Clone, Copy)]
pub(crate) struct PinFriction<'a> {
    /// Each pin's committed friction ratio.
    pub committed: &'a PackedList,
    /// The disc's displacement since then.
    pub moved: DVec3,
    /// The factor on the friction coefficient.
    pub scale: f64,
}

/// The normal forces on a vector of pins.
struct NormalForces<S: Simd> {
    /// The gradient of the penetration with respect to the disc's position.
    approach: [Lanes<S>; 3],
    /// The gradient of the disc's tangential displacement at the pin's centre.
    slide: [Lanes<S>; 3],
    contact: DampedContact<Lanes<S>>,
}

/// The friction forces on a vector of pins.
struct FrictionForces<S: Simd> {
    /// The gradient of the slip at the pin's surface with respect to the disc's position.
    slide: [Lanes<S>; 3],
    coefficient: f64,
    state: StickSlip<Lanes<S>>,
}

impl PinRing {
    /// Applies the contact law to the `penetration` of a `block` of pins, and completes its `contact`.
    #[inline(always)]
    pub(super) fn respond<S: Simd>(
        &self,
        block: &Block,
        arm: DVec2,
        penetration: Lanes<S>,
        contact: &mut Contacts,
    ) {
        let simd = penetration.simd;
        if self.exact.is_none() {
            self.complete_geometry(simd, block, arm, contact);
        }
        let (elastic, stiffness) = self.law.respond_all(penetration.max(0.0), contact.radius.load(simd));
        contact.elastic.store(elastic);
        contact.stiffness.store(stiffness);
    }

    /// Completes the `loads` of one disc, after [`find_penetrations`](Self::find_penetrations). Returns the force (x, y)
    /// and torque that must act on the disc to balance the pins.
    #[inline(always)]
    pub fn contact_forces<S: Simd>(
        &self,
        simd: S,
        motion: &DiscMotion,
        loads: &mut PinLoads,
        accumulator: &mut MeshAccumulator<S>,
    ) -> DVec3 {
        let zero = Lanes::splat(simd, 0.0);
        let (mut resistance, mut loaded, count) = ([zero; 3], 0, self.blocks.len());
        let (forces, stresses) = (&mut loads.force.0[..count], &mut loads.stress.0[..count]);
        let (contacts, friction_state) = (&mut loads.contacts[..count], &mut loads.friction_ratio.0[..count]);
        let (penetrations, arm, touching) = (&loads.penetration.0[..count], loads.arm, loads.touching);
        for index in BlockSet(loads.nonzero.0 & !touching.0) {
            (forces[index], stresses[index], friction_state[index]) = Default::default();
        }
        for index in touching {
            let (block, contact) = (&self.blocks[index], &mut contacts[index]);
            let penetration = penetrations[index].load(simd);
            self.respond(block, arm, penetration, contact);
            let normal = self.normal_forces(simd, block, motion, contact);
            let stress = accumulator.add(self, contact, penetration, &normal.contact);
            add_scaled(&mut resistance, normal.approach, normal.contact.force);
            loaded += normal.contact.force.simd_gt(0.0).to_bitmask().count_ones();
            let mut friction_ratio = zero;
            if let Some(friction) = self.friction_forces(motion, &normal, index) {
                friction_ratio = normal.contact.if_loaded(friction.state.ratio);
                add_scaled(&mut resistance, friction.slide, friction.state.force);
                accumulator.friction_loss += friction.state.force * dot(friction.slide, motion.velocity);
            }
            friction_state[index].store(friction_ratio);
            forces[index].store(normal.contact.force);
            stresses[index].store(stress);
        }
        loads.nonzero = loads.touching;
        loads.loaded = loaded;
        total(resistance)
    }

    /// The same force and torque, and their weighted derivative with respect to the disc's position and
    /// velocity.
    #[inline(always)]
    pub fn linearise<S: Simd>(
        &self,
        simd: S,
        motion: &DiscMotion,
        loads: &mut PinLoads,
        weights: Weights,
    ) -> (DVec3, DMat3) {
        let zero = Lanes::splat(simd, 0.0);
        let (mut resistance, mut columns) = ([zero; 3], [[zero; 3]; 3]);
        for index in loads.touching {
            let contact = &mut loads.contacts[index];
            self.respond(&self.blocks[index], loads.arm, loads.penetration.0[index].load(simd), contact);
            let normal = self.normal_forces(simd, &self.blocks[index], motion, contact);
            add_scaled(&mut resistance, normal.approach, normal.contact.force);

            let slope = normal.contact.slope(contact.stiffness.load(simd), weights);
            add_outer(&mut columns, normal.approach, normal.approach, slope);
            // Geometric stiffness: the normal rotates as the pin slides along the curved tooth, and it
            // rotates with the disc.
            let force = normal.contact.force * weights.stiffness;
            add_outer(&mut columns, normal.slide, normal.slide, force * contact.curvature.load(simd));
            add_scaled(&mut columns[2], normal.slide, -force);
            columns[0][2] -= force * normal.slide[0];
            columns[1][2] -= force * normal.slide[1];

            if let Some(FrictionForces { slide, coefficient, state }) =
                self.friction_forces(motion, &normal, index)
            {
                add_scaled(&mut resistance, slide, state.force);
                add_outer(&mut columns, slide, slide, state.stiffness * weights.stiffness);
                add_outer(&mut columns, slide, normal.approach, slope * state.ratio * coefficient);
            }
        }
        (total(resistance), DMat3::from_cols(total(columns[0]), total(columns[1]), total(columns[2])))
    }

    /// Calls `visit` for each pin with an elastic force, in order. It gets the gradient of the penetration, and what
    /// friction and a capped damper add to that in the disc's resistance per elastic force.
    #[inline(always)]
    pub fn for_each_gradient<S: Simd>(
        &self,
        simd: S,
        motion: &DiscMotion,
        loads: &PinLoads,
        mut visit: impl FnMut([DVec3; 2]),
    ) {
        for index in loads.touching {
            let normal = self.normal_forces(simd, &self.blocks[index], motion, &loads.contacts[index]);
            let factor =
                normal.contact.slope(Lanes::splat(simd, 1.0), Weights { stiffness: 1.0, damping: 0.0 });
            let mut extra = [Lanes::splat(simd, 0.0); 3];
            add_scaled(&mut extra, normal.approach, factor - 1.0);
            if let Some(friction) = self.friction_forces(motion, &normal, index) {
                add_scaled(&mut extra, friction.slide, factor * friction.state.ratio * friction.coefficient);
            }
            for lane in loads.pressed(simd, index) {
                visit([normal.approach, extra].map(|[x, y, turn]| DVec3::new(x[lane], y[lane], turn[lane])));
            }
        }
    }

    /// The normal forces of one vector of pins.
    #[inline(always)]
    fn normal_forces<S: Simd>(
        &self,
        simd: S,
        block: &Block,
        motion: &DiscMotion,
        contact: &Contacts,
    ) -> NormalForces<S> {
        let (nx, ny) = (contact.normal[0].load(simd), contact.normal[1].load(simd));
        let (px, py) = (block.centre[0].load(simd), block.centre[1].load(simd));
        let (rx, ry) = (px - motion.position.x, py - motion.position.y);
        let approach = [-nx, -ny, ry.mul_sub(nx, rx * ny)];
        NormalForces {
            approach,
            slide: [-ny, nx, rx.mul_add(nx, ry * ny)],
            contact: DampedContact::new(
                contact.elastic.load(simd),
                dot(approach, motion.velocity),
                self.damping,
            ),
        }
    }

    /// Friction on one vector of pins, if there is any. It acts at the pin's surface, not at its centre.
    #[inline(always)]
    fn friction_forces<S: Simd>(
        &self,
        motion: &DiscMotion,
        normal: &NormalForces<S>,
        index: usize,
    ) -> Option<FrictionForces<S>> {
        let PinFriction { committed, moved, scale } = motion.friction.filter(|_| self.friction > 0.0)?;
        let (force, coefficient) = (normal.contact.force, self.friction * scale);
        let slide = [normal.slide[0], normal.slide[1], normal.slide[2] + self.pin_radius];
        let state = stick_slip(committed.0[index].load(force.simd), dot(slide, moved), force * coefficient);
        Some(FrictionForces { slide, coefficient, state })
    }
}
