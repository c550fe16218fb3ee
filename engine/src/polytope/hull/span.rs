//! The affine hull of some generators, to the rounding of their coordinates.

use crate::algebra::{Affine, Cancellation, Elimination, SparseRow, Tally};

pub(super) struct Span {
    /// For each homogeneous coordinate, whether those before it leave it free.
    pub free: Vec<bool>,
    /// For each of the others, a pair (b, a) that is zero on all generators.
    pub equations: Vec<Vec<f64>>,
}

impl Span {
    /// The first generator is a point.
    pub fn of(generators: &[Affine], width: usize) -> Self {
        let mut columns = vec![vec![0.0; generators.len()]; width];
        for (row, generator) in generators.iter().enumerate() {
            generator.terms.iter().for_each(|&(column, value)| columns[column][row] = value);
        }
        // Each generator in the coordinates that are free so far, and the generators that show them to be.
        let (mut known, mut witnesses) = (vec![Vec::new(); generators.len()], Vec::<usize>::new());
        let mut span = Self { free: Vec::new(), equations: Vec::new() };
        for (column, values) in columns.iter().enumerate() {
            let rows: Vec<&SparseRow> = witnesses.iter().map(|&row| &known[row][..]).collect();
            let sides: Vec<Tally> = witnesses.iter().map(|&row| Tally::starting_at(values[row])).collect();
            let exact = Cancellation { zero: 0.0, hopeless: 0.0 };
            let weights = Elimination::of(&rows, width, exact).refine(&rows, &sides);
            let misses = (0..generators.len()).map(|row| (row, weights.evaluate(values[row], -1.0, &known[row])));
            let misses =
                misses.filter(|(_, (miss, noise))| miss.abs() > *noise).map(|(row, (miss, _))| (row, miss.abs()));
            let witness = misses.rev().max_by(|a, b| a.1.total_cmp(&b.1));
            span.free.push(witness.is_some());
            if let Some((row, _)) = witness {
                witnesses.push(row);
                for (terms, &value) in known.iter_mut().zip(values).filter(|pair| *pair.1 != 0.0) {
                    terms.push((column, value));
                }
            } else {
                let mut equation = weights.cleaned();
                equation[column] = -1.0;
                span.equations.push(equation);
            }
        }
        span
    }
}
