//! The tangent matrix, in 3×3 blocks, and its solution.

use glam::{DMat3, DVec3};

use super::{
    Layout, SHAFT, Vector, Weights,
    coordinates::{MAX_BODIES, MAX_HUBS},
};
use crate::drive::MAX_CRANKS;

/// The derivative of each coordinate's resistance by each coordinate.
#[derive(Clone, Debug)]
pub(crate) struct Tangent {
    pub weights: Weights,
    layout: Layout,
    /// Each body against itself. Only these can be unsymmetric, through friction at the pins.
    pub diagonal: [DMat3; MAX_BODIES],
    /// Rows of a hub against columns of a crank, by hub and crank. Its transpose is the other way round.
    pub(super) coupling: [[DMat3; MAX_CRANKS]; MAX_HUBS],
    /// How each hub follows each crank: the coupling times the inverse of the hub's own block.
    following: [[DMat3; MAX_CRANKS]; MAX_HUBS],
    /// The cranks against each other, once the hubs are eliminated.
    reduced: [[DMat3; MAX_CRANKS]; MAX_CRANKS],
}

impl Tangent {
    /// A tangent of the stiffness alone, until its weights are changed.
    pub fn new(layout: Layout) -> Self {
        Self {
            weights: Weights { stiffness: 1.0, damping: 0.0 },
            layout,
            diagonal: [DMat3::ZERO; MAX_BODIES],
            coupling: [[DMat3::ZERO; MAX_CRANKS]; MAX_HUBS],
            following: [[DMat3::ZERO; MAX_CRANKS]; MAX_HUBS],
            reduced: [[DMat3::ZERO; MAX_CRANKS]; MAX_CRANKS],
        }
    }

    pub(super) fn clear(&mut self) {
        self.diagonal[..self.layout.bodies()].fill(DMat3::ZERO);
        for row in &mut self.coupling[..self.layout.hubs()] {
            row[..self.layout.cranks].fill(DMat3::ZERO);
        }
    }

    pub fn add_diagonal(&mut self, body: usize, values: DVec3) {
        let block = &mut self.diagonal[body];
        block.x_axis.x += values.x;
        block.y_axis.y += values.y;
        block.z_axis.z += values.z;
    }

    /// The entry at a row and a column, each given as (body, axis).
    pub fn entry(&self, row: (usize, usize), column: (usize, usize)) -> f64 {
        let hubs = self.layout.hubs();
        match (row.0 < hubs, column.0 < hubs) {
            _ if row.0 == column.0 => self.diagonal[row.0].col(column.1)[row.1],
            (true, false) => self.coupling[row.0][column.0 - hubs].col(column.1)[row.1],
            (false, true) => self.entry(column, row),
            _ => 0.0,
        }
    }

    /// `xᵀ·K·x`.
    pub fn quadratic(&self, x: &Vector) -> f64 {
        let layout = self.layout;
        let own: f64 = (0..layout.bodies()).map(|body| x[body].dot(self.diagonal[body] * x[body])).sum();
        let pairs = (0..layout.hubs()).flat_map(|hub| (0..layout.cranks).map(move |crank| (hub, crank)));
        let shared: f64 =
            pairs.map(|(hub, crank)| x[hub].dot(self.coupling[hub][crank] * x[layout.crank(crank)])).sum();
        own + 2.0 * shared
    }

    /// Replaces the forces `x` by the displacements that they cause, and spoils the matrix.
    ///
    /// No hub touches another, so each is eliminated on its own, which leaves a small system in the
    /// cranks. The matrix is close to positive definite and needs no pivoting.
    pub fn solve(&mut self, input_held: bool, x: &mut Vector) {
        let (hubs, cranks) = (self.layout.hubs(), self.layout.cranks);
        self.hold_shaft(input_held, x);
        let (at_hubs, at_cranks) = x.split_at_mut(hubs);
        let (at_cranks, reduced) = (&mut at_cranks[..cranks], &mut self.reduced[..cranks]);
        for (k, row) in reduced.iter_mut().enumerate() {
            row[..cranks].fill(DMat3::ZERO);
            row[k] = self.diagonal[hubs + k];
        }

        // A rigid shaft that is held has no unknown, and `hold_shaft` has left it at zero.
        let first = usize::from(self.layout.free_shaft_axes(input_held) == [false; 3]);
        for hub in first..hubs {
            let inverse = invert(&self.diagonal[hub]);
            let (coupling, following) = (&self.coupling[hub][..cranks], &mut self.following[hub][..cranks]);
            at_hubs[hub] = inverse * at_hubs[hub];
            for l in 0..cranks {
                following[l] = inverse * coupling[l];
                at_cranks[l] -= coupling[l].transpose_mul_vec3(at_hubs[hub]);
                for k in 0..cranks {
                    reduced[k][l] -= coupling[k].transpose() * following[l];
                }
            }
        }

        for k in 0..cranks {
            let (pivot, below) = reduced[k..].split_first_mut().expect("k is in range");
            let inverse = invert(&pivot[k]);
            at_cranks[k] = inverse * at_cranks[k];
            for block in &mut pivot[k + 1..cranks] {
                *block = inverse * *block;
            }
            for (offset, row) in below.iter_mut().enumerate() {
                let factor = row[k];
                at_cranks[k + 1 + offset] -= factor * at_cranks[k];
                for l in k + 1..cranks {
                    row[l] -= factor * pivot[l];
                }
            }
        }

        for k in (0..cranks).rev() {
            for l in k + 1..cranks {
                at_cranks[k] -= reduced[k][l] * at_cranks[l];
            }
            for hub in first..hubs {
                at_hubs[hub] -= self.following[hub][k] * at_cranks[k];
            }
        }
    }

    /// Makes the equation of each shaft axis that is no unknown read `x = 0`.
    fn hold_shaft(&mut self, input_held: bool, x: &mut Vector) {
        let free = DVec3::from(self.layout.free_shaft_axes(input_held).map(f64::from));
        x[SHAFT] *= free;
        if free == DVec3::ZERO {
            return;
        }
        let rows =
            |block: &DMat3| DMat3::from_cols(block.x_axis * free, block.y_axis * free, block.z_axis * free);
        self.diagonal[SHAFT] = rows(&rows(&self.diagonal[SHAFT]).transpose()).transpose();
        self.add_diagonal(SHAFT, 1.0 - free);
        for block in &mut self.coupling[SHAFT][..self.layout.cranks] {
            *block = rows(block);
        }
    }
}

/// The inverse by cofactors; not finite if there is none.
#[inline]
fn invert(block: &DMat3) -> DMat3 {
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = *block;
    let last = x.cross(y);
    DMat3::from_cols(y.cross(z), z.cross(x), last).transpose() * (1.0 / z.dot(last))
}
