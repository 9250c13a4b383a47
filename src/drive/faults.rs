//! Local damage: a missing pin, and spalls on a pin, a tooth or the race of a crank bearing.
//!
//! A *phase* here is positive on the flank that a positive torque on the carrier loads.

use std::f64::consts::{PI, TAU};

use super::{Bearing, Cycloid, Drive, Order};

/// Every fault of a drive. The default is a healthy one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Faults {
    pub missing_pin: Option<usize>,
    pub pin: Option<PinSpall>,
    pub tooth: Option<ToothSpall>,
    pub race: Option<RaceDefect>,
}

/// A loss of metal across the whole face, as a depth against the travel of the part that passes over it: a raised cosine.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dip {
    /// Its extent along the surface, m.
    pub width: f64,
    /// How far the other part sinks at its middle, m.
    pub depth: f64,
}

/// A spall on a pin that does not spin. Every disc meets it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PinSpall {
    pub pin: usize,
    /// Its direction from the pin's centre, clockwise from the drive's axis, rad.
    pub angle: f64,
    pub dip: Dip,
}

/// A spall on one tooth of one disc.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ToothSpall {
    pub disc: usize,
    /// Counted as for [pitch errors](super::errors::DiscErrors::pitch).
    pub tooth: usize,
    /// The phase of a pin that touches its middle, rad.
    pub phase: f64,
    pub dip: Dip,
}

/// A spall on a race of one crank bearing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RaceDefect {
    pub crank: usize,
    /// The disc whose bearing it is; `None` for the crank's support.
    pub disc: Option<usize>,
    /// Whether it is on the crank's race, or else on the bore's.
    pub is_inner: bool,
    /// Counter-clockwise from the eccentric on the inner race, and from the crank's outward direction on the outer, rad.
    pub angle: f64,
    pub dip: Dip,
    pub rollers: RollerSet,
}

/// One row of rollers that roll without slip, at a contact angle of 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RollerSet {
    pub count: usize,
    /// m.
    pub diameter: f64,
    /// The diameter of the inner race, m.
    pub bore: f64,
}

impl Dip {
    /// The most that a cylinder of this `radius` can sink into a pit of this `width`, since it rests on both edges, m.
    pub fn deepest(width: f64, radius: f64) -> f64 {
        width * width / (8.0 * radius)
    }

    /// The depth at a `distance` from the middle in m, and its derivative.
    #[inline]
    pub fn at(&self, distance: f64) -> [f64; 2] {
        if distance.abs() >= self.width / 2.0 {
            return [0.0; 2];
        }
        let (sin, cos) = (TAU * distance / self.width).sin_cos();
        [self.depth * (1.0 + cos) / 2.0, -self.depth * PI / self.width * sin]
    }
}

/// `angle` within half a `period` of 0.
fn centred(angle: f64, period: f64) -> f64 {
    angle - period * (angle / period).round()
}

impl PinSpall {
    /// The gap that it adds at a `phase` in m, and its derivative. The contact lies towards the pitch point.
    pub fn gap(&self, cycloid: &Cycloid, phase: f64) -> [f64; 2] {
        let ((sin, cos), k) = (phase.sin_cos(), cycloid.shortening());
        let direction = (k * sin).atan2(1.0 - k * cos);
        let [gap, slope] = self.dip.at(cycloid.pin_radius * (direction - self.angle));
        [gap, slope * cycloid.pin_radius * k * (cos - k) / (1.0 + k * k - 2.0 * k * cos)]
    }
}

impl ToothSpall {
    /// The length of the tooth's surface per phase at the spall, m/rad.
    fn length_per_phase(&self, cycloid: &Cycloid) -> f64 {
        let flank = cycloid.flank(self.phase);
        cycloid.pin_circle_radius * flank.root_s / cycloid.lobes() as f64 * flank.relative_radius
            / cycloid.pin_radius
    }

