//! Newton's method for one point of the path, on slacks and multipliers together.
//!
//! Both are state, so neither is ever computed from coordinates.

use super::program::ScaledProgram;
use super::solver::Solver;
use crate::algebra::newton::damping::advance;
use crate::algebra::{NEGLIGIBLE, Random, Solution, Tally, add_scaled, dot, largest_magnitude};

/// Once the point has moved by less than this share, the last factors still serve.
const REUSABLE: f64 = 0.03;
/// A solve is refined to this, and distrusted above the second number.
const ACCURACY: [f64; 2] = [1e-4, 1e-2];
/// The velocity gives the end of the path, so it is refined further.
const VELOCITY_ACCURACY: f64 = 1e-9;

#[derive(Clone)]
pub(crate) struct KktPoint {
    pub x: Vec<f64>,
    pub slacks: Vec<f64>,
    /// The multipliers of the inequalities, and of the equations.
    pub duals: Vec<f64>,
    pub multipliers: Vec<f64>,
    /// The multiples of the start's prices and of the optimum's: a and b.
    pub shares: [f64; 2],
}

pub(crate) struct KktCorrector<'a> {
    pub(super) rows: &'a ScaledProgram<'a>,
    pub(super) start_prices: Vec<f64>,
    /// Then a is not given, but follows from the point: the multipliers price the optimum's slacks at a times what the
    /// start's do. That makes the path projective rescaling's.
    pub is_projective: bool,
    pub(super) solver: Solver<'a>,
    /// The factor by which all multipliers have been raised since they were factored.
    raised: f64,
}

impl<'a> KktCorrector<'a> {
    /// It starts at the start of `rows`, at its own prices.
    pub fn new(rows: &'a ScaledProgram<'a>) -> (Self, KktPoint) {
        let slacks = rows.misses(&rows.start, &[])[..rows.inequalities.len()].to_vec();
        let duals: Vec<f64> = rows.weights.iter().zip(&slacks).map(|(weight, slack)| weight / slack).collect();
        let corrector =
            Self { rows, start_prices: duals.clone(), is_projective: false, solver: Solver::new(rows), raised: 1.0 };
        (
            corrector,
            KktPoint {
                x: rows.start.clone(),
                slacks,
                duals,
                multipliers: vec![0.0; rows.equations.len()],
                shares: [1.0, 0.0],
            },
        )
    }

    pub fn factorizations(&self) -> u64 {
        self.solver.factorizations
    }

    pub fn factor(&mut self, point: &KktPoint) -> Option<()> {
        self.solver.weights = point.duals.iter().zip(&point.slacks).map(|(dual, slack)| dual / slack).collect();
        self.raised = 1.0;
        self.solver.factor().map(drop)
    }

    /// On a projective path, adds to `solution` the change of a that its multipliers ask for, and returns it. `duals` are
    /// those multipliers, and `share` is a so far; or both are rates.
    fn keep_projective(&mut self, point: &KktPoint, solution: &mut Solution, duals: &[f64], share: f64) -> Option<f64> {
        let rows = self.rows;
        let (gradient, zeros) = (rows.combined(|index| -self.start_prices[index]), vec![0.0; duals.len()]);
        let pull = self.solve(point, &zeros, &vec![0.0; rows.equations.len()], &gradient, VELOCITY_ACCURACY, false)?;
        let at_start = dot(&self.start_prices, &rows.best_slacks);
        let change = (dot(duals, &rows.best_slacks) - share * at_start)
            / (at_start + dot(&pull.dual_changes, &rows.best_slacks));
        add_scaled(&mut solution.step, change, &pull.step);
        add_scaled(&mut solution.changes, change, &pull.changes);
        add_scaled(&mut solution.dual_changes, change, &pull.dual_changes);
        add_scaled(&mut solution.multipliers, change, &pull.multipliers);
        Some(change)
    }

