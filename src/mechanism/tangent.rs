//! The tangent matrix, assembled in 3×3 blocks between any two bodies.

use glam::{DMat2, DMat3, DVec2, DVec3};

use super::{
    topology::Topology,
    vector::{Dof, Vector},
};
use crate::contact::damper::Weights;

/// The Jacobian of the internal forces: a weighted sum of the stiffness and damping matrices.
#[derive(Clone, Debug)]
pub(crate) struct Tangent {
    pub weights: Weights,
    pub(super) topology: Topology,
    /// The columns, by body and axis. The fixed member has none.
    pub(super) columns: Vec<[Vector; 3]>,
}

impl Tangent {
    /// A tangent of the stiffness alone, until its weights are changed.
    pub fn new(topology: Topology) -> Self {
        let columns = vec![Default::default(); topology.bodies()];
        Self { weights: Weights { stiffness: 1.0, damping: 0.0 }, topology, columns }
    }

    pub(super) fn clear(&mut self) {
        self.columns.fill(Default::default());
    }

    /// Adds the derivative of the force on the body `row` with respect to the position of the body `column`.
    #[inline]
    pub fn add_block(&mut self, row: usize, column: usize, block: DMat3) {
        if row < self.columns.len()
            && let Some([x, y, z]) = self.columns.get_mut(column)
        {
            x[row] += block.x_axis;
            y[row] += block.y_axis;
            z[row] += block.z_axis;
        }
    }

    #[inline]
    pub fn add_diagonal(&mut self, body: usize, values: DVec3) {
        for axis in 0..3 {
            self.add_entry(Dof { body, axis }, Dof { body, axis }, values[axis]);
        }
    }

    #[inline]
    pub fn add_entry(&mut self, row: Dof, column: Dof, value: f64) {
        if let Some(columns) = self.columns.get_mut(column.body) {
            *columns[column.axis].at_mut(row) += value;
        }
    }

    /// Adds `scale·left·rightᵀ`, for two gradients with respect to the positions of a pair of `bodies`.
    #[inline]
    pub(super) fn add_outer(&mut self, bodies: [usize; 2], left: [DVec3; 2], right: [DVec3; 2], scale: f64) {
        for (row, left) in bodies.into_iter().zip(left) {
            for (column, right) in bodies.into_iter().zip(right) {
                self.add_block(row, column, outer(scale * left, right));
            }
        }
    }

    /// Adds a spring between two `ports`, each a body and a lever arm. It has a translational `stiffness` and a
    /// rotational one, `turning`. The first port's resistance is `force`, and the second's is the opposite.
    #[inline]
    pub(super) fn add_spring(
        &mut self,
        ports: [(usize, DVec2); 2],
        stiffness: DMat2,
        turning: f64,
        force: DVec2,
    ) {
        // The forces at a port per rotation of each body.
        let by_turn = [stiffness * ports[0].1.perp(), stiffness * ports[1].1.perp()];
        for (i, (row, row_arm)) in ports.into_iter().enumerate() {
            let wrench = |force: DVec2| force.extend(row_arm.perp_dot(force));
            let (x, y) = (wrench(stiffness.x_axis), wrench(stiffness.y_axis));
            self.add_block(row, row, DMat3::from_cols(x, y, wrench(by_turn[i]) + turning * DVec3::Z));
            self.add_block(
                row,
                ports[1 - i].0,
                DMat3::from_cols(-x, -y, -wrench(by_turn[1 - i]) - turning * DVec3::Z),
            );
            // Geometric stiffness: the lever arm rotates under the force.
            let along_arm = self.weights.stiffness * force.dot(row_arm);
            self.add_entry(Dof::angle(row), Dof::angle(row), if i == 0 { -along_arm } else { along_arm });
        }
    }

    pub fn entry(&self, row: Dof, column: Dof) -> f64 {
        self.columns[column.body][column.axis].at(row)
    }

    pub fn diagonal(&self) -> Vector {
        self.topology.vector(|body| DVec3::from([0, 1, 2].map(|axis| self.columns[body][axis][body][axis])))
    }

    /// The quadratic form `xᵀ·K·x`.
    pub fn quadratic(&self, x: &Vector) -> f64 {
        let columns = self.columns.as_flattened().iter().zip(x.flat());
        columns.map(|(column, factor)| factor * self.topology.dot(x, column)).sum()
    }
}

/// The outer product `left·rightᵀ`.
#[inline(always)]
pub(super) fn outer(left: DVec3, right: DVec3) -> DMat3 {
    DMat3::from_cols(left * right.x, left * right.y, left * right.z)
}
