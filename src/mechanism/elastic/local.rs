//! The quasi-static deflection of one disc and its row of pins.
//!
//! Each pin, and each direction of each bore, has a *slot*. With rigid bodies its spring would be compressed by
//! `δ`. The spring forces `f` deflect the structure by `w = C·f`, which leaves the compression `δ − w` and the
//! force `F(δ − w)`. So `f = F(δ − C·f)`, at the minimum of a convex energy. Newton's method solves this for the
//! springs that are loaded, whose tangent stiffness is `k`:
//!
//! ```text
//! (k⁻¹ + C)·f⁺ = k⁻¹·F + w
//! ```
//!
//! The factors are kept for as long as the same springs are loaded and the residual falls quickly.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::DVec2;
use serde::{Deserialize, Serialize};

use super::{
    ldl::Ldl,
    springs::{Gradients, SpringList},
    table::Stencil,
};
use crate::{
    contact::kernel::{PinLoads, PinRing},
    lanes::{Lanes, PackedList},
    mechanism::{
        bearing::BearingLaw,
        vec2x4::{CRANK_SLOTS, ROW_LANES, ROWS, Vec2x4},
    },
};

/// A bound on the relative rounding error of a deflection.
const ROUNDING: f64 = 1e-14;
/// From this iteration on, a line search prevents cycling between sets of loaded springs.
const FIRST_SEARCH: usize = 6;
const MOST_ITERATIONS: usize = 200;

/// The deflection `w` of every slot, m. It is where the next solution starts.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(in crate::mechanism) struct Deflection {
    pub slots: PackedList,
    /// Whether this is the result of an evaluation.
    pub is_solved: bool,
}

/// The solution for one disc, and the storage that it is found in. Lists are by slot.
#[derive(Clone, Debug, Default)]
pub(in crate::mechanism) struct Deformation {
    pub deflection: Deflection,
    /// The friction torque of each bearing per load, by row of cranks, m. It is kept only for a tangent.
    pub friction_per_load: [[f64; ROW_LANES]; ROWS],
    /// `f`, N.
    pub(super) force: PackedList,
    /// The pins' penetrations with rigid bodies, m.
    pub(super) rigid_pins: PackedList,
    /// The bearings' deflections with rigid bodies, in the disc's frame, m.
    pub(super) rigid_bores: [DVec2; CRANK_SLOTS],
    /// The mounting adds `g·gᵀ` to the compliance. These are `g` and its derivative by the disc's rotation.
    pub(super) mount: [PackedList; 2],
    /// `F`, N.
    response: PackedList,
    /// The springs that are loaded, and those that the `factors` are for.
    pub(super) springs: SpringList,
    pub(super) factored: SpringList,
    pub(super) factors: Ldl,
    /// The plate's column for each of the `factored` springs, in the table's order.
    columns: PackedList,
    /// A column in the table's order, and a list by loaded spring.
    pub(super) column: PackedList,
    side: PackedList,
    /// `C′·f`: how fast the deflection would change with the disc's rotation under constant forces, m/rad.
    pub(super) drift: PackedList,
    /// By loaded spring.
    pub(super) gradients: Vec<Gradients>,
    /// `f` and `w` before the last iteration.
    before: [PackedList; 2],
}

/// The constants of the problem for one disc at one rotation.
pub(super) struct Problem<'a> {
    pub ring: &'a PinRing,
    pub bearing: &'a BearingLaw,
    pub pins: usize,
    /// 0 if the disc is rigid.
    pub bores: usize,
    pub plate: Option<Stencil<'a>>,
    /// The largest residual, as a fraction of the largest force.
    pub tolerance: f64,
}

impl Deformation {
    pub fn new(slots: usize) -> Self {
        let list = || PackedList::zeros(slots);
        let springs = || SpringList::new(slots);
        Self {
            deflection: Deflection { slots: list(), is_solved: false },
            friction_per_load: Default::default(),
            force: list(),
            rigid_pins: list(),
            rigid_bores: Default::default(),
            mount: [list(), list()],
            response: list(),
            springs: springs(),
            factored: springs(),
            factors: Ldl::new(slots),
            columns: PackedList::zeros(slots * list().len()),
            column: list(),
            side: list(),
            drift: list(),
            gradients: vec![Gradients::default(); slots],
            before: [list(), list()],
        }
    }

