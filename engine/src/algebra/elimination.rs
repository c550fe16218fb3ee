//! Sparse Gaussian elimination, for the rank of some rows and for solving with them.
//!
//! An entry is zero when it cancels against its own terms, never because it is small. So the rank
//! does not depend on the units of the rows or columns.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A pivot must be at least this share of its row's largest entry.
const PIVOT_THRESHOLD: f64 = 0.1;
/// How many of the shortest rows compete for the pivot with the least fill.
const ROWS_SEARCHED: usize = 3;

pub type SparseRow = [(usize, f64)];

/// Shares of an entry's terms that are left after cancellation.
#[derive(Clone, Copy)]
pub struct Cancellation {
    /// Up to this share, the entry is zero.
    pub zero: f64,
    /// A pivot below this share ends the elimination.
    pub hopeless: f64,
}

impl Cancellation {
    /// For factors that refinement follows, which restores what they drop.
    pub const ROUNDING_ONLY: Self = Self { zero: 1e-14, hopeless: 0.0 };
    /// A row of the user's data that cancels to this share of its terms depends on the others.
    pub const OF_DATA: Self = Self { zero: 1e-11, hopeless: 0.0 };
    /// The same where rows that meet in more than a point must be told from those that nearly do.
    pub const OF_FEW_ROWS: Self = Self { zero: 1e-13, hopeless: 0.0 };
}

#[derive(Clone, Copy, Debug)]
struct Pivot {
    row: usize,
    column: usize,
    value: f64,
    /// Where its parts of `rest` and `multiples` end.
    ends: (usize, usize),
}

/// The LU factors of a largest nonsingular part of a matrix.
#[derive(Clone, Debug, Default)]
pub struct Elimination {
    pivots: Vec<Pivot>,
    /// The other entries of each pivot's row.
    rest: Vec<(usize, f64)>,
    /// The rows from which it was subtracted, and how many times.
    multiples: Vec<(usize, f64)>,
    shape: (usize, usize),
    /// The least share of its terms that a pivot kept.
    pub weakest: f64,
}

impl Elimination {
    pub fn of(rows: &[&SparseRow], columns: usize, cancellation: Cancellation) -> Self {
        let mut factors = Self { shape: (rows.len(), columns), weakest: 1.0, ..Self::default() };
        let active = factors.take_singletons(rows, columns);
        factors.finish(active, cancellation)
    }

    /// The same, but every pivot is among the large entries of its row.
    pub fn by_size(rows: &[&SparseRow], columns: usize, cancellation: Cancellation) -> Self {
        let entries = rows.iter().map(|row| row.iter().copied().map(TrackedEntry::new).collect()).collect();
        let factors = Self { shape: (rows.len(), columns), weakest: 1.0, ..Self::default() };
        factors.finish(Active::new(entries, columns), cancellation)
    }

