//! Points within a Runge-Kutta step, for the observers.

use crate::fields::{Evaluator, State};
use crate::paths::step::Curve;
use crate::polytope::{Tableau, fill_loose_logs, fill_loose_slacks};

/// So many classical Runge-Kutta steps give a point within the longest step to about 1e-9.
const SUBSTEPS: u32 = 64;

/// Cubic interpolation of the log slacks and of time. The solver's own dense output is unreliable.
pub(super) struct Hermite<'a> {
    pub tableau: &'a Tableau,
    pub evaluator: &'a Evaluator,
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

    /// `None` if the field has no value on the way.
    fn integrate(&self, duration: f64) -> Option<State> {
        let (mut evaluator, mut here, step) =
            (self.evaluator.clone(), self.from.clone(), duration / f64::from(SUBSTEPS));
        let mut moved = |from: &State, rates: &[f64], time: f64| {
            let mut next = from.clone();
            self.tableau.tight().iter().for_each(|&index| next.shift(index, from.held(index), time * rates[index]));
            evaluator.evaluate(self.tableau, &mut next).then_some(next)
        };
        for _ in 0..SUBSTEPS {
            let second = moved(&here, &here.rates, 0.5 * step)?.rates;
            let third = moved(&here, &second, 0.5 * step)?.rates;
            let fourth = moved(&here, &third, step)?.rates;
            let mean = |index: usize| (here.rates[index] + 2.0 * (second[index] + third[index]) + fourth[index]) / 6.0;
            here = moved(&here, &(0..second.len()).map(mean).collect::<Vec<_>>(), step)?;
        }
        Some(State { time: self.from.time + duration, ..here })
    }
}

impl Curve for Hermite<'_> {
    fn refine(&mut self, fraction: f64, state: &mut State) {
        let [whole, leaving, arriving] = self.weights(fraction);
        self.integrate(whole * self.elapsed + leaving + arriving).into_iter().for_each(|exact| *state = exact);
    }

    fn sample(&mut self, fraction: f64, State { slacks, logs, time, .. }: &mut State) {
        let [whole, leaving, arriving] = self.weights(fraction);
        *time = self.from.time + whole * self.elapsed + leaving + arriving;
        let bend = |index: usize| leaving * self.from.rates[index] + arriving * self.to.rates[index];
        if !self.from.logs.is_empty() {
            logs.clone_from(&self.from.logs);
            for &index in self.tableau.tight().iter().filter(|&&index| self.from.slacks[index] > 0.0) {
                logs[index] += whole * (self.to.logs[index] - logs[index]) + bend(index);
            }
            if !fill_loose_logs(self.tableau, self.local, logs, slacks) {
                // The rounding of a huge logarithm can put a sample outside.
                logs.clone_from(&self.to.logs);
                slacks.copy_from_slice(&self.to.slacks);
            }
            return;
        }
        for (local, &index) in self.local.iter_mut().zip(self.tableau.tight()) {
            let (start, end) = (self.from.slacks[index], self.to.slacks[index]);
            let logarithm = whole * (end / start).ln() + bend(index);
            *local = if start > 0.0 { start * logarithm.exp() } else { 0.0 };
            slacks[index] = *local;
        }
        fill_loose_slacks(self.tableau, self.local, slacks);
    }
}
