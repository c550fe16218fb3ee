//! What all of our Newton methods share: how far a step may go, and when rounding has the last word.

/// The share of the way to the boundary that a step may go.
const STEP_SHARE: f64 = 0.99;
/// Below this decrement, Newton's method must converge quadratically.
pub(crate) const QUADRATIC: f64 = 1e-3;
/// The factor by which one stage on the way to a central point changes mu.
pub(crate) const STAGE: f64 = 30.0;

/// The longest safe length, up to 1, of a step that changes positive numbers by these shares of themselves.
pub(crate) fn step_length(growths: impl IntoIterator<Item = f64>) -> f64 {
    STEP_SHARE / growths.into_iter().fold(STEP_SHARE, |steepest, growth| steepest.max(-growth))
}

/// Multiplies `values` by `1 + length * growth` for that length, and returns it.
pub(crate) fn advance(values: &mut [f64], growths: &[f64]) -> f64 {
    let length = step_length(growths.iter().copied());
    values.iter_mut().zip(growths).for_each(|(value, growth)| *value *= 1.0 + length * growth);
    length
}

/// Near the solution each step must at least halve the decrement. If it does not, rounding has won.
pub(crate) fn has_met_rounding(decrement: f64, before: f64) -> bool {
    decrement < QUADRATIC && decrement > 0.5 * before
}
