//! SIMD lanes of `f64`, for an instruction set that is chosen at run time.
//!
//! Code that is generic over [`Simd`] gets those instructions only where it is inlined into a `dispatch!` or into a
//! function marked `#[simd]`, so every other function that uses lanes is `#[inline(always)]`. The compiler knows that the
//! arguments of a `#[simd]` function do not overlap, which it does not know of what a `dispatch!` captures.
//!
//! A `mul_add` is fused, and so rounded only once, where the processor supports that. This is the only difference
//! between the results of the instruction sets.

mod power;
mod sin_cos;

use std::ops::{Deref, DerefMut};

use bytemuck::{Pod, Zeroable};
use fearless_simd::{f64x8, prelude::*};
use glam::DVec2;
pub(crate) use power::powers;
use serde::{Deserialize, Serialize};
pub(crate) use sin_cos::{cos_sin, direction, direction_with};

/// Evaluates the `body` with the instruction set of a [`Level`](fearless_simd::Level). On x86-64 that is AVX-512, AVX2 or
/// SSE2. The macro of `fearless_simd` also compiles for SSE4.2, which takes longer than the first two together.
macro_rules! dispatch {
    ($level:expr, $simd:ident => $body:expr) => {{
        let level: fearless_simd::Level = $level;
        #[cfg(target_arch = "x86_64")]
        let result = match (level.as_avx512(), level.as_avx2(), level.as_sse2()) {
            (Some($simd), ..) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body),
            (_, Some($simd), _) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body),
            (.., Some($simd)) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body),
            _ => unreachable!("every x86-64 has SSE2"),
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = fearless_simd::dispatch!(level, $simd => $body);
        result
    }};
}
pub(crate) use dispatch;

/// Numbers per vector.
pub(crate) const LANES: usize = 8;
pub(crate) const LANE_NUMBERS: [f64; LANES] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
pub(crate) type Lanes<S> = f64x8<S>;
/// Adding this rounds to a whole number and leaves that number in the lowest bits.
const ROUNDING_SHIFT: f64 = (3u64 << 51) as f64;

/// Whether an instruction set is worth code that is specialised for speed: any but the SSE2 of an old processor.
pub(crate) const fn is_recent<S: Simd>() -> bool {
    size_of::<S::f64s>() >= 32 || cfg!(not(target_arch = "x86_64"))
}

/// The squared lengths of eight vectors.
#[inline(always)]
pub(crate) fn squared_lengths<S: Simd>(simd: S, vectors: &[DVec2; LANES]) -> Lanes<S> {
    let [first, second] = bytemuck::cast_ref::<_, [[f64; LANES]; 2]>(vectors);
    let (x, y) = Lanes::load_array_ref(simd, first).deinterleave(Lanes::load_array_ref(simd, second));
    x.mul_add(x, y * y)
}

/// [`Lanes`] in memory, in one cache line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable, Serialize, Deserialize)]
#[repr(C, align(64))]
pub(crate) struct Packed(pub [f64; LANES]);

impl Packed {
    pub fn from_fn(lane: impl FnMut(usize) -> f64) -> Self {
        Self(std::array::from_fn(lane))
    }

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Lanes<S> {
        Lanes::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, lanes: Lanes<S>) {
        lanes.store_array(&mut self.0);
    }
}

/// A list of numbers, padded to whole vectors.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct PackedList(pub Vec<Packed>);

impl PackedList {
    pub fn zeros(count: usize) -> Self {
        Self(vec![Packed::default(); count.div_ceil(LANES)])
    }
}

impl Deref for PackedList {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        bytemuck::cast_slice(&self.0)
    }
}

impl DerefMut for PackedList {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f64] {
        bytemuck::cast_slice_mut(&mut self.0)
    }
}
