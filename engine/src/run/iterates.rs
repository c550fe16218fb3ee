//! Orbits and primal-dual methods past the observers.

use std::ops::ControlFlow;

use super::engines::{SPARSE_ROOM, on_either_engine};
use super::twin::checked_by_twin;
use crate::error::Result;
use crate::fields::{Chart, Field, Law};
use crate::observers::{
    Asymptotics, IterateObservers, Listener, Motion, PATH_NUMBERS, PathKind, PathPoint, Trajectory, Visit, Watch,
};
use crate::paths::{
    Flow, Judge, Limit, LongRun, Orbit, Position, PrimalDual, PrimalDualMethod, Progress, Status, Step, StepRule,
};
use crate::polytope::Polytope;
use crate::problem::{Gap, Problem, Start};

const OUTRUNS_MU: &str = "long steps outrun mu, so any of them may throw the point back from the optimum; a smaller `shrink` or `step` prevents that";

/// A sparse run stalls as soon as charts would do better, if it `has_charts`.
fn observe(observers: &mut IterateObservers<'_>, step: &mut Step<'_>, has_charts: bool) -> Option<Status> {
    observers.step(step).or((has_charts && observers.all.want_charts()).then_some(Status::Stalled))
}

impl Orbit {
    /// Iterates on `problem`.
    pub fn run(&self, problem: &Problem) -> Result<Trajectory> {
        self.trace(problem, PATH_NUMBERS, &mut ())
    }

    /// Iterates, and calls `on_visit` as each visit ends. Breaking cancels the run.
    pub fn run_with(
        &self,
        problem: &Problem,
        mut on_visit: impl FnMut(&Visit) -> ControlFlow<()>,
    ) -> Result<Trajectory> {
        self.trace(problem, PATH_NUMBERS, &mut on_visit)
    }

    /// Iterates, and calls `on_step` with each iterate after the start. Breaking cancels the run.
    pub fn watch(&self, problem: &Problem, on_step: impl FnMut(&Step<'_>) -> ControlFlow<()>) -> Result<Trajectory> {
        self.trace(problem, PATH_NUMBERS, &mut Watch(on_step))
    }

    #[doc(hidden)]
    pub fn trace(&self, problem: &Problem, path_numbers: usize, listener: &mut dyn Listener) -> Result<Trajectory> {
        if let Some(section) = problem.section_for(Some(&self.start))? {
            return self.trace(&section, path_numbers, listener);
        }
        let in_charts = |listener: &mut dyn Listener| {
            let mut launch = self.launch(problem)?;
            let observers = IterateObservers::of_launch(problem, &launch, path_numbers, listener);
            let mut twin = launch.chart.clone();
            let run = self.observed(problem, &mut launch.chart, &launch.limit, observers);
            Ok(checked_by_twin(run, &mut twin, |twin| self.follow_unseen(problem, twin, &launch.limit)))
        };
        let Some(rows) = self.sparse(problem)? else { return in_charts(listener) };
        let sparse = |listener: &mut dyn Listener| {
            let (mut point, limit) = self.launch_sparse(&rows)?;
            let observers =
                IterateObservers::without_chart(problem, limit.clone(), &point, SPARSE_ROOM * path_numbers, listener);
            Ok(self.observed(problem, &mut point, &limit, observers))
        };
        on_either_engine(problem.fits_chart(), listener, &sparse, &in_charts)
    }

    fn follow_unseen(&self, problem: &Problem, chart: &mut Chart, limit: &Limit) {
        if chart.settle(|_, _, _| {}) {
            let mut judge = Judge::new(problem, limit, &chart.evaluator.law, &chart.state);
            self.follow(chart, &mut judge, false, &mut |_| None);
        }
    }

    fn observed(
        &self,
        problem: &Problem,
        position: &mut dyn Position,
        limit: &Limit,
        mut observers: IterateObservers<'_>,
    ) -> Trajectory {
        let (law, shows_all) = (position.law().clone(), observers.all.are_watched());
        let mut judge = Judge::new(problem, limit, &law, position.state());
        let status = self
            .follow(position, &mut judge, shows_all, &mut |step| observe(&mut observers, step, problem.fits_chart()));
        let (progress, fault) = (judge.progress, position.fault());
        let ending = position.end(status, progress);
        let has_arrived = status.is_finished() && matches!(progress, Progress::Arrived | Progress::Settled);
        // Slacks that keep their ratios, as those of a repeated inequality do, have no direction that could change.
        let face = has_arrived.then(|| judge.face()).flatten().filter(|face| {
            law.barrier().power().is_some()
                && problem.dimension() > Some(face.primal_dimension + face.point.frozen.len() + 1)
        });
        let lyapunov = face.and_then(|face| {
            let run = LongRun::new(self, position, (&face.vanishing, &limit.usual_slacks));
            // An orbit that was given its length has the rate and period of its own last iterates.
            run.look_ahead(&mut |step| self.iterations.is_none().then(|| observers.look(step)).and(None))
        });
        let mut trajectory = observers.finish(ending, (PathKind::along(Motion::Iterates, &self.field), self.rule));
        trajectory.warnings.extend(fault.filter(|_| !status.is_finished()));
        if self.outruns_mu() && status == Status::OutOfRange {
            trajectory.warnings.push(OUTRUNS_MU.to_owned());
        }
        if progress != Progress::AtRest {
            trajectory.steps = trajectory.time as u64;
        }
        if let (true, StepRule::Short, Some(end)) =
            (law.is_linear_rescaling() && law.barrier().is_log(), self.rule, &mut trajectory.orbit)
        {
            end.radius = self.step_size();
        }
        if let (Law::Projective(gap), Some(end)) = (&law, &mut trajectory.orbit) {
            trajectory
                .path
                .iter_mut()
                .for_each(|point| point.potential = reduced_potential(&problem.polytope, gap, point));
            end.potential = trajectory.path.last().and_then(|point| point.potential);
        }
        if let Some(arrival) = &mut trajectory.asymptotics {
            let vanishing = arrival.tight.iter().filter(|&number| trajectory.slacks[number - 1] > 0.0);
            let weight = vanishing.map(|number| problem.polytope.weight(number - 1)).sum();
            arrival.lyapunov = lyapunov;
            arrival.predicted_rate = self.predicted_rate(weight, position.frame().total_weight());
            if progress == Progress::Arrived && self.iterations.is_none() {
                let later = Asymptotics::measure(problem, limit, Some(law.barrier()), position.state());
                arrival.direction =
                    later.filter(|_| arrival.period == Some(1)).map_or_else(Vec::new, |later| later.direction);
            }
        }
        trajectory
    }
}

impl PrimalDual {
    /// Runs the method on `problem`. The multipliers are the path's dual estimates.
    pub fn run(&self, problem: &Problem) -> Result<Trajectory> {
        self.clone().fitted_to(&problem.polytope).trace(problem, PATH_NUMBERS, &mut ())
    }

