//! Scenario files and their errors.

mod commands;
mod diagnostics;
mod examples;
