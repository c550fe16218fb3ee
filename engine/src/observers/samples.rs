//! A flow at the times that were asked for.

use serde::Serialize;

use super::kept_points::PathPoint;
use crate::algebra::unsigned_zero;
use crate::fields::State;
use crate::polytope::Polytope;
use crate::problem::DualEstimate;

/// A point of a flow, to the flow's own tolerance.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Sample {
    /// The time, which on the central path is `1/mu`.
    pub time: f64,
    /// On the central path, the value that was asked for.
    pub mu: Option<f64>,
    /// The coordinates.
    pub x: Vec<f64>,
    /// Every inequality's slack, to full relative accuracy.
    pub slacks: Vec<f64>,
    /// Their logarithms to base 10, however small they are.
    pub log10_slacks: Vec<f64>,
    /// The objective.
    pub objective: f64,
    /// The multipliers, as in a [`crate::PathPoint`].
    pub dual_estimate: Option<DualEstimate>,
}

impl Sample {
    /// `state` has its coordinates.
    pub(crate) fn new(polytope: &Polytope, state: State, mu: Option<f64>, dual_estimate: Option<DualEstimate>) -> Self {
        let log10 = |index: usize| unsigned_zero(state.kind.log10(&state.slacks, index));
        Self {
            time: state.time,
            mu,
            log10_slacks: (0..state.slacks.len()).map(log10).collect(),
            objective: polytope.objective.as_ref().map_or(0.0, |objective| unsigned_zero(objective.form.at(&state.x))),
            x: state.x,
            slacks: state.slacks,
            dual_estimate,
        }
    }

    pub(crate) fn point(&self) -> PathPoint {
        let place = PathPoint::new(self.x.clone(), &State { time: self.time, ..State::at(self.slacks.clone()) }, 0.0);
        PathPoint { mu: self.mu, objective: self.objective, dual_estimate: self.dual_estimate.clone(), ..place }
    }
}
