//! Iterates from elsewhere past the observers, each as far as its digits allow.

use std::collections::VecDeque;

use super::driver::Traced;
use crate::algebra::OBSERVED;
use crate::error::Result;
use crate::fields::{Barrier, State};
use crate::observers::{
    Approach, ApproachMeter, Asymptotics, DualEstimator, IterateObservers, Listener, Motion, Observers, PathKind,
    Trajectory, dual_residual, period_of_points, room,
};
use crate::paths::{
    Engine, Iterates, LAST_ITERATES, Limit, PathEnd, Progress, RowForm, RowReader, Standing, Status, Step, StepRule,
};
use crate::problem::{DualEstimate, Problem};
use crate::text::{counted, grouped};

/// The rows since a slack last changed its sign whose slacks all have digits enough for a direction and a rate.
struct Resolved {
    since: f64,
    last: State,
}

struct Study<'a> {
    iterates: &'a Iterates,
    problem: &'a Problem,
    reader: RowReader<'a>,
    observers: IterateObservers<'a>,
    meter: ApproachMeter,
    /// It completes multipliers that are given for the inequalities alone.
    estimator: Option<DualEstimator<'a>>,
    resolved: Option<Resolved>,
    last_points: VecDeque<Vec<f64>>,
    outside_count: u64,
    /// That of the last row, and the greatest.
    proximity: Option<f64>,
    farthest: Option<f64>,
}

impl Traced for Iterates {
    const CROSSES_LINES: bool = false;

    fn in_charts(&self, problem: &Problem, path_numbers: usize, listener: &mut dyn Listener) -> Result<Trajectory> {
        let mut reader = self.reader(problem)?;
        let standing = reader.read(0)?;
        let start = (reader.tableau(), &reader.state);
        let all = Observers::new(problem, reader.limit.clone(), start, room(problem, path_numbers), listener);
        let mut observers = IterateObservers::around((all, path_numbers), problem, &Barrier::LOG);
        observers.noise = reader.digits.sharpness().recip();
        observers.prices = prices(problem, &reader.limit).unwrap_or_default();
        let lacks_equations = self.equation_duals.is_none() && problem.equation_count() > 0;
        let mut study = Study {
            iterates: self,
            problem,
            meter: ApproachMeter::new(reader.sharpness(), false),
            estimator: lacks_equations.then(|| DualEstimator::new(problem, Barrier::LOG)),
            reader,
            observers,
            resolved: None,
            last_points: VecDeque::new(),
            outside_count: 0,
            proximity: None,
            farthest: None,
        };
        study.see(0, standing);
        let (mut row, mut stopped) = (0, None);
        while stopped.is_none() && row + 1 < study.reader.length {
            row += 1;
            let previous = std::mem::take(&mut study.reader.state);
            let standing = study.reader.read(row)?;
            stopped = study.observers.all.step(&mut Step::jump(study.reader.tableau(), &previous, &study.reader.state));
            study.see(row, standing);
        }
        Ok(study.finish(row, stopped.unwrap_or(Status::ReachedIterations)))
    }
}

/// The center of all proofs of the optimum, which prices every slack that vanishes there.
fn prices(problem: &Problem, limit: &Limit) -> Option<Vec<(usize, f64)>> {
    let face = problem.dual_face(&limit.goal.as_ref()?.point)?;
    let prices = face.point.tight.iter().map(|pair| pair.0).zip(Barrier::LOG.multipliers(&face)?);
    Some(prices.filter(|pair| pair.1 > 0.0).collect())
}

fn own_duals(iterates: &Iterates, row: usize, estimator: Option<&mut DualEstimator<'_>>) -> Option<DualEstimate> {
    let inequalities = &iterates.inequality_duals.as_ref()?[row];
    let equations = iterates.equation_duals.as_ref().map_or_else(Vec::new, |rows| rows[row].clone());
    Some(match estimator {
        Some(estimator) => estimator.with_equations(inequalities),
        None => DualEstimate { inequalities: inequalities.clone(), equations },
    })
}

