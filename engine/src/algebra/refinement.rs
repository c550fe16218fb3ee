//! Solving a sparse system so that each entry is accurate by itself, and telling which are zero.

use super::accuracy::{ATTAINABLE, ROUNDING};
use super::elimination::{Elimination, SparseRow, sparse_dot};
use super::numeric::{AccurateSum, unsigned_zero};
use super::random::Random;

const MOST_REFINEMENTS: usize = 8;
/// An entry that its last correction changed by more than this share is rounding error itself.
const UNSETTLED: f64 = 1e-3;

/// A sum that knows the magnitude of its terms.
#[derive(Clone, Copy)]
pub struct Tally {
    sum: AccurateSum,
    pub magnitude: f64,
}

impl Tally {
    pub fn starting_at(value: f64) -> Self {
        Self { sum: AccurateSum::starting_at(value), magnitude: value.abs() }
    }

    pub fn add_product(&mut self, a: f64, b: f64) {
        self.sum.add_product(a, b);
        self.magnitude += (a * b).abs();
    }

    /// Adds what is left over from terms of this `magnitude`.
    pub fn add_small(&mut self, value: f64, magnitude: f64) {
        self.sum.add_small(value);
        self.magnitude += magnitude;
    }

    /// Adds `factor` times `row` to `tallies`.
    pub fn add_row(tallies: &mut [Self], factor: f64, row: &SparseRow) {
        if factor != 0.0 {
            row.iter().for_each(|&(index, value)| tallies[index].add_product(factor, value));
        }
    }

    /// Adds `sign` times the product of `row` and `vector`.
    pub fn add_dot(&mut self, sign: f64, row: &SparseRow, vector: &[f64]) {
        for &(index, value) in row.iter().filter(|term| vector[term.0] != 0.0) {
            self.add_product(sign * value, vector[index]);
        }
    }

    pub fn value(self) -> f64 {
        self.sum.value()
    }

    /// The relative change of the terms that makes the sum zero. It is 1 if a term is not finite.
    pub fn share(self) -> f64 {
        if self.magnitude == 0.0 { 0.0 } else { (self.value().abs() / self.magnitude).min(1.0) }
    }
}

/// A solution, and how it moves when every number of the system changes by about its own size.
///
/// Three random changes stand in for the worst one, whose effect would take the whole inverse.
pub struct Refined {
    pub values: Vec<f64>,
    probes: [Vec<f64>; 3],
}

impl Refined {
    /// The change of an entry that rounding the data could explain.
    pub fn noise(&self, index: usize) -> f64 {
        ROUNDING * (self.values[index].abs() + self.probes.iter().map(|probe| probe[index].abs()).sum::<f64>())
    }

    /// `constant + sign * row * values`, and its noise.
    pub fn evaluate(&self, constant: f64, sign: f64, row: &SparseRow) -> (f64, f64) {
        let mut tally = Tally::starting_at(constant);
        tally.add_dot(sign, row, &self.values);
        let inherited: f64 = self.probes.iter().map(|probe| sparse_dot(row, probe).abs()).sum();
        (tally.value(), ROUNDING * (tally.magnitude + inherited))
    }

    /// The values, with zero for those that are noise.
    pub fn cleaned(&self) -> Vec<f64> {
        let clean = |(index, &value): (usize, &f64)| if value.abs() <= self.noise(index) { 0.0 } else { value };
        self.values.iter().enumerate().map(clean).collect()
    }
}

impl Elimination {
    /// [`Self::solve`], for the `rows` that were eliminated.
    pub fn refine(&self, rows: &[&SparseRow], sides: &[Tally]) -> Refined {
        let remove = |x: &[f64], misses: &mut [Tally]| {
            misses.iter_mut().zip(rows).for_each(|(miss, row)| miss.add_dot(-1.0, row, x));
        };
        refined(sides, |sides| self.solve(sides), remove)
    }

    /// [`Self::solve_transposed`], for the `rows` that were eliminated.
    pub fn refine_transposed(&self, rows: &[&SparseRow], target: &[Tally]) -> Refined {
        let remove = |weights: &[f64], misses: &mut [Tally]| {
            weights.iter().zip(rows).for_each(|(weight, row)| Tally::add_row(misses, -weight, row));
        };
        refined(target, |target| self.solve_transposed(target), remove)
    }
}

/// Iterative refinement in twice the precision. `remove` subtracts the matrix times a vector.
fn refined(sides: &[Tally], solve: impl Fn(Vec<f64>) -> Vec<f64>, remove: impl Fn(&[f64], &mut [Tally])) -> Refined {
    let mut values = solve(sides.iter().map(|side| side.value()).collect());
    let (mut tails, mut corrections) = (vec![0.0; values.len()], Vec::new());
    let mut misses = sides.to_vec();
    for round in 0..MOST_REFINEMENTS {
        misses.copy_from_slice(sides);
        remove(&values, &mut misses);
        remove(&tails, &mut misses);
        corrections = solve(misses.iter().map(|miss| miss.value()).collect());
        let mut is_settled = true;
        for ((value, tail), correction) in values.iter_mut().zip(&mut tails).zip(&corrections) {
            let (before, change) = (*value, *tail + correction);
            *value += change;
            *tail = change - (*value - before);
            let share = correction.abs() / value.abs();
            is_settled &= *correction == 0.0 || share <= ATTAINABLE || (round >= 2 && share > UNSETTLED);
        }
        if is_settled {
            break;
        }
    }
    for (value, correction) in values.iter_mut().zip(corrections) {
        *value = if correction.abs() > UNSETTLED * value.abs() { 0.0 } else { unsigned_zero(*value) };
    }
    let mut random = Random::new(0);
    let mut jitter = |miss: &Tally| {
        let share = random.uniform() - 0.5;
        miss.magnitude * (2.0 * share + 0.5_f64.copysign(share))
    };
    Refined { values, probes: std::array::from_fn(|_| solve(misses.iter().map(&mut jitter).collect())) }
}
