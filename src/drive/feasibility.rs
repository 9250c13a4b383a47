//! Whether a geometry can be built.
