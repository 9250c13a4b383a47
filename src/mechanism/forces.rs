//! What an evaluation of the force elements takes and gives.

use glam::DVec2;
use serde::{Deserialize, Serialize};

use super::{
    elastic::local::{Deflection, Deformation},
    flanks::Flanks,
    vec2x4::{CRANK_SLOTS, ROW_LANES, ROWS, Vec2Rows},
    vector::Vector,
};
use crate::{
    contact::kernel::{MeshTotals, PinLoads},
    drive::{Drive, MAX_DISCS, output_pin_loads::OutputPinPeaks},
    lanes::PackedList,
};

/// Positions, velocities and friction state of all bodies.
#[derive(Clone, Copy)]
pub(crate) struct Motion<'a> {
    pub position: &'a Vector,
    pub velocity: &'a Vector,
    /// The committed friction state and the displacement since then. `None` leaves Coulomb friction out.
    pub friction: Option<(&'a FrictionState, &'a Vector)>,
}

/// The forces, energy and losses of the force elements at one [`Motion`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Forces {
    /// The internal force vector: the generalised force that must be applied to each coordinate to balance
    /// the elements, N or N·m.
    pub resistance: Vector,
    /// The pin loads of each disc.
    pub pins: Vec<PinLoads>,
    /// The force of the eccentric on the disc, by disc and crank, as (radial, tangential), N.
    pub disc_bearings: [[DVec2; CRANK_SLOTS]; MAX_DISCS],
    /// The force of its support on each crank, as (radial, tangential), N.
    pub support_bearings: [DVec2; CRANK_SLOTS],
    /// The force of the fixed member on the output, as (x, y), N.
    pub main_bearing: DVec2,
    /// The force along each spur mesh's line of action, positive when the sun drives counter-clockwise, N.
    pub spur: [f64; CRANK_SLOTS],
    /// The force in the mesh of a centre gear, N, or else the torque in an input shaft that twists, N·m.
    pub input_coupling: f64,
    /// The normal forces of the output pins on each disc, padded to whole rows, N. Empty without output pins.
    pub output_pins: Vec<Vec<[f64; ROW_LANES]>>,
    pub flanks: Flanks,
    pub mesh: MeshTotals,
    /// Elastic energy, J.
    pub energy: f64,
    pub losses: Losses,
    pub(super) friction: FrictionRatios,
    /// By disc. Empty if the discs and the pin ring are rigid.
    pub(super) deformations: Vec<Deformation>,
    /// How far each disc's deformation moves its bores, in its own frame, m.
    pub(super) bore_displacements: [Vec2Rows; MAX_DISCS],
}

/// Power lost, in W, or its integral, in J.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Losses {
    /// Friction at the ring pins and the output pins.
    pub pin_friction: f64,
    /// Friction and drag in all bearings.
    pub bearing_friction: f64,
    /// The seals and the lubricant's drag on the input.
    pub seals: f64,
    /// The dampers in contacts, bearings, shafts and the structure.
    pub damping: f64,
}

/// The friction ratios of everything but the ring pins.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct FrictionRatios {
    pub rotary: RotaryRatios,
    /// By disc and row of output pins.
    pub output_pins: Vec<[f64; ROW_LANES]>,
}

/// The friction ratios of the bearings and seals.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct RotaryRatios {
    /// By disc and row of cranks.
    pub disc_bearings: [[[f64; ROW_LANES]; ROWS]; MAX_DISCS],
    /// By row of cranks.
    pub support_bearings: [[f64; ROW_LANES]; ROWS],
    /// In the first lane.
    pub main_bearing: [f64; ROW_LANES],
    /// The input seal and the output seal, in the first two lanes.
    pub seals: [f64; ROW_LANES],
}

/// The friction ratio of every frictional contact, and the deflections from which those of the next step are found.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct FrictionState {
    /// By disc and pin.
    pub(super) pins: Vec<PackedList>,
    pub(super) others: FrictionRatios,
    /// By disc. They change only the last bits of a result.
    #[serde(default)]
    pub(super) deflections: Vec<Deflection>,
}

impl<'a> Motion<'a> {
    #[inline(always)]
    pub(super) fn rotary_ratios(self) -> Option<&'a RotaryRatios> {
        self.friction.map(|(state, _)| &state.others.rotary)
    }

    /// The displacement since the friction state was committed, or zero without friction.
    #[inline(always)]
    pub(super) fn moved(self) -> &'a Vector {
        self.friction.map_or(&Vector::ZERO, |(_, moved)| moved)
    }
}

impl Forces {
    /// Adds the forces of the `drive`'s output pins to their `peaks`. Returns the largest, or 0 if there are none.
    #[inline]
    pub fn add_output_pins(&self, drive: &Drive, peaks: &mut OutputPinPeaks) -> f64 {
        let of_disc = |disc: usize| self.output_pins[disc].as_flattened();
        drive.output_pins().map_or(0.0, |pins| peaks.add(pins, self.output_pins.len(), of_disc))
    }
}

impl Losses {
    pub fn total(&self) -> f64 {
        self.pin_friction + self.bearing_friction + self.seals + self.damping
    }

    /// Adds `scale` times `other`.
    pub fn add(&mut self, other: &Self, scale: f64) {
        self.pin_friction += scale * other.pin_friction;
        self.bearing_friction += scale * other.bearing_friction;
        self.seals += scale * other.seals;
        self.damping += scale * other.damping;
    }
}

impl FrictionState {
    /// The friction state at which `forces` were evaluated.
    pub fn of(forces: &Forces) -> Self {
        let pins = forces.pins.iter().map(|loads| loads.friction_ratio.clone()).collect();
        let deflections = forces.deformations.iter().map(|disc| disc.deflection.clone()).collect();
        Self { pins, others: forces.friction.clone(), deflections }
    }

    /// Whether this state has the same numbers of discs and pins as `forces`.
    pub fn is_compatible(&self, forces: &Forces) -> bool {
        self.pins
            .iter()
            .map(|ratios| ratios.len())
            .eq(forces.pins.iter().map(|loads| loads.friction_ratio.len()))
            && self.others.output_pins.len() == forces.friction.output_pins.len()
            && (self.deflections.iter().map(|deflection| deflection.slots.len()))
                .eq(forces.deformations.iter().map(|disc| disc.deflection.slots.len()))
    }

    /// Adopts the friction state of `forces` as the start of the next step.
    #[inline(always)]
    pub fn commit(&mut self, forces: &Forces) {
        for (ratios, loads) in self.pins.iter_mut().zip(&forces.pins) {
            ratios.copy_from_slice(&loads.friction_ratio);
        }
        for (deflection, disc) in self.deflections.iter_mut().zip(&forces.deformations) {
            deflection.slots.copy_from_slice(&disc.deflection.slots);
        }
        self.others.rotary = forces.friction.rotary;
        if !forces.output_pins.is_empty() {
            self.others.output_pins.copy_from_slice(&forces.friction.output_pins);
        }
    }
}
