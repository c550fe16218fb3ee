//! Points within a Runge-Kutta step, for the observers.

use super::anchor::{Anchor, Invariants};
use crate::fields::{Evaluator, State};
use crate::paths::step::Curve;
use crate::polytope::{Tableau, fill_loose_logs, fill_loose_slacks};

/// So many of Newton's steps take an interpolated point to the first integral, to the last digit.
const MOST_MENDS: usize = 3;

/// Cubic interpolation of the log slacks and of time. The solver's own dense output is unreliable.
pub(super) struct Hermite<'a> {
    pub tableau: &'a Tableau,
    pub evaluator: &'a Evaluator,
    /// As it is at `from`, and the integral of mu over the step.
    pub anchor: &'a Anchor,
    pub decay: f64,
    pub from: &'a State,
    pub to: &'a State,
    /// The derivative of time by the fraction, at each end.
    pub spans: [f64; 2],
    pub elapsed: f64,
    pub local: &'a mut [f64],
}

impl Hermite<'_> {
    /// The shares of the whole change, and of the derivatives by time at the two ends.
    fn weights(&self, fraction: f64) -> [f64; 3] {
        let rest = 1.0 - fraction;
        [
            fraction * fraction * (1.0 + 2.0 * rest),
            fraction * rest * rest * self.spans[0],
            -fraction * fraction * rest * self.spans[1],
        ]
    }
}

impl Curve for Hermite<'_> {
    fn refine(&mut self, fraction: f64, state: &mut State) {
        let (mut evaluator, mut anchor, mut mended) = (self.evaluator.clone(), self.anchor.clone(), state.clone());
        // Hermite's rule again, for the integral of mu.
        let [whole, leaving, arriving] = self.weights(fraction);
        anchor.decay += whole * self.decay + leaving * self.from.mu + arriving * self.to.mu;
        let mut misses = Invariants::zeros(self.tableau.dimension());
        let mut has_field = evaluator.evaluate(self.tableau, &mut mended);
        for _ in 0..MOST_MENDS {
            if !has_field || !anchor.compare(self.tableau, &mended, 0.0, &mut misses) {
                break;
            }
            has_field = misses.mend(self.tableau, &mut evaluator, &mut mended);
        }
        if has_field {
            *state = mended;
        }
    }

    fn sample(&mut self, fraction: f64, state: &mut State) {
        let [whole, leaving, arriving] = self.weights(fraction);
        state.time = self.from.time + whole * self.elapsed + leaving + arriving;
        let bend = |index: usize| leaving * self.from.rates[index] + arriving * self.to.rates[index];
        if !self.from.is_plain() {
            state.copy_slacks(self.from);
            for &index in self.tableau.tight().iter().filter(|&&index| self.from.slacks[index] > 0.0) {
                let start = self.from.log(index);
                state.shift(index, start, whole * (self.to.log(index) - start) + bend(index));
            }
            if !fill_loose_logs(self.tableau, self.local, state.kind.logs_mut(&state.slacks), &mut state.slacks) {
                // The rounding of a huge logarithm can put a sample outside.
                state.copy_slacks(self.to);
            }
            return;
        }
        let slacks = &mut state.slacks;
        for (local, &index) in self.local.iter_mut().zip(self.tableau.tight()) {
            let (start, end) = (self.from.slacks[index], self.to.slacks[index]);
            let logarithm = whole * (end / start).ln() + bend(index);
            *local = if start > 0.0 { start * logarithm.exp() } else { 0.0 };
            slacks[index] = *local;
        }
        fill_loose_slacks(self.tableau, self.local, slacks);
    }
}