    /// Finds the deflection, starting from the present one, and leaves the pins' penetrations in `loads`.
    #[inline(always)]
    pub(super) fn solve<S: Simd>(&mut self, simd: S, problem: &Problem, loads: &mut PinLoads) {
        self.respond(simd, problem, loads);
        let mut last_residual = f64::INFINITY;
        let mut needs_factors = true;
        for iteration in 0..MOST_ITERATIONS {
            let is_searched = iteration >= FIRST_SEARCH;
            if is_searched {
                self.before[0].copy_from_slice(&self.force);
                self.before[1].copy_from_slice(&self.deflection.slots);
            }
            if needs_factors {
                self.factorise(simd, problem);
            }
            self.iterate(simd, problem);
            let slope = is_searched.then(|| self.energy_slope(&self.before[0]));
            self.respond(simd, problem, loads);
            if let Some(slope) = slope {
                self.search(simd, problem, loads, slope);
            }

            let (residual, force, rounding) = self.residual(simd);
            if residual.is_nan() || residual <= problem.tolerance * force + rounding {
                break;
            }
            let is_same =
                self.springs.iter().map(|now| now.slot).eq(self.factored.iter().map(|old| old.slot));
            needs_factors = !is_same || residual > (0.1 * last_residual).min(1e-2 * force);
            last_residual = residual;
        }
        self.deflection.is_solved = true;
    }

    /// Finds the loaded springs and their forces at the present deflection.
    #[simd]
    #[inline(never)]
    fn respond<S: Simd>(&mut self, simd: S, problem: &Problem, loads: &mut PinLoads) {
        let Self { deflection, springs, response, .. } = self;
        problem.ring.deflect(simd, (&self.rigid_pins, &deflection.slots), loads, response);
        springs.clear();
        loads.for_each_pressed(simd, |pin, stiffness| springs.add_pin(pin, stiffness));
        for first in (0..problem.bores).step_by(ROW_LANES) {
            let (count, mut strains) = ((problem.bores - first).min(ROW_LANES), [[0.0; ROW_LANES]; 2]);
            let slot = |lane: usize| problem.pins + 2 * (first + lane);
            let [x, y] = &mut strains;
            for (lane, (x, y)) in x.iter_mut().zip(y).enumerate().take(count) {
                let strain =
                    self.rigid_bores[first + lane] - DVec2::from_slice(&deflection.slots[slot(lane)..]);
                (*x, *y) = (strain.x, strain.y);
            }
            let bearings = problem.bearing.springs(Vec2x4::load(simd, &strains));
            for lane in 0..count {
                bearings.force().lane(lane).write_to_slice(&mut response[slot(lane)..]);
                springs.add_bearing(slot(lane), bearings.stiffness(lane));
            }
        }
    }

    /// Factorises `k⁻¹ + C` for the loaded springs.
    #[simd]
    #[inline(never)]
    pub(super) fn factorise<S: Simd>(&mut self, simd: S, problem: &Problem) {
        let Self { springs, factors, mount: [mount, _], .. } = self;
        self.factored.copy_from(springs);
        factors.begin(springs.len());
        let columns = self.columns.0.chunks_exact_mut(mount.0.len());
        for (index, (spring, column)) in springs.iter().zip(columns).enumerate() {
            let (entries, own) = (factors.column(index), mount[spring.slot]);
            let below = entries.iter_mut().zip(&springs[index..]);
            if let Some(plate) = &problem.plate {
                plate.blend(simd, spring.slot, column);
                let column: &[f64] = bytemuck::cast_slice(column);
                let mount: &[f64] = mount;
                below.for_each(|(entry, other)| {
                    *entry = column[plate.row(other.slot)] + own * mount[other.slot]
                });
            } else {
                below.for_each(|(entry, other)| *entry = own * mount[other.slot]);
            }
            entries[0] += spring.compliance[0];
            if spring.partner > index {
                entries[1] += spring.compliance[1];
            }
        }
        factors.factorise(simd);
    }

