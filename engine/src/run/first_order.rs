//! PDHG past the observers, who must cost little beside its two products with the matrix.

use crate::algebra::OBSERVED;
use crate::error::Result;
use crate::observers::{ApproachMeter, Asymptotics, Listener, Motion, Observers, OrbitEnd, PathKind, Trajectory, room};
use crate::paths::{Engine, PathEnd, Pdhg, PrimalDual, Progress, Status, Step, StepRule};
use crate::problem::Problem;

/// With more variables, a look for vertices costs more than an iteration, so only the last iterate gets one.
const MOST_FOR_VISITS: usize = 32;

impl PrimalDual {
    /// Checks the settings of PDHG, and returns its step size.
    #[doc(hidden)]
    pub fn step_of_pdhg(&self, problem: &Problem) -> Result<f64> {
        Ok(Pdhg::new(self, problem)?.step)
    }
}

pub(super) fn trace(
    mut method: Pdhg<'_>,
    problem: &Problem,
    path_numbers: usize,
    listener: &mut dyn Listener,
) -> Trajectory {
    let (limit, mut shown) = (method.limit.clone(), method.state());
    let mut observers = Observers::new(problem, limit.clone(), (None, &shown), room(problem, path_numbers), listener);
    observers.annotate(0.0, |point| point.dual_estimate = Some(method.multipliers()));
    let (has_visits, is_watched) = (method.x.len() <= MOST_FOR_VISITS, observers.are_watched());
    let (mut meter, mut outside_count) = (ApproachMeter::new(OBSERVED.recip(), !has_visits), 0);
    let status = loop {
        let numbers = || method.x.iter().chain(&method.duals).map(|&number| (number, 0.0));
        meter.see(method.iteration, Some((method.slacks(), &method.duals)), numbers);
        outside_count += u64::from(method.is_outside());
        let status = method.status();
        let mut stopped = None;
        if method.iteration > 0 && (has_visits || is_watched || status.is_some() || !observers.skips()) {
            let state = method.state();
            let mut step = Step::jump(None, &shown, &state);
            stopped = match has_visits || status.is_some() {
                true => observers.step(&mut step),
                false => observers.step_without_visits(&mut step),
            };
            observers.annotate(state.time, |point| point.dual_estimate = Some(method.multipliers()));
            shown = state;
        }
        if let Some(status) =
            stopped.or(status).or_else(|| method.is_tested().then(|| observers.tick(method.iteration))?)
        {
            break status;
        }
        method.advance();
    };

    let (last, duals) = (method.state(), method.multipliers());
    let progress = if status == Status::Converged { Progress::Arrived } else { Progress::Moving };
    let ending = PathEnd { status, progress, state: last.clone(), factorizations: 0, engine: Engine::Sparse };
    let mut kind = PathKind::new(Motion::Iterates, "PDHG", "PDHG");
    kind.has_law = false;
    let mut run = observers.finish(ending, kind);
    if let Some(point) = run.path.last_mut() {
        point.dual_estimate = Some(duals.clone());
    }
    (run.steps, run.dual_estimate) = (method.iteration, Some(duals.clone()));
    let (approach, mut end) = (meter.approach(), OrbitEnd::new(StepRule::Short, method.iteration, duals));
    end.rate = approach.map(|approach| approach.rate);
    end.rotation = approach.and_then(|approach| approach.rotation);
    end.infeasible_count = Some(outside_count);
    meter.active.add_to(&mut end);
    run.asymptotics = Asymptotics::measure(problem, &limit, None, &last).filter(|_| status != Status::Cancelled);
    if let Some(arrival) = &mut run.asymptotics {
        // A spiral has no direction of arrival.
        arrival.direction.clear();
        arrival.rate = end.rate;
        if arrival.face_dimension + arrival.dual_dimension == 0 {
            (arrival.predicted_rate, arrival.predicted_rotation) = method.predicted_spiral(&arrival.tight).unzip();
        }
    }
    run.orbit = Some(end);
    if status != Status::OutOfRange {
        run.measure_residuals(problem, &limit, true);
    }
    run
}
