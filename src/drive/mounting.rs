//! The pin ring on its mount: it twists under torque, and may distort in proportion.

use glam::DVec2;

use super::{Material, estimates::Dimensions};

/// The highest harmonic of the distortion.
pub(crate) const HARMONICS: usize = 4;

/// The displacement of the pins per output torque.
///
/// The amplitudes are the cosine and the sine part of the outward displacement against the angle round the
/// housing, for harmonics 1 and upwards, in m per N·m. The ring bends without stretching, which fixes the
/// tangential displacement. So harmonic 1 is a shift and harmonic 2 an oval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mounting {
    /// Torsional stiffness of the ring against its mount, N·m/rad.
    pub stiffness: f64,
    /// The amplitudes that every row of pins has.
    pub common: [DVec2; HARMONICS],
    /// The amplitudes that the first row adds and the last subtracts, with the rows between in proportion.
    pub opposed: [DVec2; HARMONICS],
}

impl Mounting {
    /// Whether the ring does more than twist.
    pub fn distorts(&self) -> bool {
        [self.common, self.opposed] != [[DVec2::ZERO; HARMONICS]; 2]
    }

    /// The displacement of the pin at `place` in the row of disc `disc` of `discs`, per load torque, m/(N·m).
    pub fn displacement(&self, place: DVec2, disc: usize, discs: usize) -> DVec2 {
        let side = if discs > 1 { 1.0 - 2.0 * disc as f64 / (discs - 1) as f64 } else { 0.0 };
        let (outward, mut wave, mut distortion) = (place.normalize(), DVec2::X, DVec2::ZERO);
        for (harmonic, (&common, &opposed)) in (1..).zip(self.common.iter().zip(&self.opposed)) {
            wave = wave.rotate(outward);
            let amplitude = common + side * opposed;
            distortion += DVec2::new(amplitude.dot(wave), wave.perp_dot(amplitude) / f64::from(harmonic));
        }
        outward.rotate(distortion) - place.perp() / self.stiffness
    }
}

/// An assumed stiffness of the ring on its mount: half that of the pins against conjugate teeth, N·m/rad.
pub(crate) fn stiffness(layout: &Dimensions, material: &Material) -> f64 {
    (layout.discs * layout.pins) as f64 / 8.0 * layout.pin_stiffness(material) * layout.pitch_radius().powi(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_harmonic_shifts_a_row_and_the_opposed_part_changes_sign_along_the_axis() {
        let first = |amplitude| [amplitude, DVec2::ZERO, DVec2::ZERO, DVec2::ZERO];
        let mounting =
            Mounting { stiffness: f64::INFINITY, common: first(DVec2::X), opposed: first(DVec2::Y) };
        for (disc, side) in [(0, 1.0), (1, 0.0), (2, -1.0)] {
            let shift = mounting.displacement(DVec2::new(3.0, -4.0), disc, 3);
            assert!(shift.abs_diff_eq(DVec2::new(1.0, side), 1e-15), "{shift}");
        }
    }
}
