//! The numbering of the bodies and of their degrees of freedom.

use fearless_simd::{Level, Simd};
use glam::DVec3;

use super::{
    vec2x4::ROW_LANES,
    vector::{Dof, LEADING_PADDING, MAX_BODIES, MAX_PARTS, Part, Vector},
};
use crate::{
    drive::{Drive, Output},
    lanes::LANES,
};

/// Three shafts that only rotate share the slot of one body: [`MOTOR`], [`LINK`] and [`SUN`].
pub(super) const SHAFTS: usize = 0;
/// The output member: the carrier or the housing. Like every disc and crank, it has (x, y, rotation).
pub(crate) const OUTPUT: usize = 1;
/// The fixed member. It has a slot in every [`Vector`], so that an element can attach to it as to any body, but no
/// degrees of freedom.
pub(super) const GROUND: usize = MAX_BODIES;

/// The motor's angle, if something elastic lies between it and the sun.
pub(super) const MOTOR: Dof = Dof { body: SHAFTS, axis: 0 };
/// The angle of the far end of an elastic link on the output.
pub(crate) const LINK: Dof = Dof { body: SHAFTS, axis: 1 };
pub(crate) const SUN: Dof = Dof::angle(SHAFTS);
pub(crate) const OUTPUT_ANGLE: Dof = Dof::angle(OUTPUT);

/// What a body is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BodyKind {
    Shafts,
    Output,
    Disc(usize),
    Crank(usize),
}

/// A set of degrees of freedom, as a bit mask.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct DofSet(u64);

/// The bodies of one drive: the shafts, the output, the discs and then the cranks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Topology {
    pub discs: usize,
    pub cranks: usize,
    /// The rotation that the motor drives.
    pub input: Dof,
    /// The rotation that the load acts on: that of the output, or the end of a link.
    pub load: Dof,
    /// One of these two is [`OUTPUT`], and the other [`GROUND`].
    pub(super) carrier: usize,
    pub(super) housing: usize,
    /// The body that holds the cranks: the carrier, or the fixed member for a central crank.
    pub(super) support: usize,
    /// The degrees of freedom that this drive has.
    pub dofs: DofSet,
    /// The SIMD instruction set in use.
    pub level: Level,
    /// The first part of a [`Vector`] that is in use, and the number of parts in use.
    pub(super) parts: (usize, usize),
}

impl DofSet {
    pub fn with(self, dof: Dof) -> Self {
        Self(self.0 | 1 << dof.index())
    }

    pub fn without(self, dof: Dof) -> Self {
        Self(self.0 & !(1 << dof.index()))
    }

    #[inline(always)]
    pub(super) fn has_index(self, index: usize) -> bool {
        self.0 & 1 << index != 0
    }

    pub fn iter(self) -> impl Iterator<Item = Dof> {
        let members = (0..3 * MAX_BODIES).filter(move |&index| self.has_index(index));
        members.map(|index| Dof { body: index / 3, axis: index % 3 })
    }

    /// `vector` within the set, and zero outside it.
    pub fn select(self, vector: &Vector) -> Vector {
        let mut selected = Vector::ZERO;
        self.iter().for_each(|dof| *selected.at_mut(dof) = vector.at(dof));
        selected
    }
}

impl Topology {
    pub(super) fn new(drive: &Drive) -> Self {
        let (discs, cranks) = (drive.cycloid.discs, drive.cranks.count);
        let planar = DofSet((1 << (3 * (2 + discs + cranks))) - (1 << (3 * OUTPUT)));
        let (input, dofs) = match drive.first_stage() {
            None => (Dof::angle(2 + discs), planar),
            Some(stage) if stage.shaft_stiffness.is_none() && stage.centre_gear.is_none() => {
                (SUN, planar.with(SUN))
            }
            Some(_) => (MOTOR, planar.with(SUN).with(MOTOR)),
        };
        let (carrier, housing) =
            if drive.output == Output::Carrier { (OUTPUT, GROUND) } else { (GROUND, OUTPUT) };
        Self {
            discs,
            cranks,
            input,
            load: OUTPUT_ANGLE,
            carrier,
            housing,
            support: if drive.first_stage().is_some() { carrier } else { GROUND },
            dofs,
            level: Level::new(),
            parts: parts(dofs),
        }
    }

