//! The one judge of a path's end, for every engine and method.
//!
//! A small speed or gap proves nothing, since a path lingers at every vertex that it passes. So each claim is tested on
//! the quantity that it is about, and a path goes on until its claims hold.

use std::cell::OnceCell;
use std::sync::Arc;

use super::limit::{Goal, Limit};
use super::step::{Progress, Step};
use crate::algebra::{LAST_DIGITS, Random, VAST, largest_magnitude, norm};
use crate::fields::{Barrier, Law, State};
use crate::limits::SMALLEST_SLACK;
use crate::problem::{DualFace, Problem};
use crate::survey::Extent;

/// A slack has vanished at this share of its usual size, and the gap at this share of the optimum.
pub(super) const VANISHED: f64 = 1e-11;
/// The relative change that may be left of a slack that stays, and of the direction of those that vanish.
const SETTLED: f64 = 1e-8;
/// The angle that may be left of the turning, and the share by which the central path may lag behind mu.
const STRAIGHT: f64 = 1e-4;
/// A vertex is reached within this share of its visit radius, and of its distance from the other inequalities.
const WELL_WITHIN: f64 = 0.01;
/// The edge of the range of `f64`, with room for one more step.
const FLOOR: f64 = 1e-306;

pub struct Judge<'a> {
    problem: &'a Problem,
    pub limit: &'a Limit,
    /// That of the last point seen.
    pub progress: Progress,
    barrier: Barrier,
    /// A positive mu repels from the boundary.
    is_pushed: bool,
    /// The path's time is `1/mu`.
    pub(super) is_central: bool,
    /// The method may yet throw the point back from the optimum, however near it has come.
    pub(super) may_rebound: bool,
    /// The relative error of a rate. Heavy inequalities add noise to the light ones' rates.
    noise: f64,
    start: Vec<f64>,
    /// For each inequality, the slack below which it has vanished, and above which it has escaped.
    vanished: Vec<f64>,
    escaped: Vec<f64>,
    closed_gap: f64,
    face: OnceCell<Option<Arc<DualFace>>>,
    /// For an e-fold of the gap: the staying slacks' movement, and the turning.
    movement: Series,
    turning: Series,
    /// mu over the gap's rate, at the last point.
    push: f64,
}

/// A quantity's change for an e-fold of the gap, from step to step.
#[derive(Default)]
struct Series {
    last: f64,
    /// A bound on the change that is to come: the last step's, over one less the ratio of the last two.
    remainder: f64,
}

impl Series {
    fn push(&mut self, change: f64, efolds: f64) {
        self.remainder = match change < self.last {
            _ if change <= 0.0 => 0.0,
            true => change * efolds / (1.0 - change / self.last),
            false => f64::INFINITY,
        };
        self.last = change;
    }
}

impl<'a> Judge<'a> {
    pub fn new(problem: &'a Problem, limit: &'a Limit, law: &Law, start: &State) -> Self {
        let sizes = || limit.usual_slacks.iter().zip(&limit.gradients);
        let distances = sizes().zip(&start.slacks).filter(|((_, gradient), _)| **gradient > 0.0);
        let size = largest_magnitude(distances.map(|((usual, gradient), slack)| usual.max(*slack) / gradient));
        let horizon = if limit.must_escape { size / VANISHED } else { VAST.max(size / VANISHED) };
        let escaped = |&gradient: &f64| match problem.extent() == Extent::Unbounded && gradient > 0.0 {
            true => horizon * gradient,
            false => f64::INFINITY,
        };
        let weights = || problem.polytope.weights.iter().flatten().copied();
        let lopsidedness = (weights().fold(1.0, f64::max) / weights().fold(1.0, f64::min)).sqrt();
        let mut judge = Self {
            problem,
            limit,
            progress: Progress::Moving,
            barrier: law.barrier().clone(),
            is_pushed: matches!(law, Law::Barrier { mu, .. } if *mu > 0.0),
            is_central: false,
            may_rebound: false,
            noise: LAST_DIGITS * lopsidedness,
            start: start.slacks.clone(),
            vanished: sizes().map(|(usual, gradient)| VANISHED * usual.min(*gradient)).collect(),
            escaped: limit.gradients.iter().map(escaped).collect(),
            closed_gap: limit.goal.as_ref().map_or(0.0, |goal| VANISHED * objective_scale(problem, goal)),
            face: OnceCell::new(),
            movement: Series::default(),
            turning: Series::default(),
            push: 0.0,
        };
        judge.step(&Step::jump(None, start, start));
        judge
    }

    pub fn step(&mut self, step: &Step<'_>) -> Progress {
        let has_escaped = step.to.slacks.iter().zip(&self.escaped).any(|(slack, horizon)| slack > horizon);
        self.progress = match &self.limit.goal {
            _ if has_escaped => Progress::Escaped,
            Some(goal) => self.progress_to(goal, step),
            None => self.progress_with_mu(step.to),
        };
        self.progress
    }

