//! The conjugate gradient method, for sparse systems whose factors would be dense.
//!
//! It is quick on just those whose graph has no small cuts, such as a random network's. On the
//! others it gives up early, and there a factorization has little fill.

use super::ldl::Pattern;
use crate::algebra::numeric::{add_scaled, dot};
use crate::algebra::real::Real;

const DIGITS: usize = 8;
/// It gives up if a digit takes more iterations than this, on average.
const ITERATIONS_A_DIGIT: usize = 30;

/// Solves a definite system given by its upper triangle, with the diagonal as preconditioner.
pub fn solve<T: Real>(upper: &Pattern, values: &[T], side: &[T]) -> Option<Vec<T>> {
    let diagonal: Vec<f64> = upper.starts[1..].iter().map(|end| values[end - 1].rounded()).collect();
    let (mut solution, mut residual) =
        (vec![0.0; side.len()], side.iter().map(|entry| entry.rounded()).collect::<Vec<_>>());
    let mut direction: Vec<f64> = residual.iter().zip(&diagonal).map(|(entry, pivot)| entry / pivot).collect();
    let first = dot(&residual, &direction);
    let (mut size, mut image) = (first, solution.clone());
    for iteration in 0..=DIGITS * ITERATIONS_A_DIGIT {
        let is_within = |digits: usize| size.abs() <= 0.01_f64.powi(digits as i32) * first.abs();
        if is_within(DIGITS) {
            return size.is_finite().then(|| solution.into_iter().map(T::from).collect());
        }
        if iteration > 0 && iteration % ITERATIONS_A_DIGIT == 0 && !is_within(iteration / ITERATIONS_A_DIGIT) {
            break;
        }
        for (column, ends) in upper.starts.windows(2).enumerate() {
            let (above, mut sum) = (ends[0]..ends[1] - 1, diagonal[column] * direction[column]);
            for (&row, value) in upper.rows[above.clone()].iter().zip(values[above].iter().map(|value| value.rounded()))
            {
                sum += value * direction[row];
                image[row] += value * direction[column];
            }
            image[column] = sum;
        }
        let length = size / dot(&direction, &image);
        add_scaled(&mut solution, length, &direction);
        add_scaled(&mut residual, -length, &image);
        image
            .iter_mut()
            .zip(residual.iter().zip(&diagonal))
            .for_each(|(scaled, (entry, pivot))| *scaled = entry / pivot);
        let before = std::mem::replace(&mut size, dot(&residual, &image));
        let kept = size / before;
        direction.iter_mut().zip(&image).for_each(|(direction, scaled)| *direction = scaled + kept * *direction);
    }
    None
}