    /// Runs the method, and calls `on_step` with each iterate after the start. Breaking cancels the run.
    pub fn watch(&self, problem: &Problem, on_step: impl FnMut(&Step<'_>) -> ControlFlow<()>) -> Result<Trajectory> {
        self.clone().fitted_to(&problem.polytope).trace(problem, PATH_NUMBERS, &mut Watch(on_step))
    }

    #[doc(hidden)]
    pub fn trace(&self, problem: &Problem, path_numbers: usize, listener: &mut dyn Listener) -> Result<Trajectory> {
        if let Some(section) = problem.section_for(self.start.as_ref())? {
            return self.trace(&section, path_numbers, listener);
        }
        let in_charts = |listener: &mut dyn Listener| {
            let mut launch = self.launch(problem)?;
            let observers = IterateObservers::of_launch(problem, &launch, path_numbers, listener);
            let mut twin = launch.chart.clone();
            let run = self.observed(problem, &mut launch.chart, &launch.limit, observers);
            Ok(checked_by_twin(run, &mut twin, |twin| self.follow_unseen(problem, twin, &launch.limit)))
        };
        let Some(rows) = self.sparse(problem)? else { return in_charts(listener) };
        let sparse = |listener: &mut dyn Listener| {
            let (mut point, limit) = self.launch_sparse(&rows)?;
            let observers =
                IterateObservers::without_chart(problem, limit.clone(), &point, SPARSE_ROOM * path_numbers, listener);
            Ok(self.observed(problem, &mut point, &limit, observers))
        };
        on_either_engine(problem.fits_chart() && self.start != Some(Start::Outside), listener, &sparse, &in_charts)
    }

    fn follow_unseen(&self, problem: &Problem, chart: &mut Chart, limit: &Limit) {
        if Position::settle_pair(chart) {
            let mut judge = Judge::new(problem, limit, &chart.evaluator.law, &chart.state);
            self.follow(chart, &mut judge, &mut |_| None);
        }
    }

    fn observed(
        &self,
        problem: &Problem,
        position: &mut dyn Position,
        limit: &Limit,
        mut observers: IterateObservers<'_>,
    ) -> Trajectory {
        let (first_mu, is_mehrotra) = (position.state().mu, self.method == PrimalDualMethod::Mehrotra);
        let mut kind = match is_mehrotra {
            true => (PathKind::new(Motion::Iterates, "Mehrotra's method", "Mehrotra's method"), StepRule::Long),
            false => (PathKind::new(Motion::Iterates, self.method, "The predictor-corrector method"), StepRule::Short),
        };
        (kind.0.starts_on_central_path, kind.0.has_law) = (!is_mehrotra, !is_mehrotra);
        let is_from_outside = self.start == Some(Start::Outside);
        let has_charts = problem.fits_chart() && !is_from_outside;
        let mut judge = Judge::new(problem, limit, position.law(), position.state());
        let status = self.follow(position, &mut judge, &mut |step| observe(&mut observers, step, has_charts));
        let outside_count = observers.outside_count;
        let mut trajectory = observers.finish(position.end(status, judge.progress), kind);
        trajectory.orbit.iter_mut().for_each(|end| end.infeasible_count = is_from_outside.then_some(outside_count));
        trajectory.mu = trajectory.path.last().and_then(|point| point.mu);
        if let Some(end) = trajectory.orbit.as_mut().filter(|_| !is_mehrotra && trajectory.status != Status::Cancelled)
        {
            end.scaled_iterations = Some(end.iterations as f64 * self.neighborhood.sqrt());
            // What that tends to is measured along the central path itself.
            let last_mu = trajectory.mu.unwrap_or(first_mu).max(self.final_mu.unwrap_or(0.0)).min(first_mu);
            let path = Flow::new(Field::CentralPath).start(Start::Central(first_mu)).time(last_mu.recip());
            let path = path.trace(problem, 0, &mut ());
            trajectory.sonnevend_integral =
                path.ok().filter(|path| path.status.is_finished()).and_then(|path| path.sonnevend_integral);
        }
        trajectory
    }
}

/// `|J| ln f - sum over J of ln slack`, where J holds the nonzero slacks, each by its weight.
fn reduced_potential(polytope: &Polytope, gap: &Gap, point: &PathPoint) -> Option<f64> {
    let (log_gap, open) = (point.log_gap(gap), point.logs().into_iter().enumerate().filter(|pair| pair.1.is_finite()));
    Some(open.map(|(index, log)| polytope.weight(index) * (log_gap - log)).sum::<f64>())
        .filter(|potential| potential.is_finite())
}