    fn finish(mut self, mut active: Active, cancellation: Cancellation) -> Self {
        while let Some((row, position)) = active.choose_pivot() {
            let entry = active.rows[row][position];
            self.weakest = self.weakest.min(entry.value.abs() / entry.peak);
            if self.weakest < cancellation.hopeless {
                break;
            }
            active.eliminate(row, position, cancellation.zero, &mut self);
        }
        self
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// The number of entries, to which the time of a solve is proportional.
    pub fn size(&self) -> usize {
        self.pivots.len() + self.rest.len() + self.multiples.len()
    }

    /// The row and column of each pivot.
    pub fn pivots(&self) -> impl Iterator<Item = (usize, usize)> {
        self.pivots.iter().map(|pivot| (pivot.row, pivot.column))
    }

    /// The positions, ascending, of a largest independent subset of the rows.
    pub fn independent_rows(&self) -> Vec<usize> {
        let mut chosen: Vec<usize> = self.pivots.iter().map(|pivot| pivot.row).collect();
        chosen.sort_unstable();
        chosen
    }

    /// The vector at which the independent rows have the values `sides`.
    pub fn solve(&self, mut sides: Vec<f64>) -> Vec<f64> {
        for (pivot, _, multiples) in self.steps() {
            subtract(sides[pivot.row], multiples, &mut sides);
        }
        let mut solution = vec![0.0; self.shape.1];
        for (pivot, rest, _) in self.steps().rev() {
            solution[pivot.column] = (sides[pivot.row] - sparse_dot(rest, &solution)) / pivot.value;
        }
        solution
    }

    /// The weights that combine the independent rows into `target`.
    pub fn solve_transposed(&self, mut target: Vec<f64>) -> Vec<f64> {
        let mut weights = vec![0.0; self.shape.0];
        for (pivot, rest, _) in self.steps() {
            if target[pivot.column] != 0.0 {
                weights[pivot.row] = target[pivot.column] / pivot.value;
                subtract(weights[pivot.row], rest, &mut target);
            }
        }
        for (pivot, _, multiples) in self.steps().rev() {
            weights[pivot.row] -= sparse_dot(multiples, &weights);
        }
        weights
    }

    /// The same for a row that depends on them. A weight that cancels is left out.
    pub fn combination(&self, row: &SparseRow, cancellation: Cancellation) -> Vec<(usize, f64)> {
        let (mut target, mut weights) = (vec![TrackedEntry::new((0, 0.0)); self.shape.1], vec![0.0; self.shape.0]);
        row.iter().for_each(|&term| target[term.0] = TrackedEntry::new(term));
        let left =
            |entry: TrackedEntry| if entry.value.abs() > cancellation.zero * entry.peak { entry.value } else { 0.0 };
        let less = |entry: TrackedEntry, term: f64| TrackedEntry {
            value: entry.value - term,
            peak: entry.peak.max(term.abs()),
            ..entry
        };
        for (pivot, rest, _) in self.steps() {
            let weight = left(target[pivot.column]) / pivot.value;
            if weight != 0.0 {
                weights[pivot.row] = weight;
                rest.iter().for_each(|&(column, value)| target[column] = less(target[column], weight * value));
            }
        }
        for (pivot, _, multiples) in self.steps().rev() {
            let terms = multiples.iter().map(|&(other, multiple)| multiple * weights[other]);
            weights[pivot.row] = left(terms.fold(TrackedEntry::new((0, weights[pivot.row])), less));
        }
        weights.into_iter().enumerate().filter(|pair| pair.1 != 0.0).collect()
    }

    fn steps(&self) -> impl DoubleEndedIterator<Item = (&Pivot, &SparseRow, &SparseRow)> {
        self.pivots.iter().enumerate().map(|(step, pivot)| {
            let starts = step.checked_sub(1).map_or((0, 0), |before| self.pivots[before].ends);
            (pivot, &self.rest[starts.0..pivot.ends.0], &self.multiples[starts.1..pivot.ends.1])
        })
    }

    fn close_step(&mut self, row: usize, column: usize, value: f64) {
        self.pivots.push(Pivot { row, column, value, ends: (self.rest.len(), self.multiples.len()) });
    }

    /// Pivots on rows and columns of one entry, which takes no arithmetic. Returns what is left.
    fn take_singletons(&mut self, rows: &[&SparseRow], width: usize) -> Active {
        let columns = transposed(rows.iter().copied(), width);
        // A count of zero also marks a row or column that is done.
        let mut lengths: Vec<usize> = rows.iter().map(|row| row.len()).collect();
        let mut heights: Vec<usize> = columns.iter().map(Vec::len).collect();
        let ones = |counts: &[usize]| (0..counts.len()).rev().filter(|&at| counts[at] == 1).collect::<Vec<_>>();
        let (mut short_rows, mut short_columns) = (ones(&lengths), ones(&heights));
        loop {
            let found = if let Some(row) = short_rows.pop() {
                let entry = rows[row].iter().find(|entry| lengths[row] == 1 && heights[entry.0] > 0);
                entry.map(|&(column, value)| (row, column, value))
            } else if let Some(column) = short_columns.pop() {
                let entry = columns[column].iter().find(|entry| heights[column] == 1 && lengths[entry.0] > 0);
                entry.map(|&(row, value)| (row, column, value))
            } else {
                break;
            };
            let Some((row, column, value)) = found else { continue };
            (lengths[row], heights[column]) = (0, 0);
            for &(other, entry) in rows[row] {
                if heights[other] > 0 {
                    self.rest.push((other, entry));
                    heights[other] -= 1;
                    short_columns.extend((heights[other] == 1).then_some(other));
                }
            }
            for &(other, entry) in &columns[column] {
                if lengths[other] > 0 {
                    self.multiples.push((other, entry / value));
                    lengths[other] -= 1;
                    short_rows.extend((lengths[other] == 1).then_some(other));
                }
            }
            self.close_step(row, column, value);
        }
        let left = rows.iter().zip(&lengths).map(|(row, &length)| {
            let entries = row.iter().filter(|entry| length > 0 && heights[entry.0] > 0);
            entries.copied().map(TrackedEntry::new).collect()
        });
        Active::new(left.collect(), width)
    }
}

pub(crate) fn sparse_dot(row: &SparseRow, vector: &[f64]) -> f64 {
    row.iter().fold(0.0, |sum, &(index, value)| sum + value * vector[index])
}

/// `target -= factor * row`.
pub(crate) fn subtract(factor: f64, row: &SparseRow, target: &mut [f64]) {
    if factor != 0.0 {
        row.iter().for_each(|&(index, value)| target[index] -= factor * value);
    }
}

pub(crate) fn transposed<'a>(
    rows: impl Iterator<Item = &'a SparseRow> + Clone,
    width: usize,
) -> Vec<Vec<(usize, f64)>> {
    let mut counts = vec![0; width];
    rows.clone().flatten().for_each(|term| counts[term.0] += 1);
    let mut columns: Vec<Vec<_>> = counts.into_iter().map(Vec::with_capacity).collect();
    for (position, row) in rows.enumerate() {
        row.iter().for_each(|&(column, value)| columns[column].push((position, value)));
    }
    columns
}

