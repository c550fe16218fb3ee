//! Iterates from elsewhere past the observers, each as far as its digits and its place allow.

use super::driver::Traced;
use crate::error::Result;
use crate::fields::{Barrier, State};
use crate::observers::{
    Asymptotics, IterateObservers, Listener, Motion, Observers, PathKind, PathPoint, Trajectory, room,
};
use crate::paths::{Engine, Iterates, Limit, PathEnd, Progress, RowReader, Standing, Status, Step, StepRule};
use crate::problem::Problem;
use crate::text::{counted, grouped};

/// Of more points outside the set, every other one goes, as often as needed.
const MOST_OUTSIDE: usize = 500;

/// What the rows have shown, beside what the observers keep.
#[derive(Default)]
struct RowsSeen {
    outside: Vec<PathPoint>,
    outside_count: u64,
    halvings: u32,
    inside: Option<State>,
    resolved: Option<State>,
    /// That of the last row inside, and the greatest.
    proximity: Option<f64>,
    farthest: Option<f64>,
}

impl RowsSeen {
    fn add_outside(&mut self, state: &State, is_last: bool) {
        if is_last || self.outside_count.trailing_zeros() >= self.halvings {
            self.outside.push(PathPoint::new(state.x.clone(), state, 0.0));
        }
        self.outside_count += 1;
        if self.outside.len() > MOST_OUTSIDE && !is_last {
            (self.outside, self.halvings) = (self.outside.drain(..).step_by(2).collect(), self.halvings + 1);
        }
    }

    fn add_inside(
        &mut self,
        reader: &mut RowReader<'_>,
        standing: Standing,
        observers: &mut IterateObservers<'_>,
    ) -> Option<Status> {
        let proximity = (standing >= Standing::Inside).then(|| reader.proximity()).flatten();
        let (tableau, state) = (Some(&reader.chart.tableau), &reader.chart.state);
        let stopped = self.inside.as_ref().and_then(|last| observers.all.step(&mut Step::jump(tableau, last, state)));
        if standing == Standing::Resolved && proximity.is_some() {
            observers.note(&Step::jump(tableau, self.resolved.as_ref().unwrap_or(state), state));
            self.resolved = Some(state.clone());
        }
        observers.all.annotate(state.time, |point| (point.proximity, point.x) = (proximity, state.x.clone()));
        self.farthest = self.farthest.into_iter().chain(proximity).reduce(f64::max);
        (self.inside, self.proximity) = (Some(state.clone()), proximity);
        stopped
    }

    /// Says where the rows stop telling a direction, if that is before their end.
    fn limit(&self, digits: i32) -> Option<String> {
        let resolved = self.resolved.as_ref().map(|state| state.time as u64);
        (self.inside.as_ref()?.time as u64 > resolved.unwrap_or(0) || resolved.is_none()).then(|| {
            let (rows, taken) = match resolved {
                Some(last) => (format!("after iteration {}, each point inside", grouped(last)), "so the direction and the rate are taken there"),
                None => ("each point".to_owned(), "so no direction or rate is measured"),
            };
            format!("{rows} has a slack that is zero, or that rounding leaves under {digits} digits, {taken}; a method that keeps its own slacks can give them as `slacks`, which `b - A x` cannot replace")
        })
    }
}

impl Traced for Iterates {
    const CROSSES_LINES: bool = false;

