//! Continuation for the logarithm, whose slopes are `1/s`.

use super::logarithmic::LogHessian;
use super::traits::{Continuation, Demand, LARGEST_FACTOR, LOOSE_FACTOR, STRIDE, extremes};
use crate::algebra::lanes::{
    LANES, Padded, ZEROS, banded, banded_dot, each, greatest, product, raised, where_positive,
};
use crate::fields::state::State;
use crate::polytope::Tableau;

/// Newton's step is damped so that it changes no slack by more than this share.
const LONGEST_CORRECTION: f64 = 0.4;
/// How accurately it is solved for.
const NEWTON_ACCURACY: f64 = 1e-2;
const MOST_NEWTON_STEPS: usize = 12;

impl Continuation for LogHessian {
    fn gradient(&self, _: &Tableau, _: &State) -> Vec<f64> {
        let metric = &self.metric;
        let entry = |column: usize| match metric.local[column] {
            0.0 => 0.0,
            slack => (1.0 + metric.column_sums[column]) / slack / metric.per_weight[column],
        };
        (0..metric.local.len()).map(entry).collect()
    }

    fn arrive(&mut self) {
        self.beginning[0].copy_from_slice(&self.metric.column_peaks);
    }

    fn longest_step(&mut self, tableau: &Tableau, state: &State, direction: f64) -> f64 {
        let [peaks, slacks, rates] = &mut self.beginning;
        for ((slack, rate), &index) in slacks.iter_mut().zip(&mut **rates).zip(tableau.tight()) {
            (*slack, *rate) = (state.slacks[index], state.rates[index]);
        }
        // The greatest reciprocal of the distance at which a slack has used up its room.
        let haste = banded!(slacks.count(), |bands| {
            let (slacks, rates, peaks) = (slacks.bands(bands), rates.bands(bands), peaks.bands(bands));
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
        let longest = haste.recip();
        if tableau.frame().weights.is_none() {
            return longest;
        }
        // With weights, G's peaks do not show how fast a light slack changes.
        let loose = tableau.loose().iter().filter(|&&index| state.slacks[index] > 0.0);
        loose.fold(longest, |longest, &index| longest.min(STRIDE / state.rates[index].abs()))
    }

    fn attempt(
        &mut self,
        demand: &Demand,
        tableau: &Tableau,
        from: &State,
        next: &mut State,
        (distance, gradient): (f64, &Padded),
        tolerance: f64,
    ) -> bool {
        let [_, slacks, rates] = &self.beginning;
        banded!(slacks.count(), |bands| {
            let (slacks, rates) = (slacks.bands(bands), rates.bands(bands));
            for (band, local) in self.metric.local.bands_mut(bands).iter_mut().enumerate() {
                let (slacks, rates) = (slacks[band], rates[band]);
                *local = where_positive(slacks, each(|lane| slacks[lane] / (1.0 - distance * rates[lane])));
            }
        });
        let Some(moved) = self.find(tableau, gradient, tolerance) else { return false };
        let within = |a: f64, b: f64| a <= LOOSE_FACTOR * b && b <= LOOSE_FACTOR * a;
        self.evaluate_near(demand, tableau, next, moved)
            && tableau.loose().iter().all(|&index| within(next.slacks[index], from.slacks[index]))
    }

    fn softening(&self, tableau: &Tableau, [from, to]: [&State; 2]) -> (f64, f64) {
        extremes(tableau.tight().iter().map(|&index| to.slacks[index] / from.slacks[index]))
    }

    fn interpolate(&self, tableau: &Tableau, [from, to]: [&State; 2], share: f64, state: &mut State) {
        for &index in tableau.tight() {
            let (start, end) = (from.slacks[index], to.slacks[index]);
            state.slacks[index] = if start > 0.0 { start * (end / ((1.0 - share) * end + share * start)) } else { 0.0 };
        }
    }

    fn correct(&mut self, tableau: &Tableau, state: &mut State, gradient: &Padded, tolerance: f64) {
        self.metric.read(tableau, &state.slacks);
        if self.find(tableau, gradient, tolerance).is_some() {
            tableau.tight().iter().zip(&*self.metric.local).for_each(|(&index, &slack)| state.slacks[index] = slack);
        }
        self.metric.place(tableau, &mut state.slacks);
    }
}

impl LogHessian {
    /// Improves the metric's tight slacks. If they converge, returns the share by which they have moved since G was
    /// formed; it was factored too unless that is zero.
    fn find(&mut self, tableau: &Tableau, gradient: &Padded, tolerance: f64) -> Option<f64> {
        let Self { metric, scratch: correction, .. } = self;
        let tolerance = tolerance / metric.lopsidedness;
        for _ in 0..MOST_NEWTON_STEPS {
            metric.place_local(tableau).then_some(())?;
            metric.scale();
            let squares = banded!(gradient.count(), |bands| {
                let [local, sums, shares, gradient] =
                    [&metric.local, &metric.column_sums, &metric.per_weight, gradient].map(|each| each.bands(bands));
                let residuals = correction.bands_mut(bands);
                for (band, residuals) in residuals.iter_mut().enumerate() {
                    let wanted = product(product(local[band], gradient[band]), shares[band]);
                    *residuals = where_positive(local[band], each(|lane| 1.0 + sums[band][lane] - wanted[lane]));
                }
                banded_dot(residuals, residuals)
            });
            // M is at least the identity, so the residual bounds the error.
            if squares <= tolerance * tolerance {
                return Some(0.0);
            }
            metric.factor().then_some(())?;
            let error = metric.solve(correction, NEWTON_ACCURACY);
            let (tight, loose) = (correction.peak(), metric.image.peak());
            let rise = if tight > LONGEST_CORRECTION { correction.iter().copied().fold(0.0, f64::max) } else { 0.0 };
            let damping = (LONGEST_CORRECTION / loose.max(rise)).min(1.0);
            banded!(gradient.count(), |bands| {
                for (slacks, changes) in metric.local.bands_mut(bands).iter_mut().zip(correction.bands(bands)) {
                    *slacks = where_positive(*slacks, each(|lane| slacks[lane] / (1.0 - damping * changes[lane])));
                }
            });
            // What is left after so small a step is of the order of its square.
            if tight.max(loose).powi(2) + error <= 0.1 * tolerance {
                return Some(tight.max(loose));
            }
        }
        None
    }
}
