//! Telling when a path has arrived.
//!
//! A small speed or gap proves nothing, since a path lingers at every vertex that it passes.

use crate::algebra::largest_magnitude;
use crate::error::Result;
use crate::fields::{Chart, Law, State};
use crate::limits::SMALLEST_SLACK;
use crate::polytope::Optimum;
use crate::problem::{Gap, OptimalPoint, Problem, face_optimum};
use crate::survey::Extent;

/// A slack that tends to zero is there once it is this share of its usual size.
pub(super) const ARRIVED: f64 = 1e-11;
/// And its end is this share of the visit radius away at most.
const WELL_WITHIN: f64 = 0.01;
/// A rate is nil if it is this share of the rate that drives the path.
const AT_REST: f64 = 1e-10;
/// The direction of arrival has settled when the vanishing slacks' rates agree this closely.
const SAME_RATE: f64 = 1e-8;
/// The edge of the range of `f64`, with room for one more step.
const FLOOR: f64 = 1e-306;
/// A path has escaped at so many times the set's size; where that is not certain, only past the second distance.
const HORIZONS: [f64; 2] = [1e12, 1e100];
/// The relative error of a rate, where all weights are equal.
const RATE_NOISE: f64 = 1e-14;
/// Beside a smaller slack, a rate of zero may be a square that has underflowed.
const SQUARE_SAFE: f64 = 1e-100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    Moving,
    /// The point is at its limit on the boundary, but its direction of arrival is still turning.
    Arrived,
    Settled,
    /// The field is zero here.
    AtRest,
    Escaped,
}

#[derive(Clone, Debug)]
pub(crate) struct Limit {
    /// The best vertex of the starting face, if the path ends on the face's optimum.
    pub optimum: Option<Optimum>,
    /// 1 forward in time, -1 backward.
    pub direction: f64,
    /// For each inequality, the slack below which it has arrived, and above which it has escaped.
    arrived: Vec<f64>,
    escaped: Vec<f64>,
    /// The share of mu below which a rate is nil. Heavy inequalities add noise to the light ones' rates.
    nil: f64,
    /// The slacks that vanish come to do so at one rate, as they do if the barrier's slope grows as a power.
    has_common_rate: bool,
    /// A slack that mu draws to zero falls at this share of it at least.
    least_pull: f64,
}

impl Limit {
    /// `mu_vanishes` says that a positive mu is driven to zero along the way.
    pub(super) fn new(problem: &Problem, chart: &Chart, direction: f64, mu_vanishes: bool) -> Result<Self> {
        let (geometry, slacks) = (problem.geometry()?, &chart.state.slacks);
        let is_interior =
            slacks.iter().zip(&geometry.interior_slacks).all(|(&slack, &usual)| slack > 0.0 || usual == 0.0);
        let optimum = if is_interior && direction > 0.0 {
            geometry.optimum.clone()
        } else {
            face_optimum(&chart.tableau, slacks, direction)?
        };
        let sizes = (&geometry.interior_slacks[..], &geometry.gradients[..]);
        let limit = Self::toward(problem, optimum, sizes, (&chart.evaluator.law, slacks), direction, mu_vanishes);
        Ok(Self { nil: limit.nil.max(RATE_NOISE * chart.evaluator.metric.lopsidedness), ..limit })
    }

    /// For a path of `law` from these `slacks`, on a face that has this `optimum`.
    pub(super) fn toward(
        problem: &Problem,
        optimum: Option<Optimum>,
        (usual, gradients): (&[f64], &[f64]),
        (law, slacks): (&Law, &[f64]),
        direction: f64,
        mu_vanishes: bool,
    ) -> Self {
        let seeks_optimum = match law {
            Law::Barrier { mu, .. } => *mu == 0.0 || mu_vanishes,
            Law::Projective(gap) => direction > 0.0 && optimum.as_ref().is_some_and(|best| gap.at(&best.slacks) == 0.0),
        };
        let sizes = || usual.iter().zip(gradients);
        let arrived = sizes().map(|(usual, gradient)| ARRIVED * usual.min(*gradient)).collect();
        let distances = sizes().zip(slacks).filter(|((_, gradient), _)| **gradient > 0.0);
        let size = largest_magnitude(distances.map(|((usual, gradient), slack)| usual.max(*slack) / gradient));
        // Where escape is not certain, a path may go very far and still have a limit.
        let horizon =
            if optimum.is_none() && seeks_optimum { HORIZONS[0] * size } else { (HORIZONS[0] * size).max(HORIZONS[1]) };
        let can_escape = |gradient: f64| problem.extent() == Extent::Unbounded && gradient > 0.0;
        let escaped = gradients
            .iter()
            .map(|&gradient| if can_escape(gradient) { horizon * gradient } else { f64::INFINITY })
            .collect();
        Self {
            optimum: optimum.filter(|_| seeks_optimum),
            direction,
            arrived,
            escaped,
            least_pull: 0.5 / law.barrier().power().unwrap_or(1.0).max(2.0),
            has_common_rate: law.barrier().power().is_some(),
            nil: AT_REST,
        }
    }

