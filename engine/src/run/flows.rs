//! Flows and simplex paths past the observers.

use super::driver::{SparseTrace, Traced};
use crate::error::Result;
use crate::fields::{Compass, Field, State};
use crate::limits::FLOW_STEPS;
use crate::observers::{
    DriftMeter, DualEstimator, Listener, Motion, Observers, PathKind, Sample, Trajectory, TurnMeter, doubts,
};
use crate::paths::{Flow, Judge, Method, Progress, SimplexPath, SparseFlow, Status, Step, Walked};
use crate::polytope::Tableau;
use crate::problem::{DualEstimate, Problem, Start};
use crate::text::{exact, listed};

/// Unless it is asked for, a flow's turning is given up after so many steps, or operations of
/// factoring. It is not begun on a tour of a higher dimension.
const MEASURED_STEPS: f64 = 2e4;
const MEASURED_OPERATIONS: f64 = 1e9;
const MEASURED_TOUR: usize = 5;

impl Traced for SimplexPath {
    const CROSSES_LINES: bool = false;

    fn in_charts(&self, problem: &Problem, path_numbers: usize, listener: &mut dyn Listener) -> Result<Trajectory> {
        let (mut launch, guide) = self.launch(problem)?;
        let mut observers = Observers::of_launch(problem, &launch, path_numbers, listener);
        let status = guide.follow(&mut launch.chart.tableau, &mut launch.chart.state, &mut |step| observers.step(step));
        let progress = if status == Status::Converged { Progress::AtRest } else { Progress::Moving };
        let kind = PathKind::new(Motion::Edges, format!("simplex method, {} rule", self.rule), "The simplex method");
        Ok(observers.finish(launch.chart.ending(status, progress), kind))
    }
}

impl Traced for Flow {
    fn origin(&self) -> Option<&Start> {
        Some(&self.start)
    }

    fn without_chart<'a>(&'a self, problem: &'a Problem) -> Result<Option<SparseTrace<'a>>> {
        let Some(flow) = self.sparse(problem)? else { return Ok(None) };
        Ok(Some(Box::new(move |path_numbers, listener| self.trace_sparse(&flow, problem, path_numbers, listener))))
    }

    fn in_charts(&self, problem: &Problem, path_numbers: usize, listener: &mut dyn Listener) -> Result<Trajectory> {
        // Only the sparse engine can follow projective rescaling by continuation.
        let is_projective = matches!(self.field.kind, Field::ProjectiveRescaling { .. });
        if is_projective && self.method.is_some() && self.sparse(problem)?.is_some() {
            return Self { method: None, ..self.clone() }.in_charts(problem, path_numbers, listener);
        }
        let mut launch = self.launch(problem)?;
        let (mut observers, chart) =
            (Observers::of_launch(problem, &launch, path_numbers, listener), &mut launch.chart);
        let mut judge = Judge::new(problem, &launch.limit, &chart.evaluator.demand.law, &chart.state);
        let is_whole =
            self.time == f64::INFINITY && self.field.kind == Field::LinearRescaling && self.max_steps == FLOW_STEPS;
        if is_whole && self.start == Start::Tour {
            observers.expect_edges((chart.tableau.dimension() as f64).exp2());
        }
        if let Some(most_steps) = self.steps_to_measure(&chart.tableau) {
            let start = Step::jump(Some(&chart.tableau), &chart.state, &chart.state);

            observers.measure_turning(
                TurnMeter::new(self, &problem.polytope, &start, Some(Compass::new(chart))),
                most_steps,
            );
        }
        let mut drift = DriftMeter::new(&self.field.barrier, &chart.state);
        let followed = self.follow(chart, &mut judge, &mut |step| {
            drift.step(step);
            observers.step(step)
        });
        let status = followed.status;
        let (drift, fault) = (Some(drift.finish(&chart.tableau, &chart.state)), chart.evaluator.fault());
        let mut run =
            observers.finish(chart.ending(status, judge.progress), PathKind::along(Motion::Flow, &self.field));
        run.warnings.extend(fault.filter(|_| !status.is_finished()));
        if self.has_multipliers {
            let mut estimator = DualEstimator::new(problem, self.field.barrier.clone());
            // A point within a step has no rates, and few points are kept in the end. So the chart goes back over those.
            chart.evaluator.demand.may_scale = true;
            let mut multipliers = |state: &State| {
                if self.field.kind == Field::CentralPath {
                    return estimator.on_central_path(state);
                }
                chart.state.copy_slacks(state);
                chart.settle_fully().then(|| estimator.of_field(Some(&chart.tableau), &chart.state)).flatten()
            };
            for point in run.path.iter_mut().rev() {
                point.dual_estimate = multipliers(&point.state());
            }
            self.add_samples(&mut run, problem, &followed.samples, multipliers);
        }
        Ok(self.judged(run, self.chart_method(), drift, followed.uncertainty))
    }
}

