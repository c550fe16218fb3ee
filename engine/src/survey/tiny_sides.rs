//! Sets whose right sides differ vastly in size, as the masses of a histogram do.

use super::scaling::bounds;
use crate::algebra::{Affine, Cancellation, Elimination, ROUNDING, SparseRow, Tally};
use crate::polytope::Polytope;

/// A side is tiny beside one that is so many times as far from the origin.
const LOPSIDED: f64 = 1e4;
const PROPAGATION_ROUNDS: usize = 3;

pub(super) fn has_tiny_sides(polytope: &Polytope) -> bool {
    let rows = polytope.inequalities.iter().chain(&polytope.equations).map(|row| &row.form);
    let distances = rows.filter(|row| row.terms.len() > 1).map(|row| row.constant.abs() / row.largest_coefficient());
    is_lopsided(distances)
}

fn is_lopsided(sizes: impl Iterator<Item = f64> + Clone) -> bool {
    let sizes = sizes.filter(|&size| size > 0.0);
    sizes.clone().fold(0.0, f64::max) > LOPSIDED * sizes.fold(f64::INFINITY, f64::min)
}

/// Equations that follow from the others, to rounding. Of each dependent group it is the one with the largest side,
/// which can absorb that rounding. Each small side then keeps its relative accuracy.
pub(super) fn largest_dependent_equations(polytope: &Polytope) -> Vec<usize> {
    let forms: Vec<&Affine> = polytope.equations.iter().map(|row| &row.form).collect();
    let rows: Vec<&SparseRow> = forms.iter().map(|form| &form.terms[..]).collect();
    let factors = Elimination::of(&rows, polytope.variables.len(), Cancellation::OF_FEW_ROWS);
    let independent = factors.independent_rows();
    let mut dropped: Vec<(usize, Affine)> = Vec::new();
    for row in (0..rows.len()).filter(|row| independent.binary_search(row).is_err()) {
        let weights = factors.combination(rows[row], Cancellation::OF_FEW_ROWS);
        let mut group = Affine::new(weights.into_iter().chain([(row, -1.0)]), 0.0);
        for (earlier, its_group) in &dropped {
            let weight = |group: &Affine| group.terms.iter().find(|term| term.0 == *earlier).map(|term| term.1);
            if let Some((own, other)) = weight(&group).zip(weight(its_group)) {
                let removed = its_group.terms.iter().map(|&(at, weight)| (at, -own * (weight / other)));
                group = Affine::of_written(group.terms.iter().copied().chain(removed).collect(), []);
            }
        }
        let mut miss = Tally::starting_at(0.0);
        group.terms.iter().for_each(|&(at, weight)| miss.add_product(weight, forms[at].constant));
        let side = |&(at, weight): &(usize, f64)| (weight * forms[at].constant).abs();
        let largest = group.terms.iter().max_by(|a, b| side(a).total_cmp(&side(b))).map(|term| term.0);
        if let Some(largest) = largest.filter(|_| miss.share() <= ROUNDING * (group.terms.len() as f64).sqrt()) {
            dropped.push((largest, group));
        }
    }
    dropped.into_iter().map(|pair| pair.0).collect()
}

/// How far each variable can range, as each row by itself tells. `None` unless all are bounded so, and very unequally.
pub(super) fn implied_widths(polytope: &Polytope) -> Option<Vec<f64>> {
    let mut limits = bounds(polytope.inequalities.iter().map(|row| &row.form), polytope.variables.len());
    for _ in 0..PROPAGATION_ROUNDS {
        // Each round sees only the last one's limits. Along a longer chain of rows they would grow far too wide.
        let known = limits.clone();
        polytope.inequalities.iter().for_each(|row| tighten(&row.form, 1.0, &known, &mut limits));
        for sign in [1.0, -1.0] {
            polytope.equations.iter().for_each(|row| tighten(&row.form, sign, &known, &mut limits));
        }
    }
    let widths: Vec<f64> = limits.iter().map(|(lower, upper)| upper - lower).collect();
    (widths.iter().all(|width| width.is_finite()) && is_lopsided(widths.iter().copied())).then_some(widths)
}

/// `sign` times `form` is not negative, so no term can lie below its greatest value by more than the form's greatest.
fn tighten(form: &Affine, sign: f64, known: &[(f64, f64)], limits: &mut [(f64, f64)]) {
    let best_end = |factor: f64, (lower, upper): (f64, f64)| if sign * factor > 0.0 { upper } else { lower };
    let mut greatest = Tally::starting_at(sign * form.constant);
    form.terms.iter().for_each(|&(j, factor)| greatest.add_product(sign * factor, best_end(factor, known[j])));
    let room = greatest.value().max(ROUNDING * greatest.magnitude);
    for &(j, factor) in form.terms.iter().filter(|_| room.is_finite()) {
        let (lower, upper) = limits[j];
        limits[j] = match sign * factor > 0.0 {
            true => (lower.max(known[j].1 - room / factor.abs()), upper),
            false => (lower, upper.min(known[j].0 + room / factor.abs())),
        };
    }
}