impl Study<'_> {
    /// Takes in the row that has just been read.
    fn see(&mut self, row: usize, standing: Standing) {
        let is_outside = self.reader.state.is_outside();
        self.outside_count += u64::from(is_outside);
        self.proximity = (!is_outside && standing >= Standing::Rough).then(|| self.reader.proximity()).flatten();
        self.farthest = self.farthest.into_iter().chain(self.proximity).reduce(f64::max);
        self.follow_slacks(standing);
        let Self { iterates, reader, estimator, proximity, .. } = self;
        let state = &reader.state;
        let pair = iterates.inequality_duals.as_ref().map(|rows| (&state.slacks[..], &rows[row][..]));
        self.meter.see(state.time as u64, pair, || reader.numbers(row));
        self.observers.all.annotate(state.time, |point| {
            (point.proximity, point.x) = (*proximity, state.x.clone());
            point.dual_estimate = own_duals(iterates, row, estimator.as_mut()).or(point.dual_estimate.take());
        });
        if reader.length - row <= LAST_ITERATES {
            self.last_points.push_back(state.x.clone());
        }
    }

    /// Shows a resolved row to the observers of directions and gaps. Points outside count by the sizes of their slacks.
    fn follow_slacks(&mut self, standing: Standing) {
        let (state, gap) = (&self.reader.state, self.reader.limit.gap());
        let has_left = |resolved: &Resolved| match standing {
            Standing::Resolved => resolved
                .last
                .slacks
                .iter()
                .zip(&state.slacks)
                .any(|(a, b)| (*a < 0.0) != (*b < 0.0) && *a != 0.0 && *b != 0.0),
            _ => {
                gap.is_some_and(|gap| gap.at(&state.mirrored().slacks) > 2.0 * gap.at(&resolved.last.mirrored().slacks))
            }
        };
        if self.resolved.take_if(|resolved| has_left(resolved)).is_some() {
            self.observers.forget();
        }
        if standing != Standing::Resolved {
            return;
        }
        let previous = self.resolved.as_ref().map_or(state, |resolved| &resolved.last);
        match self.reader.tableau() {
            Some(tableau) if !previous.is_outside() => self.observers.note(&Step::jump(Some(tableau), previous, state)),
            _ => self.observers.look(&Step::jump(None, &previous.mirrored(), &state.mirrored())),
        }
        let since = self.resolved.as_ref().map_or(state.time, |resolved| resolved.since);
        self.resolved = Some(Resolved { since, last: state.clone() });
    }

    fn finish(mut self, last_row: usize, status: Status) -> Trajectory {
        let (problem, limit, last) = (self.problem, &self.reader.limit, &self.reader.state);
        let engine = if problem.fits_chart() { Engine::Charts } else { Engine::Sparse };
        let factorizations = self.reader.factorizations();
        let ending = PathEnd { status, state: last.clone(), progress: Progress::Moving, factorizations, engine };
        let mut run =
            self.observers.finish(ending, (PathKind::new(Motion::Iterates, "", "The method"), StepRule::Short));
        (run.steps, run.starts_at_vertex) = (last.time as u64, false);

        let own = own_duals(self.iterates, last_row, self.estimator.as_mut());
        let is_estimated =
            self.resolved.as_ref().is_some_and(|resolved| !resolved.last.is_outside()) && problem.fits_chart();
        run.dual_estimate = own.clone().or(run.dual_estimate.filter(|_| is_estimated));
        if let Some(point) = run.path.last_mut() {
            let is_resolved = self.resolved.as_ref().is_some_and(|resolved| resolved.last.time == last.time);
            point.dual_estimate = run.dual_estimate.clone().filter(|_| own.is_some() || is_resolved);
            point.proximity = self.proximity;
        }
        run.measure_residuals(problem, limit, own.is_some());
        run.seeks_optimum = seeks_optimum(&run);

        let (fitted, first) = (self.meter.approach(), run.path[0].time);
        let spirals = fitted.is_some_and(|approach| approach.rotation > Some(0.0));
        let resolved = self.resolved.filter(|_| !spirals || self.outside_count == 0);
        let (mut is_by_slacks, is_sublinear) = (false, is_sublinear(&run, resolved.as_ref()));
        if let Some(end) = &mut run.orbit {
            // A few rows between two crossings of the boundary, or before a face is reached, do not speak for the run.
            let last_move = self.meter.last_move().unwrap_or(first);
            is_by_slacks = resolved.as_ref().is_some_and(|Resolved { since, last }| {
                end.period.is_some() || 2.0 * (last.time - since) >= last_move.max(last.time) - first
            });
            if !is_by_slacks {
                end.rate = None;
                end.period = period_of_points(self.last_points.make_contiguous());
            }
            let by_slacks = end
                .rate
                .filter(|_| !is_sublinear)
                .map(|rate| Approach { rate, rotation: (end.period == Some(1)).then_some(0.0) });
            end.rate = by_slacks.or(fitted).map(|approach| approach.rate);
            end.rotation =
                by_slacks.and_then(|approach| approach.rotation).or(fitted.and_then(|approach| approach.rotation));
            (end.infeasible_count, end.proximity) = (Some(self.outside_count), self.farthest);
            own.iter().for_each(|duals| end.dual_estimate = duals.clone());
            self.meter.active.add_to(end);

            let arriving = resolved.as_ref().map_or(last, |resolved| &resolved.last);
            run.asymptotics =
                Asymptotics::measure(problem, limit, Some(&Barrier::LOG), arriving).filter(|_| run.seeks_optimum);
            if let Some(arrival) = &mut run.asymptotics {
                (arrival.rate, arrival.period) = (end.rate, end.period);
                if resolved.is_none() {
                    arrival.direction.clear();
                }
            }
        }

        run.warnings.extend_from_slice(&self.iterates.warnings);
        if self.reader.length < self.iterates.rows.len() {
            let (good, bad) = (self.reader.length, self.reader.length + 1);
            run.warnings
                .push(format!("row {bad} is not finite, as when a method breaks down, so the run ends at row {good}"));
        }
        let is_short_of_digits = resolved.as_ref().is_none_or(|resolved| resolved.last.time < last.time);
        if is_short_of_digits && run.seeks_optimum && (is_by_slacks || (fitted.is_none() && self.outside_count == 0)) {
            let resolved = resolved.map(|resolved| resolved.last.time as u64);
            run.warnings.push(short_of_digits(self.iterates, &self.reader, resolved));
        }
        if self.outside_count > last_row as u64 && fitted.is_none() && !is_by_slacks {
            let cause = "; a point that misses an equation by over 1e-9 of its terms counts as outside";
            let cause = if problem.equation_count() > 0 { cause } else { "" };
            run.warnings.push(format!("no point lies in the set, of {}{cause}", counted(self.outside_count, "row")));
        }
        if own.is_some_and(|duals| has_reversed_equations(problem, &duals)) {
            run.warnings.push("the last `equation_duals` fit the cost far better if they are negated; each is to be the objective's change for a unit more on its equation's right side".to_owned());
        }
        run
    }
}

