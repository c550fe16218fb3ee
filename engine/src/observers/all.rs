//! The observers that all paths share, and what they add up to.

use super::asymptotics::Asymptotics;
use super::kept_points::{PathPoint, PathRecorder};
use super::listener::Listener;
use super::prediction::{Predictor, VISITS_KEPT};
use super::trajectory::{Motion, PathKind, Trajectory};
use super::turning::TurnMeter;
use super::visit_pattern::VisitPattern;
use super::visits::{Visit, VisitTracker};
use crate::algebra::unsigned_zero;
use crate::fields::State;
use crate::paths::{Goal, Launch, Limit, PathEnd, Progress, Status, Step};
use crate::polytope::Tableau;
use crate::problem::{Gap, Problem};

/// The numbers that one path may keep, coordinates and slacks together.
pub const PATH_NUMBERS: usize = 32_000;

/// In charts. A step without one takes long enough for a tick of its own.
const STEPS_BETWEEN_TICKS: u64 = 64;

const NOISY: &str = "no total curvature is given: in these variables, rounding errors turn the velocity";
const STILL_TURNING: &str = "no total curvature is given: the velocity was still turning where the path had to end";
const UNSETTLED: &str = "no direction of arrival is given: it was still changing where the path had to end";

pub(super) fn numbers_of_point(problem: &Problem) -> usize {
    problem.polytope.variables.len() + problem.polytope.inequalities.len() + 3
}

pub(crate) struct Observers<'a> {
    problem: &'a Problem,
    pub(super) limit: Limit,
    tracker: VisitTracker<'a>,
    recorder: PathRecorder,
    log: VisitLog<'a>,
    /// It is dropped once it has used up its steps.
    meter: Option<(TurnMeter, u64)>,
    starts_at_vertex: bool,
    steps: u64,
    /// Whether sparse steps are to stall as soon as charts would do better.
    pub may_fall_back: bool,
}

struct VisitLog<'a> {
    listener: &'a mut dyn Listener,
    first: Vec<Visit>,
    pattern: VisitPattern,
    count: u64,
    farthest: Option<f64>,
    is_cancelled: bool,
    predictor: Option<Predictor<'a>>,
    route: Vec<String>,
    /// The first visit that is not the route's: its position and label.
    stray: Option<(usize, String)>,
}

impl VisitLog<'_> {
    fn add(&mut self, mut visit: Visit) {
        visit.predicted = self.predictor.as_mut().and_then(|predictor| predictor.compare(Some(&visit.label)));
        if self.stray.is_none() && self.route.get(self.count as usize).is_some_and(|label| *label != visit.label) {
            self.stray = Some((self.count as usize, visit.label.clone()));
        }
        self.is_cancelled = self.is_cancelled || self.listener.visit(&visit).is_break();
        self.count += 1;
        self.farthest = Some(visit.distance.max(self.farthest.unwrap_or(0.0)));
        self.pattern.add(&visit);
        if self.first.len() < VISITS_KEPT {
            self.first.push(visit);
        }
    }

    /// A warning if the run has not kept to the route that its start was made for.
    fn departure(&mut self, kind: &PathKind, status: Status) -> Option<String> {
        let ends_early = status == Status::Converged && (self.count as usize) < self.route.len();
        let (position, label) = self.stray.take().or(ends_early.then(|| (self.count as usize, "missing".to_owned())))?;
        let remedy = if kind.is_discrete() { "step" } else { "tolerance" };
        Some(format!(
            "it leaves its route: visit {} is {label}, where the route has {}; a smaller `{remedy}` keeps closer to the route, and a smaller `visit_radius` leaves out vertices beside it",
            position + 1,
            self.route[position]
        ))
    }
}

impl<'a> Observers<'a> {
    pub fn new(
        problem: &'a Problem,
        limit: Limit,
        (tableau, state): (Option<&Tableau>, &State),
        path_numbers: usize,
        listener: &'a mut dyn Listener,
    ) -> Self {
        let mut start = Step::jump(tableau, state, state);
        let mut tracker = VisitTracker::new(problem, &limit);
        tracker.step(&mut start, &mut |_| {});
        let pairs = path_numbers / numbers_of_point(problem) / 2;
        let recorder = PathRecorder::new(&limit.usual_slacks, 2 * pairs.clamp(12, 1000), &start);
        let log = VisitLog {
            listener,
            first: Vec::new(),
            pattern: VisitPattern::new(state.slacks.len()),
            count: 0,
            farthest: None,
            is_cancelled: false,
            predictor: None,
            route: Vec::new(),
            stray: None,
        };
        let starts_at_vertex = tableau.is_some_and(|tableau| {
            tableau.dimension() > 0 && tableau.tight().iter().all(|&index| state.slacks[index] == 0.0)
        });
        Self { problem, limit, tracker, recorder, log, meter: None, starts_at_vertex, steps: 0, may_fall_back: false }
    }

