//! Physical facts of a time run.
