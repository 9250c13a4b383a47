//! The ring pins against each disc. The kernel works in the housing's frame, so if the housing moves, a disc's
//! motion is taken relative to it and the forces are carried back to both bodies.

use fearless_simd::prelude::*;
use glam::{DMat3, DVec2, DVec3};

use super::{
    evaluation::Evaluation,
    forces::Motion,
    tangent::Tangent,
    topology::{GROUND, Topology},
    vec2x4::{F64x4, ROW_LANES, Vec2x4, gather},
    vector::Vector,
};
use crate::{
    contact::kernel::{DiscMotion, MeshAccumulator, PinFriction, PinLoads, PinRing},
    drive::{Drive, MAX_DISCS},
    lanes::direction,
};

/// The pins, and what fixes the direction of each disc's eccentric.
#[derive(Clone, Debug)]
pub(super) struct PinMesh {
    pub ring: PinRing,
    lobes: f64,
    /// The angle by which each disc's eccentric leads that of disc 0, rad.
    leads: [f64; ROW_LANES],
    /// The offset of each disc's row of pins. The kernel sees the disc's position less this, m.
    runouts: [DVec3; MAX_DISCS],
}

/// A disc in the frame of a housing that moves.
#[derive(Clone, Copy)]
struct RelativePose {
    /// The disc and the housing.
    bodies: [usize; 2],
    /// `(cos, sin)` of the housing's angle.
    orientation: DVec2,
    /// The disc's (x, y, rotation) in that frame.
    position: DVec3,
}

impl PinMesh {
    pub fn new(drive: &Drive) -> Self {
        let leads = std::array::from_fn(|disc| drive.cycloid.disc_lead(disc));
        let runouts = drive.errors.discs.each_ref().map(|disc| disc.ring_runout.extend(0.0));
        Self { ring: PinRing::new(drive), lobes: drive.cycloid.lobes() as f64, leads, runouts }
    }

    /// How far a disc's centre can be from its ideal place while its teeth stay in mesh, m.
    pub fn largest_misplacement(&self) -> f64 {
        self.ring.largest_misplacement()
    }

    /// Finds the penetration of every pin into every disc.
    #[inline(always)]
    pub fn find_penetrations<S: Simd>(&self, evaluation: &mut Evaluation<S>) {
        let (simd, topology, position) = (evaluation.simd, evaluation.topology, evaluation.motion.position);
        // A lane for each disc. Those past the last hold other bodies' angles, and are not read.
        let rotations = gather(simd, position, topology.disc(0)).1 - position[topology.housing].z;
        let arms = Vec2x4::from_angle(F64x4::load_array(simd, self.leads) - rotations * self.lobes);
        let orientation = evaluation.orientation(topology.housing);
        for (disc, loads) in evaluation.forces.pins[..topology.discs].iter_mut().enumerate() {
            let pose = RelativePose::new(topology, position, disc, orientation);
            let position = if let Some(pose) = pose { pose.position } else { position[topology.disc(disc)] };
            self.ring.find_penetrations(simd, disc, position - self.runouts[disc], arms.lane(disc), loads);
        }
    }

    /// Adds the pin forces, after [`find_penetrations`](Self::find_penetrations).
    #[inline(always)]
    pub fn add<S: Simd>(&self, evaluation: &mut Evaluation<S>) {
        let orientation = evaluation.orientation(evaluation.topology.housing);
        let Evaluation { simd, topology, motion, friction_scale, forces, tangent, .. } = evaluation;
        let mut accumulator = MeshAccumulator::new(*simd);
        for (disc, loads) in forces.pins[..topology.discs].iter_mut().enumerate() {
            let (body, pose) =
                (topology.disc(disc), RelativePose::new(*topology, motion.position, disc, orientation));
            let disc_motion = disc_motion(*motion, *friction_scale, (disc, body), pose, self.runouts[disc]);
            let resistance = match tangent {
                None => self.ring.contact_forces(*simd, &disc_motion, loads, &mut accumulator),
                Some(tangent) => {
                    let (resistance, block) =
                        self.ring.linearise(*simd, &disc_motion, loads, tangent.weights);
                    match pose {
                        Some(pose) => pose.add_tangent(tangent, resistance, block),
                        None => tangent.add_block(body, body, block),
                    }
                    resistance
                }
            };
            match pose {
                Some(pose) => pose.add_resistance(&mut forces.resistance, resistance),
                None => forces.resistance[body] += resistance,
            }
        }
        forces.mesh = accumulator.finish(&self.ring);
        forces.energy += forces.mesh.energy;
        forces.losses.damping += forces.mesh.damping_loss;
        forces.losses.pin_friction += forces.mesh.friction_loss;
    }

    /// [`PinRing::for_each_gradient`] for one `disc`, with respect to all coordinates.
    #[inline(always)]
    pub fn for_each_gradient<S: Simd>(
        &self,
        simd: S,
        topology: Topology,
        (motion, friction_scale): (Motion, f64),
        (disc, loads): (usize, &PinLoads),
        mut visit: impl FnMut([Vector; 2]),
    ) {
        let (body, orientation) = (topology.disc(disc), direction(motion.position[topology.housing].z));
        let pose = RelativePose::new(topology, motion.position, disc, orientation);
        let carried = |gradient: DVec3| {
            let mut vector = Vector::ZERO;
            match pose {
                Some(pose) => pose.add_resistance(&mut vector, gradient),
                None => vector[body] = gradient,
            }
            vector
        };
        let motion = disc_motion(motion, friction_scale, (disc, body), pose, self.runouts[disc]);
        self.ring.for_each_gradient(simd, &motion, loads, |gradients| visit(gradients.map(carried)));
    }
}

