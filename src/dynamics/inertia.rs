//! The mass of each coordinate, which is the only difference between the two models.

use glam::{DVec2, DVec3};

use super::operation::{ModelKind, Operation};
use crate::{
    ErrorCode, Result,
    drive::Drive,
    lanes::direction,
    mechanism::{LINK, Mechanism, OUTPUT, Topology, Vector},
    statics::{
        Pose, Statics,
        modes::{Mounting, TwoMass},
    },
};

/// Positions over which the first mode is averaged.
const POSITIONS: usize = 4;

/// The first torsional mode, taken to have the shape of the static deflection under output torque.
pub(crate) struct FirstMode {
    /// Torsional stiffness of the drive with its input held, N·m/rad.
    pub stiffness: f64,
    /// The damping coefficient that its own dampers give to that deflection, N·m·s/rad.
    pub damping: f64,
    /// The squared mode shape `(x/xψ)²` of each coordinate, normalised to the output's rotation.
    shape_squared: Vector,
    /// `Σ m·(x/xψ)²` over the coordinates that have no mass in the torsional model, kg·m².
    carried: f64,
    /// The greatest diagonal stiffness of each coordinate, that is, with all others held, N/m or N·m/rad.
    diagonal_stiffness: Vector,
}

/// The mass of each coordinate in one model.
#[derive(Clone, Debug)]
pub(super) struct Inertia {
    /// Mass or inertia of each coordinate, without the load's inertia, kg or kg·m².
    pub masses: Vector,
    /// The diagonal stiffness of each coordinate under load, that is, with all others held, N/m or N·m/rad.
    pub stiffnesses: Vector,
    /// The unbalance of each disc, if the discs have no mass: mass times eccentricity at crank angle 0, kg·m.
    unbalances: Vec<DVec2>,
}

impl FirstMode {
    /// The mode under an output `torque` that is not zero.
    pub fn new(statics: &mut Statics, torque: f64) -> Result<Self> {
        let mechanism = &statics.mechanism;
        let (topology, masses) = (mechanism.topology, mechanism.masses(0.0));
        let integrated = mechanism.torsional_dofs();
        let massless = topology.vector(|body| masses[body] * (1.0 - integrated[body]));
        // The positions are spread over half a crank turn, and evenly over the pin mesh's cycle.
        let cycloid = &mechanism.drive.cycloid;
        let cycles = (cycloid.lobes() / (2 * POSITIONS)) as f64 + 1.0 / POSITIONS as f64;
        let spacing = cycles * std::f64::consts::TAU / (cycloid.pins * cycloid.lobes()) as f64;

        let mut mode = Self {
            stiffness: 0.0,
            damping: 0.0,
            shape_squared: Vector::ZERO,
            carried: 0.0,
            diagonal_stiffness: Vector::ZERO,
        };
        for position in 0..POSITIONS {
            statics.solve(Pose { angle: position as f64 * spacing, torque, ..Pose::default() })?;
            let slack = || {
                ErrorCode::Unstable
                    .failed(format!("the drive is not stable under {torque:.4} N·m; check its stiffnesses"))
            };
            let compliance = statics.compliance().ok_or_else(slack)?;
            let shape = compliance.shape;
            if statics.mechanism.drive.damping_ratio.is_some() {
                mode.damping += statics.torsional_damping(&compliance) / POSITIONS as f64;
            }
            mode.stiffness += 1.0 / (compliance.total * POSITIONS as f64);
            mode.shape_squared = topology
                .vector(|body| mode.shape_squared[body] + shape[body] * shape[body] / POSITIONS as f64);
            let diagonal = statics.diagonal_stiffness();
            mode.diagonal_stiffness =
                topology.vector(|body| mode.diagonal_stiffness[body].max(diagonal[body]));
        }
        mode.carried = topology.dot(&massless, &mode.shape_squared);
        Ok(mode)
    }

    /// The generalised-α method overstates a mass by `(ωh)²/4`, which would lower the first mode by a few
    /// parts in a thousand: as much as its damping ratio. This is that excess divided by `h²`, at the
    /// `angular_frequency` and for all coordinates but the output's rotation, from whose inertia it is then
    /// subtracted.
    pub(super) fn dispersion(&self, inertia: &Inertia, angular_frequency: f64) -> f64 {
        let modal_mass: f64 =
            inertia.masses.iter().zip(self.shape_squared.iter()).map(|(m, x)| m.dot(*x)).sum();
        (modal_mass - inertia.masses[OUTPUT].z) * angular_frequency.powi(2) / 4.0
    }

    /// The drive's own inertia in the mode, kg·m².
    pub fn inertia(&self, drive: &Drive) -> f64 {
        drive.output_body.inertia + self.carried
    }

    /// The two inertias and the spring that give Rayleigh's estimate of the mode.
    pub fn two_mass(&self, drive: &Drive, mounting: &Mounting) -> TwoMass {
        mounting.two_mass(drive, self.stiffness, self.inertia(drive))
    }
}

impl Inertia {
    /// In the torsional model, the output takes what the massless coordinates add to the first mode, and the
    /// cranks take the rest of what they add to the rigid motion. So the first mode and the rigid inertia are
    /// both correct.
    pub fn new(mechanism: &Mechanism, operation: &Operation, model: ModelKind, mode: &FirstMode) -> Self {
        let topology = mechanism.topology;
        let mut masses = mechanism.masses(operation.input_inertia);
        // Discs that float between ring pins and output pins would jump without their mass.
        let is_dropped = model == ModelKind::Torsional && mechanism.drive.output_pins().is_none();
        let massless = if is_dropped { topology.discs } else { 0 };
        if model == ModelKind::Torsional {
            let mut integrated = mechanism.torsional_dofs();
            (massless..topology.discs).for_each(|disc| integrated[topology.disc(disc)] = DVec3::ONE);
            let dropped = topology.vector(|body| masses[body] * (1.0 - integrated[body]));
            masses = topology.vector(|body| masses[body] * integrated[body]);
            masses[OUTPUT].z += topology.dot(&dropped, &mode.shape_squared);
            let slope = mechanism.rigid(0.0).slope;
            let kept = topology.dot(&slope, &topology.vector(|body| masses[body] * slope[body]));
            let missing = (operation.rigid_inertia(&mechanism.drive) - kept).max(0.0);
            for crank in (0..topology.cranks).map(|crank| topology.crank(crank)) {
                masses[crank].z += missing / (topology.cranks as f64 * slope[crank].z.powi(2));
            }
        }
        let cycloid = &mechanism.drive.cycloid;
        let unbalance = |disc| cycloid.disc.mass * cycloid.eccentricity * direction(cycloid.disc_lead(disc));
        let mut stiffnesses = mode.diagonal_stiffness;
        if let Some(link) = operation.load.link {
            stiffnesses[OUTPUT].z += link.stiffness;
            *stiffnesses.at_mut(LINK) = link.stiffness;
        }
        Self { masses, stiffnesses, unbalances: (0..massless).map(unbalance).collect() }
    }

    /// Adds to the `inertial` forces the centripetal forces of the discs that have no mass, for a crank with this
    /// `orientation` and `speed`.
    #[inline(always)]
    pub fn add_orbiting(&self, topology: Topology, orientation: DVec2, speed: f64, inertial: &mut Vector) {
        if !self.unbalances.is_empty() {
            let outward = speed * speed * orientation;
            for (disc, &unbalance) in self.unbalances.iter().enumerate() {
                inertial[topology.disc(disc)] -= outward.rotate(unbalance).extend(0.0);
            }
        }
    }
}
