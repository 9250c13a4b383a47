//! Natural modes.
