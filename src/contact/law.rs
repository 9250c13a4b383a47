//! The elastic force of one pin against its penetration, and the pressure that goes with it.

use std::{f64::consts::PI, sync::LazyLock};

use fearless_simd::{Level, f64x4, prelude::*};

use crate::{
    drive::{Drive, Law, Material},
    lanes::{LANES, Lanes, dispatch, powers},
};

/// From this `ln(1/y)` at rated torque, the Hertz law is its secant there. It is then within 4 % of that over a
/// factor of 3 in force either way, and light loads would leave the range of the table.
const NEARLY_LINEAR: f64 = 28.0;

/// A [`Law`] with its constants precomputed for one drive.
#[derive(Clone, Copy, Debug)]
pub(crate) enum PinLaw {
    Linear {
        stiffness: f64,
    },
    Power {
        stiffness: f64,
        exponent: f64,
    },
    /// Line contact after Johnson's *Contact Mechanics*. With `q = F(1 − ν²)/(πE·b)` and a contact half-width
    /// `a`, half a pin deflects by `q·(2·ln(4·rrp/a) − 1)` and a half-space, down to depth `h`, deflects by
    /// `q·(2·ln(2h/a) − ν/(1 − ν))`. Both occur twice: at the tooth, where `a² = 8q·Re`, and in the housing's
    /// groove, where `a` is taken as `rrp/2`. The depth is taken as the face width `b`, below which the load
    /// spreads in all directions. The sum is `x = y·ln(1/y)`, in terms of `x = δ·Re/area` and
    /// `y = F·Re/(area·modulus)`.
    Hertz {
        /// `πE*·b` of disc and pin, N/m.
        modulus: f64,
        /// `1/area`, where `area = 64h²·exp(−1/(1 − ν))` if all parts are of one material, 1/m².
        per_area: f64,
        table: &'static HertzTable,
    },
}

impl PinLaw {
    pub fn new(drive: &Drive) -> Self {
        match drive.contact.law {
            Law::Linear { stiffness } => Self::Linear { stiffness },
            Law::Power { stiffness, exponent } => Self::Power { stiffness, exponent },
            Law::Hertz => Self::hertz(drive),
        }
    }

    fn hertz(drive: &Drive) -> Self {
        let (cycloid, width) = (&drive.cycloid, drive.cycloid.face_width);
        let modulus = PI * drive.contact_material().contact_modulus() * width;
        // Each part's share of the compliance, and its terms of the logarithm apart from the tooth's half-width.
        let share = |material: &Material| modulus / (2.0 * PI * material.contact_modulus() * width);
        let depth = |material: &Material| material.poisson_ratio / (1.0 - material.poisson_ratio);
        let (pin, disc, housing) = (&drive.pin_material, &drive.material, &drive.housing_material);
        let slenderness = 2.0 * (width / cycloid.pin_radius).ln();
        let log = share(pin) * (1024f64.ln() - slenderness - 2.0)
            + share(disc) * (4f64.ln() - depth(disc))
            + share(housing) * (16f64.ln() + slenderness - depth(housing));
        let log_area = log + (width * width / 4.0).ln();

        // A housing that is much softer than disc and pins takes nearly all the deflection, in proportion to force.
        let lever = (cycloid.discs * cycloid.pins) as f64 * cycloid.pitch_radius() / 4.0;
        let compliance = log_area - (drive.rating.torque / lever * cycloid.pin_radius / modulus).ln();
        if compliance > NEARLY_LINEAR && share(housing) > 1.0 {
            return Self::Linear { stiffness: modulus / compliance };
        }
        Self::Hertz { modulus, per_area: (-log_area).exp(), table: &HERTZ_TABLE }
    }

