//! A trajectory's settings, and following it to its end.

use super::anchor::Anchor;
use super::method::{Course, Method};
use super::{continuation, ode};
use crate::error::{Error, Result, require};
use crate::fields::{Barrier, Chart, Field, Law, State, VectorField};
use crate::limits::{FLOW_STEPS, LEAST_TOLERANCE};
use crate::paths::judge::{Judge, is_exhausted};
use crate::paths::launch::{Forecast, Launch};
use crate::paths::step::{Progress, Sink, Status};
use crate::polytope::Tableau;
use crate::problem::{Problem, Start};
use crate::survey::Extent;
use crate::text::{exact, grouped};

/// Crossing the whole range of `f64` takes far fewer steps. A path that takes more is stuck in noise.
const STEPS_IN_ONE_CHART: u64 = 200_000;
/// It keeps the order of a long tour's visits.
const DEFAULT_TOLERANCE: f64 = 1e-9;
/// With a greater error in each step, the first integral could not be kept.
const LOOSEST_TOLERANCE: f64 = 1e-2;
/// On an unbounded set, the central path of any barrier but the logarithm begins at so many times the usual mu.
const FAR_MU: f64 = 1e6;

/// The solution of `dx/dt = field(x)` from one start.
///
/// By default it starts at the center and runs to its limit point.
#[derive(Clone, Debug)]
#[must_use]
pub struct Flow {
    #[doc(hidden)]
    pub field: VectorField,
    #[doc(hidden)]
    pub start: Start,
    #[doc(hidden)]
    pub time: f64,
    #[doc(hidden)]
    pub method: Option<Method>,
    #[doc(hidden)]
    pub tolerance: f64,
    #[doc(hidden)]
    pub visit_radius: Option<f64>,
    #[doc(hidden)]
    pub forecast: Forecast,
    #[doc(hidden)]
    pub max_steps: u64,
    #[doc(hidden)]
    pub curvature: Option<bool>,
}

impl Flow {
    /// A flow along `field`.
    pub fn new(field: Field) -> Self {
        Self {
            field: field.into(),
            start: Start::Center,
            time: f64::INFINITY,
            method: None,
            tolerance: DEFAULT_TOLERANCE,
            visit_radius: None,
            forecast: Forecast::default(),
            max_steps: FLOW_STEPS,
            curvature: None,
        }
    }

    /// Takes `barrier` in place of the logarithm. It does not go with projective rescaling.
    pub fn barrier(self, barrier: Barrier) -> Self {
        Self { field: VectorField { barrier, ..self.field }, ..self }
    }

    /// Starts at `start`.
    pub fn start(self, start: Start) -> Self {
        Self { start, ..self }
    }

    /// Stops at `time`. A negative time runs backward, and an infinite one runs to the limit point.
    pub fn time(self, time: f64) -> Self {
        Self { time, ..self }
    }

    /// Uses `method`; the default is [`Method::Dopri5`], and on the central path or a large, sparse
    /// set [`Method::Continuation`].
    pub fn method(self, method: Method) -> Self {
        Self { method: Some(method), ..self }
    }

    /// Allows this relative error of the slacks in one step; the default is 1e-9.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Counts a vertex as visited within this Euclidean distance. The default is 0.05 for the
    /// cubes and the simplex, and otherwise a tenth of the center's distance from the boundary.
    pub fn visit_radius(self, radius: f64) -> Self {
        Self { visit_radius: Some(radius), ..self }
    }

    /// Gives up after this many steps; the default is ten billion.
    pub fn max_steps(self, max_steps: u64) -> Self {
        Self { max_steps, ..self }
    }

    /// Measures the total curvature, or leaves it out. By default it is measured unless the path is long.
    pub fn curvature(self, is_wanted: bool) -> Self {
        Self { curvature: Some(is_wanted), ..self }
    }

    /// The start, and its time, which on the central path is `1/mu`.
    fn beginning(&self, problem: &Problem) -> Result<(Start, f64)> {
        if self.field.kind != Field::CentralPath {
            return Ok((self.start.clone(), 0.0));
        }
        require!(self.time >= 0.0, "time", "the central path's time is 1/mu, and cannot be negative");
        problem.geometry()?;
        let is_log = self.field.barrier.is_log();
        let mu = match self.start {
            Start::Center if problem.extent() == Extent::Bounded && is_log => return Ok((Start::Center, 0.0)),
            Start::Center if problem.extent() == Extent::Bounded => f64::INFINITY,
            Start::Center if !is_log => (FAR_MU * problem.usual_mu()?).max(10.0 / self.time),
            Start::Center => problem.far_mu(10.0 / self.time).map_err(|error| error.in_key("field"))?,
            Start::Central(mu) => mu,
            _ => {
                return Err(Error::new("the central path can start only at its own points")
                    .help("leave out `start`, or write { mu = 10 }; from other points, follow \"linear-rescaling\"")
                    .in_key("start"));
            }
        };
        require!(
            mu <= 0.0 || mu.recip() <= self.time,
            "start",
            "mu falls along the central path, so it must start above where it ends"
        );
        Ok((Start::Central(mu), mu.recip()))
    }

