//! The linear algebra of a step of `iip-mty`, by faer, which is several times faster on large matrices.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::solvers::{Qr, Solve};
use faer::linalg::{householder, triangular_solve};
use faer::{Conj, Mat, MatMut, MatRef, Par, Side};
use nalgebra::{DMatrix, DVector};

use super::gram::lower_gram;

/// The normal equations are five times cheaper than QR, and are used while their condition is
/// surely below this. Near the end, on Hilbert matrices, they would break down.
const MOST_CONDITION: f64 = 1e11;

/// With `C = diag(scaling) [columns; I]`, the `pull + C w` that C' takes to `miss`, and w.
pub(crate) fn least_change(
    columns: &DMatrix<f64>,
    scaling: &DVector<f64>,
    pull: DVector<f64>,
    miss: DVector<f64>,
) -> (DVector<f64>, DVector<f64>) {
    let (n, m) = columns.shape();
    let (matrix, diagonal) = (MatRef::from_column_major_slice(columns.as_slice(), n, m), scaling.rows(n, m));
    let scaled = |rows: std::ops::Range<usize>| {
        let mut part = Mat::zeros(rows.len(), m);
        for (index, column) in columns.as_slice().chunks_exact(n.max(1)).enumerate() {
            let entries = column[rows.start..].iter().zip(&scaling.as_slice()[rows.start..]);
            part.col_as_slice_mut(index)
                .iter_mut()
                .zip(entries)
                .for_each(|(scaled, (entry, scale))| *scaled = entry * scale);
        }
        part
    };
    if matrix.squared_norm_l2() * scaling.rows(0, n).amax().powi(2) + diagonal.max().powi(2)
        <= MOST_CONDITION * diagonal.min().powi(2)
    {
        let (mut normal, rest) =
            rayon::join(|| lower_gram(scaled(0..n / 2).as_ref()), || lower_gram(scaled(n / 2..n).as_ref()));
        normal += rest;
        (0..m).for_each(|index| normal[(index, index)] += diagonal[index].powi(2));
        if let Ok(factor) = normal.llt(Side::Lower) {
            let pulled = pull.component_mul(scaling);
            let mut multipliers = miss - columns.tr_mul(&pulled.rows(0, n)) - pulled.rows(n, m);
            factor.solve_in_place(column(&mut multipliers));
            let image = DVector::from_iterator(n + m, (columns * &multipliers).iter().chain(&multipliers).copied());
            return (pull + image.component_mul(scaling), multipliers);
        }
    }
    let mut whole = scaled(0..n + m);
    (0..m).for_each(|index| whole[(n + index, index)] = diagonal[index]);
    let factors = ThinQr(Qr::new(whole.as_ref()));
    let balance = factors.solve_transposed(miss) - factors.components(pull.clone());
    (pull + factors.combine(balance.clone()), factors.solve(balance))
}

struct ThinQr(Qr<f64>);

impl ThinQr {
    /// `Q' vector`, of as many entries as the matrix has columns.
    fn components(&self, mut vector: DVector<f64>) -> DVector<f64> {
        let (basis, factor) = (self.0.Q_basis(), self.0.Q_coeff());
        let need = householder::apply_block_householder_sequence_transpose_on_the_left_in_place_scratch::<f64>(
            basis.nrows(),
            factor.nrows(),
            1,
        );
        householder::apply_block_householder_sequence_transpose_on_the_left_in_place_with_conj(
            basis,
            factor,
            Conj::No,
            column(&mut vector),
            Par::Seq,
            MemStack::new(&mut MemBuffer::new(need)),
        );
        vector.resize_vertically(basis.ncols(), 0.0)
    }

    /// `Q components`.
    fn combine(&self, components: DVector<f64>) -> DVector<f64> {
        let (basis, factor) = (self.0.Q_basis(), self.0.Q_coeff());
        let mut vector = components.resize_vertically(basis.nrows(), 0.0);
        let need = householder::apply_block_householder_sequence_on_the_left_in_place_scratch::<f64>(
            basis.nrows(),
            factor.nrows(),
            1,
        );
        householder::apply_block_householder_sequence_on_the_left_in_place_with_conj(
            basis,
            factor,
            Conj::No,
            column(&mut vector),
            Par::Seq,
            MemStack::new(&mut MemBuffer::new(need)),
        );
        vector
    }

    /// `R^-1 vector`.
    fn solve(&self, mut vector: DVector<f64>) -> DVector<f64> {
        triangular_solve::solve_upper_triangular_in_place(self.0.thin_R(), column(&mut vector), Par::Seq);
        vector
    }

    /// `R'^-1 vector`.
    fn solve_transposed(&self, mut vector: DVector<f64>) -> DVector<f64> {
        triangular_solve::solve_lower_triangular_in_place(self.0.thin_R().transpose(), column(&mut vector), Par::Seq);
        vector
    }
}

fn column(vector: &mut DVector<f64>) -> MatMut<'_, f64> {
    let length = vector.len();
    MatMut::from_column_major_slice_mut(vector.as_mut_slice(), length, 1)
}