    /// The force in N and the tangent stiffness in N/m, at a `penetration` in m that is not negative,
    /// where the relative radius of curvature is `relative_radius` m.
    pub fn respond(&self, penetration: f64, relative_radius: f64) -> (f64, f64) {
        dispatch!(Level::baseline(), simd => {
            let mut penetrations = Lanes::splat(simd, 0.0);
            penetrations[0] = penetration;
            let (force, stiffness) = self.respond_all(penetrations, Lanes::splat(simd, relative_radius));
            (force[0], stiffness[0])
        })
    }

    /// [`respond`](Self::respond), for a vector of pins.
    #[inline(always)]
    pub(super) fn respond_all<S: Simd>(
        &self,
        penetration: Lanes<S>,
        relative_radius: Lanes<S>,
    ) -> (Lanes<S>, Lanes<S>) {
        match *self {
            Self::Linear { stiffness } => {
                (penetration * stiffness, Lanes::splat(penetration.simd, stiffness))
            }
            Self::Power { stiffness, exponent } => {
                let secant = powers(penetration, exponent - 1.0) * stiffness;
                (secant * penetration, secant * exponent)
            }
            Self::Hertz { modulus, per_area, table } => {
                let (ratio, slope) = table.at(penetration * (relative_radius * per_area));
                (ratio * (penetration * modulus), slope * modulus)
            }
        }
    }

    /// The elastic energy in J of any number of pins, from their sums of `F·δ` and of `F²`.
    pub fn energy(&self, force_times_penetration: f64, force_squared: f64) -> f64 {
        match *self {
            Self::Linear { .. } => force_times_penetration / 2.0,
            Self::Power { exponent, .. } => force_times_penetration / (exponent + 1.0),
            Self::Hertz { modulus, .. } => force_times_penetration / 2.0 - force_squared / (4.0 * modulus),
        }
    }
}

/// The peak pressure `p0 = √(F·E*/(π·b·Re))` of a line contact across the whole face, Pa.
pub(crate) fn hertz_pressure(drive: &Drive, force: f64, relative_radius: f64) -> f64 {
    (force * drive.contact_material().contact_modulus() / (PI * drive.cycloid.face_width * relative_radius))
        .sqrt()
}

static HERTZ_TABLE: LazyLock<HertzTable> = LazyLock::new(HertzTable::new);

/// `y/x` against `x`, where `x = y·ln(1/y)`: a piecewise cubic Hermite interpolant with eight pieces per
/// octave, indexed by the bits of `x`.
#[derive(Debug)]
#[repr(align(32))]
pub(crate) struct HertzTable {
    pieces: [[f64; 4]; Self::PIECES],
}

impl HertzTable {
    /// Bits of an `f64` below those that pick the piece.
    const SHIFT: u32 = 49;
    /// The number of pieces, enough for the range. It is a power of two, so that a bit mask replaces the
    /// bounds check.
    const PIECES: usize = 512;
    /// Outside this range of `x`, which is far wider than any elastic contact, the law is linear.
    const RANGE: (f64, f64) = (1.0 / (1u64 << 44) as f64, 0.12);

    fn new() -> Self {
        // With w = x/y, w = ln(w) − ln(x), and d(1/w)/dx = 1/(x·w·(w − 1)).
        let knot = |piece: u64| {
            let x = f64::from_bits(piece << Self::SHIFT);
            let log = x.ln();
            let w = (0..6).fold(-2.0 * log, |w: f64, _| w - (w - w.ln() + log) / (1.0 - 1.0 / w));
            (x, 1.0 / w, 1.0 / (x * w * (w - 1.0)))
        };
        let [first, last] = [Self::RANGE.0, Self::RANGE.1].map(|x| x.to_bits() >> Self::SHIFT);
        let knots: Vec<_> = (first..=last + 1).map(knot).collect();
        let mut pieces = knots.windows(2).map(|pair| {
            let ((x0, y0, slope0), (x1, y1, slope1)) = (pair[0], pair[1]);
            let (width, mean) = (x1 - x0, (y1 - y0) / (x1 - x0));
            [
                y0,
                slope0,
                (3.0 * mean - 2.0 * slope0 - slope1) / width,
                (slope0 + slope1 - 2.0 * mean) / width.powi(2),
            ]
        });
        Self { pieces: std::array::from_fn(|_| pieces.next().unwrap_or_default()) }
    }

