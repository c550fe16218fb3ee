//! Which sets and starts the sparse engine takes.

use super::program::ScaledProgram;
use crate::error::{Error, Result};
use crate::paths::limit::Limit;
use crate::problem::{Problem, Start};
use crate::survey::{Extent, SURE};

/// A start with a slack below this share of its usual size lingers at vertices, which a chart finds better.
const DEEP: f64 = 1e-4;

impl Problem {
    /// Whether charts could follow a path from `start`.
    pub(crate) fn has_charts_for(&self, start: Option<&Start>) -> bool {
        self.fits_chart() && start != Some(&Start::Outside)
    }
}

impl<'a> ScaledProgram<'a> {
    /// `None` if a path from `start` is to be followed in charts.
    pub fn for_start(problem: &'a Problem, start: &Start) -> Result<Option<Self>> {
        let suits_chart = problem.polytope.weights.is_some() && problem.has_charts_for(Some(start));
        let is_wanted = (problem.survey.is_large || *start == Start::Outside) && !suits_chart;
        if is_wanted { Self::of_any_set(problem, start) } else { Ok(None) }
    }

    /// The same, whatever its size and weights.
    pub fn of_any_set(problem: &'a Problem, start: &Start) -> Result<Option<Self>> {
        let Problem { polytope, survey, .. } = problem;
        let is_outside = *start == Start::Outside;
        let has_choice = problem.has_charts_for(Some(start));
        let is_possible = match start {
            Start::Center => problem.extent() == Extent::Bounded,
            start => matches!(start, Start::Interior | Start::Point(_) | Start::Central(_) | Start::Outside),
        } && polytope.objective.is_some()
            && problem.dimension() > Some(0)
            && !survey.holds_line;
        if !is_possible {
            return Ok(None);
        }
        let least = problem.least()?;
        let (Some(best), Some(prices)) = (&least.answer, problem.prices()) else {
            let cause = if least.answer.is_none() {
                "the objective improves without end"
            } else {
                "the equations are ill-conditioned"
            };
            let place = if is_outside { "from outside" } else { "on a set this large" };
            return if has_choice {
                Ok(None)
            } else {
                Err(Error::new(format!("no path can be followed {place} if {cause}")))
            };
        };
        let x = match start {
            Start::Point(x) => {
                polytope
                    .check_vector(x, "the point")
                    .and_then(|()| polytope.check_equations(x, &survey.hidden))
                    .map_err(|error| error.in_key("start"))?;
                survey.scaled.reduce(x)
            }
            Start::Central(mu) => {
                problem.require_central_point(*mu).map_err(|error| error.in_key("start"))?;
                survey.interior.clone()
            }
            Start::Interior => survey.well_inside().to_vec(),
            _ => survey.interior.clone(),
        };
        let depth = |&index: &usize| {
            survey.scaled.inequalities[index].at(&x) / survey.scaled.inequalities[index].at(&survey.interior)
        };
        let depth = survey.open.iter().filter(|_| matches!(start, Start::Point(_))).map(depth).fold(1.0, f64::min);
        if depth <= 0.0 && !has_choice {
            return Err(Error::new("on a set this large, a start must lie strictly inside").in_key("start"));
        }
        let suits_chart = depth < DEEP || least.error > SURE || prices.inequalities.iter().all(|&price| price == 0.0);
        Ok((!(suits_chart && has_choice)).then(|| Self::new(problem, best, &prices, x)))
    }
}

impl Limit {
    /// That of iterates which follow no field. On a large one it needs no chart, unless it `wants_chart`.
    pub(crate) fn of_set(problem: &Problem, visit_radius: Option<f64>, wants_chart: bool) -> Result<Self> {
        if !wants_chart && let Some(rows) = ScaledProgram::for_start(problem, &Start::Interior)? {
            return rows.limit(visit_radius);
        }
        let geometry = problem.geometry()?;
        let best = geometry.optimum.clone().filter(|_| problem.polytope.objective.is_some());
        let radius = problem.radius_for_run(visit_radius, problem.visit_radius(visit_radius)?);
        Ok(Self::new(problem, best, geometry.interior_slacks.clone(), geometry.gradients.clone(), radius))
    }
}