/// A gap like 1/k has last steps that agree. But their rate does not hold for as long as it takes to fall by a factor e.
fn is_sublinear(run: &Trajectory, resolved: Option<&Resolved>) -> bool {
    let disagrees = || {
        let (end, gaps) = (run.orbit.as_ref()?, run.log_gaps.as_ref()?);
        let rate = end.rate.filter(|_| end.period.is_none_or(|period| period == 1))?;
        let last = run.point_at(resolved?.last.time + 0.5).checked_sub(1)?;
        let first = run.point_at((run.path[last].time + rate.recip()).max(0.0));
        let mean = (gaps[last] - gaps[first]) / (run.path[last].time - run.path[first].time);
        Some(last > first + 4 && mean < 1.1 * rate)
    };
    disagrees().unwrap_or(false)
}

/// Whether the points come nearer and nearer to the optimum, or are too few to tell.
fn seeks_optimum(run: &Trajectory) -> bool {
    let distances: Vec<f64> = run.path.iter().filter_map(|point| point.residuals.as_ref()?.distance).collect();
    if distances.len() < run.path.len().max(4) {
        return true;
    }
    let greatest = |distances: &[f64]| distances.iter().copied().fold(0.0, f64::max);
    let (earlier, later) = distances.split_at(distances.len().div_ceil(2));
    // A path may linger at a vertex for most of its iterates.
    let has_just_come = earlier.iter().all(|&distance| later[later.len() - 1] < 0.5 * distance);
    has_just_come
        || greatest(later) < 0.9 * greatest(&earlier[distances.len() / 8..])
        || greatest(later) <= OBSERVED.sqrt() * greatest(earlier)
}

/// Says where the rows stop telling a direction: after the iteration `resolved`, or from the start.
fn short_of_digits(iterates: &Iterates, reader: &RowReader<'_>, resolved: Option<u64>) -> String {
    let (rows, taken) = match resolved {
        Some(last) => {
            (format!("after iteration {}, each point", grouped(last)), "the direction and the rate are taken there")
        }
        None => ("each point".to_owned(), "no direction or rate is measured"),
    };
    let advice = match iterates.form == RowForm::Coordinates || reader.digits.are_subtracted {
        true => "; a method that keeps its own slacks can give them as `slacks`, which `b - A x` cannot replace",
        false => "",
    };
    let digits = reader.digits.wanted;
    format!("{rows} has a slack that is zero, or that rounding leaves under {digits} digits, so {taken}{advice}")
}

/// Solvers differ in the sign of an equation's multiplier.
fn has_reversed_equations(problem: &Problem, duals: &DualEstimate) -> bool {
    let reversed = DualEstimate { equations: duals.equations.iter().map(|dual| -dual).collect(), ..duals.clone() };
    10.0 * dual_residual(&problem.polytope, &reversed) < dual_residual(&problem.polytope, duals)
}