    /// `y/x` and `dy/dx`.
    #[inline(always)]
    fn at<S: Simd>(&self, x: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
        let (simd, x) = (x.simd, x.max(Self::RANGE.0).min(Self::RANGE.1));
        let piece = x.to_bits() >> Self::SHIFT;
        let u = x - Lanes::from_bits(piece << Self::SHIFT);
        // Each lane reads its piece's four coefficients, which are then transposed into one vector per power.
        let places =
            ((piece - (Self::RANGE.0.to_bits() >> Self::SHIFT)) & (Self::PIECES as u64 - 1)).to_array();
        let (ac, bd) = self.two(simd, &places, 0).deinterleave(self.two(simd, &places, 2));
        let (later_ac, later_bd) = self.two(simd, &places, 4).deinterleave(self.two(simd, &places, 6));
        let ((a, c), (b, d)) = (ac.deinterleave(later_ac), bd.deinterleave(later_bd));
        let bend = u.mul_add(d, c);
        let ratio = (u * u).mul_add(bend, u.mul_add(b, a));
        (ratio, x.mul_add(u.mul_add(u.mul_add(d, bend + bend), b), ratio))
    }

    /// The pieces of two lanes from `lane` on.
    #[inline(always)]
    fn two<S: Simd>(&self, simd: S, places: &[u64; LANES], lane: usize) -> Lanes<S> {
        let first = f64x4::load_array_ref(simd, &self.pieces[places[lane] as usize]);
        first.combine(f64x4::load_array_ref(simd, &self.pieces[places[lane + 1] as usize]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::drive::examples::reference;

    fn with(law: Law) -> (Drive, PinLaw) {
        let mut drive = reference();
        drive.contact.law = law;
        let law = PinLaw::new(&drive);
        (drive, law)
    }

    #[test]
    fn the_hertz_table_inverts_the_sum_of_the_four_compressions() {
        let (drive, law) = with(Law::Hertz);
        let (nu, width, pin) = (0.3, drive.cycloid.face_width, drive.cycloid.pin_radius);
        for force in [0.01, 3.0, 600.0, 2e4] {
            for radius in [1e-3, 3e-3, 0.13] {
                let q = force * (1.0 - nu * nu) / (PI * drive.material.youngs_modulus * width);
                let pair = |a: f64| {
                    q * (2.0 * (4.0 * pin / a).ln() - 1.0 + 2.0 * (2.0 * width / a).ln() - nu / (1.0 - nu))
                };
                let penetration = pair((8.0 * q * radius).sqrt()) + pair(pin / 2.0);
                let found = law.respond(penetration, radius).0;
                assert!((found / force - 1.0).abs() < 1e-5, "{found} N for {force} N");
            }
        }
    }

    #[test]
    fn force_is_the_slope_of_energy_and_stiffness_the_slope_of_force() {
        for law in [Law::Hertz, Law::Linear { stiffness: 2e8 }, Law::Power { stiffness: 1e11, exponent: 1.5 }]
        {
            let law = with(law).1;
            let at = |penetration: f64| {
                let force = law.respond(penetration, 2e-3).0;
                (law.energy(force * penetration, force * force), force)
            };
            let (force, stiffness) = law.respond(3e-6, 2e-3);
            let (below, above) = (at(2.999e-6), at(3.001e-6));
            assert!(((above.0 - below.0) / 2e-9 / force - 1.0).abs() < 1e-4, "{law:?}");
            assert!(((above.1 - below.1) / 2e-9 / stiffness - 1.0).abs() < 1e-4, "{law:?}");
        }
    }
}
