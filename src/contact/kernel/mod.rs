//! The contact of all pins with one disc, on vector instructions chosen at run time.
//!
//! Let `u(x) = (cos x, sin x)`. The disc's own rotation `β` fixes the arm angle `γ`, and its centre `c`
//! is then only microns from the ideal place: `D = c − e·u(γ)`. So no search for the contact point is
//! needed. For the pin at angle `α`, with `φ = α − γ` and `S = 1 + K² − 2K·cos φ`:
//!
//! ```text
//! n  = (K·u(γ) − u(α))/√S      the ideal normal, towards the disc; t is n turned by 90°
//! s  = t·D                     how far the disc has slid along the pin
//! δ  = −n·D + κ·s²/2 − g − ε·s the penetration; g is the gap and ε its slope along the pin's path
//! n' = n − (κ·s − ε)·t         the true normal, which passes through the pin's centre
//! ```
//!
//! A pin that is out of place by `p` sees `D − p`. The shift modification is such a displacement.
//! Nothing here fuses a multiply with an add, so every instruction set gives the same bits.

mod lanes;
mod loads;
#[cfg(test)]
mod tests;

use fearless_simd::{Level, dispatch, prelude::*};
use glam::{DMat3, DVec2, DVec3};

pub(super) use self::lanes::LANES;
pub(crate) use self::loads::PinLoads;
use self::{
    lanes::{Lanes, add_outer, add_scaled, dot, pair, total3},
    loads::Figures,
};
use super::{
    law::{PinLaw, hertz_pressure},
    relief::{Reading, Relief},
};
use crate::drive::Drive;

/// How far any frictional contact creeps elastically before it slides, m.
pub(crate) const PRESLIDING: f64 = 1e-6;

/// The pins in their housing.
#[derive(Clone, Debug)]
pub(crate) struct PinRing {
    level: Level,
    blocks: Vec<Block>,
    reliefs: Vec<Option<Relief>>,
    law: PinLaw,
    /// `κ·S^1.5 = bend.0·cos φ − bend.1`, 1/m.
    bend: (f64, f64),
    pitch_radius: f64,
    shortening: f64,
    eccentricity: f64,
    circle_radius: f64,
    pin_radius: f64,
    damping: f64,
    friction: f64,
    /// The slide that the shift amounts to, per lever. Relief is given at the pin's phase, so it does not
    /// move with that slide.
    shift_slide: f64,
    /// Hertz pressure over `√(F/Re)`.
    pressure_factor: f64,
}

/// The constants of one vector of pins.
#[derive(Clone, Debug)]
struct Block {
    /// `u(α)`.
    direction: [[f64; LANES]; 2],
    /// The pin's centre, m.
    centre: [[f64; LANES]; 2],
    /// The pin's offset from the circle that the disc was ground for, m.
    offset: [[f64; LANES]; 2],
    /// The part of the gap that is the same at every phase, m.
    gap: [f64; LANES],
}

/// Where one disc is and how it moves. Triples are (x, y, rotation).
pub(crate) struct DiscMotion<'a> {
    pub disc: usize,
    pub position: DVec3,
    /// `u(γ)`.
    pub arm: DVec2,
    pub velocity: DVec3,
    /// Each pin's grip as last remembered, and how far the disc has moved since; `None` for no friction.
    pub friction: Option<(&'a [f64], DVec3)>,
}

/// How much of the stiffness and of the damping goes into a tangent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Weights {
    pub stiffness: f64,
    /// 1/s, where stiffness and damping are summed.
    pub damping: f64,
}

impl PinRing {
    pub fn new(drive: &Drive) -> Self {
        Self::on(Level::new(), drive)
    }

