//! A large set as Newton's method sees it: scaled, and with its optimum made exact.

use std::borrow::Cow;

use crate::algebra::{
    Affine, NEGLIGIBLE, OBSERVED, ROUNDING, SparseSolver, SparseSystem, Tally, largest_magnitude, norm,
    power_of_two_near,
};
use crate::error::Result;
use crate::paths::limit::Limit;
use crate::polytope::Optimum;
use crate::problem::{Problem, UNIT_RADIUS};
use crate::survey::{Minimum, Prices};

/// A slack at the optimum counts as zero within this share of its terms.
const TIGHT: f64 = 64.0 * ROUNDING;
/// The default visit radius looks at no more inequalities than this.
const MOST_PROJECTIONS: usize = 64;
/// It is surely not zero above this share.
const OPEN: f64 = 1e3 * TIGHT;

pub struct ScaledProgram<'a> {
    pub problem: &'a Problem,
    /// Those that are not tight on the whole set.
    pub inequalities: &'a [Affine],
    pub equations: Cow<'a, [Affine]>,
    /// The constants of both. Where the optimum misses a row by rounding alone, they are moved so that it does not:
    /// a slack of 1e-12 would feel the difference.
    pub constants: Vec<Tally>,
    pub weights: Vec<f64>,
    /// They stand in for the cost, whose rounding would tilt an optimal face. The greatest is about 1.
    pub prices: Vec<f64>,
    /// The cost for a unit of `prices`.
    pub price_unit: f64,
    /// Each slack as written, for a unit of it here.
    pub units: Vec<f64>,
    /// Each slack's change here over a unit of the user's distance, the equations aside.
    pub gradients: Vec<f64>,
    /// Whether it is known not to vanish.
    pub stays: Vec<bool>,
    pub start: Vec<f64>,
    /// An optimal point, and its slacks, which are exactly zero where it is tight.
    pub best: &'a [f64],
    pub best_slacks: Vec<f64>,
}

impl<'a> ScaledProgram<'a> {
    pub(super) fn new(problem: &'a Problem, best: &'a Minimum, prices: &Prices, start: Vec<f64>) -> Self {
        let Problem { polytope, survey, .. } = problem;
        let (inequalities, equations) = (survey.system().inequalities, survey.chosen_equations());
        let unit = |(&index, scaled): (&usize, &Affine)| survey.row_unit(&polytope.inequalities[index].form, scaled);
        let units: Vec<f64> = survey.open.iter().zip(inequalities).map(unit).collect();
        let prices: Vec<f64> =
            survey.open.iter().zip(&units).map(|(&index, unit)| prices.inequalities[index] * unit).collect();
        let price_unit = power_of_two_near(largest_magnitude(prices.iter().copied()));
        let is_tight = |row: &Affine| row.at(&best.x).abs() <= TIGHT * row.magnitude(&best.x);
        let constant = |(position, row): (usize, &Affine)| {
            let room = if position < inequalities.len() { NEGLIGIBLE * row.at(&start) } else { 0.0 };
            let is_harmless = row.at(&best.x).abs() <= room.max(TIGHT * row.magnitude(&start));
            let mut constant = Tally::starting_at(if is_tight(row) && is_harmless { 0.0 } else { row.constant });
            constant.add_dot(-f64::from(is_tight(row) && is_harmless), &row.terms, &best.x);
            constant
        };
        let stays = |(row, &price): (&Affine, &f64)| price == 0.0 && row.at(&best.x) > OPEN * row.magnitude(&best.x);
        let stays: Vec<bool> = inequalities.iter().zip(&prices).map(stays).collect();
        let best_slack =
            |(row, &price): (&Affine, &f64)| if price != 0.0 || is_tight(row) { 0.0 } else { row.at(&best.x).max(0.0) };
        Self {
            problem,
            best: &best.x,
            best_slacks: inequalities.iter().zip(&prices).map(best_slack).collect(),
            inequalities,
            constants: inequalities.iter().chain(&*equations).enumerate().map(constant).collect(),
            equations,
            weights: survey.open.iter().map(|&index| polytope.weight(index)).collect(),
            stays,
            prices: prices.iter().map(|price| price / price_unit).collect(),
            price_unit,
            gradients: survey
                .open
                .iter()
                .zip(&units)
                .map(|(&index, unit)| polytope.inequalities[index].form.gradient_norm() / unit)
                .collect(),
            units,
            start,
        }
    }

    /// Each inequality's value at `x`, less its entry of `slacks`, and then each equation's.
    pub fn misses(&self, x: &[f64], slacks: &[f64]) -> Vec<f64> {
        let miss = |(position, (row, constant)): (usize, (&Affine, &Tally))| {
            let mut miss = *constant;
            miss.add_dot(1.0, &row.terms, x);
            miss.add_product(-1.0, slacks.get(position).copied().unwrap_or(0.0));
            miss.value()
        };
        self.inequalities.iter().chain(&*self.equations).zip(&self.constants).enumerate().map(miss).collect()
    }