/// The (x, y, rotation) of disc `disc` in the housing's frame.
pub(super) fn disc_in_housing(topology: Topology, position: &Vector, disc: usize) -> DVec3 {
    let pose = RelativePose::new(topology, position, disc, direction(position[topology.housing].z));
    pose.map_or(position[topology.disc(disc)], |pose| pose.position)
}

/// The motion in the housing's frame of a `disc`, which is this `body`, against a row of pins with this `runout`.
#[inline(always)]
fn disc_motion(
    motion: Motion,
    scale: f64,
    (disc, body): (usize, usize),
    pose: Option<RelativePose>,
    runout: DVec3,
) -> DiscMotion {
    let (mut position, mut velocity, mut moved) =
        (motion.position[body], motion.velocity[body], motion.moved()[body]);
    if let Some(pose) = pose {
        (position, velocity, moved) = (pose.position, pose.rate(motion.velocity), pose.rate(motion.moved()));
    }
    let mut friction = None;
    if let Some((state, _)) = motion.friction {
        friction = Some(PinFriction { committed: &state.pins[disc], moved, scale });
    }
    DiscMotion { position: position - runout, velocity, friction }
}

impl RelativePose {
    /// `None` if the housing is fixed.
    #[inline(always)]
    fn new(topology: Topology, position: &Vector, disc: usize, orientation: DVec2) -> Option<Self> {
        if topology.housing == GROUND {
            return None;
        }
        let bodies = [topology.disc(disc), topology.housing];
        Some(Self {
            bodies,
            orientation,
            position: unrotate(orientation, position[bodies[0]] - position[bodies[1]]),
        })
    }

    /// The relative velocity for these `rates` of the bodies, or likewise a small displacement.
    #[inline(always)]
    fn rate(&self, rates: &Vector) -> DVec3 {
        let [disc, housing] = [rates[self.bodies[0]], rates[self.bodies[1]]];
        unrotate(self.orientation, disc - housing) - (housing.z * self.position.truncate().perp()).extend(0.0)
    }

    /// Adds a `resistance` of the disc in the housing's frame, and its reaction on the housing.
    #[inline(always)]
    fn add_resistance(&self, vector: &mut Vector, resistance: DVec3) {
        let force = resistance.truncate();
        let on_disc = self.orientation.rotate(force).extend(resistance.z);
        vector[self.bodies[0]] += on_disc;
        vector[self.bodies[1]] -= on_disc + self.position.truncate().perp_dot(force) * DVec3::Z;
    }

    /// Adds the derivative of that, given the derivative `block` in the housing's frame.
    fn add_tangent(&self, tangent: &mut Tangent, resistance: DVec3, block: DMat3) {
        let of_disc = DMat3::from_cols(
            unrotate(self.orientation, DVec3::X),
            unrotate(self.orientation, DVec3::Y),
            DVec3::Z,
        );
        let of_housing =
            DMat3::from_cols(-of_disc.x_axis, -of_disc.y_axis, -self.position.truncate().perp().extend(1.0));
        for (row, left) in self.bodies.into_iter().zip([of_disc, of_housing]) {
            for (column, right) in self.bodies.into_iter().zip([of_disc, of_housing]) {
                tangent.add_block(row, column, left.transpose() * block * right);
            }
        }
        // Geometric stiffness: the force turns with the housing.
        let (force, scale) = (resistance.truncate(), tangent.weights.stiffness);
        let (turned, by_angle) = (self.orientation.rotate(force).perp().extend(0.0), [DVec3::ZERO, DVec3::Z]);
        tangent.add_outer(self.bodies, [turned, -turned], by_angle, scale);
        tangent.add_outer(self.bodies, by_angle, [turned, -turned], scale);
        tangent.add_diagonal(self.bodies[1], -scale * force.dot(self.position.truncate()) * DVec3::Z);
    }
}

/// The `triple` (x, y, rotation) in a frame with this `orientation`.
#[inline(always)]
fn unrotate(orientation: DVec2, triple: DVec3) -> DVec3 {
    DVec3::new(orientation.dot(triple.truncate()), orientation.perp_dot(triple.truncate()), triple.z)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::drive::{Output, examples::reference};

    /// Beside the pins' own stiffness, the geometric terms are too small for a test of a whole drive.
    #[test]
    fn a_force_that_turns_with_the_housing_has_its_geometric_stiffness() {
        let topology = Topology::new(&Drive { output: Output::Housing, ..reference() });
        let pose = |position: &Vector| {
            RelativePose::new(topology, position, 1, direction(position[topology.housing].z)).unwrap()
        };
        let position = topology.vector(|body| DVec3::new(0.3, -0.2, 0.4) * (body as f64).powi(2));
        let block = DMat3::from_cols_array(&[2.0, 0.3, -0.5, 0.1, 1.0, 0.7, -0.4, 0.6, 3.0]);
        let in_housing = |pose: RelativePose| DVec3::new(5.0, -3.0, 2.0) + block * pose.position;
        let mut tangent = Tangent::new(topology);
        pose(&position).add_tangent(&mut tangent, in_housing(pose(&position)), block);
        for column in topology.dofs.iter() {
            let [before, after] = [-1e-6, 1e-6].map(|step| {
                let (mut moved, mut resistance) = (position, Vector::ZERO);
                *moved.at_mut(column) += step;
                pose(&moved).add_resistance(&mut resistance, in_housing(pose(&moved)));
                resistance
            });
            for row in topology.dofs.iter() {
                let error = (after.at(row) - before.at(row)) / 2e-6 - tangent.entry(row, column);
                assert!(error.abs() < 1e-6, "{row:?} by {column:?}: {error}");
            }
        }
    }
}
