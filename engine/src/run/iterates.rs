//! Orbits and primal-dual methods past the observers.

use super::driver::{SparseTrace, Traced};
use super::first_order;
use super::twin::checked_by_twin;
use crate::error::Result;
use crate::fields::{Field, Law};
use crate::observers::{Asymptotics, IterateObservers, Listener, Motion, PathKind, PathPoint, Trajectory};
use crate::paths::{
    Flow, Judge, Limit, LongRun, Multipliers, Orbit, Pdhg, Position, PrimalDual, PrimalDualMethod, Progress, Status,
    StepRule,
};
use crate::polytope::Polytope;
use crate::problem::{Gap, Problem, Start};

const OUTRUNS_MU: &str = "long steps outrun mu, so any of them may throw the point back from the optimum; a smaller `shrink` or `step` prevents that";

impl Traced for Orbit {
    fn origin(&self) -> Option<&Start> {
        Some(&self.start)
    }

    fn in_charts(&self, problem: &Problem, path_numbers: usize, listener: &mut dyn Listener) -> Result<Trajectory> {
        let mut launch = self.launch(problem)?;
        let observers = IterateObservers::of_launch(problem, &launch, None, path_numbers, listener);
        let mut twin = launch.chart.clone();
        let run = self.observed(problem, &mut launch.chart, &launch.limit, observers);
        Ok(checked_by_twin(run, &mut twin, |twin| {
            if twin.settle(|_, _, _| {}) {
                let mut judge = Judge::new(problem, &launch.limit, twin.law(), &twin.state);
                self.follow(twin, &mut judge, false, &mut |_| None);
            }
        }))
    }

    fn without_chart<'a>(&'a self, problem: &'a Problem) -> Result<Option<SparseTrace<'a>>> {
        let Some(rows) = self.sparse(problem)? else { return Ok(None) };
        Ok(Some(Box::new(move |path_numbers, listener| {
            let (mut point, limit) = self.launch_sparse(&rows)?;
            let mut observers =
                IterateObservers::without_chart(problem, &limit, (&point, None), path_numbers, listener);
            observers.all.may_fall_back = problem.fits_chart();
            Ok(self.observed(problem, &mut point, &limit, observers))
        })))
    }
}

impl Orbit {
    fn observed(
        &self,
        problem: &Problem,
        position: &mut dyn Position,
        limit: &Limit,
        mut observers: IterateObservers<'_>,
    ) -> Trajectory {
        let (law, shows_all) = (position.law().clone(), observers.all.are_watched());
        let mut judge = Judge::new(problem, limit, &law, position.state());
        let status = self.follow(position, &mut judge, shows_all, &mut |step| observers.step(step));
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

impl Traced for PrimalDual {
    fn origin(&self) -> Option<&Start> {
        self.start.as_ref()
    }

    fn has_charts(&self, problem: &Problem) -> bool {
        self.method != PrimalDualMethod::Pdhg && problem.has_charts_for(self.origin())
    }

    fn in_charts(&self, problem: &Problem, path_numbers: usize, listener: &mut dyn Listener) -> Result<Trajectory> {
        let (mut launch, mut multipliers) = self.launch(problem)?;
        let observers = IterateObservers::of_launch(problem, &launch, Some(&multipliers), path_numbers, listener);
        let mut twin = launch.chart.clone();
        let run = self.observed(problem, (&mut launch.chart, multipliers.clone()), &launch.limit, observers);
        Ok(checked_by_twin(run, &mut twin, |twin| {
            if twin.settle_pair(&mut multipliers) {
                let mut judge = Judge::new(problem, &launch.limit, twin.law(), &twin.state);
                self.follow(twin, &mut multipliers, &mut judge, &mut |_| None);
            }
        }))
    }

    fn without_chart<'a>(&'a self, problem: &'a Problem) -> Result<Option<SparseTrace<'a>>> {
        if self.method == PrimalDualMethod::Pdhg {
            return Ok(Some(Box::new(move |path_numbers, listener| {
                Ok(first_order::trace(Pdhg::new(self, problem)?, problem, path_numbers, listener))
            })));
        }
        let Some(rows) = self.sparse(problem)? else { return Ok(None) };
        Ok(Some(Box::new(move |path_numbers, listener| {
            let ((mut point, limit), multipliers) = self.launch_sparse(&rows)?;
            let mut observers =
                IterateObservers::without_chart(problem, &limit, (&point, Some(&multipliers)), path_numbers, listener);
            observers.all.may_fall_back = problem.has_charts_for(self.origin());
            Ok(self.observed(problem, (&mut point, multipliers), &limit, observers))
        })))
    }
}

impl PrimalDual {
    fn observed(
        &self,
        problem: &Problem,
        (position, mut multipliers): (&mut dyn Position, Multipliers),
        limit: &Limit,
        mut observers: IterateObservers<'_>,
    ) -> Trajectory {
        let (first_mu, is_mehrotra) = (position.state().mu, self.method == PrimalDualMethod::Mehrotra);
        let mut kind = match is_mehrotra {
            true => (PathKind::new(Motion::Iterates, "Mehrotra's method", "Mehrotra's method"), StepRule::Long),
            false => (PathKind::new(Motion::Iterates, self.method, "The predictor-corrector method"), StepRule::Short),
        };
        kind.0.starts_on_central_path = !is_mehrotra;
        kind.0.has_law = !is_mehrotra;
        let is_from_outside = self.start == Some(Start::Outside);
        let mut judge = Judge::new(problem, limit, position.law(), position.state());
        let status = self.follow(position, &mut multipliers, &mut judge, &mut |step| observers.step(step));
        let outside_count = observers.outside_count;
        let mut trajectory = observers.finish(position.end(status, judge.progress), kind);
        if let Some(end) = &mut trajectory.orbit {
            end.infeasible_count = is_from_outside.then_some(outside_count);
            end.rotation = (end.period == Some(1)).then_some(0.0);
        }
        trajectory.measure_residuals(problem, limit, true);
        trajectory.mu = trajectory.path.last().and_then(|point| point.mu);
        if let Some(end) = trajectory.orbit.as_mut().filter(|_| !is_mehrotra && trajectory.status != Status::Cancelled)
        {
            let neighborhood = *end.neighborhood.insert(self.width(problem.polytope.weights.as_deref()));
            end.scaled_iterations = Some(end.iterations as f64 * neighborhood.sqrt());
            // What that tends to is measured along the central path itself.
            let last_mu = trajectory.mu.unwrap_or(first_mu).max(self.final_mu.unwrap_or(0.0)).min(first_mu);
            let path = Flow::new(Field::CentralPath).start(Start::Central(first_mu)).time(last_mu.recip());
            let path = path.without_multipliers().trace(problem, 0, &mut ());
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