    /// The inequalities' gradients, each times its price.
    pub fn combined(&self, mut price: impl FnMut(usize) -> f64) -> Vec<f64> {
        let mut sum = vec![0.0; self.start.len()];
        self.inequalities.iter().enumerate().for_each(|(index, row)| row.add_gradient(price(index), &mut sum));
        sum
    }

    /// Spreads the values of the open inequalities over all, with zero for the others.
    pub fn by_inequality(&self, values: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut all = vec![0.0; self.problem.polytope.inequalities.len()];
        self.problem.survey.open.iter().zip(values).for_each(|(&index, value)| all[index] = value);
        all
    }

    pub fn slacks_as_written(&self, scaled: &[f64]) -> Vec<f64> {
        let mut slacks = self.by_inequality(scaled.iter().zip(&self.units).map(|(slack, unit)| slack * unit));
        let rows = slacks.iter_mut().zip(&self.problem.polytope.inequalities);
        rows.filter(|(_, row)| row.form.is_constant()).for_each(|(slack, row)| *slack = row.form.constant);
        slacks
    }

    /// As written. The rows that meet there may be dependent.
    pub fn optimum(&self) -> Optimum {
        let Problem { polytope, survey, .. } = self.problem;
        let price = |at: usize| (survey.open[at], self.prices[at] * self.price_unit / self.units[at]);
        let x = survey.scaled.restore(self.best);
        Optimum {
            cost: self
                .problem
                .optimum()
                .ok()
                .and_then(|best| best.answer)
                .map_or(0.0, |best| polytope.sense().sign() * best.0),
            x,
            reduced_costs: (0..self.prices.len()).filter(|&at| self.best_slacks[at] == 0.0).map(price).collect(),

            slacks: self.slacks_as_written(&self.best_slacks),
        }
    }

    /// The slacks at the point inside.
    pub fn usual_slacks(&self) -> Vec<f64> {
        self.slacks_as_written(&self.misses(&self.problem.survey.interior, &[]))
    }

    pub fn limit(&self, visit_radius: Option<f64>) -> Result<Limit> {
        let problem = self.problem;
        let radius = problem.visit_radius(Some(visit_radius.unwrap_or_else(|| default_visit_radius(problem))))?;
        let gradients =
            self.by_inequality(self.gradients.iter().zip(&self.units).map(|(gradient, unit)| gradient * unit));
        let radius = problem.radius_for_run(visit_radius, radius);
        Ok(Limit::new(problem, Some(self.optimum()), self.usual_slacks(), gradients, radius))
    }

    /// A variable near its bound is known better from its slack. `near` has the positions of such rows, and their slacks.
    pub fn pin_to_bounds(&self, x: &mut [f64], near: impl Iterator<Item = (usize, f64)>) {
        for (position, slack) in near {
            if let [(variable, value)] = self.inequalities[position].terms[..] {
                x[variable] = (slack - self.inequalities[position].constant) / value;
            }
        }
    }
}

/// As in a chart: a tenth of the center's distance from the boundary, within the plane of the equations.
fn default_visit_radius(problem: &Problem) -> f64 {
    if !problem.has_own_radius() {
        return UNIT_RADIUS;
    }
    let (center, survey) = (problem.survey.interior_point(), &problem.survey);
    let forms = survey.open.iter().map(|&index| &problem.polytope.inequalities[index].form);
    let mut bounds: Vec<(f64, &Affine)> = forms.map(|form| (form.at(&center) / form.gradient_norm(), form)).collect();
    bounds.sort_by(|a, b| a.0.total_cmp(&b.0));
    let axes: Vec<Affine> = (0..center.len()).map(|variable| Affine::new([(variable, 1.0)], 0.0)).collect();
    let equations = survey.frame(&problem.polytope).equations;
    let (mut solver, zeros) = (SparseSolver::<f64>::new(&axes, &equations, center.len()), vec![0.0; center.len()]);
    let mut nearest = if equations.is_empty() || solver.weigh(&vec![1.0; center.len()]).is_none() {
        bounds[0].0
    } else {
        f64::INFINITY
    };
    for (position, &(bound, form)) in bounds.iter().enumerate() {
        if bound >= nearest || position == MOST_PROJECTIONS {
            nearest = nearest.min(bound);
            break;
        }
        let along = solver.minimize(&zeros, &zeros[..equations.len()], &form.to_dense(center.len()), OBSERVED);
        nearest = nearest.min(along.map_or(bound, |along| form.at(&center) / norm(&along.step)));
    }
    2.0 * UNIT_RADIUS * nearest
}
