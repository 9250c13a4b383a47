//! Stiffness and static transmission error against the crank angle.

use serde::{Deserialize, Serialize};

use super::{
    case::{ByPhase, Case, Sliding, Span, shown_phase},
    extent::Extent,
    snapshot,
    source::{Source, solve_whole},
};
use crate::{
    Monitor, Result, Scenario, Stage, Warning, WarningCode,
    diagnostics::option,
    drive::Drive,
    mechanism::Element,
    options::Allowed,
    signal::mean,
    statics::Statics,
    units::{ARCMIN, ARCSEC, DEG},
};

/// Fewer positions per mesh cycle than these do not resolve its ripple.
const FEWEST_STEPS: usize = 6;
/// The fraction of the transmission error's range that an unresolved ripple may have without a warning.
const MINOR_RIPPLE: f64 = 0.1;

/// The options of [`stiffness`].
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct StiffnessOptions {
    /// The load on the output. By default the rated torque.
    pub torque_nm: Option<f64>,
    /// The rotation to cover. By default until the drive repeats, which with errors is a turn of the output.
    pub span: Option<Span>,
    /// Positions per mesh cycle. By default 72, 18 or 6, by the span.
    pub steps: Option<usize>,
    /// A factor on the mesh stiffness alone: 1 by default, or 0.7 for the usual empirical allowance for errors.
    pub mesh_factor: f64,
    /// The direction of the first disc's eccentric, counter-clockwise from pin 0.
    pub crank_deg: f64,
    /// A force on the output along +x.
    pub radial_force_n: f64,
    /// Includes the friction of a drive that turns slowly this way.
    pub sliding: Option<Sliding>,
    /// Watches the positions of a span, and can stop the work.
    #[serde(skip)]
    pub monitor: Monitor,
}

impl Default for StiffnessOptions {
    fn default() -> Self {
        Self {
            torque_nm: None,
            span: None,
            steps: None,
            mesh_factor: 1.0,
            crank_deg: 0.0,
            radial_force_n: 0.0,
            sliding: None,
            monitor: Monitor::default(),
        }
    }
}

impl StiffnessOptions {
    pub(crate) const MESH_FACTOR: Allowed =
        Allowed { test: |factor| factor > 0.0 && factor <= 1.0, expected: "a number above 0, up to 1" };
}

/// The result of [`stiffness`]. Every stiffness is a tangent at the torque, referred to the output.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Stiffness {
    /// The load on the output.
    pub torque_nm: f64,
    /// The rotation that is covered.
    pub span: Option<Span>,
    /// The factor that the mesh stiffness has been multiplied by.
    pub mesh_factor: f64,
    /// The mean stiffness of the pins alone.
    pub mean_mesh_stiffness_nm_per_rad: f64,
    /// The mean stiffness of the whole drive with the input held. A slack drive counts as 0.
    pub mean_drive_stiffness_nm_per_rad: f64,
    /// The same in the catalogue's unit.
    pub mean_drive_stiffness_nm_per_arcmin: f64,
    /// The same with `drive.bearings.stiffness_factor` at 1; `None` if the scenario has no such factor.
    pub unfitted_stiffness_nm_per_arcmin: Option<f64>,
    /// The catalogue's slope from 50 to 100 % of the rated torque, if the scenario has it.
    pub catalogue_stiffness_nm_per_arcmin: Option<f64>,
    /// The mean static transmission error.
    pub mean_transmission_error_arcsec: f64,
    /// Its range.
    pub peak_to_peak_transmission_error_arcsec: f64,
    /// The contribution of each kind of element to the compliance. `None` if the drive is slack throughout.
    pub twist_shares: Option<TwistShares>,
    /// The crank angles. The next four arrays have an entry for each.
    pub crank_deg: Vec<f64>,
    /// `Σ k·l²` over the loaded pins of all discs.
    pub mesh_stiffness_nm_per_rad: Vec<f64>,
    /// The stiffness of the whole drive.
    pub drive_stiffness_nm_per_rad: Vec<f64>,
    /// The static transmission error.
    pub transmission_error_arcsec: Vec<f64>,
    /// The number of loaded pins on all discs together.
    pub total_pins_in_contact: Vec<usize>,
    /// The stiffness of one tooth pair through the contact zone.
    pub single_pair: Vec<PairStiffness>,
    /// Reasons to distrust the result.
    #[serde(flatten, with = "crate::diagnostics::with_codes")]
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub(crate) source: Source,
}

