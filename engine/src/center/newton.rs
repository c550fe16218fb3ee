//! The damped Newton method on the weighted barrier: the baseline for the others.

use super::search::{Ending, Search};
use crate::algebra::newton::damping::has_met_rounding;
use crate::algebra::{NewtonSystem, add_scaled, norm_of, peak};
use crate::survey::History;

const TOLERANCE: f64 = 1e-10;
const MOST_ITERATIONS: u64 = 10_000;
/// Below this decrement, full steps converge quadratically.
pub(crate) const FULL_STEP: f64 = 0.267_949_192_431_122_7;

/// Newton's step for the weighted barrier at one point.
pub(super) struct NewtonStep {
    pub step: Vec<f64>,
    pub slacks: Vec<f64>,
    /// Each slack's change along the step, as a share of itself.
    pub growth: Vec<f64>,
    /// The step's length in the Hessian's metric.
    pub decrement: f64,
}

impl Search<'_> {
    pub(super) fn newton_step(&self, solver: &mut dyn NewtonSystem, x: &[f64]) -> Option<NewtonStep> {
        let slacks = self.system.slacks(x);
        slacks.iter().all(|&slack| slack > 0.0).then_some(())?;
        let curvatures: Vec<f64> =
            slacks.iter().zip(&self.weights).map(|(slack, weight)| weight / (slack * slack)).collect();
        let step = solver.solve(&curvatures, &slacks, &self.system.residuals(x))?.step;
        let growth: Vec<f64> =
            self.system.inequalities.iter().zip(&slacks).map(|(row, slack)| row.slope(&step) / slack).collect();
        let decrement = norm_of(growth.iter().zip(&self.weights).map(|(growth, weight)| weight.sqrt() * growth));
        decrement.is_finite().then_some(NewtonStep { step, slacks, growth, decrement })
    }
}

pub(super) fn run(search: &Search<'_>, history: &mut History) -> Ending {
    let Some(mut solver) = search.system.solvers().next() else { return Ending::Stalled };
    let (mut x, mut before) = (search.start.clone(), f64::INFINITY);
    let is_weighted = search.weights.iter().any(|&weight| weight != 1.0);
    while let Some(NewtonStep { step, growth, decrement, .. }) = search.newton_step(solver.as_mut(), &x) {
        let iteration = history.record(x.clone(), &[("decrement", decrement)]);
        if decrement <= search.tolerance.unwrap_or(TOLERANCE) || has_met_rounding(decrement, before) {
            return Ending::Converged;
        }
        if iteration >= search.max_iterations.unwrap_or(MOST_ITERATIONS) {
            return Ending::IterationLimit;
        }
        // Heavy weights inflate the decrement. Along a line, the steepest slack bounds the barrier as well.
        let damping = if is_weighted { peak(&growth) } else { decrement };
        add_scaled(&mut x, if damping <= FULL_STEP { 1.0 } else { 1.0 / (1.0 + damping) }, &step);
        before = decrement;
    }
    Ending::Stalled
}
