//! Load sharing and stiffness over a mesh cycle.
