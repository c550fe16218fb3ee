//! A moving point and the tableau that suits it.

use super::evaluator::Evaluator;
use super::field::VectorField;
use super::state::State;
use crate::algebra::{ROUNDING, unsigned_zero};
use crate::error::{Error, Result};
use crate::polytope::{Tableau, balance, balance_by_logs};
use crate::problem::{Problem, Start};

#[derive(Clone, Debug)]
pub struct Chart {
    pub tableau: Tableau,
    pub state: State,
    pub evaluator: Evaluator,
}

impl Chart {
    /// Balances the chart at the present slacks and evaluates the field. `carry` sees each pivot
    /// before it is made. Returns false if the field has no finite value.
    pub fn settle(&mut self, carry: impl FnMut(&Tableau, usize, usize)) -> bool {
        self.balance(carry);
        self.evaluator.evaluate(&self.tableau, &mut self.state)
    }

    /// The same with every rate to full accuracy, which a walk may have done without.
    pub fn settle_fully(&mut self) -> bool {
        let demand = &mut self.evaluator.demand;
        (demand.accuracy, demand.is_graded) = (ROUNDING, true);
        self.settle(|_, _, _| {})
    }

    pub fn balance(&mut self, carry: impl FnMut(&Tableau, usize, usize)) {
        match self.state.kind.logs().filter(|_| !self.evaluator.demand.law.barrier().is_log()) {
            Some(logs) => balance_by_logs(&mut self.tableau, &self.state.slacks, logs, carry),
            None => balance(&mut self.tableau, &self.state.slacks, carry),
        }
    }

    /// The direction of motion in the user's variables.
    pub fn velocity(&self) -> Vec<f64> {
        let changes: Vec<f64> = self
            .tableau
            .tight()
            .iter()
            .map(|&i| {
                if self.state.slacks[i] > f64::MIN_POSITIVE { self.state.slacks[i] * self.state.rates[i] } else { 0.0 }
            })
            .collect();
        self.tableau.displacement(&changes).into_iter().map(unsigned_zero).collect()
    }
}

impl Start {
    /// The chart at this point, with `field` evaluated. Errors about the point name the setting `key`.
    pub(crate) fn chart(&self, problem: &Problem, field: &VectorField, visit_radius: f64, key: &str) -> Result<Chart> {
        let law = field.law(problem, &problem.geometry()?.tableau)?;
        let (tableau, state) = field.barrier.locate(problem, self, visit_radius).map_err(|error| error.in_key(key))?;
        let mut chart = Chart { evaluator: Evaluator::new(law, &tableau), tableau, state };
        if !chart.settle(|_, _, _| {}) {
            return Err(Error::new(
                chart
                    .evaluator
                    .fault()
                    .unwrap_or_else(|| format!("the {field} field has no finite value at this point")),
            )
            .in_key(key));
        }
        Ok(chart)
    }
}
