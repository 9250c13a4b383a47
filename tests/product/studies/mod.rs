//! Sweeps and optimisation.
