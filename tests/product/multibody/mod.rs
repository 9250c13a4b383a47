//! Time runs against solutions of a multibody solver.
