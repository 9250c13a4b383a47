//! Elastic discs, and the pin ring on its mount.
//!
//! Both are massless compliances in series with the pins and the disc bearings. One disc with its row of pins and
//! its bearings is therefore a condensed force element, which takes two passes round those of a rigid drive:
//!
//! 1. [`Structure::deform`] solves for the deflections. It takes them off the pins' penetrations and moves the
//!    bores, so that the pins and the bearings then find their forces as usual.
//! 2. [`Structure::add`] adds the structure's energy `fᵀ·C·f/2`, the torque `−fᵀ·C′·f/2` that comes from the
//!    change of `C` with the disc's rotation, and what the deflections change in the tangent.
//!
//! The elastic forces are thus the gradient of one energy. Only they deform the structure: dampers and friction
//! act on the motion of the rigid bodies.

mod condensed;
mod disc_springs;
mod ldl;
pub(super) mod local;
mod mount;
mod springs;
mod table;
#[cfg(test)]
mod tests;

use fearless_simd::prelude::*;
use glam::DVec2;

pub(super) use self::disc_springs::DiscSprings;
use self::{
    local::{Deformation, Problem, dot},
    mount::Mount,
    table::Table,
};
use super::{
    crank_lanes::CrankRow,
    element::Element,
    evaluation::Evaluation,
    forces::{Forces, Motion},
    tangent::Tangent,
    topology::Topology,
    vec2x4::{ROW_LANES, Vec2Rows},
};
use crate::{drive::Drive, lanes::dispatch};

/// The tolerance of the deflections in a static solution. It is well below the static solver's own.
const STATIC_TOLERANCE: f64 = 1e-10;
/// Their tolerance in an implicit step, likewise well below that of the step.
pub(super) const STEP_TOLERANCE: f64 = 1e-6;

/// The compliances of a drive's discs and mounting, of which it has at least one.
#[derive(Clone, Debug)]
pub(super) struct Structure {
    plate: Option<Table>,
    mount: Option<Mount>,
    pins: usize,
    /// The bores of a disc that move: all, or none if it is rigid.
    bores: usize,
    /// The largest residual of the deflections, as a fraction of the largest force.
    pub tolerance: f64,
}

impl Structure {
    /// `None` if the discs and the pin ring are rigid.
    pub fn new(drive: &Drive) -> Option<Self> {
        let plate = drive.elastic_discs().map(|body| Table::new(drive, body));
        let mount = drive.mounting.as_ref().map(|mounting| Mount::new(&drive.cycloid, mounting));
        let bores = if plate.is_some() { drive.cranks.count } else { 0 };
        (plate.is_some() || mount.is_some()).then_some(Self {
            plate,
            mount,
            pins: drive.cycloid.pins,
            bores,
            tolerance: STATIC_TOLERANCE,
        })
    }

    /// Allocates the storage for one disc.
    pub fn undeformed(&self) -> Deformation {
        Deformation::new(self.pins + 2 * self.bores)
    }

    /// Finds the penetration of every pin and the displacement of every bore.
    ///
    /// The solution starts from the committed deflections if the `motion` has any, so that a step depends on
    /// nothing but the saved state. Otherwise it starts from the last evaluation.
    #[inline(never)]
    pub fn deform(&self, springs: &DiscSprings, motion: Motion, forces: &mut Forces) {
        if let Some((state, _)) = motion.friction {
            for (committed, deformation) in state.deflections.iter().zip(&mut forces.deformations) {
                if committed.is_solved {
                    deformation.deflection.slots.copy_from_slice(&committed.slots);
                }
            }
        }
        dispatch!(springs.topology.level, simd => self.deform_discs(simd, springs, motion, forces));
    }

