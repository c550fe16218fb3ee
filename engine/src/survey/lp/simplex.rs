//! The primal simplex method, from any point: a nonbasic variable may lie between its bounds.
//!
//! Quick passes with the usual tolerances come near the answer. The careful pass has none: it
//! refines every vector, and a number is zero only if rounding the data could make it so.

use super::basis::Basis;
use super::guess::{Guess, guess};
use super::pivoting::{Pricing, Range, RatioTest};
use super::program::Program;
use crate::algebra::{LAST_DIGITS, Tally, dot, sparse_dot, subtract};

/// The tolerances of the quick passes.
const QUICK: [f64; 2] = [1e-7, 1e-10];
const CAREFUL: f64 = 0.0;
/// Up to this many rows times entries only the careful pass runs, so scaling plays no part.
const SMALL: usize = 20_000;
/// From this many on, an interior-point method proposes the start.
const LARGE: usize = 300_000;
/// From this many on, its proof of emptiness is taken, though that may name needless constraints.
const HUGE: usize = 500_000_000;
/// The operations after which a pass gives up.
const MOST_WORK: u64 = 20_000_000_000;
/// A careful step costs about so many quick ones.
const CARE: usize = 40;
/// A quick pass that so often loses feasibility, or an ending, on a refresh is fighting its tolerance.
const MOST_SETBACKS: u32 = 20;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum SimplexStatus {
    Optimal,
    Infeasible,
    /// The cost falls for ever in this direction of all variables.
    Unbounded(Vec<f64>),
    GaveUp,
}

pub(crate) struct Simplex<'a> {
    program: &'a Program,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub costs: Vec<f64>,
    /// A feasible point with a cost below this is taken for optimal.
    pub enough: Option<f64>,
    /// A basic variable that only noise keeps from a bound, or from zero, is there.
    pub values: Vec<f64>,
    /// The same as they were solved for.
    pub raw_values: Vec<f64>,
    basis: Basis<'a>,
    pivoting: Pricing,
    /// Where each variable may move now. One that violates a bound is drawn to that bound.
    ranges: Vec<Range>,
    is_feasible: bool,
    reduced_costs: Vec<f64>,
    raw_reduced_costs: Vec<f64>,
    /// The interior-point method's answer, until it has been tried.
    guess: Option<Guess>,
}

impl<'a> Simplex<'a> {
    /// The method for the least of `costs`. A small program starts as near the origin as its bounds allow.
    pub fn new(program: &'a Program, costs: Vec<f64>) -> Self {
        let (lower, upper, all) = (program.lower.clone(), program.upper.clone(), 0..program.columns.len());
        let size = program.rows.len() * program.entries();
        let guess = (size >= LARGE).then(|| guess(program, &costs)).flatten();
        let guess = guess.filter(|guess| guess.values.is_some() || size >= HUGE);
        let is_loose = |j: usize| lower[j] < upper[j] && guess.as_ref().is_some_and(|guess| guess.prices[j] == 0.0);
        let basis = Basis::among(program, all.clone().filter(|&j| is_loose(j)).collect());
        let values = guess.as_ref().and_then(|guess| guess.values.clone()).unwrap_or_else(|| vec![0.0; all.len()]);
        let (ranges, zeros) = (vec![Range::default(); all.len()], vec![0.0; all.len()]);
        let [raw_values, reduced_costs, raw_reduced_costs] = std::array::from_fn(|_| zeros.clone());
        let pivoting = Pricing::new(all.len());
        let is_feasible = false;
        Self {
            program,
            lower,
            upper,
            costs,
            enough: None,
            values,
            raw_values,
            basis,
            pivoting,
            ranges,
            is_feasible,
            reduced_costs,
            raw_reduced_costs,
            guess,
        }
    }

    /// Goes on from the present point, with the present bounds and costs.
    pub fn solve(&mut self) -> SimplexStatus {
        if let Some(Guess { values: Some(_), prices }) = self.guess.take() {
            let costs = std::mem::replace(&mut self.costs, vec![0.0; prices.len()]);
            let ending = self.solve();
            self.costs = costs;
            if ending != SimplexStatus::Optimal || self.is_optimal_with(&prices) {
                return ending;
            }
        }
        if self.program.rows.len() * self.program.entries() > SMALL {
            for tolerance in QUICK {
                self.pass(tolerance);
                self.settle_on_bounds(tolerance);
            }
        }
        self.pass(CAREFUL)
    }

    /// At a degenerate point the basis leaves the multipliers open. Taking them from the guess,
    /// where it does, spares the many pivots that a basis of the dual would need.
    fn is_optimal_with(&mut self, guessed: &[f64]) -> bool {
        for (j, range) in self.ranges.iter_mut().enumerate() {
            let is_on_bound = self.values[j] == if guessed[j] > 0.0 { range.lower } else { range.upper };
            range.cost = self.costs[j] - if self.basis.is_basic[j] && is_on_bound { guessed[j] } else { 0.0 };
        }
        self.price(CAREFUL);
        self.pivoting.entering(&self.reduced_costs, &self.values, &self.ranges, CAREFUL).is_none()
    }

