//! A start for the simplex method on a large program, by an interior-point method.
//!
//! Its limit lies in the middle of the optimal face, so it tells all the tight bounds at once.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};

use super::mehrotra;
use super::program::Program;
use crate::algebra::{Affine, peak, sparse_dot};

/// A bound beyond this would spoil the solver's scaling, and is seldom met.
const FAR: f64 = 1e11;
/// With fewer rows, no factorization is heavy.
const MANY_ROWS: usize = 3_000;

/// In a proof of emptiness, a multiplier below this share of the largest is taken for zero.
const NEGLIGIBLE: f64 = 1e-8;
/// The solver's, on the scaled program. It only has to tell which bounds are tight.
const TOLERANCE: f64 = 1e-10;
/// A scaled slack that the solver cannot tell from zero.
const TIGHT: f64 = 1e-8;

pub(super) struct Guess {
    /// Every variable's value, exactly on its bound where that seems tight. `None` if the set seems empty.
    pub values: Option<Vec<f64>>,
    /// Every variable's reduced cost, exactly zero unless it seems to be on a bound.
    pub prices: Vec<f64>,
}

/// `None` if the cost seems to fall for ever, or the method breaks down.
pub(super) fn guess(program: &Program, costs: &[f64]) -> Option<Guess> {
    let (width, all) = (program.units.len(), 0..program.columns.len());
    let is_fixed = |variable: usize| program.lower[variable] == program.upper[variable];
    let fixed = all.clone().filter(|&j| is_fixed(j)).map(|j| (j, 1.0, program.lower[j]));
    let sides = all.filter(|&j| !is_fixed(j)).flat_map(|j| [(j, 1.0, program.lower[j]), (j, -1.0, program.upper[j])]);
    let equation_count = fixed.clone().count();
    let bounds: Vec<(usize, f64, f64)> = fixed.chain(sides.filter(|bound| bound.2.abs() < FAR)).collect();
    let own_terms = |row: usize| &program.rows[row][..program.rows[row].len() - 1];

    let slack = |&(variable, sign, value): &(usize, f64, f64)| match variable.checked_sub(width) {
        None => Affine::new([(variable, sign)], -sign * value),
        Some(row) => Affine::new(own_terms(row).iter().map(|&(j, entry)| (j, sign * entry)), -sign * value),
    };
    let (rows, costs): (Vec<Affine>, _) = (bounds.iter().map(slack).collect(), &costs[..width]);
    let own = (program.rows.len() >= MANY_ROWS)
        .then(|| mehrotra::minimize(&rows[equation_count..], &rows[..equation_count], costs));
    let (x, z, is_empty) = own
        .flatten()
        .map(|(x, z)| (x, z, false))
        .or_else(|| by_clarabel(&rows, equation_count, costs, &CscMatrix::zeros((width, width))))?;
    let activities = (0..program.rows.len()).map(|row| sparse_dot(own_terms(row), &x));
    let mut values: Vec<f64> = x.iter().copied().chain(activities).collect();
    let (mut prices, floor) = (vec![0.0; values.len()], NEGLIGIBLE * peak(&z));
    for (position, (&(variable, sign, value), &multiplier)) in bounds.iter().zip(&z).enumerate() {
        let slack = sign * (values[variable] - value);
        let is_tight = if is_empty { multiplier > floor } else { slack <= multiplier.max(TIGHT) };
        if position < equation_count || is_tight {
            values[variable] = value;
            prices[variable] += sign * multiplier;
        }
    }
    Some(Guess { values: (!is_empty).then_some(values), prices })
}

/// The point of least length at which the first `equation_count` rows are zero, and no other is negative.
pub(crate) fn nearest_to_origin(rows: &[Affine], equation_count: usize, variables: usize) -> Option<Vec<f64>> {
    let (x, _, is_empty) = by_clarabel(rows, equation_count, &vec![0.0; variables], &CscMatrix::identity(variables))?;
    (!is_empty).then_some(x)
}

/// The point, the multipliers, and whether those prove the set empty. The first `equation_count` rows are equations.
fn by_clarabel(
    rows: &[Affine],
    equation_count: usize,
    costs: &[f64],
    hessian: &CscMatrix,
) -> Option<(Vec<f64>, Vec<f64>, bool)> {
    let entries =
        rows.iter().enumerate().flat_map(|(at, row)| row.terms.iter().map(move |&(j, value)| (at, j, -value)));
    let (row_indices, column_indices, values) = entries.collect();
    let matrix = CscMatrix::new_from_triplets(rows.len(), costs.len(), row_indices, column_indices, values);
    let constants: Vec<f64> = rows.iter().map(|row| row.constant).collect();
    let cones =
        [SupportedConeT::ZeroConeT(equation_count), SupportedConeT::NonnegativeConeT(rows.len() - equation_count)];
    let settings = DefaultSettings {
        verbose: false,
        tol_feas: TOLERANCE,
        tol_gap_abs: TOLERANCE,
        tol_gap_rel: TOLERANCE,
        ..DefaultSettings::default()
    };

    let mut solver = DefaultSolver::new(hessian, costs, &matrix, &constants, &cones, settings).ok()?;
    solver.solve();
    let solution = solver.solution;
    use SolverStatus::{AlmostDualInfeasible, AlmostPrimalInfeasible, DualInfeasible, PrimalInfeasible};
    let is_empty = matches!(solution.status, PrimalInfeasible | AlmostPrimalInfeasible);
    let is_finite = solution.x.iter().chain(&solution.z).all(|value| value.is_finite());
    let is_falling = matches!(solution.status, DualInfeasible | AlmostDualInfeasible);
    (is_finite && !is_falling).then_some((solution.x, solution.z, is_empty))
}
