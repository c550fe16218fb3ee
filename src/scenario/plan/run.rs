//! One run of a scenario, and its members.

use std::any::Any;
use std::sync::Arc;

use crate::fields::Field;
use crate::paths::{Flow, Orbit, PrimalDual, PrimalDualMethod};
use crate::polytope::Polytope;
use crate::problem::Problem;
use crate::scenario::expect::expectation::{Expectation, Wanted};
use crate::scenario::runs::kind::{RunKind, Task};
use crate::scenario::schema::tables::Parameter;

const MEASURED_MEMBERS: usize = 64;

#[derive(Clone)]
pub(crate) struct Run {
    pub name: String,
    pub kind: RunKind,
    pub members: Vec<Member>,
    /// What varies between the members of a sweep.
    pub parameter: Option<Parameter>,
    /// Whether it was written as a bundle or a sweep, even of one member.
    pub is_many: bool,
    pub(crate) expectations: Vec<Expectation>,
}

/// One computation of a run.
#[derive(Clone)]
pub(crate) struct Member {
    pub task: Arc<dyn Task>,
    pub problem: Arc<Problem>,
    /// Its value of the swept parameter.
    pub value: Option<f64>,
}

impl Member {
    /// Its settings, if they are of this type.
    pub fn settings<T: Task>(&self) -> Option<&T> {
        (&*self.task as &dyn Any).downcast_ref()
    }

    /// While it is being planned, nothing shares them.
    fn settings_mut<T: Task>(&mut self) -> Option<&mut T> {
        (Arc::get_mut(&mut self.task)? as &mut dyn Any).downcast_mut()
    }
}

impl Run {
    /// Its first member's, if they are of this type.
    pub fn settings<T: Task>(&self) -> Option<&T> {
        self.members[0].settings()
    }

    pub fn is<T: Task>(&self) -> bool {
        self.settings::<T>().is_some()
    }

    /// Whether its visits are predicted as well as measured.
    pub fn predicts(&self) -> bool {
        self.settings().is_some_and(|flow: &Flow| flow.forecast.predicts)
            || self.settings().is_some_and(|orbit: &Orbit| orbit.forecast.predicts)
    }

    pub fn is_pdhg(&self) -> bool {
        self.settings().is_some_and(|run: &PrimalDual| run.method == PrimalDualMethod::Pdhg)
    }

    pub fn is_central(&self) -> bool {
        self.settings().is_some_and(|flow: &Flow| flow.field.kind == Field::CentralPath)
    }

    /// The polytope with the most variables and inequalities, which has all the columns of the run's tables.
    pub fn largest_polytope(&self) -> &Polytope {
        let members = if self.parameter.is_some_and(Parameter::is_of_size) { &self.members[..] } else { &[] };
        let polytopes = members.iter().map(|member| &member.problem.polytope);
        let larger = polytopes.max_by_key(|polytope| (polytope.variables.len(), polytope.inequalities.len()));
        larger.unwrap_or(&self.members[0].problem.polytope)
    }

    pub(crate) fn expect(&mut self, expectations: Vec<Expectation>) {
        let needs_prediction =
            expectations.iter().any(|expectation| matches!(expectation.wanted, Wanted::PredictedVisits));
        let needs_curvature = expectations.iter().any(|expectation| expectation.key == "total_curvature");
        for member in &mut self.members {
            member.settings_mut().into_iter().for_each(|flow: &mut Flow| flow.forecast.predicts |= needs_prediction);
            member.settings_mut().into_iter().for_each(|orbit: &mut Orbit| orbit.forecast.predicts |= needs_prediction);
        }
        if needs_curvature {
            self.default_curvature(true);
        }
        self.expectations = expectations;
    }

    /// Has its flows measure their curvature however long they are, or not at all, unless they say otherwise.
    pub(crate) fn default_curvature(&mut self, is_wanted: bool) {
        for flow in self.members.iter_mut().filter_map(Member::settings_mut::<Flow>) {
            flow.curvature = flow.curvature.or(Some(is_wanted));
        }
    }

    /// Measuring curvature would double the time of a large bundle, so there it must be asked for.
    pub(crate) fn spare_curvature(&mut self) {
        if self.members.len() > MEASURED_MEMBERS && !self.is_central() {
            self.default_curvature(false);
        }
    }

    /// How messages refer to a member of a bundle or sweep: "mu = 0.1", "start 3".
    pub fn describe_member(&self, member: usize) -> String {
        match self.parameter.zip(self.members[member].value) {
            Some((parameter, value)) => format!("{parameter} = {}", crate::text::rounded(value, 6)),
            None => format!("start {}", member + 1),
        }
    }
}
