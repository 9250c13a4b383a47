//! Solving with a [`Tangent`].

use glam::{DMat3, DVec3};
use serde::{Deserialize, Serialize};

use super::{Layout, SHAFT, Tangent, Vector};

/// A tangent, factorised in 3×3 blocks.
///
/// No hub touches another, so each is eliminated on its own, which leaves a small system in the cranks.
/// The matrix is close to positive definite and needs no pivoting.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Factors {
    /// By hub: the inverse of its own block. Axes that are no unknowns have zero rows and columns.
    hubs: Vec<DMat3>,
    /// By hub and crank.
    links: Vec<Link>,
    /// By crank and crank: the block LU factors of what is left, with the pivots inverted.
    cranks: Vec<DMat3>,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Link {
    /// The force on the crank per displacement of the hub.
    pull: DMat3,
    /// The hub's displacement, negated, per displacement of the crank.
    following: DMat3,
}

impl Factors {
    pub fn new(layout: Layout) -> Self {
        Self {
            hubs: vec![DMat3::ZERO; layout.hubs()],
            links: vec![Link::default(); layout.hubs() * layout.cranks],
            cranks: vec![DMat3::ZERO; layout.cranks * layout.cranks],
        }
    }

    /// Whether these are factors for the same bodies as the `other`.
    pub fn fit(&self, other: &Self) -> bool {
        let sizes = |factors: &Self| [factors.hubs.len(), factors.links.len(), factors.cranks.len()];
        sizes(self) == sizes(other)
    }

    pub fn update(&mut self, tangent: &Tangent, input_held: bool) {
        let (layout, reduced) = (tangent.layout, &mut self.cranks);
        let count = layout.cranks;
        reduced.fill(DMat3::ZERO);
        for k in 0..count {
            reduced[k * count + k] = tangent.diagonal[layout.crank(k)];
        }
        for (hub, links) in self.links.chunks_exact_mut(count).enumerate() {
            let block = &tangent.diagonal[hub];
            let inverse = if hub == SHAFT {
                invert_on(block, layout.free_shaft_axes(input_held))
            } else {
                invert(block)
            };
            self.hubs[hub] = inverse;
            for (link, coupling) in links.iter_mut().zip(&tangent.coupling[hub]) {
                *link = Link { pull: coupling.transpose(), following: inverse * *coupling };
            }
            for (row, left) in reduced.chunks_exact_mut(count).zip(&*links) {
                for (block, right) in row.iter_mut().zip(&*links) {
                    *block -= left.pull * right.following;
                }
            }
        }
        for k in 0..count {
            let (pivot, below) = reduced[k * count..].split_at_mut(count);
            pivot[k] = invert(&pivot[k]);
            for l in k + 1..count {
                pivot[l] = pivot[k] * pivot[l];
                for row in below.chunks_exact_mut(count) {
                    row[l] -= row[k] * pivot[l];
                }
            }
        }
    }

    /// Replaces the forces `x` by the displacements that they cause.
    pub fn solve(&self, x: &mut Vector) {
        // With the count known to the compiler, the loops unroll.
        match self.links.len() / self.hubs.len() {
            2 => self.solve_for(2, x),
            3 => self.solve_for(3, x),
            count => self.solve_for(count, x),
        }
    }

    #[inline(always)]
    fn solve_for(&self, count: usize, x: &mut Vector) {
        let (at_hubs, at_cranks) = x.split_at_mut(self.hubs.len());
        let at_cranks = &mut at_cranks[..count];
        for ((at_hub, inverse), links) in
            at_hubs.iter_mut().zip(&self.hubs).zip(self.links.chunks_exact(count))
        {
            *at_hub = *inverse * *at_hub;
            for (at_crank, link) in at_cranks.iter_mut().zip(links) {
                *at_crank -= link.pull * *at_hub;
            }
        }
        let known = |blocks: &[DMat3], values: &[DVec3]| -> DVec3 {
            blocks.iter().zip(values).map(|(block, value)| *block * *value).sum()
        };
        for (k, row) in self.cranks[..count * count].chunks_exact(count).enumerate() {
            at_cranks[k] = row[k] * (at_cranks[k] - known(&row[..k], at_cranks));
        }
        for (k, row) in self.cranks[..count * count].chunks_exact(count).enumerate().rev() {
            at_cranks[k] -= known(&row[k + 1..], &at_cranks[k + 1..]);
        }
        for (at_hub, links) in at_hubs.iter_mut().zip(self.links.chunks_exact(count)) {
            for (at_crank, link) in at_cranks.iter().zip(links) {
                *at_hub -= link.following * *at_crank;
            }
        }
    }
}

/// The inverse by cofactors; not finite if there is none.
fn invert(block: &DMat3) -> DMat3 {
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = *block;
    let last = x.cross(y);
    DMat3::from_cols(y.cross(z), z.cross(x), last).transpose() * (1.0 / z.dot(last))
}

/// The inverse within the `free` axes, and zero outside them.
fn invert_on(block: &DMat3, free: [bool; 3]) -> DMat3 {
    let keep = DMat3::from_diagonal(free.map(f64::from).into());
    let held = DMat3::IDENTITY - keep;
    keep * invert(&(keep * *block * keep + held))
}