    /// One Newton step with the present factors.
    #[simd]
    #[inline(never)]
    fn iterate<S: Simd>(&mut self, simd: S, problem: &Problem) {
        let Self { factored, side, force, deflection: Deflection { slots, .. }, mount: [mount, _], .. } =
            self;
        side.0.fill(Default::default());
        for (entry, spring) in side.iter_mut().zip(factored.iter()) {
            let [own, coupled] = [spring.slot, factored[spring.partner].slot].map(|slot| self.response[slot]);
            *entry = spring.compliance[0] * own + spring.compliance[1] * coupled + slots[spring.slot];
        }
        self.factors.solve(simd, side);
        force.0.fill(Default::default());
        for (&entry, spring) in side.iter().zip(factored.iter()) {
            force[spring.slot] = entry;
        }

        if let Some(plate) = &problem.plate {
            let (stride, forces) = (slots.0.len(), &side[..factored.len()]);
            for (vector, product) in self.column.0.iter_mut().enumerate() {
                let mut sum = Lanes::splat(simd, 0.0);
                for (column, &entry) in self.columns.0.chunks_exact(stride).zip(forces) {
                    sum = column[vector].load(simd).mul_add(entry, sum);
                }
                product.store(sum);
            }
            plate.reorder(&self.column, slots);
        } else {
            slots.0.fill(Default::default());
        }
        let amplitude = dot(simd, mount, force);
        for (slots, mount) in slots.0.iter_mut().zip(&mount.0) {
            slots.store(mount.load(simd).mul_add(amplitude, slots.load(simd)));
        }
    }

    /// The largest difference of `F` and `f`, the largest force, and what rounding leaves of that difference, N.
    #[inline(always)]
    fn residual<S: Simd>(&self, simd: S) -> (f64, f64, f64) {
        let [mut residual, mut largest, mut deflection] = [Lanes::splat(simd, 0.0); 3];
        for ((response, force), slots) in
            self.response.0.iter().zip(&self.force.0).zip(&self.deflection.slots.0)
        {
            residual = residual.max((response.load(simd) - force.load(simd)).abs());
            largest = largest.max(force.load(simd).abs());
            deflection = deflection.max(slots.load(simd).abs());
        }
        let stiffest = self.springs.iter().fold(0.0, |most, spring| spring.stiffness[0].max(most));
        (residual.reduce_max(), largest.reduce_max(), ROUNDING * stiffest * deflection.reduce_max())
    }

    /// The derivative of the energy along the last step, where `f` is `force` and `F` the present response, J.
    fn energy_slope(&self, force: &[f64]) -> f64 {
        let step = self.deflection.slots.iter().zip(self.before[1].iter()).map(|(now, before)| now - before);
        step.zip(force.iter().zip(self.response.iter()))
            .map(|(step, (f, response))| step * (f - response))
            .sum()
    }

    /// Halves the last step until it does not go well past the least energy. It began with this energy `slope`.
    #[inline(always)]
    fn search<S: Simd>(&mut self, simd: S, problem: &Problem, loads: &mut PinLoads, mut slope: f64) {
        for _ in 0..40 {
            if slope >= 0.0 || self.energy_slope(&self.force) <= -0.1 * slope {
                break;
            }
            for (now, before) in [&mut self.force, &mut self.deflection.slots].into_iter().zip(&self.before) {
                now.iter_mut().zip(before.iter()).for_each(|(now, before)| *now = now.midpoint(*before));
            }
            slope /= 2.0;
            self.respond(simd, problem, loads);
        }
    }
}

#[inline(always)]
pub(super) fn dot<S: Simd>(simd: S, a: &PackedList, b: &PackedList) -> f64 {
    let mut sum = Lanes::splat(simd, 0.0);
    for (a, b) in a.0.iter().zip(&b.0) {
        sum = a.load(simd).mul_add(b.load(simd), sum);
    }
    sum.reduce_sum()
}
