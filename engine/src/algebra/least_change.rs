//! The linear algebra of a step of `iip-mty`.

use nalgebra::{DMatrix, DVector};

use super::gram::lower_gram;

/// The normal equations are five times cheaper than QR, and are used while their condition is
/// surely below this. Near the end, on Hilbert matrices, they would break down.
const MOST_CONDITION: f64 = 1e11;

/// With `C = diag(scaling) [columns; I]`, the `pull + C w` that C' takes to `miss`, and w.
pub fn least_change(
    columns: &DMatrix<f64>,
    scaling: &DVector<f64>,
    pull: DVector<f64>,
    miss: DVector<f64>,
) -> (DVector<f64>, DVector<f64>) {
    let (n, m) = columns.shape();
    let diagonal = scaling.rows(n, m);
    let scaled = |first: usize, count: usize| {
        let mut part = columns.rows(first, count).into_owned();
        for mut column in part.column_iter_mut() {
            column.component_mul_assign(&scaling.rows(first, count));
        }
        part
    };
    let greatest = columns.norm_squared() * scaling.rows(0, n).amax().powi(2) + diagonal.max().powi(2);
    if greatest <= MOST_CONDITION * diagonal.min().powi(2) {
        let (mut normal, rest) =
            rayon::join(|| lower_gram(&scaled(0, n / 2)), || lower_gram(&scaled(n / 2, n - n / 2)));
        normal += rest;
        normal.set_diagonal(&(normal.diagonal() + diagonal.component_mul(&diagonal)));
        if let Some(factor) = normal.cholesky() {
            let pulled = pull.component_mul(scaling);
            let multipliers = factor.solve(&(miss - columns.tr_mul(&pulled.rows(0, n)) - pulled.rows(n, m)));
            let image = DVector::from_iterator(n + m, (columns * &multipliers).iter().chain(&multipliers).copied());
            return (pull + image.component_mul(scaling), multipliers);
        }
    }
    let mut whole = scaled(0, n).resize_vertically(n + m, 0.0);
    whole.rows_mut(n, m).set_diagonal(&diagonal);
    let (q, r) = whole.qr().unpack();
    let balance = r.tr_solve_upper_triangular_unchecked(&miss) - q.tr_mul(&pull);
    (pull + q * &balance, r.solve_upper_triangular_unchecked(&balance))
}
