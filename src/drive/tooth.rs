//! The tooth as it is ground.
