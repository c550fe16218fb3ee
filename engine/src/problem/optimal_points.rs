//! The distance of any point from the optimal ones.

use super::examined::{DualFace, Problem};
use crate::algebra::{Affine, OBSERVED, SparseSolver, SparseSystem, largest_magnitude, norm};
use crate::survey::lp::nearest_to_origin;

/// The constraints that fix the plane of the optimal points, each with a gradient of length 1.
pub(crate) struct OptimalPlane<'a> {
    problem: &'a Problem,
    face: &'a DualFace,
    /// The position of each among the inequalities and then the equations, and its gradient's length as written.
    sources: Vec<(usize, f64)>,
    rows: Vec<Affine>,
    axes: Vec<Affine>,
}

impl<'a> OptimalPlane<'a> {
    pub fn new(problem: &'a Problem, face: &'a DualFace) -> Self {
        let Problem { polytope, survey, .. } = problem;
        let (inequalities, equations) = (polytope.inequalities.len(), polytope.equations.len());
        let chosen = survey.equations.chosen.iter().map(|&position| match position.checked_sub(equations) {
            None => inequalities + position,
            Some(hidden) => survey.hidden[hidden],
        });
        let candidates: Vec<usize> = face.vanishing.iter().copied().chain(chosen).collect();
        let form = |position: usize| match position.checked_sub(inequalities) {
            None => &polytope.inequalities[position].form,
            Some(equation) => &polytope.equations[equation].form,
        };
        let independent = face.factors.independent_rows().into_iter().map(|row| candidates[row]);
        let sources: Vec<(usize, f64)> =
            independent.map(|position| (position, form(position).gradient_norm())).collect();
        let rows = sources.iter().map(|&(position, length)| form(position).clone().scaled(length.recip())).collect();
        let axes = (0..polytope.variables.len()).map(|variable| Affine::new([(variable, 1.0)], 0.0)).collect();
        Self { problem, face, sources, rows, axes }
    }

    /// A function that takes a point's slacks, followed by its misses of the equations, and gives its distance. So a
    /// distance of 1e-200 keeps its digits. On a large set it gives none if the foot on the plane is not feasible.
    pub fn distances(&self) -> impl FnMut(&[f64]) -> Option<f64> {
        let zeros = vec![0.0; self.axes.len()];
        let mut solver = SparseSolver::<f64>::new(&self.axes, &self.rows, self.axes.len());
        let is_factored = solver.weigh(&vec![1.0; self.axes.len()]).is_some();
        move |values| {
            is_factored.then_some(())?;
            let heights = self.sources.iter().map(|&(position, length)| values[position] / length);
            let violations = self.others(values).map(|(form, slack)| (-slack).max(0.0) / form.gradient_norm());
            let unit = largest_magnitude(heights.clone().chain(violations));
            if unit == 0.0 {
                return Some(0.0);
            }
            let heights: Vec<f64> = heights.map(|height| height / unit).collect();
            let step = solver.minimize(&zeros, &heights, &zeros, OBSERVED)?.step;
            let is_feasible =
                |(form, slack): (&Affine, f64)| slack / unit + form.slope(&step) >= -OBSERVED * form.gradient_norm();
            if self.face.primal_dimension == 0 || self.others(values).all(is_feasible) {
                return Some(unit * norm(&step));
            }
            (!self.problem.survey.is_large).then_some(())?;
            Some(unit * norm(&self.step_to_face(&heights, values, unit)?))
        }
    }

    /// The inequalities that do not vanish, with their slacks.
    fn others(&self, slacks: &[f64]) -> impl Iterator<Item = (&Affine, f64)> {
        let open = self.problem.survey.open.iter().filter(|index| self.face.vanishing.binary_search(index).is_err());
        open.map(|&index| (&self.problem.polytope.inequalities[index].form, slacks[index]))
    }

    /// The shortest, in multiples of `unit`, where the face's own boundary is in the way.
    fn step_to_face(&self, heights: &[f64], slacks: &[f64], unit: f64) -> Option<Vec<f64>> {
        let plane = self.rows.iter().zip(heights).map(|(row, &constant)| Affine { constant, ..row.clone() });
        let sides = self.others(slacks).map(|(form, slack)| {
            Affine { constant: slack / unit, ..form.clone() }.scaled(form.gradient_norm().recip())
        });
        // The solver's tolerances are absolute, and a side that is so far off is not in the way.
        let rows: Vec<Affine> = plane.chain(sides.filter(|side| side.constant < OBSERVED.recip())).collect();
        nearest_to_origin(&rows, self.rows.len(), self.axes.len())
    }
}
