//! The bearings as force elements: discs on eccentrics, cranks in their support, and the output in the fixed member.

use std::array::from_fn;

use fearless_simd::prelude::*;
use glam::{DMat2, DVec2, DVec3};

use super::{
    bearing::{BearingLaw, Springs},
    crank_lanes::CrankRow,
    evaluation::Evaluation,
    port::{BodyLanes, Ports},
    rotary_friction::{FrictionResponse, RelativeRotation},
    tangent::Tangent,
    topology::{GROUND, OUTPUT, Topology},
    vec2x4::{F64x4, ROW_LANES, Vec2Rows, Vec2x4, present},
};
use crate::drive::{Drive, MAX_DISCS};

/// All bearings of a drive. Positions are in each body's own frame, errors included.
#[derive(Clone, Debug)]
pub(super) struct BearingSet {
    pub disc: BearingLaw,
    support: BearingLaw,
    main: BearingLaw,
    /// Bore centres of each disc, relative to the centre of its toothed rim, m.
    disc_bores: [Vec2Rows; MAX_DISCS],
    /// Centres of the eccentrics for each disc, relative to the crank's axis, m.
    pub eccentrics: [Vec2Rows; MAX_DISCS],
    /// The centres of the bores that hold the cranks, m.
    support_bores: Vec2Rows,
}

/// The resistance of four bearings at their journals.
struct BearingResponse<S: Simd> {
    springs: Springs<S>,
    /// Spring force plus damping force, N.
    force: Vec2x4<S>,
    friction: Option<FrictionResponse<S>>,
}

impl BearingSet {
    pub fn new(drive: &Drive) -> Self {
        let (cycloid, errors, torque) = (&drive.cycloid, &drive.errors, drive.rating.torque);
        let (radius, count, cranks) = (drive.carrier_radius(), drive.cranks.count, drive.cranks.count as f64);
        let bore = |crank: usize, error: DVec2| {
            DVec2::from_angle(drive.crank_site(crank)).rotate(drive.crank_radius() * DVec2::X + error)
        };
        let eccentric = |disc: usize, crank: usize| {
            let errors = &errors.cranks[crank];
            let throw = cycloid.eccentricity + errors.eccentricity[disc];
            throw * DVec2::from_angle(cycloid.disc_lead(disc) + errors.phase[disc])
        };
        // A disc bearing's load has a part from the carrier's torque and a part from the pins, across each other.
        let share = torque / (cycloid.discs as f64 * cranks);
        let disc_load = (share / radius).hypot(share / cycloid.pitch_radius());
        Self {
            disc: BearingLaw::new(&drive.bearings.disc, disc_load),
            support: BearingLaw::new(&drive.bearings.support, torque / (cranks * radius)),
            main: BearingLaw::new(&drive.bearings.main, torque / cycloid.pin_circle_radius),
            disc_bores: errors
                .discs
                .each_ref()
                .map(|disc| Vec2Rows::new(count, |crank| bore(crank, disc.bores[crank]) - disc.runout)),
            eccentrics: from_fn(|disc| Vec2Rows::new(count, |crank| eccentric(disc, crank))),
            support_bores: Vec2Rows::new(count, |crank| bore(crank, errors.cranks[crank].carrier_bore)),
        }
    }

    /// The bearing of a `crank` in a `disc`, or else in its support: its law, the body with its bore, and its centre in
    /// the frames of the crank and of that body.
    pub fn one(
        &self,
        topology: Topology,
        crank: usize,
        disc: Option<usize>,
    ) -> (BearingLaw, usize, [DVec2; 2]) {
        match disc {
            Some(disc) => (
                self.disc,
                topology.disc(disc),
                [self.eccentrics[disc].at(crank), self.disc_bores[disc].at(crank)],
            ),
            None => (self.support, topology.support, [DVec2::ZERO, self.support_bores.at(crank)]),
        }
    }