    /// The same bodies, with the load at the end of a [`LINK`].
    pub fn with_link(self) -> Self {
        let dofs = self.dofs.with(LINK);
        Self { load: LINK, dofs, parts: parts(dofs), ..self }
    }

    /// This topology, if it is the usual one: two discs in a fixed housing, and one row of cranks in the carrier. The
    /// compiler can see those values in the result, and so unrolls the loops over discs and rows.
    #[inline(always)]
    pub(super) fn as_usual(&self) -> Option<Self> {
        let usual = Self {
            discs: 2,
            cranks: self.cranks.clamp(1, ROW_LANES),
            carrier: OUTPUT,
            housing: GROUND,
            support: OUTPUT,
            ..*self
        };
        ((self.discs, self.cranks, self.support) == (usual.discs, usual.cranks, OUTPUT)).then_some(usual)
    }

    pub fn disc(&self, disc: usize) -> usize {
        2 + disc
    }

    pub fn crank(&self, crank: usize) -> usize {
        2 + self.discs + crank
    }

    pub fn bodies(&self) -> usize {
        self.crank(self.cranks)
    }

    pub fn kind(&self, body: usize) -> BodyKind {
        match body {
            SHAFTS => BodyKind::Shafts,
            OUTPUT => BodyKind::Output,
            _ if body < self.crank(0) => BodyKind::Disc(body - self.disc(0)),
            _ => BodyKind::Crank(body - self.crank(0)),
        }
    }

    /// `carrier` or `housing`.
    pub fn output_name(&self) -> &'static str {
        if self.carrier == OUTPUT { "carrier" } else { "housing" }
    }

    /// The name of a degree of freedom, such as `input_angle`, `sun_angle`, `carrier_x` or `crank1_angle`.
    pub fn name(&self, dof: Dof) -> String {
        let body = match self.kind(dof.body) {
            _ if dof == self.input => return "input_angle".to_owned(),
            BodyKind::Shafts => return if dof == LINK { "link_angle" } else { "sun_angle" }.to_owned(),
            BodyKind::Output => self.output_name().to_owned(),
            BodyKind::Disc(disc) => format!("disc{disc}"),
            BodyKind::Crank(crank) => format!("crank{crank}"),
        };
        format!("{body}_{}", ["x", "y", "angle"][dof.axis])
    }

    /// The sun's angle relative to the carrier at this `position`, rad.
    #[inline(always)]
    pub fn sun_turn(&self, position: impl Fn(Dof) -> f64) -> f64 {
        position(SUN) - position(Dof::angle(self.carrier))
    }

    /// The parts of a [`Vector`] that are in use.
    #[inline(always)]
    pub fn parts<S: Simd>(&self, simd: S) -> impl Iterator<Item = Part<S>> + use<S> {
        // The upper bound lets the compiler omit the bounds check at every access.
        (self.parts.0..(self.parts.0 + self.parts.1).min(MAX_PARTS)).map(move |index| Part { simd, index })
    }

    /// The vector whose entry for each body is `entry(body)`.
    #[inline]
    pub fn vector(&self, mut entry: impl FnMut(usize) -> DVec3) -> Vector {
        let mut vector = Vector::default();
        for (body, value) in vector.iter_mut().enumerate().take(self.bodies()) {
            *value = entry(body);
        }
        vector
    }

    pub fn dot(&self, a: &Vector, b: &Vector) -> f64 {
        a.iter().zip(b.iter()).take(self.bodies()).map(|(a, b)| a.dot(*b)).sum()
    }
}

/// The first part of a [`Vector`] that holds any of the `dofs`, and the number of parts from there to the last.
fn parts(dofs: DofSet) -> (usize, usize) {
    let [first, last] =
        [dofs.0.trailing_zeros(), dofs.0.ilog2()].map(|index| (LEADING_PADDING + index as usize) / LANES);
    (first, last + 1 - first)
}
