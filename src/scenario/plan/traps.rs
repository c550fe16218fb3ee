//! Scenarios that are valid, but probably do not say what their author meant.

use super::run::Run;
use crate::polytope::natural_key;
use crate::problem::Problem;
use crate::scenario::runs::Document;
use crate::survey::{Extent, bounds};
use crate::text::listed;

impl Document {
    /// Textbooks and solver files take `x >= 0` for granted, and a scenario does not.
    pub(crate) fn forgotten_signs(&self, problem: &Problem) -> Option<String> {
        let (table, polytope) = (&self.polytope, &problem.polytope);
        let may_have_forgotten =
            table.family.is_none() && table.file.is_none() && table.nonnegative.is_none() && table.bounds.is_none();
        (may_have_forgotten && table.dual != Some(true) && problem.extent() == Extent::Unbounded).then_some(())?;
        let bounds = bounds(polytope.inequalities.iter().map(|row| &row.form), polytope.variables.len());
        let ray = problem.survey.ray.as_ref()?;
        let falls = |&j: &usize| ray[j] < 0.0 || (problem.survey.holds_line && ray[j] != 0.0);
        let falling: Vec<&String> = (0..ray.len())
            .filter(|&j| bounds[j].0.is_infinite())
            .filter(falls)
            .map(|j| &polytope.variables[j])
            .collect();
        (!falling.is_empty()).then(|| {
            format!(
                "the set is unbounded, and {} can be negative: if no variable should be, add `nonnegative = true` to [polytope]",
                listed(falling, 4)
            )
        })
    }

    /// Variables are ordered by first appearance, so `[1, 2]` can mean y = 1 and x = 2.
    pub(crate) fn surprising_order(&self, problem: &Problem, runs: &[Run]) -> Option<String> {
        let primal = problem.polytope.primal_variables.as_ref();
        let names = primal.unwrap_or(&problem.polytope.variables);
        let is_by_appearance = self.polytope.constraints.is_some() && self.polytope.variables.is_none();
        let has_vectors = self.objective.as_ref().is_some_and(|objective| objective.length().is_some())
            || (primal.is_none()
                && runs.iter().flat_map(|run| &run.members).any(|member| member.task.has_coordinates()));
        let is_sorted = names.is_sorted_by_key(|name| natural_key(name));
        (is_by_appearance && has_vectors && !is_sorted).then(|| {
            format!(
                "vectors are read in the order ({}), in which the variables first appear; `variables = [...]` in [polytope] sets the order",
                listed(names, 8)
            )
        })
    }
}