    /// Makes sure that a path which arrives at the optimal vertex has come within this distance.
    pub(super) fn within(mut self, radius: f64) -> Self {
        let lengths = self.optimum.as_ref().map_or(&[][..], |best| &best.edge_lengths);
        for &(index, length) in lengths {
            let near = WELL_WITHIN * radius / (length * lengths.len() as f64);
            self.arrived[index] = self.arrived[index].min(near.max(SMALLEST_SLACK));
        }
        self
    }

    /// That which a path from these `slacks` heads for, if it heads for one.
    pub fn optimal_point(&self, problem: &Problem, slacks: &[f64]) -> Option<OptimalPoint> {
        Some(OptimalPoint::of(self.optimum.as_ref()?, &problem.survey.open, slacks))
    }

    pub fn gap(&self) -> Option<Gap> {
        self.optimum.as_ref().map(Gap::above)
    }

    pub fn progress(&self, state: &State) -> Progress {
        if state.slacks.iter().zip(&self.escaped).any(|(slack, horizon)| slack > horizon) {
            return Progress::Escaped;
        }
        match &self.optimum {
            Some(optimum) => self.progress_to(optimum, state),
            None => self.progress_with_mu(state),
        }
    }

    pub fn is_at_rest(&self, state: &State) -> bool {
        self.progress(state) == Progress::AtRest
    }

    /// The slacks with a positive reduced cost must vanish. In the end all that vanish do so at one
    /// rate, and the others stand still.
    fn progress_to(&self, optimum: &Optimum, state: &State) -> Progress {
        let mut priced = optimum
            .reduced_costs
            .iter()
            .filter(|&&(index, cost)| cost > 0.0 && state.slacks[index] > 0.0)
            .map(|pair| pair.0);
        if priced.clone().any(|index| state.slacks[index] > self.arrived[index]) {
            return Progress::Moving;
        }
        if priced.clone().next().is_none() {
            return Progress::AtRest;
        }
        let fastest = largest_magnitude(state.moving().map(|(_, _, rate)| rate));
        let in_step = |rate: f64| -self.direction * rate >= (1.0 - SAME_RATE) * fastest;
        let settled = priced.all(|index| in_step(state.rates[index]))
            && state.moving().all(|(_, _, rate)| in_step(rate) || rate.abs() <= AT_REST * fastest);
        if settled || !self.has_common_rate { Progress::Settled } else { Progress::Arrived }
    }

    /// A positive mu repels from the boundary, so the limit is a zero of the field. A negative mu,
    /// or time reversed, draws small slacks to zero.
    fn progress_with_mu(&self, state: &State) -> Progress {
        let nil = self.nil * state.mu.abs();
        if state.pace <= nil && (state.mu != 0.0 || state.moving().all(|(_, slack, _)| slack > SQUARE_SAFE)) {
            return Progress::AtRest;
        }
        let attraction = -self.direction * state.mu;
        let vanishes = |index: usize, slack: f64, rate: f64| {
            slack <= self.arrived[index] && -self.direction * rate >= self.least_pull * attraction
        };
        if attraction > 0.0
            && state.moving().all(|(index, slack, rate)| rate.abs() <= nil || vanishes(index, slack, rate))
        {
            return Progress::Settled;
        }
        Progress::Moving
    }

    /// Whether a further step would leave the range of `f64`.
    pub(super) fn is_exhausted(state: &State) -> bool {
        state.speed() < 0.1 * FLOOR
            || state.time.abs() > 10.0 / FLOOR
            || (state.logs.is_empty() && state.moving().any(|(_, slack, _)| slack < FLOOR))
    }
}
