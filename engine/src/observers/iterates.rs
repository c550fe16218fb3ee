//! What is observed of iterates alone: their multipliers, and their last few directions.

use std::collections::VecDeque;

use super::all::{Observers, PATH_NUMBERS, numbers_of_point};
use super::duals::DualEstimator;
use super::kept_points::PathPoint;
use super::listener::Listener;
use super::orbit_end::{LAST_GAPS, LateGap, LateIterate, OrbitEnd, period, rate};
use super::pairs::ActiveSet;
use super::trajectory::{PathKind, Trajectory};
use crate::algebra::unit_of_logs;
use crate::fields::{Barrier, State};
use crate::paths::{LAST_ITERATES, Launch, Limit, Multipliers, PathEnd, Position, Progress, Status, Step, StepRule};
use crate::problem::{DualEstimate, Problem};

/// However large the set, a single run keeps so many iterates, which is more than a solver takes.
const FEWEST_KEPT: usize = 64;

/// What is left of `path_numbers` for the points, since each keeps its multipliers too.
pub(crate) fn room(problem: &Problem, path_numbers: usize) -> usize {
    let least = if path_numbers >= PATH_NUMBERS { FEWEST_KEPT * numbers_of_point(problem) } else { 0 };
    least.max(path_numbers / 2)
}

/// The usual observers, and those of iterates.
pub(crate) struct IterateObservers<'a> {
    pub all: Observers<'a>,
    estimator: DualEstimator<'a>,
    /// The last iterates that follow one another.
    tail: VecDeque<LateIterate>,
    gaps: VecDeque<LateGap>,
    returns: VecDeque<[Vec<f64>; 2]>,
    most_returns: usize,
    active: ActiveSet,
    pub outside_count: u64,
    /// For iterates from elsewhere: the relative error of their slacks, and the multipliers of those that vanish.
    pub(crate) noise: f64,
    pub(crate) prices: Vec<(usize, f64)>,
    /// What the last iterate shown has beside its place.
    last: Annotation,
}

impl<'a> IterateObservers<'a> {
    pub fn of_launch(
        problem: &'a Problem,
        launch: &Launch,
        multipliers: Option<&Multipliers>,
        path_numbers: usize,
        listener: &'a mut dyn Listener,
    ) -> Self {
        let all = Observers::of_launch(problem, launch, room(problem, path_numbers), listener);
        Self::around((all, path_numbers), problem, launch.chart.law().barrier()).begun(&launch.chart, multipliers)
    }

    pub fn without_chart(
        problem: &'a Problem,
        limit: &Limit,
        (start, multipliers): (&dyn Position, Option<&Multipliers>),
        path_numbers: usize,
        listener: &'a mut dyn Listener,
    ) -> Self {
        let all = Observers::new(
            problem,
            limit.clone(),
            (None, &start.shown(start.state())),
            room(problem, path_numbers),
            listener,
        );
        Self::around((all, path_numbers), problem, start.law().barrier()).begun(start, multipliers)
    }

    fn begun(mut self, start: &dyn Position, multipliers: Option<&Multipliers>) -> Self {
        let state = start.shown(start.state());
        self.note(&Step { multipliers, ..Step::jump(start.tableau(), &state, &state) });
        self
    }

