//! The bearings in their places: discs on eccentrics, cranks in the carrier, the carrier in the housing.

use std::array::from_fn;

use glam::{DMat2, DMat3, DVec2, DVec3};

use super::{
    Assembly, CARRIER,
    bearing::BearingLaw,
    friction::{MAIN_BEARING, SUPPORTS, Slot},
};
use crate::drive::{Drive, MAX_CRANKS, MAX_DISCS};

/// All bearings of a drive. Places are in each body's own frame, errors included.
#[derive(Clone, Debug)]
pub(super) struct BearingSet {
    disc: BearingLaw,
    support: BearingLaw,
    main: BearingLaw,
    /// The direction of each crank's site.
    pub sites: [DVec2; MAX_CRANKS],
    /// By disc and crank, from the centre of the toothed rim, m.
    disc_bores: [[DVec2; MAX_CRANKS]; MAX_DISCS],
    /// By disc and crank, m.
    eccentrics: [[DVec2; MAX_CRANKS]; MAX_DISCS],
    /// By crank, m.
    carrier_bores: [DVec2; MAX_CRANKS],
}

/// A point of a body.
#[derive(Clone, Copy)]
struct End {
    body: usize,
    /// From the body's centre, in the housing's frame, m.
    arm: DVec2,
}

impl BearingSet {
    pub fn new(drive: &Drive) -> Self {
        let (cycloid, errors, torque) = (&drive.cycloid, &drive.errors, drive.rating.torque);
        let (radius, cranks) = (drive.crank_radius(), drive.cranks.count as f64);
        let sites = from_fn(|crank| DVec2::from_angle(drive.crank_site(crank)));
        let bore = |crank: usize, error: DVec2| sites[crank].rotate(radius * DVec2::X + error);
        let eccentric = |disc: usize, crank: usize| {
            let errors = &errors.cranks[crank];
            let throw = cycloid.eccentricity + errors.eccentricity[disc];
            throw * DVec2::from_angle(cycloid.disc_lead(disc) + errors.phase[disc])
        };
        // A disc bearing's load has a part fixed in the carrier and a part that turns with the crank.
        let share = torque / (cycloid.discs as f64 * cranks);
        let disc_load = (share / radius).hypot(share / cycloid.pitch_radius());
        Self {
            disc: BearingLaw::new(&drive.bearings.disc, disc_load),
            support: BearingLaw::new(&drive.bearings.support, torque / (cranks * radius)),
            main: BearingLaw::new(&drive.bearings.main, torque / cycloid.pin_circle_radius),
            sites,
            disc_bores: errors
                .discs
                .each_ref()
                .map(|disc| from_fn(|crank| bore(crank, disc.bores[crank]) - disc.runout)),
            eccentrics: from_fn(|disc| from_fn(|crank| eccentric(disc, crank))),
            carrier_bores: from_fn(|crank| bore(crank, errors.cranks[crank].carrier_bore)),
        }
    }

    pub fn add_disc_bearings(&self, assembly: &mut Assembly) {
        let layout = assembly.layout;
        for disc in 0..layout.discs {
            for crank in 0..layout.cranks {
                let bore = End::on(assembly, layout.disc(disc), self.disc_bores[disc][crank]);
                let eccentric = End::on(assembly, layout.crank(crank), self.eccentrics[disc][crank]);
                let on_disc = join(assembly, &self.disc, (disc, crank), Some(bore), eccentric);
                assembly.forces.disc_bearings[disc][crank] = resolve(on_disc, assembly.outward[crank]);
            }
        }
    }

    pub fn add_support_bearings(&self, assembly: &mut Assembly) {
        for crank in 0..assembly.layout.cranks {
            let bore = End::on(assembly, CARRIER, self.carrier_bores[crank]);
            let journal = End { body: assembly.layout.crank(crank), arm: DVec2::ZERO };
            let on_carrier = join(assembly, &self.support, (SUPPORTS, crank), Some(bore), journal);
            assembly.forces.support_bearings[crank] = resolve(-on_carrier, assembly.outward[crank]);
        }
    }

    pub fn add_main_bearing(&self, assembly: &mut Assembly) {
        let journal = End { body: CARRIER, arm: DVec2::ZERO };
        assembly.forces.main_bearing = -join(assembly, &self.main, MAIN_BEARING, None, journal);
    }
}

impl End {
    #[inline(always)]
    fn on(assembly: &Assembly, body: usize, place: DVec2) -> Self {
        Self { body, arm: assembly.turned[body].rotate(place) }
    }

    /// The point's position and velocity.
    #[inline(always)]
    fn motion(self, assembly: &Assembly) -> (DVec2, DVec2) {
        let (position, velocity) = (assembly.motion.position[self.body], assembly.motion.velocity[self.body]);
        (position.truncate() + self.arm, velocity.truncate() + velocity.z * self.arm.perp())
    }

    /// A `force` at the point, as force and torque on the body.
    #[inline(always)]
    fn wrench(self, force: DVec2) -> DVec3 {
        force.extend(self.arm.perp_dot(force))
    }

    /// The block of a point `stiffness` between this end's body and the `other`'s.
    #[inline(always)]
    fn block(self, stiffness: DMat2, other: Self) -> DMat3 {
        let turning = stiffness * other.arm.perp();
        DMat3::from_cols(self.wrench(stiffness.x_axis), self.wrench(stiffness.y_axis), self.wrench(turning))
    }
}

/// Adds a bearing between a `journal` and its `bore`, which is in a hub or else at the housing's
/// centre. Returns the force on the bore.
#[inline(always)]
fn join(assembly: &mut Assembly, law: &BearingLaw, slot: Slot, bore: Option<End>, journal: End) -> DVec2 {
    let (outer, inner) =
        (bore.map_or_else(Default::default, |bore| bore.motion(assembly)), journal.motion(assembly));
    let (spring, rate) = (law.spring(inner.0 - outer.0), inner.1 - outer.1);
    let force = spring.force + law.damping * rate;

    let forces = &mut *assembly.forces;
    forces.energy += spring.energy;
    forces.losses.damping += law.damping * rate.length_squared();
    forces.resistance[journal.body] += journal.wrench(force);
    if let Some(bore) = bore {
        forces.resistance[bore.body] -= bore.wrench(force);
    }
    if let Some(tangent) = &mut assembly.tangent {
        let weights = tangent.weights;
        let stiffness = spring.stiffness * weights.stiffness
            + DMat2::from_diagonal(DVec2::splat(law.damping * weights.damping));
        let mut add_own = |end: End, force: DVec2| {
            tangent.diagonal[end.body] += end.block(stiffness, end);
            tangent.diagonal[end.body].z_axis.z -= weights.stiffness * force.dot(end.arm);
        };
        add_own(journal, force);
        if let Some(bore) = bore {
            add_own(bore, -force);
            tangent.coupling[bore.body][journal.body - assembly.layout.hubs()] -=
                bore.block(stiffness, journal);
        }
    }
    let load = if law.rub.per_load > 0.0 { spring.force.length() } else { 0.0 };
    assembly.forces.losses.bearing_friction +=
        law.rub.add(assembly, slot, bore.map(|bore| bore.body), journal.body, load);
    force
}

/// `force` as (radial, tangential).
#[inline(always)]
fn resolve(force: DVec2, outward: DVec2) -> DVec2 {
    DVec2::new(outward.dot(force), outward.perp_dot(force))
}
