//! The structure's damping: one damper across the drive, which follows its stiffness and the load's inertia so that the
//! first mode keeps its damping ratio.

use super::{inertia::FirstMode, operation::LoadValues};
use crate::{
    drive::Drive,
    statics::{Statics, modes::Mounting},
};

/// The torques at which the drive's stiffness is tabulated, as multiples of the rated one.
const TORQUES: [f64; 9] = [0.02, 0.05, 0.1, 0.2, 0.4, 0.7, 1.0, 1.6, 2.5];

/// The drive's first mode against the torque.
#[derive(Clone, Debug)]
pub(super) struct StructuralDamping {
    mounting: Mounting,
    /// Torque in N·m, stiffness in N·m/rad, the other dampers' coefficient in N·m·s/rad and modal inertia in kg·m², by
    /// rising torque.
    rows: Vec<[f64; 4]>,
    /// The damping coefficient at each of those torques for the initial load, N·m·s/rad.
    coefficients: Vec<f64>,
}

impl StructuralDamping {
    /// `None` if the drive has no damping ratio of its own.
    pub fn new(statics: &mut Statics, mounting: Mounting) -> Option<Self> {
        let drive = statics.mechanism.drive.clone();
        drive.damping_ratio?;
        let mounting =
            Mounting { input_held: mounting.input_held || mounting.servo.is_some(), servo: None, ..mounting };
        let row = |share: f64| {
            let mode = FirstMode::new(statics, share * drive.rating.torque).ok()?;
            Some([share * drive.rating.torque, mode.stiffness, mode.damping, mode.inertia(&drive)])
        };
        let rows: Vec<_> = TORQUES.into_iter().filter_map(row).collect();
        let coefficients = rows.iter().map(|row| coefficient(&drive, &mounting, row)).collect();
        (!rows.is_empty()).then_some(Self { mounting, rows, coefficients })
    }

    /// The damping coefficient while the drive transmits `torque` to this `load`, N·m·s/rad. A servo counts as
    /// holding the input.
    #[inline(always)]
    pub fn at(&self, drive: &Drive, torque: f64, load: &LoadValues, input_held: bool) -> f64 {
        let of_row = |index: usize| match (load.inertia, input_held)
            == (self.mounting.load_inertia, self.mounting.input_held)
        {
            true => self.coefficients[index],
            false => {
                let link_inertia = load.inertia - load.flange_inertia;
                let mounting =
                    Mounting { load_inertia: load.inertia, link_inertia, input_held, ..self.mounting };
                coefficient(drive, &mounting, &self.rows[index])
            }
        };
        let above = self.rows.iter().take_while(|row| row[0] < torque.abs()).count();
        if above == 0 || above == self.rows.len() {
            return of_row(above.saturating_sub(1));
        }
        let (low, high) = (self.rows[above - 1][0], self.rows[above][0]);
        let part = (torque.abs() - low) / (high - low);
        (1.0 - part) * of_row(above - 1) + part * of_row(above)
    }
}

fn coefficient(drive: &Drive, mounting: &Mounting, &[_, stiffness, other, inertia]: &[f64; 4]) -> f64 {
    (mounting.structural_damping(drive, stiffness, inertia).unwrap_or(0.0) - other).max(0.0)
}
