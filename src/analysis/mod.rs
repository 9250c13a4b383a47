//! The analyses of a scenario, a run or a trace.
//!
//! Each is a function with the name of its command. It takes an options struct, whose fields are the command's
//! flags, and returns a typed result in the units that its fields name. A result serialises as the command's
//! `--json`. With the feature `report`, it also displays as the command's text, and has `to_svg`, `to_csv` and
//! `save` where the command has a plot or a table. Nothing is printed: look at each result's `warnings`.
//!
//! ```
//! use rvdyn::analysis::{HysteresisOptions, hysteresis};
//!
//! let scenario = rvdyn::Scenario::preset("rv-40e")?;
//! let mut options = HysteresisOptions::default();
//! options.torque_nm = Some(300.0);
//! let test = hysteresis(&scenario, &options)?;
//! println!("lost motion: {:.2} arcmin", test.lost_motion_arcmin);
//! test.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
//! # Ok::<(), rvdyn::Error>(())
//! ```

mod biarc;
mod case;
mod check;
mod contact;
mod drawing;
#[cfg(feature = "traces")]
pub(crate) mod encoders;
mod extent;
mod face;
mod hysteresis;
mod load_sharing;
mod methods;
mod modes;
#[cfg(feature = "traces")]
pub(crate) mod motion;
#[cfg(feature = "traces")]
pub(crate) mod names;
pub(crate) mod orders;
mod period;
mod profile;
mod run;
mod snapshot;
mod source;
#[cfg(feature = "traces")]
pub(crate) mod static_orders;
mod stiffness;
pub(crate) mod vibration;

pub(crate) use case::{Case, carrier_angle};
pub use case::{Method, Sliding, Span};
pub use check::{
    Check, CheckOptions, DriveOrder, OutputHoleGeometry, PlannedRun, PresetOrigin, ToothClearances, check,
};
pub use contact::{ContactAnalysis, ContactCase, ContactOptions, contact};
pub use extent::Extent;
pub(crate) use face::face_pressure;
pub use face::{FaceOptions, FacePressure, MostStressed, face};
pub(crate) use hysteresis::hysteresis_loop;
pub use hysteresis::{Hysteresis, HysteresisOptions, HysteresisRanges, hysteresis};
pub(crate) use load_sharing::load_sharing;
pub use load_sharing::{LoadRanges, LoadSharing, PhasePeak, PinLoad, PinPeak};
pub use modes::{
    Campbell, CriticalSpeed, Excitation, FrequencyResponse, LinearModel, ModalAnalysis, ModesOptions,
    NaturalMode, ServoGains, modes,
};
pub(crate) use period::scattered;
pub(crate) use profile::tooth_profile;
pub use profile::{Outline, Profile, ProfileOptions, profile};
#[cfg(feature = "hdf5")]
pub use run::run_to_file;
#[cfg(feature = "cli")]
pub(crate) use run::run_with_outputs;
pub use run::{LineAmplitude, MainLine, MainLines, RunOptions, RunResult, RunSummary, run};
pub(crate) use source::{Source, solve_whole};
pub(crate) use stiffness::stiffness_over;
pub use stiffness::{PairStiffness, Stiffness, StiffnessOptions, TwistShares, stiffness};
#[cfg(feature = "traces")]
pub use vibration::{
    Domain, NamedPeak, OrderTracks, Shaft, SignalSource, SpectrogramAnalysis, SpectrogramFrame,
    SpectrumAnalysis, SpectrumOptions, Track, Window, order_tracks, spectrogram, spectrum,
};
#[cfg(feature = "report")]
pub(crate) use {drawing::Drawing, extent::range, run::NEGLIGIBLE};

pub use crate::{
    drive::{limits::Limits, output_pin_loads::OutputPinLoads},
    dynamics::verification::{Repeated, Verification, VerifiedValue},
};
