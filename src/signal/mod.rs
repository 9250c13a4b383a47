//! Spectra, orders, resampling and error measures. Nothing here knows of drives.
