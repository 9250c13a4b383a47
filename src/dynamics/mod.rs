//! The drive in time: inputs and loads, the two models and their integrators.

mod operation;
mod sample;
mod schedule;

pub(crate) use operation::{GravityArm, Input, Integrator, Load, Model, Operation, Servo, Settings};
pub(crate) use sample::{Axis, CHANNELS, Channel};
pub use sample::{Sample, Sink};
pub(crate) use schedule::{Interpolation, Schedule};
