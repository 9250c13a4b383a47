//! The `L·D·Lᵀ` factors of a small positive definite matrix whose size changes from one use to the next.

use fearless_simd::prelude::*;

use crate::lanes::{LANES, Lanes, Packed, PackedList};

/// For each lane, 1 in the lanes after it and 0 in the others.
const AFTER: [Packed; LANES] = {
    let (mut masks, mut index) = ([Packed([0.0; LANES]); LANES], 0);
    while index < LANES * LANES {
        masks[index / LANES].0[index % LANES] = (index % LANES > index / LANES) as u8 as f64;
        index += 1;
    }
    masks
};

#[derive(Clone, Debug, Default)]
pub(super) struct Ldl {
    size: usize,
    /// Vectors per column.
    stride: usize,
    /// The columns of `L`, with zeros on the diagonal. Vectors that lie wholly above it are not used.
    columns: PackedList,
    pivots: Vec<f64>,
    per_pivot: Vec<f64>,
    /// The row of `L·D` whose column is being computed.
    row: Vec<f64>,
}

impl Ldl {
    /// Allocates for matrices of up to `capacity` rows.
    pub fn new(capacity: usize) -> Self {
        let [pivots, per_pivot, row] = [(); 3].map(|()| vec![0.0; capacity]);
        let columns = PackedList::zeros(capacity * capacity.next_multiple_of(LANES));
        Self { size: 0, stride: 0, columns, pivots, per_pivot, row }
    }

    /// Begins a matrix of this `size`, whose [`column`](Self::column)s are then filled.
    #[inline(always)]
    pub fn begin(&mut self, size: usize) {
        (self.size, self.stride) = (size, size.div_ceil(LANES));
        self.columns.0[..size * self.stride].fill(Packed::default());
    }

    /// The entries of a `column` from the diagonal downwards.
    #[inline(always)]
    pub fn column(&mut self, column: usize) -> &mut [f64] {
        &mut self.columns[column * self.stride * LANES..][column..self.size]
    }

    /// Replaces the matrix by its factors, a column at a time.
    #[inline(always)]
    pub fn factorise<S: Simd>(&mut self, simd: S) {
        let stride = self.stride;
        for column in 0..self.size {
            let (first, lane) = (column / LANES, column % LANES);
            let (done, rest) = self.columns.0.split_at_mut(column * stride);
            let (row, own) = (&mut self.row[..column], &mut rest[..stride]);
            for (index, (entry, pivot)) in row.iter_mut().zip(&self.pivots).enumerate() {
                *entry = -done[index * stride + first].0[lane] * pivot;
            }
            for vector in first..stride {
                let mut sum = own[vector].load(simd);
                for (index, &entry) in row.iter().enumerate() {
                    sum = done[index * stride + vector].load(simd).mul_add(entry, sum);
                }
                own[vector].store(sum);
            }
            let pivot = own[first].0[lane];
            (self.pivots[column], self.per_pivot[column]) = (pivot, pivot.recip());
            let below = own[first].load(simd) * AFTER[lane].load(simd);
            own[first].store(below);
            for vector in &mut own[first..] {
                vector.store(vector.load(simd) * self.per_pivot[column]);
            }
        }
    }

    /// The substitutions of [`solve`](Self::solve), for right-hand sides whose rows are not numbers. Each adds a
    /// factor times the second row to the first, or multiplies the row by it if they are the same.
    #[inline(always)]
    pub fn substitute(&self, mut step: impl FnMut(usize, usize, f64)) {
        let entries = |column: usize| &self.columns[column * self.stride * LANES..][..self.size];
        for column in 0..self.size {
            for row in column + 1..self.size {
                step(row, column, -entries(column)[row]);
            }
        }
        for column in (0..self.size).rev() {
            step(column, column, self.per_pivot[column]);
            for row in column + 1..self.size {
                step(column, row, -entries(column)[row]);
            }
        }
    }

    /// Replaces a right-hand `side` by the solution. What lies beyond the matrix's size must be finite.
    #[inline(always)]
    pub fn solve<S: Simd>(&self, simd: S, side: &mut PackedList) {
        let (stride, side) = (self.stride, &mut side.0[..self.stride]);
        let below = |column: usize| &self.columns.0[column * stride..][column / LANES..stride];
        for column in 0..self.size {
            let factor = -side[column / LANES].0[column % LANES];
            for (entry, vector) in side[column / LANES..].iter_mut().zip(below(column)) {
                entry.store(vector.load(simd).mul_add(factor, entry.load(simd)));
            }
        }
        // Backwards, a block of rows at a time: vector products with the blocks below, and scalars within it.
        for block in (0..stride).rev() {
            let (own, later) = side[block..].split_at_mut(1);
            let (own, count) = (&mut own[0].0, (self.size - block * LANES).min(LANES));
            // The block's own triangle is solved in registers.
            let (mut values, mut triangle) = ([0.0; LANES], [&Packed([0.0; LANES]); LANES]);
            for lane in 0..count {
                let (column, mut sum) = (below(block * LANES + lane), Lanes::splat(simd, 0.0));
                for (entry, vector) in later.iter().zip(&column[1..]) {
                    sum = vector.load(simd).mul_add(entry.load(simd), sum);
                }
                values[lane] = own[lane] * self.per_pivot[block * LANES + lane] - sum.reduce_sum();
                triangle[lane] = &column[0];
            }
            for solved in (1..LANES).rev() {
                for lane in 0..solved {
                    values[lane] -= triangle[lane].0[solved] * values[solved];
                }
            }
            *own = values;
        }
    }
}
