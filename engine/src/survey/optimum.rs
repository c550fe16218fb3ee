//! The least cost on a set that is not empty, and the prices that prove it.

use super::evidence::SURE;
use super::questions::{Best, Checked, Interior, Minimum};
use super::system::System;
use super::{Extent, Survey};
use crate::algebra::{Affine, Cancellation, Elimination, LAST_DIGITS, SUM_ROUNDING, SparseRow, transposed};
use crate::error::Result;
use crate::polytope::{Constraint, Polytope};

/// With more tight constraints, no linear program is solved to tell whether their prices are unique.
const MOST_TIGHT: usize = 500;

/// In the user's units. Anywhere in the set, the cost exceeds its least by the sum of each slack times its price.
#[derive(Clone, Debug)]
pub struct Prices {
    pub inequalities: Vec<f64>,
    /// The cost's change for a unit more on each right side.
    pub equations: Vec<f64>,
}

impl Survey {
    /// A scaled point at which `cost` is least, and its multipliers, if there is such a point.
    pub fn least(&self, cost: &Affine) -> Result<Checked<Option<Minimum>>> {
        let set = self.for_programs();
        if cost.is_constant() {
            let multipliers = vec![0.0; set.inequalities.len() + set.equations.len()];
            return Ok(Checked { answer: Some(Minimum { x: self.interior.clone(), multipliers }), error: 0.0 });
        }
        set.minimize(&cost.in_units(&self.scaled.units))
    }

    /// What [`Self::least`] found, in the user's units. The point is `preferred` if that is as good.
    pub fn best(
        &self,
        cost: &Affine,
        least: &Checked<Option<Minimum>>,
        preferred: Option<&[f64]>,
    ) -> Checked<Option<Best>> {
        let Some(Minimum { x, multipliers }) = least.answer.clone() else {
            return Checked { answer: None, error: least.error };
        };
        if cost.is_constant() {
            return Checked {
                answer: Some((cost.constant, preferred.map_or_else(|| self.interior_point(), <[f64]>::to_vec))),
                error: 0.0,
            };
        }
        let (set, cost) = (self.for_programs(), cost.in_units(&self.scaled.units));
        let error_at = |x: &[f64]| set.optimum_error(&cost, x, &multipliers).max(self.as_written().point_error(x));
        let x = preferred
            .map(|x| self.scaled.reduce(x))
            .filter(|x| error_at(x) <= least.error.max(LAST_DIGITS))
            .unwrap_or(x);
        let (error, point) = (error_at(&x), self.scaled.restore(&x));
        Checked { answer: Some((Minimum { x, multipliers }.value(set, &cost), point)), error }
    }

    /// Whether the points that are as good as `least` form a bounded set.
    pub fn has_bounded_optima(&self, least: &Minimum) -> Result<bool> {
        if self.extent == Extent::Bounded || self.holds_line {
            return Ok(!self.holds_line);
        }
        let set = self.for_programs();
        let rows = |is_priced: bool| {
            set.inequalities
                .iter()
                .zip(&least.multipliers)
                .filter(move |pair| (*pair.1 > 0.0) == is_priced)
                .map(|pair| pair.0.clone())
        };
        let (inequalities, equations): (Vec<_>, Vec<_>) =
            (rows(false).collect(), rows(true).chain(set.equations.iter().cloned()).collect());
        Ok(System { inequalities: &inequalities, equations: &equations, ..set }.ray(true)?.answer.is_none())
    }

    /// Whether no other multipliers prove the optimum; `None` if only a large linear program could tell.
    pub fn has_unique_prices(&self, Minimum { x, multipliers }: &Minimum) -> Option<bool> {
        let (inequalities, variables) = (self.scaled.inequalities.iter().zip(multipliers), self.scaled.variables());
        let tight = inequalities.filter(|(row, price)| **price != 0.0 || row.at(x) <= SUM_ROUNDING * row.magnitude(x));
        let (unpriced, priced): (Vec<_>, Vec<_>) = tight.partition(|pair| *pair.1 == 0.0);
        let rows = unpriced.iter().chain(&priced).map(|pair| pair.0).chain(&self.scaled.equations);
        let rows: Vec<&SparseRow> = rows.map(|row| &row.terms[..]).collect();
        let rank = |rows: &[&SparseRow]| Elimination::of(rows, variables, Cancellation::OF_DATA).rank();
        let (whole, of_priced) = (rank(&rows), rank(&rows[unpriced.len()..]));
        if whole == rows.len()
            || of_priced + unpriced.len() < rows.len()
            || of_priced == whole
            || !self.hidden.is_empty()
        {
            return Some(whole == rows.len());
        }
        // Others differ by a combination of these rows that cancels, and takes no unpriced one negatively.
        (rows.len() <= MOST_TIGHT).then_some(())?;
        let balances = transposed(rows.iter().copied(), variables).into_iter().map(|terms| Affine::new(terms, 0.0));
        let balances: Vec<Affine> = balances.filter(|row| !row.is_constant()).collect();
        let each = (0..unpriced.len()).map(|position| (position, 1.0));
        let floors: Vec<Affine> =
            each.clone().map(|term| Affine::new([term], 0.0)).chain([Affine::new(each, -1.0)]).collect();
        let found = System { variables: rows.len(), inequalities: &floors, equations: &balances }.any_point().ok()?;
        (found.error <= SURE).then_some(!matches!(found.answer, Interior::Point { .. }))
    }

    /// `None` if the equations are so ill-conditioned that others have taken their place.
    pub fn prices(&self, polytope: &Polytope, least: &Minimum) -> Option<Prices> {
        let convert = |written: &[Constraint], scaled: &[Affine], multipliers: &[f64]| {
            let rows = written.iter().zip(scaled).zip(multipliers);
            rows.map(|((row, scaled), multiplier)| multiplier / self.row_unit(&row.form, scaled)).collect()
        };
        (!self.is_ill_conditioned()).then(|| Prices {
            inequalities: convert(&polytope.inequalities, &self.scaled.inequalities, &least.multipliers),
            equations: convert(
                &polytope.equations,
                &self.scaled.equations,
                &least.multipliers[polytope.inequalities.len()..],
            ),
        })
    }
}
