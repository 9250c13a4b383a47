//! How well two sampled curves agree.

use std::f64::consts::PI;

use super::rms;

/// Error measures of a curve `c` against a reference `r` at the same points. A measure that would
/// divide by zero is `None`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Agreement {
    /// The root mean square of `c − r`.
    pub rms_difference: f64,
    /// That, over the reference's root mean square.
    pub relative_rms: Option<f64>,
    /// The greatest `|c − r|`.
    pub peak_difference: f64,
    /// `max|c| / max|r| − 1`.
    pub relative_peak: Option<f64>,
    /// Pearson's coefficient.
    pub correlation: Option<f64>,
    /// Sprague and Geers' magnitude error, `√(Σc²/Σr²) − 1`.
    pub magnitude_error: Option<f64>,
    /// Sprague and Geers' phase error, `arccos(Σcr/√(Σc²·Σr²))/π`.
    pub phase_error: Option<f64>,
}

impl Agreement {
    /// Compares two curves of one length.
    pub fn between(curve: &[f64], reference: &[f64]) -> Self {
        let ratio = |above: f64, below: f64| Some(above / below).filter(|ratio| ratio.is_finite());
        let peak = |values: &[f64]| values.iter().fold(0.0, |peak, value| value.abs().max(peak));
        let cosine = |a: &[f64], b: &[f64]| {
            let product = a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>() / a.len() as f64;
            ratio(product, rms(a) * rms(b)).map(|cosine| cosine.clamp(-1.0, 1.0))
        };
        let centred = |values: &[f64]| -> Vec<f64> {
            // Taken about the first value, a constant's deviations are exactly zero.
            let mean = values.iter().map(|value| value - values[0]).sum::<f64>() / values.len() as f64;
            values.iter().map(|value| value - values[0] - mean).collect()
        };
        let difference: Vec<f64> = curve.iter().zip(reference).map(|(c, r)| c - r).collect();
        Self {
            rms_difference: rms(&difference),
            relative_rms: ratio(rms(&difference), rms(reference)),
            peak_difference: peak(&difference),
            relative_peak: ratio(peak(curve), peak(reference)).map(|ratio| ratio - 1.0),
            correlation: cosine(&centred(curve), &centred(reference)),
            magnitude_error: ratio(rms(curve), rms(reference)).map(|ratio| ratio - 1.0),
            phase_error: cosine(curve, reference).map(|cosine| cosine.acos() / PI),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn magnitude_and_phase_errors_separate_a_gain_from_a_lag() {
        let wave = |gain: f64, lag: f64| -> Vec<f64> {
            (0..1000).map(|i| gain * (PI * f64::from(i) / 100.0 - lag).sin()).collect()
        };
        let found = Agreement::between(&wave(1.2, 0.1 * PI), &wave(1.0, 0.0));
        let relative_rms = (2.44 - 2.4 * (0.1 * PI).cos()).sqrt();
        for (measure, expected) in [
            (found.magnitude_error, 0.2),
            (found.relative_peak, 0.2),
            (found.phase_error, 0.1),
            (found.correlation, (0.1 * PI).cos()),
            (found.relative_rms, relative_rms),
        ] {
            assert!((measure.unwrap() - expected).abs() < 1e-9, "{found:?}");
        }
    }

    #[test]
    fn a_zero_reference_has_no_relative_measures() {
        let found = Agreement::between(&[3.0, -3.0], &[0.0, 0.0]);
        assert_eq!((found.rms_difference, found.peak_difference), (3.0, 3.0));
        assert_eq!([found.relative_rms, found.correlation, found.phase_error], [None; 3]);
    }
}
