//! Friction that holds at standstill: a stiff spring that slides once it reaches the Coulomb limit.
//!
//! Its state is the *grip*: the force over its limit, from −1 to 1. The grip changes by one over the
//! presliding distance, so nothing depends on the sign of a small speed and nothing chatters or creeps.

use fearless_simd::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    Forces, Weights,
    abreast::ROWS,
    four::{ABREAST, Four},
};
use crate::{
    contact::kernel::PRESLIDING,
    drive::{Bearing, MAX_DISCS},
    lanes::PackedList,
};

/// The grips of what turns in something else.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct TurningGrips {
    /// By disc and row of cranks.
    pub disc_bearings: [[[f64; ABREAST]; ROWS]; MAX_DISCS],
    /// By row of cranks.
    pub support_bearings: [[f64; ABREAST]; ROWS],
    /// In the first lane.
    pub main_bearing: [f64; ABREAST],
    /// The input's and the output's, in the first two lanes.
    pub seals: [f64; ABREAST],
}

/// The grip of every frictional contact.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Grips {
    /// By disc and pin.
    pub(super) pins: Vec<PackedList>,
    pub(super) turning: TurningGrips,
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
        self.pins.iter().map(|grips| grips.len()).eq(forces.pins.iter().map(|loads| loads.grip.len()))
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
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Rub {
    /// The Coulomb torque without load, N·m.
    fixed: f64,
    /// The Coulomb torque per radial load, m.
    per_load: f64,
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
}

/// Four [`Rub`]s side by side.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rubs {
    fixed: [f64; ABREAST],
    per_load: [f64; ABREAST],
    drag: [f64; ABREAST],
    take_up: [f64; ABREAST],
}

/// Four bodies that turn in four others.
pub(super) struct Turning<'a, S: Simd> {
    /// The radial load, N.
    pub load: Four<S>,
    /// rad/s.
    pub speed: Four<S>,
    /// The grips as last remembered, and the turn since; `None` leaves friction out.
    pub friction: Option<(&'a [f64; ABREAST], Four<S>)>,
}

/// What [`Rubs`] do to a [`Turning`].
pub(super) struct Rubbing<S: Simd> {
    /// N·m.
    pub torque: Four<S>,
    pub grip: Four<S>,
    /// N·m/rad.
    stiffness: Four<S>,
    /// N·m·s/rad.
    drag: Four<S>,
}

impl Rubs {
    /// `None` if none of them resists at all.
    pub fn new(rubs: [Rub; ABREAST]) -> Option<Self> {
        rubs.iter().any(|rub| rub.fixed + rub.per_load + rub.drag > 0.0).then(|| Self {
            fixed: rubs.map(|rub| rub.fixed),
            per_load: rubs.map(|rub| rub.per_load),
            drag: rubs.map(|rub| rub.drag),
            take_up: rubs.map(|rub| rub.take_up),
        })
    }

    #[inline(always)]
    pub fn resist<S: Simd>(&self, Turning { load, speed, friction }: Turning<S>) -> Rubbing<S> {
        let (simd, zero) = (load.simd, Four::splat(load.simd, 0.0));
        let limit = Four::load_array(simd, self.fixed) + Four::load_array(simd, self.per_load) * load;
        let (drag, take_up) = (Four::load_array(simd, self.drag), Four::load_array(simd, self.take_up));
        let (mut grip, mut stiffness) = (zero, zero);
        if let Some((grips, turn)) = friction {
            let unbounded = Four::load_array_ref(simd, grips) + take_up * turn;
            grip = unbounded.max(-1.0).min(1.0);
            stiffness = unbounded.abs().simd_lt(1.0).select(limit * take_up, zero);
        }
        Rubbing { torque: limit * grip + drag * speed, grip, stiffness, drag }
    }
}

impl<S: Simd> Rubbing<S> {
    /// The weighted derivative of the torque by the turn.
    #[inline(always)]
    pub fn slope(&self, weights: Weights) -> Four<S> {
        self.stiffness * weights.stiffness + self.drag * weights.damping
    }
}