    /// For a path that starts in a chart, where its visits can also be predicted.
    pub fn of_launch(
        problem: &'a Problem,
        launch: &Launch,
        path_numbers: usize,
        listener: &'a mut dyn Listener,
    ) -> Self {
        let start = (Some(&launch.chart.tableau), &launch.chart.state);
        let mut observers = Self::new(problem, launch.limit.clone(), start, path_numbers, listener);
        observers.log.predictor = Predictor::new(&problem.polytope, launch);
        observers.log.route.clone_from(&launch.route);
        observers
    }

    pub fn expect_edges(&mut self, count: f64) {
        self.recorder.expect_edges(count);
    }

    /// Measures how the path turns, unless it takes more than `most_steps`.
    pub fn measure_turning(&mut self, meter: TurnMeter, most_steps: u64) {
        self.meter = Some((meter, most_steps));
    }

    pub fn step(&mut self, step: &mut Step<'_>) -> Option<Status> {
        self.tracker.step(step, &mut |visit| self.log.add(visit));
        let before = self.recorder.arc_length;
        self.recorder.step(step);
        self.steps += 1;
        self.meter.take_if(|(_, most_steps)| self.steps > *most_steps);
        if let Some((meter, _)) = &mut self.meter {
            meter.step(step);
            self.recorder.after(before).for_each(|point| point.turning = meter.at(point.time));
        }
        self.show(step).or(self.fallback().map(|_| Status::Stalled))
    }

    /// Counts an iterate that is not shown, unless it is one that would be kept.
    pub fn skips(&mut self) -> bool {
        self.recorder.skips()
    }

    /// The same as [`Self::step`], where a look for vertices would cost far more than the step.
    pub fn step_without_visits(&mut self, step: &mut Step<'_>) -> Option<Status> {
        self.recorder.step(step);
        self.show(step)
    }

    /// Tells the listener how many steps have been taken, without showing any.
    pub fn tick(&mut self, steps: u64) -> Option<Status> {
        self.steps = steps;
        self.log.listener.tick(steps).is_break().then_some(Status::Cancelled)
    }

    /// Shows `step` to the listener alone.
    fn show(&mut self, step: &Step<'_>) -> Option<Status> {
        let is_due = step.tableau.is_none() || self.steps.is_multiple_of(STEPS_BETWEEN_TICKS);
        let is_told_to_stop = self.log.listener.watch().is_some_and(|watch| watch(step).is_break())
            || (is_due && self.log.listener.tick(self.steps).is_break());
        (self.log.is_cancelled || is_told_to_stop).then_some(Status::Cancelled)
    }