/// The fraction of the torsional compliance that is due to each kind of element. They add up to 1.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct TwistShares {
    /// The contacts of pins and teeth.
    pub pins: f64,
    /// The bearings between cranks and discs.
    pub disc_bearings: f64,
    /// The bearings between cranks and carrier.
    pub support_bearings: f64,
    /// The main bearing.
    pub main_bearing: f64,
    /// The spur meshes, and the twist of the cranks and the input shaft. It includes a centre gear's mesh.
    pub first_stage: f64,
    /// The contact and bending of the output pins of a single stage.
    pub output_pins: f64,
    /// The bending and tilt of the cranks; 0 where the bearings' stiffness stands for them.
    pub cranks: f64,
    /// The posts between the carrier's flanges, likewise.
    pub posts: f64,
    /// The plates of elastic discs.
    pub discs: f64,
    /// The pin ring on its mount.
    pub mounting: f64,
}

/// The highest stiffness of one tooth pair within one degree of phase.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct PairStiffness {
    /// The pin's position on the tooth.
    pub phase_deg: f64,
    /// The stiffness along the contact normal.
    pub stiffness_n_per_m: f64,
    /// `k·l²`: what the pair adds to the mesh stiffness.
    pub stiffness_nm_per_rad: f64,
}

/// Finds the stiffness of the mesh and of the whole drive, and the static transmission error, against the crank
/// angle.
///
/// ```
/// use rvdyn::analysis::{Span, StiffnessOptions, stiffness};
///
/// let mut options = StiffnessOptions::default();
/// options.span = Some(Span::Mesh);
/// let found = stiffness(&rvdyn::Scenario::preset("rv-40e")?, &options)?;
/// assert!(found.mean_drive_stiffness_nm_per_rad < found.mean_mesh_stiffness_nm_per_rad);
/// # Ok::<(), rvdyn::Error>(())
/// ```
pub fn stiffness(scenario: &Scenario, options: &StiffnessOptions) -> Result<Stiffness> {
    let &StiffnessOptions {
        torque_nm,
        span,
        steps,
        mesh_factor,
        crank_deg,
        radial_force_n,
        sliding,
        ref monitor,
    } = options;
    let mesh_factor = StiffnessOptions::MESH_FACTOR.check("mesh_factor", mesh_factor)?;
    let case = Case {
        span,
        steps,
        ..Case::checked(&scenario.drive, torque_nm, crank_deg, radial_force_n, sliding)?
    };
    let (found, warnings) =
        solve_whole(scenario, |drive| watched(drive, &case.or_over_period(drive), mesh_factor, monitor))?;
    let unfitted =
        scenario.drive.unfitted().map(|drive| watched(&drive, &case.or_over_period(&drive), 1.0, monitor));
    Ok(Stiffness {
        unfitted_stiffness_nm_per_arcmin: unfitted
            .transpose()?
            .map(|found| found.mean_drive_stiffness_nm_per_arcmin),
        warnings: [warnings, found.warnings].concat(),
        source: Source::of(scenario),
        ..found
    })
}

/// Solves `case`, and multiplies the mesh stiffness alone by `mesh_factor`.
pub(crate) fn stiffness_over(drive: &Drive, case: &Case, mesh_factor: f64) -> Result<Stiffness> {
    watched(drive, case, mesh_factor, &Monitor::default())
}

