//! A trajectory's settings, and following it to its end.

use super::anchor::Anchor;
use super::method::{Course, Method};
use super::{continuation, ode};
use crate::error::{Error, Result, require};
use crate::fields::{Barrier, Chart, Field, Law, State, VectorField};
use crate::limits::{FLOW_STEPS, LEAST_TOLERANCE, SAMPLES};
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
    #[doc(hidden)]
    pub samples: Vec<f64>,
    #[doc(hidden)]
    pub has_multipliers: bool,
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
            samples: Vec::new(),
            has_multipliers: true,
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

    /// Reports the point at each of these times, or on the central path at these values of mu, to the full tolerance.
    pub fn samples(self, samples: &[f64]) -> Self {
        Self { samples: samples.to_vec(), ..self }
    }

    /// For a path that is only drawn, or whose visits alone are wanted.
    pub(crate) fn without_multipliers(self) -> Self {
        Self { has_multipliers: false, ..self }
    }

    pub(crate) fn time_of_sample(&self, sample: f64) -> f64 {
        if self.field.kind == Field::CentralPath { sample.recip() } else { sample }
    }

    /// The samples' times, in the order in which they are reached.
    pub(super) fn stops(&self) -> Vec<f64> {
        let mut times: Vec<f64> = self.samples.iter().map(|&sample| self.time_of_sample(sample)).collect();
        times.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
        times.dedup();
        times
    }

    /// The central path of an unbounded set must begin at this mu or above.
    pub(super) fn least_first_mu(&self) -> f64 {
        10.0 / self.stops().into_iter().fold(self.time, f64::min)
    }

    fn check_samples(&self) -> Result<()> {
        require!(
            self.samples.len() <= SAMPLES,
            "samples",
            "too many samples: the limit is {}",
            grouped(SAMPLES as u64)
        );
        let is_central = self.field.kind == Field::CentralPath;
        let first = if let (true, Start::Central(mu)) = (is_central, &self.start) { mu.recip() } else { 0.0 };
        let span = first.min(self.time)..=first.max(self.time);
        for (position, &sample) in self.samples.iter().enumerate() {
            let time = self.time_of_sample(sample);
            if !(span.contains(&time) && time.is_finite() && sample.is_finite()) {
                let [from, to] = [first, self.time].map(|time| exact(self.time_of_sample(time)));
                let what = if is_central { "mu" } else { "time" };
                let error = Error::new(format!(
                    "the sample at {what} {} is not on the path, whose {what} runs from {from} to {to}",
                    exact(sample)
                ));
                return Err(error.in_key(position).in_key("samples"));
            }
        }
        Ok(())
    }

    /// The start, and its time, which on the central path is `1/mu`.
    pub(super) fn beginning(&self, problem: &Problem) -> Result<(Start, f64)> {
        if self.field.kind != Field::CentralPath {
            return Ok((self.start.clone(), 0.0));
        }
        require!(self.time >= 0.0, "time", "the central path's time is 1/mu, and cannot be negative");
        let is_log = self.field.barrier.is_log();
        let mu = match self.start {
            Start::Center if problem.extent() == Extent::Bounded && is_log => return Ok((Start::Center, 0.0)),
            Start::Center if problem.extent() == Extent::Bounded => f64::INFINITY,
            Start::Center if !is_log => (FAR_MU * problem.usual_mu()?).max(self.least_first_mu()),
            Start::Center => problem.far_mu(self.least_first_mu()).map_err(|error| error.in_key("field"))?,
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
        self.check_samples()
    }

    /// Checks the settings and places the start in a chart.
    #[doc(hidden)]
    pub fn launch(&self, problem: &Problem) -> Result<Launch> {
        self.check_settings()?;
        problem.geometry()?;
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

    /// Moves `chart` to the end of the path, showing each step to `observe`. It stops at each sample, and goes on from there.
    #[doc(hidden)]
    pub fn follow(&self, chart: &mut Chart, judge: &mut Judge<'_>, observe: Sink<'_>) -> Followed {
        let anchor = Anchor::new(self.field.barrier.clone(), &chart.tableau, &chart.state);
        let mut anchor = if self.field.kind == Field::CentralPath { anchor.on_central_path() } else { anchor };
        let (mut steps, mut last_pivot) = (0, (chart.tableau.version(), 0));
        judge.is_central = self.field == Field::CentralPath.into();
        let mut go_to = |end: f64, chart: &mut Chart| {
            let status =
                verdict(end, judge.progress, &chart.state).or((end == chart.state.time).then_some(Status::ReachedTime));
            let status = status.unwrap_or_else(|| {
                let sink: Sink<'_> = &mut |step| {
                    steps += 1;
                    if let Some(version) = step.tableau.map(Tableau::version).filter(|&version| version != last_pivot.0)
                    {
                        last_pivot = (version, steps);
                    }
                    let stopped = observe(step).or_else(|| verdict(end, judge.step(step), step.to));
                    let stopped = stopped.or((steps - last_pivot.1 > STEPS_IN_ONE_CHART).then_some(Status::Stalled));
                    stopped.or((steps >= self.max_steps && step.to.time != self.time).then_some(Status::StepLimit))
                };
                let course =
                    Course { method: self.chart_method(), time: end - chart.state.time, tolerance: self.tolerance };
                course.follow(chart, &mut anchor, sink)
            });
            if status == Status::ReachedTime {
                chart.state.time = end;
            }
            status
        };
        let mut samples = Vec::new();
        let stopped = self.stops().into_iter().find_map(|time| match go_to(time, chart) {
            Status::ReachedTime if chart.settle_fully() => {
                samples.push(State { x: chart.tableau.coordinates(&chart.state.slacks), ..chart.state.clone() });
                None
            }
            Status::ReachedTime => Some(Status::Stalled),
            status => Some(status),
        });
        let status = stopped.unwrap_or_else(|| go_to(self.time, chart));
        anchor.recall(&chart.tableau, &chart.state);
        // The point is at its limit, and the judge's progress tells what else could not be made to hold.
        let is_at_limit = status == Status::Stalled && judge.progress.has_converged() && self.time.is_infinite();
        Followed {
            status: if is_at_limit { Status::Converged } else { status },
            uncertainty: anchor.uncertainty(),
            samples,
        }
    }
}

/// What comes of following a flow in charts.
pub struct Followed {
    pub status: Status,
    /// The relative change of a slack at the end that rounding the start could cause.
    pub uncertainty: f64,
    /// The samples that were reached, with their coordinates.
    pub samples: Vec<State>,
}

/// Why a flow that is to run until the time `end` stops here, if it does.
pub(super) fn verdict(end: f64, progress: Progress, state: &State) -> Option<Status> {
    match progress {
        Progress::Escaped => Some(Status::Unbounded),
        Progress::AtRest if end.is_finite() => Some(Status::ReachedTime),
        Progress::AtRest | Progress::Settled if end.is_infinite() => Some(Status::Converged),
        _ if end == 0.0 => Some(Status::ReachedTime),
        _ if !is_exhausted(state) => None,
        Progress::Moving => Some(Status::OutOfRange),
        _ => Some(Status::Converged),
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
