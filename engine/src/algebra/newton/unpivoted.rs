//! Sparse LU factors of `I + X Y`, where that is a diagonal scaling of a positive definite matrix and so needs no pivots.
//!
//! The scaling may span more than the range of `f64`, so the symmetric matrix itself cannot be formed.

use super::ldl::Pattern;
use crate::algebra::numeric::add_scaled;
use crate::algebra::{dot, sparse_dot, subtract, vectorized};

type Rows = [Vec<(usize, f64)>];

/// A row of U is kept dense if one entry in so many is not zero.
const DENSE: usize = 5;

enum Upper {
    Sparse(Vec<(usize, f64)>),
    /// All entries after the diagonal.
    Dense(Vec<f64>),
}

#[derive(Default)]
pub(crate) struct Unpivoted {
    /// The index at each position.
    order: Vec<usize>,
    lower: Vec<Vec<(usize, f64)>>,
    pivots: Vec<f64>,
    upper: Vec<Upper>,
}

/// A row that is being summed, with a bit for each entry that may not be zero.
struct Accumulator {
    values: Vec<f64>,
    used: Vec<u64>,
}

impl Accumulator {
    #[inline]
    fn add(&mut self, index: usize, value: f64) {
        self.values[index] += value;
        self.used[index / 64] |= 1 << (index % 64);
    }

    #[inline]
    fn add_dense(&mut self, first: usize, factor: f64, entries: &[f64]) {
        add_scaled(&mut self.values[first..], factor, entries);
        self.used[first / 64] |= u64::MAX << (first % 64);
        self.used[first / 64 + 1..].fill(u64::MAX);
    }

    /// Removes the first entry, which is not before `first`.
    #[inline]
    fn take_first(&mut self, first: usize) -> Option<(usize, f64)> {
        let word = (first / 64..self.used.len()).find(|&word| self.used[word] != 0)?;
        let index = 64 * word + self.used[word].trailing_zeros() as usize;
        if index >= self.values.len() {
            self.used[word..].fill(0);
            return None;
        }
        self.used[word] &= self.used[word] - 1;
        Some((index, std::mem::take(&mut self.values[index])))
    }

    /// Removes all entries from `first` on.
    fn drain(&mut self, mut first: usize) -> Vec<(usize, f64)> {
        let mut entries = Vec::new();
        while let Some(entry) = self.take_first(first) {
            first = entry.0;
            entries.extend(Some(entry).filter(|entry| entry.1 != 0.0));
        }
        entries
    }
}

impl Unpivoted {
    /// `None` if rounding has made a pivot useless.
    pub fn of_product(left: &Rows, right: &Rows) -> Option<Self> {
        let size = left.len();
        let mut row = Accumulator { values: vec![0.0; size], used: vec![0; size / 64 + 1] };
        let product = |(index, factors): (usize, &Vec<(usize, f64)>)| {
            row.add(index, 1.0);
            let is_dense = factors.iter().map(|term| right[term.0].len()).sum::<usize>() > size;
            for &(middle, factor) in factors {
                match is_dense {
                    true => subtract(-factor, &right[middle], &mut row.values),
                    false => right[middle].iter().for_each(|&(column, entry)| row.add(column, factor * entry)),
                }
            }
            if is_dense {
                row.used.fill(u64::MAX);
            }
            row.drain(0)
        };
        let matrix: Vec<Vec<(usize, f64)>> = left.iter().enumerate().map(product).collect();
        let order = order_of(&matrix)?;
        let mut position = vec![0; size];
        order.iter().enumerate().for_each(|(place, &index)| position[index] = place);
        let mut factors = Self { order, ..Self::default() };
        vectorized(
            #[inline(always)]
            || {
                for place in 0..size {
                    matrix[factors.order[place]].iter().for_each(|&(column, entry)| row.add(position[column], entry));
                    factors.eliminate(place, &mut row)?;
                }
                Some(())
            },
        )?;
        Some(factors)
    }

    /// Takes the earlier rows off the one at this `place`, and keeps it.
    #[inline(always)]
    fn eliminate(&mut self, place: usize, row: &mut Accumulator) -> Option<()> {
        let (mut lower, mut first) = (Vec::new(), 0);
        let pivot = loop {
            let (column, entry) = row.take_first(first)?;
            if column >= place {
                break Some(entry).filter(|pivot| column == place && *pivot > 0.0 && pivot.is_finite())?;
            }
            let multiple = entry / self.pivots[column];
            first = column;
            if multiple.is_normal() {
                lower.push((column, multiple));
                match &self.upper[column] {
                    Upper::Sparse(entries) => entries.iter().for_each(|&(at, entry)| row.add(at, -multiple * entry)),
                    Upper::Dense(entries) => row.add_dense(column + 1, -multiple, entries),
                }
            }
        };
        let (rest, width) = (row.drain(place), self.order.len() - place - 1);
        self.upper.push(if DENSE * rest.len() > width {
            let mut entries = vec![0.0; width];
            rest.into_iter().for_each(|(column, entry)| entries[column - place - 1] = entry);
            Upper::Dense(entries)
        } else {
            Upper::Sparse(rest)
        });
        self.lower.push(lower);
        self.pivots.push(pivot);
        Some(())
    }

    /// Replaces `side` by the solution.
    pub fn solve(&self, side: &mut [f64]) {
        let mut solution: Vec<f64> = self.order.iter().map(|&index| side[index]).collect();
        for (place, lower) in self.lower.iter().enumerate() {
            solution[place] -= sparse_dot(lower, &solution);
        }
        for (place, upper) in self.upper.iter().enumerate().rev() {
            let known = match upper {
                Upper::Sparse(entries) => sparse_dot(entries, &solution),
                Upper::Dense(entries) => dot(entries, &solution[place + 1..]),
            };
            solution[place] = (solution[place] - known) / self.pivots[place];
        }
        self.order.iter().zip(solution).for_each(|(&index, value)| side[index] = value);
    }
}

/// One that keeps the factors sparse, if the matrix is.
fn order_of(matrix: &Rows) -> Option<Vec<usize>> {
    let entries: usize = matrix.iter().map(Vec::len).sum();
    if DENSE * entries >= matrix.len() * matrix.len() {
        return Some((0..matrix.len()).collect());
    }
    let mut pattern = Pattern { starts: vec![0], rows: Vec::with_capacity(entries) };
    for row in matrix {
        pattern.rows.extend(row.iter().map(|entry| entry.0));
        pattern.starts.push(pattern.rows.len());
    }
    pattern.sparse_order()
}
