//! The normal equations of a Newton step in a chart, in full, so that each entry is accurate by itself.

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};

use super::tableau::Tableau;

/// `G = diag(1/loose scales) T diag(tight scales)`, and the factors of `I + G'G`. Its vectors run
/// over all inequalities, and a scaled change of a slack is its change over its scale.
pub(crate) struct ScaledChart<'a> {
    tableau: &'a Tableau,
    scaled: DMatrix<f64>,
    factors: Cholesky<f64, Dyn>,
}

impl<'a> ScaledChart<'a> {
    /// The tableau should be balanced at the `scales`.
    pub fn new(tableau: &'a Tableau, scales: &[f64]) -> Option<Self> {
        let (tight, loose) = (tableau.tight(), tableau.loose());
        let entry = |row: usize, column: usize| match tableau.coefficients(row)[column] {
            0.0 => 0.0,
            entry => entry * scales[tight[column]] / scales[loose[row]],
        };
        let scaled = DMatrix::from_fn(loose.len(), tight.len(), entry);
        let factors = (scaled.tr_mul(&scaled) + DMatrix::identity(tight.len(), tight.len())).cholesky()?;
        Some(Self { tableau, scaled, factors })
    }

    /// The gradient, by columns, of the sum of each scaled slack times its `value`.
    pub fn gather(&self, value: impl Fn(usize) -> f64) -> DVector<f64> {
        let of = |indices: &[usize]| DVector::from_iterator(indices.len(), indices.iter().map(|&index| value(index)));
        of(self.tableau.tight()) + self.scaled.tr_mul(&of(self.tableau.loose()))
    }

    /// The scaled changes of all slacks in the step that goes along this gradient.
    pub fn step(&self, gradient: &DVector<f64>) -> Vec<f64> {
        let (tight, loose, step) = (self.tableau.tight(), self.tableau.loose(), self.factors.solve(gradient));
        let mut changes = vec![0.0; tight.len() + loose.len()];
        tight
            .iter()
            .zip(&step)
            .chain(loose.iter().zip(&(&self.scaled * &step)))
            .for_each(|(&index, &change)| changes[index] = change);
        changes
    }
}
