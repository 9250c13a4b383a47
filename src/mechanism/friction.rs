//! Friction that holds at standstill: a stiff spring that slides once it reaches the Coulomb limit.
//!
//! Its state is the *grip*: the force over its limit, from −1 to 1. The grip changes by one over the
//! presliding distance, so nothing depends on the sign of a small speed and nothing chatters or creeps.

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::{Assembly, Forces};
use crate::{
    contact::kernel::PRESLIDING,
    drive::{Bearing, MAX_CRANKS, MAX_DISCS},
};

/// Where a turning contact keeps its grip in [`TurningGrips`]. The bearings on the cranks are by disc
/// and crank, and then the supports by crank.
pub(super) type Slot = (usize, usize);
pub(super) const SUPPORTS: usize = MAX_DISCS;
pub(super) const MAIN_BEARING: Slot = (SUPPORTS + 1, 0);
pub(super) const INPUT_SEAL: Slot = (SUPPORTS + 1, 1);
pub(super) const OUTPUT_SEAL: Slot = (SUPPORTS + 1, 2);
pub(super) type TurningGrips = [[f64; MAX_CRANKS]; MAX_DISCS + 2];

/// The grip of every frictional contact.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Grips {
    /// By disc and pin.
    pub(super) pins: Vec<Vec<f64>>,
    turning: TurningGrips,
}

impl Grips {
    /// The grips in `forces`.
    pub fn of(forces: &Forces) -> Self {
        Self {
            pins: forces.pins.iter().map(|loads| loads.grip.clone()).collect(),
            turning: forces.turning_grips,
        }
    }

    /// Whether these are the grips of the same pins as in `forces`.
    pub fn fit(&self, forces: &Forces) -> bool {
        self.pins.iter().map(Vec::len).eq(forces.pins.iter().map(|loads| loads.grip.len()))
    }

    /// Takes over the grips in `forces`.
    pub fn remember(&mut self, forces: &Forces) {
        for (grips, loads) in self.pins.iter_mut().zip(&forces.pins) {
            grips.copy_from_slice(&loads.grip);
        }
        self.turning = forces.turning_grips;
    }
}

/// Friction and drag against the turning of one body in another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rub {
    /// The Coulomb torque without load, N·m.
    fixed: f64,
    /// The Coulomb torque per radial load, m.
    pub per_load: f64,
    /// N·m·s/rad.
    drag: f64,
    /// Change of grip per relative turn, 1/rad.
    take_up: f64,
}

impl Rub {
    pub fn seal(torque: f64, drag: f64, radius: f64) -> Self {
        Self { fixed: torque, per_load: 0.0, drag, take_up: radius / PRESLIDING }
    }

    pub fn bearing(bearing: &Bearing) -> Self {
        let radius = bearing.bore / 2.0;
        Self { per_load: bearing.friction * radius, ..Self::seal(0.0, bearing.drag, radius) }
    }

    /// Adds the torque between `body` and a `hub`, or the housing if there is none, under a radial
    /// `load`. Returns the power lost.
    #[inline]
    pub fn add(
        &self,
        assembly: &mut Assembly,
        slot: Slot,
        hub: Option<usize>,
        body: usize,
        load: f64,
    ) -> f64 {
        if self.fixed + self.per_load + self.drag == 0.0 {
            return 0.0;
        }
        let Assembly { layout, motion, forces, tangent, .. } = assembly;
        let relative = |of: &super::Vector| of[body].z - hub.map_or(0.0, |hub| of[hub].z);
        let limit = self.fixed + self.per_load * load;
        let (grip, stiffness) = motion.friction.map_or((0.0, 0.0), |(grips, moved)| {
            let grip = grips.turning[slot.0][slot.1] + self.take_up * relative(moved);
            (grip.clamp(-1.0, 1.0), if grip.abs() < 1.0 { limit * self.take_up } else { 0.0 })
        });
        let speed = relative(motion.velocity);
        let torque = limit * grip + self.drag * speed;
        forces.turning_grips[slot.0][slot.1] = grip;
        forces.resistance[body].z += torque;
        if let Some(hub) = hub {
            forces.resistance[hub].z -= torque;
        }
        if let Some(tangent) = tangent {
            let slope = tangent.weights.stiffness * stiffness + tangent.weights.damping * self.drag;
            tangent.add_diagonal(body, slope * DVec3::Z);
            if let Some(hub) = hub {
                tangent.add_diagonal(hub, slope * DVec3::Z);
                tangent.coupling[hub][body - layout.hubs()].z_axis.z -= slope;
            }
        }
        torque * speed
    }
}
