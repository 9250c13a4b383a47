//! Spectra and modes.
