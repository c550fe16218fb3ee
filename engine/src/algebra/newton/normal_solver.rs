//! Newton's system for a large, full matrix without equations, by the normal equations.
//!
//! A sparse factorization of such a matrix would take ten times its memory.

use nalgebra::{DMatrix, DVector};

use super::system::{Direction, NewtonSystem, Refinement};
use crate::algebra::OBSERVED;
use crate::algebra::affine::Affine;
use crate::algebra::gram::lower_gram;
use crate::algebra::numeric::{add_scaled, dot};

/// So many rows at a time are made dense.
const BLOCK: usize = 256;

pub struct NormalSolver<'a> {
    pub inequalities: &'a [Affine],
    pub variables: usize,
}

impl NormalSolver<'_> {
    /// The lower triangle of `A'WA`. Its diagonal is raised by what rounding can take from a pivot; refinement undoes that.
    fn matrix(&self, weights: &[f64]) -> DMatrix<f64> {
        let mut normal = DMatrix::zeros(self.variables, self.variables);
        for (rows, weights) in self.inequalities.chunks(BLOCK).zip(weights.chunks(BLOCK)) {
            let mut block = DMatrix::zeros(self.variables, rows.len());
            for (position, (row, weight)) in rows.iter().zip(weights).enumerate() {
                row.add_gradient(weight.sqrt(), block.column_mut(position).as_mut_slice());
            }
            normal += lower_gram(&block.transpose());
        }
        let shift = 1.0 + self.variables as f64 * f64::EPSILON;
        (0..self.variables).for_each(|index| normal[(index, index)] *= shift);
        normal
    }
}

impl NewtonSystem for NormalSolver<'_> {
    fn solve(&mut self, weights: &[f64], targets: &[f64], _: &[f64]) -> Option<Direction> {
        let factors = self.matrix(weights).cholesky()?;
        let mut step = vec![0.0; self.variables];
        let mut refinement = Refinement::default();
        loop {
            let mut gradient = vec![0.0; self.variables];
            for ((row, weight), target) in self.inequalities.iter().zip(weights).zip(targets) {
                row.add_gradient(weight * (target - row.slope(&step)), &mut gradient);
            }
            let change: Vec<f64> = factors.solve(&DVector::from_column_slice(&gradient)).data.into();
            if !refinement.gains(dot(&gradient, &change).sqrt()) {
                break;
            }
            add_scaled(&mut step, 1.0, &change);
            if refinement.is_done(OBSERVED) {
                break;
            }
        }
        Some(Direction { step, multipliers: Vec::new() })
    }
}
