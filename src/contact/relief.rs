//! The part of the gap that depends on the position around a disc, tabulated for vectorised cubic Hermite
//! interpolation.

use std::f64::consts::TAU;

use fearless_simd::prelude::*;

use crate::{
    drive::{Cycloid, Drive, faults::PinSpall, tooth::Tooth},
    lanes::{LANE_NUMBERS, LANES, Lanes},
};

/// Rows of the table per pin pitch.
const ROWS: usize = 128;

/// A disc's relief, measured profile, pitch errors and any spall against the angle `θ` around the disc.
///
/// Pin `j` faces `θ = j·pitch − β` on a disc that has turned by `β`, so all pins lie at the same fraction of
/// a pitch. A row holds one such fraction for every pitch, twice around, and the pins read one contiguous
/// slice of it.
#[derive(Clone, Debug)]
pub(super) struct Relief {
    pins: usize,
    /// Entries per row.
    width: usize,
    /// `[row, pitch]`, m.
    gap: Vec<f64>,
    /// The change of `gap` per row, m.
    rise: Vec<f64>,
    /// A spall that only one pin has, with what gives that pin's phase: the geometry, and the disc's lead in rad.
    pin_spall: Option<(PinSpall, Cycloid, f64)>,
}

/// The interpolation stencil of a [`Relief`]: four slices that start at pin 0, and their cubic Hermite
/// weights.
pub(super) struct Stencil<'a> {
    slices: [&'a [[f64; LANES]]; 4],
    /// The weights that give the gap in m.
    gap_weights: [f64; 4],
    /// The weights that give the gap's derivative with respect to `θ`, in m/rad.
    slope_weights: [f64; 4],
    /// A spalled pin, and what it adds to the gap and to its derivative.
    spalled: Option<(usize, [f64; 2])>,
}

impl Stencil<'_> {
    /// The gap of the vector of pins `index` in m, and its derivative with respect to `θ` in m/rad.
    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, index: usize) -> [Lanes<S>; 2] {
        let [mut gap, mut slope] = [Lanes::splat(simd, 0.0); 2];
        if let Some((pin, added)) = self.spalled
            && pin / LANES == index
        {
            let is_spalled = Lanes::load_array(simd, LANE_NUMBERS).simd_eq((pin % LANES) as f64);
            gap = is_spalled.select(Lanes::splat(simd, added[0]), gap);
            slope = is_spalled.select(Lanes::splat(simd, added[1]), slope);
        }
        for knot in 0..4 {
            let values = Lanes::load_array_ref(simd, &self.slices[knot][index]);
            gap = values.mul_add(self.gap_weights[knot], gap);
            slope = values.mul_add(self.slope_weights[knot], slope);
        }
        [gap, slope]
    }
}

impl Relief {
    /// The table of disc `disc`, unless it would be zero everywhere.
    pub fn new(drive: &Drive, disc: usize) -> Option<Self> {
        let (cycloid, errors) = (&drive.cycloid, &drive.errors.discs[disc]);
        let (spall, pin_spall) = (drive.faults.tooth.filter(|spall| spall.disc == disc), drive.faults.pin);
        let has_errors = errors.profile.is_some() || !errors.pitch.is_empty();
        if !drive.modification.has_relief() && !has_errors && spall.is_none() && pin_spall.is_none() {
            return None;
        }
        let ground = Tooth::new(cycloid, &drive.modification);
        let (pins, count) = (cycloid.pins, cycloid.pins * ROWS);
        let around: Vec<f64> = (0..count)
            .map(|i| {
                let phase = -TAU * cycloid.lobes() as f64 * i as f64 / count as f64 - cycloid.disc_lead(disc);
                let tooth = (-phase / TAU) as usize % cycloid.lobes();
                let pitch = errors.pitch.get(tooth).map_or(0.0, |turn| -turn * cycloid.flank(phase).lever);
                let profile = errors.profile.as_ref().map_or(0.0, |profile| profile.at(phase));
                ground.relief(phase) + profile + pitch + spall.map_or(0.0, |spall| spall.gap(cycloid, -phase))
            })
            .collect();

        let width = 2 * pins + LANES;
        let places = || (0..=ROWS).flat_map(|row| (0..width).map(move |pitch| pitch * ROWS + row));
        let gap = places().map(|i| around[i % count]).collect();
        let rise =
            places().map(|i| (around[(i + 1) % count] - around[(i + count - 1) % count]) / 2.0).collect();
        let pin_spall = pin_spall.map(|spall| (spall, cycloid.clone(), cycloid.disc_lead(disc)));
        Some(Self { pins, width, gap, rise, pin_spall })
    }

    /// The stencil of all pins when the disc has turned by `rotation`.
    #[inline(always)]
    pub fn read(&self, rotation: f64) -> Stencil<'_> {
        let rows = (self.pins * ROWS) as f64;
        let (per_radian, count) = (rows / TAU, self.pins.div_ceil(LANES));
        let place = -rotation * per_radian;
        let (whole, u) = (place.floor(), place - place.floor());
        let whole = ((whole - (whole / rows).floor() * rows) as u32 as usize).min(self.pins * ROWS - 1);
        let start = whole % ROWS * self.width + whole / ROWS;
        let (next, v) = (start + self.width, 1.0 - u);
        let slope = 6.0 * u * v * per_radian;
        Stencil {
            slices: [
                &self.gap[start..].as_chunks().0[..count],
                &self.gap[next..].as_chunks().0[..count],
                &self.rise[start..].as_chunks().0[..count],
                &self.rise[next..].as_chunks().0[..count],
            ],
            gap_weights: [v * v * (1.0 + 2.0 * u), u * u * (1.0 + 2.0 * v), u * v * v, -u * u * v],
            slope_weights: [
                -slope,
                slope,
                v * (1.0 - 3.0 * u) * per_radian,
                u * (1.0 - 3.0 * v) * per_radian,
            ],
            spalled: self.pin_spall.as_ref().map(|(spall, cycloid, lead)| {
                let lobes = cycloid.lobes() as f64;
                let [gap, slope] =
                    spall.gap(cycloid, lobes * (cycloid.pin_angle(spall.pin) - rotation) + lead);
                (spall.pin, [gap, lobes * slope])
            }),
        }
    }
}
