//! Choosing independent equations, and rewriting them if they are nearly dependent.

use super::accuracy::{ATTAINABLE, ROUNDING};
use super::affine::Affine;
use super::elimination::{Cancellation, Elimination, SparseRow, transposed};
use super::numeric::power_of_two_near;
use super::random::Random;
use super::refinement::Tally;
use super::row_space::{DEPENDENT, RowSpace};

/// Dense orthogonalization, which also measures conditioning, is used up to this many operations.
const DENSE_OPERATIONS: f64 = 5e8;
/// The same for a network, on which sparse elimination only ever adds one row to another, and for sparse rows on which it hardly cancels.
const NETWORK_OPERATIONS: f64 = 1e6;
/// Rows that stand out of the others' span by less than this are replaced by orthonormal ones.
const ILL_CONDITIONED: f64 = 1e-3;
/// Elimination overrules the angles if every pivot keeps this share of its terms.
const CLEAN: f64 = 1e-7;

#[derive(Clone, Debug, Default)]
pub struct Independent {
    /// Positions of the chosen rows, ascending.
    pub chosen: Vec<usize>,
    /// Well-conditioned equations with the same solutions as the chosen rows.
    pub rows: Vec<Affine>,
    /// The factor by which the solutions magnify relative errors in the rows.
    pub condition: f64,
    /// Some rows were dropped as dependent although they differ by more than rounding.
    pub truncated: bool,
    pub is_rewritten: bool,
}

impl Independent {
    pub fn among(rows: &[Affine], variables: usize) -> Self {
        let mut found = Self::choose(rows, variables);
        if !found.is_rewritten {
            found.rows = found.chosen.iter().map(|&position| rows[position].clone()).collect();
        }
        found
    }

    pub fn rank(rows: &[Affine], variables: usize) -> usize {
        Self::choose(rows, variables).chosen.len()
    }

    /// It has `rows` only if they are rewritten.
    fn choose(rows: &[Affine], variables: usize) -> Self {
        let as_written = |chosen: Vec<usize>, condition: f64| Self { chosen, condition, ..Self::default() };
        let eliminate = |hopeless: f64| {
            let terms: Vec<&SparseRow> = rows.iter().map(|row| &row.terms[..]).collect();
            let factors = Elimination::of(&terms, variables, Cancellation { zero: DEPENDENT, hopeless });
            let is_suspect = hopeless == 0.0 && factors.weakest < CLEAN;
            is_suspect.then(|| without_false_pivots(&terms, variables)).flatten().unwrap_or(factors)
        };
        let entries: usize = rows.iter().map(|row| row.terms.len()).sum();
        let cells = rows.len() as f64 * variables as f64;
        let most = if is_network(rows, variables) { NETWORK_OPERATIONS } else { DENSE_OPERATIONS };
        let operations = cells * rows.len().min(variables) as f64;
        if operations > NETWORK_OPERATIONS && (entries as f64) < 0.1 * cells {
            let is_only_way = operations > most && (entries as f64) < 0.05 * cells;
            let factors = eliminate(if is_only_way { 0.0 } else { ILL_CONDITIONED });
            if is_only_way || factors.weakest >= ILL_CONDITIONED {
                return as_written(factors.independent_rows(), factors.weakest.recip());
            }
        }
        let mut span = RowSpace::new(variables);
        let chosen = span.extend(rows);
        let is_ill_conditioned = span.weakest_accepted < ILL_CONDITIONED;
        // Angles depend on the variables' units. Rows that only look parallel do not cancel.
        if (is_ill_conditioned || chosen.len() < rows.len().min(variables)) && !is_evenly_scaled(rows, variables) {
            let factors = eliminate(CLEAN);
            let is_better = factors.rank() > chosen.len() || ILL_CONDITIONED * factors.weakest > span.weakest_accepted;
            if factors.weakest >= CLEAN && is_better {
                return as_written(factors.independent_rows(), factors.weakest.recip());
            }
        }
        let mut independent = as_written(chosen, span.weakest_accepted.recip());
        independent.truncated = span.strongest_rejected > ATTAINABLE;
        if is_ill_conditioned {
            (independent.rows, independent.is_rewritten) = (span.orthonormal_rows(), true);
        }
        independent
    }
}

/// The errors of a long elimination add up, and can pass for a weak pivot. These factors have none, if refinement
/// confirms that the rows which they leave out depend on the others. One random sum of those stands for them all.
fn without_false_pivots(rows: &[&SparseRow], variables: usize) -> Option<Elimination> {
    let factors = Elimination::of(rows, variables, Cancellation { zero: CLEAN, hopeless: 0.0 });
    let (kept, mut random) = (factors.independent_rows(), Random::new(0));
    let mut sum = vec![Tally::starting_at(0.0); variables];
    for row in (0..rows.len()).filter(|row| kept.binary_search(row).is_err()) {
        Tally::add_row(&mut sum, 1.0 + random.uniform(), rows[row]);
    }
    let weights = factors.refine_transposed(rows, &sum);
    let is_met = |(column, sum): (&Vec<(usize, f64)>, &Tally)| {
        let (miss, noise) = weights.evaluate(sum.value(), -1.0, column);
        miss.abs() <= noise + ROUNDING * sum.magnitude
    };
    transposed(rows.iter().copied(), variables).iter().zip(&sum).all(is_met).then_some(factors)
}

/// Whether the matrix is full and no row's entries differ much in size, so that units hide nothing.
fn is_evenly_scaled(rows: &[Affine], variables: usize) -> bool {
    rows.iter().all(|row| {
        let least = ILL_CONDITIONED * row.largest_coefficient();
        row.terms.len() == variables && row.terms.iter().all(|term| term.1.abs() >= least)
    })
}

/// Whether each variable is in at most two rows, with coefficients that scaling has made of 1 or -1.
fn is_network(rows: &[Affine], variables: usize) -> bool {
    let mut uses = vec![0_u8; variables];
    rows.iter().flat_map(|row| &row.terms).all(|&(variable, value)| {
        uses[variable] += 1;
        uses[variable] <= 2 && value.abs() == power_of_two_near(value.abs())
    })
}
