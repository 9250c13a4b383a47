//! How well two sampled curves agree.

use super::raise;
use std::f64::consts::PI;

/// Error measures of a curve `c` against a reference `r` at the same points. A measure that would
/// divide by zero is `None`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Agreement {
    pub curve_rms: f64,
    pub reference_rms: f64,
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
        // Taken about the first value, a constant's deviations are exactly zero.
        let first = [curve, reference].map(|values| values.first().copied().unwrap_or_default());
        let pairs = || curve.iter().zip(reference);
        let count = curve.len().max(1) as f64;
        let (mut means, mut peaks) = ([0.0; 2], [0.0_f64; 3]);
        for (c, r) in pairs() {
            means = [means[0] + (c - first[0]), means[1] + (r - first[1])];
            raise(&mut peaks[0], c.abs());
            raise(&mut peaks[1], r.abs());
            raise(&mut peaks[2], (c - r).abs());
        }
        let means = means.map(|sum| sum / count);
        // Σc², Σr² and Σcr, about zero and about the means.
        let (mut plain, mut centred, mut differences) = ([0.0; 3], [0.0; 3], 0.0);
        let add = |sums: [f64; 3], c: f64, r: f64| [sums[0] + c * c, sums[1] + r * r, sums[2] + c * r];
        for (&c, &r) in pairs() {
            plain = add(plain, c, r);
            centred = add(centred, c - first[0] - means[0], r - first[1] - means[1]);
            differences += (c - r) * (c - r);
        }
        let cosine =
            |[cc, rr, cr]: [f64; 3]| ratio(cr, cc.sqrt() * rr.sqrt()).map(|cosine| cosine.clamp(-1.0, 1.0));
        let [curve_rms, reference_rms, rms_difference] =
            [plain[0], plain[1], differences].map(|sum| (sum / count).sqrt());
        Self {
            curve_rms,
            reference_rms,
            rms_difference,
            relative_rms: ratio(rms_difference, reference_rms),
            peak_difference: peaks[2],
            relative_peak: ratio(peaks[0], peaks[1]).map(|ratio| ratio - 1.0),
            correlation: cosine(centred),
            magnitude_error: ratio(curve_rms, reference_rms).map(|ratio| ratio - 1.0),
            phase_error: cosine(plain).map(|cosine| cosine.acos() / PI),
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