fn watched(drive: &Drive, case: &Case, mesh_factor: f64, monitor: &Monitor) -> Result<Stiffness> {
    let (mut statics, crank_angles) = (Statics::new(drive), case.crank_angles(drive)?);
    let (mut mesh, mut whole, mut errors, mut counts) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let (mut pairs, mut twists) = (ByPhase::<PairStiffness>::new(), TwistShares::default());
    for crank_angle in monitor.track(Stage::Solving, crank_angles.iter()) {
        let snapshot = snapshot::equilibrium(&mut statics, drive, case, *crank_angle?)?;
        let loaded = || snapshot.discs.iter().flat_map(|(_, pins)| pins).filter(|pin| pin.force > 0.0);
        for pin in loaded() {
            let pair = PairStiffness {
                phase_deg: shown_phase(pin.phase),
                stiffness_n_per_m: pin.stiffness,
                stiffness_nm_per_rad: pin.stiffness * drive.cycloid.flank(pin.phase).lever.powi(2),
            };
            let kept = pairs.at(pair.phase_deg);
            *kept = kept.filter(|kept| kept.stiffness_n_per_m >= pin.stiffness).or(Some(pair));
        }
        let (count, found) = (loaded().count(), statics.equilibrium());
        let compliance = statics.compliance().filter(|_| count > 0);
        if let Some(compliance) = &compliance {
            twists.add(statics.twists(compliance));
        }
        mesh.push(if count > 0 { mesh_factor * found.forces.mesh.stiffness } else { 0.0 });
        whole.push(compliance.map_or(0.0, |compliance| 1.0 / compliance.total));
        errors.push(found.transmission_error / ARCSEC);
        counts.push(count);
    }
    let ripple = Extent::of(errors.iter().copied()).map_or(0.0, |extent| extent.max - extent.min);
    let warnings =
        case.short_span(drive).into_iter().chain(unresolved_ripple(drive, case, ripple)?).collect();
    Ok(Stiffness {
        torque_nm: case.torque,
        span: case.span,
        mesh_factor,
        mean_mesh_stiffness_nm_per_rad: mean(&mesh),
        mean_drive_stiffness_nm_per_rad: mean(&whole),
        mean_drive_stiffness_nm_per_arcmin: mean(&whole) * ARCMIN,
        unfitted_stiffness_nm_per_arcmin: None,
        catalogue_stiffness_nm_per_arcmin: drive.rating.stiffness.map(|stiffness| stiffness * ARCMIN),
        mean_transmission_error_arcsec: mean(&errors),
        peak_to_peak_transmission_error_arcsec: ripple,
        twist_shares: twists.normalised().map(|shares| shares.with_structure(drive)),
        crank_deg: crank_angles.iter().map(|angle| angle / DEG).collect(),
        mesh_stiffness_nm_per_rad: mesh,
        drive_stiffness_nm_per_rad: whole,
        transmission_error_arcsec: errors,
        total_pins_in_contact: counts,
        single_pair: pairs.into_vec(),
        warnings,
        source: Source::default(),
    })
}

/// A warning, if the steps of `case` miss a ripple within the mesh cycle that matters beside the range that they
/// `found`, in arcsec.
fn unresolved_ripple(drive: &Drive, case: &Case, found: f64) -> Result<Option<Warning>> {
    if case.steps.is_none_or(|steps| steps >= FEWEST_STEPS) {
        return Ok(None);
    }
    let finer = Case { span: Some(Span::Mesh), steps: Some(2 * FEWEST_STEPS), ..*case };
    let errors = stiffness_over(drive, &finer, 1.0)?.transmission_error_arcsec;
    // Errors add a slope, which the steps do follow. The ripple is what departs from a straight line.
    let bends = errors.windows(9).map(|part| part[4] - part[0].midpoint(part[8]));
    let ripple = bends.fold(0.0, |most: f64, bend| most.max(bend.abs()));
    Ok((ripple > MINOR_RIPPLE * found && ripple > 1e-3).then(|| {
        WarningCode::CoarseResolution.warning(format!(
            "the steps miss a ripple of at least {ripple:.2} arcsec within each mesh cycle, so the transmission \
             error's range is too low; give {steps} or more", steps = option("steps").value(FEWEST_STEPS)))
    }))
}

impl TwistShares {
    fn add(&mut self, twists: impl IntoIterator<Item = (Element, f64)>) {
        for (element, twist) in twists {
            *match element {
                Element::Pins => &mut self.pins,
                Element::DiscBearings => &mut self.disc_bearings,
                Element::SupportBearings => &mut self.support_bearings,
                Element::Discs => &mut self.discs,
                Element::Mounting => &mut self.mounting,
                Element::MainBearing => &mut self.main_bearing,
                Element::OutputPins => &mut self.output_pins,
                Element::FirstStage | Element::InputShaft | Element::Seals => &mut self.first_stage,
            } += twist;
        }
    }

    /// Takes what is in series with the crank bearings out of their shares.
    fn with_structure(self, Drive { bearings, structure, .. }: &Drive) -> Self {
        let tilt = self.disc_bearings * bearings.disc.stiffness * structure.crank_tilt;
        let [bending, posts] = [structure.crank_bending, structure.posts]
            .map(|compliance| self.support_bearings * bearings.support.stiffness * compliance);
        Self {
            disc_bearings: self.disc_bearings - tilt,
            support_bearings: self.support_bearings - bending - posts,
            cranks: tilt + bending,
            posts,
            ..self
        }
    }

    fn normalised(self) -> Option<Self> {
        let sum = self.pins
            + self.disc_bearings
            + self.support_bearings
            + self.main_bearing
            + self.first_stage
            + self.output_pins
            + self.discs
            + self.mounting;
        (sum > 0.0).then(|| Self {
            pins: self.pins / sum,
            disc_bearings: self.disc_bearings / sum,
            support_bearings: self.support_bearings / sum,
            main_bearing: self.main_bearing / sum,
            first_stage: self.first_stage / sum,
            output_pins: self.output_pins / sum,
            discs: self.discs / sum,
            mounting: self.mounting / sum,
            ..self
        })
    }
}