    /// The multipliers that prove the goal, which tell the slacks that vanish from those that stay.
    pub fn face(&self) -> Option<&Arc<DualFace>> {
        self.face.get_or_init(|| self.problem.dual_face(&self.limit.goal.as_ref()?.point)).as_ref()
    }

    fn progress_to(&mut self, goal: &Goal, step: &Step<'_>) -> Progress {
        let state = step.to;
        if let Some(angle) = step.turned {
            let efolds = efolds(goal, step);
            self.turning.push(angle / efolds, efolds);
        }
        let mut priced = goal.gap.weights.iter().filter(|&&(index, price)| price > 0.0 && state.slacks[index] > 0.0);
        if priced.clone().any(|&(index, _)| state.slacks[index] > self.vanished[index]) {
            self.movement = Series::default();
            return Progress::Moving;
        }
        if priced.next().is_none() {
            return if self.is_pushed { self.progress_with_mu(state) } else { Progress::AtRest };
        }
        if !self.has_come_to_stay(goal, step) || self.shortfall(goal, state) > 1.0 || self.may_rebound {
            Progress::Moving
        } else if !self.has_settled(goal, state) {
            Progress::Arrived
        } else if step.turned.is_some() && !self.is_straight(state) {
            Progress::Turning
        } else {
            Progress::Settled
        }
    }

    /// Without the face, those that are tight at the goal are taken to vanish.
    fn vanishes(&self, goal: &Goal, index: usize) -> bool {
        self.face().map_or(goal.optimum.slacks[index] == 0.0, |face| face.vanishing.binary_search(&index).is_ok())
    }

    fn is_vertex(&self) -> bool {
        self.face().is_some_and(|face| face.primal_dimension == 0)
    }

    /// The factor by which the vanishing slacks must still fall for the point, the objective and the last visit to hold.
    fn shortfall(&self, goal: &Goal, state: &State) -> f64 {
        // On a face, a slack that was deep from the start moves the others once its own turn comes.
        let may_linger = self.barrier.power().is_some() && !self.is_vertex();
        let excess = |(index, slack, _): (usize, f64, f64)| {
            let turn = if may_linger { SETTLED * self.start[index] } else { f64::INFINITY };
            slack / self.vanished[index].min(turn)
        };
        let vanishing = state.moving().filter(|&(index, ..)| self.face().is_some() && self.vanishes(goal, index));
        let room = largest_magnitude(vanishing.clone().map(|(_, slack, _)| slack)) / SMALLEST_SLACK;
        let distance = self.face().filter(|_| self.is_vertex()).map_or(0.0, |face| {
            let radius =
                self.limit.visit_radius.at(&self.problem.polytope, &goal.optimum.slacks, &self.limit.gradients);
            norm(&self.farthest_offset(face, state)) / (WELL_WITHIN * radius)
        });
        let gap = goal.gap.at(&state.slacks) / self.closed_gap;
        largest_magnitude(vanishing.map(excess)).max(gap).max(distance).min(room)
    }

    /// The factor by which the vanishing slacks must fall for every claim to hold, if all else is in proportion to them.
    pub(super) fn fall_to_come(&self, state: &State) -> f64 {
        let Some(goal) = &self.limit.goal else { return 1.0 };
        let rate = gap_rate(goal, state);
        let misfit = |(index, _, own): (usize, f64, f64)| own / rate - f64::from(self.vanishes(goal, index));
        let priced = goal.gap.weights.iter().map(|&(index, _)| state.slacks[index] / self.vanished[index]);
        let misfit = largest_magnitude(state.moving().map(misfit));
        self.shortfall(goal, state).max(largest_magnitude(priced)).max(misfit / SETTLED) / WELL_WITHIN
    }

    /// Whether the gap falls, and little is left of the other slacks' movement.
    fn has_come_to_stay(&mut self, goal: &Goal, step: &Step<'_>) -> bool {
        let (state, efolds) = (step.to, efolds(goal, step));
        let fall = -self.limit.direction * gap_rate(goal, state);
        let staying = state.moving().filter(|&(index, ..)| !self.vanishes(goal, index));
        let fastest = largest_magnitude(staying.map(|(_, _, rate)| rate));
        let push = if self.is_pushed { state.mu / fall } else { 1.0 };
        self.movement.push(fastest / fall - self.noise * push, efolds);
        // A mu that gains on the gap will move the point along the face, however little it does so now.
        let mu_gains = push > (1.0 + SETTLED) * std::mem::replace(&mut self.push, push);
        // At a vertex, the others' movement is in proportion to the vanishing slacks, and only mu can raise those.
        match self.is_vertex() {
            true => (fall > 0.0 || !self.is_pushed) && fastest <= WELL_WITHIN * fall.abs(),
            false => fall > 0.0 && !mu_gains && self.movement.remainder <= SETTLED,
        }
    }

