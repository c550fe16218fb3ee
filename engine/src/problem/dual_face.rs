//! The multipliers that prove an optimum, as a polytope of their own.
//!
//! They are the `z >= 0` on the inequalities that are tight there whose sum of `z a` is the cost, up to the equations.
//! Its variables are changes of one such z, one for each dependent row. So it is small, and the cost's rounding cannot empty it.

use std::sync::{Arc, Mutex, PoisonError};

use super::examined::{DualFace, OptimalPoint, Problem};
use crate::algebra::{Affine, Cancellation, Elimination, SparseRow, transposed};
use crate::error::Result;
use crate::polytope::{Optimum, Polytope, Relation};

const FEW_DIMENSIONS: usize = 8;

impl DualFace {
    /// A change of coordinates that changes each vanishing slack by `change` of its index. Of slacks that depend on each
    /// other, only some are asked.
    pub fn displacement(&self, problem: &Problem, change: impl FnMut(usize) -> f64) -> Vec<f64> {
        let mut sides: Vec<f64> = self.vanishing.iter().copied().map(change).collect();
        sides.resize(self.row_count, 0.0);
        problem.survey.scaled.restore(&self.factors.solve(sides))
    }
}

impl OptimalPoint {
    /// `start` has the slacks of a point whose face it is the optimum of.
    pub fn of(best: &Optimum, open: &[usize], start: &[f64]) -> Self {
        let basic = |index: usize| best.reduced_costs.iter().find(|pair| pair.0 == index).copied();
        let tight = open.iter().filter(|&&index| best.slacks[index] == 0.0 && start[index] > 0.0);
        Self {
            tight: tight.map(|&index| basic(index).unwrap_or((index, 0.0))).collect(),
            frozen: best.reduced_costs.iter().copied().filter(|pair| start[pair.0] == 0.0).collect(),
        }
    }
}

impl Problem {
    /// It is kept, since the members of a bundle share it.
    pub(crate) fn dual_face(&self, point: &OptimalPoint) -> Option<Arc<DualFace>> {
        let mut known = self.dual_faces.lock().unwrap_or_else(PoisonError::into_inner);
        if !known.iter().any(|pair| pair.0 == *point) {
            known.push((point.clone(), self.find_dual_face(point).ok().map(Arc::new)));
        }
        known.iter().find(|pair| pair.0 == *point)?.1.clone()
    }

    fn find_dual_face(&self, point: &OptimalPoint) -> Result<DualFace> {
        let (Self { polytope, survey, .. }, equations) = (self, self.survey.chosen_equations());
        let given = point.tight.iter().chain(&point.frozen);
        let written: Vec<Affine> =
            given.clone().map(|pair| polytope.inequalities[pair.0].form.in_units(&survey.scaled.units)).collect();
        let rows: Vec<&SparseRow> = written.iter().chain(&*equations).map(|form| &form.terms[..]).collect();
        // A short elimination adds so little error that it can tell nearly parallel facets apart.
        let is_short = self.dimension() <= Some(FEW_DIMENSIONS);
        let dependent = if is_short { Cancellation::OF_FEW_ROWS } else { Cancellation::OF_DATA };
        let factored = |rows: &[&SparseRow]| Elimination::of(rows, polytope.variables.len(), dependent);
        let (factors, mut changes) = (factored(&rows), Vec::new());
        let independent = factors.independent_rows();
        for row in (0..rows.len()).filter(|row| independent.binary_search(row).is_err()) {
            changes.push([factors.combination(rows[row], dependent), vec![(row, -1.0)]].concat());
        }
        let multipliers: Vec<Affine> = given
            .zip(transposed(changes.iter().map(|change| &change[..]), rows.len()))
            .map(|(pair, terms)| Affine::new(terms, pair.1))
            .collect();
        let mut dual = Polytope::over(vec![String::new(); changes.len()]);
        for multiplier in &multipliers[..point.tight.len()] {
            dual.constrain(multiplier.clone(), Relation::AtLeast, String::new());
        }
        dual.weights =
            polytope.weights.as_ref().map(|weights| point.tight.iter().map(|pair| weights[pair.0]).collect());
        let choices = (!changes.is_empty()).then(|| Self::new(dual)).transpose()?;
        let is_used = |position: &usize| match (&choices, point.tight.get(*position)) {
            (_, None) => true,
            (Some(choices), _) => choices.survey.hidden.binary_search(position).is_err(),
            (None, Some(pair)) => pair.1 > 0.0,
        };
        let vanishing: Vec<usize> =
            (0..point.tight.len()).filter(is_used).map(|position| point.tight[position].0).collect();
        let used: Vec<&SparseRow> = (0..rows.len()).filter(is_used).map(|position| rows[position]).collect();
        let factors = if used.len() == rows.len() { factors } else { factored(&used) };
        Ok(DualFace {
            point: point.clone(),
            vanishing,
            primal_dimension: polytope.variables.len() - factors.rank(),
            factors,
            row_count: used.len(),
            choices: choices.filter(|choices| choices.dimension() > Some(0)),
            multipliers,
            chosen: Mutex::default(),
        })
    }
}
