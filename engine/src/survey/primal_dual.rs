//! The analytic center by a primal-dual Newton method that needs no feasible start.
//!
//! It solves `slack * dual = weight` together with the constraints and the balance of the duals.
//! Convergence proves that the set is bounded and has an interior, provided it holds no line.

use super::history::History;
use super::system::System;
use crate::algebra::newton::damping::{STAGE, advance};
use crate::algebra::{Affine, Direction, NewtonSystem, add_scaled, largest_magnitude, norm_of};
use crate::limits::SMALLEST_SLACK;

const MOST_ITERATIONS: u64 = 100;
/// Without a start inside, failure usually means that there is no center, so it must come soon.
const MOST_COLD_ITERATIONS: u64 = 70;
/// So many steps in a row that go almost nowhere end the attempt.
const MOST_JAMS: u32 = 6;
/// With more variables than this, the iterates' coordinates are not kept.
const MOST_RECORDED: usize = 10_000;
const HORIZON: f64 = 1e30;
const CONVERGED: f64 = 1e-11;
/// Below this, a decrement that stops shrinking has met the rounding errors.
const NEARLY_CONVERGED: f64 = 1e-4;
/// If rounding the data changes the slacks by more than this share, the interior may be an illusion.
const ILLUSORY: f64 = 1e-2;
/// Without a center for evidence, a point counts as inside only with this much to spare.
const CLEAR: f64 = 1e-8;
/// A step that goes less than this share of its way is jammed.
const JAM: f64 = 1e-4;
/// When rounding the coordinates changes a slack by so many times itself, the search is lost.
const LOST: f64 = 1e3;
/// Scaled slacks above this need no raising.
const SAFE_SLACK: f64 = 1e-3;

/// The method's last iterate.
#[derive(Clone, Debug)]
pub struct Centered {
    pub x: Vec<f64>,
    /// They can be more accurate than `x` can show.
    pub slacks: Vec<f64>,
    pub duals: Vec<f64>,
    /// The equations' multipliers, which combine them into the duals' combination of the inequalities.
    pub multipliers: Vec<f64>,
    pub history: History,
    /// The length of the last Newton step in the barrier's metric.
    pub decrement: f64,
    /// By how much rounding the data could change the sum of log slacks, over the greatest weight.
    pub sensitivity: f64,
    pub is_converged: bool,
    /// It went off toward infinity.
    pub has_escaped: bool,
    /// Its backward error, once that has been checked.
    pub error: f64,
}

impl Centered {
    pub(super) fn starting_at(x: Vec<f64>, slacks: Vec<f64>, weights: &[f64]) -> Self {
        let duals = weights.iter().zip(&slacks).map(|(weight, slack)| weight / slack).collect();
        let (multipliers, history, decrement, sensitivity) = Default::default();
        Self {
            x,
            slacks,
            duals,
            multipliers,
            history,
            decrement,
            sensitivity,
            is_converged: false,
            has_escaped: false,
            error: 1.0,
        }
    }
}

