//! The explicit inverse of a [`Tangent`], for solving linear systems with it.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::{
    tangent::Tangent,
    topology::{DofSet, Topology},
    vector::{Dof, MAX_PARTS, Part, Vector},
};
use crate::lanes::{Lanes, dispatch};

/// The inverse of a tangent restricted to the free coordinates. Rows and columns of held coordinates are
/// zero.
///
/// A step solves several systems with one tangent. At this size, multiplying by the explicit inverse is
/// faster than forward and back substitution, because the terms of the product are independent of each other.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Inverse {
    /// The columns of the inverse, by body and axis.
    columns: Vec<[Vector; 3]>,
}

impl Inverse {
    pub fn new(topology: Topology) -> Self {
        Self { columns: vec![Default::default(); topology.bodies()] }
    }

    /// Whether this is an inverse for the same bodies as the `other`.
    pub fn is_compatible(&self, other: &Self) -> bool {
        self.columns.len() == other.columns.len()
    }

    /// Inverts `tangent` by Gauss-Jordan elimination. The tangent is close to positive definite and needs no
    /// pivoting. If it is singular, the inverse is not finite.
    pub fn update(&mut self, tangent: &Tangent, free: DofSet) {
        let topology = tangent.topology;
        let columns = self.columns.as_flattened_mut();
        // Held coordinates get rows and columns of zeros.
        let kept = free.select(&topology.vector(|_| DVec3::ONE));

        // With the count of parts known to the compiler, a column stays in registers.
        dispatch!(topology.level, simd => match topology.parts {
            (1, 2) => invert::<_, 1, 2>(simd, &tangent.columns, &kept, columns),
            (1, 3) => invert::<_, 1, 3>(simd, &tangent.columns, &kept, columns),
            _ => invert::<_, 0, MAX_PARTS>(simd, &tangent.columns, &kept, columns),
        });
    }

    /// Rank-one update by the Sherman-Morrison formula: adds a spring of `stiffness` whose compression has
    /// these entries of a `gradient`. The update is exact for a symmetric tangent. Otherwise its error grows with the
    /// tangent's asymmetry.
    #[inline(always)]
    pub fn add_spring<S: Simd>(
        &mut self,
        simd: S,
        topology: Topology,
        gradient: [(Dof, f64); 4],
        stiffness: f64,
    ) {
        // The displacements under a unit force of the spring.
        let (columns, mut response) = (self.columns.as_flattened_mut(), Vector::ZERO);
        for part in topology.parts(simd) {
            let mut sum = Lanes::splat(simd, 0.0);
            for (dof, entry) in gradient {
                sum = part.of(&columns[dof.index()]).mul_add(entry, sum);
            }
            part.set(&mut response, sum);
        }
        let mut compliance = 0.0;
        for (dof, entry) in gradient {
            compliance += entry * response.at(dof);
        }
        let scale = -stiffness / (1.0 + stiffness * compliance);
        for part in topology.parts(simd) {
            let scaled = part.of(&response) * scale;
            for ([x, y, z], factor) in self.columns.iter_mut().zip(response.iter()) {
                part.set(x, scaled.mul_add(factor.x, part.of(x)));
                part.set(y, scaled.mul_add(factor.y, part.of(y)));
                part.set(z, scaled.mul_add(factor.z, part.of(z)));
            }
        }
    }

    /// Solves `K·x = forces` for the displacements `x`.
    pub fn solve(&self, topology: Topology, forces: &Vector) -> Vector {
        let mut negated = Vector::default();
        dispatch!(topology.level, simd => self.subtract_solution(simd, topology, forces, &mut negated));
        topology.vector(|body| -negated[body])
    }

    /// Subtracts `K⁻¹·forces` from `x`, as in a Newton update.
    #[inline(always)]
    pub fn subtract_solution<S: Simd>(&self, simd: S, topology: Topology, forces: &Vector, x: &mut Vector) {
        match topology.parts {
            (1, 2) => self.subtract_solution_parts::<S, 1, 2>(simd, forces, x),
            (1, 3) => self.subtract_solution_parts::<S, 1, 3>(simd, forces, x),
            (0, ..=4) => self.subtract_solution_parts::<S, 0, 4>(simd, forces, x),
            _ => self.subtract_solution_parts::<S, 0, MAX_PARTS>(simd, forces, x),
        }
    }

    #[inline(always)]
    fn subtract_solution_parts<S: Simd, const FIRST: usize, const PARTS: usize>(
        &self,
        simd: S,
        forces: &Vector,
        moved: &mut Vector,
    ) {
        let mut sums = [Lanes::splat(simd, 0.0); PARTS];
        for ([x, y, z], force) in self.columns.iter().zip(forces.iter()) {
            for (index, sum) in sums.iter_mut().enumerate() {
                let part = Part { simd, index: FIRST + index };
                *sum -= part.of(x).mul_add(force.x, part.of(y).mul_add(force.y, part.of(z) * force.z));
            }
        }
        for (index, sum) in sums.into_iter().enumerate() {
            Part { simd, index: FIRST + index }.add(moved, sum);
        }
    }
}

/// Gauss-Jordan inversion of the `matrix` into `columns`, for the coordinates at which `kept` is 1. The output and the discs
/// come first and are seldom coupled to each other, so most of their columns are skipped.
#[simd]
#[inline(never)]
fn invert<S: Simd, const FIRST: usize, const PARTS: usize>(
    simd: S,
    matrix: &[[Vector; 3]],
    kept: &Vector,
    columns: &mut [Vector],
) {
    for ((column, given), &is_kept) in columns.iter_mut().zip(matrix.as_flattened()).zip(kept.flat()) {
        for index in FIRST..FIRST + PARTS {
            let (part, zero) = (Part { simd, index }, Lanes::splat(simd, 0.0));
            part.set(column, (part.of(kept) * is_kept).simd_gt(0.0).select(part.of(given), zero));
        }
    }
    for row in 0..columns.len().min(kept.flat().len()) {
        if kept.flat()[row] == 0.0 {
            continue;
        }
        // `pivots` is the pivot's column, with the pivot replaced by one, divided by the pivot. `others` is
        // zero at the pivot and one elsewhere.
        let (scale, zero) = (1.0 / columns[row].flat()[row], Lanes::splat(simd, 0.0));
        let (mut pivots, mut others) = ([zero; PARTS], [zero; PARTS]);
        for index in 0..PARTS {
            let part = Part { simd, index: FIRST + index };
            let unit = part.unit(row);
            others[index] = -unit + 1.0;
            pivots[index] = (part.of(&columns[row]) * others[index] + unit) * scale;
        }
        for column in &mut *columns {
            let factor = column.flat()[row];
            if factor != 0.0 {
                for index in 0..PARTS {
                    let part = Part { simd, index: FIRST + index };
                    part.set(column, part.of(column).mul_sub(others[index], pivots[index] * factor));
                }
            }
        }
        for (index, pivots) in pivots.into_iter().enumerate() {
            Part { simd, index: FIRST + index }.set(&mut columns[row], pivots);
        }
    }
}
