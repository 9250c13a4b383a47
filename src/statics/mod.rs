//! The drive in equilibrium.

pub(crate) mod analysis;
pub(crate) mod modes;
