//! Algorithm WP of Freund, "Projective transformations for interior-point algorithms, and a
//! superlinearly convergent algorithm for the w-center problem".
//!
//! Each step transforms the polytope so that the point is its center, moves over the inner
//! ellipsoid there, and transforms back. The direction is formed from Newton's (Theorem 7.1),
//! since the matrix that (5.15) inverts is singular for every set in standard form.

use super::newton::NewtonStep;
use super::search::{Ending, Search};
use crate::algebra::newton::damping::has_met_rounding;
use crate::algebra::{add_scaled, best_multiple};
use crate::survey::{Extent, History};

/// On the bound for what is left to gain, which goes as the square of the error in x.
const TOLERANCE: f64 = 1e-22;
const MOST_ITERATIONS: u64 = 100_000;
/// On some unbounded sets, such as a strip, no ray is ever found.
const MOST_ITERATIONS_UNBOUNDED: u64 = 100;
/// Below this gamma the sharp bound (5.20) and Theorem 8.1 hold.
pub(super) const NEAR: f64 = 0.125;
/// Rounding can take gamma just below 1 on a strip, which must not pass for a proof of boundedness.
const BOUNDED: f64 = 1.0 - 1e-6;

/// `shift` turns the weighted mean of the scaled slacks' logarithms into that of the user's.
pub(super) fn run(search: &Search<'_>, line_search: bool, extent: Extent, shift: f64, history: &mut History) -> Ending {
    let Some(mut solver) = search.system.solvers().next() else { return Ending::Stalled };
    let total: f64 = search.weights.iter().sum();
    let weights: Vec<f64> = search.weights.iter().map(|weight| weight / total).collect();
    let least = total.recip();
    let radius = (least / (1.0 - least)).sqrt();
    let most = search.max_iterations.unwrap_or(if extent == Extent::Bounded {
        MOST_ITERATIONS
    } else {
        MOST_ITERATIONS_UNBOUNDED
    });

    let (mut x, mut upper_bound, mut before) = (search.start.clone(), f64::INFINITY, f64::INFINITY);
    while let Some(NewtonStep { step, slacks, growth, decrement }) = search.newton_step(solver.as_mut(), &x) {
        let value = shift + weights.iter().zip(&slacks).map(|(weight, slack)| weight * slack.ln()).sum::<f64>();
        let length = decrement * decrement / total;
        let gamma = if length > 0.0 { (length / (1.0 - length)).sqrt() / radius } else { 0.0 };
        let gap_bound = match gamma {
            0.0 => 0.0,
            ..=NEAR => 0.82 * (radius * gamma).powi(2),
            ..BOUNDED => gamma + gamma * gamma / (2.0 * (1.0 - gamma)),
            _ => f64::INFINITY,
        };
        upper_bound = upper_bound.min(value + gap_bound);
        let iteration = history.record(
            x.clone(),
            &[("gamma", gamma), ("gap_bound", gap_bound), ("value", value), ("upper_bound", upper_bound)],
        );
        if gap_bound == 0.0
            || gap_bound <= search.tolerance.unwrap_or(TOLERANCE) * least
            || has_met_rounding(decrement, before)
        {
            return Ending::Converged;
        }
        if growth.iter().all(|&growth| growth >= 0.0) && (line_search || length >= 1.0 - least) {
            return Ending::Ray(step);
        }
        if iteration >= most {
            return Ending::IterationLimit;
        }
        let multiple = if line_search {
            // The best multiple is never below the damped one, but a step that also mends an equation can seem so.
            best_multiple(&weights, &growth, 0.0).max((1.0 + decrement).recip())
        } else {
            // This is 1 - 1/sqrt(1 + 2 gamma), without the cancellation near the center.
            let alpha = -(-0.5 * (2.0 * gamma).ln_1p()).exp_m1();
            alpha * radius / (length * (1.0 - length)).sqrt() / (1.0 - alpha * gamma * radius * radius)
        };
        add_scaled(&mut x, multiple, &step);
        before = decrement;
    }
    Ending::Stalled
}
