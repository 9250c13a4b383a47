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

use fearless_simd::{Level, dispatch, f64x4, prelude::*};
use glam::{DMat3, DVec2, DVec3};

use super::{
    law::{PinLaw, hertz_pressure},
    relief::{Reading, Relief},
};
use crate::drive::Drive;

/// Pins per vector.
pub(super) const LANES: usize = 4;
type Lanes<S> = f64x4<S>;

/// How far any frictional contact creeps elastically before it slides, m.
pub(crate) const PRESLIDING: f64 = 1e-6;

/// The pins in their housing.
#[derive(Clone, Debug)]
pub(crate) struct PinRing {
    level: Level,
    blocks: Vec<Block>,
    reliefs: Vec<Option<Relief>>,
    law: PinLaw,
    pins: f64,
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

/// The pins of one disc. Arrays are by pin, padded with unloaded pins to whole vectors.
#[derive(Clone, Debug, Default)]
pub(crate) struct PinLoads {
    /// Normal force, N.
    pub force: Vec<f64>,
    /// Hertz pressure, Pa.
    pub stress: Vec<f64>,
    /// Negative where there is a gap, m.
    pub penetration: Vec<f64>,
    /// Friction over its limit, from −1 to 1.
    pub grip: Vec<f64>,
    /// The force (x, y) and torque that the disc needs to hold the pins back.
    pub resistance: DVec3,
    pub loaded: f64,
    /// N.
    pub peak_force: f64,
    /// Pa.
    pub peak_stress: f64,
    /// The fastest sliding at a loaded pin, per rad/s of the disc, m.
    pub peak_sliding: f64,
    /// The largest pressure times sliding speed, per rad/s of the disc, Pa·m.
    pub peak_stress_times_sliding: f64,
    /// `Σ k·l²` over the loaded pins, N·m/rad.
    pub mesh_stiffness: f64,
    /// J.
    pub energy: f64,
    /// W.
    pub damping_loss: f64,
    /// W.
    pub friction_loss: f64,
}

impl PinRing {
    pub fn new(drive: &Drive) -> Self {
        Self::on(Level::new(), drive)
    }

