//! The tableau that suits a point.
//!
//! Its coordinates are the tight slacks `s`; the loose ones are `r = h + T s`. It is *balanced* when
//! no entry of `G = diag(1/r) T diag(s)` exceeds 2 in size. Then `s` holds the small slacks, `r`
//! suffers no cancellation, and `I + G'G` is well conditioned. With weights, each slack in G is first
//! divided by the root of its weight.

use super::tableau::Tableau;
use crate::algebra::{from_log, log_of_sum};

pub(crate) const BALANCE: f64 = 2.0;
/// Beside a slack above the first size, one below the second counts for nothing.
const PLAIN: f64 = 1e-240;
const NEGLIGIBLE: f64 = 1e-280;

/// The share of a huge logarithm within which it is not told from another.
const BLUR: f64 = 1e-11;

/// The unit in which logarithms near this one are compared and added. Rounding hides their differences beyond about
/// 1e15, so past `1/BLUR` the slacks are added as their roots are. That changes a logarithm by about this share of itself.
#[inline]
pub(crate) fn log_unit(log: f64) -> f64 {
    if log.is_finite() { (BLUR * log.abs()).max(1.0) } else { 1.0 }
}

/// Pivots until the tableau is balanced at `slacks`. Each pivot at least doubles a volume that is
/// bounded, so few are needed.
pub fn balance(tableau: &mut Tableau, slacks: &[f64], mut carry: impl FnMut(&Tableau, usize, usize)) {
    let over_roots =
        |weights: &Vec<f64>| slacks.iter().zip(weights).map(|(slack, weight)| slack / weight.sqrt()).collect();
    let weighed: Option<Vec<f64>> = tableau.frame().weights.as_ref().map(over_roots);
    let slacks = weighed.as_deref().unwrap_or(slacks);
    pivot_while(tableau, |tableau| tableau.largest_scaled_entry(slacks, BALANCE), &mut carry);
}

/// The same, without weights, at slacks that are given by their logarithms too.
pub(crate) fn balance_by_logs(
    tableau: &mut Tableau,
    slacks: &[f64],
    logs: &[f64],
    mut carry: impl FnMut(&Tableau, usize, usize),
) {
    let largest = |tableau: &mut Tableau| {
        let mut worst = (BALANCE.ln(), None);
        let mut bound = BALANCE;
        for (row, &index) in tableau.loose().iter().enumerate() {
            for (column, (&entry, &tight)) in tableau.coefficients(row).iter().zip(tableau.tight()).enumerate() {
                let may_exceed = slacks[index] < PLAIN
                    || (slacks[tight] > NEGLIGIBLE && entry.abs() * slacks[tight] > bound * slacks[index]);
                let log_entry = || entry.abs().ln() + (logs[tight] - logs[index]) / log_unit(logs[index]);
                if may_exceed && entry != 0.0 && log_entry() > worst.0 {
                    worst = (log_entry(), Some((row, column)));
                    bound = worst.0.exp();
                }
            }
        }
        worst.1
    };
    pivot_while(tableau, largest, &mut carry);
}

fn pivot_while(
    tableau: &mut Tableau,
    mut largest: impl FnMut(&mut Tableau) -> Option<(usize, usize)>,
    carry: &mut impl FnMut(&Tableau, usize, usize),
) {
    for _ in 0..100 * (tableau.frame().inequalities.len() + 1) {
        match largest(tableau) {
            Some((row, column)) => {
                carry(tableau, row, column);
                tableau.pivot_in_series(row, column);
            }
            None if tableau.refresh_if_in_doubt() => {}
            None => return,
        }
    }
}

/// From the tight slacks' logarithms, computes the loose ones', and all `slacks`. The tight slacks that are not negligible
/// are left in `local`. Returns whether none is negative.
pub(crate) fn fill_loose_logs(tableau: &Tableau, local: &mut [f64], logs: &mut [f64], slacks: &mut [f64]) -> bool {
    for (local, &index) in local.iter_mut().zip(tableau.tight()) {
        if logs[index].is_nan() {
            return false;
        }
        slacks[index] = from_log(logs[index]);
        *local = if slacks[index] > NEGLIGIBLE { slacks[index] } else { 0.0 };
    }
    let mut is_inside = true;
    for (row, &index) in tableau.loose().iter().enumerate() {
        slacks[index] = tableau.value(row, local);
        logs[index] = slacks[index].ln();
        if slacks[index].abs() < PLAIN {
            let terms =
                tableau.coefficients(row).iter().zip(tableau.tight()).map(|(&entry, &tight)| (entry, logs[tight]));
            let terms = terms.chain([(tableau.constant(row), 0.0)]).filter(|term| term.0 != 0.0);
            let unit = log_unit(terms.clone().map(|term| term.1).fold(f64::NEG_INFINITY, f64::max));
            logs[index] = unit * log_of_sum(terms.map(|(entry, log)| (entry, log / unit)));
            slacks[index] = from_log(logs[index]);
        }
        is_inside &= logs[index] < f64::INFINITY;
    }
    is_inside
}

/// Computes the loose slacks from the tight ones, `local`. Returns whether none is negative.
pub fn fill_loose_slacks(tableau: &Tableau, local: &[f64], slacks: &mut [f64]) -> bool {
    let mut inside = true;
    for (row, &index) in tableau.loose().iter().enumerate() {
        slacks[index] = tableau.value(row, local);
        inside &= slacks[index] >= 0.0;
    }
    inside
}
