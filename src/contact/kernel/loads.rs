//! What the kernel reports of the pins.

use fearless_simd::prelude::*;

use super::{
    PinRing, Push, Touch,
    lanes::{Lanes, total},
};

/// The pins of one disc. Arrays are by pin, padded with unloaded pins to whole vectors.
#[derive(Clone, Debug, Default)]
pub(crate) struct PinLoads {
    /// Normal force, N.
    pub force: Vec<f64>,
    /// Hertz pressure, Pa.
    pub stress: Vec<f64>,
    /// Negative where there is a gap, m.
    pub penetration: Vec<f64>,
    /// Friction over its limit, from −1 to 1.
    pub grip: Vec<f64>,

    pub loaded: f64,
    /// N.
    pub peak_force: f64,
    /// Pa.
    pub peak_stress: f64,
    /// The fastest sliding at a loaded pin, per rad/s of the disc, m.
    pub peak_sliding: f64,
    /// The largest pressure times sliding speed, per rad/s of the disc, Pa·m.
    pub peak_stress_times_sliding: f64,
    /// `Σ k·l²` over the loaded pins, N·m/rad.
    pub mesh_stiffness: f64,
    /// J.
    pub energy: f64,
    /// W.
    pub damping_loss: f64,
    /// W.
    pub friction_loss: f64,
}

/// The single figures of [`PinLoads`], gathered lane by lane.
pub(super) struct Figures<S: Simd> {
    loaded: Lanes<S>,
    peak_force: Lanes<S>,
    peak_stress: Lanes<S>,
    peak_sliding: Lanes<S>,
    peak_stress_times_sliding: Lanes<S>,
    mesh_stiffness: Lanes<S>,
    force_times_penetration: Lanes<S>,
    force_squared: Lanes<S>,
    damping_loss: Lanes<S>,
    pub friction_loss: Lanes<S>,
}

impl<S: Simd> Figures<S> {
    #[inline(always)]
    pub fn new(zero: Lanes<S>) -> Self {
        Self {
            loaded: zero,
            peak_force: zero,
            peak_stress: zero,
            peak_sliding: zero,
            peak_stress_times_sliding: zero,
            mesh_stiffness: zero,
            force_times_penetration: zero,
            force_squared: zero,
            damping_loss: zero,
            friction_loss: zero,
        }
    }

    /// Adds a vector of pins, and returns their stress.
    #[inline(always)]
    pub fn add(&mut self, ring: &PinRing, touch: &Touch<S>, push: &Push<S>) -> Lanes<S> {
        let stress = (push.force / push.radius).sqrt() * ring.pressure_factor;
        let sliding = (touch.root_s * ring.circle_radius - ring.pin_radius) * push.loaded;
        self.loaded += push.loaded;
        self.peak_force = self.peak_force.max(push.force);
        self.peak_stress = self.peak_stress.max(stress);
        self.peak_sliding = self.peak_sliding.max(sliding);
        self.peak_stress_times_sliding = self.peak_stress_times_sliding.max(stress * sliding);
        self.mesh_stiffness += push.stiffness * touch.lever * touch.lever;
        self.force_times_penetration += push.elastic * touch.penetration;
        self.force_squared += push.elastic * push.elastic;
        self.damping_loss += (push.force - push.elastic) * push.rate;
        stress
    }

    #[inline(always)]
    pub fn store(&self, ring: &PinRing, loads: &mut PinLoads) {
        loads.loaded = total(self.loaded);
        loads.peak_force = self.peak_force.reduce_max();
        loads.peak_stress = self.peak_stress.reduce_max();
        loads.peak_sliding = self.peak_sliding.reduce_max();
        loads.peak_stress_times_sliding = self.peak_stress_times_sliding.reduce_max();
        loads.mesh_stiffness = total(self.mesh_stiffness);
        loads.energy = ring.law.energy(total(self.force_times_penetration), total(self.force_squared));
        loads.damping_loss = total(self.damping_loss);
        loads.friction_loss = total(self.friction_loss);
    }
}