    fn in_charts(&self, problem: &Problem, path_numbers: usize, listener: &mut dyn Listener) -> Result<Trajectory> {
        let (mut reader, geometry, count) = (self.reader(problem)?, problem.geometry()?, self.rows.len());
        let best = geometry.optimum.clone().filter(|_| problem.polytope.objective.is_some());
        let radius = problem.radius_for_run(self.visit_radius, problem.visit_radius(self.visit_radius)?);
        let limit = Limit::new(problem, best, geometry.interior_slacks.clone(), geometry.gradients.clone(), radius);
        // The observers begin at the first row inside. If there is none, they get a point that is taken out again.
        let mut start = reader.clone();
        let start =
            if (0..count).any(|row| start.read(row) != Standing::Outside) { start.chart } else { reader.chart.clone() };
        let all = Observers::new(
            problem,
            limit.clone(),
            (Some(&start.tableau), &start.state),
            room(problem, path_numbers),
            listener,
        );
        let mut observers = IterateObservers::around((all, path_numbers), problem, &start);
        (observers.noise, observers.prices) =
            (reader.digits.sharpness().recip(), prices(problem, &limit).unwrap_or_default());
        let mut tally = RowsSeen::default();
        let stopped = (0..count).find_map(|row| {
            let standing = reader.read(row);
            let has_inside = tally.inside.is_some();
            let stopped = if standing == Standing::Outside {
                tally.add_outside(&reader.chart.state, row + 1 == count);
                None
            } else {
                tally.add_inside(&mut reader, standing, &mut observers)
            };
            // The observers see only steps from one row inside to another, but a watcher sees every row after the first.
            let is_unseen = row > 0 && (standing == Standing::Outside || !has_inside);
            let step = Step::jump(None, &reader.chart.state, &reader.chart.state);
            stopped.or_else(|| is_unseen.then(|| observers.all.show(&step)).flatten())
        });
        let ending = PathEnd {
            status: stopped.unwrap_or(Status::ReachedIterations),
            state: tally
                .inside
                .clone()
                .unwrap_or_else(|| State { x: start.tableau.coordinates(&start.state.slacks), ..start.state }),
            progress: Progress::Moving,
            factorizations: reader.chart.evaluator.factorizations(),
            engine: Engine::Charts,
        };
        let mut run = observers.finish(ending, (PathKind::new(Motion::Iterates, "", "The method"), StepRule::Short));
        run.warnings.extend_from_slice(&self.warnings);
        run.warnings.extend(tally.limit(reader.digits.wanted));
        Ok(completed(run, tally, (problem, &limit), reader.chart.state))
    }
}

/// The center of all proofs of the optimum, which prices every slack that vanishes there.
fn prices(problem: &Problem, limit: &Limit) -> Option<Vec<(usize, f64)>> {
    let face = problem.dual_face(&limit.goal.as_ref()?.point)?;
    let prices = face.point.tight.iter().map(|pair| pair.0).zip(Barrier::LOG.multipliers(&face)?);
    Some(prices.filter(|pair| pair.1 > 0.0).collect())
}

/// With the points outside, the `last` row as its end, and the arrival of the last row that shows one.
fn completed(mut run: Trajectory, tally: RowsSeen, (problem, limit): (&Problem, &Limit), last: State) -> Trajectory {
    if tally.inside.is_none() {
        let cause = if problem.equation_count() > 0 {
            "; a point that misses an equation by over 1e-9 of its terms counts as outside"
        } else {
            ""
        };
        run.warnings.push(format!("no point lies in the set, of {}{cause}", counted(tally.outside_count, "row")));
        (run.path, run.visits, run.visit_count, run.farthest_visit) = Default::default();
    }
    if let Some(point) = run.path.last_mut() {
        point.proximity = tally.proximity;
        point.dual_estimate.take_if(|_| tally.resolved.as_ref().is_none_or(|state| state.time != point.time));
    }
    for mut point in tally.outside {
        let at = run.point_at(point.time);
        point.arc_length = at.checked_sub(1).map_or(0.0, |before| run.path[before].arc_length);
        point.price(&problem.polytope, None);
        run.path.insert(at, point);
    }
    run.log_gaps = limit.gap().map(|gap| run.path.iter().map(|point| point.log_gap(gap)).collect());
    run.asymptotics =
        tally.resolved.and_then(|state| Asymptotics::measure(problem, limit, Some(&Barrier::LOG), &state));
    if let Some(end) = &mut run.orbit {
        (end.iterations, end.infeasible_count, end.proximity) =
            (last.time as u64, Some(tally.outside_count), tally.farthest);

        run.asymptotics.iter_mut().for_each(|arrival| (arrival.rate, arrival.period) = (end.rate, end.period));
    }
    Trajectory {
        time: last.time,
        steps: last.time as u64,
        objective: run.path.last().map_or(0.0, |point| point.objective),
        log10_slacks: last.slacks.iter().map(|slack| slack.log10()).collect(),
        x: last.x,
        slacks: last.slacks,
        starts_at_vertex: false,
        ..run
    }
}
