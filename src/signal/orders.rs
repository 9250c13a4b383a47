//! Following a shaft through changes of speed: resampling on its angle, and tracking one order.

use std::f64::consts::{PI, TAU};

use realfft::num_complex::Complex64;

use super::{Window, lines::sinc, resample};

/// Zero crossings on each side of the interpolating sinc. It is flat within 1 % to 0.4 of the rate.
const KERNEL_REACH: usize = 10;
/// Entries of the kernel's table between two zero crossings.
const KERNEL_DETAIL: usize = 256;
/// The most samples merged into one where the shaft is nearly still.
const MOST_MERGED: f64 = 64.0;
/// Steps that are all within this fraction of a sample need no interpolation.
const ON_SAMPLE: f64 = 1e-4;
/// A shaft may turn back by this fraction of its travel, as it does when it oscillates at rest.
const TURNING_BACK: f64 = 0.01;

/// Equal steps of a shaft's angle, placed among samples at equal steps of time.
#[derive(Clone, Debug)]
pub(crate) struct AngleGrid {
    /// Steps per turn of the shaft.
    pub rate: f64,
    /// The fractional index of the sample at which each step is reached.
    pub positions: Vec<f64>,
}

impl AngleGrid {
    /// As many steps as there are samples of `angle`, in rad; `None` unless the shaft turns one way.
    pub fn new(angle: &[f64]) -> Option<Self> {
        let (first, travel) = (angle.first()?, angle.last()? - angle.first()?);
        let (mut furthest, mut reached) = (0.0, Vec::with_capacity(angle.len()));
        for angle in angle {
            let share = (angle - first) / travel;
            furthest = share.max(furthest);
            if !share.is_finite() || furthest - share > TURNING_BACK {
                return None;
            }
            reached.push(furthest);
        }
        let indices: Vec<f64> = (0..angle.len()).map(|index| index as f64).collect();
        let steps = indices.len() as f64 - 1.0;
        let positions = resample(&reached, &indices, indices.iter().map(|index| index / steps));
        Some(Self { rate: steps * TAU / travel.abs(), positions })
    }

    /// The samples per turn, if `angle` advances in equal steps already, as at a constant speed.
    pub fn even_rate(angle: &[f64]) -> Option<f64> {
        let (first, travel, steps) =
            (angle.first()?, angle.last()? - angle.first()?, angle.len() as f64 - 1.0);
        let step = travel / steps;
        let is_on_step = |(angle, index): (&f64, u32)| {
            (angle - first - f64::from(index) * step).abs() < 0.5 * ON_SAMPLE * step.abs()
        };
        angle.iter().zip(0..).all(is_on_step).then(|| steps * TAU / travel.abs())
    }

    /// `values` at each step, by band-limited interpolation. Where a step spans several samples the
    /// kernel widens, so that what is too fast for the grid is filtered out and not aliased.
    pub fn resample(&self, values: &[f64]) -> Vec<f64> {
        if self
            .positions
            .iter()
            .enumerate()
            .all(|(step, position)| (position - step as f64).abs() < ON_SAMPLE)
        {
            return values.to_vec();
        }
        let reach = KERNEL_REACH as f64;
        let kernel: Vec<f64> = (0..=KERNEL_REACH * KERNEL_DETAIL + 1)
            .map(|entry| entry as f64 / KERNEL_DETAIL as f64)
            .map(|x| sinc(x) * (1.0 + (PI * x / reach).cos()))
            .collect();
        let last = self.positions.len() - 1;
        let value = |(step, &position): (usize, &f64)| {
            let spanned = (self.positions[last.min(step + 1)] - self.positions[step.saturating_sub(1)]) / 2.0;
            // The kernel also narrows towards the ends, where it would be asymmetric.
            let room = position.min(last as f64 - position) / reach;
            let width = spanned.min(room).clamp(1.0, MOST_MERGED);
            let from = (position - reach * width).ceil() as usize;
            let to = last.min((position + reach * width) as usize);
            let (mut sum, mut total) = (0.0, 0.0);
            for (index, value) in (from..).zip(&values[from..=to]) {
                let place = (index as f64 - position).abs() * (KERNEL_DETAIL as f64 / width);
                let entry = place as usize;
                let weight = kernel[entry] + (place - entry as f64) * (kernel[entry + 1] - kernel[entry]);
                sum += weight * (value - values[0]);
                total += weight;
            }
            values[0] + sum / total
        };
        self.positions.iter().enumerate().map(value).collect()
    }
}

/// Measures orders in short frames, by demodulating with the shaft's own angle through a Hann window.
pub(crate) struct OrderTracker {
    weights: Vec<f64>,
}

impl OrderTracker {
    /// For frames of `length` samples.
    pub fn new(length: usize) -> Self {
        Self { weights: Window::Hann.weights(length) }
    }

