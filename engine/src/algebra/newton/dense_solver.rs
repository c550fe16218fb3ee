//! Newton's system by QR in the null space of the equations. It never squares the condition
//! number, so it copes with thin, slanted sets.

use nalgebra::{DMatrix, DVector};

use super::system::{Direction, NewtonSystem};
use crate::algebra::affine::Affine;

pub struct DenseSolver<'a> {
    inequalities: &'a [Affine],
    /// With `triangle`, the QR factors of the equations' transpose.
    normals: DMatrix<f64>,
    triangle: DMatrix<f64>,
    pub null_space: DMatrix<f64>,
    /// The inequalities' slopes along `null_space`.
    pub reduced: DMatrix<f64>,
}

impl<'a> DenseSolver<'a> {
    pub fn new(inequalities: &'a [Affine], equations: &[Affine], variables: usize) -> Self {
        let (count, dimension) = (equations.len(), variables - equations.len());
        let mut orthogonal = DMatrix::identity(variables, variables);
        let mut triangle = DMatrix::zeros(0, 0);
        if count > 0 {
            let transposed =
                DMatrix::from_iterator(variables, count, equations.iter().flat_map(|row| row.to_dense(variables)));
            let factors = transposed.qr();
            factors.q_tr_mul(&mut orthogonal);
            orthogonal.transpose_mut();
            triangle = factors.r();
        }
        let null_space = orthogonal.columns(count, dimension).into_owned();
        let slope = |row: usize, column: usize| inequalities[row].slope(&null_space.as_slice()[column * variables..]);
        let reduced = DMatrix::from_fn(inequalities.len(), dimension, slope);
        Self { inequalities, normals: orthogonal.columns(0, count).into_owned(), triangle, null_space, reduced }
    }

    /// The shortest step that removes the equations' residuals.
    pub fn onto_equations(&self, residuals: &[f64]) -> Option<DVector<f64>> {
        Some(-&self.normals * self.triangle.tr_solve_upper_triangular(&DVector::from_column_slice(residuals))?)
    }
}

impl NewtonSystem for DenseSolver<'_> {
    fn solve(&mut self, weights: &[f64], targets: &[f64], residuals: &[f64]) -> Option<Direction> {
        let mut step = self.onto_equations(residuals)?;
        let miss = |row: usize, step: &DVector<f64>| targets[row] - self.inequalities[row].slope(step.as_slice());
        let (rows, dimension) = self.reduced.shape();
        if dimension > rows {
            return None;
        }
        if dimension > 0 {
            // Householder QR is accurate on a weighted problem if the heavy rows come first.
            let mut order: Vec<usize> = (0..rows).collect();
            order.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
            let roots: Vec<f64> = order.iter().map(|&row| weights[row].sqrt()).collect();
            let factors =
                DMatrix::from_fn(rows, dimension, |at, column| roots[at] * self.reduced[(order[at], column)]).qr();
            let mut side = DVector::from_fn(rows, |at, _| roots[at] * miss(order[at], &step));
            factors.q_tr_mul(&mut side);
            step += &self.null_space * factors.r().solve_upper_triangular(&side.rows(0, dimension))?;
        }
        let mut gradient = DVector::zeros(step.len());
        for (row, inequality) in self.inequalities.iter().enumerate() {
            inequality.add_gradient(weights[row] * miss(row, &step), gradient.as_mut_slice());
        }
        let multipliers = self.triangle.solve_upper_triangular(&self.normals.tr_mul(&gradient))?;
        Some(Direction { step: step.data.into(), multipliers: multipliers.data.into() })
    }
}