    fn on(level: Level, drive: &Drive) -> Self {
        let cycloid = &drive.cycloid;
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
            pins: cycloid.pins as f64,
            shortening: cycloid.shortening(),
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

    /// Fills `loads`. With `weights`, also returns the derivative of its `resistance` by the disc's
    /// position and velocity, so weighted.
    pub fn press(&self, motion: &DiscMotion, weights: Option<Weights>, loads: &mut PinLoads) -> DMat3 {
        dispatch!(self.level, simd => self.press_with(simd, motion, weights, loads))
    }

    #[inline(always)]
    fn press_with<S: Simd>(
        &self,
        simd: S,
        motion: &DiscMotion,
        weights: Option<Weights>,
        loads: &mut PinLoads,
    ) -> DMat3 {
        let relief = self.reliefs[motion.disc].as_ref().map(|relief| relief.read(motion.position.z));
        let friction = motion.friction.filter(|_| self.friction > 0.0);
        let zero = Lanes::splat(simd, 0.0);
        let mut sums = Sums::new(zero);

        for (index, block) in self.blocks.iter().enumerate() {
            let pins = index * LANES..(index + 1) * LANES;
            let touch = self.touch(simd, block, motion, relief.as_ref(), pins.start);
            touch.penetration.store_slice(&mut loads.penetration[pins.clone()]);
            let (mut force, mut stress, mut grip) = (zero, zero, zero);
            if touch.penetration.simd_gt(0.0).any_true() {
                let push = self.push(simd, block, motion, &touch, &mut sums);
                (force, stress) = (push.force, push.stress);
                if let Some(weights) = weights {
                    sums.add_normal_tangent(&touch, &push, weights);
                }
                if let Some((before, moved)) = friction {
                    let slip = (Lanes::from_slice(simd, &before[pins.clone()]), moved);
                    grip = self.rub(motion, &push, slip, weights, &mut sums);
                }
            }
            force.store_slice(&mut loads.force[pins.clone()]);
            stress.store_slice(&mut loads.stress[pins.clone()]);
            grip.store_slice(&mut loads.grip[pins]);
        }

        loads.resistance = total3(sums.resistance);
        loads.loaded = total(sums.loaded);
        loads.peak_force = sums.peak_force.reduce_max();
        loads.peak_stress = sums.peak_stress.reduce_max();
        loads.peak_sliding = sums.peak_sliding.reduce_max();
        loads.peak_stress_times_sliding = sums.peak_stress_times_sliding.reduce_max();
        loads.mesh_stiffness = total(sums.mesh_stiffness);
        loads.energy = self.law.energy(total(sums.force_times_penetration), total(sums.force_squared));
        loads.damping_loss = total(sums.damping_loss);
        loads.friction_loss = total(sums.friction_loss);
        match weights {
            Some(_) => {
                DMat3::from_cols(total3(sums.tangent[0]), total3(sums.tangent[1]), total3(sums.tangent[2]))
            }
            None => DMat3::ZERO,
        }
    }

    /// The geometry of one vector of pins.
    #[inline(always)]
    fn touch<S: Simd>(
        &self,
        simd: S,
        block: &Block,
        motion: &DiscMotion,
        relief: Option<&Reading>,
        first_pin: usize,
    ) -> Touch<S> {
        let (k, arm) = (self.shortening, motion.arm);
        let (ux, uy) = pair(simd, &block.direction);
        let cos = ux * arm.x + uy * arm.y;
        let root_s = (cos * (-2.0 * k) + (1.0 + k * k)).sqrt();
        let per_root_s = Lanes::splat(simd, 1.0) / root_s;
        let (nx, ny) = ((-ux + k * arm.x) * per_root_s, (-uy + k * arm.y) * per_root_s);
        let bend = cos * (k * (self.pins + 1.0) / self.circle_radius)
            - (1.0 + self.pins * k * k) / self.circle_radius;
        let curvature = bend * per_root_s * (per_root_s * per_root_s);

        let astray = motion.position.truncate() - self.eccentricity * arm;
        let (ox, oy) = pair(simd, &block.offset);
        let (dx, dy) = (-ox + astray.x, -oy + astray.y);
        let slide = nx * dy - ny * dx;
        // Past a tilt of one radian the parabola would bend into the pin and report a false contact.
        let mut tilt = (curvature * slide).max(-1.0).min(1.0);
        let mut penetration =
            tilt * slide * 0.5 - (nx * dx + ny * dy) - Lanes::load_array_ref(simd, &block.gap);
        let lever = (uy * arm.x - ux * arm.y) * per_root_s * ((self.pins - 1.0) * self.eccentricity);
        if let Some(relief) = relief {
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
    fn push<S: Simd>(
        &self,
        simd: S,
        block: &Block,
        motion: &DiscMotion,
        touch: &Touch<S>,
        sums: &mut Sums<S>,
    ) -> Push<S> {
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
            for lane in 0..LANES {
                (elastic[lane], stiffness[lane]) = self.law.respond(penetration[lane], radius[lane]);
            }
            (Lanes::load_array(simd, elastic), Lanes::load_array(simd, stiffness))
        };
        let rate = dot(approach, motion.velocity);
        let viscous = rate * self.damping;
        let capped = viscous.max(-elastic).min(elastic);
        let force = elastic + capped;
        let stress = (force / radius).sqrt() * self.pressure_factor;
        let loaded = force.simd_gt(0.0).select(one, zero);
        let stiffness = stiffness * loaded;

        add_scaled(&mut sums.resistance, approach, force);
        sums.loaded += loaded;
        sums.peak_force = sums.peak_force.max(force);
        sums.peak_stress = sums.peak_stress.max(stress);
        let sliding = (touch.root_s * self.circle_radius - self.pin_radius) * loaded;
        sums.peak_sliding = sums.peak_sliding.max(sliding);
        sums.peak_stress_times_sliding = sums.peak_stress_times_sliding.max(stress * sliding);
        sums.mesh_stiffness += stiffness * touch.lever * touch.lever;
        sums.force_times_penetration += elastic * penetration;
        sums.force_squared += elastic * elastic;
        sums.damping_loss += capped * rate;

        let at_cap = viscous.simd_gt(elastic);
        Push {
            approach,
            slide: [-ny, nx, rx * nx + ry * ny],
            force,
            stress,
            stiffness: at_cap.select(stiffness * 2.0, stiffness),
            damping: at_cap.select(zero, loaded * self.damping),
        }
    }

    /// Friction on one vector of pins: a stiff spring along the tangent that slides at the Coulomb
    /// limit. Returns the new grip.
    #[inline(always)]
    fn rub<S: Simd>(
        &self,
        motion: &DiscMotion,
        push: &Push<S>,
        (before, moved): (Lanes<S>, DVec3),
        weights: Option<Weights>,
        sums: &mut Sums<S>,
    ) -> Lanes<S> {
        let zero = Lanes::splat(before.simd, 0.0);
        // Friction acts at the pin's surface, not at its centre.
        let slide = [push.slide[0], push.slide[1], push.slide[2] + self.pin_radius];
        let unlimited = before + dot(slide, moved / PRESLIDING);
        let grip = push.force.simd_gt(0.0).select(unlimited.max(-1.0).min(1.0), zero);
        let limit = push.force * self.friction;
        add_scaled(&mut sums.resistance, slide, limit * grip);
        sums.friction_loss += limit * grip * dot(slide, motion.velocity);
        if let Some(weights) = weights {
            let stuck = unlimited.abs().simd_lt(1.0).select(limit * (weights.stiffness / PRESLIDING), zero);
            sums.add_outer(slide, slide, stuck);
            sums.add_outer(slide, push.approach, push.tangent(weights) * grip * self.friction);
        }
        grip
    }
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
    force: Lanes<S>,
    stress: Lanes<S>,
    /// The force's derivative by the penetration.
    stiffness: Lanes<S>,
    /// The force's derivative by the rate of penetration.
    damping: Lanes<S>,
}

impl<S: Simd> Push<S> {
    #[inline(always)]
    fn tangent(&self, weights: Weights) -> Lanes<S> {
        self.stiffness * weights.stiffness + self.damping * weights.damping
    }
}

/// Running totals over the pins, lane by lane.
struct Sums<S: Simd> {
    resistance: [Lanes<S>; 3],
    /// By column.
    tangent: [[Lanes<S>; 3]; 3],
    loaded: Lanes<S>,
    peak_force: Lanes<S>,
    peak_stress: Lanes<S>,
    peak_sliding: Lanes<S>,
    peak_stress_times_sliding: Lanes<S>,
    mesh_stiffness: Lanes<S>,
    force_times_penetration: Lanes<S>,
    force_squared: Lanes<S>,
    damping_loss: Lanes<S>,
    friction_loss: Lanes<S>,
}

impl<S: Simd> Sums<S> {
    #[inline(always)]
    fn new(zero: Lanes<S>) -> Self {
        Self {
            resistance: [zero; 3],
            tangent: [[zero; 3]; 3],
            loaded: zero,
            peak_force: zero,
            peak_stress: zero,
            peak_sliding: zero,
            peak_stress_times_sliding: zero,
            mesh_stiffness: zero,
            force_times_penetration: zero,
            force_squared: zero,
            damping_loss: zero,
            friction_loss: zero,
        }
    }

    /// Adds `scale·left·rightᵀ` to the tangent.
    #[inline(always)]
    fn add_outer(&mut self, left: [Lanes<S>; 3], right: [Lanes<S>; 3], scale: Lanes<S>) {
        add_scaled(&mut self.tangent[0], left, right[0] * scale);
        add_scaled(&mut self.tangent[1], left, right[1] * scale);
        add_scaled(&mut self.tangent[2], left, right[2] * scale);
    }

    /// Adds the contact's own stiffness, and the force times the second derivative of the penetration:
    /// the normal turns as the pin slides along the curved tooth, and it turns with the disc.
    #[inline(always)]
    fn add_normal_tangent(&mut self, touch: &Touch<S>, push: &Push<S>, weights: Weights) {
        let force = push.force * weights.stiffness;
        self.add_outer(push.approach, push.approach, push.tangent(weights));
        self.add_outer(push.slide, push.slide, force * touch.curvature);
        add_scaled(&mut self.tangent[2], push.slide, -force);
        self.tangent[0][2] -= force * push.slide[0];
        self.tangent[1][2] -= force * push.slide[1];
    }
}

#[inline(always)]
fn pair<S: Simd>(simd: S, [x, y]: &[[f64; LANES]; 2]) -> (Lanes<S>, Lanes<S>) {
    (Lanes::load_array_ref(simd, x), Lanes::load_array_ref(simd, y))
}

#[inline(always)]
fn blend<S: Simd>(simd: S, relief: &Reading, weights: [f64; 4], first_pin: usize) -> Lanes<S> {
    let mut sum = Lanes::splat(simd, 0.0);
    for (stretch, weight) in relief.stretches.iter().zip(weights) {
        sum += Lanes::from_slice(simd, &stretch[first_pin..first_pin + LANES]) * weight;
    }
    sum
}

#[inline(always)]
fn dot<S: Simd>([x, y, z]: [Lanes<S>; 3], other: DVec3) -> Lanes<S> {
    x * other.x + y * other.y + z * other.z
}

#[inline(always)]
fn add_scaled<S: Simd>(sum: &mut [Lanes<S>; 3], [x, y, z]: [Lanes<S>; 3], scale: Lanes<S>) {
    *sum = [sum[0] + x * scale, sum[1] + y * scale, sum[2] + z * scale];
}

/// The sum of the lanes, in an order that does not depend on the instruction set.
#[inline(always)]
fn total<S: Simd>(lanes: Lanes<S>) -> f64 {
    let [a, b, c, d] = lanes.to_array();
    (a + c) + (b + d)
}

#[inline(always)]
fn total3<S: Simd>([x, y, z]: [Lanes<S>; 3]) -> DVec3 {
    DVec3::new(total(x), total(y), total(z))
}

#[cfg(test)]
mod tests;
