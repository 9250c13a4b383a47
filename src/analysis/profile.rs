//! The modified tooth: its clearance and curvature against phase, and the backlash that it leaves.

use serde::{Deserialize, Serialize};

use super::{drawing::Drawing, source::Source};
use crate::{
    Result, Scenario, Warning, WarningCode,
    contact::handbook::LoadedFlank,
    diagnostics::option,
    drive::{Drive, tooth::Tooth},
    numbers::compact,
    options::Allowed,
    units::{ARCMIN, DEG, MM, UM},
};

/// The options of [`profile`], which all concern its [`outline`](Profile::outline).
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ProfileOptions {
    /// The most that the arcs of a DXF file may depart from the true profile: from 0.1, the default, to 100.
    pub tolerance_um: f64,
    /// The diameter of the bores for the cranks' bearings. By default the scenario's.
    pub bore_mm: Option<f64>,
    /// The disc to draw, from 0. Discs differ in the position of the bores relative to the teeth.
    pub disc: usize,
}

impl Default for ProfileOptions {
    fn default() -> Self {
        Self { tolerance_um: 0.1, bore_mm: None, disc: 0 }
    }
}

impl ProfileOptions {
    pub(crate) const TOLERANCE: Allowed = Allowed {
        test: |tolerance| (0.1..=100.0).contains(&tolerance),
        expected: "a number from 0.1 to 100",
    };
}

/// The result of [`profile`], for one disc among perfect pins.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Profile {
    /// The number of teeth.
    pub lobes: usize,
    /// The disc's diameter over the tips.
    pub tip_diameter_mm: f64,
    /// Its diameter at the roots.
    pub root_diameter_mm: f64,
    /// The gap to a pin at the root.
    pub root_clearance_um: f64,
    /// The gap to a pin at the tip.
    pub tip_clearance_um: f64,
    /// The radial clearance: how far the disc can move along its eccentric, in the tighter direction.
    pub radial_play_um: f64,
    /// The angular backlash: how far it can turn about its centre, from flank to flank.
    pub angular_play_arcmin: f64,
    /// The most that is ground away beyond what the modifications ask for, which leaves an edge.
    pub excess_relief_um: f64,
    /// Every half degree from −180 to 180, with the root at 0. The other arrays have an entry for each.
    pub phase_deg: Vec<f64>,
    /// The gap with the disc at its ideal position.
    pub clearance_um: Vec<f64>,
    /// The gap once the disc has turned until that flank touches.
    pub meshing_clearance_um: Vec<f64>,
    /// The curvature, positive where concave; `None` at an edge.
    pub curvature_per_mm: Vec<Option<f64>>,
    /// Those of the scenario.
    #[serde(flatten, with = "crate::diagnostics::with_codes")]
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub(crate) drive: Drive,
    #[serde(skip)]
    options: ProfileOptions,
    #[serde(skip)]
    pub(crate) source: Source,
}

/// The outline of a whole disc about its centre, with a root on the positive x axis.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outline {
    /// A closed polygon, counter-clockwise: x and y, rounded to a nanometre.
    pub points_mm: Vec<[f64; 2]>,
    /// Warnings about the bores, which only the DXF file shows.
    pub warnings: Vec<Warning>,
    pub(crate) drawing: Drawing,
    pub(crate) source: Source,
}

/// Describes the modified tooth: its clearance, curvature and backlash.
///
/// ```
/// use rvdyn::analysis::{ProfileOptions, profile};
///
/// let tooth = profile(&rvdyn::Scenario::preset("rv-40e")?, &ProfileOptions::default())?;
/// let radii = tooth.outline()?.points_mm.into_iter().map(|[x, y]| x.hypot(y));
/// assert!((2.0 * radii.fold(0.0, f64::max) - tooth.tip_diameter_mm).abs() < 1e-3);
/// # Ok::<(), rvdyn::Error>(())
/// ```
pub fn profile(scenario: &Scenario, options: &ProfileOptions) -> Result<Profile> {
    ProfileOptions::TOLERANCE.check("tolerance_um", options.tolerance_um)?;
    Allowed::POSITIVE.check_given("bore_mm", options.bore_mm)?;
    let (warnings, source) = (scenario.warnings.clone(), Source::of(scenario));
    Ok(Profile { warnings, options: options.clone(), source, ..tooth_profile(&scenario.drive) })
}

impl Profile {
    /// The whole disc for CAD and form grinding, as the [`ProfileOptions`] describe it.
    pub fn outline(&self) -> Result<Outline> {
        let ProfileOptions { tolerance_um, bore_mm, disc } = self.options;
        let drawing =
            Drawing::new(&self.drive, disc, tolerance_um * UM, bore_mm.map(|diameter| diameter * MM))?;
        let mut warnings = Vec::new();
        if bore_mm.is_none() && self.drive.disc_body.is_none() {
            warnings.push(WarningCode::SuspectValue.warning(format!(
                "the bores are drawn at {} mm, which is drive.bearings.disc.bore_mm and leaves no room for rollers; \
                 give the bearing's outer diameter with {}",
                compact(drawing.bore_diameter / MM, 5),
                option("bore_mm")
            )));
        }
        if !drawing.are_discs_alike {
            warnings.push(WarningCode::SuspectValue.warning(format!(
                "this is disc {disc}; the others have their holes elsewhere against the teeth, and {} draws them",
                option("disc")
            )));
        }
        let points_mm =
            drawing.polygon.iter().map(|&point| ((point / MM * 1e6).round() / 1e6).to_array()).collect();
        Ok(Outline { points_mm, warnings, drawing, source: self.source.clone() })
    }
}

/// Describes the tooth at every half degree of phase.
pub(crate) fn tooth_profile(drive: &Drive) -> Profile {
    let cycloid = &drive.cycloid;
    let tooth = Tooth::new(cycloid, &drive.modification);
    let (gaps, flanks) = (tooth.clearances(), [-1.0, 1.0].map(|torque| LoadedFlank::new(drive, torque)));
    let phase_deg: Vec<_> = (-360..=360).map(|i| f64::from(i) / 2.0).collect();
    let phases = || phase_deg.iter().map(|phase| -phase * DEG);
    let middle = cycloid.mean_radius();
    Profile {
        lobes: cycloid.lobes(),
        tip_diameter_mm: 2.0 * (middle + cycloid.eccentricity - gaps.tip) / MM,
        root_diameter_mm: 2.0 * (middle - cycloid.eccentricity - gaps.root) / MM,
        root_clearance_um: gaps.root / UM,
        tip_clearance_um: gaps.tip / UM,
        radial_play_um: gaps.radial / UM,
        angular_play_arcmin: gaps.angular / ARCMIN,
        excess_relief_um: phases().map(|phase| tooth.excess(phase)).fold(0.0, f64::max) / UM,
        clearance_um: phases().map(|phase| tooth.gap(phase) / UM).collect(),
        meshing_clearance_um: phases()
            .map(|phase| flanks[usize::from(phase < 0.0)].gap(phase) / UM)
            .collect(),
        curvature_per_mm: phases()
            .map(|phase| tooth.curvature(phase).map(|curvature| curvature * MM))
            .collect(),
        phase_deg,
        warnings: Vec::new(),
        drive: drive.clone(),
        options: ProfileOptions::default(),
        source: Source::default(),
    }
}
