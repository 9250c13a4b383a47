//! Scenario files and their errors.
