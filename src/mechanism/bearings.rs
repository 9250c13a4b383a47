//! The bearings in their places: discs on eccentrics, cranks in the carrier, the carrier in the housing.

use std::array::from_fn;

use fearless_simd::prelude::*;
use glam::{DMat2, DMat3, DVec2, DVec3};

use super::{
    Assembly, CARRIER, Tangent,
    abreast::{Bodies, Planes, Row, Wrench},
    bearing::{BearingLaw, Springs},
    four::{ABREAST, Four, Plane},
    friction::{Rubbing, Turning},
};
use crate::drive::{Drive, MAX_DISCS};

/// All bearings of a drive. Places are in each body's own frame, errors included.
#[derive(Clone, Debug)]
pub(super) struct BearingSet {
    disc: BearingLaw,
    support: BearingLaw,
    main: BearingLaw,
    /// By disc, from the centre of the toothed rim, m.
    disc_bores: [Planes; MAX_DISCS],
    /// By disc, m.
    eccentrics: [Planes; MAX_DISCS],
    /// m.
    carrier_bores: Planes,
}

/// A point of each of four bodies.
#[derive(Clone, Copy)]
struct Ends<'a, S: Simd> {
    bodies: &'a Bodies<S>,
    /// From the body's centre, in the housing's frame, m.
    arm: Plane<S>,
}

/// What four bearings do to their bores.
struct Joint<S: Simd> {
    springs: Springs<S>,
    /// With the damper's, N.
    force: Plane<S>,
    rubbing: Option<Rubbing<S>>,
}

impl BearingSet {
    pub fn new(drive: &Drive) -> Self {
        let (cycloid, errors, torque) = (&drive.cycloid, &drive.errors, drive.rating.torque);
        let (radius, count, cranks) = (drive.crank_radius(), drive.cranks.count, drive.cranks.count as f64);
        let bore = |crank: usize, error: DVec2| {
            DVec2::from_angle(drive.crank_site(crank)).rotate(radius * DVec2::X + error)
        };
        let eccentric = |disc: usize, crank: usize| {
            let errors = &errors.cranks[crank];
            let throw = cycloid.eccentricity + errors.eccentricity[disc];
            throw * DVec2::from_angle(cycloid.disc_lead(disc) + errors.phase[disc])
        };
        // A disc bearing's load has a part fixed in the carrier and a part that turns with the crank.
        let share = torque / (cycloid.discs as f64 * cranks);
        let disc_load = (share / radius).hypot(share / cycloid.pitch_radius());
        Self {
            disc: BearingLaw::new(&drive.bearings.disc, disc_load),
            support: BearingLaw::new(&drive.bearings.support, torque / (cranks * radius)),
            main: BearingLaw::new(&drive.bearings.main, torque / cycloid.pin_circle_radius),
            disc_bores: errors
                .discs
                .each_ref()
                .map(|disc| Planes::new(count, |crank| bore(crank, disc.bores[crank]) - disc.runout)),
            eccentrics: from_fn(|disc| Planes::new(count, |crank| eccentric(disc, crank))),
            carrier_bores: Planes::new(count, |crank| bore(crank, errors.cranks[crank].carrier_bore)),
        }
    }

    /// Adds the bearings between a `row` of cranks and a `disc`, which has `turned` to that direction.
    #[inline(always)]
    pub fn add_disc_bearings<S: Simd>(
        &self,
        assembly: &mut Assembly<S>,
        row: &mut Row<S>,
        disc: usize,
        turned: DVec2,
    ) {
        let (body, cranks) = (assembly.layout.disc(disc), row.cranks);
        let hub = Bodies::hub(assembly.simd, assembly.motion, body, turned);
        let ends =
            (Ends::on(&hub, self.disc_bores[disc].of(row)), Ends::on(&cranks, self.eccentrics[disc].of(row)));
        let grips = assembly.motion.grips().map(|grips| &grips.disc_bearings[disc][row.index]);
        let joint = join_cranks(assembly, row, &self.disc, body, ends, grips);
        joint.keep_grip(&mut assembly.forces.turning_grips.disc_bearings[disc][row.index]);
        row.outward.resolve(joint.force).store(row.index, &mut assembly.forces.disc_bearings[disc]);
    }

    /// Adds the bearings between a `row` of cranks and the `carrier`.
    #[inline(always)]
    pub fn add_support_bearings<S: Simd>(
        &self,
        assembly: &mut Assembly<S>,
        row: &mut Row<S>,
        carrier: &Bodies<S>,
    ) {
        let cranks = row.cranks;
        let ends = (Ends::on(carrier, self.carrier_bores.of(row)), Ends::centres(&cranks));
        let grips = assembly.motion.grips().map(|grips| &grips.support_bearings[row.index]);
        let joint = join_cranks(assembly, row, &self.support, CARRIER, ends, grips);
        joint.keep_grip(&mut assembly.forces.turning_grips.support_bearings[row.index]);
        (row.outward.resolve(joint.force) * -1.0).store(row.index, &mut assembly.forces.support_bearings);
    }

