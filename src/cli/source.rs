//! The arguments of every command that reads a scenario.
