//! Pressure across the face of one pin, which Hertz's infinitely long line contact leaves out.
//!
//! The face is cut into strips. In each the pressure is a half ellipse across the contact, whose
//! half-width follows from its peak as in line contact: `a = 2·Re·p/E*`. Pin and tooth are elastic
//! half-spaces, so every strip's load displaces every other strip, by Boussinesq's solution. The loads
//! are those that close the initial separation where they are positive, and add up to the pin's force.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};

use super::law::hertz_pressure;
use crate::{
    ErrorCode, Result,
    drive::{Crown, Drive},
};

pub(crate) const DEFAULT_STRIPS: usize = 100;
/// Every strip acts on every other, so the cost grows with at least the square of their count.
pub(crate) const MAX_STRIPS: usize = 1000;
const MAX_ITERATIONS: usize = 200;
/// The change in load, relative to the largest load, at which iteration stops.
const TOLERANCE: f64 = 1e-5;

/// One pin pressed against its tooth.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FaceLoad {
    /// Normal force, N.
    pub force: f64,
    /// Relative radius of curvature `Re` of pin and tooth, m.
    pub relative_radius: f64,
    /// The force that a logarithmic crown is shaped for if the drive names none: the largest on any pin, N.
    pub peak_force: f64,
}

/// The state of one strip, at its middle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strip {
    /// Axial position, from the middle of the face, m.
    pub position: f64,
    /// Initial separation due to tilt and crowning, m.
    pub separation: f64,
    /// Pressure at the centre line of the contact, Pa.
    pub pressure: f64,
    /// Half-width of the contact, m.
    pub half_width: f64,
}

/// The solved contact.
#[derive(Clone, Debug)]
pub(crate) struct FaceContact {
    pub strips: Vec<Strip>,
    /// Approach of distant points of pin and tooth, measured from contact at mid-face, m.
    pub approach: f64,
}

impl FaceContact {
    /// The largest pressure of any strip, Pa.
    pub fn peak_pressure(&self) -> f64 {
        self.strips.iter().map(|strip| strip.pressure).fold(0.0, f64::max)
    }
}

/// Whether tilt or crowning makes the drive's contact differ from a straight, aligned one.
pub(crate) fn is_uneven(drive: &Drive) -> bool {
    drive.cycloid.tilt != 0.0 || drive.crown != Crown::None
}

/// Solves the contact on `count` strips of equal width.
pub(crate) fn solve(drive: &Drive, load: FaceLoad, count: usize) -> Result<FaceContact> {
    let (face, modulus) = (drive.cycloid.face_width, drive.contact_material().contact_modulus());
    let width = face / count as f64;
    let positions = (0..count).map(|i| (i as f64 + 0.5) * width - face / 2.0);
    let separation = |y: f64| y * drive.cycloid.tilt.tan() + crown_drop(drive, load, y);
    let separations: Vec<_> = positions.clone().map(separation).collect();

    // In units of the mean load per length, and of the displacement `mean/(π·E*)`.
    let (mean, mut shares, mut approach) = (load.force / face, vec![0.0; count], 0.0);
    let hertz_width = half_width(drive, load.force, load.relative_radius);
    if load.force > 0.0 {
        let unit = mean / (PI * modulus);
        let gaps: Vec<_> = separations.iter().map(|separation| separation / unit).collect();
        let (found, closure) = share_load(&gaps, width / hertz_width).ok_or_else(|| {
            ErrorCode::NotConverged
                .failed("the pressure across the face did not converge; try another number of strips")
        })?;
        (shares, approach) = (found, closure * unit);
    }
    let strips = positions.zip(separations).zip(shares).map(|((position, separation), share)| {
        let half_width = hertz_width * share.sqrt();
        Strip {
            position,
            separation,
            pressure: half_width * modulus / (2.0 * load.relative_radius),
            half_width,
        }
    });
    Ok(FaceContact { strips: strips.collect(), approach })
}

/// The half-width of a Hertz line contact over the whole face, m.
fn half_width(drive: &Drive, force: f64, relative_radius: f64) -> f64 {
    2.0 * relative_radius * hertz_pressure(drive, force, relative_radius)
        / drive.contact_material().contact_modulus()
}

/// The crown drop at `position` from the middle of the face, m.
///
/// Lundberg's profile is `F/(π·E*·b)·ln(1/(1 − (2y/b)²))`. It is infinite at the ends, where his
/// own value is `F/(π·E*·b)·(1/2 + ln(b/a))`.
fn crown_drop(drive: &Drive, load: FaceLoad, position: f64) -> f64 {
    let face = drive.cycloid.face_width;
    let outwards = (2.0 * position / face).powi(2);
    match drive.crown {
        Crown::None => 0.0,
        Crown::Circular { end_drop } => end_drop * outwards,
        Crown::Logarithmic { factor, design_force, end_drop } => {
            let force = design_force.unwrap_or(load.peak_force);
            let scale = factor * force / (PI * drive.contact_material().contact_modulus() * face);
            let own_end = scale * (0.5 + (face / half_width(drive, force, load.relative_radius)).ln());
            (-scale * (1.0 - outwards).ln()).min(end_drop.unwrap_or(own_end.max(0.0)))
        }
    }
}

