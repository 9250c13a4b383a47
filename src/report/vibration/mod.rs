//! Tables and plots of spectra and modes.
