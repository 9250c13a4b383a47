//! Time-domain simulation of the RV (2K-V) reducer, the two-stage cycloidal gearbox in most robot joints.
//!
//! A [`Scenario`] describes a drive and what acts on it. Its [`Simulation`] gives [`Sample`]s of pin
//! forces, bearing loads and motion, in SI units. A `ResultFile` reads what `rvdyn run` has stored.
//!
//! # Build a scenario
//!
//! The keys are those of a scenario file, and what is left out is estimated from the geometry.
//!
//! ```
//! let mut scenario = rvdyn::Scenario::parse(
//!     "[drive.cycloid]
//!      pins = 40
//!      pin_circle_radius_mm = 64
//!      pin_radius_mm = 3
//!      eccentricity_mm = 1.3",
//! )?;
//! scenario.set("drive.modification.equidistant_um", 6)?;
//! assert!(scenario.to_toml().contains("disc_mass_kg"));
//! assert!(scenario.set("drive.cycloid.eccentricity_mm", 2).is_err());
//! # Ok::<(), rvdyn::Error>(())
//! ```
//!
//! # Analyse it
//!
//! Every command is a function in [`analysis`], [`study`], `traces` or `report`, with the same name and options.
//!
//! ```
//! use rvdyn::analysis::{ModesOptions, RunOptions, modes, run};
//!
//! let scenario = rvdyn::Scenario::preset("rv-40e")?;
//! let first = modes(&scenario, &ModesOptions::default())?.modes[0].frequency_hz;
//! let result = run(&scenario, &RunOptions::default())?;
//! let error = result.read("/output/transmission_error")?;
//! println!("{first:.0} Hz; {} samples; {:.0} N", error.len(), result.summary.statistics.peak_pin_force.force_n);
//! # Ok::<(), rvdyn::Error>(())
//! ```
//!
//! # Run it into your own sink
//!
//! ```
//! use rvdyn::{Sample, Scenario, Sink};
//!
//! /// The most that each pin has carried.
//! struct Envelope(Vec<f64>);
//!
//! impl Sink for Envelope {
//!     fn record(&mut self, sample: &Sample) -> rvdyn::Result<()> {
//!         self.0.resize(sample.pin_force.len(), 0.0);
//!         for (peak, force) in self.0.iter_mut().zip(&sample.pin_force) {
//!             *peak = peak.max(*force);
//!         }
//!         Ok(())
//!     }
//! }
//!
//! let mut envelope = Envelope(Vec::new());
//! Scenario::preset("rv-40e")?.simulation()?.run(&mut envelope)?;
//! assert!(envelope.0.iter().all(|&peak| peak > 300.0));
//! # Ok::<(), rvdyn::Error>(())
//! ```
//!
//! # Step it from your own control loop
//!
//! Give the scenario a torque input, and its sample rate is your loop's rate. The solver's step follows the speed
//! that the drive reaches. At any time, the [`Summary`] gives the peaks so far and the warnings.
//!
//! ```
//! let mut scenario = rvdyn::Scenario::preset("rv-40e")?;
//! scenario.set("input", "{ torque_nm = 0, inertia_kg_m2 = 5e-4 }")?;
//! scenario.set("load", "{ torque_nm = 100, inertia_kg_m2 = 10 }")?;
//! scenario.set("run", "{ duration_s = 1, sample_rate_hz = 4000 }")?;
//!
//! let mut drive = scenario.simulation()?;
//! let (target, mut integral) = (100.0, 0.0);
//! while !drive.is_finished() {
//!     let error = target - drive.sample().input_speed;
//!     integral += 0.5 * error / 4000.0;
//!     drive.set_input_torque(0.05 * error + integral)?;
//!     drive.advance()?;
//! }
//! assert!((drive.sample().input_speed - target).abs() < 1.0);
//!
//! let summary = drive.summary();
//! assert!(summary.peak_pin_force.force_n > 100.0);
//! summary.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
//! # Ok::<(), rvdyn::Error>(())
//! ```
//!
//! # Features
//!
//! All are on by default, and each includes those above it. With none, the crate still reads scenarios,
//! simulates, analyses and sweeps them, and optimises the tooth.
//!
//! | feature | adds |
//! | --- | --- |
//! | `hdf5` | result files, and the `.h5` tables of sweeps |
//! | `traces` | readers for the files of other tools, which `{ file = ... }` needs; spectra, comparisons and fits |
//! | `report` | `Display`, plots and tables of every result; the HTML report |
//! | `cli` | the `rvdyn` command |

#![warn(unnameable_types)]
// The lower layers hold code that only an optional feature calls, such as the resampling of traces. The default build
// reports whatever is really unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod csv;
mod diagnostics;
mod error;
mod files;
mod lanes;
mod monitor;
mod numbers;
mod options;
mod text;
mod units;

// Each layer uses only those above it.
mod signal;

mod drive;

mod plate;

mod contact;

mod mechanism;

mod statics;

mod dynamics;

mod store;

#[cfg(feature = "traces")]
pub mod traces;

mod scenario;

pub mod analysis;

pub mod study;

#[cfg(feature = "report")]
pub mod report;

pub mod fmu;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

#[expect(deprecated)]
pub use diagnostics::set_spelling;
pub use diagnostics::{ErrorCode, Reference, Spelling, Warning, WarningCode, with_spelling};
pub use drive::catalogue;
pub use dynamics::{Inputs, Model, Sample, ShaftInput, Simulation, Sink, State, Summary, summary};
pub use error::{Error, ErrorKind, Result};
pub use monitor::{Monitor, Progress, Stage};
pub use scenario::{Origin, Scenario, Setting};
#[cfg(feature = "hdf5")]
pub use store::ResultFile;
pub use store::{ChannelData, ChannelInfo, Status, StoredSpectrum};
