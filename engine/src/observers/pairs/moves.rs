//! A bounded sample of the differences between successive iterates.
//!
//! They are taken in short bursts at even intervals. When those grow too many, every other one goes and the interval doubles.

use crate::algebra::{Random, norm_of};

const BURST: u64 = 8;

/// A move is kept as so many random combinations of its entries. They show any linear law with fewer modes than that.
const SKETCH: usize = 16;

pub(super) struct Move {
    /// The number of rows before it.
    pub row: u64,
    /// Where it ends, and how many iterations it spans.
    pub iteration: f64,
    pub span: f64,
    pub length: f64,
    pub sketch: Vec<f64>,
}

pub(super) struct Moves {
    /// A move counts if it is so many times its error.
    sharpness: f64,
    capacity: usize,
    /// One burst in so many is taken.
    first_interval: u64,
    interval: u64,
    rows: u64,
    /// The last row that was taken, its iteration, and its numbers.
    previous: Option<(u64, f64)>,
    numbers: Vec<f64>,
    weights: Vec<f64>,
    pub kept: Vec<Move>,
}

impl Moves {
    pub fn new(sharpness: f64, capacity: usize, interval: u64) -> Self {
        let (rows, previous, numbers, weights, kept) = Default::default();
        Self { sharpness, capacity, first_interval: interval, interval, rows, previous, numbers, weights, kept }
    }

    pub fn restart(&mut self) {
        (self.interval, self.rows, self.previous) = (self.first_interval, 0, None);
        self.kept.clear();
    }

    fn takes(interval: u64, row: u64) -> bool {
        (row / BURST + 1).is_multiple_of(interval)
    }

    /// Takes the next iterate's `numbers`, each with the error that it has beyond rounding. Most are never read.
    pub fn see(&mut self, iteration: f64, numbers: impl Iterator<Item = (f64, f64)>) {
        let row = self.rows;
        self.rows += 1;
        if !Self::takes(self.interval, row) {
            return;
        }
        let (numbers, errors): (Vec<f64>, Vec<f64>) = numbers.unzip();
        let before = std::mem::replace(&mut self.numbers, numbers);
        let Some((_, earlier)) = self.previous.replace((row, iteration)).filter(|previous| previous.0 + 1 == row)
        else {
            return;
        };
        let changes: Vec<f64> = self.numbers.iter().zip(&before).map(|(now, before)| now - before).collect();
        let error = |index: usize| errors[index].max(f64::EPSILON * self.numbers[index].abs());
        let noise = norm_of((0..changes.len()).filter(|&index| changes[index] != 0.0).map(error));
        let length = norm_of(changes.iter().copied());
        if !length.is_normal() || length <= self.sharpness * noise {
            return;
        }
        if self.weights.is_empty() {
            let mut random = Random::new(0);
            self.weights = changes.iter().map(|_| (0.5 + random.uniform()).copysign(random.uniform() - 0.5)).collect();
        }
        let mut sketch = vec![0.0; changes.len().min(SKETCH)];
        for (index, (change, weight)) in changes.iter().zip(&self.weights).enumerate() {
            sketch[index % SKETCH] += weight * change;
        }
        self.kept.push(Move { row, iteration, span: iteration - earlier, length, sketch });
        if self.kept.len() > self.capacity {
            self.interval *= 2;
            self.kept.retain(|each| Self::takes(self.interval, each.row));
        }
    }
}
