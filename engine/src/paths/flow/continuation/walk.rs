//! One step after another: choosing its length, finding its end, and keeping the chart balanced.

use super::corrector::Corrector;
use super::line::{distance_for, pivot, time_for};
use super::segment::Segment;
use crate::algebra::lanes::{LANES, Padded, ZEROS, banded, each, greatest, raised, where_positive};
use crate::fields::{Chart, LARGEST_FACTOR, LOOSE_FACTOR, STRIDE, State, halved};
use crate::paths::flow::anchor::Anchor;
use crate::paths::flow::method::Course;
use crate::paths::step::{Sink, Status, Step};
use crate::polytope::BALANCE;

/// The rates only guide the steps, and tell when the path has arrived.
const GUIDE_ACCURACY: f64 = 1e-4;
/// A slack that grows magnifies the errors of y. Past this factor, the anchor is asked.
pub(super) const MOST_GROWTH: f64 = 1e4;

/// The length of a step.
#[derive(Clone, Copy)]
pub(super) struct Stride {
    distance: f64,
    elapsed: f64,
    is_last: bool,
}

pub(super) struct Walk<'a> {
    pub chart: &'a mut Chart,
    pub anchor: &'a mut Anchor,
    /// Its time is what remains.
    course: Course,
    /// y over the tight inequalities; zero for a zero slack.
    pub gradient: Padded,
    pub next_gradient: Padded,
    between: Padded,
    correction: Padded,
    /// G's column peaks at the present point. Observers move the metric elsewhere.
    peaks: Padded,
    /// The tight slacks there, and their log rates.
    slacks: Padded,
    rates: Padded,
    pub next: State,
    /// How much the slacks have grown since the anchor was asked.
    growth: f64,
}

impl<'a> Walk<'a> {
    pub fn new(chart: &'a mut Chart, anchor: &'a mut Anchor, course: Course) -> Self {
        (chart.evaluator.accuracy, chart.evaluator.is_graded) = (GUIDE_ACCURACY, false);
        let metric = &chart.evaluator.metric;
        let entry =
            |((sum, &slack), share): ((&f64, &f64), &f64)| if slack > 0.0 { (1.0 + sum) / slack / share } else { 0.0 };
        let gradient: Vec<f64> =
            metric.column_sums.iter().zip(&*metric.local).zip(&*metric.per_weight).map(entry).collect();
        let gradient = Padded::from(&gradient[..]);
        let [next_gradient, between, correction, slacks, rates] = std::array::from_fn(|_| gradient.clone());
        let (peaks, next, growth) = (metric.column_peaks.clone(), chart.state.clone(), 1.0);
        Self { chart, anchor, course, gradient, next_gradient, between, correction, peaks, slacks, rates, next, growth }
    }

    /// The same walk, on copies of its chart and anchor.
    pub fn twin<'b>(&self, chart: &'b mut Chart, anchor: &'b mut Anchor) -> Walk<'b> {
        let (gradient, peaks) = (self.gradient.clone(), self.peaks.clone());
        Walk { gradient, peaks, growth: self.growth, ..Walk::new(chart, anchor, self.course) }
    }

    /// Puts the end of a step in `next` and `next_gradient`, if one can be taken.
    pub fn find_next(&mut self) -> Option<Stride> {
        let Chart { tableau, state, .. } = &*self.chart;
        for ((slack, rate), &index) in self.slacks.iter_mut().zip(&mut *self.rates).zip(tableau.tight()) {
            (*slack, *rate) = (state.slacks[index], state.rates[index]);
        }
        let mu = state.mu;
        let to_end = distance_for(mu, self.course.time);
        let longest = self.longest_step().min(to_end.abs()).copysign(self.course.time);
        let distance = halved(longest).find(|&distance| self.attempt(distance))?;
        let is_last = distance == to_end;
        let elapsed = if is_last { self.course.time } else { time_for(mu, distance) };
        self.course.time -= elapsed;
        let Chart { tableau, state, evaluator } = &*self.chart;
        self.next.time = state.time + elapsed;
        self.growth *= self.anchor.growth(tableau, state, &self.next);
        self.peaks.copy_from_slice(&evaluator.metric.column_peaks);
        Some(Stride { distance, elapsed, is_last })
    }