    /// Adds the bearing between the `carrier` and the housing. It takes the first lane.
    #[inline(always)]
    pub fn add_main_bearing<S: Simd>(&self, assembly: &mut Assembly<S>, carrier: &Bodies<S>) {
        let present = Four::load_array(assembly.simd, [1.0, 0.0, 0.0, 0.0]);
        let friction = assembly.motion.grips().map(|grips| (&grips.main_bearing, carrier.turn));
        let strain = (carrier.position, carrier.velocity);
        let joint = join(assembly, &self.main, present, strain, carrier.spin, friction);
        joint.keep_grip(&mut assembly.forces.turning_grips.main_bearing);
        let force = joint.force.lane(0);
        assembly.forces.resistance[CARRIER] += force.extend(joint.torque()[0]);
        assembly.forces.main_bearing = -force;
        if let Some(tangent) = &mut assembly.tangent {
            let (stiffness, turning) = joint.slopes(&self.main, tangent, 0);
            tangent.diagonal[CARRIER] += block(DVec2::ZERO, stiffness, DVec2::ZERO, turning);
        }
    }
}

impl<'a, S: Simd> Ends<'a, S> {
    #[inline(always)]
    fn on(bodies: &'a Bodies<S>, place: Plane<S>) -> Self {
        Self { bodies, arm: bodies.turned.rotate(place) }
    }

    #[inline(always)]
    fn centres(bodies: &'a Bodies<S>) -> Self {
        Self { bodies, arm: Plane::splat(bodies.spin.simd, DVec2::ZERO) }
    }
}

impl<S: Simd> Joint<S> {
    /// Of friction and drag, N·m.
    #[inline(always)]
    fn torque(&self) -> Four<S> {
        match &self.rubbing {
            Some(rubbing) => rubbing.torque,
            None => Four::splat(self.force.x.simd, 0.0),
        }
    }

    #[inline(always)]
    fn keep_grip(&self, grips: &mut [f64; ABREAST]) {
        if let Some(rubbing) = &self.rubbing {
            rubbing.grip.store_array(grips);
        }
    }

    /// The derivatives of one bearing's force and torque, with the weights of the `tangent`.
    #[inline(always)]
    fn slopes(&self, law: &BearingLaw, tangent: &Tangent, lane: usize) -> (DMat2, f64) {
        let weights = tangent.weights;
        let damper = DMat2::from_diagonal(DVec2::splat(law.damping * weights.damping));
        let turning = match &self.rubbing {
            Some(rubbing) => rubbing.slope(weights)[lane],
            None => 0.0,
        };
        (self.springs.stiffness(lane) * weights.stiffness + damper, turning)
    }
}

/// Works out bearings whose journals are off centre by `deflection`, and move at `rate` and turn at `speed`
/// in their bores. Adds the energy and the losses of those that are `present`.
#[inline(always)]
fn join<S: Simd>(
    assembly: &mut Assembly<S>,
    law: &BearingLaw,
    present: Four<S>,
    (deflection, rate): (Plane<S>, Plane<S>),
    speed: Four<S>,
    friction: Option<(&[f64; ABREAST], Four<S>)>,
) -> Joint<S> {
    let (springs, sums) = (law.springs(deflection, present), &mut assembly.sums);
    let damper = rate * law.damping;
    let force = (springs.force() + damper) * present;
    sums.energy += springs.energy * present;
    sums.damping += damper.dot(rate) * present;
    let Some(rubs) = &law.rubs else { return Joint { springs, force, rubbing: None } };
    let mut rubbing = rubs.resist(Turning { load: springs.load, speed, friction });
    rubbing.torque *= present;
    sums.bearing_friction += rubbing.torque * speed;
    Joint { springs, force, rubbing: Some(rubbing) }
}

/// Adds the bearings between `journals` on a `row` of cranks and their `bores` in a `hub`.
#[inline(always)]
fn join_cranks<S: Simd>(
    assembly: &mut Assembly<S>,
    row: &mut Row<S>,
    law: &BearingLaw,
    hub: usize,
    (bores, journals): (Ends<S>, Ends<S>),
    grips: Option<&[f64; ABREAST]>,
) -> Joint<S> {
    let (outer, inner) = (bores.bodies.point(bores.arm), journals.bodies.point(journals.arm));
    let (speed, turn) = (journals.bodies.spin - bores.bodies.spin, journals.bodies.turn - bores.bodies.turn);
    let strain = (inner.0 - outer.0, inner.1 - outer.1);
    let joint = join(assembly, law, row.present, strain, speed, grips.map(|grips| (grips, turn)));

    let (force, torque) = (joint.force, joint.torque());
    row.resistance.add(force, journals.arm.perp_dot(force) + torque);
    assembly.forces.resistance[hub] -= Wrench { force, torque: bores.arm.perp_dot(force) + torque }.sum();
    if let Some(tangent) = &mut assembly.tangent {
        for lane in 0..row.count {
            let (crank, (stiffness, turning)) = (row.first + lane, joint.slopes(law, tangent, lane));
            let (bore, journal) = (bores.arm.lane(lane), journals.arm.lane(lane));
            // The arms turn under the force.
            let force = tangent.weights.stiffness * force.lane(lane);
            tangent.diagonal[hub] += block(bore, stiffness, bore, turning + force.dot(bore));
            tangent.diagonal[assembly.layout.crank(crank)] +=
                block(journal, stiffness, journal, turning - force.dot(journal));
            tangent.coupling[hub][crank] -= block(bore, stiffness, journal, turning);
        }
    }
    joint
}

/// The block between two bodies that a `stiffness` joins at their arms, and a `turning` stiffness directly.
#[inline(always)]
fn block(row_arm: DVec2, stiffness: DMat2, column_arm: DVec2, turning: f64) -> DMat3 {
    let wrench = |force: DVec2| force.extend(row_arm.perp_dot(force));
    let turned = wrench(stiffness * column_arm.perp()) + DVec3::new(0.0, 0.0, turning);
    DMat3::from_cols(wrench(stiffness.x_axis), wrench(stiffness.y_axis), turned)
}
