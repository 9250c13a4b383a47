//! The drive's coordinates and the force elements between them.