    /// Why charts would do better than the sparse steps seen so far, if they would.
    fn fallback(&self) -> Option<&'static str> {
        match self.may_fall_back {
            true if self.tracker.wants_chart() => Some("the path passes vertices that sparse steps cannot tell apart"),
            true if self.is_noisy() => Some("rounding errors turn the velocity of sparse steps"),
            _ => None,
        }
    }

    fn is_noisy(&self) -> bool {
        self.meter.as_ref().is_some_and(|(meter, _)| meter.is_noisy())
    }

    /// Whether every step is to be shown, however many they are.
    pub fn are_watched(&mut self) -> bool {
        self.log.listener.watch().is_some()
    }

    /// Lets `annotate` add to the point just kept, if one was kept at `time`.
    pub fn annotate(&mut self, time: f64, annotate: impl FnOnce(&mut PathPoint)) {
        if let Some(point) = self.recorder.last_mut().filter(|point| point.time == time) {
            annotate(point);
        }
    }

    /// The optimum plus the gap, which needs no coordinates, unless that sum cancels more than `c'x` does.
    fn objective(&self, end: &State) -> f64 {
        let Some(objective) = &self.problem.polytope.objective else { return 0.0 };
        let by_gap = self.limit.goal.as_ref().filter(|_| !end.is_outside()).and_then(|goal| {
            let (best, gap) = (goal.optimum.cost, goal.gap.at(&end.slacks));
            let has_digits = 0.5 * best.abs() <= (best + gap).abs().max(objective.form.magnitude(&end.x));
            has_digits.then(|| objective.sense.sign() * self.limit.direction * (best + gap))
        });
        unsigned_zero(by_gap.unwrap_or_else(|| objective.form.at(&end.x)))
    }

    pub fn finish(mut self, ending: PathEnd, kind: PathKind) -> Trajectory {
        let PathEnd { status, progress, state: end, factorizations, engine } = ending;
        let is_flow_at_limit = kind.motion == Motion::Flow && status == Status::Converged;
        let is_unsettled = is_flow_at_limit && progress == Progress::Arrived;
        let is_turning = is_unsettled || (is_flow_at_limit && progress == Progress::Turning);
        let no_curvature = if self.is_noisy() { Some(NOISY) } else { is_turning.then_some(STILL_TURNING) };
        let objective = self.objective(&end);
        let fallback = self.fallback().filter(|_| status == Status::Stalled).map(str::to_owned);
        let is_best = |goal: &Goal| self.limit.direction > 0.0 && self.problem.is_optimal_vertex(&goal.optimum);
        let is_at_optimum = progress.has_converged() && self.limit.goal.as_ref().is_some_and(is_best);
        let mut asymptotics = (kind.motion != Motion::Edges && status != Status::Cancelled && !end.is_outside())
            .then(|| Asymptotics::measure(self.problem, &self.limit, kind.has_law.then(|| kind.barrier()), &end))
            .flatten();
        if status != Status::Cancelled {
            self.tracker.finish(&mut |visit| self.log.add(visit));
        }
        let mut warnings = Vec::from_iter(self.log.departure(&kind, status));
        if let Some(arrival) = asymptotics.as_mut().filter(|_| is_unsettled) {
            arrival.direction.clear();
            warnings.push(UNSETTLED.to_owned());
        }
        if self.meter.as_ref().is_some_and(|(meter, _)| meter.is_wanted) {
            warnings.extend(no_curvature.map(str::to_owned));
        }
        let turning = self.meter.map(|(meter, _)| meter.finish(status == Status::Converged));
        let is_central = kind.is_central();
        let best = self.problem.cheap_geometry().and_then(|geometry| geometry.optimum.as_ref()).map(Gap::above);
        let mut path = self.recorder.finish(&end);
        for point in &mut path {
            point.mu = if is_central { Some(point.time.recip()) } else { point.mu };
            point.price(&self.problem.polytope, best.as_ref().or(self.limit.gap()));
        }
        if let Some(last) = path.last_mut() {
            (last.turning, last.objective) = (turning.unwrap_or_default(), objective);
        }
        Trajectory {
            prediction: self
                .log
                .predictor
                .filter(|_| status != Status::Cancelled)
                .map(|predictor| predictor.finish(status == Status::ReachedIterations)),
            status,
            time: end.time,
            mu: is_central.then(|| end.time.recip()),
            dual_estimate: None,
            samples: Vec::new(),
            total_curvature: turning.filter(|_| no_curvature.is_none()).map(|turning| turning.curvature),
            sonnevend_integral: turning
                .filter(|_| is_central && kind.barrier().is_log())
                .map(|turning| turning.sonnevend),
            objective,
            crowded_radius: self.tracker.crowded_radius,
            visit_count: self.log.count,
            visit_radius: self.tracker.radius_used(),
            farthest_visit: self.log.farthest,
            visits: self.log.first,
            asymptotics,
            log10_slacks: (0..end.slacks.len())
                .map(|index| unsigned_zero(end.kind.log10(&end.slacks, index)))
                .collect(),
            x: end.x,
            slacks: end.slacks,
            engine,
            fallback,
            drift: None,
            warnings,
            steps: self.steps,
            factorizations,
            log_gaps: self.limit.gap().map(|gap| path.iter().map(|point| point.log_gap(gap)).collect()),
            path,
            orbit: None,
            kind,
            method: None,
            starts_at_vertex: self.starts_at_vertex,
            is_at_optimum,
            seeks_optimum: true,
            pattern: self.log.pattern,
        }
    }
}
