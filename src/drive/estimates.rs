//! Properties estimated from the geometry.
