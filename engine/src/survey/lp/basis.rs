//! The simplex method's basic variables, and solving with their columns.

use super::program::Program;
use crate::algebra::{Cancellation, Elimination, Random, Refined, SparseRow, Tally, sparse_dot, subtract};

/// For picking a well-conditioned basis from many candidates.
const CHOOSY: Cancellation = Cancellation { zero: 1e-5, hopeless: 0.0 };
/// The most that a starting basis may magnify a unit vector.
const MOST_GROWTH: f64 = 1e4;

/// One exchange since the factors were formed: the entering column in terms of the basis before it.
struct EtaColumn {
    position: usize,
    pivot: f64,
    others: Vec<(usize, f64)>,
}

pub(super) struct Basis<'a> {
    program: &'a Program,
    pub variables: Vec<usize>,
    pub is_basic: Vec<bool>,
    factors: Elimination,
    updates: Vec<EtaColumn>,
    update_entries: usize,
}

impl<'a> Basis<'a> {
    /// As many of `candidates` as are clearly independent, and rows' variables for the rest.
    pub fn among(program: &'a Program, candidates: Vec<usize>) -> Self {
        let (is_basic, factors) = (vec![false; program.columns.len()], Elimination::default());
        let mut basis = Self { program, variables: candidates, is_basic, factors, updates: vec![], update_entries: 0 };
        basis.factors = Elimination::of(&basis.columns(), program.rows.len(), CHOOSY);
        basis.complete();
        basis.factor();
        basis.condition();
        basis
    }

    /// A long chain of harmless pivots can still make the inverse huge. Pricing on its largest
    /// entry exchanges the column at fault for a row's own variable.
    fn condition(&mut self) {
        let (height, mut random) = (self.variables.len(), Random::new(2));
        let largest = |vector: &[f64]| (0..height).max_by(|&a, &b| vector[a].abs().total_cmp(&vector[b].abs()));
        for _ in 0..height {
            let image = self.express(random.direction(height));
            let Some(position) = largest(&image).filter(|&at| image[at].is_nan() || image[at].abs() > MOST_GROWTH)
            else {
                return;
            };
            let mut unit = vec![0.0; height];
            unit[position] = 1.0;
            let own = self.program.units.len() + largest(&self.price(unit)).unwrap_or(0);
            self.is_basic[std::mem::replace(&mut self.variables[position], own)] = false;
            self.is_basic[own] = true;
            self.factor();
        }
    }

    fn columns(&self) -> Vec<&'a SparseRow> {
        self.variables.iter().map(|&variable| &self.program.columns[variable][..]).collect()
    }

    /// Keeps the columns that got a pivot, and gives each row without one its own variable.
    fn complete(&mut self) {
        let mut chosen: Vec<usize> = (self.program.units.len()..self.program.columns.len()).collect();
        self.factors.pivots().for_each(|(position, row)| chosen[row] = self.variables[position]);
        self.is_basic.fill(false);
        chosen.iter().for_each(|&variable| self.is_basic[variable] = true);
        self.variables = chosen;
    }

    /// Factors afresh. Columns that have become dependent leave the basis.
    pub fn factor(&mut self) {
        (self.updates, self.update_entries) = (Vec::new(), 0);
        loop {
            self.factors = Elimination::of(&self.columns(), self.variables.len(), Cancellation::ROUNDING_ONLY);
            if self.factors.rank() == self.variables.len() {
                return;
            }
            self.complete();
        }
    }

    /// The work of one solve.
    pub fn size(&self) -> usize {
        self.factors.size() + self.update_entries
    }

    /// Whether the updates have come to cost more than factoring again.
    pub fn is_worn(&self) -> bool {
        self.updates.len() >= 300 || self.updates.len() * self.update_entries > 150 * self.factors.size()
    }

    pub fn exchange(&mut self, position: usize, entering: usize, column: &[f64]) {
        let others: Vec<(usize, f64)> =
            column.iter().copied().enumerate().filter(|&(other, entry)| other != position && entry != 0.0).collect();
        self.update_entries += others.len() + 1;
        self.updates.push(EtaColumn { position, pivot: column[position], others });
        self.is_basic[std::mem::replace(&mut self.variables[position], entering)] = false;
        self.is_basic[entering] = true;
    }

    /// The weights that combine the basic columns into `target`.
    pub fn express(&self, target: Vec<f64>) -> Vec<f64> {
        let mut weights = self.factors.solve_transposed(target);
        for EtaColumn { position, pivot, others } in &self.updates {
            weights[*position] /= pivot;
            subtract(weights[*position], others, &mut weights);
        }
        weights
    }

    /// The rows' multipliers that give the basic columns these costs.
    pub fn price(&self, mut costs: Vec<f64>) -> Vec<f64> {
        for EtaColumn { position, pivot, others } in self.updates.iter().rev() {
            costs[*position] = (costs[*position] - sparse_dot(others, &costs)) / pivot;
        }
        self.factors.solve(costs)
    }

    /// [`Self::express`] entry by entry, on fresh factors.
    pub fn express_carefully(&self, target: &[Tally]) -> Refined {
        self.factors.refine_transposed(&self.columns(), target)
    }

    /// [`Self::price`] entry by entry, on fresh factors.
    pub fn price_carefully(&self, costs: &[f64]) -> Refined {
        self.factors.refine(&self.columns(), &costs.iter().map(|&cost| Tally::starting_at(cost)).collect::<Vec<_>>())
    }
}
