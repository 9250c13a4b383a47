//! The forces on the pins that touch, and their tangent.

use fearless_simd::{mask64x8, prelude::*};
use glam::{DMat3, DVec3};

use super::{
    Block, Blocks, DiscMotion, Gathering, PRESLIDING, PinLoads, PinRing, Touch, Weights,
    triples::{add_outer, add_scaled, dot, total},
};
use crate::lanes::Lanes;

impl PinRing {
    /// Applies the force law to the pins that have [met](Self::meet) a disc.
    #[inline(always)]
    pub fn compress<S: Simd>(&self, simd: S, loads: &mut PinLoads) {
        for index in loads.touching {
            let (touch, penetration) = (&mut loads.touches[index], loads.penetration.0[index].load(simd));
            self.orient(simd, &self.blocks[index], loads.arm, touch);
            let (elastic, stiffness) = self.law.respond_all(penetration.max(0.0), touch.radius.load(simd));
            touch.elastic.store(elastic);
            touch.stiffness.store(stiffness);
        }
    }

    /// Fills the rest of the `loads` of a disc whose pins are [compressed](Self::compress). Returns the
    /// force (x, y) and torque that it needs to hold them back.
    #[inline(always)]
    pub fn press<S: Simd>(
        &self,
        simd: S,
        motion: &DiscMotion,
        loads: &mut PinLoads,
        gathering: &mut Gathering<S>,
    ) -> DVec3 {
        let zero = Lanes::splat(simd, 0.0);
        let (mut resistance, mut loaded, count) = ([zero; 3], 0, self.blocks.len());
        let (forces, stresses) = (&mut loads.force.0[..count], &mut loads.stress.0[..count]);
        let (touches, grips) = (&loads.touches[..count], &mut loads.grip.0[..count]);
        let penetrations = &loads.penetration.0[..count];
        for index in Blocks(loads.pressed.0 & !loads.touching.0) {
            (forces[index], stresses[index], grips[index]) = Default::default();
        }
        for index in loads.touching {
            let push = self.push(simd, &self.blocks[index], motion, &touches[index]);
            add_scaled(&mut resistance, push.approach, push.force);
            loaded += push.loaded.to_bitmask().count_ones();
            let mut grip = zero;
            if let Some(rub) = self.rub(motion, &push, index) {
                grip = rub.grip;
                add_scaled(&mut resistance, rub.slide, rub.limit * grip);
                gathering.friction_loss += rub.limit * grip * dot(rub.slide, motion.velocity);
            }
            grips[index].store(grip);
            forces[index].store(push.force);
            let stress = gathering.add(self, &touches[index], penetrations[index].load(simd), &push);
            stresses[index].store(stress);
        }
        loads.pressed = loads.touching;
        loads.loaded = loaded;
        total(resistance)
    }

    /// The same force and torque, and their weighted derivative by the disc's position and velocity.
    #[inline(always)]
    pub fn linearise<S: Simd>(
        &self,
        simd: S,
        motion: &DiscMotion,
        loads: &PinLoads,
        weights: Weights,
    ) -> (DVec3, DMat3) {
        let zero = Lanes::splat(simd, 0.0);
        let (mut resistance, mut columns) = ([zero; 3], [[zero; 3]; 3]);
        for index in loads.touching {
            let touch = &loads.touches[index];
            let push = self.push(simd, &self.blocks[index], motion, touch);
            add_scaled(&mut resistance, push.approach, push.force);

            // At its cap, the damping force follows the elastic force.
            let spring = push.stiffness * weights.stiffness;
            let damper = push.if_loaded(Lanes::splat(simd, self.damping * weights.damping));
            let slope = spring + (push.rate * self.damping).simd_gt(push.elastic).select(spring, damper);
            add_outer(&mut columns, push.approach, push.approach, slope);
            // The normal turns as the pin slides along the curved tooth, and it turns with the disc.
            let force = push.force * weights.stiffness;
            add_outer(&mut columns, push.slide, push.slide, force * touch.curvature.load(simd));
            add_scaled(&mut columns[2], push.slide, -force);
            columns[0][2] -= force * push.slide[0];
            columns[1][2] -= force * push.slide[1];

            if let Some(rub) = self.rub(motion, &push, index) {
                add_scaled(&mut resistance, rub.slide, rub.limit * rub.grip);
                let stuck =
                    rub.grip.abs().simd_lt(1.0).select(rub.limit * (weights.stiffness / PRESLIDING), zero);
                add_outer(&mut columns, rub.slide, rub.slide, stuck);
                add_outer(&mut columns, rub.slide, push.approach, slope * rub.grip * self.friction);
            }
        }
        (total(resistance), DMat3::from_cols(total(columns[0]), total(columns[1]), total(columns[2])))
    }

