//! Tables and plots of the static analyses.
