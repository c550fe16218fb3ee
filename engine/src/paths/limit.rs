//! What is known of a path's limit before its first step.

use crate::fields::Law;
use crate::polytope::Optimum;
use crate::problem::{Gap, OptimalPoint, Problem, VisitRadius};
use crate::survey::Extent;

#[derive(Clone, Debug)]
pub struct Limit {
    /// The slacks at the point inside, which show each slack's usual size.
    pub usual_slacks: Vec<f64>,
    /// Each slack's change over a unit distance, or a bound on that. It is zero for a constant slack.
    pub gradients: Vec<f64>,
    pub visit_radius: VisitRadius,
    /// 1 forward in time, -1 backward.
    pub direction: f64,
    /// `None` unless the path ends among the best points of the face that it starts on.
    pub goal: Option<Goal>,
    /// The path is known to have no limit.
    pub must_escape: bool,
}

/// The best vertex of a face.
#[derive(Clone, Debug)]
pub struct Goal {
    pub optimum: Optimum,
    pub point: OptimalPoint,
    pub gap: Gap,
}

impl Goal {
    /// For a path that starts at these `slacks`.
    pub fn new(problem: &Problem, optimum: Optimum, slacks: &[f64]) -> Self {
        Self { point: OptimalPoint::of(&optimum, &problem.survey.open, slacks), gap: Gap::above(&optimum), optimum }
    }
}

impl Limit {
    /// For a path that follows no field, and heads for the set's `optimum` if there is one.
    pub fn new(
        problem: &Problem,
        optimum: Option<Optimum>,
        usual_slacks: Vec<f64>,
        gradients: Vec<f64>,
        visit_radius: VisitRadius,
    ) -> Self {
        let goal = optimum.map(|optimum| Goal::new(problem, optimum, &usual_slacks));
        Self { usual_slacks, gradients, visit_radius, direction: 1.0, goal, must_escape: false }
    }

    /// The same for a path of `law` from these `slacks`. `mu_vanishes` says that a positive mu is driven to zero on the way.
    pub(super) fn under(mut self, problem: &Problem, law: &Law, slacks: &[f64], mu_vanishes: bool) -> Self {
        let is_forward = self.direction > 0.0;
        let seeks_optimum = match law {
            Law::Barrier { mu, .. } => *mu == 0.0 || mu_vanishes,
            Law::Projective(gap) => {
                is_forward && self.goal.as_ref().is_some_and(|goal| gap.at(&goal.optimum.slacks) == 0.0)
            }
        };
        let is_pushed_out = || {
            matches!(law, Law::Barrier { barrier, .. } if barrier.falls_for_ever())
                && is_forward
                && problem.extent() == Extent::Unbounded
                && problem.survey.open.iter().all(|&index| slacks[index] > 0.0)
                && problem.require_central_path().is_err()
        };
        self.must_escape = if seeks_optimum { self.goal.is_none() } else { is_pushed_out() };
        self.goal.take_if(|_| !seeks_optimum);
        self
    }

    pub fn gap(&self) -> Option<&Gap> {
        self.goal.as_ref().map(|goal| &goal.gap)
    }
}
