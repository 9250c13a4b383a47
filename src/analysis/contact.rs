//! Load sharing at one torque or several, each compared with the other method.

use serde::{Deserialize, Serialize, Serializer};

use super::{
    case::{Case, Method, Sliding, Span},
    load_sharing::{LoadSharing, watched_load_sharing},
    methods,
    source::{Source, solve_by},
};
use crate::{
    Error, Monitor, Result, Scenario, Warning, WarningCode,
    diagnostics::option,
    drive::Drive,
    numbers::{compact, fixed},
    options::{Allowed, one_or_many},
    units::RPM,
};

/// The options of [`contact`].
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ContactOptions {
    /// The loads on the output. If there are none, the rated torque.
    #[serde(deserialize_with = "one_or_many")]
    pub torque_nm: Vec<f64>,
    /// How the pin forces are found.
    pub method: Method,
    /// Gives the worst over this much rotation, in place of one crank angle.
    pub span: Option<Span>,
    /// Positions per mesh cycle, which needs a `span`. By default 72, 18 or 6, by the span.
    pub steps: Option<usize>,
    /// The disc whose pins are listed, from 0.
    pub disc: usize,
    /// The output's speed, for the sliding speeds. By default the rated speed.
    pub output_speed_rpm: Option<f64>,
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

/// The result of [`contact`]. As JSON it is an object for one torque, and an array of them for several.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ContactAnalysis {
    /// One for each torque, in their order. There is at least one.
    pub cases: Vec<ContactCase>,
    /// The warnings of all cases, each once.
    pub warnings: Vec<Warning>,
    pub(crate) drive: Drive,
    pub(crate) source: Source,
}

/// The load sharing at one torque.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ContactCase {
    /// The loads by the chosen method.
    #[serde(flatten)]
    pub sharing: LoadSharing,
    /// What the other method gives, in words. `None` if no pin is loaded.
    pub comparison: Option<String>,
    /// Those of the scenario, and then those of this torque.
    #[serde(flatten, with = "crate::diagnostics::with_codes")]
    pub warnings: Vec<Warning>,
    /// Whether errors make one mesh cycle differ from the next.
    #[serde(skip)]
    pub(crate) pins_differ: bool,
}

/// Finds how the pins share a torque: their forces and stresses, the bearing loads and the safety factors.
///
/// ```
/// use rvdyn::analysis::{ContactOptions, Span, contact};
///
/// let mut options = ContactOptions::default();
/// options.torque_nm = vec![200.0, 400.0];
/// options.span = Some(Span::Mesh);
/// let found = contact(&rvdyn::Scenario::preset("rv-40e")?, &options)?;
/// let [light, heavy] = [0, 1].map(|case| found.cases[case].sharing.peak_pin_force_n());
/// assert!(light < heavy && heavy < 2.0 * light, "more pins share the larger torque");
/// # Ok::<(), rvdyn::Error>(())
/// ```
pub fn contact(scenario: &Scenario, options: &ContactOptions) -> Result<ContactAnalysis> {
    let &ContactOptions { method, span, steps, disc, crank_deg, radial_force_n, sliding, .. } = options;
    if steps.is_some() && span.is_none() {
        let [steps, span] = ["steps", "span"].map(option);
        return Err(Error::input(format!("{steps} counts positions over a span, so it needs {span}")));
    }
    let speed =
        Allowed::BOUNDED.check_given("output_speed_rpm", options.output_speed_rpm)?.map(|rpm| rpm * RPM);
    let case = |torque| {
        let case = Case::checked(&scenario.drive, torque, crank_deg, radial_force_n, sliding)?;
        Ok(Case { speed, span, steps, disc, ..case })
    };
    let cases = match &options.torque_nm[..] {
        [] => vec![case(None)?],
        torques => torques.iter().map(|&torque| case(Some(torque))).collect::<Result<_>>()?,
    };
    let (mut cases, common): (Vec<_>, _) = solve_by(scenario, method, &cases[0], |drive| {
        cases.iter().map(|case| ContactCase::new(drive, case, method, &options.monitor)).collect()
    })?;
    let mut warnings = Vec::new();
    for case in &mut cases {
        case.warnings.splice(..0, common.iter().cloned());
        for warning in &case.warnings {
            warnings.extend((!warnings.contains(warning)).then(|| warning.clone()));
        }
    }
    Ok(ContactAnalysis { cases, warnings, drive: scenario.drive.clone(), source: Source::of(scenario) })
}

impl ContactAnalysis {
    /// The case with the largest torque, of either sign.
    pub fn heaviest(&self) -> Option<&ContactCase> {
        self.cases.iter().rev().max_by(|a, b| a.sharing.torque_nm.abs().total_cmp(&b.sharing.torque_nm.abs()))
    }
}

impl Serialize for ContactAnalysis {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.cases[..] {
            [only] => only.serialize(serializer),
            several => several.serialize(serializer),
        }
    }
}

impl ContactCase {
    /// Solves `case` by `method`, and by the other method to compare.
    fn new(drive: &Drive, case: &Case, method: Method, monitor: &Monitor) -> Result<Self> {
        let other = if method == Method::Handbook { Method::Equilibrium } else { Method::Handbook };
        let sharing = watched_load_sharing(drive, case, method, monitor)?.across_face(drive)?;
        // The handbook's pin forces repeat every mesh cycle, whatever the span.
        let span = if other == Method::Handbook { case.span.map(|_| Span::Mesh) } else { case.span };
        let comparison = match watched_load_sharing(drive, &Case { span, ..*case }, other, monitor) {
            Ok(other) => (sharing.peak_pin_force.and(other.peak_pin_force))
                .map(|_| methods::compare(drive, &sharing, &other)),
            Err(error) => Some(format!("There is nothing to compare with, as {error}.")),
        };
        monitor.check()?;
        let mut warnings = sharing.warnings();
        warnings.extend(sharing.missed_peak(drive, case)?);
        let pins_differ = method == Method::Equilibrium && drive.is_irregular();
        Ok(Self { sharing, comparison, warnings, pins_differ })
    }
}

impl LoadSharing {
    /// Warnings of a limit that is exceeded, and of a pin on an edge.
    pub(crate) fn warnings(&self) -> Vec<Warning> {
        self.overload(self.peak_pressure_mpa())
            .into_iter()
            .chain(loaded_edge(self))
            .chain(self.wide_contacts.iter().cloned())
            .collect()
    }
}

/// A warning, if a loaded pin bears on an edge.
fn loaded_edge(sharing: &LoadSharing) -> Option<Warning> {
    let pin = sharing.pins.iter().find(|pin| pin.curvature_per_mm.is_none())?;
    Some(WarningCode::SharpProfile.warning(format!(
        "at {} N·m pin {} bears on an edge that the relief leaves at a phase of {}°, where the real stress is \
         higher than Hertz's; give the relief less curvature there",
        compact(sharing.torque_nm, 6),
        pin.index,
        fixed(pin.phase_deg, 1)
    )))
}
