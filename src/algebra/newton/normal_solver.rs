//! Newton's system for a large, full matrix without equations, by the normal equations.
//!
//! A sparse factorization of such a matrix would take ten times its memory.

use faer::linalg::solvers::Solve;
use faer::{Mat, MatMut, Side};

use super::system::{Direction, MOST_REFINEMENTS, NewtonSystem, STEP_ACCURACY};
use crate::algebra::affine::Affine;
use crate::algebra::gram::lower_gram;
use crate::algebra::numeric::{add_scaled, dot};

/// So many rows at a time are made dense.
const BLOCK: usize = 256;

pub(crate) struct NormalSolver<'a> {
    pub inequalities: &'a [Affine],
    pub variables: usize,
}

impl NormalSolver<'_> {
    /// The lower triangle of `A'WA`. Its diagonal is raised by what rounding can take from a pivot; refinement undoes that.
    fn matrix(&self, weights: &[f64]) -> Mat<f64> {
        let mut normal = Mat::zeros(self.variables, self.variables);
        for (rows, weights) in self.inequalities.chunks(BLOCK).zip(weights.chunks(BLOCK)) {
            let mut block = Mat::zeros(self.variables, rows.len());
            for (position, (row, weight)) in rows.iter().zip(weights).enumerate() {
                row.add_gradient(weight.sqrt(), block.col_as_slice_mut(position));
            }
            normal += lower_gram(block.transpose());
        }
        let shift = 1.0 + self.variables as f64 * f64::EPSILON;
        (0..self.variables).for_each(|index| normal[(index, index)] *= shift);
        normal
    }
}

impl NewtonSystem for NormalSolver<'_> {
    fn solve(&mut self, weights: &[f64], targets: &[f64], _: &[f64]) -> Option<Direction> {
        let factors = self.matrix(weights).llt(Side::Lower).ok()?;
        let (mut step, mut sizes) = (vec![0.0; self.variables], Vec::new());
        for round in 0..=MOST_REFINEMENTS {
            let mut gradient = vec![0.0; self.variables];
            for ((row, weight), target) in self.inequalities.iter().zip(weights).zip(targets) {
                row.add_gradient(weight * (target - row.slope(&step)), &mut gradient);
            }
            let mut change = gradient.clone();
            factors.solve_in_place(MatMut::from_column_major_slice_mut(&mut change, self.variables, 1));
            sizes.push(dot(&gradient, &change).sqrt());
            // Near the center, the first step is all error, as large as its correction.
            if round > 1 && sizes[round] >= sizes[round - 1] {
                break;
            }
            add_scaled(&mut step, 1.0, &change);
            if sizes[round] <= STEP_ACCURACY * sizes[0] {
                break;
            }
        }
        Some(Direction { step, multipliers: Vec::new() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Polytope;
    use crate::algebra::DenseSolver;

    #[test]
    fn its_step_is_that_of_qr_also_with_weights_far_apart() {
        let polytope = Polytope::random(20, 600, 3).unwrap();
        let inequalities: Vec<Affine> = polytope.inequalities.into_iter().map(|row| row.form).collect();
        let weights: Vec<f64> = (0..600).map(|row| if row % 60 == 0 { 1e12 } else { 1.0 }).collect();
        let targets: Vec<f64> = (0..600).map(|row| f64::from(row).sin()).collect();
        let expected = DenseSolver::new(&inequalities, &[], 20).solve(&weights, &targets, &[]).unwrap().step;
        let found = NormalSolver { inequalities: &inequalities, variables: 20 }.solve(&weights, &targets, &[]).unwrap();
        for (found, expected) in found.step.iter().zip(expected) {
            assert!((found - expected).abs() < 1e-6, "{found} is not {expected}");
        }
    }
}
