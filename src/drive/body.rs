//! The body of a disc: a plate with a centre hole, a bore for each crank and a window between each two.

use std::f64::consts::{PI, TAU};

use glam::DVec2;

use super::{
    Body, Material,
    estimates::{BORE_PER_ECCENTRIC, Dimensions},
    hole::Hole,
};

/// The thinnest wall and the narrowest hole, as a fraction of the root radius. It bounds the size of the mesh.
const THINNEST: f64 = 0.01;

/// The holes that every disc has. Lengths are in m.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DiscBody {
    /// Whether the disc deforms. If not, the holes only set its mass and are drawn.
    pub is_elastic: bool,
    /// 0 for no hole.
    pub centre_hole_radius: f64,
    /// The hole that holds a crank's eccentric and its rollers.
    pub bore_radius: f64,
    pub windows: Option<Windows>,
}

/// The openings for the carrier's posts: sectors of a ring, halfway between the bores.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Windows {
    pub inner_radius: f64,
    pub outer_radius: f64,
    /// The whole angle of one window, rad.
    pub span: f64,
}

/// A wall or a hole that may be too narrow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Width {
    Bore,
    CentreHole,
    WindowHeight,
    WindowSpan,
    BoreToRim,
    BoreToBore,
    BoreToCentre,
    WindowToRim,
    WindowToCentre,
    WindowToWindow,
    WindowToBore,
}

impl DiscBody {
    /// The holes that bearings load, by crank.
    pub fn bores(&self, cranks: usize, crank_radius: f64) -> Vec<Hole> {
        let first = Hole::Round { centre: crank_radius * DVec2::X, radius: self.bore_radius };
        (0..cranks).map(|crank| first.turned(TAU * crank as f64 / cranks as f64)).collect()
    }

    /// The other holes: the windows, and then the centre hole.
    pub fn openings(&self, cranks: usize) -> Vec<Hole> {
        let windows = self.windows.iter().flat_map(|windows| {
            let Windows { inner_radius: inner, outer_radius: outer, span } = *windows;
            let middle = move |crank| TAU * (crank as f64 + 0.5) / cranks as f64;
            (0..cranks).map(move |crank| Hole::Sector { inner, outer, middle: middle(crank), span })
        });
        let centre = Hole::Round { centre: DVec2::ZERO, radius: self.centre_hole_radius };
        windows.chain((self.centre_hole_radius > 0.0).then_some(centre)).collect()
    }

    /// The diameter of the eccentric that suits the bores, m.
    pub fn eccentric_diameter(&self) -> f64 {
        self.bore_radius / BORE_PER_ECCENTRIC
    }

    /// The mass and inertia of a plate with these holes, out to the middle of the teeth.
    pub fn inertia(&self, layout: &Dimensions, material: &Material) -> Body {
        let whole = Hole::Round { centre: DVec2::ZERO, radius: layout.mean_radius() };
        let mut holes =
            [self.bores(layout.cranks, layout.crank_circle()), self.openings(layout.cranks)].concat();
        holes.extend(layout.output_holes.iter().flat_map(|holes| holes.holes()));
        let net = |measure: fn(&Hole) -> f64| {
            material.density * layout.face_width * (measure(&whole) - holes.iter().map(measure).sum::<f64>())
        };
        Body { mass: net(Hole::area), inertia: net(Hole::polar_moment) }
    }

    /// The first wall or hole that is narrower than [`thinnest`], and its width. That is negative where holes
    /// overlap.
    pub fn too_narrow(&self, layout: &Dimensions) -> Option<(Width, f64)> {
        let (root, circle, pitch) = (layout.root_radius(), layout.crank_circle(), TAU / layout.cranks as f64);
        let (bore, centre) = (self.bore_radius, self.centre_hole_radius);
        let mut widths = vec![
            (Width::Bore, 2.0 * bore),
            (Width::BoreToRim, root - circle - bore),
            (Width::BoreToBore, 2.0 * (circle * (pitch / 2.0).sin() - bore)),
            (Width::BoreToCentre, circle - bore - centre),
        ];
        widths.extend((centre > 0.0).then_some((Width::CentreHole, 2.0 * centre)));
        if let Some(Windows { inner_radius: inner, outer_radius: outer, span }) = self.windows {
            let window = Hole::Sector { inner, outer, middle: pitch / 2.0, span };
            widths.extend([
                (Width::WindowToRim, root - outer.max(inner)),
                (Width::WindowToCentre, inner.min(outer) - centre),
                (Width::WindowHeight, outer - inner),
                (Width::WindowToWindow, inner * (pitch - span)),
                (Width::WindowSpan, inner * span),
                (Width::WindowToBore, window.distance(circle * DVec2::X) - bore),
            ]);
        }
        widths.into_iter().find(|&(_, width)| width < thinnest(layout))
    }
}

/// The least width of any wall or hole, m.
pub(crate) fn thinnest(layout: &Dimensions) -> f64 {
    THINNEST * layout.root_radius()
}

/// An estimate of the bores' radius, for eccentrics of this diameter. It leaves a tenth of the room as a wall.
pub(crate) fn bore_radius(layout: &Dimensions, eccentric_diameter: f64) -> f64 {
    let circle = layout.crank_circle();
    let room = (circle * (PI / layout.cranks as f64).sin()).min(layout.root_radius() - circle);
    (BORE_PER_ECCENTRIC * eccentric_diameter).min(0.9 * room)
}

/// An estimate of the centre hole's radius: a fifth of the root radius, or what the holes that begin at the
/// radius `nearest` leave.
pub(crate) fn centre_hole_radius(layout: &Dimensions, nearest: f64) -> f64 {
    let root = layout.root_radius();
    Some((0.2 * root).min(nearest - 0.07 * root)).filter(|&radius| radius > 0.03 * root).unwrap_or(0.0)
}

/// An estimate of the windows' inner radius, beside a centre hole and any `outer` radius that is known.
pub(crate) fn window_inner_radius(layout: &Dimensions, centre_hole_radius: f64, outer: Option<f64>) -> f64 {
    let root = layout.root_radius();
    let usual = (0.43 * root).max(centre_hole_radius + 0.1 * root);
    usual.min(centre_hole_radius.midpoint(outer.unwrap_or(root)))
}

/// An estimate of the windows' outer radius.
pub(crate) fn window_outer_radius(layout: &Dimensions, inner: f64) -> f64 {
    (0.87 * layout.root_radius()).max(inner.midpoint(layout.root_radius()))
}

/// An estimate of a window's angle: 0.6 of the angle between two bores, or 0 if that leaves thin walls.
pub(crate) fn window_span(layout: &Dimensions, bore_radius: f64, inner: f64) -> f64 {
    let free = TAU / layout.cranks as f64 - 2.0 * (bore_radius / layout.crank_circle()).min(1.0).asin();
    if 0.2 * free * inner.min(layout.crank_circle()) > 1.5 * thinnest(layout) { 0.6 * free } else { 0.0 }
}
