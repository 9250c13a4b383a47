//! The force elements of each layout, and their assembly into the internal forces and the tangent.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::{DVec2, DVec3};

use super::{
    bearings::BearingSet,
    coupling::Coupling,
    crank_lanes::CrankRow,
    elastic::{DiscSprings, STEP_TOLERANCE, Structure},
    element::Element,
    evaluation::Evaluation,
    forces::{Forces, FrictionState, Motion},
    output_pins::OutputPinSet,
    pin_mesh::{PinMesh, disc_in_housing},
    race_defect::SpalledRace,
    seals::Seals,
    spur::SpurStage,
    tangent::Tangent,
    topology::{GROUND, Topology},
    vec2x4::{CRANK_SLOTS, ROW_LANES, Vec2Rows},
    vector::Vector,
};
use crate::{
    drive::Drive,
    lanes::{dispatch, is_recent},
};

/// A drive, ready to be evaluated.
#[derive(Clone, Debug)]
pub(crate) struct Mechanism {
    pub drive: Drive,
    pub topology: Topology,
    /// The drive's signed ratio, cached.
    pub ratio: f64,
    /// Whether the [`FrictionState`](super::FrictionState) changes, as it does with Coulomb friction or an elastic
    /// structure.
    pub has_state: bool,
    /// The transmission error beyond which the teeth count as out of mesh, rad.
    pub(super) largest_twist: f64,
    /// The unit vector towards each crank's nominal position in the carrier.
    pub(super) sites: Vec2Rows,
    pub(super) pins: PinMesh,
    pub(super) bearings: BearingSet,
    spalled_race: Option<SpalledRace>,
    structure: Option<Structure>,
    spur: Option<SpurStage>,
    /// What lies between the motor and the sun, unless it is rigid.
    pub input_coupling: Option<Coupling>,
    output_pins: Option<OutputPinSet>,
    seals: Option<Seals>,
}

impl Mechanism {
    pub fn new(drive: &Drive) -> Self {
        let (topology, stage) = (Topology::new(drive), drive.first_stage());
        let loose = drive.output_pins().map_or(0.0, |pins| pins.clearance / pins.circle_radius);
        let (structure, bearings) = (Structure::new(drive), BearingSet::new(drive));
        Self {
            drive: drive.clone(),
            topology,
            ratio: drive.ratio(),
            has_state: drive.has_friction() || structure.is_some(),
            structure,
            largest_twist: (1.0 / drive.cycloid.lobes() as f64).max(0.1) + 2.0 * loose,
            sites: Vec2Rows::new(drive.cranks.count, |crank| DVec2::from_angle(drive.crank_site(crank))),
            pins: PinMesh::new(drive),
            spalled_race: SpalledRace::new(drive, topology, &bearings),
            bearings,
            spur: stage.map(|stage| SpurStage::new(drive, stage)),
            input_coupling: stage.and_then(Coupling::of_input),
            output_pins: drive.output_pins().map(|pins| OutputPinSet::new(drive, pins)),
            seals: Seals::new(drive, topology),
        }
    }

    /// Solves an elastic structure only as accurately as the implicit step needs.
    pub fn use_step_tolerance(&mut self) {
        self.structure.iter_mut().for_each(|structure| structure.tolerance = STEP_TOLERANCE);
    }

    /// Allocates zeroed storage for the results of an evaluation.
    pub fn unloaded(&self) -> Forces {
        let discs = self.topology.discs;
        let mut forces = Forces { pins: vec![self.pins.ring.unloaded(); discs], ..Forces::default() };
        if let Some(structure) = &self.structure {
            forces.deformations = vec![structure.undeformed(); discs];
        }
        if let Some(pins) = &self.output_pins {
            forces.output_pins = vec![vec![[0.0; ROW_LANES]; pins.rows()]; discs];
            forces.friction.output_pins = forces.output_pins.concat();
        }
        forces
    }

    /// The (x, y, rotation) of disc `disc` in the housing's frame.
    pub fn disc_in_housing(&self, position: &Vector, disc: usize) -> DVec3 {
        disc_in_housing(self.topology, position, disc)
    }

    /// The stiffness of each spur mesh when the sun has turned by `sun_turn` relative to the carrier, N/m.
    #[inline(always)]
    pub fn spur_stiffnesses<S: Simd>(&self, simd: S, sun_turn: f64) -> [f64; CRANK_SLOTS] {
        let mut stiffnesses = [0.0; CRANK_SLOTS];
        let Some(spur) = &self.spur else { return stiffnesses };
        let rows = stiffnesses.as_chunks_mut().0.iter_mut().take(self.topology.cranks.div_ceil(ROW_LANES));
        for (row, stiffnesses) in rows.enumerate() {
            spur.stiffness(simd, row, sun_turn).store_array(stiffnesses);
        }
        stiffnesses
    }

    /// Evaluates all force elements into `forces`. If a `tangent` is given, it is filled with the weighted
    /// derivatives of [`Forces::resistance`], and the other fields of `forces` are then not valid.
    #[inline]
    pub fn evaluate(&self, motion: Motion, forces: &mut Forces, tangent: Option<&mut Tangent>) {
        match tangent {
            Some(tangent) => self.linearise(&Element::ALL, motion, forces, tangent),
            None => self.find_forces(motion, forces),
        }
    }

    fn find_forces(&self, motion: Motion, forces: &mut Forces) {
        dispatch!(self.topology.level, simd => self.find_forces_with(simd, motion, forces));
    }

