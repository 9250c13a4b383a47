//! Calibrating a scenario to a trace.
