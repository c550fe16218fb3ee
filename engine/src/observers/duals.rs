//! The multipliers that go with a point of a path.

use std::cell::OnceCell;

use crate::algebra::{
    ALIKE, Affine, Cancellation, Elimination, SparseRow, Tally, VAST, add_scaled, largest_magnitude, power_of_two_near,
    transposed, unsigned_zero,
};
use crate::fields::{Barrier, State};
use crate::paths::Step;
use crate::polytope::{Frame, Tableau};
use crate::problem::{DualEstimate, Problem};
use crate::survey::{Checked, Interior, SURE, System};

/// The equations are factored anew only if the sizes of the variables' terms have shifted by this factor.
const SHIFT: f64 = 1e3;

pub(crate) struct DualEstimator<'a> {
    problem: &'a Problem,
    barrier: Barrier,
    frame: Frame,
    /// The independent equations' gradients, factored with each variable's entries over its unit.
    equations: Elimination,
    units: Vec<f64>,
    /// Multipliers that combine the hidden equations, each positive, and then the equations to zero.
    null_combination: OnceCell<Option<Vec<f64>>>,
}

impl<'a> DualEstimator<'a> {
    pub fn new(problem: &'a Problem, barrier: Barrier) -> Self {
        let frame = problem.survey.frame(&problem.polytope);
        let units = vec![1.0; frame.variables];
        let equations = factored(&frame, &units);
        Self { problem, barrier, frame, equations, units, null_combination: OnceCell::new() }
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

    /// Those at the end of `step`: the method's own, or else those that its field implies.
    pub fn estimate(&mut self, step: &Step<'_>) -> DualEstimate {
        match step.multipliers {
            Some(own) => self.completed(own.duals.clone(), own.residual.as_deref()),
            None => self.completed(self.of_inequalities(step.tableau, step.to), None),
        }
    }

    /// Those of a flow at a point where its field has been evaluated, if they are finite.
    pub fn of_field(&mut self, tableau: Option<&Tableau>, state: &State) -> Option<DualEstimate> {
        self.if_finite(self.of_inequalities(tableau, state))
    }

    /// The central path's own, `-mu w g'(s)`. They come from the slacks alone, so each has their relative accuracy.
    pub fn on_central_path(&mut self, state: &State) -> Option<DualEstimate> {
        let multiplier = |index: usize| self.frame.weight(index) * (self.barrier.slope(state, index) / state.time);
        self.if_finite((0..state.slacks.len()).map(multiplier).collect())
    }

    /// The `inequalities` as they are, with the equations' multipliers that suit them best.
    pub fn with_equations(&mut self, inequalities: &[f64]) -> DualEstimate {
        DualEstimate { inequalities: inequalities.to_vec(), ..self.completed(inequalities.to_vec(), None) }
    }

    fn if_finite(&mut self, inequalities: Vec<f64>) -> Option<DualEstimate> {
        inequalities.iter().all(|each| each.is_finite()).then(|| self.completed(inequalities, None))
    }

    /// Those of the independent equations, which explain what the `inequalities` leave of the cost, but for a `residual`.
    fn of_equations(&mut self, inequalities: &[f64], residual: Option<&[f64]>) -> Vec<f64> {
        if self.frame.equations.is_empty() {
            return Vec::new();
        }
        let mut rests: Vec<Tally> =
            self.frame.cost.to_dense(self.frame.variables).into_iter().map(Tally::starting_at).collect();
        for (form, multiplier) in self.frame.inequalities.iter().zip(inequalities) {
            Tally::add_row(&mut rests, -multiplier, &form.terms);
        }
        rests.iter_mut().zip(residual.unwrap_or_default()).for_each(|(rest, &miss)| rest.add_product(-1.0, miss));
        let multipliers = self.solve(&rests);

        // The variables that they are solved from must be those whose terms are smallest, or a cost of 1e15 would drown them.
        let mut misses = rests.clone();
        for (form, multiplier) in self.frame.equations.iter().zip(&multipliers) {
            Tally::add_row(&mut misses, -multiplier, &form.terms);
        }
        let largest = largest_magnitude(rests.iter().map(|rest| rest.magnitude));
        let units: Vec<f64> =
            rests.iter().map(|rest| power_of_two_near((rest.magnitude / largest).max(VAST.recip()))).collect();
        let has_shifted = units.iter().zip(&self.units).any(|(new, old)| new.max(*old) > SHIFT * new.min(*old));
        if !has_shifted || misses.iter().all(|miss| miss.share() <= ALIKE) {
            return multipliers;
        }
        (self.equations, self.units) = (factored(&self.frame, &units), units);
        self.solve(&rests)
    }

    fn solve(&self, rests: &[Tally]) -> Vec<f64> {
        self.equations.solve_transposed(rests.iter().zip(&self.units).map(|(rest, unit)| rest.value() / unit).collect())
    }

    fn completed(&mut self, mut inequalities: Vec<f64>, residual: Option<&[f64]>) -> DualEstimate {
        let Problem { polytope, survey, .. } = self.problem;
        let weights = self.of_equations(&inequalities, residual);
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

fn factored(frame: &Frame, units: &[f64]) -> Elimination {
    let inverses: Vec<f64> = units.iter().map(|unit| unit.recip()).collect();
    let forms: Vec<Affine> = frame.equations.iter().map(|equation| equation.in_units(&inverses)).collect();
    let rows: Vec<&SparseRow> = forms.iter().map(|form| &form.terms[..]).collect();
    let factor = if units.iter().all(|&unit| unit == 1.0) { Elimination::of } else { Elimination::by_size };
    factor(&rows, frame.variables, Cancellation::ROUNDING_ONLY)
}
