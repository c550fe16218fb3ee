//! Sparse `L D L'` without pivoting, in any precision.
//!
//! Each column is finished by the earlier ones. Neighbors that share their pattern are summed as dense
//! vectors first, so that most of the work runs in vector instructions.

use super::blocks::{BlockUpdate, PANEL, Update, split_off_blocks};
use crate::algebra::VAST;
use crate::algebra::lanes::vectorized;
use crate::algebra::real::Real;

/// A smaller pivot's reciprocal could overflow.
const LEAST_PIVOT: f64 = 1e-290;

/// The upper triangle of a symmetric matrix by columns, whose rows ascend to the diagonal.
#[derive(Clone, Debug, Default)]
pub struct Pattern {
    pub starts: Vec<usize>,
    pub rows: Vec<usize>,
}

pub struct Ldl<T> {
    /// The original index at each position.
    order: Vec<usize>,
    /// By permuted columns: the row and the original place of each entry of the lower triangle.
    entries: Vec<Vec<(u32, u32)>>,
    starts: Vec<usize>,
    rows: Vec<u32>,
    updates: Vec<Vec<Update>>,
    /// By panels. In a greater precision, arithmetic and not memory sets the pace, and there are none.
    blocks: Vec<Vec<BlockUpdate>>,
    values: Vec<T>,
    pivots: Vec<T>,
    inverses: Vec<T>,
    /// The greatest factor by which a pivot's terms exceeded it.
    pub loss: f64,
}

impl Pattern {
    pub fn size(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn column(&self, column: usize) -> &[usize] {
        &self.rows[self.starts[column]..self.starts[column + 1]]
    }

    /// An order of elimination that keeps the factors sparse: the approximate minimum degree.
    pub fn sparse_order(&self) -> Option<Vec<usize>> {
        let control = amd::Control { dense: 15.0, ..amd::Control::default() };
        amd::order(self.size(), &self.starts, &self.rows, &control).ok().map(|found| found.0)
    }
}

impl<T: Real> Ldl<T> {
    pub fn new(pattern: &Pattern, order: Vec<usize>) -> Self {
        let size = pattern.size();
        let mut position = vec![0; size];
        order.iter().enumerate().for_each(|(place, &index)| position[index] = place);
        let mut entries = vec![Vec::new(); size];
        for column in 0..size {
            for (offset, &row) in pattern.column(column).iter().enumerate() {
                let (a, b) = (position[row], position[column]);
                entries[a.min(b)].push((a.max(b) as u32, (pattern.starts[column] + offset) as u32));
            }
        }
        let (starts, rows) = fill_in(&entries);
        let mut updates = group_updates(&starts, &rows);
        let blocks = if T::PRECISION == f64::EPSILON { split_off_blocks(&mut updates) } else { Vec::new() };
        let (values, pivots) = (vec![T::ZERO; rows.len()], vec![T::ZERO; size]);
        let inverses = pivots.clone();
        Self { order, entries, starts, rows, updates, blocks, values, pivots, inverses, loss: 1.0 }
    }

    /// The pivots of the indices below `negatives` are to be negative, and the others positive.
    pub fn factor(&mut self, matrix: &[T], negatives: usize) {
        let Self { order, entries, starts, rows, updates, blocks, values, pivots, inverses, .. } = self;
        let mut magnitudes = vec![0.0; order.len()];
        values.fill(T::ZERO);
        pivots.fill(T::ZERO);
        let (mut sums, mut dense) = (vec![T::ZERO; order.len()], vec![T::ZERO; order.len()]);
        self.loss = vectorized(
            #[inline(always)]
            || {
                let mut loss = 1.0_f64;
                for column in 0..order.len() {
                    for &(row, place) in &entries[column] {
                        sums[row as usize] = matrix[place as usize];
                    }
                    let mut magnitude = sums[column].rounded().abs();
                    if let Some(blocks) = blocks.get(column / PANEL).filter(|blocks| !blocks.is_empty()) {
                        for block in blocks.iter().filter(|_| column.is_multiple_of(PANEL)) {
                            block.apply((starts, rows), (values, pivots), &mut magnitudes);
                        }
                        (starts[column]..starts[column + 1]).for_each(|at| sums[rows[at] as usize] += values[at]);
                        sums[column] += pivots[column];
                        magnitude += magnitudes[column];
                    }
                    for &Update { first, end, length } in &updates[column] {
                        let (last, length) = (end as usize - 1, length as usize);
                        let tail = |source: usize| starts[source + 1] - length..starts[source + 1];
                        let dense = &mut dense[..length];
                        let mut first_left = first as usize;
                        // Four at a time, which gives the same bits with a quarter of the stores.
                        while first_left + 4 <= last {
                            let [a, b, c, d]: [&[T]; 4] =
                                std::array::from_fn(|at| &values[tail(first_left + at)][..length]);
                            let mut factors = [a[0], b[0], c[0], d[0]];
                            for (factor, &pivot) in factors.iter_mut().zip(&pivots[first_left..]) {
                                let entry = std::mem::replace(factor, *factor * pivot);
                                magnitude += (factor.rounded() * entry.rounded()).abs();
                            }
                            for (at, sum) in dense.iter_mut().enumerate() {
                                *sum = *sum
                                    + a[at] * factors[0]
                                    + b[at] * factors[1]
                                    + c[at] * factors[2]
                                    + d[at] * factors[3];
                            }
                            first_left += 4;
                        }
                        for source in first_left..=last {
                            let tail = &values[tail(source)];
                            let factor = tail[0] * pivots[source];
                            magnitude += (factor.rounded() * tail[0].rounded()).abs();
                            if source == last {
                                let rows = &rows[starts[last + 1] - length..starts[last + 1]];
                                for ((&row, sum), &entry) in rows.iter().zip(&mut *dense).zip(tail) {
                                    let product = entry * factor;
                                    sums[row as usize] -= if end - first == 1 {
                                        product
                                    } else {
                                        std::mem::replace(sum, T::ZERO) + product
                                    };
                                }
                            } else {
                                for (sum, &entry) in dense.iter_mut().zip(tail) {
                                    *sum += entry * factor;
                                }
                            }
                        }
                    }
                    let (pivot, sign) = (
                        std::mem::replace(&mut sums[column], T::ZERO),
                        if order[column] < negatives { -1.0 } else { 1.0 },
                    );
                    let is_right = sign * pivot.rounded() > LEAST_PIVOT;
                    loss = loss.max(if is_right { magnitude / pivot.rounded().abs() } else { f64::INFINITY });
                    // A pivot that rounding gave the wrong sign is made huge, which drops its row.
                    pivots[column] = if is_right { pivot } else { T::from(sign * VAST) };
                    inverses[column] = T::from(1.0) / pivots[column];
                    for place in starts[column]..starts[column + 1] {
                        values[place] = std::mem::replace(&mut sums[rows[place] as usize], T::ZERO) * inverses[column];
                    }
                }
                loss
            },
        );
    }

