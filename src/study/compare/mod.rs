//! Scoring a result against a trace.
