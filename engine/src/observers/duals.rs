//! The dual estimates that a step along a field implies.

use std::cell::OnceCell;

use crate::algebra::{Affine, Cancellation, Elimination, SparseRow, add_scaled, transposed, unsigned_zero};
use crate::fields::{Barrier, State};
use crate::paths::Step;
use crate::polytope::{Frame, Tableau};
use crate::problem::{DualEstimate, Problem};
use crate::survey::{Checked, Interior, SURE, System};

pub(super) struct DualEstimator<'a> {
    problem: &'a Problem,
    barrier: Barrier,
    frame: Frame,
    /// The independent equations' gradients, factored.
    equations: Elimination,
    /// Multipliers that combine the hidden equations, each positive, and then the equations to zero.
    null_combination: OnceCell<Option<Vec<f64>>>,
}

impl<'a> DualEstimator<'a> {
    pub fn new(problem: &'a Problem, barrier: Barrier) -> Self {
        let frame = problem.survey.frame(&problem.polytope);
        let rows: Vec<&SparseRow> = frame.equations.iter().map(|equation| &equation.terms[..]).collect();
        let equations = Elimination::of(&rows, frame.variables, Cancellation::ROUNDING_ONLY);
        Self { problem, barrier, frame, equations, null_combination: OnceCell::new() }
    }

    /// In a chart, the loose inequalities' estimates come from their rates, and the rest from the objective,
    /// which works at a zero slack too.
    fn of_inequalities(&self, tableau: Option<&Tableau>, state: &State) -> Vec<f64> {
        let mut estimates = vec![0.0; state.slacks.len()];
        let Some(tableau) = tableau else {
            self.frame
                .open()
                .for_each(|index| estimates[index] = self.frame.weight(index) * self.barrier.multiplier(state, index));
            return estimates;
        };
        let mut local = tableau.reduced_costs().to_vec();
        for (row, &index) in tableau.loose().iter().enumerate().filter(|&(_, &index)| state.slacks[index] > 0.0) {
            let each = self.barrier.multiplier(state, index);
            estimates[index] = tableau.frame().weight(index) * each;
            add_scaled(&mut local, -estimates[index], tableau.coefficients(row));
        }
        tableau.tight().iter().zip(local).for_each(|(&index, estimate)| estimates[index] = estimate);
        estimates
    }

    /// Those of the inequalities, and of the independent equations.
    fn in_frame(&self, step: &Step<'_>) -> (Vec<f64>, Vec<f64>) {
        let frame = &self.frame;
        let inequalities =
            step.multipliers.map_or_else(|| self.of_inequalities(step.tableau, step.to), |own| own.duals.clone());
        let mut unexplained = frame.cost.to_dense(frame.variables);
        frame
            .inequalities
            .iter()
            .zip(&inequalities)
            .for_each(|(form, estimate)| form.add_gradient(-estimate, &mut unexplained));
        (inequalities, self.equations.solve_transposed(unexplained))
    }

    /// Those at the end of `step`.
    pub fn estimate(&self, step: &Step<'_>) -> DualEstimate {
        let Problem { polytope, survey, .. } = self.problem;
        let (mut inequalities, weights) = self.in_frame(step);
        let mut equations = vec![0.0; polytope.equations.len()];
        for (&chosen, &weight) in survey.equations.chosen.iter().zip(&weights) {
            match chosen.checked_sub(equations.len()) {
                None => equations[chosen] = unsigned_zero(polytope.sense().sign() * weight),
                Some(hidden) => inequalities[survey.hidden[hidden]] = weight,
            }
        }
        let mut estimate = DualEstimate { inequalities, equations };
        if survey.hidden.iter().any(|&index| estimate.inequalities[index] < 0.0) {
            self.raise_hidden(&mut estimate);
        }
        estimate.equations.truncate(self.problem.equation_count());
        estimate
    }

    /// A hidden equation is still an inequality, so its multiplier is not to be negative.
    fn raise_hidden(&self, estimate: &mut DualEstimate) {
        let Problem { polytope, survey, .. } = self.problem;
        let Some(combination) = self.null_combination.get_or_init(|| self.find_null_combination()) else { return };
        let (of_hidden, of_equations) = combination.split_at(survey.hidden.len());
        let needed = survey.hidden.iter().zip(of_hidden).map(|(&index, share)| -estimate.inequalities[index] / share);
        let multiple = needed.fold(0.0, f64::max);
        for (&index, share) in survey.hidden.iter().zip(of_hidden) {
            estimate.inequalities[index] = (estimate.inequalities[index] + multiple * share).max(0.0);
        }
        add_scaled(&mut estimate.equations, polytope.sense().sign() * multiple, of_equations);
    }

    fn find_null_combination(&self) -> Option<Vec<f64>> {
        let Problem { polytope, survey, .. } = self.problem;
        let rows = survey.hidden.iter().map(|&index| &polytope.inequalities[index]).chain(&polytope.equations);
        let columns = transposed(rows.map(|row| &row.form.terms[..]), polytope.variables.len());
        let balances: Vec<Affine> =
            columns.into_iter().map(|terms| Affine::new(terms, 0.0)).filter(|row| !row.is_constant()).collect();
        let floors: Vec<Affine> =
            (0..survey.hidden.len()).map(|position| Affine::new([(position, 1.0)], -1.0)).collect();
        let system =
            System { variables: floors.len() + polytope.equations.len(), inequalities: &floors, equations: &balances };
        match system.any_point().ok()? {
            Checked { answer: Interior::Point { x, .. }, error } if error <= SURE => Some(x),
            _ => None,
        }
    }
}