/// Each strip's load divided by the mean load, and the approach, for separations `gaps` and strips
/// `slenderness` times as wide as the mean half-width.
///
/// This is an active-set method. Each iteration fixes the half-widths and solves for the loads of the strips
/// in contact. It then releases the strips in tension and adds those that penetrate.
fn share_load(gaps: &[f64], slenderness: f64) -> Option<(Vec<f64>, f64)> {
    let count = gaps.len();
    let (mut shares, mut touching) = (vec![1.0f64; count], (0..count).collect::<Vec<_>>());
    let mut influence = DMatrix::zeros(count, count);
    for _ in 0..MAX_ITERATIONS {
        for &j in &touching {
            // A strip that has only just come into contact still needs a width.
            let step = slenderness / shares[j].max(1e-4).sqrt();
            let mut inner = -band_influence(step / 2.0);
            for distance in 0..=j.max(count - 1 - j) {
                let outer = band_influence((distance as f64 + 0.5) * step);
                for i in [j.wrapping_sub(distance), j + distance].into_iter().filter(|&i| i < count) {
                    influence[(i, j)] = outer - inner;
                }
                inner = outer;
            }
        }
        // The unknowns are the loads and then the approach; the last equation is the sum of the loads.
        let size = touching.len();
        let system = DMatrix::from_fn(size + 1, size + 1, |row, column| {
            match (touching.get(row), touching.get(column)) {
                (Some(&i), Some(&j)) => influence[(i, j)],
                (Some(_), None) => -1.0,
                (None, Some(_)) => 1.0,
                (None, None) => 0.0,
            }
        });
        let least = touching.iter().map(|&i| gaps[i]).fold(f64::INFINITY, f64::min);
        let known =
            DVector::from_fn(size + 1, |row, _| touching.get(row).map_or(count as f64, |&i| least - gaps[i]));
        let solution = solve_by_blocks(system, known)?;
        let approach = solution[size] + least;

        let mut next = vec![0.0; count];
        touching.iter().zip(&solution).for_each(|(&j, &share)| next[j] = share);
        let is_penetrated = |i: usize| {
            gaps[i] + touching.iter().map(|&j| influence[(i, j)] * next[j]).sum::<f64>() < approach
        };
        let now_touching: Vec<_> =
            (0..count).filter(|&i| if next[i] == 0.0 { is_penetrated(i) } else { next[i] > 0.0 }).collect();
        let change = next.iter().zip(&shares).map(|(new, old)| (new - old).abs()).fold(0.0, f64::max);
        let largest = next.iter().copied().fold(0.0, f64::max);
        shares = next.iter().map(|share| share.max(0.0)).collect();
        if change < TOLERANCE * largest {
            return Some((shares, approach));
        }
        touching = now_touching;
    }
    None
}

/// Solves `system·x = known` by block elimination, in which nearly all the work is a matrix product. That is ten times
/// as fast as a plain LU factorisation. No pivots are sought outside a block, since the influences are largest on the
/// diagonal.
fn solve_by_blocks(mut system: DMatrix<f64>, mut known: DVector<f64>) -> Option<DVector<f64>> {
    const BLOCK: usize = 32;
    const LAST_BLOCK: usize = 128;
    let (size, mut eliminated) = (known.len(), Vec::new());
    let mut start = 0;
    while size - start > LAST_BLOCK {
        let (next, rest) = (start + BLOCK, size - start - BLOCK);
        let inverse = system.view((start, start), (BLOCK, BLOCK)).into_owned().try_inverse()?;
        let coupling = &inverse * system.view((start, next), (BLOCK, rest));
        let (own, below) =
            (inverse * known.rows(start, BLOCK), system.view((next, start), (rest, BLOCK)).into_owned());
        system.view_mut((next, next), (rest, rest)).gemm(-1.0, &below, &coupling, 1.0);
        known.rows_mut(next, rest).gemv(-1.0, &below, &own, 1.0);
        eliminated.push((start, own, coupling));
        start = next;
    }
    let last = system.view((start, start), (size - start, size - start)).into_owned().lu();
    last.solve_mut(&mut known.rows_mut(start, size - start)).then_some(())?;
    for (start, own, coupling) in eliminated.into_iter().rev() {
        let found = own - &coupling * known.rows(start + BLOCK, coupling.ncols());
        known.rows_mut(start, BLOCK).copy_from(&found);
    }
    Some(known)
}

/// The displacement at the end of a semi-elliptical band `length` half-widths long, for a load per length
/// of `π·E*`: `(2/π)·∫ √(1 − x²)·asinh(length/|x|) dx` over −1 to 1.
fn band_influence(length: f64) -> f64 {
    if length > 2.0 {
        let x = length.powi(-2);
        return (4.0 * length).ln()
            + 0.5
            + x * (1.0 / 16.0 - x * (3.0 / 256.0 - x * (25.0 / 6144.0 - x * 245.0 / 131072.0)));
    }
    // The singular part, `−ln|x|`, integrates to `ln 2 + 1/2`; the rest suits Gauss-Chebyshev quadrature.
    let nodes = (4.0 / length).clamp(6.0, 4000.0) as usize;
    let node = |i: usize| {
        let (sin, cos) = (PI * (i as f64 + 0.5) / (2 * nodes) as f64).sin_cos();
        sin * sin * (length + (length * length + cos * cos).sqrt()).ln()
    };
    2.0f64.ln() + 0.5 + 2.0 * (0..nodes).map(node).sum::<f64>() / nodes as f64
}

#[cfg(test)]
mod tests;
