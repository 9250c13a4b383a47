//! Spectra, orders, resampling and error measures. Nothing here knows of drives.

mod agreement;
mod anti_aliasing;
mod averages;
mod envelope;
mod frames;
mod harmonics;
mod lines;
mod naming;
mod orders;
mod resample;
mod spectrum;
mod thinning;
mod transform;
mod wander;
mod window;

pub(crate) use agreement::Agreement;
pub(crate) use anti_aliasing::AntiAliasingFilter;
pub(crate) use averages::{mean, raise, rms, variance};
pub(crate) use envelope::envelope;
pub(crate) use frames::{Frames, spectrogram};
pub(crate) use harmonics::{AmplitudeFit, Harmonics, Line, Observed, Orders, WHOLE_TURN, speed_factor};
pub(crate) use naming::{LineCause, LineCauses};
pub(crate) use orders::{AngleGrid, OrderTracker};
pub(crate) use resample::{EvenGrid, at_index, interpolate, resample};
pub(crate) use spectrum::{Analyser, Estimate, Method, Peak, Spectrum};
pub(crate) use thinning::{Thinner, thin};
pub(crate) use wander::speed_wander;
pub use window::Window;