    /// The deflections of the bearings between a `row` of cranks and a `disc` if that were rigid, in its frame.
    #[inline(always)]
    pub fn rigid_deflections<S: Simd>(
        &self,
        evaluation: &Evaluation<S>,
        row: &CrankRow<S>,
        disc: usize,
    ) -> Vec2x4<S> {
        let plate = evaluation.body(evaluation.topology.disc(disc));
        let [journals, bores] = self.disc_ports(row, &row.cranks, (disc, &plate), &Vec2Rows::default());
        plate.orientation.resolve(journals.position() - bores.position())
    }

    /// The eccentrics on the `cranks` of a `row`, and their bores in a `disc` after these `displacements`.
    #[inline(always)]
    fn disc_ports<'a, S: Simd>(
        &self,
        row: &CrankRow<S>,
        cranks: &'a BodyLanes<S>,
        (disc, plate): (usize, &'a BodyLanes<S>),
        displacements: &Vec2Rows,
    ) -> [Ports<'a, S>; 2] {
        [
            cranks.ports(self.eccentrics[disc].of(row)),
            plate.ports(self.disc_bores[disc].of(row) + displacements.of(row)),
        ]
    }

    /// Adds the bearings between a `row` of cranks and a `disc`.
    #[inline(always)]
    pub fn add_disc_bearings<S: Simd>(
        &self,
        evaluation: &mut Evaluation<S>,
        row: &mut CrankRow<S>,
        disc: usize,
    ) {
        let (plate, cranks) = (evaluation.body(evaluation.topology.disc(disc)), row.cranks);
        let ports =
            self.disc_ports(row, &cranks, (disc, &plate), &evaluation.forces.bore_displacements[disc]);
        let committed =
            evaluation.motion.rotary_ratios().map(|ratios| &ratios.disc_bearings[disc][row.index]);
        let response = add_crank_bearings(evaluation, row, &self.disc, ports, committed);
        response.store_friction_ratio(&mut evaluation.forces.friction.rotary.disc_bearings[disc][row.index]);
        row.outward.resolve(response.force).store(row.index, &mut evaluation.forces.disc_bearings[disc]);
        if evaluation.tangent.is_some()
            && let (Some(friction), Some(deformation)) =
                (&response.friction, evaluation.forces.deformations.get_mut(disc))
        {
            friction.per_load.store_array(&mut deformation.friction_per_load[row.index]);
        }
    }

    /// Adds the bearings between a `row` of cranks and their support.
    #[inline(always)]
    pub fn add_support_bearings<S: Simd>(&self, evaluation: &mut Evaluation<S>, row: &mut CrankRow<S>) {
        let (support, cranks) = (evaluation.body(evaluation.topology.support), row.cranks);
        let ports = [cranks.centres(), support.ports(self.support_bores.of(row))];
        let committed = evaluation.motion.rotary_ratios().map(|ratios| &ratios.support_bearings[row.index]);
        let response = add_crank_bearings(evaluation, row, &self.support, ports, committed);
        response.store_friction_ratio(&mut evaluation.forces.friction.rotary.support_bearings[row.index]);
        (row.outward.resolve(response.force) * -1.0)
            .store(row.index, &mut evaluation.forces.support_bearings);
    }

    /// Adds the bearing between the output and the fixed member. It uses only the first lane.
    #[inline(always)]
    pub fn add_main_bearing<S: Simd>(&self, evaluation: &mut Evaluation<S>) {
        let output = evaluation.body(OUTPUT);
        let friction = evaluation.motion.rotary_ratios().map(|ratios| (&ratios.main_bearing, output.turn));
        let (strain, lanes) = ((output.position, output.velocity), present(evaluation.simd, 1));
        let response =
            evaluate_bearings(evaluation, &self.main, lanes, strain, output.angular_velocity, friction);
        response.store_friction_ratio(&mut evaluation.forces.friction.rotary.main_bearing);
        let force = response.force.lane(0);
        evaluation.forces.resistance[OUTPUT] += force.extend(response.torque()[0]);
        evaluation.forces.main_bearing = -force;
        if let Some(tangent) = &mut evaluation.tangent {
            response.add_tangent(&self.main, tangent, 0, [(OUTPUT, DVec2::ZERO), (GROUND, DVec2::ZERO)]);
        }
    }
}