    /// Whether the guess is that the set is empty. If so, the prices are its proof, made accurate.
    pub fn price_refutation(&mut self) -> bool {
        let Some(Guess { prices, .. }) = self.guess.take_if(|guess| guess.values.is_none()) else { return false };
        self.ranges.iter_mut().zip(prices).for_each(|(range, price)| range.cost = -price);
        self.price(CAREFUL);
        true
    }

    /// The variables that violate a bound.
    pub fn violators(&self) -> Vec<usize> {
        (0..self.values.len()).filter(|&j| self.values[j] < self.lower[j] || self.values[j] > self.upper[j]).collect()
    }

    /// What is left of `costs` after the rows' multipliers: once with noise as zero, and once as computed.
    pub fn prices(&self, costs: &[f64]) -> [Vec<f64>; 2] {
        [&self.reduced_costs, &self.raw_reduced_costs]
            .map(|reduced| (0..costs.len()).map(|j| reduced[j] + (costs[j] - self.ranges[j].cost)).collect())
    }

    fn settle_on_bounds(&mut self, tolerance: f64) {
        for j in (0..self.values.len()).filter(|&j| !self.basis.is_basic[j]) {
            let is_near = |bound: &f64| (self.values[j] - bound).abs() <= 2.0 * tolerance;
            self.values[j] = [self.lower[j], self.upper[j]].into_iter().find(is_near).unwrap_or(self.values[j]);
        }
    }

    fn pass(&mut self, tolerance: f64) -> SimplexStatus {
        let (mut work, mut setbacks, most_steps) = (0, 0, 2_000 + 30 * self.values.len());
        for j in 0..self.values.len() {
            self.values[j] = self.values[j].clamp(self.lower[j], self.upper[j]);
        }
        self.refresh(tolerance);
        let (mut is_fresh, effort) = (true, if tolerance == CAREFUL { CARE } else { 1 });
        for _ in 0..most_steps {
            work += (effort * (3 * self.basis.size() + self.values.len() + self.program.rows.len())) as u64;
            let ending = self.step(tolerance);
            let must_refresh = ending.is_some() || tolerance == CAREFUL || self.basis.is_worn();
            if is_fresh && let Some(ending) = ending {
                return ending;
            }
            if must_refresh {
                let was_feasible = self.is_feasible;
                self.refresh(tolerance);
                let is_setback = ending.is_some() || (was_feasible && !self.is_feasible);
                setbacks += u32::from(is_setback && tolerance != CAREFUL);
            }
            is_fresh = must_refresh;
            if work > MOST_WORK || setbacks > MOST_SETBACKS {
                break;
            }
        }
        SimplexStatus::GaveUp
    }

    /// Computes the basic values and the reduced costs from the data.
    fn refresh(&mut self, tolerance: f64) {
        self.basis.factor();
        let mut target = vec![Tally::starting_at(0.0); self.program.rows.len()];
        for j in (0..self.values.len()).filter(|&j| !self.basis.is_basic[j]) {
            self.values[j] = self.values[j].clamp(self.lower[j] - 2.0 * tolerance, self.upper[j] + 2.0 * tolerance);
            Tally::add_row(&mut target, -self.values[j], &self.program.columns[j]);
        }
        self.raw_values.clone_from(&self.values);
        let solved = self.basis.express_carefully(&target);
        for (position, &j) in self.basis.variables.iter().enumerate() {
            let (value, noise) = (solved.values[position], solved.noise(position));
            let nearest = value.clamp(self.lower[j], self.upper[j]);
            let mut marks = [self.lower[j], self.upper[j]];
            marks.sort_by(|a, b| (a - value).abs().total_cmp(&(b - value).abs()));
            let zero = (nearest == value).then_some(0.0_f64.clamp(self.lower[j], self.upper[j]));
            let mark = marks.into_iter().chain(zero).find(|mark| (mark - value).abs() <= noise);
            (self.values[j], self.raw_values[j]) = (mark.unwrap_or(value), value);
        }
        self.choose_ranges(tolerance);
        self.price(tolerance);
    }

    /// While any bound is violated, the cost is the sum of the violations.
    fn choose_ranges(&mut self, tolerance: f64) {
        self.is_feasible = true;
        for (j, range) in self.ranges.iter_mut().enumerate() {
            let (value, lower, upper) = (self.values[j], self.lower[j], self.upper[j]);
            *range = if value < lower - 3.0 * tolerance {
                Range { lower: f64::NEG_INFINITY, upper: lower, cost: -1.0 }
            } else if value > upper + 3.0 * tolerance {
                Range { lower: upper, upper: f64::INFINITY, cost: 1.0 }
            } else {
                Range { lower, upper, cost: 0.0 }
            };
            self.is_feasible &= range.cost == 0.0;
        }
        if self.is_feasible {
            self.ranges.iter_mut().zip(&self.costs).for_each(|(range, &cost)| range.cost = cost);
        }
    }