    pub fn products(&self) -> f64 {
        self.starts.windows(2).map(|ends| 0.5 * ((ends[1] - ends[0]) as f64).powi(2)).sum()
    }

    pub fn solve(&self, side: &mut [T]) {
        let mut permuted: Vec<T> = self.order.iter().map(|&index| side[index]).collect();
        let below = |column: usize| {
            let places = self.starts[column]..self.starts[column + 1];
            self.rows[places.clone()].iter().zip(&self.values[places])
        };
        vectorized(
            #[inline(always)]
            || {
                for column in 0..permuted.len() {
                    let solved = permuted[column];
                    for (&row, &entry) in below(column) {
                        permuted[row as usize] -= entry * solved;
                    }
                }
                for column in (0..permuted.len()).rev() {
                    let mut solved = permuted[column] * self.inverses[column];
                    for (&row, &entry) in below(column) {
                        solved -= entry * permuted[row as usize];
                    }
                    permuted[column] = solved;
                }
            },
        );
        self.order.iter().zip(permuted).for_each(|(&index, value)| side[index] = value);
    }
}

/// The pattern of L below its diagonal. A column has its own entries, and those of the columns whose first entry is in its row.
fn fill_in(entries: &[Vec<(u32, u32)>]) -> (Vec<usize>, Vec<u32>) {
    let (mut starts, mut rows) = (vec![0], Vec::<u32>::new());
    let (mut children, mut last_seen_by) = (vec![Vec::new(); entries.len()], vec![usize::MAX; entries.len()]);
    for (column, own) in entries.iter().enumerate() {
        let start = rows.len();
        let mut is_new =
            |row: u32| row as usize > column && std::mem::replace(&mut last_seen_by[row as usize], column) != column;
        for child in std::mem::take(&mut children[column]) {
            for place in starts[child]..starts[child + 1usize] {
                rows.extend(Some(rows[place]).filter(|&row| is_new(row)));
            }
        }
        rows.extend(own.iter().map(|entry| entry.0).filter(|&row| is_new(row)));
        rows[start..].sort_unstable();
        rows.get(start).into_iter().for_each(|&parent| children[parent as usize].push(column));
        starts.push(rows.len());
    }
    (starts, rows)
}

fn group_updates(starts: &[usize], rows: &[u32]) -> Vec<Vec<Update>> {
    let (size, below) = (starts.len() - 1, |column: usize| &rows[starts[column]..starts[column + 1]]);
    let mut updates: Vec<Vec<Update>> = (0..size).map(|_| Vec::new()).collect();
    let mut first = 0;
    for column in 0..size {
        let goes_on =
            below(column).first() == Some(&(column as u32 + 1)) && below(column).len() == below(column + 1).len() + 1;
        let changed = if goes_on { &below(column)[..1] } else { below(column) };
        for (offset, &row) in changed.iter().enumerate() {
            let length = (below(column).len() - offset) as u32;
            updates[row as usize].push(Update { first: first as u32, end: column as u32 + 1, length });
        }
        first = if goes_on { first } else { column + 1 };
    }
    updates
}
