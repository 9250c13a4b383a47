//! Arithmetic on vectors of pins. All of it must be inlined to get the instructions chosen at run time.

use fearless_simd::{f64x8, prelude::*};
use glam::DVec3;

/// Pins per vector.
pub(crate) const LANES: usize = 8;
pub(super) type Lanes<S> = f64x8<S>;

#[inline(always)]
pub(super) fn pair<S: Simd>(simd: S, [x, y]: &[[f64; LANES]; 2]) -> (Lanes<S>, Lanes<S>) {
    (Lanes::load_array_ref(simd, x), Lanes::load_array_ref(simd, y))
}

#[inline(always)]
pub(super) fn dot<S: Simd>([x, y, z]: [Lanes<S>; 3], other: DVec3) -> Lanes<S> {
    x * other.x + y * other.y + z * other.z
}

#[inline(always)]
pub(super) fn add_scaled<S: Simd>(sum: &mut [Lanes<S>; 3], [x, y, z]: [Lanes<S>; 3], scale: Lanes<S>) {
    *sum = [sum[0] + x * scale, sum[1] + y * scale, sum[2] + z * scale];
}

/// Adds `scale·left·rightᵀ` to a matrix, which is by column.
#[inline(always)]
pub(super) fn add_outer<S: Simd>(
    columns: &mut [[Lanes<S>; 3]; 3],
    left: [Lanes<S>; 3],
    right: [Lanes<S>; 3],
    scale: Lanes<S>,
) {
    add_scaled(&mut columns[0], left, right[0] * scale);
    add_scaled(&mut columns[1], left, right[1] * scale);
    add_scaled(&mut columns[2], left, right[2] * scale);
}

/// The sum of the lanes, in an order that does not depend on the instruction set.
#[inline(always)]
pub(super) fn total<S: Simd>(lanes: Lanes<S>) -> f64 {
    let (low, high) = lanes.split();
    let (low, high) = (low + high).split();
    let [a, b] = (low + high).to_array();
    a + b
}

#[inline(always)]
pub(super) fn total3<S: Simd>([x, y, z]: [Lanes<S>; 3]) -> DVec3 {
    DVec3::new(total(x), total(y), total(z))
}
