//! The surrogate model of a design that the search runs on.
//!
//! It solves the whole drive, as every command does, but at few positions. The limits are stated by geometry,
//! and are tightened until the true [`DesignMetrics`] meet them.

use std::f64::consts::{PI, TAU};

use super::{
    DesignLimits, DesignMetrics,
    form::{Family, TABLE_STEPS, ToothForm},
    limits::Shortfall,
    measures::{largest, without_errors},
    minimax::Trial,
};
use crate::{
    drive::{Drive, tooth::Tooth},
    signal::{at_index, mean, variance},
    statics::{Pose, Statics},
    units::{ARCMIN, ARCSEC, MPA, UM},
};

/// The flank is judged in this many stretches, each of three steps of a free-form table.
const STRETCHES: usize = TABLE_STEPS / 3;
/// Further positions over a turn of the output for a drive with errors, so that the tooth suits every pin and
/// not only those of one mesh cycle. A prime, so that they miss every period.
const SCATTERED: usize = 101;
/// How far a free-form tooth's relative curvature may be from the unmodified one's, as factors.
const SHARPNESS: (f64, f64) = (0.25, 1.7);
/// What an edge counts as.
const AT_EDGE: f64 = 4.0;
/// The share of its backlash that the start leaves to every part of the flank. Errors need that clearance.
const FLANK_MARGIN: f64 = 0.9;
/// A ripple below this is none, arcsec.
pub(super) const NO_RIPPLE: f64 = 0.01;
/// The cost of the mean gap and of its bends, which keeps the unloaded part of the tooth tight and smooth.
const REGULARISATION: f64 = 1e-3;

pub(super) struct Search<'a> {
    pub family: &'a Family<'a>,
    pub torques: &'a [f64],
    pub start: &'a DesignMetrics,
    /// Whether the transmission error is an objective.
    pub with_ripple: bool,
    pub targets: Targets,
}

/// The limits, in SI units.
#[derive(Clone, Copy, Debug)]
pub(super) struct Targets {
    /// The gap at the longest lever that would give the greatest backlash.
    flank: f64,
    root: f64,
    tip: f64,
    radial: f64,
    /// Without friction; 0 for no limit.
    stiffness: f64,
    /// The gap at the longest lever that one arcmin of backlash takes.
    per_arcmin: f64,
}

impl Targets {
    /// A little inside the `limits`, so that rounding does not break them.
    pub fn new(drive: &Drive, limits: &DesignLimits, start: &DesignMetrics) -> Self {
        let per_arcmin = ARCMIN / 2.0 * drive.cycloid.pitch_radius();
        let more_backlash = limits.max_backlash_arcmin.map_or(0.0, |limit| limit - start.backlash_arcmin);
        let inside = |limit: Option<f64>| limit.map_or(0.0, |limit| (1.001 * limit) * UM);
        Self {
            flank: 0.998 * (start.angular_play_arcmin + more_backlash).max(0.0) * per_arcmin,
            root: inside(limits.min_root_clearance_um),
            tip: inside(limits.min_tip_clearance_um),
            radial: inside(limits.min_radial_play_um),
            stiffness: 1.001 * limits.min_stiffness_nm_per_arcmin.unwrap_or(0.0) / ARCMIN,
            per_arcmin,
        }
    }

    /// Makes up for what the last design missed, and for a little more.
    pub fn tighten(&mut self, shortfall: Shortfall) {
        let extra = |missed: f64, least: f64| if missed > 0.0 { 1.2 * missed + least } else { 0.0 };
        self.flank = (self.flank - extra(shortfall.backlash, 1e-3) * self.per_arcmin).max(0.0);
        self.root += extra(shortfall.root, 0.01) * UM;
        self.tip += extra(shortfall.tip, 0.01) * UM;
        self.radial += extra(shortfall.radial, 0.01) * UM;
        self.stiffness += extra(shortfall.stiffness, 0.01) / ARCMIN;
    }
}