    fn on(level: Level, drive: &Drive) -> Self {
        let cycloid = &drive.cycloid;
        let (k, pins) = (cycloid.shortening(), cycloid.pins as f64);
        let block = |first: usize| {
            let pin = |lane: usize| {
                (DVec2::from_angle(cycloid.pin_angle(first + lane)), drive.errors.pin(first + lane))
            };
            let displaced = |radius: f64| {
                let places: [DVec2; LANES] = std::array::from_fn(|lane| {
                    let (outward, errors) = pin(lane);
                    outward.rotate(DVec2::new(radius + errors.radial, errors.tangential))
                });
                [places.map(|place| place.x), places.map(|place| place.y)]
            };
            let gap = |lane: usize| match first + lane < cycloid.pins {
                true => drive.modification.equidistant - pin(lane).1.radius,
                false => cycloid.pin_circle_radius,
            };
            Block {
                direction: [0, 1].map(|axis| std::array::from_fn(|lane| pin(lane).0[axis])),
                centre: displaced(cycloid.pin_circle_radius),
                offset: displaced(-drive.modification.shift),
                gap: std::array::from_fn(gap),
            }
        };
        Self {
            level,
            blocks: (0..cycloid.pins).step_by(LANES).map(block).collect(),
            reliefs: (0..cycloid.discs).map(|disc| Relief::new(drive, disc)).collect(),
            law: PinLaw::new(drive),
            bend: (
                k * (pins + 1.0) / cycloid.pin_circle_radius,
                (1.0 + pins * k * k) / cycloid.pin_circle_radius,
            ),
            pitch_radius: cycloid.pitch_radius(),
            shortening: k,
            eccentricity: cycloid.eccentricity,
            circle_radius: cycloid.pin_circle_radius,
            pin_radius: cycloid.pin_radius,
            damping: drive.contact.damping,
            friction: drive.contact.friction,
            shift_slide: drive.modification.shift * cycloid.shortening() / cycloid.pitch_radius(),
            pressure_factor: hertz_pressure(drive, 1.0, 1.0),
        }
    }

    /// Room for the results of one disc.
    pub fn unloaded(&self) -> PinLoads {
        let zeros = vec![0.0; self.blocks.len() * LANES];
        let [force, stress, penetration, grip] = [(); 4].map(|()| zeros.clone());
        PinLoads { force, stress, penetration, grip, ..PinLoads::default() }
    }

    /// Fills `loads`, and returns the force (x, y) and torque that the disc needs to hold the pins back.
    pub fn press(&self, motion: &DiscMotion, loads: &mut PinLoads) -> DVec3 {
        dispatch!(self.level, simd => self.press_with(simd, motion, loads))
    }

    /// The same force and torque, and their weighted derivative by the disc's position and velocity.
    pub fn linearise(&self, motion: &DiscMotion, weights: Weights) -> (DVec3, DMat3) {
        dispatch!(self.level, simd => self.linearise_with(simd, motion, weights))
    }

    #[inline(always)]
    fn press_with<S: Simd>(&self, simd: S, motion: &DiscMotion, loads: &mut PinLoads) -> DVec3 {
        let (frame, zero) = (self.frame(motion), Lanes::splat(simd, 0.0));
        let (mut resistance, mut figures) = ([zero; 3], Figures::new(zero));
        let arrays = [&mut loads.force, &mut loads.stress, &mut loads.penetration, &mut loads.grip];
        let [forces, stresses, penetrations, grips] =
            arrays.map(|array| &mut array.as_chunks_mut::<LANES>().0[..self.blocks.len()]);
        for (index, block) in self.blocks.iter().enumerate() {
            let touch = self.touch(simd, block, &frame, index);
            let (mut force, mut stress, mut grip) = (zero, zero, zero);
            if touch.penetration.simd_gt(0.0).any_true() {
                let push = self.push(simd, block, motion, &touch);
                add_scaled(&mut resistance, push.approach, push.force);
                (force, stress) = (push.force, figures.add(self, &touch, &push));
                if let Some(rub) = self.rub(&frame, &push, index) {
                    grip = rub.grip;
                    add_scaled(&mut resistance, rub.slide, rub.limit * grip);
                    figures.friction_loss += rub.limit * grip * dot(rub.slide, motion.velocity);
                }
            }
            touch.penetration.store_array(&mut penetrations[index]);
            force.store_array(&mut forces[index]);
            stress.store_array(&mut stresses[index]);
            grip.store_array(&mut grips[index]);
        }
        figures.store(self, loads);
        total3(resistance)
    }

