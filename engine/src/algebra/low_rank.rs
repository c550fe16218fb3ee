//! A matrix whose columns lie, to their rounding errors, in a space of few dimensions, as a Hilbert matrix's do.

use nalgebra::{DMatrix, DVector};

use super::accuracy::ROUNDING;
use super::least_change::least_change;
use super::numeric::{add_scaled, dot, norm};

/// A rank above this share of the columns would save too little.
const MOST_SHARE: f64 = 0.25;
/// The search ends when the columns have not fallen, within this factor, at the pace that such a rank needs.
const PATIENCE: f64 = 10.0;

/// The matrix is `basis * loads'`.
pub struct LowRank {
    basis: DMatrix<f64>,
    loads: DMatrix<f64>,
}

impl LowRank {
    /// By Gram-Schmidt with the least explained column first.
    pub fn of(columns: &DMatrix<f64>) -> Option<Self> {
        let (mut rests, height) = (columns.as_slice().to_vec(), columns.nrows().max(1));
        let lengths: Vec<f64> = rests.chunks_exact(height).map(norm).collect();
        let (mut shares, most) = (vec![1.0_f64; lengths.len()], MOST_SHARE * lengths.len() as f64);
        let (mut basis, mut loads) = (Vec::new(), Vec::new());
        for rank in 0..most as usize {
            let worst = (0..shares.len()).max_by(|&a, &b| shares[a].total_cmp(&shares[b]))?;
            if shares[worst] <= ROUNDING {
                let loads = DMatrix::from_vec(lengths.len(), rank, loads);
                return Some(Self { basis: DMatrix::from_vec(height, rank, basis), loads });
            }
            (shares[worst] <= PATIENCE * ROUNDING.powf(rank as f64 / most)).then_some(())?;
            // It keeps its size, so that the later ones stay the smaller.
            let pivot = rests[worst * height..][..height].to_vec();
            let square = dot(&pivot, &pivot);
            for ((rest, share), length) in rests.chunks_exact_mut(height).zip(&mut shares).zip(&lengths) {
                let load = dot(rest, &pivot) / square;
                add_scaled(rest, -load, &pivot);
                *share = norm(rest) / length;
                loads.push(load);
            }
            basis.extend(pivot);
        }
        None
    }

    /// As [`least_change`] of the matrix. Only so many combinations of the scaled multipliers as its rank meet the basis.
    pub fn least_change(
        &self,
        scaling: &DVector<f64>,
        pull: DVector<f64>,
        miss: DVector<f64>,
    ) -> (DVector<f64>, DVector<f64>) {
        let ((n, rank), m) = (self.basis.shape(), self.loads.nrows());
        let (diagonal, own_pull) = (scaling.rows(n, m), pull.rows(n, m));
        let scaled = DMatrix::from_fn(m, rank, |row, column| self.loads[(row, column)] / diagonal[row]);
        let ((combinations, triangle), miss) = (scaled.qr().unpack(), miss.component_div(&diagonal));
        let joined = |top: &DVector<f64>, rest: DVector<f64>| {
            DVector::from_iterator(n + rest.len(), top.rows(0, n).iter().chain(&rest).copied())
        };
        let along = combinations.tr_mul(&miss);
        let (change, _) = least_change(
            &(&self.basis * triangle.transpose()),
            &joined(scaling, DVector::repeat(rank, 1.0)),
            joined(&pull, combinations.tr_mul(&own_pull)),
            along.clone(),
        );
        // The miss can be far greater than what is left of it, so its rounding errors are projected away too.
        let across = miss - &combinations * along;
        let own = &combinations * (change.rows(n, rank) - combinations.tr_mul(&across)) + across;
        let multipliers = (&own - own_pull).component_div(&diagonal);
        (joined(&change, own), multipliers)
    }
}
