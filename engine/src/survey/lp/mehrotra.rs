//! Mehrotra's method on our own factorization, for a guess where factoring is all the work.
//!
//! It is several times faster there than Clarabel, but cannot tell why it fails.

use crate::algebra::newton::damping::step_length;
use crate::algebra::{Affine, Solution, SparseSolver, SparseSystem, add_scaled, dot, largest_magnitude, peak};

/// A factorization of fewer products is quick anyway.
const HEAVY: f64 = 1e8;
const MOST_ITERATIONS: usize = 100;
/// It ends when its error has not fallen for so many iterations.
const PATIENCE: usize = 12;
/// It aims at the first relative error, and has failed above the second.
const ERRORS: [f64; 2] = [1e-11, 1e-7];
const SOLVE_ACCURACY: f64 = 1e-4;

/// Nearly the least of `costs`: a point, and the multipliers of the equations and then of the inequalities.
pub fn minimize(inequalities: &[Affine], equations: &[Affine], costs: &[f64]) -> Option<(Vec<f64>, Vec<f64>)> {
    let mut solver = SparseSolver::<f64>::new(inequalities, equations, costs.len());
    let values = |rows: &[Affine], x: &[f64]| rows.iter().map(|row| row.at(x)).collect::<Vec<_>>();
    let (origin, count) = (vec![0.0; costs.len()], inequalities.len());
    solver.weigh(&vec![1.0; count])?;
    let targets: Vec<f64> = inequalities.iter().map(|row| -row.constant).collect();
    let mut x = solver.minimize(&targets, &values(equations, &origin), &origin, SOLVE_ACCURACY)?.step;
    (solver.products() >= HEAVY).then_some(())?;
    let mut slacks = values(inequalities, &x);
    let shift = 1.0 - 1.5 * slacks.iter().copied().fold(0.0, f64::min);
    slacks.iter_mut().for_each(|slack| *slack += shift);
    let (mut duals, mut multipliers) = (vec![peak(costs).max(1.0); count], vec![0.0; equations.len()]);
    let (mut least, mut answer) = ((f64::INFINITY, 0), None);
    for iteration in 0..MOST_ITERATIONS {
        let misses: Vec<f64> =
            values(inequalities, &x).iter().zip(&slacks).map(|(value, slack)| value - slack).collect();
        let (residuals, mut imbalance) = (values(equations, &x), costs.iter().map(|cost| -cost).collect::<Vec<_>>());
        let priced = equations.iter().zip(&multipliers).chain(inequalities.iter().zip(&duals));
        priced.for_each(|(row, &price)| row.add_gradient(price, &mut imbalance));
        let gap = dot(&slacks, &duals);
        let error = largest_magnitude([
            peak(&misses).max(peak(&residuals)) / (1.0 + peak(&x)),
            peak(&imbalance) / (1.0 + peak(&duals)),
            gap / (1.0 + dot(costs, &x).abs()),
        ]);
        if error < least.0 && gap.is_finite() {
            least = (error, iteration);
            answer = (error <= ERRORS[1]).then(|| (x.clone(), [&multipliers[..], &duals].concat()));
        }
        if error <= ERRORS[0] || iteration >= least.1 + if answer.is_some() { 2 } else { PATIENCE } {
            break;
        }
        solver.weigh(&duals.iter().zip(&slacks).map(|(dual, slack)| dual / slack).collect::<Vec<_>>())?;
        // The changes that take each product to `wanted`, and how far each kind may go.
        let mut toward = |wanted: &dyn Fn(usize) -> f64| {
            let targets: Vec<f64> = (0..count).map(|at| wanted(at) / duals[at] - slacks[at] - misses[at]).collect();
            let mut change: Solution = solver.minimize(&targets, &residuals, &imbalance, SOLVE_ACCURACY)?;
            add_scaled(&mut change.changes, 1.0, &misses);
            change.dual_changes.iter_mut().for_each(|fall| *fall = -*fall);
            let lengths = [reach(&slacks, &change.changes), reach(&duals, &change.dual_changes)];
            Some((change, lengths))
        };
        let (affine, [primal, dual]) = toward(&|_| 0.0)?;
        let reached =
            |at: usize| (slacks[at] + primal * affine.changes[at]) * (duals[at] + dual * affine.dual_changes[at]);
        let mu = ((0..count).map(reached).sum::<f64>() / gap).powi(3) * gap / count as f64;
        let (change, [primal, dual]) = toward(&|at| mu - affine.changes[at] * affine.dual_changes[at])?;
        add_scaled(&mut x, primal, &change.step);
        add_scaled(&mut slacks, primal, &change.changes);
        add_scaled(&mut duals, dual, &change.dual_changes);
        add_scaled(&mut multipliers, -dual, &change.multipliers);
    }
    answer
}

fn reach(values: &[f64], changes: &[f64]) -> f64 {
    step_length(values.iter().zip(changes).map(|(value, change)| change / value))
}
