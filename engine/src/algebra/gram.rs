//! `I + C'C` for a changing number of columns C, factored as `L D L'` without allocating.

use nalgebra::{DMatrix, DMatrixView, DMatrixViewMut};

use super::lanes::{LANES, Lanes, banded, banded_dot};
use super::numeric::{add_scaled, dot};

/// From this many columns on, a product of matrices is faster than plain loops.
const MANY: usize = 32;
/// A triangle is formed in panels of this width.
const PANEL: usize = 64;

#[derive(Clone, Debug, Default)]
pub(crate) struct Gram {
    /// L by rows, with the reciprocals of D on the diagonal.
    factors: Vec<f64>,
    count: usize,
}

impl Gram {
    pub fn for_at_most(count: usize) -> Self {
        Self { factors: vec![0.0; count * count], count: 0 }
    }

    /// `columns` holds `count` of so many `bands` each. Returns false if some are not finite.
    pub fn factor(&mut self, columns: &[Lanes], bands: usize, count: usize) -> bool {
        self.count = count;
        let factors = &mut self.factors[..count * count];
        if count >= MANY {
            // The upper triangle by columns is the lower one by rows.
            let matrix = DMatrixView::from_slice(columns.as_flattened(), bands * LANES, count);
            write_upper_gram(DMatrixViewMut::from_slice(factors, count, count), matrix);
        } else {
            banded!(bands, |bands| {
                for index in 0..count {
                    let column = &columns[index * bands..][..bands];
                    for (other, entry) in factors[index * count..][..=index].iter_mut().enumerate() {
                        *entry = banded_dot(column, &columns[other * bands..][..bands]);
                    }
                }
            });
        }
        for index in 0..count {
            let (earlier, rest) = factors.split_at_mut(index * count);
            let row = &mut rest[..=index];
            for other in 1..index {
                row[other] -= dot(&earlier[other * count..][..other], row);
            }
            let mut pivot = 1.0 + row[index];
            for (other, entry) in row[..index].iter_mut().enumerate() {
                let multiple = *entry * earlier[other * (count + 1)];
                pivot -= multiple * std::mem::replace(entry, multiple);
            }
            if !(pivot > 0.0 && pivot.is_finite()) {
                return false;
            }
            row[index] = pivot.recip();
        }
        true
    }

    pub fn solve(&self, side: &mut [f64]) {
        let below = |index: usize| &self.factors[index * self.count..][..index];
        (1..self.count).for_each(|index| side[index] -= dot(below(index), side));
        (0..self.count).for_each(|index| side[index] *= self.factors[index * (self.count + 1)]);
        for index in (1..self.count).rev() {
            let solved = side[index];
            add_scaled(side, -solved, below(index));
        }
    }
}

/// The lower triangle of `matrix' matrix`.
pub(super) fn lower_gram(matrix: &DMatrix<f64>) -> DMatrix<f64> {
    let mut gram = DMatrix::zeros(matrix.ncols(), matrix.ncols());
    write_upper_gram(gram.as_view_mut(), matrix.as_view());
    gram.transpose()
}

/// nalgebra's `tr_mul` does not use its fast kernel, and its `gemm` writes out of bounds on a small view whose rows
/// have a stride. So the transpose is a copy.
fn write_upper_gram(mut target: DMatrixViewMut<'_, f64>, matrix: DMatrixView<'_, f64>) {
    let (transposed, count) = (matrix.transpose(), matrix.ncols());
    for first in (0..count).step_by(PANEL) {
        let end = count.min(first + PANEL);
        let mut panel = target.view_range_mut(..end, first..end);
        panel.gemm(1.0, &transposed.rows(0, end), &matrix.columns_range(first..end), 0.0);
    }
}