impl<S: Simd> BearingResponse<S> {
    /// Torque of Coulomb friction and viscous drag, N·m.
    #[inline(always)]
    fn torque(&self) -> F64x4<S> {
        match &self.friction {
            Some(friction) => friction.torque,
            None => F64x4::splat(self.force.x.simd, 0.0),
        }
    }

    #[inline(always)]
    fn store_friction_ratio(&self, ratios: &mut [f64; ROW_LANES]) {
        if let Some(friction) = &self.friction {
            friction.ratio.store_array(ratios);
        }
    }

    /// Adds the bearing in one `lane`, which joins these `ports`: its journal and its bore.
    #[inline(always)]
    fn add_tangent(&self, law: &BearingLaw, tangent: &mut Tangent, lane: usize, ports: [(usize, DVec2); 2]) {
        let weights = tangent.weights;
        let spring = self.springs.stiffness(lane) * weights.stiffness;
        let damper = DMat2::from_diagonal(DVec2::splat(law.damping * weights.damping));
        let mut turning = 0.0;
        if let Some(friction) = &self.friction {
            turning = friction.slope(weights)[lane];
            // The friction torque follows the load.
            let of_load = spring * self.springs.force().lane(lane).normalize_or_zero();
            let [journal, bore] = ports.map(|(_, arm)| of_load.extend(arm.perp_dot(of_load)));
            let bodies = ports.map(|(body, _)| body);
            tangent.add_outer(bodies, [DVec3::Z, -DVec3::Z], [journal, -bore], friction.per_load[lane]);
        }
        tangent.add_spring(ports, spring + damper, turning, self.force.lane(lane));
    }
}

/// Evaluates four bearings from the `deflection` of each journal in its bore, the `rate` of that deflection
/// and the relative angular `speed`. Adds the energy and the losses of the lanes that are `present`.
#[inline(always)]
fn evaluate_bearings<S: Simd>(
    evaluation: &mut Evaluation<S>,
    law: &BearingLaw,
    present: F64x4<S>,
    (deflection, rate): (Vec2x4<S>, Vec2x4<S>),
    speed: F64x4<S>,
    friction: Option<(&[f64; ROW_LANES], F64x4<S>)>,
) -> BearingResponse<S> {
    let (springs, sums) = (law.springs(deflection), &mut evaluation.sums);
    let damper = rate * law.damping;
    let force = (springs.force() + damper) * present;
    sums.energy += springs.energy * present;
    sums.damping += damper.dot(rate) * present;
    let Some(lanes) = &law.friction else {
        return BearingResponse { springs, force, friction: None };
    };
    let mut friction =
        lanes.respond(RelativeRotation { load: springs.load, speed, friction }, evaluation.friction_scale);
    friction.torque *= present;
    sums.bearing_friction += friction.torque * speed;
    BearingResponse { springs, force, friction: Some(friction) }
}

/// Adds the bearings between `journals` on a `row` of cranks and their `bores` in one body.
#[inline(always)]
fn add_crank_bearings<S: Simd>(
    evaluation: &mut Evaluation<S>,
    row: &mut CrankRow<S>,
    law: &BearingLaw,
    [journals, bores]: [Ports<S>; 2],
    committed: Option<&[f64; ROW_LANES]>,
) -> BearingResponse<S> {
    let (inner, outer) = (journals.bodies, bores.bodies);
    let strain = (journals.position() - bores.position(), journals.velocity() - bores.velocity());
    let (speed, turn) = (inner.angular_velocity - outer.angular_velocity, inner.turn - outer.turn);
    let response = evaluate_bearings(
        evaluation,
        law,
        row.present,
        strain,
        speed,
        committed.map(|ratios| (ratios, turn)),
    );

    row.resistance.add(journals.wrench(response.force, response.torque()));
    evaluation.forces.resistance[outer.first] -= bores.wrench(response.force, response.torque()).sum();
    if let Some(tangent) = &mut evaluation.tangent {
        for lane in 0..row.count {
            let ports = [(inner.first + lane, journals.arm.lane(lane)), (outer.first, bores.arm.lane(lane))];
            response.add_tangent(law, tangent, lane, ports);
        }
    }
    response
}