impl System<'_> {
    /// The last iterate of a search for the center. It is given up once it has gone so many times as `far` as it began.
    pub(super) fn center_from_anywhere(self, far: f64) -> Option<Centered> {
        let (mut solver, weights) = (self.solvers().next()?, vec![1.0; self.inequalities.len()]);
        let (x, slacks) = self.cold_start(solver.as_mut())?;
        let mut point = Centered::starting_at(x, slacks, &weights);
        let horizon = (far * largest_magnitude(point.slacks.iter().copied())).min(HORIZON);
        self.iterate(solver.as_mut(), &mut point, &weights, None, Some(horizon));
        point.is_converged &= point.sensitivity <= ILLUSORY;
        Some(point)
    }

    /// A point well inside, also of an unbounded set: the one that is central if each slack has a small price.
    pub(super) fn inside_from_anywhere(self) -> Option<Vec<f64>> {
        let (mut solver, weights) = (self.solvers().next()?, vec![1.0; self.inequalities.len()]);
        let (x, slacks) = self.cold_start(solver.as_mut())?;
        let prices: Vec<f64> = slacks.iter().map(|slack| 0.5 / slack).collect();
        let mut point = Centered::starting_at(x, slacks, &weights);
        self.iterate(solver.as_mut(), &mut point, &weights, Some(&prices), Some(HORIZON));
        let is_clear = |row: &Affine| row.at(&point.x) > CLEAR * row.magnitude(&point.x);
        (point.is_converged && point.sensitivity <= CLEAR && self.inequalities.iter().all(is_clear)).then_some(point.x)
    }

    /// The same from a point inside, whose small slacks are given the price of a slack of 1.
    pub(super) fn inside_from(self, interior: &[f64]) -> Option<Vec<f64>> {
        let weights = vec![1.0; self.inequalities.len()];
        let slacks: Vec<f64> = self.slacks(interior).iter().map(|slack| slack.abs().max(SMALLEST_SLACK)).collect();
        let prices: Vec<f64> = slacks.iter().map(|slack| slack.recip().min(1.0)).collect();
        let mut found = None;
        self.until_solved(|solver| {
            let mut point = Centered::starting_at(interior.to_vec(), slacks.clone(), &weights);
            self.iterate(solver, &mut point, &weights, Some(&prices), None);
            found = (point.is_converged && point.sensitivity <= ILLUSORY).then_some(point.x);
            found.is_some()
        });
        found
    }

    /// The minimum of `sum of price * slack - weight * log slack`, from a point inside. With
    /// `prices`, which are not negative, that point must be near the weighted center.
    pub(super) fn center_from(self, interior: &[f64], weights: &[f64], prices: Option<&[f64]>) -> Centered {
        let slacks: Vec<f64> = self.slacks(interior).iter().map(|slack| slack.abs().max(SMALLEST_SLACK)).collect();
        let start = Centered::starting_at(interior.to_vec(), slacks, weights);
        let mut point = start.clone();
        self.until_solved(|solver| {
            point.clone_from(&start);
            match prices {
                None => self.iterate(solver, &mut point, weights, None, None),
                Some(prices) => self.follow_central_path(solver, &mut point, weights, prices),
            }
            point.is_converged
        });
        point
    }

    /// Raising the duals with the prices keeps them balanced.
    fn follow_central_path(self, solver: &mut dyn NewtonSystem, point: &mut Centered, weights: &[f64], prices: &[f64]) {
        let strongest = largest_magnitude(prices.iter().zip(&point.duals).map(|(price, dual)| price / dual));
        let mut share = strongest.recip().clamp(f64::MIN_POSITIVE, 1.0);
        add_scaled(&mut point.duals, share, prices);
        loop {
            let staged: Vec<f64> = prices.iter().map(|price| share * price).collect();
            self.iterate(solver, point, weights, Some(&staged), None);
            if share == 1.0 || !point.is_converged {
                return;
            }
            let next = (STAGE * share).min(1.0);
            point.duals.iter_mut().for_each(|dual| *dual *= next / share);
            share = next;
        }
    }

    /// Only a search without a start inside has a `horizon`, at which it is given up.
    fn iterate(
        self,
        solver: &mut dyn NewtonSystem,
        point: &mut Centered,
        weights: &[f64],
        prices: Option<&[f64]>,
        horizon: Option<f64>,
    ) {
        let is_cold = horizon.is_some();
        let Centered { x, slacks, duals, history, .. } = point;
        let (rows, heaviest) = (0..slacks.len(), weights.iter().copied().fold(1.0, f64::max));
        let (mut last_decrement, mut jams) = (f64::INFINITY, 0);
        point.is_converged = false;
        for _ in 0..if is_cold { MOST_COLD_ITERATIONS } else { MOST_ITERATIONS } {
            let misses: Vec<f64> = rows.clone().map(|i| self.inequalities[i].at(x) - slacks[i]).collect();
            let curvatures: Vec<f64> = rows.clone().map(|i| duals[i] / slacks[i]).collect();
            let pull = |i: usize| prices.map_or(0.0, |prices| prices[i] / curvatures[i]);
            let targets: Vec<f64> = rows.clone().map(|i| weights[i] / duals[i] - misses[i] - pull(i)).collect();
            let Some(Direction { step, multipliers }) = solver.solve(&curvatures, &targets, &self.residuals(x)) else {
                return;
            };
            let slack_growth: Vec<f64> =
                rows.clone().map(|i| (self.inequalities[i].slope(&step) + misses[i]) / slacks[i]).collect();
            let dual_growth: Vec<f64> =
                rows.clone().map(|i| weights[i] / (slacks[i] * duals[i]) - 1.0 - slack_growth[i]).collect();
            let decrement = norm_of(slack_growth.iter().chain(&dual_growth).copied()) / std::f64::consts::SQRT_2;
            if !decrement.is_finite() {
                return;
            }
            history.record(if x.len() <= MOST_RECORDED { x.clone() } else { Vec::new() }, &[("decrement", decrement)]);

            let (primal_length, dual_length) = (advance(slacks, &slack_growth), advance(duals, &dual_growth));
            add_scaled(x, primal_length, &step);
            jams = if primal_length.min(dual_length) < JAM { jams + 1 } else { 0 };
            let priced = self.inequalities.iter().zip(&*duals).chain(self.equations.iter().zip(&multipliers));
            let sensitivity = f64::EPSILON * priced.map(|(row, price)| price.abs() * row.magnitude(x)).sum::<f64>();
            (point.decrement, point.sensitivity, point.multipliers) = (decrement, sensitivity / heaviest, multipliers);
            point.has_escaped = horizon.is_some_and(|horizon| largest_magnitude(x.iter().copied()) > horizon);
            // A search for a clear point that is nearly at its end will get no clearer.
            let most = if prices.is_some() && decrement < 1.0 { 10.0 * CLEAR } else { LOST };
            if jams == MOST_JAMS || point.has_escaped || (is_cold && sensitivity > most) {
                return;
            }
            let noise = NEARLY_CONVERGED.max(point.sensitivity.min(1.0));
            if decrement <= CONVERGED || (decrement <= noise && decrement > 0.5 * last_decrement) {
                point.is_converged = self.is_strictly_inside(x);
                history.record(x.clone(), &[]);
                return;
            }
            last_decrement = decrement;
        }
    }

    /// The point whose slacks are nearest to 1, with those slacks raised to a safe size.
    fn cold_start(self, solver: &mut dyn NewtonSystem) -> Option<(Vec<f64>, Vec<f64>)> {
        let origin = vec![0.0; self.variables];
        let targets: Vec<f64> = self.inequalities.iter().map(|row| 1.0 - row.constant).collect();
        let x = solver.solve(&vec![1.0; targets.len()], &targets, &self.residuals(&origin))?.step;
        let slacks = self.slacks(&x);
        if slacks.iter().all(|&slack| slack > SAFE_SLACK) {
            return Some((x, slacks));
        }
        let violation = largest_magnitude(slacks.iter().map(|slack| slack.min(0.0)));
        Some((x, slacks.iter().map(|slack| slack.abs().max(violation).max(1.0)).collect()))
    }
}
