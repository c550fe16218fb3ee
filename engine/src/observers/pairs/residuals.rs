//! How far each iterate is from solving the program.

use serde::Serialize;

use crate::algebra::{Affine, LAST_DIGITS, Tally, dot, norm, norm_of};
use crate::observers::kept_points::PathPoint;
use crate::paths::{Goal, Limit};
use crate::polytope::Polytope;
use crate::problem::{DualEstimate, OptimalPlane, Problem};

/// What an iterate lacks to be optimal, for the program of minimizing `c'x` on `A x <= b` and `E x = f`.
///
/// A sum that rounding alone keeps from zero counts as zero.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Residuals {
    /// The 2-norm of `max(0, A x - b)` and `E x - f`.
    pub primal: f64,
    /// That of `c + A'z - E'y` and `min(0, z)`, if the method has multipliers of its own.
    pub dual: Option<f64>,
    /// With those, `c'x + b'z - f'y`. It can be negative where either point is infeasible.
    pub duality_gap: Option<f64>,
    /// The Euclidean distance from the nearest optimal point.
    pub distance: Option<f64>,
}

fn beyond_rounding(sum: Tally) -> f64 {
    if sum.share() <= LAST_DIGITS { 0.0 } else { sum.value() }
}

fn value_at(form: &Affine, x: &[f64]) -> f64 {
    let mut sum = Tally::starting_at(form.constant);
    sum.add_dot(1.0, &form.terms, x);
    beyond_rounding(sum)
}

fn reduced_costs(polytope: &Polytope, duals: &DualEstimate) -> Vec<f64> {
    polytope.dual_residuals(&duals.inequalities, &duals.equations).into_iter().map(beyond_rounding).collect()
}

pub(crate) fn dual_residual(polytope: &Polytope, duals: &DualEstimate) -> f64 {
    norm(&reduced_costs(polytope, duals)).hypot(norm_of(duals.inequalities.iter().map(|dual| dual.min(0.0))))
}

/// Gives each point its residuals, and one outside its gap. Its multipliers count if they are the method's own.
pub(crate) fn measure_residuals(problem: &Problem, limit: &Limit, path: &mut [PathPoint], has_own_duals: bool) {
    let (polytope, goal) = (&problem.polytope, limit.goal.as_ref());
    let face = goal.and_then(|goal| problem.dual_face(&goal.point));
    let plane = face.as_ref().map(|face| OptimalPlane::new(problem, face));
    let mut distances = plane.as_ref().map(OptimalPlane::distances);
    for point in path {
        let miss = |form: &Affine| if point.is_outside() { value_at(form, &point.x) } else { 0.0 };
        let misses: Vec<f64> = polytope.equations.iter().map(|row| miss(&row.form)).collect();
        let duals = point.dual_estimate.as_ref().filter(|_| has_own_duals && polytope.objective.is_some());
        // In this form the gap of a feasible pair keeps its digits, however small it is.
        let duality_gap = duals.map(|duals| {
            dot(&point.slacks, &duals.inequalities)
                + dot(&point.x, &reduced_costs(polytope, duals))
                + polytope.sense().sign() * dot(&misses[..duals.equations.len()], &duals.equations)
        });
        let is_in_range = !point.slacks.contains(&f64::MIN_POSITIVE);
        let distance = distances.as_mut().filter(|_| is_in_range);
        point.residuals = Some(Box::new(Residuals {
            primal: norm_of(point.slacks.iter().map(|slack| slack.min(0.0))).hypot(norm(&misses)),
            dual: duals.map(|duals| dual_residual(polytope, duals)),
            duality_gap,
            distance: distance.and_then(|distance| distance(&[&point.slacks[..], &misses].concat())),
        }));
        if point.is_outside() {
            point.gap = goal.map(|goal| gap_outside(problem, goal, point));
        }
    }
}

/// The slacks tell the gap only in the plane of the equations.
fn gap_outside(problem: &Problem, goal: &Goal, point: &PathPoint) -> f64 {
    if problem.survey.equations.chosen.is_empty() {
        return goal.gap.at(&point.slacks);
    }
    let cost = problem.polytope.cost();
    value_at(&Affine { constant: cost.constant - goal.optimum.cost, ..cost }, &point.x)
}
