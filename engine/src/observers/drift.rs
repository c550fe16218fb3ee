//! A flow's error, measured against its first integral.
//!
//! The barrier's gradient y, which for the logarithm is `1/s + T'(1/r)`, obeys `dy/dt = c - mu y` for all three fields, so it
//! stays in the plane of `y(0)` and c. The drift is its greatest distance from that plane, each
//! component taken relative to the terms that make it up.

use crate::algebra::{ALIKE, add_scaled, dot, norm, unit};
use crate::fields::{Barrier, State};
use crate::paths::Step;
use crate::polytope::Tableau;
use crate::text::rounded;

const STEPS_BETWEEN_CHECKS: u64 = 16;
/// An answer is in doubt past this relative error, and past so many times the tolerance of a step.
pub(crate) const DOUBTFUL: f64 = 1e-4;
const DOUBTFUL_TOLERANCES: f64 = 1e3;

pub(crate) const UNCERTAIN_END: &str =
    "in doubt: where the path ends; the last digits of the start's slacks decide that";

/// Why a flow's end cannot be trusted. `uncertainty` is what rounding its start could do to a slack there.
pub(crate) fn doubts(drift: Option<f64>, uncertainty: f64, tolerance: f64) -> Vec<String> {
    let allowed = (DOUBTFUL_TOLERANCES * tolerance).clamp(DOUBTFUL, 0.5);
    let drifted = drift.filter(|&drift| drift > allowed).map(|drift| {
        format!("in doubt: where the path went; it drifted from its first integral by {}", rounded(drift, 1))
    });
    let uncertain = (uncertainty > DOUBTFUL).then(|| UNCERTAIN_END.to_owned());
    drifted.into_iter().chain(uncertain).collect()
}

pub(crate) struct DriftMeter {
    barrier: Barrier,
    start: State,
    /// Rough values of a and b in `y = a y(0) + b c`. They only set the components' scales.
    start_share: f64,
    cost_share: f64,
    steps: u64,
    greatest: f64,
}

impl DriftMeter {
    pub fn new(barrier: &Barrier, start: &State) -> Self {
        Self {
            barrier: barrier.clone(),
            start: start.clone(),
            start_share: 1.0,
            cost_share: 0.0,
            steps: 0,
            greatest: 0.0,
        }
    }

    pub fn step(&mut self, step: &Step<'_>) {
        let exponent = -0.5 * (step.from.mu + step.to.mu) * step.elapsed;
        let mean_decay = if exponent == 0.0 { 1.0 } else { exponent.exp_m1() / exponent };
        self.start_share *= exponent.exp();
        self.cost_share = self.cost_share * exponent.exp() + step.elapsed * mean_decay;
        self.steps += 1;
        if let Some(tableau) = step.tableau.filter(|_| self.steps.is_multiple_of(STEPS_BETWEEN_CHECKS)) {
            self.check(tableau, step.to);
        }
    }

    pub fn finish(mut self, tableau: &Tableau, state: &State) -> f64 {
        self.check(tableau, state);
        self.greatest
    }

    fn check(&mut self, tableau: &Tableau, state: &State) {
        let (mut now, now_sizes) = gradient(tableau, &self.barrier, state);
        let (mut start, mut start_sizes) = gradient(tableau, &self.barrier, &self.start);
        let mut costs = tableau.reduced_costs().to_vec();
        for (column, &index) in tableau.tight().iter().enumerate() {
            let scale =
                now_sizes[column] + self.start_share * start_sizes[column] + (self.cost_share * costs[column]).abs();
            for vector in [&mut now, &mut start, &mut start_sizes, &mut costs] {
                vector[column] = if state.slacks[index] > 0.0 { vector[column] / scale } else { 0.0 };
            }
        }
        let remove = |vector: &mut [f64], direction: &[f64]| add_scaled(vector, -dot(vector, direction), direction);
        let costs = unit(costs);
        remove(&mut now, &costs);
        remove(&mut start, &costs);
        // On the central path y(0) is a multiple of c, and what is left of it is only rounding.
        if norm(&start) > ALIKE * norm(&start_sizes) {
            remove(&mut now, &unit(start));
        }
        self.greatest = self.greatest.max(norm(&now));
    }
}

/// y in this chart, and the sum of its terms' magnitudes. Zero slacks stay out.
fn gradient(tableau: &Tableau, barrier: &Barrier, state: &State) -> (Vec<f64>, Vec<f64>) {
    let term = |&index: &usize| match tableau.frame().weight(index) {
        weight if state.slacks[index] > 0.0 => {
            (weight * barrier.slope(state, index), weight / barrier.inverse_slope(state, index))
        }
        _ => (0.0, 0.0),
    };
    let (mut values, mut sizes): (Vec<f64>, Vec<f64>) = tableau.tight().iter().map(term).unzip();
    for (row, (slope, scale)) in tableau.loose().iter().map(term).enumerate() {
        for ((value, size), entry) in values.iter_mut().zip(&mut sizes).zip(tableau.coefficients(row)) {
            *value += slope * entry;
            *size += scale * entry.abs();
        }
    }
    (values, sizes)
}
