//! Values of the whole drive that a catalogue gives.

use super::Drive;

impl Drive {
    /// The mass of the whole drive without its input shaft, kg.
    pub fn mass(&self) -> f64 {
        let (discs, cranks) = (self.cycloid.discs as f64, self.cranks.count as f64);
        self.fixed_mass
            + self.output_body.mass
            + discs * self.cycloid.disc.mass
            + cranks * self.cranks.body.mass
    }

    /// The inertia of the whole drive referred to the input, kg·m².
    pub fn input_inertia(&self) -> f64 {
        self.rigid_inertia() / self.ratio().powi(2)
    }
}
