//! A spectrum in which a sine reads its amplitude wherever it falls, without a wide window.
//!
//! A flat-top window reads any sine truly but smears it over ten bins, which hides the harmonics of a
//! short record. So two readings of the same segment are combined. With no window, a sine on a bin stays
//! in that bin; through a Hann window, a sine between bins leaks little. Every bin takes the lesser
//! reading, and the bin nearest each line takes the line's amplitude: its Hann reading over the window's
//! response `sinc(δ)/(1 − δ²)` at the line's offset `δ` in bins, found from the neighbouring bins.

use std::f64::consts::PI;

use super::Peak;

/// Unwindowed neighbours below this fraction of a bin show a line that is on the bin, or nearly.
const ON_BIN: f64 = 0.1;
/// A sine's two Hann neighbours add up to at most 1.2 times its bin, and those of a broad hump to 2.
const NARROW: f64 = 1.6;
/// How far, as a fraction of its amplitude, a lone sine's unwindowed bins may be from the closed form.
const LONE: f64 = 0.08;
/// The values must dip to this fraction of a peak on each side, or it is a ripple on a hump.
const VALLEY: f64 = 0.5;
/// How many of the strongest lines are taken to leak into the unwindowed bins.
const LEAKING: usize = 8;
/// Harmonics below this fraction of a sawtooth's show a wave whose two ends join.
const JOINED: f64 = 0.15;
/// The harmonics of such a wave that are read without a window, and are peaks even side by side.
const WAVE_HARMONICS: usize = 12;

/// The line spectrum and its peaks, placed in bins, from the amplitudes without and with a Hann window.
/// Peaks below `floor` times the highest may be left out.
///
/// In a segment of `one_period`, harmonics fill adjacent bins and the window would mix them. There the
/// unwindowed reading stands, except at a peak that has the shape of a lone sine. The same goes for the
/// first bins of any segment that turns out to hold one whole wave.
pub(super) fn sharpen(plain: &[f64], hann: &[f64], one_period: bool, floor: f64) -> (Vec<f64>, Vec<Peak>) {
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
    let mut strongest: Vec<usize> =
        inner.clone().filter(|&bin| is_crowded(bin) && offsets[bin].is_some()).collect();
    strongest.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    strongest.truncate(LEAKING);
    let leakage = |bin: usize| -> f64 {
        let from = |&line: &usize| {
            values[line] * sinc(bin as f64 - line as f64 - offsets[line].unwrap_or(0.0)).abs()
        };
        strongest.iter().map(from).sum()
    };
    // Most bins are noise, far below the highest line, and are not worth a closer look.
    let lines = values.iter().zip(&offsets).filter(|(_, offset)| offset.is_some());
    let least = floor * lines.fold(0.0, |highest, (&value, _)| value.max(highest));
    let peaks = inner.filter(|&bin| values[bin] >= least).filter_map(|bin| {
        // Otherwise the first bin holds the drift of the mean.
        let is_maximum = || (bin > 1 || is_crowded(bin)) && stands_out(&values, bin);
        let is_harmonic = bin <= WAVE_HARMONICS && is_crowded(bin) && plain[bin] > 2.0 * leakage(bin);
        let offset = offsets[bin].or_else(|| (is_harmonic || is_maximum()).then_some(0.0))?;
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
    } else if hann[1] > hann[0] && hann[1] >= hann[2] && hann[0] + hann[2] < NARROW * hann[1] {
        Some((2.0 * (hann[2] - hann[0]) / (hann[0] + 2.0 * hann[1] + hann[2])).clamp(-0.5, 0.5))
    } else {
        None
    }
}

/// Whether `bin` is a maximum of `values` that a real valley parts from anything higher.
pub(super) fn stands_out(values: &[f64], bin: usize) -> bool {
    let (top, valley) = (values[bin], VALLEY * values[bin]);
    let falls = |value: Option<&f64>| value.is_none_or(|&value| value < valley);
    let leaves = |value: &&f64| **value > top || **value < valley;
    top > values[bin - 1]
        && top >= values[bin + 1]
        && falls(values[..bin].iter().rev().find(leaves))
        && falls(values[bin + 1..].iter().find(leaves))
}

/// `sin(πx)/(πx)`.
pub(super) fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) }
}
