//! The multipliers that a user gives a primal-dual method to start with.

use super::position::Position;
use super::primal_dual::{PrimalDual, PrimalDualMethod};
use crate::algebra::{OBSERVED, ROUNDING, Tally, norm_of};
use crate::error::{Error, Result, require};
use crate::paths::step::Multipliers;
use crate::polytope::Tableau;
use crate::problem::Problem;
use crate::text::{counted, exact, rounded};

const KEY: &str = "inequality_duals";

impl PrimalDual {
    pub(crate) fn check_multipliers(&self, problem: &Problem) -> Result<()> {
        let is_pdhg = self.method == PrimalDualMethod::Pdhg;
        require!(
            is_pdhg || self.equation_duals.is_none() || self.inequality_duals.is_some(),
            "equation_duals",
            "`equation_duals` needs `{KEY}` too"
        );
        let given = [
            (KEY, self.inequality_duals.as_ref(), problem.polytope.inequalities.len(), "inequality"),
            ("equation_duals", self.equation_duals.as_ref(), problem.equation_count(), "equation"),
        ];
        for (key, values, count, noun) in given {
            let Some(values) = values else { continue };
            require!(
                values.len() == count,
                key,
                "`{key}` has {}, but the polytope has {}",
                counted(values.len(), "entry"),
                counted(count, noun)
            );
            require!(values.iter().all(|value| value.is_finite()), key, "`{key}` must hold finite numbers");
        }
        let Some(duals) = &self.inequality_duals else { return Ok(()) };
        if is_pdhg {
            require!(duals.iter().all(|&dual| dual >= 0.0), KEY, "no multiplier of an inequality can be negative");
            return Ok(());
        }
        match problem.survey.frame(&problem.polytope).open().find(|&index| duals[index] <= 0.0) {
            None => Ok(()),
            Some(index) => {
                let inequality = problem.polytope.describe_inequality(index);
                Err(Error::new(format!(
                    "the multiplier of {inequality} must be positive, but it is {}",
                    exact(duals[index])
                ))
                .help("raise it a little, as solvers do before a warm start")
                .in_key(index)
                .in_key(KEY))
            }
        }
    }

    /// The given multipliers, if there are any, with what they lack to be feasible.
    pub(super) fn warm_start(&self, problem: &Problem, position: &mut dyn Position) -> Result<Option<Multipliers>> {
        let Some(given) = &self.inequality_duals else { return Ok(None) };
        let mut multipliers = Multipliers::feasible(vec![0.0; given.len()]);
        position.frame().open().for_each(|index| multipliers.duals[index] = given[index]);
        position.suit_pair(&multipliers);
        let sums = position.tableau().map(|tableau| excess(tableau, &multipliers.duals));
        let share = sums.iter().flatten().map(|sum| sum.share()).fold(0.0, f64::max);
        if self.method == PrimalDualMethod::PredictorCorrector {
            if share > OBSERVED {
                let cause = format!(
                    "the predictor-corrector method needs feasible multipliers, and these miss the cost by {} of their terms",
                    rounded(share, 2)
                );
                return Err(Error::new(cause).help("method = \"mehrotra\" takes any").in_key(KEY));
            }
            return Ok(Some(multipliers));
        }
        multipliers.excess = sums.filter(|_| share > ROUNDING).map(|sums| sums.into_iter().map(Tally::value).collect());
        let residuals = problem.polytope.dual_residuals(given, self.equation_duals.as_deref().unwrap_or_default());
        multipliers.residual = Some(residuals.into_iter().map(Tally::value).collect());
        Ok(Some(multipliers))
    }

    /// The predictor-corrector method is defined only near the central path.
    pub(super) fn require_neighborhood(&self, position: &dyn Position, duals: &[f64]) -> Result<()> {
        let (state, frame) = (position.state(), position.frame());
        let offset = |index: usize| {
            (state.slacks[index] * duals[index] / state.mu - frame.weight(index)) / frame.weight(index).sqrt()
        };
        let (distance, width) = (norm_of(frame.open().map(offset)), self.width(frame.weights.as_deref()));
        if self.method == PrimalDualMethod::Mehrotra || self.inequality_duals.is_none() || distance < width {
            return Ok(());
        }
        let cause = format!(
            "this pair is {} from the central path, outside the neighborhood of {}",
            rounded(distance, 3),
            rounded(width, 3)
        );
        Err(Error::new(cause).help("method = \"mehrotra\" takes any").in_key(KEY))
    }
}

/// By how much the `duals` overprice each tight slack.
fn excess(tableau: &Tableau, duals: &[f64]) -> Vec<Tally> {
    let mut sums = vec![Tally::starting_at(0.0); duals.len()];
    for (column, &index) in tableau.tight().iter().enumerate() {
        sums[index].add_product(1.0, duals[index]);
        sums[index].add_product(-1.0, tableau.reduced_costs()[column]);
        for (row, &loose) in tableau.loose().iter().enumerate() {
            sums[index].add_product(tableau.coefficients(row)[column], duals[loose]);
        }
    }
    sums
}
