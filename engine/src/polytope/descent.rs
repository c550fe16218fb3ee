//! Newton's method for a linear function less `sum of weight * log slack`, with the slacks as state.
//!
//! It is dense and needs a start inside, but units, thinness and distance are nothing to it: no
//! slack is ever computed from coordinates.

use nalgebra::DVector;

use super::balance::{balance, fill_loose_slacks};
use super::scaled_chart::ScaledChart;
use super::tableau::Tableau;
use crate::algebra::newton::damping::{QUADRATIC, has_met_rounding};
use crate::algebra::{ATTAINABLE, best_multiple, dot, norm};

/// Each step at least doubles a slack that is far too small, and `f64` has 2,000 doublings.
const MOST_STEPS: usize = 3_000;
/// The operations after which it gives up.
const MOST_WORK: f64 = 1e10;
/// The factor by which one stage raises the linear function, and the step that ends a stage.
const STAGE: f64 = 10.0;
const STAGE_END: f64 = 0.2;
/// It bounds the multiple of a step along which no slack falls.
const SLOWEST_FALL: f64 = 1e-3;

/// The linear function.
#[derive(Clone, Copy)]
pub(crate) enum Pull<'a> {
    /// The frame's cost, times this.
    Cost(f64),
    /// The sum of each slack times its price. Unlike a cost's coefficients, these can hold a
    /// gradient whose parts differ by 1e200.
    Prices(&'a [f64]),
}

pub(crate) struct Descent {
    pub tableau: Tableau,
    pub slacks: Vec<f64>,
    weights: Vec<f64>,
    steps_left: usize,
    /// A shorter step is taken without a search along it.
    full_step: f64,
}

/// Sees each point, and the length of the step from it.
type OnPoint<'a> = &'a mut dyn FnMut(&Descent, f64);

impl Descent {
    pub fn new(tableau: Tableau, slacks: Vec<f64>) -> Self {
        let weights = (0..slacks.len()).map(|index| tableau.frame().weight(index)).collect();
        let work = slacks.len() as f64 * (tableau.dimension() as f64).powi(2);
        Self {
            tableau,
            slacks,
            weights,
            full_step: QUADRATIC,
            steps_left: MOST_STEPS.min((MOST_WORK / work) as usize).max(20),
        }
    }

    /// Moves to the minimum, raising the pull in stages from where it is slight. Returns the last
    /// step's length, or `None` if that fails.
    pub fn raise(&mut self, pull: Pull<'_>, watch: OnPoint<'_>) -> Option<f64> {
        let prices: Vec<(usize, f64)> = match pull {
            Pull::Cost(factor) => self
                .tableau
                .tight()
                .iter()
                .zip(self.tableau.reduced_costs())
                .map(|(&index, cost)| (index, factor * cost))
                .collect(),
            Pull::Prices(prices) => prices.iter().copied().enumerate().collect(),
        };
        let shares = prices.iter().map(|&(index, price)| self.weights[index] / price.abs() / self.slacks[index]);
        let mut share = shares.fold(1.0, f64::min).max(f64::MIN_POSITIVE);
        while share < 1.0 {
            self.steps_left += 10;
            self.minimize(pull, share, STAGE_END, watch)?;
            share *= STAGE;
        }
        self.settle(pull, watch)
    }

    /// The same in one stage, from a point that is near the minimum.
    pub fn settle(&mut self, pull: Pull<'_>, watch: OnPoint<'_>) -> Option<f64> {
        self.minimize(pull, 1.0, ATTAINABLE, watch)
    }

    /// The same for one of many points in turn, until a step is as short as `goal`.
    pub fn approach(&mut self, pull: Pull<'_>, goal: f64) -> Option<f64> {
        (self.steps_left, self.full_step) = (self.steps_left.max(MOST_STEPS / 10), 0.3);
        self.minimize(pull, 1.0, goal, &mut |_, _| {})
    }

    fn minimize(&mut self, pull: Pull<'_>, share: f64, goal: f64, watch: OnPoint<'_>) -> Option<f64> {
        let mut before = f64::INFINITY;
        loop {
            self.steps_left = self.steps_left.checked_sub(1)?;
            let (growth, cost) = self.newton_step(pull, share)?;
            let length = norm(&growth);
            watch(self, length);
            let multiple = if length < self.full_step { 1.0 } else { best_multiple(&self.weights, &growth, cost) };
            // The exact minimum along the line can leave a lightly weighted slack far too small.
            let multiple =
                multiple.min(0.99 / growth.iter().fold(SLOWEST_FALL, |steepest: f64, growth| steepest.max(-growth)));
            self.slacks.iter_mut().zip(&growth).for_each(|(slack, growth)| *slack *= 1.0 + multiple * growth);
            if length <= goal || has_met_rounding(length, before) {
                return Some(length);
            }
            before = length;
        }
    }

    /// Each slack's change as a share of itself, and the change of the linear function.
    fn newton_step(&mut self, pull: Pull<'_>, share: f64) -> Option<(Vec<f64>, f64)> {
        let Self { tableau, slacks, weights, .. } = self;
        balance(tableau, slacks, |_, _, _| {});
        fill_loose_slacks(tableau, &tableau.local(slacks), slacks);
        tableau.frame().open().all(|index| slacks[index].is_normal() && slacks[index] > 0.0).then_some(())?;

        let roots: Vec<f64> = weights.iter().map(|weight| weight.sqrt()).collect();
        let scales: Vec<f64> = slacks.iter().zip(&roots).map(|(slack, root)| slack / root).collect();
        let (chart, tight) = (ScaledChart::new(tableau, &scales)?, tableau.tight());
        let costs = match pull {
            Pull::Cost(factor) => DVector::from_fn(tight.len(), |at, _| {
                (share * factor * scales[tight[at]]) * tableau.reduced_costs()[at]
            }),
            Pull::Prices(prices) => chart.gather(|index| share * prices[index] * scales[index]),
        };
        let changes = chart.step(&(chart.gather(|index| roots[index]) - &costs));
        let cost = dot(costs.as_slice(), &tableau.local(&changes));
        let growth: Vec<f64> = changes.iter().zip(&roots).map(|(change, root)| change / root).collect();
        growth.iter().all(|growth| growth.is_finite()).then_some((growth, cost))
    }
}