    fn solve(
        &mut self,
        point: &KktPoint,
        targets: &[f64],
        residuals: &[f64],
        gradient: &[f64],
        accuracy: f64,
        may_double: bool,
    ) -> Option<Solution> {
        let lowered: Vec<f64> = gradient.iter().map(|entry| entry / self.raised).collect();
        let mut solution = self.solver.system.minimize(targets, residuals, &lowered, accuracy)?;
        solution.dual_changes.iter_mut().chain(&mut solution.multipliers).for_each(|entry| *entry *= self.raised);
        let size = largest_magnitude(solution.changes.iter().zip(&point.slacks).map(|(change, slack)| change / slack));
        if solution.error <= ACCURACY[1]
            || solution.error * size <= NEGLIGIBLE
            || !(may_double && self.solver.double_precision())
        {
            return Some(solution);
        }
        self.factor(point)?;
        self.solve(point, targets, residuals, gradient, accuracy, false)
    }

    /// For each variable, what is left of the barrier's gradient after the prices and the equations.
    fn imbalance(&self, point: &KktPoint, duals: &[f64]) -> Vec<Tally> {
        let mut sums = vec![Tally::starting_at(0.0); point.x.len()];
        let [start_share, cost_share] = point.shares;
        for (index, row) in self.rows.inequalities.iter().enumerate() {
            let mut excess = Tally::starting_at(duals[index]);
            excess.add_product(-start_share, self.start_prices[index]);
            excess.add_product(-cost_share, self.rows.prices[index]);
            let (leading, magnitude) = (excess.value(), excess.magnitude);
            excess.add_product(-1.0, leading);
            for &(variable, value) in &row.terms {
                sums[variable].add_product(value, leading);
                sums[variable].add_small(value * excess.value(), value.abs() * magnitude);
            }
        }
        self.rows
            .equations
            .iter()
            .zip(&point.multipliers)
            .for_each(|(row, multiplier)| Tally::add_row(&mut sums, -multiplier, &row.terms));
        sums
    }

    /// The first integral's greatest violation at the slacks alone, relative to its terms.
    pub fn drift(&self, point: &KktPoint) -> f64 {
        let duals: Vec<f64> =
            self.rows.weights.iter().zip(&point.slacks).map(|(weight, slack)| weight / slack).collect();
        // A variable that only equations hold has multipliers for terms, and those may all be zero.
        let mut is_held = vec![false; point.x.len()];
        self.rows.inequalities.iter().flat_map(|row| &row.terms).for_each(|term| is_held[term.0] = true);
        largest_magnitude(
            self.imbalance(point, &duals).into_iter().zip(is_held).filter(|pair| pair.1).map(|pair| pair.0.share()),
        )
    }

