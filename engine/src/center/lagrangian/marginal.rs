//! The marginal function `f(y) = max of y'(A x - b) - c'x + sum of weight ln x` over the simplex.
//!
//! The barrier variant's mu is divided into c.

use nalgebra::{DMatrix, DVector};

use crate::algebra::{Affine, orthonormalized};
use crate::center::standard_form::StandardForm;
use crate::error::{Error, Result};
use crate::survey::System;

#[derive(Clone, Debug)]
pub struct Marginal {
    /// A, transposed. Its columns are orthonormal and orthogonal to e, which suits steepest descent.
    columns: DMatrix<f64>,
    sides: DVector<f64>,
    costs: DVector<f64>,
    /// The least is 1.
    weights: DVector<f64>,
    /// x is these times the slacks.
    shares: DVector<f64>,
}

/// The function and its maximizer at one y.
#[derive(Clone, Debug)]
pub struct Evaluation {
    pub y: DVector<f64>,
    pub value: f64,
    pub gradient: DVector<f64>,
    pub x: DVector<f64>,
}

impl Marginal {
    /// The form must be that of a bounded set with an interior.
    pub fn new(form: &StandardForm, weights: &[f64], prices: Option<&[f64]>) -> Result<Self> {
        let count = form.matrix.ncols();
        let (basis, triangle) = if form.matrix.is_empty() {
            (DMatrix::zeros(count, 0), DMatrix::zeros(0, 0))
        } else {
            form.matrix.transpose().qr().unpack()
        };
        let unfit = || {
            Error::new(
                "the Lagrangian method needs a positive combination of the slacks that is constant, and none was found",
            )
            .in_key("method")
        };
        let solution = &basis * triangle.tr_solve_upper_triangular(&form.sides).ok_or_else(unfit)?;
        let combination = constant_combination(&basis)?.ok_or_else(unfit)?;
        let shares = &combination / combination.dot(&solution);
        let rows = basis.column_iter().map(|row| row.component_div(&shares).data.into());
        let mut rows = orthonormalized([vec![1.0; count]].into_iter().chain(rows));
        rows.truncate(basis.ncols());
        let columns = DMatrix::from_iterator(count, rows.len().saturating_sub(1), rows.into_iter().skip(1).flatten());
        let costs = prices
            .map_or_else(|| DVector::zeros(count), |prices| DVector::from_column_slice(prices).component_div(&shares));
        Ok(Self {
            sides: columns.tr_mul(&solution.component_mul(&shares)),
            columns,
            costs,
            weights: DVector::from_column_slice(weights),
            shares,
        })
    }

    pub fn dimension(&self) -> usize {
        self.columns.ncols()
    }

    pub fn slacks(&self, at: &Evaluation) -> DVector<f64> {
        at.x.component_div(&self.shares)
    }

    /// The maximizer is `x = weight/(p + t)`, with p the reduced costs less their least, and t at least 1.
    pub fn at(&self, y: DVector<f64>) -> Evaluation {
        let reduced = &self.costs - &self.columns * &y;
        let least = reduced.iter().copied().fold(f64::INFINITY, f64::min);
        let (mut shift, mut x) = (1.0, reduced.clone());
        for _ in 0..60 {
            x = reduced.zip_map(&self.weights, |cost, weight| weight / (cost - least + shift));
            let sum = x.sum();
            shift += sum * (sum - 1.0) / self.over_roots(&x).norm_squared();
            if sum - 1.0 <= 4.0 * f64::EPSILON {
                break;
            }
        }
        x /= x.sum();
        let gradient = self.columns.tr_mul(&x) - &self.sides;
        Evaluation {
            value: y.dot(&gradient) - self.costs.dot(&x) + x.zip_map(&self.weights, |x, weight| weight * x.ln()).sum(),
            y,
            gradient,
            x,
        }
    }

    fn over_roots(&self, x: &DVector<f64>) -> DVector<f64> {
        x.zip_map(&self.weights, |x, weight| x / weight.sqrt())
    }

    /// A factor F of the Hessian `F'F = A X (I - x x'/x'x) X A'`, where x is over the weights' roots.
    pub fn hessian_factor(&self, at: &Evaluation) -> DMatrix<f64> {
        let x = self.over_roots(&at.x);
        let (mut factor, along) = (self.columns.clone(), x.normalize());
        for mut column in factor.column_iter_mut() {
            column.component_mul_assign(&x);
            column.axpy(-column.dot(&along), &along, 1.0);
        }
        factor
    }

    /// A first step size for steepest descent: the reciprocal curvature at the simplex's center, and more.
    pub fn first_step(&self) -> f64 {
        2.0 * self.weights.sum().powi(2) / self.weights.amax()
    }
}

/// A positive vector in the span of `basis`: the nearest to e if that will do, and else by a linear program.
fn constant_combination(basis: &DMatrix<f64>) -> Result<Option<DVector<f64>>> {
    let nearest = basis * basis.row_sum_tr();
    if nearest.iter().all(|&entry| entry > 0.02 * nearest.amax()) {
        return Ok(Some(nearest));
    }
    // All entries lie between 1 and the last variable, which is made as small as it can be.
    let top = Affine::new([(basis.ncols(), 1.0)], 0.0);
    let entries = basis.row_iter().map(|row| Affine::new(row.iter().copied().enumerate(), 0.0));
    let slacks: Vec<Affine> =
        entries.flat_map(|entry| [top.plus(-1.0, &entry), Affine { constant: -1.0, ..entry }]).collect();
    let found = System { variables: basis.ncols() + 1, inequalities: &slacks, equations: &[] }.minimize(&top)?;
    let combination = found.answer.map(|minimum| basis * DVector::from_column_slice(&minimum.x[..basis.ncols()]));
    Ok(combination.filter(|entries| entries.min() > 0.0))
}