    /// Shows the step to `sink`, and moves to its end. Returns a status if the path ends there.
    pub fn take(&mut self, Stride { distance, elapsed, is_last }: Stride, sink: Sink<'_>) -> Option<Status> {
        let Chart { tableau, state, evaluator } = &mut *self.chart;
        self.anchor.decay += state.mu * elapsed;
        let (from, to, gradients) = (&*state, &self.next, [&self.gradient[..], &self.next_gradient[..]]);
        let corrector = Corrector { tableau, metric: &mut evaluator.metric, correction: &mut self.correction };
        let mut curve = Segment::new([from, to], distance, gradients, &mut self.between, corrector);
        let outcome =
            sink(&mut Step { tableau: Some(tableau), from, to, elapsed, curve: Some(&mut curve), turned: None });
        std::mem::swap(state, &mut self.next);
        std::mem::swap(&mut self.gradient, &mut self.next_gradient);
        outcome.or(is_last.then_some(Status::ReachedTime))
    }

    pub fn is_balanced(&self) -> bool {
        self.peaks.peak() <= BALANCE
    }

    /// Prepares for a further step. Returns false if there can be none.
    pub fn get_ready(&mut self) -> bool {
        let is_ready = self.is_balanced() || self.rebalance();
        if is_ready && self.growth > MOST_GROWTH {
            self.anchor.restore(&self.chart.tableau, &self.chart.state, &mut self.gradient);
            self.growth = 1.0;
        }
        is_ready
    }

    /// How far along the line the prediction can be trusted.
    fn longest_step(&self) -> f64 {
        let Chart { tableau, state, .. } = &*self.chart;
        let direction = 1.0_f64.copysign(self.course.time);
        let farthest = if direction * state.mu > 0.0 { (1.0 - 1.0 / LARGEST_FACTOR) / state.mu } else { f64::MAX };
        // The greatest reciprocal of the distance at which a slack has used up its room.
        let haste = banded!(self.slacks.count(), |bands| {
            let (slacks, rates, peaks) = (self.slacks.bands(bands), self.rates.bands(bands), self.peaks.bands(bands));
            let mut hastes = ZEROS;
            for band in 0..bands {
                let (rates, peaks) = (rates[band], peaks[band]);
                let cramps = raised([LARGEST_FACTOR.recip(); LANES], each(|lane| peaks[lane] * STRIDE.recip()));
                let rises = where_positive(each(|lane| direction * rates[lane]), [1.0; LANES]);
                hastes = raised(
                    hastes,
                    where_positive(slacks[band], each(|lane| rates[lane] * (cramps[lane] + rises[lane]))),
                );
            }
            greatest(hastes)
        });
        let longest = farthest.min(haste.recip());
        if tableau.frame().weights.is_none() {
            return longest;
        }
        // With weights, G's peaks do not show how fast a light slack changes.
        let loose = tableau.loose().iter().filter(|&&index| state.slacks[index] > 0.0);
        loose.fold(longest, |longest, &index| longest.min(STRIDE / state.rates[index].abs()))
    }

    /// Tries to find the point `distance` further along the line, and to put it in `self.next`.
    fn attempt(&mut self, distance: f64) -> bool {
        let Chart { tableau, state, evaluator } = &mut *self.chart;
        let metric = &mut evaluator.metric;
        let kept = 1.0 - state.mu * distance;
        banded!(self.slacks.count(), |bands| {
            let (slacks, rates, costs) = (self.slacks.bands(bands), self.rates.bands(bands), metric.costs.bands(bands));
            let (gradient, next) = (self.gradient.bands(bands), self.next_gradient.bands_mut(bands));
            for (band, local) in metric.local.bands_mut(bands).iter_mut().enumerate() {
                let (slacks, rates, gradient, costs) = (slacks[band], rates[band], gradient[band], costs[band]);
                next[band] = where_positive(slacks, each(|lane| kept * gradient[lane] + distance * costs[lane]));
                *local = where_positive(slacks, each(|lane| slacks[lane] / (1.0 - distance * rates[lane])));
            }
        });
        let mut corrector = Corrector { tableau, metric, correction: &mut self.correction };
        let Some(moved) = corrector.solve(&self.next_gradient, self.course.tolerance) else { return false };
        let within = |a: f64, b: f64| a <= LOOSE_FACTOR * b && b <= LOOSE_FACTOR * a;
        evaluator.evaluate_near(tableau, &mut self.next, moved)
            && tableau
                .loose()
                .iter()
                .zip(&*evaluator.metric.loose)
                .all(|(&index, &next)| within(next, state.slacks[index]))
    }

    /// Returns false if the field then has no finite value.
    fn rebalance(&mut self) -> bool {
        let is_finite =
            self.chart.settle(|tableau, row, column| pivot(&mut self.gradient, tableau.coefficients(row), column));
        self.peaks.copy_from_slice(&self.chart.evaluator.metric.column_peaks);
        is_finite
    }
}
