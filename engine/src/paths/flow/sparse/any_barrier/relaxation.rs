//! Meeting one row's equation exactly, by its own multiplier alone.
//!
//! This is Sinkhorn's step in the tableau's coordinates. It mends a miss by a factor of e^1000 at once, where Newton's
//! method would take a step for each e-fold.

use super::basis::Row;
use super::slacks::Slacks;
use crate::polytope::log_unit;

const MOST_STEPS: usize = 60;
/// The logarithm of the factor by which the two sides may still differ.
const CLOSE: f64 = 0.1;
/// That of a term, beside the greatest, which counts for nothing.
const SLIGHT: f64 = -30.0;

/// One side of the equation, as terms that are positive: the factor, the logarithm of the slack, and its derivative.
type Side = Vec<(f64, f64, f64)>;

/// The logarithm of their sum and its derivative, where logarithms count in this `unit`.
fn summed(side: &Side, unit: f64, log_peak: f64) -> (f64, f64) {
    let top = side.iter().map(|term| term.1).fold(f64::NEG_INFINITY, f64::max);
    let (mut sum, mut derivative) = (0.0, 0.0);
    for &(factor, log, rate) in side.iter().filter(|term| (term.1 - top) / unit > SLIGHT - 2.0 * log_peak.abs()) {
        let term = factor * ((log - top) / unit).exp();
        (sum, derivative) = (sum + term, derivative + term * rate);
    }
    (top + unit * sum.ln(), derivative / sum)
}

/// The logarithm of the ratio of the two sides, once the row's multiplier has grown by `change`; its derivative; and
/// the unit of that logarithm. `None` if a slack has no such multiplier.
fn imbalance(
    row: &Row,
    slacks: &Slacks<'_>,
    change: f64,
    [falling, rising]: &mut [Side; 2],
) -> Option<(f64, f64, f64)> {
    let (log, stiffness) = slacks.at_slope(row.own, slacks.slopes[row.own] + change)?;
    falling.clear();
    rising.clear();
    falling.push((1.0, log, -stiffness.recip()));
    if row.constant != 0.0 {
        if row.constant > 0.0 { &mut *rising } else { &mut *falling }.push((1.0, row.constant.abs().ln(), 0.0));
    }
    for entry in row.entries() {
        let (log, stiffness) = slacks.at_slope(entry.column(), slacks.slopes[entry.column()] - entry.value * change)?;
        if entry.value > 0.0 { &mut *rising } else { &mut *falling }.push((
            entry.value.abs(),
            log,
            entry.value / stiffness,
        ));
    }
    let unit = log_unit(rising.iter().map(|term| term.1).fold(f64::NEG_INFINITY, f64::max));
    let (left, right) = (summed(falling, unit, row.log_peak), summed(rising, unit, row.log_peak));
    Some((left.0 - right.0, left.1 - right.1, unit))
}

/// Moves the row's slacks until its two sides agree. The ratio of those falls as the multiplier grows, so Newton's
/// method is kept within a bracket.
pub(super) fn relax(row: &Row, slacks: &mut Slacks<'_>) -> Option<()> {
    let (mut change, mut best, mut sides) = (0.0, 0.0, Default::default());
    let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
    for _ in 0..MOST_STEPS {
        let mut next = f64::NAN;
        match imbalance(row, slacks, change, &mut sides) {
            Some((miss, derivative, unit)) => {
                best = change;
                if miss.abs() <= CLOSE * unit {
                    break;
                }
                *if miss > 0.0 { &mut low } else { &mut high } = change;
                next = change - miss / derivative;
            }
            None => *if change > best { &mut high } else { &mut low } = change,
        }
        change = if next > low && next < high { next } else { 0.5 * (low + high) };
        change.is_finite().then_some(())?;
    }
    slacks.set(row.own, slacks.slopes[row.own] + best)?;
    row.entries()
        .iter()
        .try_for_each(|entry| slacks.set(entry.column(), slacks.slopes[entry.column()] - entry.value * best))
}