    /// Whether the direction has stopped changing. Under a barrier whose slope grows as a power, all vanishing slacks
    /// come to fall at one rate. Under a gentler one, those that fall faster drop out of it.
    fn has_settled(&self, goal: &Goal, state: &State) -> bool {
        let vanishing = || state.moving().map(|(index, ..)| index).filter(|&index| self.vanishes(goal, index));
        let fall = |index: usize| -self.limit.direction * state.rates[index];
        let Some(greatest) = vanishing().max_by(|&a, &b| state.log(a).total_cmp(&state.log(b))) else { return true };
        let fading = self.face().map_or_else(Vec::new, |face| self.barrier.fading(&self.problem.polytope, face));
        let is_in_step = |index: usize| {
            (fall(index) / fall(greatest) - 1.0).abs() <= SETTLED && fading.binary_search(&index).is_err()
        };
        let has_dropped_out = |index: usize| {
            self.barrier.power().is_none()
                && fall(index) >= (1.0 - SETTLED) * fall(greatest)
                && state.log(index) - state.log(greatest) <= f64::EPSILON.ln()
        };
        // Weights can put off the time from which the central path's slacks are in proportion to mu.
        let lags = self.is_central && (state.time * fall(greatest) - 1.0).abs() > STRAIGHT;
        !lags && vanishing().all(|index| is_in_step(index) || has_dropped_out(index))
    }

    /// About how far from the optimal points slacks of this size can lie. Each gets a random factor, so that none cancel.
    fn farthest_offset(&self, face: &DualFace, state: &State) -> Vec<f64> {
        let mut random = Random::new(0);
        face.displacement(self.problem, |index| state.slacks[index] * (1.0 + 2.0 * random.uniform()))
    }

    /// Whether the heading has reached its limit, at which the vanishing slacks all fall at one rate. Between nearly
    /// parallel facets it can pass through that early, so each of them by itself must hardly move the other slacks.
    pub(super) fn is_straight(&self, state: &State) -> bool {
        let Some((goal, face)) = self.limit.goal.as_ref().zip(self.face()) else { return true };
        let offset = self.farthest_offset(face, state);
        let is_unmoved = |(index, slack, _): (usize, f64, f64)| {
            self.vanishes(goal, index)
                || self.problem.polytope.inequalities[index].form.slope(&offset).abs() <= WELL_WITHIN * slack
        };
        let top = face.vanishing.iter().map(|&index| state.log(index)).fold(f64::MIN, f64::max);
        let (size, rate) = (|index: usize| (state.log(index) - top).exp(), gap_rate(goal, state));
        let last_velocity = face.displacement(self.problem, size);
        let deviation = face.displacement(self.problem, |index| size(index) * (state.rates[index] / rate - 1.0));
        self.turning.remainder <= STRAIGHT
            && norm(&deviation) <= STRAIGHT * norm(&last_velocity)
            && state.moving().all(is_unmoved)
    }

    /// A positive mu repels from the boundary, so the limit is a zero of the field, and `pace / mu` is what is left of
    /// the way. A negative mu, or time reversed, draws small slacks to zero.
    fn progress_with_mu(&self, state: &State) -> Progress {
        let nil = (WELL_WITHIN * SETTLED).max(self.noise) * state.mu.abs();
        if state.pace <= nil && (state.mu != 0.0 || state.moving().all(|(_, slack, _)| slack > VAST.recip())) {
            return Progress::AtRest;
        }
        let attraction = -self.limit.direction * state.mu;
        let least_fall = 0.5 * attraction / self.barrier.power().unwrap_or(1.0).max(2.0);
        let has_ended = |(index, slack, rate): (usize, f64, f64)| {
            rate.abs() <= nil || (slack <= self.vanished[index] && -self.limit.direction * rate >= least_fall)
        };
        if attraction > 0.0 && state.moving().all(has_ended) { Progress::Settled } else { Progress::Moving }
    }
}

/// Whether a further step would leave the range of `f64`.
pub(super) fn is_exhausted(state: &State) -> bool {
    state.speed() < 0.1 * FLOOR
        || state.time.abs() > 10.0 / FLOOR
        || (state.is_plain() && state.moving().any(|(_, slack, _)| slack < FLOOR))
}

/// What the gap is compared with: the optimum, or its terms if they are less. Where both are zero, the objective's unit serves.
fn objective_scale(problem: &Problem, goal: &Goal) -> f64 {
    let sizes = [goal.optimum.cost.abs(), problem.polytope.cost().linear_magnitude(&goal.optimum.x)];
    sizes.into_iter().filter(|&size| size > 0.0).reduce(f64::min).unwrap_or(1.0)
}

/// By how much a step has changed the logarithm of the gap.
fn efolds(goal: &Goal, step: &Step<'_>) -> f64 {
    (goal.gap.log_at(|index| step.from.log(index)) - goal.gap.log_at(|index| step.to.log(index))).abs()
}

/// The rate of the gap's logarithm.
fn gap_rate(goal: &Goal, state: &State) -> f64 {
    let top = goal.gap.weights.iter().map(|&(index, _)| state.log(index)).fold(f64::MIN, f64::max);
    let share = |&(index, price): &(usize, f64)| price * (state.log(index) - top).exp();
    let whole: f64 = goal.gap.weights.iter().map(share).sum();
    goal.gap.weights.iter().map(|term| share(term) / whole * state.rates[term.0]).sum()
}