    fn price(&mut self, tolerance: f64) {
        let basic_costs: Vec<f64> = self.basis.variables.iter().map(|&j| self.ranges[j].cost).collect();
        let nonbasic = (0..self.values.len()).filter(|&j| !self.basis.is_basic[j]);
        self.reduced_costs.fill(0.0);
        self.raw_reduced_costs.fill(0.0);
        if tolerance == CAREFUL {
            let multipliers = self.basis.price_carefully(&basic_costs);
            for j in nonbasic {
                let (value, noise) = multipliers.evaluate(self.ranges[j].cost, -1.0, &self.program.columns[j]);
                (self.reduced_costs[j], self.raw_reduced_costs[j]) =
                    (if value.abs() <= noise { 0.0 } else { value }, value);
            }
        } else {
            let multipliers = self.basis.price(basic_costs);
            for j in nonbasic {
                self.reduced_costs[j] = self.ranges[j].cost - sparse_dot(&self.program.columns[j], &multipliers);
            }
        }
    }

    /// The entering variable's column in terms of the basis.
    fn column(&self, entering: usize, tolerance: f64) -> Vec<f64> {
        let (height, entries) = (self.program.rows.len(), &self.program.columns[entering]);
        if tolerance == CAREFUL {
            let mut target = vec![Tally::starting_at(0.0); height];
            Tally::add_row(&mut target, 1.0, entries);
            return self.basis.express_carefully(&target).cleaned();
        }
        let mut target = vec![0.0; height];
        subtract(-1.0, entries, &mut target);
        let mut column = self.basis.express(target);
        column.iter_mut().filter(|entry| entry.abs() < LAST_DIGITS).for_each(|entry| *entry = 0.0);
        column
    }

    /// Moves along one edge, or returns why it cannot.
    fn step(&mut self, tolerance: f64) -> Option<SimplexStatus> {
        if self.is_feasible && self.enough.is_some_and(|enough| dot(&self.costs, &self.values) < enough) {
            return Some(SimplexStatus::Optimal);
        }
        let Some(entering) = self.pivoting.entering(&self.reduced_costs, &self.values, &self.ranges, tolerance) else {
            return Some(if self.is_feasible { SimplexStatus::Optimal } else { SimplexStatus::Infeasible });
        };
        let (sign, column) = (-self.reduced_costs[entering].signum(), self.column(entering, tolerance));
        let changes = self.basis.variables.iter().zip(&column).filter(|change| *change.1 != 0.0);
        let rates: Vec<(usize, f64)> =
            changes.map(|(&j, entry)| (j, -sign * entry)).chain([(entering, sign)]).collect();
        let Some(RatioTest { variable: leaving, length, value }) =
            self.pivoting.leaving(&rates, &self.values, &self.ranges, tolerance)
        else {
            if !self.is_feasible {
                // The violations cannot fall for ever, so this reduced cost was noise.
                self.reduced_costs[entering] = 0.0;
                return self.step(tolerance);
            }
            let mut direction = vec![0.0; self.values.len()];
            subtract(-1.0, &rates, &mut direction);
            return Some(SimplexStatus::Unbounded(direction));
        };
        subtract(-length, &rates, &mut self.values);
        self.values[leaving] = value;
        if let Some(position) = self.basis.variables.iter().position(|&j| j == leaving) {
            self.exchange(position, entering, &column);
        }
        if !self.is_feasible {
            self.reduced_costs[leaving] -= self.ranges[leaving].cost;
            self.ranges[leaving] = Range { lower: self.lower[leaving], upper: self.upper[leaving], cost: 0.0 };
        }
        None
    }

    fn exchange(&mut self, position: usize, entering: usize, column: &[f64]) {
        let mut unit = vec![0.0; column.len()];
        unit[position] = column[position].recip();
        // The entering variable's rate of fall, as each other nonbasic one rises.
        let mut row = vec![0.0; self.values.len()];
        for (multiplier, entries) in self.basis.price(unit).into_iter().zip(&self.program.rows) {
            subtract(-multiplier, entries, &mut row);
        }
        self.basis.exchange(position, entering, column);
        let (gain, weight) = (self.reduced_costs[entering], self.pivoting.weight(entering, column));
        for (j, &entry) in row.iter().enumerate().filter(|&(j, &entry)| entry != 0.0 && !self.basis.is_basic[j]) {
            self.reduced_costs[j] -= gain * entry;
            self.pivoting.lengthen(j, weight * entry * entry);
        }
        self.reduced_costs[entering] = 0.0;
    }
}
