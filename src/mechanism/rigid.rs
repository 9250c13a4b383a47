//! What each degree of freedom has when nothing deflects: its motion, its mass and its scale.

use glam::{DVec2, DVec3};

use super::{
    assembly::Mechanism,
    forces::Forces,
    topology::{BodyKind, LINK, MOTOR, OUTPUT, OUTPUT_ANGLE, SUN},
    vector::Vector,
};
use crate::{drive::Body, lanes::direction};

/// The motion of a rigid, perfect drive at one output angle.
pub(crate) struct RigidMotion {
    pub position: Vector,
    /// The first derivative of `position` with respect to the output angle.
    pub slope: Vector,
    /// The second derivative of `position` with respect to the output angle.
    pub curve: Vector,
}

impl Mechanism {
    /// The vector with these values for the motor, the link and the sun, and the given one for each other body. It
    /// is zero where the drive has no degree of freedom.
    fn by_kind(
        &self,
        shafts: [f64; 3],
        output: DVec3,
        disc: impl Fn(usize) -> DVec3,
        crank: impl Fn(usize) -> DVec3,
    ) -> Vector {
        let has = [MOTOR, LINK, SUN].map(|dof| self.topology.dofs.has_index(dof.index()));
        self.topology.vector(|body| match self.topology.kind(body) {
            BodyKind::Shafts => DVec3::select(has.into(), shafts.into(), DVec3::ZERO),
            BodyKind::Output => output,
            BodyKind::Disc(index) => disc(index),
            BodyKind::Crank(index) => crank(index),
        })
    }

    /// The motion of all bodies when the output is at `angle` and nothing deflects.
    pub fn rigid(&self, angle: f64) -> RigidMotion {
        let (drive, ratios) = (&self.drive, self.drive.speed_ratios());
        let (carrier, crank, shafts) = (ratios.carrier, ratios.crank, [ratios.input, 1.0, ratios.sun]);
        let throw =
            |disc| drive.cycloid.eccentricity * direction(drive.cycloid.disc_lead(disc) + crank * angle);
        let site = |index| drive.crank_radius() * direction(carrier * angle + drive.crank_site(index));
        RigidMotion {
            position: self.by_kind(
                shafts.map(|ratio| ratio * angle),
                DVec2::ZERO.extend(angle),
                |disc| throw(disc).extend(carrier * angle),
                |index| site(index).extend(crank * angle),
            ),
            slope: self.by_kind(
                shafts,
                DVec3::Z,
                |disc| (crank * throw(disc).perp()).extend(carrier),
                |index| (carrier * site(index).perp()).extend(crank),
            ),
            curve: self.by_kind(
                [0.0; 3],
                DVec3::ZERO,
                |disc| (-crank * crank * throw(disc)).extend(0.0),
                |index| (-carrier * carrier * site(index)).extend(0.0),
            ),
        }
    }

    /// How far the output is ahead of the input, going forwards, rad.
    #[inline(always)]
    pub fn transmission_error(&self, position: &Vector) -> f64 {
        self.ratio.signum() * (position.at(OUTPUT_ANGLE) - position.at(self.topology.input) / self.ratio)
    }

    /// Whether every body is near enough to its ideal position for the teeth to be in mesh, at a `position` that
    /// has these `forces`.
    #[inline]
    pub fn is_in_mesh(&self, position: &Vector, forces: &Forces) -> bool {
        let limit = self.pins.largest_misplacement();
        self.transmission_error(position).abs() < self.largest_twist
            && forces.pins.iter().all(|loads| loads.misplacement.length_squared() < limit * limit)
    }

    /// The mass or inertia of every degree of freedom, with a motor's inertia added.
    pub fn masses(&self, input_inertia: f64) -> Vector {
        let (drive, triple) = (&self.drive, |body: Body| DVec3::new(body.mass, body.mass, body.inertia));
        let mut masses = self.by_kind(
            [0.0; 3],
            triple(drive.output_body),
            |_| triple(drive.cycloid.disc),
            |_| triple(drive.cranks.body),
        );
        let [at_input, at_sun] = drive.first_stage().map_or([0.0; 2], |stage| match stage.centre_gear {
            Some(gear) => [gear.input_inertia, stage.sun_inertia],
            // A shaft that can twist has half of its inertia at each end.
            None => [stage.sun_inertia / 2.0; 2],
        });
        *masses.at_mut(SUN) += at_sun;
        *masses.at_mut(self.topology.input) += at_input + input_inertia;
        masses
    }

    /// For each degree of freedom, the characteristic length that scales its generalised force to newtons and its
    /// displacement to metres.
    pub fn levers(&self) -> Vector {
        let (drive, lever) = (&self.drive, |radius: f64| DVec3::new(1.0, 1.0, radius));
        let (radius, throw) = (drive.carrier_radius(), drive.cycloid.eccentricity);
        let [sun, planet] = drive.first_stage().map_or([throw; 2], |stage| stage.pitch_radii());
        let gear = drive.first_stage().and_then(|stage| Some(stage.base_radii(&stage.centre_gear?)[0]));
        let crank = lever((planet * throw).sqrt());
        self.by_kind([gear.unwrap_or(sun), radius, sun], lever(radius), |_| lever(radius), |_| crank)
    }

    /// For each degree of freedom, the output torque under which it carries a unit force.
    pub fn torque_per_force(&self) -> Vector {
        let (drive, ratios) = (&self.drive, self.drive.speed_ratios());
        let (discs, cranks) = (self.topology.discs as f64, self.topology.cranks as f64);
        let levers = |translation: f64, rotation: f64| DVec3::new(translation, translation, rotation);
        let gears =
            drive.first_stage().map_or(1.0, |stage| stage.sun_teeth as f64 / stage.planet_teeth as f64);
        self.by_kind(
            [ratios.input.abs(), 1.0, ratios.sun.abs()],
            levers(drive.carrier_radius(), 1.0),
            |_| discs * levers(drive.cycloid.pitch_radius(), 1.0),
            |_| cranks * levers(drive.carrier_radius(), ratios.sun.abs() * gears),
        )
    }

    /// 1 for the rotations of shafts, cranks and output, which have mass in the torsional model, and 0 for the rest.
    pub fn torsional_dofs(&self) -> Vector {
        self.by_kind([1.0; 3], DVec3::Z, |_| DVec3::ZERO, |_| DVec3::Z)
    }

    /// The force (x, y) and the torque of a load, placed on the degrees of freedom that they act on.
    #[inline(always)]
    pub fn add_at_load(&self, vector: &mut Vector, wrench: DVec3) {
        vector[OUTPUT] += wrench.with_z(0.0);
        *vector.at_mut(self.topology.load) += wrench.z;
    }

    /// The entries of `vector` that a load acts on: the output's translation, and its rotation or that of a link.
    #[inline(always)]
    pub fn at_load(&self, vector: &Vector) -> DVec3 {
        vector[OUTPUT].with_z(vector.at(self.topology.load))
    }
}
