//! The static methods against the papers.