    #[inline(always)]
    fn linearise_with<S: Simd>(&self, simd: S, motion: &DiscMotion, weights: Weights) -> (DVec3, DMat3) {
        let (frame, zero) = (self.frame(motion), Lanes::splat(simd, 0.0));
        let (mut resistance, mut columns) = ([zero; 3], [[zero; 3]; 3]);
        for (index, block) in self.blocks.iter().enumerate() {
            let touch = self.touch(simd, block, &frame, index);
            if touch.penetration.simd_gt(0.0).all_false() {
                continue;
            }
            let push = self.push(simd, block, motion, &touch);
            add_scaled(&mut resistance, push.approach, push.force);

            // At its cap, the damping force follows the elastic force.
            let spring = push.stiffness * weights.stiffness;
            let damper = push.loaded * (self.damping * weights.damping);
            let slope = spring + (push.rate * self.damping).simd_gt(push.elastic).select(spring, damper);
            add_outer(&mut columns, push.approach, push.approach, slope);
            // The normal turns as the pin slides along the curved tooth, and it turns with the disc.
            let force = push.force * weights.stiffness;
            add_outer(&mut columns, push.slide, push.slide, force * touch.curvature);
            add_scaled(&mut columns[2], push.slide, -force);
            columns[0][2] -= force * push.slide[0];
            columns[1][2] -= force * push.slide[1];

            if let Some(rub) = self.rub(&frame, &push, index) {
                add_scaled(&mut resistance, rub.slide, rub.limit * rub.grip);
                let stuck =
                    rub.grip.abs().simd_lt(1.0).select(rub.limit * (weights.stiffness / PRESLIDING), zero);
                add_outer(&mut columns, rub.slide, rub.slide, stuck);
                add_outer(&mut columns, rub.slide, push.approach, slope * rub.grip * self.friction);
            }
        }
        (total3(resistance), DMat3::from_cols(total3(columns[0]), total3(columns[1]), total3(columns[2])))
    }

    #[inline(always)]
    fn frame<'a>(&'a self, motion: &DiscMotion<'a>) -> Frame<'a> {
        let friction = motion.friction.filter(|_| self.friction > 0.0);
        Frame {
            arm: motion.arm,
            astray: motion.position.truncate() - self.eccentricity * motion.arm,
            relief: self.reliefs[motion.disc].as_ref().map(|relief| relief.read(motion.position.z)),
            friction: friction.map(|(grips, moved)| (grips.as_chunks().0, moved * (1.0 / PRESLIDING))),
        }
    }

    /// The geometry of one vector of pins.
    #[inline(always)]
    fn touch<S: Simd>(&self, simd: S, block: &Block, frame: &Frame, index: usize) -> Touch<S> {
        let (k, arm, astray, first_pin) = (self.shortening, frame.arm, frame.astray, index * LANES);
        let (ux, uy) = pair(simd, &block.direction);
        let cos = ux * arm.x + uy * arm.y;
        let root_s = (cos * (-2.0 * k) + (1.0 + k * k)).sqrt();
        let per_root_s = Lanes::splat(simd, 1.0) / root_s;
        let (nx, ny) = ((-ux + k * arm.x) * per_root_s, (-uy + k * arm.y) * per_root_s);
        let bend = cos * self.bend.0 - self.bend.1;
        let curvature = bend * per_root_s * (per_root_s * per_root_s);

        let (ox, oy) = pair(simd, &block.offset);
        let (dx, dy) = (-ox + astray.x, -oy + astray.y);
        let slide = nx * dy - ny * dx;
        // Past a tilt of one radian the parabola would bend into the pin and report a false contact.
        let mut tilt = (curvature * slide).max(-1.0).min(1.0);
        let mut penetration =
            tilt * slide * 0.5 - (nx * dx + ny * dy) - Lanes::load_array_ref(simd, &block.gap);
        let lever = (uy * arm.x - ux * arm.y) * per_root_s * self.pitch_radius;
        if let Some(relief) = &frame.relief {
            let slope = blend(simd, relief, relief.slope_weights, first_pin)
                * per_root_s
                * (1.0 / self.circle_radius);
            penetration = penetration
                - blend(simd, relief, relief.gap_weights, first_pin)
                - slope * (slide - lever * self.shift_slide);
            tilt -= slope;
        }
        Touch { normal: (nx + tilt * ny, ny - tilt * nx), root_s, curvature, lever, penetration }
    }

