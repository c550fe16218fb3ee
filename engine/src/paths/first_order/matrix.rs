//! A sparse matrix laid out for products, which are all that a first-order method does with it.

use crate::algebra::SparseRow;

/// By compressed rows.
pub(super) struct Matrix {
    lengths: Vec<u32>,
    columns: Vec<u32>,
    entries: Vec<f64>,
}

impl Matrix {
    pub fn of<'a>(rows: impl Iterator<Item = &'a SparseRow> + Clone) -> Self {
        Self {
            lengths: rows.clone().map(|row| row.len() as u32).collect(),
            columns: rows.clone().flatten().map(|term| term.0 as u32).collect(),
            entries: rows.flatten().map(|term| term.1).collect(),
        }
    }

    pub fn size(&self) -> usize {
        self.entries.len()
    }

    /// Each row's product with `vector`.
    #[inline]
    pub fn times<'a>(&'a self, vector: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        self.summed(vector, |term| term)
    }

    /// The sum of the magnitudes of each such product's terms.
    pub fn magnitudes<'a>(&'a self, vector: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        self.summed(vector, f64::abs)
    }

    #[inline]
    fn summed<'a>(&'a self, vector: &'a [f64], of_term: impl Fn(f64) -> f64 + 'a) -> impl Iterator<Item = f64> + 'a {
        let mut start = 0;
        self.lengths.iter().map(move |&length| {
            let row = start..start + length as usize;
            start = row.end;
            let terms = self.columns[row.clone()].iter().zip(&self.entries[row]);
            terms.fold(0.0, |sum, (&column, entry)| sum + of_term(entry * vector[column as usize]))
        })
    }
}
