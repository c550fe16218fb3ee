//! Following a flow beyond the point where it has converged, for the turn that it has yet to make.
//!
//! The entropy's path comes to run along one edge, long after its slacks are too small to matter. And between
//! nearly parallel facets, the coordinates magnify what little the slacks' rates still differ by.

use super::anchor::Anchor;
use super::method::{Course, Method};
use super::settings::Flow;
use crate::algebra::norm;
use crate::fields::{Chart, Law};
use crate::paths::limit::Limit;
use crate::paths::step::{Sink, Status};

/// The barrier's slope is to grow by this factor. After more, the slacks' rounding would turn the velocity.
const SLOPE_GROWTH: f64 = 1e7;
/// Some slopes grow too slowly for that.
const MOST_STEPS: u32 = 400;
/// Nearly parallel facets magnify a step's error too.
const TOLERANCE: f64 = 1e-13;
/// A smaller turn is not worth following.
const LEAST_TURN: f64 = 1e-6;

impl Flow {
    /// Shows `observe` the steps that come after `end`, if the path may still turn.
    pub(crate) fn follow_beyond(&self, end: &Chart, limit: &Limit, observe: Sink<'_>) {
        let (barrier, fall) = (&self.field.barrier, |index: usize| -limit.direction * end.state.rates[index]);
        let fastest = end.state.moving().map(|(index, ..)| index).max_by(|&a, &b| fall(a).total_cmp(&fall(b)));
        let Some(fastest) = fastest.filter(|_| !limit.is_at_rest(&end.state)) else { return };
        if barrier.power().is_some() && turn_left(end, end.state.rates[fastest]) <= LEAST_TURN {
            return;
        }
        let (mut chart, mut steps, goal) = (end.clone(), 0, SLOPE_GROWTH * barrier.slope(&end.state, fastest));
        if !chart.settle(|_, _, _| {}) {
            return;
        }
        let mut anchor = Anchor::new(barrier.clone(), &chart.tableau, &chart.state);
        let sink: Sink<'_> = &mut |step| {
            steps += 1;
            let is_over =
                barrier.slope(step.to, fastest) >= goal || steps == MOST_STEPS || Limit::is_exhausted(step.to);
            observe(step).or(is_over.then_some(Status::Converged))
        };
        let method = match chart.evaluator.law {
            Law::Barrier { .. } => Method::Continuation,
            Law::Projective(_) => Method::Dop853,
        };
        Course { method, time: self.time, tolerance: TOLERANCE }.follow(&mut chart, &mut anchor, sink);
    }
}

/// About the angle through which the velocity turns, as the vanishing slacks all come to the `common_rate`.
fn turn_left(Chart { tableau, state, .. }: &Chart, common_rate: f64) -> f64 {
    let speed = |weight: fn(f64) -> f64| {
        let change = |&index: &usize| state.slacks[index] * weight(state.rates[index] / common_rate);
        norm(&tableau.displacement(&tableau.tight().iter().map(change).collect::<Vec<_>>()))
    };
    speed(|share| if share > 0.5 { 1.0 - share } else { 0.0 }) / speed(|share| share)
}
