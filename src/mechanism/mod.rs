//! The drive's coordinates and the force elements between them.
//!
//! A [`Mechanism`] is constant. Given a [`Motion`], it fills [`Forces`] and, if asked, a [`Tangent`],
//! without allocating. The static solver and both time models all go through it.

mod bearing;
mod bearings;
mod coordinates;
mod factors;
mod friction;
mod spur;
mod tangent;
#[cfg(test)]
mod tests;
mod turn;

pub(crate) use coordinates::{CARRIER, Layout, SHAFT, Vector};
pub(crate) use factors::Factors;
pub(crate) use friction::Grips;
use glam::{DMat3, DVec2, DVec3};
pub(crate) use tangent::Tangent;
pub(crate) use turn::direction;

use self::{bearings::BearingSet, friction::Rub, spur::SpurStage};
pub(crate) use crate::contact::kernel::Weights;
use crate::{
    contact::kernel::{DiscMotion, PinLoads, PinRing},
    drive::{Drive, MAX_CRANKS, MAX_DISCS},
};

/// A drive, ready to be evaluated.
#[derive(Clone, Debug)]
pub(crate) struct Mechanism {
    pub drive: Drive,
    pub layout: Layout,
    pins: PinRing,
    bearings: BearingSet,
    spur: SpurStage,
    input_seal: Rub,
    output_seal: Rub,
}

/// The kinds of force element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Element {
    Pins,
    DiscBearings,
    SupportBearings,
    MainBearing,
    /// The spur meshes, with the twist of the cranks.
    FirstStage,
    InputShaft,
    Seals,
}

impl Element {
    pub const ALL: [Self; 7] = [
        Self::Pins,
        Self::DiscBearings,
        Self::SupportBearings,
        Self::MainBearing,
        Self::FirstStage,
        Self::InputShaft,
        Self::Seals,
    ];
}

/// Where the bodies are and how they move.
#[derive(Clone, Copy)]
pub(crate) struct Motion<'a> {
    pub position: &'a Vector,
    pub velocity: &'a Vector,
    /// The grips as last remembered and the displacement since; `None` leaves friction out.
    pub friction: Option<(&'a Grips, &'a Vector)>,
}

/// What the force elements do at one [`Motion`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Forces {
    /// What each coordinate needs to hold the elements back, N or N·m.
    pub resistance: Vector,
    /// By disc.
    pub pins: Vec<PinLoads>,
    /// The force of the eccentric on the disc, by disc and crank, as (radial, tangential), N.
    pub disc_bearings: [[DVec2; MAX_CRANKS]; MAX_DISCS],
    /// The force of the carrier on each crank, as (radial, tangential), N.
    pub support_bearings: [DVec2; MAX_CRANKS],
    /// The force of the housing on the carrier, as (x, y), N.
    pub main_bearing: DVec2,
    /// Along each spur mesh's line of action, positive when the sun drives forwards, N.
    pub spur: [f64; MAX_CRANKS],
    /// `Σ k·l²` over the loaded pins of all discs, N·m/rad.
    pub mesh_stiffness: f64,
    /// Elastic energy, J.
    pub energy: f64,
    pub losses: Losses,
    turning_grips: friction::TurningGrips,
}

/// Power lost, in W, or its integral, in J.
#[derive(Clone, Copy, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Losses {
    pub pin_friction: f64,
    /// Friction and drag in all bearings.
    pub bearing_friction: f64,
    /// The seals and the lubricant's drag on the input.
    pub seals: f64,
    /// The dampers in contacts, bearings and the shaft.
    pub damping: f64,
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

/// One evaluation under way: what every element reads and what it adds to.
struct Assembly<'a> {
    layout: Layout,
    motion: Motion<'a>,
    /// `u(rotation)` of each body.
    turned: [DVec2; coordinates::MAX_BODIES],
    /// The outward direction at each crank's site in the carrier.
    outward: [DVec2; MAX_CRANKS],
    forces: &'a mut Forces,
    tangent: Option<&'a mut Tangent>,
}

