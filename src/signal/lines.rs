//! A spectrum in which a sine reads its amplitude wherever it falls, without a wide window.
//!
//! A flat-top window reads any sine truly but smears it over ten bins, which buries the harmonics of a
//! short record. So two readings of the same segment are combined. With no window, a sine on a bin stays
//! in that bin; through a Hann window, a sine between bins leaks little. Every bin takes the lesser
//! reading, and the bin nearest each line takes the line's amplitude: its Hann reading over the window's
//! response `sinc(δ)/(1 − δ²)` at the line's offset `δ` in bins, found from the neighbouring bins.

use std::f64::consts::PI;

use super::Peak;

/// Unwindowed neighbours below this fraction of a bin show a line that is on the bin, or nearly.
const ON_BIN: f64 = 0.1;
/// How far, as a fraction of its amplitude, a lone sine's unwindowed bins may be from the closed form.
const LONE: f64 = 0.08;
/// A bin that keeps less than this fraction through a Hann window holds only another line's leakage.
const LEAKAGE: f64 = 0.3;
/// Harmonics below this fraction of a sawtooth's show a wave whose two ends join.
const JOINED: f64 = 0.15;
/// The harmonics of such a wave that are read without a window.
const WAVE_HARMONICS: usize = 6;

/// The line spectrum and its peaks, placed in bins, from the amplitudes without and with a Hann window.
///
/// In a segment of `one_period`, harmonics fill adjacent bins and the window would mix them. There the
/// unwindowed reading stands, except at a peak that has the shape of a lone sine. The same goes for the
/// first bins of any segment that turns out to hold one whole wave.
pub(super) fn sharpen(plain: &[f64], hann: &[f64], one_period: bool) -> (Vec<f64>, Vec<Peak>) {
    // A jump between the segment's two ends would fall only as 1/bin.
    let is_one_wave = plain[1] > plain[2] && 4.0 * plain[4] < JOINED * plain[1];
    let is_crowded = |bin: usize| one_period || is_one_wave && bin <= WAVE_HARMONICS;
    let reading = |bin: usize| if is_crowded(bin) { plain[bin] } else { plain[bin].min(hann[bin]) };
    let mut values: Vec<f64> = (0..plain.len()).map(reading).collect();
    values[0] = 0.0;
    let inner = 1..values.len() - 1;
    let mut offsets = vec![None; values.len()];
    for bin in inner.clone() {
        let [plain, hann] = [plain, hann].map(|values| [values[bin - 1], values[bin], values[bin + 1]]);
        let Some(offset) = line_offset(plain, hann) else { continue };
        let amplitude = hann[1] * (1.0 - offset * offset) / sinc(offset);
        let is_lone = || {
            (0..3).all(|i| {
                (plain[i] - amplitude * sinc(i as f64 - 1.0 - offset).abs()).abs() <= LONE * amplitude
            })
        };
        // Below two cycles a sine overlaps its own mirror image and the mean.
        if bin >= 2 && (!is_crowded(bin) || is_lone()) {
            values[bin] = amplitude;
            offsets[bin] = Some(offset);
        }
    }
    let peaks = inner.filter_map(|bin| {
        let beside_line = offsets[bin - 1].is_some() || offsets[bin + 1].is_some();
        let is_maximum = values[bin] > values[bin - 1] && values[bin] >= values[bin + 1];
        let is_harmonic = is_crowded(bin) && !beside_line && hann[bin] > LEAKAGE * plain[bin];
        let offset = offsets[bin].or((is_maximum || is_harmonic).then_some(0.0))?;
        Some(Peak { frequency: bin as f64 + offset, value: values[bin] })
    });
    let peaks = peaks.collect();
    (values, peaks)
}

/// The offset in bins of a line from the middle one of three bins, if that is the nearest to a line.
fn line_offset(plain: [f64; 3], hann: [f64; 3]) -> Option<f64> {
    if plain[0].max(plain[2]) < ON_BIN * plain[1] {
        // The Hann neighbours may hold half of a line two bins away; the unwindowed ones do not.
        let beside = plain[0].max(plain[2]);
        Some((beside / (plain[1] + beside)).copysign(plain[2] - plain[0]))
    } else if hann[1] > hann[0] && hann[1] >= hann[2] {
        Some((2.0 * (hann[2] - hann[0]) / (hann[0] + 2.0 * hann[1] + hann[2])).clamp(-0.5, 0.5))
    } else {
        None
    }
}

/// `sin(πx)/(πx)`.
pub(super) fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) }
}
