//! The simplex method on a tableau. It gives the exact optimal vertex of a face, with reduced
//! costs of full relative accuracy, which a general solver's tolerances would blur.

use super::tableau::Tableau;
use crate::algebra::{norm_of, unsigned_zero};
use crate::error::{Error, Result};

/// Which improving edge the simplex method takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PivotRule {
    /// The one that leaves the inequality with the lowest number.
    LeastIndex,
    /// The one with the most gain for a unit of slack.
    LargestCoefficient,
    /// The one with the most gain for a unit of length.
    SteepestEdge,
    /// The one whose far end is best.
    GreatestImprovement,
}

/// The least cost on a face.
#[derive(Clone, Debug)]
pub struct Optimum {
    pub cost: f64,
    pub x: Vec<f64>,
    /// Inequalities that meet at `x` and their reduced costs, ascending by inequality. Anywhere in
    /// the set, the cost exceeds `cost` by the sum of reduced cost times slack.
    pub reduced_costs: Vec<(usize, f64)>,
    /// Every inequality's slack at `x`.
    pub slacks: Vec<f64>,
}

enum Move {
    Optimal,
    Unbounded,
    Pivot { row: usize, column: usize, length: f64 },
}

impl Tableau {
    /// The row that first stops `column`'s slack from growing (`sign` 1) or falling (`sign` -1),
    /// and the distance to it. `value` gives each row's present value.
    fn ratio_test(&self, column: usize, sign: f64, value: impl Fn(usize) -> f64) -> Option<(usize, f64)> {
        (0..self.loose().len())
            .map(|row| (row, -sign * self.coefficients(row)[column]))
            .filter(|&(_, fall)| fall > 0.0)
            .map(|(row, fall)| (row, value(row).max(0.0) / fall))
            .min_by(|a, b| a.1.total_cmp(&b.1).then(self.loose()[a.0].cmp(&self.loose()[b.0])))
    }

    /// The row that ends the edge along which `column`'s slack grows from the origin, and that slack there.
    pub fn end_of_edge(&self, column: usize) -> Option<(usize, f64)> {
        self.ratio_test(column, 1.0, |row| self.constant(row))
    }

    /// Pivots until the origin is a vertex of the smallest face that holds the point with these
    /// slacks. The tableau must be one in which that point's zero slacks meet only each other.
    pub fn move_to_vertex(&mut self, slacks: &[f64]) {
        if self.origin_is_feasible() {
            return;
        }
        let mut local = self.local(slacks);
        for column in 0..self.dimension() {
            let blocked = self.ratio_test(column, -1.0, |row| self.value(row, &local));
            if let Some((row, _)) = blocked.filter(|&(_, length)| length < local[column]) {
                self.pivot_in_series(row, column);
            }
            local[column] = 0.0;
        }
        self.refresh_if_in_doubt();
    }

    /// From a vertex, minimizes `sign` times the cost on the face where the `frozen` inequalities
    /// stay tight. `visit` sees each new vertex, and stops the method by returning false.
    /// Returns `None` if there is no minimum or it was not reached.
    pub fn minimize(
        &mut self,
        sign: f64,
        frozen: impl Fn(usize) -> bool,
        rule: PivotRule,
        visit: impl FnMut(&Self) -> bool,
    ) -> Result<Option<Optimum>> {
        let gain = |tableau: &Self, column: usize| {
            if frozen(tableau.tight()[column]) { f64::NEG_INFINITY } else { -sign * tableau.reduced_costs()[column] }
        };
        Ok(self.climb(gain, rule, visit)?.then(|| self.as_optimum(sign)))
    }