    /// The normal forces of one vector of pins. Damping is capped at the elastic force, so that the
    /// force neither pulls nor jumps at first touch.
    #[inline(always)]
    fn push<S: Simd>(&self, simd: S, block: &Block, motion: &DiscMotion, touch: &Touch) -> Push<S> {
        let (nx, ny) = (touch.normal[0].load(simd), touch.normal[1].load(simd));
        let (px, py) = (block.centre[0].load(simd), block.centre[1].load(simd));
        let (rx, ry) = (px - motion.position.x, py - motion.position.y);
        let approach = [-nx, -ny, ry.mul_sub(nx, rx * ny)];
        let (elastic, stiffness) = (touch.elastic.load(simd), touch.stiffness.load(simd));
        let rate = dot(approach, motion.velocity);
        let force = elastic + (rate * self.damping).max(-elastic).min(elastic);
        let loaded = force.simd_gt(0.0);
        let stiffness = loaded.select(stiffness, Lanes::splat(simd, 0.0));
        let slide = [-ny, nx, rx.mul_add(nx, ry * ny)];
        Push { approach, slide, rate, elastic, force, loaded, stiffness }
    }

    /// Friction on one vector of pins, if there is any: a stiff spring along the tangent that slides at
    /// the Coulomb limit. It acts at the pin's surface, not at its centre.
    #[inline(always)]
    fn rub<S: Simd>(&self, motion: &DiscMotion, push: &Push<S>, index: usize) -> Option<PinFriction<S>> {
        let (grips, moved) = motion.friction.filter(|_| self.friction > 0.0)?;
        let slide = [push.slide[0], push.slide[1], push.slide[2] + self.pin_radius];
        let grip = grips.0[index].load(push.force.simd) + dot(slide, moved * (1.0 / PRESLIDING));
        Some(PinFriction {
            slide,
            grip: push.if_loaded(grip.max(-1.0).min(1.0)),
            limit: push.force * self.friction,
        })
    }
}

/// The normal forces on a vector of pins.
pub(super) struct Push<S: Simd> {
    /// The gradient of the penetration by the disc's position.
    approach: [Lanes<S>; 3],
    /// The gradient of the disc's slide past the pin's centre.
    slide: [Lanes<S>; 3],
    /// Of the penetration, m/s.
    pub rate: Lanes<S>,
    /// N.
    pub elastic: Lanes<S>,
    /// With the damping force, N.
    pub force: Lanes<S>,
    loaded: mask64x8<S>,
    /// Of the elastic force, N/m.
    pub stiffness: Lanes<S>,
}

impl<S: Simd> Push<S> {
    /// The `values` of the loaded pins, and zero for the rest.
    #[inline(always)]
    pub fn if_loaded(&self, values: Lanes<S>) -> Lanes<S> {
        self.loaded.select(values, Lanes::splat(values.simd, 0.0))
    }
}

/// The friction on a vector of pins.
struct PinFriction<S: Simd> {
    /// The gradient of the slide at the surface by the disc's position.
    slide: [Lanes<S>; 3],
    grip: Lanes<S>,
    /// N.
    limit: Lanes<S>,
}
