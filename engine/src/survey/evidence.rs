//! Checking what a solver proposes against the data, term by term.
//!
//! Each check gives a backward error: the least relative change of the data's numbers that makes
//! the evidence exact. It does not change when a row or a variable is rescaled.

use super::system::System;
use crate::algebra::{Affine, Cancellation, Elimination, NEGLIGIBLE, SparseRow, Tally, power_of_two_near};
use crate::text::rounded;

/// An answer with a greater backward error is in doubt.
pub(crate) const SURE: f64 = 1e-9;
const MOST_SWEEPS: usize = 30;
/// A variable without terms is scaled as if it had this share of the least.
const EMPTY_BALANCE: f64 = 1e-3;

/// A warning about `claim`, if its evidence has this backward error and that is too much.
pub(crate) fn doubt(claim: &str, error: f64) -> Option<String> {
    (error > SURE).then(|| {
        format!("in doubt: {claim}; the evidence holds only if the data is changed by {} of itself", rounded(error, 1))
    })
}

fn tally(row: &Affine, constant: f64, x: &[f64]) -> Tally {
    let mut tally = Tally::starting_at(constant);
    tally.add_dot(1.0, &row.terms, x);
    tally
}

fn worst(errors: impl Iterator<Item = f64>) -> f64 {
    errors.fold(0.0, f64::max)
}

/// The multipliers below are those of the inequalities, which are not negative, and then of the equations.
impl System<'_> {
    fn constraints(&self) -> impl Iterator<Item = &Affine> + Clone {
        self.inequalities.iter().chain(self.equations)
    }

    fn miss(self, position: usize, value: Tally) -> f64 {
        if position < self.inequalities.len() && value.value() >= 0.0 { 0.0 } else { value.share() }
    }

    /// `weight` is 1 for a point and 0 for a direction.
    fn violation(self, x: &[f64], weight: f64) -> f64 {
        let values = self.constraints().map(|row| tally(row, weight * row.constant, x));
        worst(values.enumerate().map(|(position, value)| self.miss(position, value)))
    }

    /// The set holds `x`.
    pub fn point_error(self, x: &[f64]) -> f64 {
        self.violation(x, 1.0)
    }

    /// No slack falls along `direction`, which is not zero.
    pub fn ray_error(self, direction: &[f64]) -> f64 {
        if direction.iter().all(|&value| value == 0.0) { 1.0 } else { self.violation(direction, 0.0) }
    }

    fn balances(self, multipliers: &[f64], target: &Affine) -> Vec<Tally> {
        let mut balances = vec![Tally::starting_at(0.0); self.variables];
        Tally::add_row(&mut balances, -1.0, &target.terms);
        self.constraints().zip(multipliers).for_each(|(row, &times)| Tally::add_row(&mut balances, times, &row.terms));
        balances
    }

    /// The `multipliers` combine the constraints' gradients into that of `target`.
    fn balance_error(self, multipliers: &[f64], target: &Affine) -> f64 {
        worst(self.balances(multipliers, target).into_iter().map(Tally::share))
    }

    fn combined_constant(self, multipliers: &[f64]) -> Tally {
        let mut constant = Tally::starting_at(0.0);
        self.constraints().zip(multipliers).for_each(|(row, &times)| constant.add_product(times, row.constant));
        constant
    }

    /// The `multipliers` combine the constraints to 0 = 0, and are positive on the inequalities `tight`.
    pub fn tightness_error(self, multipliers: &[f64], tight: &[usize]) -> f64 {
        if !tight.iter().all(|&index| multipliers[index] > 0.0) {
            return 1.0;
        }
        self.balance_error(multipliers, &Affine::default()).max(self.combined_constant(multipliers).share())
    }

    /// The `multipliers` combine the constraints to 0 <= -1.
    pub fn conflict_error(self, multipliers: &[f64]) -> f64 {
        let is_negative = self.combined_constant(multipliers).value() < 0.0;
        if is_negative { self.balance_error(multipliers, &Affine::default()) } else { 1.0 }
    }

    /// The set holds `x`, the `multipliers` give the cost, and those that are not zero have no slack.
    pub fn optimum_error(self, cost: &Affine, x: &[f64], multipliers: &[f64]) -> f64 {
        let priced = self.inequalities.iter().zip(multipliers).filter(|(_, multiplier)| **multiplier != 0.0);
        let gaps = priced.map(|(row, _)| tally(row, row.constant, x).share());
        worst(gaps).max(self.point_error(x)).max(self.balance_error(multipliers, cost))
    }

    /// The set holds `x`, where each of the `duals` times its slack is its weight. The point is
    /// cleaned of noise if that helps.
    pub fn centering_error(self, weights: &[f64], duals: &[f64], x: &mut Vec<f64>) -> f64 {
        let error_at = |x: &[f64]| {
            let misses = self.inequalities.iter().zip(weights).zip(duals).map(|((row, weight), &dual)| {
                let mut miss = tally(row, row.constant, x);
                miss.add_product(-weight, dual.recip());
                if dual > 0.0 { miss.share() } else { 1.0 }
            });
            worst(misses).max(self.point_error(x))
        };
        let error = error_at(x);
        if error > NEGLIGIBLE {
            let cleaned = self.without_noise(x.clone());
            if error_at(&cleaned) < error {
                *x = cleaned;
                return error_at(x);
            }
        }
        error
    }

    /// The `duals` combine the inequalities into `cost`, up to a combination of the equations, which
    /// must be independent. `proposed` is tried first for that combination.
    pub fn stationarity_error(self, duals: &[f64], cost: &Affine, proposed: &[f64]) -> f64 {
        let error_with = |multipliers: &[f64]| {
            let opposite = multipliers.iter().map(|multiplier| -multiplier);
            self.balance_error(&duals.iter().copied().chain(opposite).collect::<Vec<_>>(), cost)
        };
        let error = error_with(proposed);
        if error <= NEGLIGIBLE || self.equations.is_empty() {
            return error;
        }
        // Balance exactly the variables with the smallest terms, and leave the rounding to the others.
        let balances = self.balances(duals, cost);
        let least = balances.iter().map(|balance| balance.magnitude).filter(|&size| size > 0.0).fold(1.0, f64::min);
        let scales: Vec<f64> = balances
            .iter()
            .map(|balance| power_of_two_near(balance.magnitude.max(EMPTY_BALANCE * least)).recip())
            .collect();
        let scaled: Vec<Affine> = self.equations.iter().map(|row| row.in_units(&scales)).collect();
        let rows: Vec<&SparseRow> = scaled.iter().map(|row| &row.terms[..]).collect();
        let target: Vec<Tally> =
            balances.iter().zip(&scales).map(|(balance, scale)| Tally::starting_at(balance.value() * scale)).collect();
        let factors = Elimination::by_size(&rows, self.variables, Cancellation::ROUNDING_ONLY);
        let solved = factors.refine_transposed(&rows, &target);
        error.min(error_with(&solved.values)).min(error_with(&solved.cleaned()))
    }

    /// A constraint whose terms should all be zero fails if they are noise. This makes such terms zero.
    pub fn without_noise(self, mut x: Vec<f64>) -> Vec<f64> {
        for _ in 0..MOST_SWEEPS {
            let mut is_done = true;
            for (position, row) in self.constraints().enumerate().filter(|(_, row)| row.constant == 0.0) {
                if self.miss(position, tally(row, 0.0, &x)) > SURE {
                    row.terms.iter().for_each(|term| x[term.0] = 0.0);
                    is_done = false;
                }
            }
            if is_done {
                break;
            }
        }
        x
    }
}
