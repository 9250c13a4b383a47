//! The drive in equilibrium.

pub(crate) mod analysis;
mod binding;
mod hysteresis;
mod linear;
pub(crate) mod modes;
pub(crate) mod newton;
mod solver;
#[cfg(test)]
mod tests;

pub(crate) use binding::binding;
pub(crate) use hysteresis::{Hysteresis, hysteresis};
pub(crate) use linear::{Coordinate, Linearised};
pub(crate) use solver::{Pin, Pose, Statics, force_resolution};