    #[inline(always)]
    fn deform_discs<S: Simd>(&self, simd: S, springs: &DiscSprings, motion: Motion, forces: &mut Forces) {
        let topology = springs.topology;
        let evaluation = &mut Evaluation::new(simd, topology, (motion, 1.0), forces, None);
        springs.pins.find_penetrations(evaluation);
        for index in 0..self.bores.div_ceil(ROW_LANES) {
            let row = CrankRow::new(evaluation, springs.sites, index);
            for disc in 0..topology.discs {
                let deflections = springs.bearings.rigid_deflections(evaluation, &row, disc);
                deflections.store(index, &mut evaluation.forces.deformations[disc].rigid_bores);
            }
        }
        for (disc, (deformation, loads)) in forces.deformations.iter_mut().zip(&mut forces.pins).enumerate() {
            deformation.rigid_pins.0[..loads.penetration.0.len()].copy_from_slice(&loads.penetration.0);
            if let Some(mount) = &self.mount {
                mount.rows(simd, disc, loads.arm, &mut deformation.mount);
            }
            deformation.solve(simd, &self.problem(springs, motion, disc), loads);
            if self.bores > 0 {
                let bores = &deformation.deflection.slots[self.pins..];
                forces.bore_displacements[disc] =
                    Vec2Rows::new(self.bores, |bore| DVec2::from_slice(&bores[2 * bore..]));
            }
        }
    }

    /// Completes the `forces`, or the `tangent` of these `elements`, after the pins and the bearings.
    #[inline(never)]
    pub fn add(
        &self,
        springs: &DiscSprings,
        elements: &[Element],
        (motion, friction_scale): (Motion, f64),
        forces: &mut Forces,
        mut tangent: Option<&mut Tangent>,
    ) {
        let topology = springs.topology;
        for disc in 0..topology.discs {
            let (problem, deformation) =
                (self.problem(springs, motion, disc), &mut forces.deformations[disc]);
            let (energy, torque) =
                dispatch!(topology.level, simd => deformation.energy_and_torque(simd, &problem));
            forces.energy += energy;
            forces.resistance[topology.disc(disc)].z += torque;
            forces.resistance[topology.housing].z -= torque;
            if let Some(tangent) = tangent.as_deref_mut().filter(|tangent| tangent.weights.stiffness != 0.0) {
                let element =
                    condensed::Condensed { springs, problem, motion, friction_scale, disc, elements };
                dispatch!(topology.level, simd => element.add(simd, deformation, &forces.pins[disc], tangent));
            }
        }
    }

    #[inline(always)]
    fn problem<'a>(&'a self, springs: &'a DiscSprings, motion: Motion, disc: usize) -> Problem<'a> {
        let rotation = rotation(springs.topology, motion, disc);
        Problem {
            ring: &springs.pins.ring,
            bearing: &springs.bearings.disc,
            pins: self.pins,
            bores: self.bores,
            tolerance: self.tolerance,
            plate: self.plate.as_ref().map(|table| table.at(disc, rotation)),
        }
    }
}

/// The rotation of a disc in the housing, rad.
#[inline(always)]
fn rotation(topology: Topology, motion: Motion, disc: usize) -> f64 {
    motion.position[topology.disc(disc)].z - motion.position[topology.housing].z
}

impl Deformation {
    /// The structure's energy in J, and its derivative by the disc's rotation at constant compressions with rigid
    /// bodies. Leaves `C′·f` in `drift`.
    #[inline(always)]
    fn energy_and_torque<S: Simd>(&mut self, simd: S, problem: &Problem) -> (f64, f64) {
        let Self { force, drift, column, mount: [row, slope], .. } = self;
        match &problem.plate {
            Some(plate) => {
                column.0.fill(Default::default());
                for spring in self.factored.iter() {
                    plate.add_slope(simd, spring.slot, force[spring.slot], &mut column.0);
                }
                plate.reorder(column, drift);
            }
            None => drift.0.fill(Default::default()),
        }
        let (amplitude, change) = (dot(simd, row, force), dot(simd, slope, force));
        for ((drift, row), slope) in drift.0.iter_mut().zip(&row.0).zip(&slope.0) {
            drift.store(drift.load(simd) + row.load(simd) * change + slope.load(simd) * amplitude);
        }
        (dot(simd, force, &self.deflection.slots) / 2.0, -dot(simd, force, drift) / 2.0)
    }
}
