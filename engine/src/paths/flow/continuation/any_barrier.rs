//! The same walk along the gradient's line for any barrier but the logarithm, whose slacks are known by their logarithms.

use super::line::{distance_for, pivot, share_at, time_for};
use super::segment::{REFINED_TOLERANCE, SAMPLE_TOLERANCE};
use super::walk::MOST_GROWTH;
use crate::algebra::{from_log, peak};
use crate::fields::{Chart, LARGEST_FACTOR, State, Stiffness, Terms, halved};
use crate::paths::flow::anchor::Anchor;
use crate::paths::flow::method::Course;
use crate::paths::step::{Curve, Sink, Status, Step};
use crate::polytope::{BALANCE, Tableau};

/// `None` if it stalls.
pub(super) fn follow(chart: &mut Chart, course: Course, anchor: &mut Anchor, sink: Sink<'_>) -> Option<Status> {
    chart.evaluator.is_graded = false;
    let stiffness = chart.evaluator.stiffness.as_ref()?;
    let (mut gradient, mut terms) = (stiffness.gradient(&chart.tableau, &chart.state), stiffness.tight.clone());
    let (mut next, mut next_gradient, mut next_terms) = (chart.state.clone(), gradient.clone(), terms.clone());
    let (mu, direction, mut remaining, mut growth) = (chart.state.mu, 1.0_f64.copysign(course.time), course.time, 1.0);
    let farthest = if direction * mu > 0.0 { (1.0 - 1.0 / LARGEST_FACTOR) / mu } else { f64::MAX };
    loop {
        let Chart { tableau, state, evaluator } = &mut *chart;
        let (stiffness, costs, to_end) =
            (evaluator.stiffness.as_mut()?, tableau.reduced_costs(), distance_for(mu, remaining));
        let longest = stiffness.longest_step(tableau, state, &terms, direction).min(farthest).min(to_end.abs());
        let distance = halved(direction * longest).find(|&distance| {
            for (column, next) in next_gradient.iter_mut().enumerate() {
                *next = (1.0 - mu * distance) * gradient[column] + distance * costs[column];
            }
            stiffness.attempt(tableau, (state, &terms), &mut next, (distance, &next_gradient), course.tolerance)
                && stiffness.factor(false)
                && stiffness.write_rates(tableau, &mut next, (mu, costs), false)
        })?;
        let elapsed = if distance == to_end { remaining } else { time_for(mu, distance) };
        (remaining, next.time) = (remaining - elapsed, state.time + elapsed);
        let is_balanced = peak(&stiffness.peaks) <= BALANCE;
        next_terms.copy_from_slice(&stiffness.tight);
        growth *= anchor.growth(tableau, state, &next);
        anchor.decay += mu * elapsed;

        let (from, to, gradients) = (&*state, &next, [&gradient[..], &next_gradient]);
        let mut curve =
            Stretch { tableau, stiffness, from, to, terms: [&terms, &next_terms], gradients, distance, extremes: None };
        let outcome =
            sink(&mut Step { tableau: Some(tableau), from, to, elapsed, curve: Some(&mut curve), turned: None });
        std::mem::swap(state, &mut next);
        std::mem::swap(&mut gradient, &mut next_gradient);
        std::mem::swap(&mut terms, &mut next_terms);
        if outcome.is_some() || distance == to_end {
            return outcome.or(Some(Status::ReachedTime));
        }
        if !is_balanced {
            chart
                .settle(|tableau, row, column| pivot(&mut gradient, tableau.coefficients(row), column))
                .then_some(())?;
            terms.copy_from_slice(&chart.evaluator.stiffness.as_ref()?.tight);
        }
        if growth > MOST_GROWTH {
            anchor.restore(&chart.tableau, &chart.state, &mut gradient);
            growth = 1.0;
        }
    }
}

/// The exact path between the ends of a step.
struct Stretch<'a> {
    tableau: &'a Tableau,
    stiffness: &'a mut Stiffness,
    from: &'a State,
    to: &'a State,
    terms: [&'a [Terms]; 2],
    gradients: [&'a [f64]; 2],
    distance: f64,
    /// The least and the greatest factor by which the barrier softens at a tight slack, once they are needed.
    extremes: Option<(f64, f64)>,
}

impl Stretch<'_> {
    /// Gives `state` the tight slacks' logarithms as if their slopes changed evenly, and returns the share of the distance.
    fn interpolate(&mut self, fraction: f64, state: &mut State) -> f64 {
        let Self { tableau, from, to, terms: [first, last], .. } = *self;
        let moving = tableau.tight().iter().enumerate().filter(|(_, index)| from.slacks[**index] > 0.0);
        let extremes = *self.extremes.get_or_insert_with(|| {
            let ratio = |column: usize| {
                (first[column].log_stiffness - last[column].log_stiffness).exp() * first[column].span()
                    / last[column].span()
            };
            moving.clone().fold((1.0_f64, 1.0_f64), |(least, most), (column, _)| {
                (least.min(ratio(column)), most.max(ratio(column)))
            })
        });
        let share = share_at(fraction, extremes);
        state.logs.clone_from(&from.logs);
        for (column, &index) in moving {
            let whole = self.stiffness.fall(first[column], to.logs[index] - from.logs[index]);
            state.logs[index] += self.stiffness.shift(first[column], share * whole);
        }
        share
    }

    fn solve(&mut self, fraction: f64, state: &mut State, tolerance: f64) {
        let share = self.interpolate(fraction, state);
        let between: Vec<f64> = self.gradients[0]
            .iter()
            .zip(self.gradients[1])
            .map(|(start, end)| (1.0 - share) * start + share * end)
            .collect();
        if !self.stiffness.correct(self.tableau, state, &between, tolerance) {
            self.interpolate(fraction, state);
            self.stiffness.place(self.tableau, state);
        }
        state.time = self.from.time + time_for(self.from.mu, share * self.distance);
    }
}

impl Curve for Stretch<'_> {
    fn sample(&mut self, fraction: f64, state: &mut State) {
        self.solve(fraction, state, SAMPLE_TOLERANCE);
    }

    fn refine(&mut self, fraction: f64, state: &mut State) {
        self.solve(fraction, state, REFINED_TOLERANCE);
    }

    fn estimate(&mut self, fraction: f64, state: &mut State) {
        self.interpolate(fraction, state);
        self.tableau.tight().iter().for_each(|&index| state.slacks[index] = from_log(state.logs[index]));
    }
}
