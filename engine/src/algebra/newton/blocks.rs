//! Where the factors are dense, many columns change many others in one product of matrices, which stays in the cache.

use std::collections::BTreeMap;

use nalgebra::DMatrix;

use crate::algebra::real::Real;

/// So many columns are changed together, by at least so many of at least this length. Fewer would not repay the copying.
pub(super) const PANEL: usize = 48;
const FEWEST_SOURCES: u32 = 12;
const LEAST_LENGTH: u32 = 64;

/// Columns `first..end` of L, whose last `length` entries change a later column.
#[derive(Clone, Copy)]
pub(super) struct Update {
    pub first: u32,
    pub end: u32,
    pub length: u32,
}

/// An update that changes the columns of its first few rows.
pub(super) struct BlockUpdate {
    sources: Update,
    targets: usize,
}

/// For each panel, the blocks that take the place of some of its columns' `updates`.
pub(super) fn split_off_blocks(updates: &mut [Vec<Update>]) -> Vec<Vec<BlockUpdate>> {
    let of_panel = |(panel, columns): (usize, &mut [Vec<Update>])| {
        let mut blocks = BTreeMap::new();
        for updates in columns {
            updates.retain_mut(|update| {
                let end = update.end.min((panel * PANEL) as u32);
                if end >= update.first + FEWEST_SOURCES && update.length >= LEAST_LENGTH {
                    let sources = Update { end, ..*update };
                    blocks.entry(update.first).or_insert(BlockUpdate { sources, targets: 0 }).targets += 1;
                    update.first = end;
                }
                update.first < update.end
            });
        }
        blocks.into_values().collect()
    };
    updates.chunks_mut(PANEL).enumerate().map(of_panel).collect()
}

impl BlockUpdate {
    /// Subtracts it from the targets' `values` and `pivots`, in the precision of `f64`, and adds up their terms' `magnitudes`.
    pub fn apply<T: Real>(
        &self,
        (starts, rows): (&[usize], &[u32]),
        (values, pivots): (&mut [T], &mut [T]),
        magnitudes: &mut [f64],
    ) {
        let (first, end, length) =
            (self.sources.first as usize, self.sources.end as usize, self.sources.length as usize);
        let mut tails = DMatrix::zeros(length, end - first);
        let mut heads = DMatrix::zeros(end - first, self.targets);
        let own_rows = &rows[starts[end] - length..starts[end]];
        for (at, (source, column)) in (first..end).zip(tails.as_mut_slice().chunks_exact_mut(length)).enumerate() {
            let tail = &values[starts[source + 1] - length..starts[source + 1]];
            column.iter_mut().zip(tail).for_each(|(entry, value)| *entry = value.rounded());
            for (position, (&entry, &target)) in column.iter().zip(&own_rows[..self.targets]).enumerate() {
                let head = entry * pivots[source].rounded();
                heads[(at, position)] = head;
                magnitudes[target as usize] += (head * entry).abs();
            }
        }
        let products = tails * heads;
        for (at, &target) in own_rows[..self.targets].iter().enumerate() {
            let (changes, mut place) = (&products.as_slice()[at * length..][..length], starts[target as usize]);
            pivots[target as usize] -= T::from(changes[at]);
            for (&row, &change) in own_rows.iter().zip(changes).skip(at + 1) {
                while rows[place] != row {
                    place += 1;
                }
                values[place] -= T::from(change);
            }
        }
    }
}
