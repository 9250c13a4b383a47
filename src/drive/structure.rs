//! The compliance of the cranks and of the carrier's posts.
//!
//! They have no coordinates of their own. Each is a spring in series with the disc or the support bearings, of the
//! size that stores the same strain energy under torque.

use std::f64::consts::{PI, TAU};

use glam::DVec2;

use super::{Drive, Material, body::Windows, estimates::Dimensions};

/// The factor on Palmgren's stiffness of the crank bearings. It is fitted to the catalogue's stiffness of the RV-40E,
/// RV-80E and RV-160N, and stands for what is still rigid: housing, flanges, bolted joints and bearing seats.
pub(crate) const FITTED_FACTOR: f64 = 0.55;
/// The slices that a crank is cut into for its strain energy.
const SLICES: usize = 400;

/// What lies in series with the crank bearings. The default is rigid.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Structure {
    /// The compliance that a crank's tilt adds to each disc bearing, m/N.
    pub crank_tilt: f64,
    /// The compliance that a crank's bending adds to its support, m/N.
    pub crank_bending: f64,
    /// The compliance that the posts add to each support, m/N.
    pub posts: f64,
    /// The factor that is in the stiffness of the disc and support bearings, if there is one.
    pub bearing_factor: Option<f64>,
}

impl Structure {
    /// The compliances in series with a disc bearing and with a support, m/N.
    pub fn in_series(&self) -> [f64; 2] {
        [self.crank_tilt, self.crank_bending + self.posts]
    }
}

impl Drive {
    /// This drive without the factor on its crank bearings, if it has one.
    pub fn unfitted(&self) -> Option<Self> {
        let (factor, mut drive) = (self.structure.bearing_factor?, self.clone());
        let bearings = [&mut drive.bearings.disc, &mut drive.bearings.support];
        for (bearing, in_series) in bearings.into_iter().zip(self.structure.in_series()) {
            bearing.stiffness = 1.0 / (factor * (1.0 / bearing.stiffness - in_series) + in_series);
        }
        drive.structure.bearing_factor = None;
        Some(drive)
    }
}

impl Dimensions {
    /// The two parts of a disc bearing's load per output torque, 1/m. One is tangential in the carrier and common to
    /// all discs. The other is the pins' resultant, which turns with the eccentric and is opposed between two discs.
    pub fn disc_bearing_load_parts(&self) -> [f64; 2] {
        let (bearings, pins) = ((self.discs * self.cranks) as f64, self.pins as f64);
        let k = self.eccentricity * pins / self.pin_circle_radius;
        // The resultant's radial part divided by its tangential one, for a conjugate tooth.
        let radial = 2.0 / PI * (1.0 / k + (k * k - 1.0) / (k * k) * k.atanh());
        [1.0 / self.crank_circle(), radial.hypot(1.0) / ((pins - 1.0) * self.eccentricity)]
            .map(|part| part / bearings)
    }

    /// The compliance of a disc bearing that stores what cranks of this tilt `stiffness` in N·m/rad do, m/N.
    pub fn tilt_as_compliance(&self, stiffness: f64) -> f64 {
        let [common, opposed] = self.disc_bearing_load_parts();
        let lever =
            |disc: usize| self.disc_position(disc) * DVec2::from_angle(TAU * disc as f64 / self.discs as f64);
        let couple = opposed * (0..self.discs).map(lever).sum::<DVec2>().length();
        couple * couple / stiffness / (self.discs as f64 * (common * common + opposed * opposed))
    }

    /// The compliance of a support that stores what posts of this torsional `stiffness` in N·m/rad do, m/N. They carry
    /// the half of the torque that the cranks put into the rear flange.
    pub fn posts_as_compliance(&self, stiffness: f64) -> f64 {
        self.cranks as f64 * self.crank_circle().powi(2) / (4.0 * stiffness)
    }

    /// The middle of a disc along the axis, from the middle of the crank, m.
    fn disc_position(&self, disc: usize) -> f64 {
        (disc as f64 - (self.discs - 1) as f64 / 2.0) * self.face_width
    }

