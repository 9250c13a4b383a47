//! Time-domain simulation of the RV (2K-V) reducer.

mod error;
mod files;
mod text;
mod units;

// Each layer uses only those above it.
mod signal;

mod drive;

mod contact;

mod mechanism;

mod statics;

mod dynamics;

mod store;

mod traces;

mod scenario;

mod report;

mod study;

#[doc(hidden)]
pub mod cli;

pub use dynamics::{Sample, Simulation, Sink};
pub use error::{Error, ErrorKind, Result};
pub use scenario::Scenario;
pub use store::{ChannelInfo, ResultFile, Status, StoredSpectrum};
