//! What people read: tables, plots and pages.

pub(crate) mod check;
pub(crate) mod contact;
pub(crate) mod csv;
mod hysteresis;
pub(crate) mod page;
pub(crate) mod plot;
pub(crate) mod summary;
pub(crate) mod table;
pub(crate) mod vibration;