    /// The amplitude of what repeats `order` times per turn, in one frame of `values` and of `angle` in
    /// rad. `None` if the frame holds under two cycles of it, or under two samples per cycle.
    fn amplitude(&self, values: &[f64], angle: &[f64], order: f64) -> Option<f64> {
        if !(2.0..values.len() as f64 / 2.0).contains(&cycles(angle, order)?) {
            return None;
        }
        let mean = self.mean(|index| values[index]);
        let phasors = self.weights.iter().zip(values).zip(angle);
        let phasors =
            phasors.map(|((weight, value), angle)| Complex64::cis(order * angle) * weight * (value - mean));
        Some(2.0 * phasors.sum::<Complex64>().norm() / self.weights.iter().sum::<f64>())
    }

    /// [`amplitude`](Self::amplitude), while the load may be changing: the frame's trend is removed, and it
    /// must hold four cycles.
    pub fn amplitude_on_trend(&self, values: &[f64], angle: &[f64], order: f64) -> Option<f64> {
        if cycles(angle, order)? < 4.0 {
            return None;
        }
        let middle = self.mean(|index| index as f64);
        let late = |index: usize| index as f64 - middle;
        let slope = self.mean(|index| late(index) * values[index]) / self.mean(|index| late(index).powi(2));
        let level: Vec<f64> =
            values.iter().enumerate().map(|(index, value)| value - slope * late(index)).collect();
        self.amplitude(&level, angle, order)
    }

    /// Through the window.
    fn mean(&self, value: impl Fn(usize) -> f64) -> f64 {
        let weighted = self.weights.iter().enumerate().map(|(index, weight)| weight * value(index));
        weighted.sum::<f64>() / self.weights.iter().sum::<f64>()
    }
}

fn cycles(angle: &[f64], order: f64) -> Option<f64> {
    Some(order * (angle.last()? - angle.first()?).abs() / TAU)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::{Method, Spectrum};

    /// A shaft's angle over 2 s at 10 kHz, from rest to `speed` turns per second.
    fn ramp(speed: f64) -> Vec<f64> {
        (0..20_000).map(|i| TAU * speed * (f64::from(i) / 1e4).powi(2) / 4.0).collect()
    }

    #[test]
    fn a_constant_order_through_a_ramp_stays_one_line() {
        // The last ends at 0.39 of the sample rate.
        for (speed, order) in [(0.5, 40.0), (-0.5, 1560.0), (0.5, 1234.5), (2.5, 1560.0)] {
            let angle = ramp(speed);
            let values: Vec<f64> = angle.iter().map(|angle| 500.0 + 3.0 * (order * angle).sin()).collect();
            let grid = AngleGrid::new(&angle).unwrap();
            let spectrum = Spectrum::of(&grid.resample(&values), grid.rate, Method::default()).unwrap();
            let peaks = spectrum.peaks(2);
            assert!((peaks[0].frequency - order).abs() < 0.05 * spectrum.resolution, "{peaks:?}");
            assert!((peaks[0].value / 3.0 - 1.0).abs() < 0.01, "{peaks:?}");
            assert!(peaks.get(1).is_none_or(|peak| peak.value < 0.02), "{peaks:?}");
        }
    }

    #[test]
    fn a_fixed_frequency_is_not_aliased_where_the_shaft_is_slow() {
        // At a tenth of full speed, a step spans five samples: 3 kHz is far too fast for it.
        let values: Vec<f64> = (0..20_000).map(|i| (TAU * 0.3 * f64::from(i)).sin()).collect();
        let resampled = AngleGrid::new(&ramp(1.0)).unwrap().resample(&values);
        assert!(resampled[150..250].iter().all(|value| value.abs() < 1e-3));
    }

    #[test]
    fn a_shaft_that_stands_or_reverses_has_no_grid() {
        assert!(AngleGrid::new(&[1.0; 20]).is_none());
        assert!(AngleGrid::new(&[0.0, 1.0, 2.0, 1.5]).is_none());
    }

    #[test]
    fn a_track_reads_its_own_order_alone() {
        let angle = &ramp(0.5)[15_000..17_000];
        let values: Vec<f64> = angle
            .iter()
            .map(|angle| 9e3 + 2.0 * (1560.0 * angle).sin() + 5.0 * (1440.0 * angle).cos())
            .collect();
        let amplitude = |order| OrderTracker::new(2000).amplitude(&values, angle, order);
        assert!((amplitude(1560.0).unwrap() - 2.0).abs() < 0.01);
        assert_eq!([amplitude(10.0), amplitude(2e4)], [None, None]);
    }

    #[test]
    fn a_rising_load_is_not_taken_for_an_order() {
        let angle: Vec<f64> = (0..256).map(|i| TAU * f64::from(i) / 256.0).collect();
        let values: Vec<f64> = angle.iter().map(|angle| 12.0 * angle + 0.2 * (4.5 * angle).sin()).collect();
        let amplitude = OrderTracker::new(256).amplitude_on_trend(&values, &angle, 4.5).unwrap();
        assert!((amplitude - 0.2).abs() < 0.002, "{amplitude}");
    }
}
