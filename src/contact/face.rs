//! Pressure across the face.
