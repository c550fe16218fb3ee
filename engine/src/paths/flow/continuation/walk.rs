//! One step after another: choosing its length, finding its end, and keeping the chart balanced.

use super::line::{distance_for, pivot, time_for};
use super::segment::{Sample, Segment};
use crate::algebra::lanes::Padded;
use crate::algebra::peak;
use crate::fields::{Chart, Evaluator, LARGEST_FACTOR, State, halved};
use crate::paths::flow::anchor::Anchor;
use crate::paths::flow::method::Course;
use crate::paths::step::{Sink, Status, Step};
use crate::polytope::BALANCE;

/// The rates only guide the steps, and tell when the path has arrived.
const GUIDE_ACCURACY: f64 = 1e-4;
/// A slack that grows magnifies the errors of y. Past this factor, the anchor is asked.
const MOST_GROWTH: f64 = 1e4;

/// The length of a step.
#[derive(Clone, Copy)]
pub(super) struct Stride {
    distance: f64,
    elapsed: f64,
    is_last: bool,
}

pub(super) struct Walk<'a> {
    pub chart: &'a mut Chart,
    pub anchor: &'a mut Anchor,
    /// Its time is what remains.
    course: Course,
    /// y over the tight inequalities.
    pub gradient: Padded,
    pub next_gradient: Padded,
    sample: Sample,
    pub next: State,
    /// Whether the chart suits the end of the last step found.
    pub is_balanced: bool,
    /// How much the slacks have grown since the anchor was asked.
    growth: f64,
}

impl<'a> Walk<'a> {
    pub fn new(chart: &'a mut Chart, anchor: &'a mut Anchor, course: Course) -> Self {
        let Evaluator { demand, hessian, .. } = &mut chart.evaluator;
        (demand.accuracy, demand.is_graded) = (GUIDE_ACCURACY, false);
        hessian.arrive();
        let gradient = Padded::from(&hessian.gradient(&chart.tableau, &chart.state)[..]);
        let sample = Sample { gradient: gradient.clone(), state: chart.state.clone() };
        let (next, next_gradient) = (chart.state.clone(), gradient.clone());
        Self { chart, anchor, course, gradient, next_gradient, sample, next, is_balanced: true, growth: 1.0 }
    }

    /// The same walk, on copies of its chart and anchor.
    pub fn twin<'b>(&self, chart: &'b mut Chart, anchor: &'b mut Anchor) -> Walk<'b> {
        let Self { course, is_balanced, growth, .. } = *self;
        let (gradient, next_gradient) = (self.gradient.clone(), self.next_gradient.clone());
        let (sample, next) = (self.sample.clone(), self.next.clone());
        Walk { chart, anchor, course, gradient, next_gradient, sample, next, is_balanced, growth }
    }

    /// Puts the end of a step in `next` and `next_gradient`, if one can be taken.
    pub fn find_next(&mut self) -> Option<Stride> {
        let Chart { tableau, state, evaluator: Evaluator { demand, hessian, .. } } = &mut *self.chart;
        let mu = state.mu;
        let direction = 1.0_f64.copysign(self.course.time);
        let to_end = distance_for(mu, self.course.time);
        let farthest = if direction * mu > 0.0 { (1.0 - 1.0 / LARGEST_FACTOR) / mu } else { f64::MAX };
        let longest = hessian.longest_step(tableau, state, direction).min(farthest).min(to_end.abs());
        let distance = halved(direction * longest).find(|&distance| {
            for ((next, now), cost) in self.next_gradient.iter_mut().zip(&*self.gradient).zip(tableau.reduced_costs()) {
                *next = (1.0 - mu * distance) * now + distance * cost;
            }
            let wanted = (distance, &self.next_gradient);
            hessian.attempt(demand, tableau, state, &mut self.next, wanted, self.course.tolerance)
        })?;
        hessian.arrive();
        self.is_balanced = peak(hessian.peaks()) <= BALANCE;
        let is_last = distance == to_end;
        let elapsed = if is_last { self.course.time } else { time_for(mu, distance) };
        self.course.time -= elapsed;
        self.next.time = state.time + elapsed;
        self.growth *= self.anchor.growth(tableau, state, &self.next);
        Some(Stride { distance, elapsed, is_last })
    }

    /// Shows the step to `sink`, and moves to its end. Returns a status if the path ends there.
    pub fn take(&mut self, Stride { distance, elapsed, is_last }: Stride, sink: Sink<'_>) -> Option<Status> {
        let Chart { tableau, state, evaluator } = &mut *self.chart;
        self.anchor.decay += state.mu * elapsed;
        let mut curve = Segment {
            tableau,
            hessian: evaluator.hessian.as_mut(),
            ends: [state, &self.next],
            gradients: [&self.gradient, &self.next_gradient],
            distance,
            sample: &mut self.sample,
            sampled: None,
            extremes: None,
        };
        let outcome =
            sink(&mut Step { elapsed, curve: Some(&mut curve), ..Step::jump(Some(tableau), state, &self.next) });
        std::mem::swap(state, &mut self.next);
        std::mem::swap(&mut self.gradient, &mut self.next_gradient);
        outcome.or(is_last.then_some(Status::ReachedTime))
    }

    /// Prepares for a further step. Returns false if there can be none.
    pub fn get_ready(&mut self) -> bool {
        if !self.is_balanced {
            if !self.chart.settle(|tableau, row, column| pivot(&mut self.gradient, tableau.coefficients(row), column)) {
                return false;
            }
            self.chart.evaluator.hessian.arrive();
        }
        if self.growth > MOST_GROWTH {
            self.anchor.restore(&self.chart.tableau, &self.chart.state, &mut self.gradient);
            self.growth = 1.0;
        }
        true
    }
}