#[derive(Clone, Copy)]
struct TrackedEntry {
    column: usize,
    value: f64,
    /// The largest number that went into it.
    peak: f64,
}

impl TrackedEntry {
    fn new((column, value): (usize, f64)) -> Self {
        Self { column, value, peak: value.abs() }
    }
}

/// The rows that wait for a pivot.
struct Active {
    rows: Vec<Vec<TrackedEntry>>,
    /// For each column, the rows that have or once had an entry there, and how many have.
    holders: Vec<Vec<usize>>,
    heights: Vec<usize>,
    /// Lengths and rows. An outdated length is skipped.
    shortest: BinaryHeap<Reverse<(usize, usize)>>,
    /// For each column, one more than its position in the pivot's row, or zero.
    places: Vec<usize>,
}

impl Active {
    fn new(rows: Vec<Vec<TrackedEntry>>, width: usize) -> Self {
        let mut heights = vec![0; width];
        rows.iter().flatten().for_each(|entry| heights[entry.column] += 1);
        let mut holders: Vec<Vec<usize>> = heights.iter().map(|&height| Vec::with_capacity(height)).collect();
        for (position, row) in rows.iter().enumerate() {
            row.iter().for_each(|entry| holders[entry.column].push(position));
        }
        let lengths = rows.iter().enumerate().filter(|(_, row)| !row.is_empty());
        let shortest = lengths.map(|(position, row)| Reverse((row.len(), position))).collect();
        Self { rows, holders, places: vec![0; heights.len()], heights, shortest }
    }

    /// A row and a position in it, by Markowitz's rule among the shortest rows.
    fn choose_pivot(&mut self) -> Option<(usize, usize)> {
        let mut searched: Vec<(usize, usize, usize)> = Vec::with_capacity(ROWS_SEARCHED);
        while let Some(Reverse((length, row))) = self.shortest.pop() {
            let entries = &self.rows[row];
            if length != entries.len() || searched.iter().any(|found| found.1 == row) {
                continue;
            }
            let largest = entries.iter().map(|entry| entry.value.abs()).fold(0.0, f64::max);
            let eligible = (0..length).filter(|&at| entries[at].value.abs() >= PIVOT_THRESHOLD * largest);
            let Some(position) = eligible.min_by_key(|&at| self.heights[entries[at].column]) else { continue };
            let height = self.heights[entries[position].column];
            searched.push(((length - 1) * (height - 1), row, position));
            if height <= 2 || searched.len() == ROWS_SEARCHED {
                break;
            }
        }
        let &(_, row, position) = searched.iter().min()?;
        for &(_, other, _) in searched.iter().filter(|found| found.1 != row) {
            self.shortest.push(Reverse((self.rows[other].len(), other)));
        }
        Some((row, position))
    }

    fn eliminate(&mut self, row: usize, position: usize, zero: f64, factors: &mut Elimination) {
        let mut source = std::mem::take(&mut self.rows[row]);
        let pivot = source.swap_remove(position);
        for (place, entry) in source.iter().enumerate() {
            self.places[entry.column] = place + 1;
            self.heights[entry.column] -= 1;
        }
        let mut is_shared = vec![false; source.len()];
        for other in std::mem::take(&mut self.holders[pivot.column]) {
            let target = &mut self.rows[other];
            let Some(at) = target.iter().position(|entry| entry.column == pivot.column) else { continue };
            let removed = target.swap_remove(at);
            let multiple = removed.value / pivot.value;
            factors.multiples.push((other, multiple));
            target.retain_mut(|entry| {
                let Some(place) = self.places[entry.column].checked_sub(1) else { return true };
                let term = multiple * source[place].value;
                is_shared[place] = true;
                (entry.value, entry.peak) = (entry.value - term, entry.peak.max(term.abs()));
                let is_kept = entry.value.abs() > zero * entry.peak;
                self.heights[entry.column] -= usize::from(!is_kept);
                is_kept
            });
            for (entry, is_shared) in source.iter().zip(&mut is_shared) {
                let value = -multiple * entry.value;
                if !std::mem::take(is_shared) && value != 0.0 {
                    // A new entry is no more accurate than those it is made of.
                    let peak = (multiple * entry.peak).abs().max((removed.peak / pivot.value * entry.value).abs());
                    target.push(TrackedEntry { column: entry.column, value, peak });
                    self.holders[entry.column].push(other);
                    self.heights[entry.column] += 1;
                }
            }
            if !target.is_empty() {
                self.shortest.push(Reverse((target.len(), other)));
            }
        }
        source.iter().for_each(|entry| self.places[entry.column] = 0);
        factors.rest.extend(source.iter().map(|entry| (entry.column, entry.value)));
        factors.close_step(row, pivot.column, pivot.value);
    }
}
