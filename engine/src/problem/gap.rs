//! How far the objective is from a level.

use crate::algebra::log_of_sum;
use crate::polytope::{Optimum, Tableau};

/// The cost less some level, as a function of slacks. Near the optimum it is a sum of positive
/// terms, so it stays accurate where a difference of two costs would be all rounding.
#[derive(Clone, Debug)]
pub struct Gap {
    pub(crate) weights: Vec<(usize, f64)>,
    pub(crate) offset: f64,
}

impl Gap {
    pub fn above(optimum: &Optimum) -> Self {
        Self { weights: optimum.reduced_costs.iter().copied().filter(|&(_, cost)| cost != 0.0).collect(), offset: 0.0 }
    }

    pub fn at(&self, slacks: &[f64]) -> f64 {
        self.offset + self.weights.iter().map(|&(index, weight)| weight * slacks[index]).sum::<f64>()
    }

    /// Its logarithm, from that of each slack.
    pub fn log_at(&self, log: impl Fn(usize) -> f64 + Copy) -> f64 {
        log_of_sum(self.weights.iter().map(move |&(index, weight)| (weight, log(index))).chain([(self.offset, 0.0)]))
    }

    pub(crate) fn at_origin(&self, tableau: &Tableau) -> f64 {
        let slack = |index: usize| {
            tableau.loose().iter().position(|&loose| loose == index).map_or(0.0, |row| tableau.constant(row))
        };
        self.offset + self.weights.iter().map(|&(index, weight)| weight * slack(index)).sum::<f64>()
    }
}
