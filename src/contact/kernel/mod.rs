//! The contact of all pins with one disc, a vector of pins at a time.
//!
//! There are two passes. [`PinRing::find_penetrations`] computes the contact geometry of every pin. Then
//! [`PinRing::contact_forces`] or [`PinRing::linearise`] visits only the vectors with a pin in contact.

mod deflect;
mod exact;
mod forces;
mod geometry;
mod loads;
mod ring;
#[cfg(test)]
mod tests;
mod totals;
mod triples;

pub(crate) use forces::{DiscMotion, PinFriction};
pub(crate) use loads::PinLoads;
pub(crate) use ring::PinRing;
pub(crate) use totals::{MeshAccumulator, MeshTotals};
