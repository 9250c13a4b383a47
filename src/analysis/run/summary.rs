//! The summary of a run: the solver's statistics and the main spectral lines.

use serde::{Deserialize, Serialize};

use super::options::RunOptions;
use crate::{
    Scenario, Simulation, Stage, Status, WarningCode,
    analysis::vibration::{Domain, Machine},
    dynamics::{
        Spectra, Summary,
        verification::{Outcome, Verification},
    },
    scenario::Origin,
    units::{ARCSEC, RPM},
};

/// Lines kept of each spectrum.
const LINES: usize = 5;
/// Lines named of each spectrum: a family of harmonics is recognised by its weaker members too.
const NAMED_LINES: usize = 30;
/// A value below this, in its engineering unit, is the solver's rounding and not the drive's.
pub(crate) const NEGLIGIBLE: f64 = 1e-6;

/// The summary of a run. Its JSON is what `rvdyn run --json` prints, and what a result file keeps as
/// `summary`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RunSummary {
    /// The scenario's title.
    pub title: String,
    /// How the run ended.
    pub status: Status,
    /// The number of samples.
    pub samples: usize,
    /// The peaks, ranges, energy and life, and every warning.
    #[serde(flatten)]
    pub statistics: Summary,
    /// The scenario's keys behind the limits and the lives whose values are estimates.
    #[serde(default)]
    pub estimated_ratings: Vec<String>,
    /// The main spectral lines. `None` for a run that is too short or did not complete.
    pub spectra: Option<MainLines>,
    /// `None` unless the run was verified.
    #[serde(default)]
    pub verification: Option<Verification>,
}

/// The strongest lines of the stored spectra.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MainLines {
    /// The first time that they cover.
    pub from_s: f64,
    /// The last.
    pub to_s: f64,
    /// Whether speed and load were steady. If not, the lines are smeared.
    pub steady: bool,
    /// The highest frequency that the step and the sample rate resolve. The spectra are zero above it.
    #[serde(default)]
    pub band_hz: Option<f64>,
    /// The finest resolution of the spectra.
    pub resolution_hz: f64,
    /// Spectrum by spectrum, the strongest first.
    pub lines: Vec<MainLine>,
}

/// One line of a spectrum.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MainLine {
    /// Its spectrum's name under `/spectra`.
    pub spectrum: String,
    /// Its frequency.
    pub frequency_hz: f64,
    /// The resolution of its spectrum, which is cut to whole periods of its own.
    #[serde(default)]
    pub resolution_hz: f64,
    /// Its peak amplitude.
    #[serde(flatten)]
    pub amplitude: LineAmplitude,
    /// Its source, such as `2×crank`, if that is known.
    pub name: Option<String>,
}

/// A line's peak amplitude, in engineering units.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub enum LineAmplitude {
    /// In arcsec.
    #[serde(rename = "amplitude_arcsec")]
    Angle(f64),
    /// In rpm.
    #[serde(rename = "amplitude_rpm")]
    Speed(f64),
    /// In N·m.
    #[serde(rename = "amplitude_nm")]
    Torque(f64),
    /// In N·m/rad.
    #[serde(rename = "amplitude_nm_per_rad")]
    Stiffness(f64),
    /// In N.
    #[serde(rename = "amplitude_n")]
    Force(f64),
}

impl RunSummary {
    /// The summary of a simulation that has got as far as `samples` samples, without spectra.
    pub(super) fn new(scenario: &Scenario, simulation: &Simulation, samples: usize, status: Status) -> Self {
        let estimates = scenario.values_where(|origin| origin == Origin::Estimated);
        let is_rating = |key: &String| key.contains("rating") || key.contains("stress");
        Self {
            title: scenario.title.clone(),
            status,
            samples,
            statistics: simulation.summary(),
            estimated_ratings: estimates.map(|setting| setting.key).filter(is_rating).collect(),
            spectra: None,
            verification: None,
        }
    }

    /// With the main lines of a finished run's `spectra`, and with a [`Verification`] if the `options` ask for one.
    pub(super) fn completed(
        mut self,
        scenario: &Scenario,
        spectra: Option<&Spectra>,
        options: &RunOptions,
    ) -> Self {
        self.spectra = spectra.map(|spectra| MainLines::new(spectra, scenario, &self.statistics));
        if options.verify {
            let keep_going = |done: f64| {
                options.monitor.report(Stage::Verifying, (1000.0 * done) as u64, Some(1000));
                !options.monitor.should_stop()
            };
            let run = (&scenario.drive, &scenario.operation, &scenario.settings);
            let warnings =
                match Verification::new(run, Outcome { summary: &self.statistics, spectra }, &keep_going) {
                    Ok(verification) => self.verification.insert(verification).warnings(),
                    Err(cause) => vec![
                        WarningCode::NotChecked.warning(format!("the run could not be verified: {cause}")),
                    ],
                };
            self.statistics.warnings.extend(warnings);
        }
        self
    }
}

impl MainLines {
    pub(super) fn new(spectra: &Spectra, scenario: &Scenario, statistics: &Summary) -> Self {
        // Without a steady speed, the orders have no frequency.
        let steady = statistics.steady.as_ref().filter(|_| spectra.steady);
        let speed = steady.map(|steady| steady.output_speed_rpm.mean.abs() * RPM);
        // The run's first mode is that of the least inertia, and the modes of another cost more to find.
        let [from_s, to_s] = spectra.span();
        let inertia =
            |end: usize| scenario.operation.load.values(|schedule| schedule.range(to_s)[end]).inertia;
        let machine = match steady.filter(|_| inertia(0) < inertia(1)) {
            Some(steady) => Machine::new(scenario, steady.output_torque_nm.mean, from_s.midpoint(to_s)),
            None => Machine::with_modes(&scenario.drive, [statistics.first_mode_hz]),
        };
        let sources = machine.sources(Domain::Frequency, speed);
        let mut lines = Vec::new();
        for (signal, spectrum, _) in &spectra.spectra {
            let peaks = spectrum.peaks(NAMED_LINES);
            let names = sources.name(&peaks, spectrum.name_resolution, statistics.step_s.recip());
            lines.extend(peaks.iter().zip(names).take(LINES).map(|(peak, name)| MainLine {
                spectrum: signal.name.to_owned(),
                frequency_hz: peak.frequency,
                resolution_hz: spectrum.resolution,
                amplitude: LineAmplitude::from_si(peak.value, signal.filtered.unit),
                name,
            }));
        }
        lines.retain(|line: &MainLine| line.amplitude.parts().0 >= NEGLIGIBLE);
        let resolution_hz =
            spectra.spectra.iter().map(|(_, spectrum, _)| spectrum.resolution).fold(f64::INFINITY, f64::min);
        Self { from_s, to_s, steady: spectra.steady, band_hz: Some(spectra.band), resolution_hz, lines }
    }
}

impl LineAmplitude {
    fn from_si(value: f64, unit: &str) -> Self {
        match unit {
            "rad" => Self::Angle(value / ARCSEC),
            "rad/s" => Self::Speed(value / RPM),
            "N*m" => Self::Torque(value),
            "N*m/rad" => Self::Stiffness(value),
            _ => Self::Force(value),
        }
    }

    /// The number and its unit.
    pub fn parts(self) -> (f64, &'static str) {
        match self {
            Self::Angle(value) => (value, "arcsec"),
            Self::Speed(value) => (value, "rpm"),
            Self::Torque(value) => (value, "N·m"),
            Self::Stiffness(value) => (value, "N·m/rad"),
            Self::Force(value) => (value, "N"),
        }
    }
}
