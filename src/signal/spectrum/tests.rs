use std::f64::consts::TAU;

use super::*;

/// `count` samples at 10 kHz of sines `(frequency, amplitude, phase)` on a large mean.
fn sines(count: usize, sines: &[(f64, f64, f64)]) -> Vec<f64> {
    let at = |time: f64| sines.iter().map(|(f, a, phase)| a * (TAU * f * time + phase).sin()).sum::<f64>();
    (0..count).map(|i| 3e4 + at(i as f64 / 1e4)).collect()
}

fn turning() -> Method {
    Method { fundamental: Some(10.0), ..Method::default() }
}

#[test]
fn a_sine_reads_its_amplitude_on_or_off_a_bin() {
    for count in [1001, 2001, 3456, 9973] {
        for step in 0..300 {
            let frequency = 33.0 + 1.37 * f64::from(step) + 0.04 * f64::from(step * step);
            let samples = sines(count, &[(frequency, 7.0, f64::from(step))]);
            let spectrum = Spectrum::of(&samples, 1e4, turning()).unwrap();
            let highest = spectrum.values.iter().copied().fold(0.0, f64::max);
            assert!((highest / 7.0 - 1.0).abs() < 0.02, "{count} samples, {frequency} Hz: {highest}");
            let peaks = spectrum.peaks(2);
            assert!((peaks[0].frequency - frequency).abs() < 0.05 * spectrum.resolution, "{peaks:?}");
            assert!(count < 2000 || peaks.get(1).is_none_or(|peak| peak.value < 0.2), "{peaks:?}");
        }
    }
}

#[test]
fn harmonics_are_resolved_from_a_single_period_up() {
    let harmonics = [(10.0, 1836.0, 0.3), (20.0, 302.0, 2.0), (30.0, 103.0, 4.0)];
    for count in [1001, 1500, 2001, 2900, 3001, 8800, 200_000] {
        let samples = sines(count, &[&harmonics[..], &[(477.7, 27.0, 0.0)]].concat());
        let spectrum = Spectrum::of(&samples, 1e4, turning()).unwrap();
        for (peak, (frequency, amplitude, _)) in spectrum.peaks(3).iter().zip(harmonics) {
            assert!((peak.frequency - frequency).abs() < 0.1, "{count} samples: {peak:?}");
            assert!((peak.value / amplitude - 1.0).abs() < 0.01, "{count} samples: {peak:?}");
            assert_eq!(spectrum.values[(frequency / spectrum.resolution).round() as usize], peak.value);
        }
    }
}

#[test]
fn a_weak_sine_reads_true_beside_a_strong_one() {
    let samples = sines(10_000, &[(100.4, 1000.0, 0.0), (140.3, 3.0, 1.0)]);
    let peaks = Spectrum::of(&samples, 1e4, Method::default()).unwrap().peaks(5);
    assert_eq!(peaks.len(), 2);
    assert!((peaks[1].value / 3.0 - 1.0).abs() < 0.01, "{peaks:?}");
}

#[test]
fn a_drifting_mean_is_no_peak_and_hides_none() {
    let ripple = sines(10_000, &[(390.4, 0.01, 0.0)]);
    let samples: Vec<f64> = ripple.iter().zip(0..).map(|(ripple, i)| ripple + 0.01 * f64::from(i)).collect();
    let peaks = Spectrum::of(&samples, 1e4, Method::default()).unwrap().peaks(5);
    assert!(peaks.len() == 1 && (peaks[0].value / 0.01 - 1.0).abs() < 0.01, "{peaks:?}");
}

#[test]
fn density_integrates_to_the_variance() {
    let samples = sines(20_000, &[(333.3, 2.0, 0.0), (1234.5, 4.0, 1.0)]);
    for window in Window::ALL {
        let method = Method { estimate: Estimate::Density(window), segment: Some(1001), ..Method::default() };
        let spectrum = Spectrum::of(&samples, 1e4, method).unwrap();
        let power = spectrum.values.iter().sum::<f64>() * spectrum.resolution;
        assert!((power / 10.0 - 1.0).abs() < 1e-3, "{window:?}: {power}");
    }
}

#[test]
fn a_stream_gives_the_same_spectrum_in_any_blocks_and_holds_one_segment() {
    let samples = sines(150_001, &[(390.0, 1.0, 0.0)]);
    let mut analyser = Analyser::new(samples.len(), 1e4, turning()).unwrap();
    samples.chunks(777).for_each(|block| analyser.extend(block));
    assert!(analyser.pending.capacity() <= LONGEST_SEGMENT);
    let spectrum = analyser.finish().unwrap();
    assert!(spectrum.span.start < 10 && spectrum.span.end == samples.len(), "{:?}", spectrum.span);
    assert_eq!(Some(spectrum), Spectrum::of(&samples, 1e4, turning()));
}

#[test]
fn a_constant_has_no_peaks_and_too_few_samples_no_spectrum() {
    let spectrum = Spectrum::of(&[0.1; 100], 1.0, Method::default()).unwrap();
    assert!(spectrum.values.iter().all(|&value| value == 0.0) && spectrum.peaks(9).is_empty());
    assert_eq!(Spectrum::of(&[1.0; 7], 1.0, Method::default()), None);
}
