//! A center found in a chart, with the slacks as state, and its coordinates.

use std::sync::Arc;

use super::history::History;
use super::primal_dual::Centered;
use crate::algebra::{Affine, Cancellation, Elimination, SparseRow, Tally};
use crate::polytope::{Descent, Frame, Pull, Tableau};

/// The minimum of the frame's cost less `sum of weight * log slack`. No inequality may be constant.
pub(super) fn center_in_chart(frame: Frame, interior: &[f64], is_bounded: bool) -> Option<Centered> {
    let slacks: Vec<f64> = frame.inequalities.iter().map(|row| row.at(interior)).collect();
    slacks.iter().all(|&slack| slack > 0.0).then_some(())?;
    let (has_cost, weights) = (!frame.cost.is_constant(), frame.weights.clone()?);
    let tableau = Tableau::new(Arc::new(frame), &vec![1.0; interior.len()])?;
    let (mut descent, mut history) = (Descent::new(tableau, slacks), History::default());
    let mut record =
        |at: &Descent, length| _ = history.record(at.tableau.coordinates(&at.slacks), &[("decrement", length)]);
    let mut decrement = if is_bounded { descent.settle(Pull::Cost(0.0), &mut record)? } else { f64::INFINITY };
    if has_cost || !is_bounded {
        decrement = descent.raise(Pull::Cost(1.0), &mut record)?;
    }
    let x = solve_for_point(&descent)?;
    history.record(x.clone(), &[]);
    let rows = descent.tableau.frame().inequalities.iter().zip(&descent.slacks);
    let sensitivity = f64::EPSILON * rows.map(|(row, slack)| row.magnitude(&x) / slack).sum::<f64>();
    let found = Centered::starting_at(x, descent.slacks, &weights);
    Some(Centered { history, decrement, sensitivity, is_converged: true, ..found })
}

/// Solves the data for the point, so that each equation holds term by term.
fn solve_for_point(Descent { tableau, slacks, .. }: &Descent) -> Option<Vec<f64>> {
    let (frame, tight) = (tableau.frame(), tableau.tight());
    let forms: Vec<&Affine> = tight.iter().map(|&index| &frame.inequalities[index]).chain(&frame.equations).collect();
    let rows: Vec<&SparseRow> = forms.iter().map(|form| &form.terms[..]).collect();
    let factors = Elimination::of(&rows, frame.variables, Cancellation::ROUNDING_ONLY);
    (factors.rank() == frame.variables).then_some(())?;
    let mut sides: Vec<Tally> = forms.iter().map(|form| Tally::starting_at(-form.constant)).collect();
    sides.iter_mut().zip(tight).for_each(|(side, &index)| side.add_product(1.0, slacks[index]));
    Some(factors.refine(&rows, &sides).values)
}