    /// The point for these shares, to a relative `tolerance`, and the steps that it took. `from` must be the last point
    /// factored. Its multipliers are first raised by the factor `raise`.
    pub fn reach(
        &mut self,
        from: &KktPoint,
        shares: [f64; 2],
        raise: f64,
        tolerance: f64,
        most_steps: u32,
    ) -> Option<(KktPoint, u32)> {
        let (mut point, rows) = (KktPoint { shares, ..from.clone() }, self.rows);
        point.duals.iter_mut().chain(&mut point.multipliers).for_each(|entry| *entry *= raise);
        self.raised *= raise;
        let (count, mut moved) = (point.slacks.len(), 0.0);
        for steps in 1..=most_steps {
            if moved > REUSABLE {
                self.factor(&point)?;
                moved = 0.0;
            }
            let misses = rows.misses(&point.x, &point.slacks);
            let target = |index: usize| {
                let shortfall = rows.weights[index] / point.slacks[index] - point.duals[index];
                shortfall / (self.raised * self.solver.weights[index]) - misses[index]
            };
            let targets: Vec<f64> = (0..count).map(target).collect();
            let gradient: Vec<f64> = self.imbalance(&point, &point.duals).into_iter().map(Tally::value).collect();
            let before = self.factorizations();
            let mut solution = self.solve(&point, &targets, &misses[count..], &gradient, ACCURACY[0], true)?;
            if self.factorizations() != before && moved > 0.0 {
                moved = 0.0;
                continue;
            }
            let mut share_change = 0.0;
            if self.is_projective {
                let duals: Vec<f64> =
                    (0..count).map(|index| point.duals[index] - solution.dual_changes[index]).collect();
                share_change = self.keep_projective(&point, &mut solution, &duals, point.shares[0])?;
            }
            let Solution { step, changes, dual_changes, multipliers, error } = solution;
            let slack_growth: Vec<f64> =
                (0..count).map(|index| (changes[index] + misses[index]) / point.slacks[index]).collect();
            let dual_growth: Vec<f64> = (0..count).map(|index| -dual_changes[index] / point.duals[index]).collect();
            let size = largest_magnitude(slack_growth.iter().chain(&dual_growth).copied());
            (slack_growth.iter().chain(&dual_growth).all(|growth| growth.is_finite())).then_some(())?;
            let (primal_length, dual_length) =
                (advance(&mut point.slacks, &slack_growth), advance(&mut point.duals, &dual_growth));
            add_scaled(&mut point.x, primal_length, &step);
            add_scaled(&mut point.multipliers, dual_length, &multipliers);
            point.shares[0] += dual_length * share_change;
            if size * (size + 2.0 * moved + error) <= tolerance || size <= 0.1 * NEGLIGIBLE {
                return Some((point, steps));
            }
            moved += size;
        }
        None
    }

    /// At the point just factored: the changes for a unit more of b, while a falls by `fall`, and a's own change. With `jitter`, it
    /// is instead what rounding the terms of that system can add to them.
    pub fn velocity(&mut self, point: &KktPoint, fall: f64, jitter: bool) -> Option<(Solution, f64)> {
        let (rows, [start_share, cost_share]) = (self.rows, point.shares);
        let mut random = Random::new(0);
        let mut share = || if jitter { f64::EPSILON * (2.0 * random.uniform() - 1.0) } else { 1.0 };
        // Far along, b times the prices is huge. The multipliers balance it, which leaves just the start's part.
        let (targets, gradient) = if cost_share > 0.0 && fall == 0.0 {
            let targets = point.slacks.iter().map(|slack| -share() * slack / cost_share).collect();
            let mut gradient = rows.combined(|index| start_share * self.start_prices[index] * share());
            for (entry, rest) in gradient.iter_mut().zip(self.imbalance(point, &point.duals)) {
                *entry = (*entry + share() * rest.value()) / cost_share;
            }
            (targets, gradient)
        } else {
            let price = |index: usize| fall * self.start_prices[index] * share() - rows.prices[index] * share();
            (vec![0.0; point.slacks.len()], rows.combined(price))
        };
        let accuracy = if jitter { 1.0 } else { VELOCITY_ACCURACY };
        let mut solution =
            self.solve(point, &targets, &vec![0.0; rows.equations.len()], &gradient, accuracy, !jitter)?;
        (jitter || solution.error <= ACCURACY[1]).then_some(())?;
        if jitter || !self.is_projective {
            return Some((solution, -fall));
        }
        let rate = |index: usize| -point.duals[index] * solution.changes[index] / point.slacks[index];
        let rates: Vec<f64> = (0..point.slacks.len()).map(rate).collect();
        let share_rate = self.keep_projective(point, &mut solution, &rates, 0.0)?;
        Some((solution, share_rate))
    }

    /// With the factors of `point`, a step that changes each slack by its target and removes the `residuals`.
    pub fn fit(&mut self, point: &KktPoint, targets: &[f64], residuals: &[f64]) -> Option<Vec<f64>> {
        Some(self.solve(point, targets, residuals, &vec![0.0; point.x.len()], VELOCITY_ACCURACY, false)?.step)
    }
}