    /// As [`Self::minimize`], for any linear function, whose `gain` for a unit of each column's slack is given.
    /// A gain of minus infinity keeps a slack at zero. Returns whether its greatest value was reached.
    pub fn climb(
        &mut self,
        gain: impl Fn(&Self, usize) -> f64,
        rule: PivotRule,
        mut visit: impl FnMut(&Self) -> bool,
    ) -> Result<bool> {
        let patience = 10_000 + 100 * self.frame().inequalities.len();
        let mut stalls = 0;
        while stalls < patience {
            match self.next_move(&gain, rule, stalls) {
                Move::Pivot { row, column, length } => {
                    // The other rules are asked for by name, so each of their choices must be exact.
                    if rule == PivotRule::GreatestImprovement {
                        self.pivot_in_series(row, column);
                    } else {
                        self.walk_edge(row, column);
                    }
                    stalls = if length > 0.0 { 0 } else { stalls + 1 };
                    if length > 0.0 && !visit(self) {
                        return Ok(false);
                    }
                }
                _ if self.refresh_if_in_doubt() => {}
                Move::Unbounded => return Ok(false),
                Move::Optimal => match self.way_back_inside(&gain) {
                    Some((row, column)) => {
                        self.pivot_in_series(row, column);
                        stalls += 1;
                    }
                    None => return Ok(true),
                },
            }
        }
        Err(Error::new("the simplex method cycles on this polytope, so its optimum is unknown"))
    }

    /// Seen from a far vertex, two near inequalities can tie in the ratio test, and the wrong one
    /// can win. The dual simplex method's pivot then leads back, and keeps the origin optimal.
    fn way_back_inside(&self, gain: impl Fn(&Self, usize) -> f64) -> Option<(usize, usize)> {
        let row =
            (0..self.loose().len()).filter(|&row| self.constant(row) < 0.0).min_by_key(|&row| self.loose()[row])?;
        let raising = (0..self.dimension()).filter(|&column| self.coefficients(row)[column] > 0.0);
        let losses =
            raising.map(|column| (column, unsigned_zero(-gain(self, column) / self.coefficients(row)[column])));
        let cheapest = losses.min_by(|a, b| a.1.total_cmp(&b.1).then(self.tight()[a.0].cmp(&self.tight()[b.0])));
        cheapest.filter(|pair| pair.1.is_finite()).map(|pair| (row, pair.0))
    }

    /// Pivots to the end of an edge, and back along it if such a tie has led too far.
    pub fn walk_edge(&mut self, mut row: usize, column: usize) {
        for _ in 0..self.loose().len() {
            self.pivot(row, column);
            self.refresh_if_in_doubt();
            let passed =
                (0..self.loose().len()).filter(|&row| self.constant(row) < 0.0 && self.coefficients(row)[column] > 0.0);
            let way_back = |row: usize| -self.constant(row) / self.coefficients(row)[column];
            let Some(first) = passed.max_by(|&a, &b| way_back(a).total_cmp(&way_back(b))) else { return };
            row = first;
        }
    }

    fn next_move(&self, gain: impl Fn(&Self, usize) -> f64, rule: PivotRule, stalls: usize) -> Move {
        // Bland's rule cannot cycle, but is slow; it takes over only in a long stall.
        let rule = if stalls > 2 * self.dimension() { PivotRule::LeastIndex } else { rule };
        let mut best = (Move::Optimal, (f64::NEG_INFINITY, 0.0));
        for (column, &index) in self.tight().iter().enumerate() {
            let gain = gain(self, column);
            if gain <= 0.0 {
                continue;
            }
            let Some((row, length)) = self.end_of_edge(column) else {
                return Move::Unbounded;
            };
            let merit = match rule {
                PivotRule::LeastIndex => (-(index as f64), 0.0),
                PivotRule::LargestCoefficient => (gain, 0.0),
                PivotRule::SteepestEdge => {
                    (gain / norm_of(self.coordinate_rows().map(|row| self.coefficients(row)[column])), 0.0)
                }
                PivotRule::GreatestImprovement => (gain * length, gain),
            };
            if merit > best.1 {
                best = (Move::Pivot { row, column, length }, merit);
            }
        }
        best.0
    }

    fn as_optimum(&mut self, sign: f64) -> Optimum {
        self.refresh();
        let costs = self.reduced_costs().iter().map(|cost| sign * cost);
        let mut reduced_costs: Vec<_> = self.tight().iter().copied().zip(costs).collect();
        reduced_costs.sort_by_key(|&(index, _)| index);
        let cost = sign * self.constant(self.cost_row());
        Optimum { cost, x: self.origin(), reduced_costs, slacks: self.origin_slacks() }
    }
}