    /// Chooses among the copies of [`assemble`](Self::assemble), each of which is compiled for what it can assume.
    #[inline(always)]
    pub fn find_forces_with<S: Simd>(&self, simd: S, motion: Motion, forces: &mut Forces) {
        let Motion { position, velocity, friction } = motion;
        if const { !is_recent::<S>() } {
            self.assemble_any(simd, &Element::ALL, motion, forces, None);
        } else if self.topology.as_usual().is_some() && self.spalled_race.is_none() {
            self.assemble_usual(simd, position, velocity, friction, forces);
        } else {
            self.assemble_forces(simd, motion, forces);
        }
    }

    /// The forces of the usual drive. The caller's condition is repeated here, where the compiler can use it.
    #[simd]
    #[inline(never)]
    fn assemble_usual<S: Simd>(
        &self,
        simd: S,
        position: &Vector,
        velocity: &Vector,
        friction: Option<(&FrictionState, &Vector)>,
        forces: &mut Forces,
    ) {
        if let (Some(topology), None) = (self.topology.as_usual(), &self.spalled_race) {
            self.assemble(
                simd,
                topology,
                &Element::ALL,
                Motion { position, velocity, friction },
                forces,
                None,
            );
        }
    }

    /// The forces of any drive.
    #[simd]
    #[inline(never)]
    fn assemble_forces<S: Simd>(&self, simd: S, motion: Motion, forces: &mut Forces) {
        self.assemble(simd, self.topology, &Element::ALL, motion, forces, None);
    }

    /// The forces or the tangent of any drive.
    #[simd]
    #[inline(never)]
    fn assemble_any<S: Simd>(
        &self,
        simd: S,
        elements: &[Element],
        motion: Motion,
        forces: &mut Forces,
        tangent: Option<&mut Tangent>,
    ) {
        self.assemble(simd, self.topology, elements, motion, forces, tangent);
    }

    /// [`evaluate`](Self::evaluate) with a `tangent`, as if the drive had only these `elements`.
    pub fn linearise(
        &self,
        elements: &[Element],
        motion: Motion,
        forces: &mut Forces,
        tangent: &mut Tangent,
    ) {
        tangent.clear();
        dispatch!(self.topology.level, simd => self.assemble_any(simd, elements, motion, forces, Some(tangent)));
    }

    #[inline(always)]
    fn disc_springs(&self) -> DiscSprings<'_> {
        DiscSprings {
            topology: self.topology,
            sites: &self.sites,
            pins: &self.pins,
            bearings: &self.bearings,
        }
    }

    /// Fills `forces`, or the `tangent`, for these `elements`. The pins' geometry comes first and their
    /// forces last, so that the processor evaluates the other elements during the latency of the geometry.
    #[inline(always)]
    fn assemble<S: Simd>(
        &self,
        simd: S,
        topology: Topology,
        elements: &[Element],
        motion: Motion,
        forces: &mut Forces,
        tangent: Option<&mut Tangent>,
    ) {
        let mask = elements.iter().fold(0u32, |mask, &kind| mask | 1 << kind as u8);
        let has = |element: Element| mask & 1 << element as u8 != 0;
        let friction_scale = self.drive.stribeck.scale(motion.velocity.at(topology.input));
        if let Some(structure) = &self.structure {
            structure.deform(&self.disc_springs(), motion, forces);
        }
        let evaluation = &mut Evaluation::new(simd, topology, (motion, friction_scale), forces, tangent);

        if has(Element::Pins) && self.structure.is_none() {
            self.pins.find_penetrations(evaluation);
        }
        for index in 0..topology.cranks.div_ceil(ROW_LANES) {
            let mut row = CrankRow::new(evaluation, &self.sites, index);
            if let Some(spur) = self.spur.as_ref().filter(|_| has(Element::FirstStage)) {
                spur.add(evaluation, &mut row);
            }
            if has(Element::SupportBearings) {
                self.bearings.add_support_bearings(evaluation, &mut row);
            }
            if has(Element::DiscBearings) {
                for disc in 0..topology.discs {
                    self.bearings.add_disc_bearings(evaluation, &mut row, disc);
                }
            }
            row.finish(evaluation);
        }
        if let Some(race) = self.spalled_race.as_ref().filter(|race| has(race.element())) {
            race.add(evaluation);
        }
        if has(Element::MainBearing) {
            self.bearings.add_main_bearing(evaluation);
        }
        if let Some(coupling) = self.input_coupling.as_ref().filter(|_| has(Element::InputShaft)) {
            let Evaluation { forces, tangent, .. } = evaluation;
            let response = coupling.add(
                (motion.position, motion.velocity),
                &mut forces.resistance,
                tangent.as_deref_mut(),
            );
            forces.input_coupling = response.force;
            forces.energy += response.energy;
            forces.losses.damping += response.loss;
        }
        // Only a central crank has output pins. Saying so leaves them out of the usual drive's copy.
        if let Some(pins) =
            self.output_pins.as_ref().filter(|_| has(Element::OutputPins) && topology.support == GROUND)
        {
            pins.add(evaluation);
        }
        if let Some(seals) = self.seals.as_ref().filter(|_| has(Element::Seals)) {
            seals.add(evaluation);
        }
        evaluation.reduce_sums();
        if has(Element::Pins) {
            self.pins.add(evaluation);
        }
        if let Some(structure) = &self.structure {
            structure.add(
                &self.disc_springs(),
                elements,
                (motion, friction_scale),
                evaluation.forces,
                evaluation.tangent.as_deref_mut(),
            );
        }
    }
}