    /// An estimate of the torsional stiffness between the carrier's flanges, N·m/rad; `None` if the `windows` have no
    /// room for posts.
    ///
    /// A post fills its window less the disc's orbit and a clearance. It is a Timoshenko beam whose ends stay parallel,
    /// and each of its roots is a round punch on an elastic half-space.
    pub fn post_stiffness(&self, windows: &Windows, material: &Material) -> Option<f64> {
        let margin = 2.0 * (self.eccentricity + 0.008 * self.pin_circle_radius);
        let radius = windows.inner_radius.midpoint(windows.outer_radius);
        let (height, width) =
            (windows.outer_radius - windows.inner_radius - margin, radius * windows.span - margin);
        if height.min(width) < margin {
            return None;
        }
        let (length, area) = (1.1 * self.discs as f64 * self.face_width, height * width);
        let (shear_modulus, poisson, punch) =
            (shear_modulus(material), material.poisson_ratio, (area / PI).sqrt());
        let beam = length.powi(3) / (material.youngs_modulus * area * width * width)
            + length / (5.0 / 6.0 * shear_modulus * area);
        let root = (2.0 - poisson + 3.0 * (1.0 - poisson) * (length / 2.0 / punch).powi(2))
            / (8.0 * shear_modulus * punch);
        Some(self.cranks as f64 * radius * radius / (beam + 2.0 * root))
    }
}

/// A crank as a stepped Timoshenko beam on its two bearings, for estimates.
#[derive(Clone, Copy)]
pub(crate) struct CrankBeam<'a> {
    pub layout: &'a Dimensions,
    pub material: &'a Material,
    /// Diameter of the eccentrics, m.
    pub eccentric: f64,
    /// Diameter of the journals, m.
    pub journal: f64,
}

impl CrankBeam<'_> {
    /// The distance between the middles of the bearings, which leaves room for their rollers beside the discs, m.
    fn span(&self) -> f64 {
        self.layout.discs as f64 * self.layout.face_width + 0.87 * self.journal
    }

    /// The force on all eccentrics together, per their deflection from the line through the bearings, N/m.
    pub fn bending_stiffness(&self) -> f64 {
        1.0 / self.compliance(|_| 1.0 / self.layout.discs as f64)
    }

    /// The couple on the eccentrics per their rotation, with a pair of bearings of this radial `support` stiffness,
    /// N·m/rad. One disc puts no couple on a crank.
    pub fn tilt_stiffness(&self, support: f64) -> Option<f64> {
        let position = |disc| self.layout.disc_position(disc);
        let squares: f64 = (0..self.layout.discs).map(|disc| position(disc).powi(2)).sum();
        (squares > 0.0).then(|| {
            1.0 / (self.compliance(|disc| position(disc) / squares) + 4.0 / (support * self.span().powi(2)))
        })
    }

    /// Twice the strain energy under a `force` that is spread over the face of each disc: `∫ M²/EI + V²/κGA`.
    fn compliance(&self, force: impl Fn(usize) -> f64) -> f64 {
        let (layout, span, poisson) = (self.layout, self.span(), self.material.poisson_ratio);
        let (discs, face, slice) = (0..layout.discs, layout.face_width, span / SLICES as f64);
        let reaction: f64 =
            discs.clone().map(|disc| force(disc) * (0.5 - layout.disc_position(disc) / span)).sum();
        // Cowper's shear coefficient of a round section.
        let shear_modulus = 6.0 * (1.0 + poisson) / (7.0 + 6.0 * poisson) * shear_modulus(self.material);
        let mut moment = 0.0;
        let energies = (0..SLICES).map(|index| {
            let at = (index as f64 + 0.5) * slice - span / 2.0;
            let passed =
                |disc| force(disc) * ((at - layout.disc_position(disc)) / face + 0.5).clamp(0.0, 1.0);
            let shear = reaction - discs.clone().map(passed).sum::<f64>();
            let middle = moment + shear * slice / 2.0;
            moment += shear * slice;
            // The part of the slice that lies in the eccentrics; not rounded, so that estimates vary smoothly.
            let inside = ((layout.discs as f64 * face / 2.0 - at.abs()) / slice + 0.5).clamp(0.0, 1.0);
            let per_length = |diameter: f64| {
                let area = PI * diameter * diameter / 4.0;
                middle * middle / (self.material.youngs_modulus * area * diameter * diameter / 16.0)
                    + shear * shear / (shear_modulus * area)
            };
            slice * (inside * per_length(self.eccentric) + (1.0 - inside) * per_length(self.journal))
        });
        energies.sum()
    }
}

fn shear_modulus(material: &Material) -> f64 {
    material.youngs_modulus / (2.0 * (1.0 + material.poisson_ratio))
}