impl Search<'_> {
    /// `None` if the drive finds no equilibrium with this tooth.
    pub fn attempt(&self, point: &[f64]) -> Option<Trial> {
        let drive = Drive { modification: self.family.modification(point), ..self.family.drive.clone() };
        let (tooth, mut statics) = (Tooth::new(&drive.cycloid, &drive.modification), Statics::new(&drive));
        let along_stretch = |middle: f64| {
            let phases = [-1.0, 0.0, 1.0].map(|steps| middle + steps * PI / TABLE_STEPS as f64);
            phases.map(|phase| tooth.sharpness(phase).unwrap_or(AT_EDGE)).iter().sum::<f64>() / 3.0
        };
        let sharpness: Vec<_> = middles().map(along_stretch).collect();
        let (stresses, mut ripples) = self.turn(&drive, &mut statics, &sharpness)?;
        let perfect = self.with_ripple.then(|| without_errors(&drive));
        match perfect {
            Some(perfect) if perfect != drive => {
                ripples = self.turn(&perfect, &mut Statics::new(&perfect), &sharpness)?.1
            }
            Some(_) => {}
            None => ripples.clear(),
        }

        let mut limits = self.clearance_constraints(&drive, &tooth);
        if self.targets.stiffness > 0.0 {
            limits.push(
                10.0 * (1.0
                    - secant_stiffness(&mut statics, largest(self.torques))? / self.targets.stiffness),
            );
        }
        let mut preference = mean(point);
        if self.family.form == ToothForm::Free {
            limits.extend(sharpness.iter().flat_map(|found| [SHARPNESS.0 - found, found - SHARPNESS.1]));
            preference +=
                point.windows(3).map(|knots| (knots[0] - 2.0 * knots[1] + knots[2]).powi(2)).sum::<f64>();
        }
        Some(Trial { objectives: [stresses, ripples], limits, preference: REGULARISATION * preference })
    }

    /// The peak stress in each stretch of the flank, and the ripple at each load, both over the start's.
    fn turn(&self, drive: &Drive, statics: &mut Statics, sharpness: &[f64]) -> Option<(Vec<f64>, Vec<f64>)> {
        let cycloid = &drive.cycloid;
        let steps = (360 / cycloid.pins).max(12);
        let cycle =
            (0..steps).map(|step| -TAU * step as f64 / (steps * cycloid.pins * cycloid.lobes()) as f64);
        let scattered =
            if drive.mesh_cycles_differ() || drive.output_pins().is_some() { SCATTERED } else { 0 };
        let angles: Vec<_> =
            cycle.chain((1..scattered).map(|place| TAU * place as f64 / SCATTERED as f64)).collect();
        let (mut squares, mut ripples) = (vec![0f64; STRETCHES], Vec::new());
        for &torque in self.torques {
            let mut errors = Vec::new();
            for &angle in &angles {
                errors.push(
                    statics.solve(Pose { angle, torque, ..Pose::default() }).ok()?.transmission_error
                        / ARCSEC,
                );
                for (disc, loads) in statics.equilibrium().forces.pins[..cycloid.discs].iter().enumerate() {
                    for index in (0..cycloid.pins).filter(|&index| loads.force[index] > 0.0) {
                        let pin = statics.pin(disc, index);
                        let place = pin.phase.abs() / PI * STRETCHES as f64;
                        // Whichever is higher counts: the stress as it is reported, or as the ground tooth has it.
                        let ratio = pin.stress / MPA / self.start.peak_pin_stress_mpa;
                        let square = &mut squares[(place as usize).min(STRETCHES - 1)];
                        *square = square.max(ratio * ratio * at_index(sharpness, place - 0.5).max(1.0));
                    }
                }
            }
            ripples.push(
                swing(&errors[..steps]) / self.start.peak_to_peak_transmission_error_arcsec.max(NO_RIPPLE),
            );
        }
        // Near 1 this is the ratio itself, but it is linear in the force, and so has no steep foot.
        Some((squares.into_iter().map(|square| square.midpoint(1.0)).collect(), ripples))
    }

    /// The limits on the gap.
    fn clearance_constraints(&self, drive: &Drive, tooth: &Tooth) -> Vec<f64> {
        let (cycloid, targets) = (&drive.cycloid, self.targets);
        let lever = |phase: f64| cycloid.flank(phase).lever / cycloid.pitch_radius();
        let mut limits = vec![targets.root - tooth.gap(0.0), targets.tip - tooth.gap(PI)];
        let least_flank =
            FLANK_MARGIN * targets.flank.min(self.start.angular_play_arcmin * targets.per_arcmin);
        for phase in middles() {
            let approach = (phase.cos() - cycloid.shortening()).abs() / cycloid.flank(phase).root_s;
            limits.push((least_flank * lever(phase)).max(targets.radial * approach) - tooth.gap(phase));
        }
        // At any crank angle, some pin must stop the disc within the backlash.
        for offset in [0.0, 0.25, 0.5, 0.75] {
            let phases = (0..cycloid.pins).map(|pin| cycloid.pin_angle(pin) + offset * cycloid.pin_angle(1));
            let travels =
                phases.filter(|&phase| lever(phase) > 1e-6).map(|phase| tooth.gap(phase) / lever(phase));
            limits.push(travels.fold(f64::INFINITY, f64::min) - targets.flank);
        }
        limits.into_iter().map(|gap| gap / self.family.unit).collect()
    }
}

/// The phase at the middle of each stretch.
fn middles() -> impl Iterator<Item = f64> {
    (0..STRETCHES).map(|stretch| PI * (stretch as f64 + 0.5) / STRETCHES as f64)
}

/// The height of the sine with the same RMS as `errors`, which unlike their range is smooth, even at zero.
fn swing(errors: &[f64]) -> f64 {
    (8.0 * variance(errors) + NO_RIPPLE * NO_RIPPLE).sqrt()
}

/// From half of `torque` to all of it, over both directions, N·m/rad.
fn secant_stiffness(statics: &mut Statics, torque: f64) -> Option<f64> {
    let mut twist = |share: f64| {
        let found = statics.solve(Pose { torque: share * torque, ..Pose::default() });
        found.ok().map(|found| -found.transmission_error)
    };
    Some(torque / (twist(1.0)? - twist(0.5)? + twist(-0.5)? - twist(-1.0)?))
}
