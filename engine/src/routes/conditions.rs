//! The linear conditions for a line of gradients to cross the normal cone of each edge of a route.
//!
//! The unknowns are the start's prices for the inequalities of the first vertex. When the line
//! crosses an edge's cone, the edge's inequalities have multipliers, about the reciprocals of their
//! slacks. Each is the start's gradient along the direction that opens its inequality at constant cost.

use super::corner::Corner;
use crate::algebra::{Affine, norm};
use crate::paths::level_slope;
use crate::polytope::{Tableau, shared};

/// Each multiplier exceeds what the visit radius needs by this factor, for each tight inequality.
const SAFETY: f64 = 10.0;

pub(super) struct Conditions {
    /// The inequality that each of the first variables is the price of, and the unit of that price.
    pub prices: Vec<(usize, f64)>,
    /// The least value of each variable. Past the prices, each is the multiplier of an inequality
    /// that is tight on an edge without being a column of its chart.
    pub floors: Vec<f64>,
    /// For each edge, functions that must not be negative.
    pub edges: Vec<Vec<Affine>>,
    pub entries: usize,
    radius: f64,
}

impl Conditions {
    pub fn starting_at(first: &Corner, radius: f64) -> Self {
        let mut conditions = Self { prices: Vec::new(), floors: Vec::new(), edges: Vec::new(), entries: 0, radius };
        let (tableau, needs) = (&first.tableau, conditions.needs(first));
        for (&index, &need) in tableau.tight().iter().zip(&needs) {
            conditions.prices.push((index, need));
            conditions.floors.push(1.0);
        }
        for row in extra_rows(tableau, &first.tight) {
            conditions.prices.push((tableau.loose()[row], unit_of(tableau.coefficients(row), &needs)));
            conditions.floors.push(0.0);
        }
        conditions
    }

    /// For each column, a multiplier that keeps the point well within the radius of the vertex, and
    /// outweighs the inequalities that have slack there.
    fn needs(&self, corner: &Corner) -> Vec<f64> {
        let tableau = &corner.tableau;
        let weight = |index: usize| tableau.frame().weight(index);
        let count: f64 = corner.tight.iter().map(|&index| weight(index)).sum();
        let need = |(column, edge): (usize, Vec<f64>)| {
            let rows = (0..tableau.loose().len()).filter(|&row| tableau.constant(row) > 0.0);
            let pull = |row: usize| tableau.coefficients(row)[column].abs() / tableau.constant(row);
            let others: f64 = rows.map(|row| pull(row) * weight(tableau.loose()[row]).max(count)).sum();
            SAFETY * others.max(count * norm(&edge) / self.radius)
        };
        tableau.edges().enumerate().map(need).collect()
    }

    /// Adds the edge along `leaving`, a column of the chart at `from`.
    pub fn add_edge(&mut self, from: &Corner, leaving: usize, to: &Corner) {
        let (tableau, mut needs) = (&from.tableau, self.needs(from));
        for (index, need) in to.tableau.tight().iter().zip(self.needs(to)) {
            if let Some(column) = tableau.tight().iter().position(|own| own == index) {
                needs[column] = needs[column].max(need);
            }
        }
        // For each inequality, the variables that multiply its slack's change, with their factors.
        let mut carriers = vec![Vec::new(); tableau.frame().inequalities.len()];
        for (variable, &(index, unit)) in self.prices.iter().enumerate() {
            carriers[index].push((variable, unit));
        }
        for row in extra_rows(tableau, &shared(&from.tight, &to.tight).collect::<Vec<_>>()) {
            carriers[tableau.loose()[row]].push((self.floors.len(), -unit_of(tableau.coefficients(row), &needs)));
            self.floors.push(0.0);
        }
        let condition = |column: usize| {
            let ratio = tableau.reduced_costs()[column] / tableau.reduced_costs()[leaving];
            let terms = tableau.slopes(column, leaving).flat_map(|(index, own, other)| {
                let (slope, need) = (level_slope(own, other, ratio), needs[column]);
                carriers[index].iter().map(move |&(variable, factor)| (variable, slope * (factor / need)))
            });
            // Any positive side will do. Unequal ones spare the simplex method ties, and pivots of 1e-20.
            let count = self.edges.len() * tableau.dimension() + column + 1;
            Affine::new(terms, -1.0 - 0.1 * (count as f64 * std::f64::consts::SQRT_2).fract())
        };
        let rows: Vec<Affine> = (0..tableau.dimension()).filter(|&column| column != leaving).map(condition).collect();
        self.entries += rows.iter().map(|row| row.terms.len()).sum::<usize>();
        self.edges.push(rows);
    }
}

/// The rows of those `tight` inequalities that are no columns, and not always tight.
fn extra_rows<'a>(tableau: &'a Tableau, tight: &'a [usize]) -> impl Iterator<Item = usize> + 'a {
    let is_extra = |&row: &usize| {
        tight.binary_search(&tableau.loose()[row]).is_ok()
            && tableau.coefficients(row).iter().any(|&entry| entry != 0.0)
    };
    (0..tableau.loose().len()).filter(is_extra)
}

/// The multiplier at which a row with these entries first matters beside the columns' needs.
fn unit_of(entries: &[f64], needs: &[f64]) -> f64 {
    entries.iter().zip(needs).map(|(entry, need)| need / entry.abs()).fold(f64::INFINITY, f64::min)
}
