//! Physical facts of a time run.

mod convergence;
mod inputs;
mod limits;
mod random_drives;
pub mod runs;
mod summary;
