//! What flows, orbits and simplex paths start from.

use super::limit::{Goal, Limit};
use super::step::{Engine, PathEnd, Progress, Status};
use crate::algebra::ALIKE;
use crate::error::{Result, require};
use crate::fields::{Chart, Field, State, VectorField};
use crate::problem::{Problem, Start, face_optimum};

/// A path that starts deep at a vertex passes its other vertices within so many times that depth, but for a rare brief stay.
const MAGNIFICATION: f64 = 1e3;

/// A run that has been checked and is ready to go.
#[derive(Clone, Debug)]
pub struct Launch {
    pub chart: Chart,
    pub limit: Limit,

    /// How long the visits are to be predicted for, if they are.
    pub predicted_time: Option<f64>,
    pub route: Vec<String>,
}

/// What a run's visits are to be compared with.
#[derive(Clone, Debug, Default)]
pub struct Forecast {
    /// The shadow-vertex path of the start.
    pub predicts: bool,
    /// The labels that the start was made to visit first.
    pub route: Vec<String>,
}

impl Launch {
    pub(super) fn new(
        problem: &Problem,
        field: &VectorField,
        start: &Start,
        visit_radius: Option<f64>,
        direction: f64,
        mu_vanishes: bool,
    ) -> Result<Self> {
        let (given, geometry) = (visit_radius, problem.geometry()?);
        let mut radius = problem.visit_radius(given)?;
        let chart = start.chart(problem, field, radius, "start")?;
        if given.is_none() && problem.has_own_radius() && field.kind == Field::LinearRescaling {
            radius = narrowed(radius, &chart, &geometry.gradients);
        }
        let slacks = &chart.state.slacks;
        let is_interior = problem.survey.open.iter().all(|&index| slacks[index] > 0.0);
        let optimum = match is_interior && direction > 0.0 {
            true => geometry.optimum.clone(),
            false => face_optimum(&chart.tableau, slacks, direction)?,
        };
        let limit = Limit {
            usual_slacks: geometry.interior_slacks.clone(),
            gradients: geometry.gradients.clone(),
            visit_radius: problem.radius_for_run(given, radius),
            direction,
            goal: optimum.map(|optimum| Goal::new(problem, optimum, slacks)),
            must_escape: false,
        };
        let limit = limit.under(problem, &chart.evaluator.demand.law, slacks, mu_vanishes);
        Ok(Self { limit, chart, predicted_time: None, route: Vec::new() })
    }

    /// Only linear rescaling has a prediction, and only it is bound to a route.
    pub(super) fn with_forecast(mut self, forecast: &Forecast, time: f64) -> Result<Self> {
        let is_linear = self.chart.evaluator.demand.law.is_linear_rescaling();
        require!(is_linear || !forecast.predicts, "predict", "visits are predicted only for linear rescaling");
        self.predicted_time = forecast.predicts.then_some(time.abs());
        if is_linear && time > 0.0 {
            self.route.clone_from(&forecast.route);
        }
        Ok(self)
    }
}

impl Chart {
    /// Once it has been moved to the path's end.
    pub(crate) fn ending(&mut self, status: Status, progress: Progress) -> PathEnd {
        let Self { tableau, state, evaluator } = self;
        tableau.refresh();
        PathEnd {
            status,
            state: State { x: tableau.coordinates(&state.slacks), ..state.clone() },
            progress,
            factorizations: evaluator.factorizations(),
            engine: Engine::Charts,
        }
    }
}

/// From a start that is deep at a vertex, the usual radius would take in vertices that only lie beside the path.
fn narrowed(radius: f64, Chart { tableau, state, evaluator }: &Chart, gradients: &[f64]) -> f64 {
    let depth = tableau.tight().iter().map(|&index| state.slacks[index] / gradients[index]).fold(0.0, f64::max);
    let narrow = crate::text::nearest((MAGNIFICATION * depth).max((depth * radius).sqrt()).max(ALIKE * radius), 1);
    // A gentler barrier's slacks are magnified far more, since it is their slopes that change in proportion.
    let barrier = evaluator.demand.law.barrier();
    let is_passed_within = |narrow: f64| {
        tableau.tight().iter().filter(|&&index| state.slacks[index] > 0.0).all(|&index| {
            let at_radius = barrier.slope_at((narrow * gradients[index]).log10());
            at_radius.is_some_and(|slope| MAGNIFICATION * slope.abs() <= barrier.slope(state, index))
        })
    };
    let widths = std::iter::successors(Some(narrow), |narrow| Some(crate::text::nearest(10.0 * narrow, 1)));
    widths
        .take_while(|&narrow| depth > 0.0 && narrow < radius)
        .find(|&narrow| barrier.is_log() || is_passed_within(narrow))
        .unwrap_or(radius)
}