    /// The method by which it is followed in charts.
    #[doc(hidden)]
    pub fn chart_method(&self) -> Method {
        self.method.unwrap_or(if self.field.kind == Field::CentralPath { Method::Continuation } else { Method::Dopri5 })
    }

    /// Fails if it cannot be run on `problem`.
    #[doc(hidden)]
    pub fn check(&self, problem: &Problem) -> Result<()> {
        match self.sparse(problem)? {
            Some(_) => self.visit_radius.map_or(Ok(()), |radius| problem.visit_radius(Some(radius)).map(drop)),
            None => self.launch(problem).map(drop),
        }
    }

    pub(super) fn check_settings(&self) -> Result<()> {
        require!(!self.time.is_nan(), "time", "the time is not a number");
        require!(
            (LEAST_TOLERANCE..=LOOSEST_TOLERANCE).contains(&self.tolerance),
            "tolerance",
            "the tolerance must lie between 1e-14 and 0.01, but it is {}",
            exact(self.tolerance)
        );
        require!(
            (1..=FLOW_STEPS).contains(&self.max_steps),
            "max_steps",
            "max_steps must be at least 1 and at most {}",
            grouped(FLOW_STEPS)
        );
        Ok(())
    }

    /// Checks the settings and places the start in a chart.
    #[doc(hidden)]
    pub fn launch(&self, problem: &Problem) -> Result<Launch> {
        self.check_settings()?;
        let (start, time) = self.beginning(problem)?;
        let mut launch =
            Launch::new(problem, &self.field, &start, self.visit_radius, 1.0_f64.copysign(self.time), false)?;
        launch.chart.state.time = time;
        let Chart { evaluator, state, .. } = &launch.chart;
        let is_in_range = (0..state.slacks.len()).all(|index| self.field.barrier.slope(state, index).is_finite());
        if self.chart_method() == Method::Continuation
            && (matches!(evaluator.demand.law, Law::Projective(_)) || !is_in_range)
        {
            let what =
                if is_in_range { "projective rescaling" } else { "a barrier whose slope at the start is beyond f64" };
            return Err(Error::new(format!("continuation cannot follow {what}"))
                .help("use method = \"dopri5\" or \"dop853\"")
                .in_key("method"));
        }
        launch.with_forecast(&self.forecast, self.time)
    }

    /// Moves `chart` to the end of the path, showing each step to `observe`. Returns also the
    /// relative change of a slack there that rounding the start could cause.
    #[doc(hidden)]
    pub fn follow(&self, chart: &mut Chart, judge: &mut Judge<'_>, observe: Sink<'_>) -> (Status, f64) {
        let anchor = Anchor::new(self.field.barrier.clone(), &chart.tableau, &chart.state);
        let mut anchor = if self.field.kind == Field::CentralPath { anchor.on_central_path() } else { anchor };
        let (mut steps, mut last_pivot) = (0, (chart.tableau.version(), 0));
        judge.is_central = self.field == Field::CentralPath.into();
        let status = self.verdict(judge.progress, &chart.state).unwrap_or_else(|| {
            let sink: Sink<'_> = &mut |step| {
                steps += 1;
                if let Some(version) = step.tableau.map(Tableau::version).filter(|&version| version != last_pivot.0) {
                    last_pivot = (version, steps);
                }
                let stopped = observe(step).or_else(|| self.verdict(judge.step(step), step.to));
                let stopped = stopped.or((steps - last_pivot.1 > STEPS_IN_ONE_CHART).then_some(Status::Stalled));
                stopped.or((steps >= self.max_steps && step.to.time != self.time).then_some(Status::StepLimit))
            };
            let course =
                Course { method: self.chart_method(), time: self.time - chart.state.time, tolerance: self.tolerance };
            course.follow(chart, &mut anchor, sink)
        });
        if status == Status::ReachedTime {
            chart.state.time = self.time;
        }
        anchor.recall(&chart.tableau, &chart.state);
        // The point is at its limit, and the judge's progress tells what else could not be made to hold.
        let is_at_limit = status == Status::Stalled && judge.progress.has_converged() && self.time.is_infinite();
        (if is_at_limit { Status::Converged } else { status }, anchor.uncertainty())
    }

    fn verdict(&self, progress: Progress, state: &State) -> Option<Status> {
        match progress {
            Progress::Escaped => Some(Status::Unbounded),
            Progress::AtRest if self.time.is_finite() => Some(Status::ReachedTime),
            Progress::AtRest | Progress::Settled if self.time.is_infinite() => Some(Status::Converged),
            _ if self.time == 0.0 => Some(Status::ReachedTime),
            _ if !is_exhausted(state) => None,
            Progress::Moving => Some(Status::OutOfRange),
            _ => Some(Status::Converged),
        }
    }
}

impl Course {
    pub(super) fn follow(self, chart: &mut Chart, anchor: &mut Anchor, sink: Sink<'_>) -> Status {
        match self.method {
            Method::Continuation => continuation::follow(chart, self, anchor, sink),
            Method::Dopri5 | Method::Dop853 => ode::follow(chart, self, anchor, sink),
        }
    }
}
