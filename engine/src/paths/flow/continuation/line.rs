//! Between time and the distance that the barrier's gradient moves along its line.

/// Below this exponent, the exponential is its linear part to the last bit.
const LINEAR: f64 = 1e-17;

/// The multiple of `c - mu y` by which y moves in `time`.
pub(crate) fn distance_for(mu: f64, time: f64) -> f64 {
    if (mu * time).abs() > LINEAR { -(-mu * time).exp_m1() / mu } else { time }
}

pub(super) fn time_for(mu: f64, distance: f64) -> f64 {
    if (mu * distance).abs() > LINEAR { -(-mu * distance).ln_1p() / mu } else { distance }
}

/// y pivots as the reduced costs do, on a row with these `entries`. Recomputing it from the slacks would add their error.
pub(super) fn pivot(gradient: &mut [f64], entries: &[f64], column: usize) {
    let multiple = gradient[column] / entries[column];
    crate::algebra::add_scaled(gradient, -multiple, entries);
    gradient[column] = multiple;
}

/// The share of a step at which the slope that falls fastest has lost `fraction` of all that it loses on the one that rises
/// fastest, on a log scale. Their reciprocals change by the factors `rise` and `least`.
pub(super) fn share_at(fraction: f64, (least, rise): (f64, f64)) -> f64 {
    if rise / least < 1.001 {
        return fraction;
    }
    let gain = (rise / least).powf(fraction);
    (gain - 1.0) / (1.0 / least - 1.0 + gain * (1.0 - 1.0 / rise))
}