    pub(crate) fn around((all, path_numbers): (Observers<'a>, usize), problem: &'a Problem, barrier: &Barrier) -> Self {
        Self {
            gaps: VecDeque::new(),
            all,
            active: ActiveSet::default(),
            outside_count: 0,
            noise: 0.0,
            prices: Vec::new(),
            estimator: DualEstimator::new(problem, barrier.clone()),
            tail: VecDeque::new(),
            returns: VecDeque::new(),
            most_returns: path_numbers / (2 * problem.polytope.inequalities.len() + 2),
            last: Annotation {
                duals: DualEstimate { inequalities: Vec::new(), equations: Vec::new() },
                mu: None,
                predictor: None,
            },
        }
    }

    pub fn step(&mut self, step: &mut Step<'_>) -> Option<Status> {
        let stopped = self.all.step(step);
        self.note(step);
        stopped
    }

    pub(crate) fn note(&mut self, step: &Step<'_>) {
        self.look(step);
        self.outside_count += u64::from(step.to.is_outside());
        let (state, Some(last)) = (step.to, self.tail.back()) else { return };
        let duals = last.dual_estimate.clone();
        if step.multipliers.is_some() {
            self.active.see(state.time as u64, &state.slacks, &duals.inequalities);
        }
        let predictor = step.multipliers.and_then(|own| own.predictor.as_deref()).map(|(state, multipliers)| {
            let step = Step { multipliers: Some(multipliers), ..Step::jump(None, state, state) };
            let dual_estimate = Some(self.estimator.estimate(&step));
            Box::new(PathPoint { mu: Some(state.mu), dual_estimate, ..PathPoint::new(state.x.clone(), state, 0.0) })
        });
        self.last = Annotation { duals, mu: step.multipliers.map(|_| state.mu), predictor };
        self.all.annotate(state.time, |point| self.last.add_to(point));
    }

    /// Forgets the iterates so far, for the last directions, the rate and the period.
    pub fn forget(&mut self) {
        self.tail.clear();
        self.gaps.clear();
        self.returns.clear();
    }

    /// Takes an iterate for the last directions, the rate and the period alone.
    pub fn look(&mut self, step: &Step<'_>) {
        let Step { from, to: state, elapsed, .. } = *step;
        let direction = self.direction(state);
        if elapsed != 1.0 || from.is_outside() {
            self.tail.clear();
        } else if self.most_returns > 0 {
            self.returns.drain(..self.returns.len().saturating_sub(self.most_returns - 1));
            self.returns.push_back([self.direction(from), direction.clone()]);
        }
        self.tail.drain(..self.tail.len().saturating_sub(LAST_ITERATES - 1));
        let dual_estimate = self.estimator.estimate(step);
        self.tail.push_back(LateIterate { direction, dual_estimate, slacks: state.slacks.clone() });
        match self.all.limit.gap().filter(|_| !state.is_outside()) {
            Some(gap) => {
                self.gaps.drain(..self.gaps.len().saturating_sub(LAST_GAPS - 1));
                self.gaps.push_back(LateGap { iteration: state.time, log: gap.log_at(|index| state.log(index)) });
            }
            None => self.gaps.clear(),
        }
    }

    /// Given iterates follow no field of ours, so theirs is the limit of its rates: each slack's share of the gap.
    fn direction(&self, state: &State) -> Vec<f64> {
        if self.prices.is_empty() {
            return state.falls();
        }
        let mut shares = vec![f64::NEG_INFINITY; state.slacks.len()];
        self.prices.iter().for_each(|&(index, price)| shares[index] = price.ln() + state.log(index));
        unit_of_logs(shares)
    }

    pub fn finish(self, ending: PathEnd, (kind, rule): (PathKind, StepRule)) -> Trajectory {
        let (tail, gaps) = (Vec::from(self.tail), Vec::from(self.gaps));
        let period = if ending.progress == Progress::AtRest { Some(1) } else { period(&tail, &gaps, self.noise) };
        let rate = rate(&gaps, self.noise);
        let mut trajectory = self.all.finish(ending, kind);
        if let Some(point) = trajectory.path.last_mut() {
            self.last.add_to(point);
        }
        if let Some(arrival) = &mut trajectory.asymptotics {
            (arrival.rate, arrival.period) = (rate, period);
        }
        // A cycle is shown once, and a run without one from its middle on.
        let late = period.unwrap_or(self.returns.len().div_ceil(2).max(LAST_ITERATES.min(self.returns.len())));
        let returns = self.returns.into_iter().rev().take(late).collect();
        let (iterations, dual_estimate) = (trajectory.time as u64, self.last.duals);
        trajectory.dual_estimate = Some(dual_estimate.clone());
        let mut end = OrbitEnd { rate, period, tail, returns, ..OrbitEnd::new(rule, iterations, dual_estimate) };
        self.active.add_to(&mut end);
        trajectory.orbit = Some(end);
        trajectory
    }
}

struct Annotation {
    duals: DualEstimate,
    mu: Option<f64>,
    predictor: Option<Box<PathPoint>>,
}

impl Annotation {
    fn add_to(&self, point: &mut PathPoint) {
        point.dual_estimate = Some(self.duals.clone());
        point.mu = self.mu;
        point.predictor.clone_from(&self.predictor);
    }
}