impl Flow {
    fn trace_sparse(
        &self,
        flow: &SparseFlow<'_>,
        problem: &Problem,
        path_numbers: usize,
        listener: &mut dyn Listener,
    ) -> Result<Trajectory> {
        let limit = flow.limit()?;
        let walk = flow.begin(&limit)?;
        let mut judge = Judge::new(problem, &limit, &flow.law(), walk.start());
        let mut observers = Observers::new(problem, limit.clone(), (None, walk.start()), path_numbers, listener);
        if flow.measures_turning {
            let start = Step::jump(None, walk.start(), walk.start());
            observers.measure_turning(TurnMeter::new(self, &problem.polytope, &start, None), u64::MAX);
        }
        observers.may_fall_back = problem.fits_chart();
        let mut estimator = DualEstimator::new(problem, self.field.barrier.clone());
        let mut multipliers = |state: &State| match self.field.kind {
            _ if !self.has_multipliers => None,
            Field::CentralPath => estimator.on_central_path(state),
            _ => estimator.of_field(None, state),
        };
        observers.annotate(walk.start().time, |point| point.dual_estimate = multipliers(walk.start()));
        let Walked { end, samples, drift, doubt } = walk.follow(&mut judge, &mut |step| {
            let stopped = observers.step(step);
            observers.annotate(step.to.time, |point| point.dual_estimate = multipliers(step.to));
            stopped
        });
        let last = multipliers(&end.state);
        let mut run = observers.finish(end, PathKind::along(Motion::Flow, &self.field));
        run.warnings.extend(doubt);
        if let Some(end) = run.path.last_mut() {
            end.dual_estimate = last;
        }
        self.add_samples(&mut run, problem, &samples, multipliers);
        Ok(self.judged(run, Method::Continuation, Some(drift), 0.0))
    }

    /// Gives `run` the samples that were `reached`, in the order asked for.
    fn add_samples(
        &self,
        run: &mut Trajectory,
        problem: &Problem,
        reached: &[State],
        mut multipliers: impl FnMut(&State) -> Option<DualEstimate>,
    ) {
        let mut missed = Vec::new();
        for &asked in &self.samples {
            let time = self.time_of_sample(asked);
            let Ok(position) = reached.binary_search_by(|state| state.time.abs().total_cmp(&time.abs())) else {
                missed.push(exact(asked));
                continue;
            };
            let (state, mu) = (&reached[position], (self.field.kind == Field::CentralPath).then_some(asked));
            run.samples.push(Sample::new(&problem.polytope, state.clone(), mu, multipliers(state)));
        }
        if !missed.is_empty() {
            run.warnings
                .push(format!("these samples are left out, since the path ended before them: {}", listed(missed, 6)));
        }
    }

    /// `uncertainty` is what rounding the start could do to a slack at the end.
    fn judged(&self, mut run: Trajectory, method: Method, drift: Option<f64>, uncertainty: f64) -> Trajectory {
        let doubts = if run.status.is_finished() { doubts(drift, uncertainty, self.tolerance) } else { Vec::new() };
        let status = if doubts.is_empty() { run.status } else { Status::Drifted };
        run.warnings.extend(doubts);
        let dual_estimate = run.path.last().and_then(|end| end.dual_estimate.clone());
        Trajectory { status, drift, dual_estimate, method: Some(method), ..run }
    }

    fn steps_to_measure(&self, tableau: &Tableau) -> Option<u64> {
        let operations = tableau.frame().inequalities.len() as f64 * (tableau.dimension() as f64).powi(2);
        match self.curvature {
            Some(is_wanted) => is_wanted.then_some(u64::MAX),
            None if self.field.kind == Field::CentralPath => Some(u64::MAX),
            None if self.start == Start::Tour && tableau.dimension() > MEASURED_TOUR => None,
            None => Some(MEASURED_STEPS.min(MEASURED_OPERATIONS / operations) as u64),
        }
    }
}