    /// The range of phase that it covers, rad.
    pub fn span(&self, cycloid: &Cycloid) -> f64 {
        self.dip.width / self.length_per_phase(cycloid)
    }

    /// The gap that it adds at a `phase` that counts on from the root before tooth 0, m.
    pub fn gap(&self, cycloid: &Cycloid, phase: f64) -> f64 {
        let middle = TAU * self.tooth as f64 + self.phase.rem_euclid(TAU);
        self.dip.at(centred(phase - middle, TAU * cycloid.lobes() as f64) * self.length_per_phase(cycloid))[0]
    }
}

impl RollerSet {
    /// The turn of the cage past the inner or the outer race, per turn of the inner race in the outer.
    fn cage_turn(&self, is_inner: bool) -> f64 {
        (1.0 - self.diameter / (self.bore + self.diameter)) / 2.0 - f64::from(is_inner)
    }

    /// The radius of the inner or the outer race, m.
    pub fn race_radius(&self, is_inner: bool) -> f64 {
        self.bore / 2.0 + if is_inner { 0.0 } else { self.diameter }
    }
}

impl RaceDefect {
    /// How far the nearest roller has dropped into it in m, and the derivative of that, after the crank has turned by
    /// `turn` in the bore. At a turn of 0 it lies halfway between two rollers.
    #[inline]
    pub fn sinking(&self, turn: f64) -> [f64; 2] {
        let (rate, pitch) = (self.rollers.cage_turn(self.is_inner), TAU / self.rollers.count as f64);
        let radius = self.rollers.race_radius(self.is_inner);
        let [depth, slope] = self.dip.at(radius * centred(rate * turn + pitch / 2.0, pitch));
        [depth, slope * radius * rate]
    }
}

impl Drive {
    /// The turns of a crank in its disc bearing or its support, per turn of the output.
    fn bearing_turns(&self, is_disc: bool) -> f64 {
        let ratios = self.speed_ratios();
        (ratios.crank - if is_disc || self.first_stage().is_some() { ratios.carrier } else { 0.0 }).abs()
    }

    /// The rates at which rollers pass a point of each race, for the crank bearings whose rollers are known.
    pub(super) fn defect_orders(&self) -> impl Iterator<Item = Order> {
        let of_kind = |bearing: &Bearing, is_disc, names: [&'static str; 2]| {
            let turns = self.bearing_turns(is_disc);
            bearing.rollers.into_iter().flat_map(move |rollers| {
                [false, true].map(|is_inner| Order {
                    name: names[usize::from(is_inner)],
                    per_output_turn: turns * rollers.count as f64 * rollers.cage_turn(is_inner).abs(),
                })
            })
        };
        of_kind(&self.bearings.disc, true, ["disc outer race", "disc inner race"]).chain(of_kind(
            &self.bearings.support,
            false,
            ["support outer race", "support inner race"],
        ))
    }

    /// The reciprocal of the shortest time that a spall takes to pass, at an output `speed` in rad/s; 0 without one, Hz.
    pub fn pulse_frequency(&self, speed: f64) -> f64 {
        let (cycloid, faults) = (&self.cycloid, &self.faults);
        let (lobes, k) = (cycloid.lobes() as f64, cycloid.shortening());
        // The contact moves over a pin fastest in the root.
        let of_pin = faults.pin.map(|spall| lobes * cycloid.pin_radius * k / (1.0 - k) / spall.dip.width);
        let of_tooth = faults.tooth.map(|spall| lobes / spall.span(cycloid));
        let of_race = faults.race.map(|RaceDefect { disc, is_inner, dip, rollers, .. }| {
            self.bearing_turns(disc.is_some())
                * rollers.cage_turn(is_inner).abs()
                * rollers.race_radius(is_inner)
                / dip.width
        });
        speed.abs() * [of_pin, of_tooth, of_race].into_iter().flatten().fold(0.0, f64::max)
    }
}