    /// The normal forces of one vector of pins. Damping is capped at the elastic force, so that the
    /// force neither pulls nor jumps at first touch.
    #[inline(always)]
    fn push<S: Simd>(&self, simd: S, block: &Block, motion: &DiscMotion, touch: &Touch<S>) -> Push<S> {
        let (zero, one) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 1.0));
        let (nx, ny) = touch.normal;
        let (px, py) = pair(simd, &block.centre);
        let (rx, ry) = (px - motion.position.x, py - motion.position.y);
        let approach = [-nx, -ny, ry * nx - rx * ny];
        let penetration = touch.penetration.max(0.0);
        let radius = (touch.curvature * self.pin_radius + 1.0) * self.pin_radius;

        let (elastic, stiffness) = if let PinLaw::Linear { stiffness } = self.law {
            (penetration * stiffness, Lanes::splat(simd, stiffness))
        } else {
            let (mut elastic, mut stiffness) = ([0.0; LANES], [0.0; LANES]);
            for (lane, &penetration) in penetration.as_array().iter().enumerate().filter(|lane| *lane.1 > 0.0)
            {
                (elastic[lane], stiffness[lane]) = self.law.respond(penetration, radius[lane]);
            }
            (Lanes::load_array(simd, elastic), Lanes::load_array(simd, stiffness))
        };
        let rate = dot(approach, motion.velocity);
        let force = elastic + (rate * self.damping).max(-elastic).min(elastic);
        let loaded = force.simd_gt(0.0).select(one, zero);
        let slide = [-ny, nx, rx * nx + ry * ny];
        Push { approach, slide, radius, rate, elastic, force, loaded, stiffness: stiffness * loaded }
    }

    /// Friction on one vector of pins, if there is any: a stiff spring along the tangent that slides at
    /// the Coulomb limit. It acts at the pin's surface, not at its centre.
    #[inline(always)]
    fn rub<S: Simd>(&self, frame: &Frame, push: &Push<S>, index: usize) -> Option<Rub<S>> {
        let (grips, moved) = frame.friction?;
        let slide = [push.slide[0], push.slide[1], push.slide[2] + self.pin_radius];
        let grip = Lanes::load_array_ref(push.force.simd, &grips[index]) + dot(slide, moved);
        Some(Rub { slide, grip: grip.max(-1.0).min(1.0) * push.loaded, limit: push.force * self.friction })
    }
}

/// What all pins share at one position of a disc.
struct Frame<'a> {
    /// `u(γ)`.
    arm: DVec2,
    /// `D`, m.
    astray: DVec2,
    relief: Option<Reading<'a>>,
    /// The grips as last remembered, and the displacement since over the presliding distance.
    friction: Option<(&'a [[f64; LANES]], DVec3)>,
}

/// Where a vector of pins meets the tooth.
struct Touch<S: Simd> {
    /// `n'`.
    normal: (Lanes<S>, Lanes<S>),
    /// `√S`.
    root_s: Lanes<S>,
    /// `κ`, 1/m.
    curvature: Lanes<S>,
    /// `zc·e·sin φ/√S`, m.
    lever: Lanes<S>,
    /// `δ`, m.
    penetration: Lanes<S>,
}

/// The normal forces on a vector of pins.
struct Push<S: Simd> {
    /// The gradient of the penetration by the disc's position.
    approach: [Lanes<S>; 3],
    /// The gradient of the disc's slide past the pin's centre.
    slide: [Lanes<S>; 3],
    /// `Re`, m.
    radius: Lanes<S>,
    /// Of the penetration, m/s.
    rate: Lanes<S>,
    /// N.
    elastic: Lanes<S>,
    /// With the damping force, N.
    force: Lanes<S>,
    /// 1 or 0.
    loaded: Lanes<S>,
    /// Of the elastic force, N/m.
    stiffness: Lanes<S>,
}

/// The friction on a vector of pins.
struct Rub<S: Simd> {
    /// The gradient of the slide at the surface by the disc's position.
    slide: [Lanes<S>; 3],
    grip: Lanes<S>,
    /// N.
    limit: Lanes<S>,
}

#[inline(always)]
fn blend<S: Simd>(simd: S, relief: &Reading, weights: [f64; 4], first_pin: usize) -> Lanes<S> {
    let mut sum = Lanes::splat(simd, 0.0);
    for (stretch, weight) in relief.stretches.iter().zip(weights) {
        sum += Lanes::from_slice(simd, &stretch[first_pin..first_pin + LANES]) * weight;
    }
    sum
}
