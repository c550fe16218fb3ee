//! An orthonormal basis for the span of some rows, grown by pivoted Gram-Schmidt.

use super::affine::Affine;
use super::numeric::{add_scaled, dot, norm};

/// A row is dependent once less than this share of its length lies outside the span.
pub(crate) const DEPENDENT: f64 = 1e-11;

pub(crate) struct RowSpace {
    variables: usize,
    /// Each holds a unit gradient and then the constant that the same combination of rows gives.
    basis: Vec<Vec<f64>>,
    /// The least share by which an accepted row stood out of the span.
    pub weakest_accepted: f64,
    /// The greatest share by which a rejected row did.
    pub strongest_rejected: f64,
}

impl RowSpace {
    pub fn new(variables: usize) -> Self {
        Self { variables, basis: Vec::new(), weakest_accepted: 1.0, strongest_rejected: 0.0 }
    }

    pub fn rank(&self) -> usize {
        self.basis.len()
    }

    /// Adds as many of `rows` as are independent, the most independent first, and returns their
    /// positions in ascending order.
    pub fn extend<'a>(&mut self, rows: impl IntoIterator<Item = &'a Affine>) -> Vec<usize> {
        let n = self.variables;
        let mut candidates = Vec::new();
        for (position, row) in rows.into_iter().enumerate().filter(|(_, row)| !row.is_constant()) {
            let mut dense = row.to_dense(n);
            dense.push(row.constant);
            let length = row.gradient_norm();
            dense.iter_mut().for_each(|entry| *entry /= length);
            self.remove_span(&mut dense);
            candidates.push((position, norm(&dense[..n]), dense));
        }
        let mut accepted = Vec::new();
        while let Some(best) = (0..candidates.len()).rev().max_by(|&a, &b| candidates[a].1.total_cmp(&candidates[b].1))
        {
            let (position, share, mut row) = candidates.remove(best);
            if share <= DEPENDENT || self.rank() == n {
                self.strongest_rejected = self.strongest_rejected.max(share);
                break;
            }
            // A second pass restores the orthogonality that cancellation lost.
            self.remove_span(&mut row);
            let length = norm(&row[..n]);
            row.iter_mut().for_each(|entry| *entry /= length);
            for (_, share, other) in &mut candidates {
                if remove_component(other, &row) {
                    *share = norm(&other[..n]);
                }
            }
            self.weakest_accepted = self.weakest_accepted.min(share);
            self.basis.push(row);
            accepted.push(position);
        }
        accepted.sort_unstable();
        accepted
    }

    /// Equations with orthonormal gradients and the same solutions as the accepted rows.
    pub fn orthonormal_rows(&self) -> Vec<Affine> {
        self.basis.iter().map(|row| Affine::from_dense(&row[..self.variables], row[self.variables])).collect()
    }

    fn remove_span(&self, row: &mut [f64]) {
        for direction in &self.basis {
            remove_component(row, direction);
        }
    }
}

/// Returns whether `row` changed.
fn remove_component(row: &mut [f64], direction: &[f64]) -> bool {
    let component = dot(&row[..row.len() - 1], direction);
    if component != 0.0 {
        add_scaled(row, -component, direction);
    }
    component != 0.0
}
