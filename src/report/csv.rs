//! CSV output.