impl Mechanism {
    pub fn new(drive: &Drive) -> Self {
        let ([sun_radius, _], seals) = (drive.first_stage.pitch_radii(), drive.seals);
        Self {
            drive: drive.clone(),
            layout: Layout::new(drive),
            pins: PinRing::new(drive),
            bearings: BearingSet::new(drive),
            spur: SpurStage::new(drive),
            input_seal: Rub::seal(seals.input_torque, seals.input_drag, sun_radius),
            output_seal: Rub::seal(seals.output_torque, 0.0, drive.cycloid.pin_circle_radius),
        }
    }

    /// Room for the results of an evaluation.
    pub fn unloaded(&self) -> Forces {
        Forces { pins: vec![self.pins.unloaded(); self.layout.discs], ..Forces::default() }
    }

    /// Fills `forces`. Or, given a `tangent`, fills it with the weighted derivatives of their resistance;
    /// the rest of `forces` is then not to be read.
    pub fn evaluate(&self, motion: Motion, forces: &mut Forces, tangent: Option<&mut Tangent>) {
        self.evaluate_only(&Element::ALL, motion, forces, tangent);
    }

    /// [`evaluate`](Self::evaluate), as if the drive had only these `elements`.
    pub fn evaluate_only(
        &self,
        elements: &[Element],
        motion: Motion,
        forces: &mut Forces,
        mut tangent: Option<&mut Tangent>,
    ) {
        let layout = self.layout;
        (forces.resistance, forces.energy, forces.losses) = Default::default();
        if let Some(tangent) = &mut tangent {
            tangent.clear();
        }
        let mut assembly = Assembly {
            layout,
            motion,
            turned: Default::default(),
            outward: Default::default(),
            forces,
            tangent,
        };
        for body in CARRIER..layout.bodies() {
            assembly.turned[body] = direction(motion.position[body].z);
        }
        for crank in 0..layout.cranks {
            assembly.outward[crank] = assembly.turned[CARRIER].rotate(self.bearings.sites[crank]);
        }
        for element in elements {
            match element {
                Element::Pins => self.add_pins(&mut assembly),
                Element::DiscBearings => self.bearings.add_disc_bearings(&mut assembly),
                Element::SupportBearings => self.bearings.add_support_bearings(&mut assembly),
                Element::MainBearing => self.bearings.add_main_bearing(&mut assembly),
                Element::FirstStage => self.spur.add_meshes(&mut assembly),
                Element::InputShaft => self.spur.add_shaft(&mut assembly),
                Element::Seals => self.add_seals(&mut assembly),
            }
        }
    }

    fn add_pins(&self, assembly: &mut Assembly) {
        let Assembly { motion, forces, tangent, .. } = assembly;
        forces.mesh_stiffness = 0.0;
        for (disc, loads) in forces.pins.iter_mut().enumerate() {
            let body = self.layout.disc(disc);
            let position = motion.position[body];
            let disc_motion = DiscMotion {
                disc,
                position,
                arm: direction(self.drive.cycloid.arm_angle(disc, position.z)),
                velocity: motion.velocity[body],
                friction: motion.friction.map(|(grips, moved)| (&grips.pins[disc][..], moved[body])),
            };
            if let Some(tangent) = tangent {
                let (resistance, block) = self.pins.linearise(&disc_motion, tangent.weights);
                forces.resistance[body] += resistance;
                tangent.diagonal[body] += block;
                continue;
            }
            forces.resistance[body] += self.pins.press(&disc_motion, loads);
            forces.mesh_stiffness += loads.mesh_stiffness;
            forces.energy += loads.energy;
            forces.losses.damping += loads.damping_loss;
            forces.losses.pin_friction += loads.friction_loss;
        }
    }

    fn add_seals(&self, assembly: &mut Assembly) {
        assembly.forces.losses.seals += self.input_seal.add(assembly, friction::INPUT_SEAL, None, SHAFT, 0.0)
            + self.output_seal.add(assembly, friction::OUTPUT_SEAL, None, CARRIER, 0.0);
    }
}

/// `left·rightᵀ`.
fn outer(left: DVec3, right: DVec3) -> DMat3 {
    DMat3::from_cols(left * right.x, left * right.y, left * right.z)
}
