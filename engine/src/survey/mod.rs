//! What kind of set a polytope as written is, and the evidence for it.
//!
//! Most sets are bounded and have an interior, which finding the center proves. Only when that
//! fails are linear programs asked why. Solvers only propose: `evidence` checks every answer.

mod centers;
mod chart_center;
mod classify;
mod evidence;
mod history;
pub mod lp;
mod optimum;
mod primal_dual;
mod questions;
mod scaling;
mod system;
mod tiny_sides;

pub(crate) use centers::OFF_CENTER;
pub(crate) use evidence::{SURE, doubt};
pub(crate) use history::{History, Record};
pub(crate) use optimum::Prices;
pub(crate) use primal_dual::Centered;
pub(crate) use questions::{Best, Checked, Interior, Minimum};
pub use scaling::bounds;
pub(crate) use system::System;

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use crate::algebra::{Affine, Cancellation, Elimination, Independent, NEGLIGIBLE, SparseRow, Tally};
use crate::error::Result;
use crate::keyword::keywords;
use crate::polytope::{Frame, Polytope};
use crate::text::rounded;
use scaling::Scaled;

/// Equations with a greater condition are worth a warning.
const ILL_CONDITIONED: f64 = 1e7;
/// Right sides of five digits can conflict by this share.
const HAIR: f64 = 1e-4;

keywords! {
    /// Whether a set is a polytope in the strict sense.
    #[non_exhaustive]
    pub enum Extent as "status" {
        /// It has a point and lies within some ball.
        Bounded = "bounded",
        /// It holds a ray.
        Unbounded = "unbounded",
        /// Its constraints contradict each other.
        Empty = "empty",
    }
}

#[derive(Clone, Debug)]
pub struct Survey {
    pub extent: Extent,
    pub scaled: Scaled,
    /// It is so large and sparse that dense work on it is put off until something needs it.
    pub is_large: bool,
    /// Inequalities that are tight on the whole set, ascending.
    pub hidden: Vec<usize>,
    /// The other inequalities that involve a variable, ascending, and their scaled slacks.
    pub open: Vec<usize>,
    open_rows: Arc<[Affine]>,
    /// Chosen among the equations as written followed by the hidden ones.
    pub equations: Independent,
    /// Scaled. It is the center if there is one, and has no entries if the set is empty.
    pub interior: Vec<f64>,
    well_inside: OnceLock<Vec<f64>>,
    pub center: Option<Centered>,
    /// A unit direction in which an unbounded set goes on for ever.
    pub ray: Option<Vec<f64>>,
    /// The set also goes on against `ray`.
    pub holds_line: bool,
    /// In an empty set, constraints that cannot all hold: positions among the inequalities and then the equations.
    pub conflict: Vec<usize>,
    /// The answer for the polytope's own cost, if it was found along the way.
    pub known_least: Option<Result<Checked<Option<Minimum>>>>,
    /// What has been claimed, and the backward error of the evidence.
    claims: Vec<(&'static str, f64)>,
}

impl Survey {
    /// The scaled set, with an interior and independent equations.
    pub fn system(&self) -> System<'_> {
        System { variables: self.scaled.variables(), inequalities: &self.open_rows, equations: &self.equations.rows }
    }

    fn as_written(&self) -> System<'_> {
        System {
            variables: self.scaled.variables(),
            inequalities: &self.scaled.inequalities,
            equations: &self.scaled.equations,
        }
    }

    /// The equations as written, and then the hidden ones.
    fn all_equations(&self) -> Cow<'_, [Affine]> {
        if self.hidden.is_empty() {
            return Cow::Borrowed(&self.scaled.equations);
        }
        let hidden = self.hidden.iter().map(|&index| &self.scaled.inequalities[index]);
        self.scaled.equations.iter().chain(hidden).cloned().collect()
    }

    /// Counts these inequalities as equations from now on.
    fn hide(&mut self, indices: Vec<usize>) {
        self.hidden.extend(indices);
        self.hidden.sort_unstable();
        self.hidden.dedup();
        let rows = &self.scaled.inequalities;
        self.open = (0..rows.len())
            .filter(|index| !rows[*index].is_constant() && self.hidden.binary_search(index).is_err())
            .collect();
        self.open_rows = match self.open.len() == rows.len() {
            true => Arc::clone(rows),
            false => self.open.iter().map(|&index| rows[index].clone()).collect(),
        };
        self.equations = Independent::among(&self.all_equations(), self.scaled.variables());
    }

    /// Then rounding the data moves the set so far that linear programs take the rewritten equations.
    fn is_ill_conditioned(&self) -> bool {
        self.equations.is_rewritten && (self.equations.truncated || self.equations.condition > ILL_CONDITIONED)
    }

    fn for_programs(&self) -> System<'_> {
        if self.is_ill_conditioned() { self.system() } else { self.as_written() }
    }

    /// The greatest backward error of what is claimed about the set.
    pub fn backward_error(&self) -> f64 {
        self.claims.iter().map(|claim| claim.1).fold(0.0, f64::max)
    }

    /// What is in doubt, and how nearly dependent equations limit what is known of the set.
    pub fn warnings(&self) -> Vec<String> {
        let Independent { chosen, condition, truncated, .. } = &self.equations;
        let warning = match truncated {
            _ if self.extent == Extent::Empty => self.near_miss(),
            true => Some(format!(
                "the equations are ill-conditioned: some depend on the others to a relative 1e-11 and are treated as dependent, which leaves {}; if they are meant to be independent, the true set is smaller",
                chosen.len()
            )),
            false => (*condition > ILL_CONDITIONED).then(|| {
                format!(
                    "the equations are ill-conditioned (about {}), which limits the relative accuracy to about {}",
                    rounded(*condition, 1),
                    rounded(condition * f64::EPSILON, 1)
                )
            }),
        };
        warning.into_iter().chain(self.claims.iter().filter_map(|&(claim, error)| doubt(claim, error))).collect()
    }

    /// Says so if an empty set's equations conflict by so little that rounded data is the likely cause.
    pub fn near_miss(&self) -> Option<String> {
        let (inequalities, equations) = (&self.scaled.inequalities, &self.scaled.equations);
        self.conflict.iter().any(|&position| position >= inequalities.len()).then_some(())?;
        let form =
            |&position: &usize| inequalities.get(position).unwrap_or_else(|| &equations[position - inequalities.len()]);
        let forms: Vec<&Affine> = self.conflict.iter().map(form).collect();
        let rows: Vec<&SparseRow> = forms.iter().map(|form| &form.terms[..]).collect();
        let factors = Elimination::of(&rows, self.scaled.variables(), Cancellation::OF_DATA);
        let independent = factors.independent_rows();
        let dependent = (0..rows.len()).find(|row| independent.binary_search(row).is_err())?;
        let mut miss = Tally::starting_at(forms[dependent].constant);
        for (row, weight) in factors.combination(rows[dependent], Cancellation::OF_DATA) {
            miss.add_product(-weight, forms[row].constant);
        }
        (miss.share() > 0.0 && miss.share() <= HAIR).then(|| {
            let share = rounded(miss.share(), 2);
            format!("the constraints conflict by only {share} of their right sides, as if those were rounded; leave out an equation that the others imply, or make them agree")
        })
    }

    /// The dimension of the affine hull; `None` for the empty set.
    pub fn dimension(&self) -> Option<usize> {
        (self.extent != Extent::Empty).then(|| self.scaled.variables() - self.equations.chosen.len())
    }

    /// A point at which every inequality that can be slack is.
    pub fn interior_point(&self) -> Vec<f64> {
        self.scaled.restore(&self.interior)
    }

    /// Every slack at the center, or else at that point, in the user's own numbers.
    pub fn interior_slacks(&self, frame: &Frame) -> Vec<f64> {
        let interior = self.interior_point();
        let mut slacks: Vec<f64> = frame.inequalities.iter().map(|row| row.at(&interior).max(0.0)).collect();
        // Where the coordinates lose digits of the slacks, the method's own are better.
        let own = self.center.iter().filter(|center| center.sensitivity > NEGLIGIBLE).flat_map(|center| &center.slacks);
        for ((&index, scaled), slack) in self.open.iter().zip(&*self.open_rows).zip(own) {
            slacks[index] = slack * self.row_unit(&frame.inequalities[index], scaled);
        }
        slacks
    }

    /// A row's value as written, for a unit of its value as scaled.
    pub fn row_unit(&self, written: &Affine, scaled: &Affine) -> f64 {
        if scaled.is_constant() {
            1.0
        } else {
            written.in_units(&self.scaled.units).largest_coefficient() / scaled.largest_coefficient()
        }
    }

    /// A point of a nonempty set at which `cost` is least, if there is one.
    pub fn minimizer(&self, cost: &Affine) -> Result<Option<Vec<f64>>> {
        Ok(self.least(cost)?.answer.map(|found| self.scaled.restore(&found.x)))
    }

    /// For each inequality, whether its slack grows for ever along some ray.
    pub fn growing(&self) -> Result<Vec<bool>> {
        let mut grows = vec![true; self.scaled.inequalities.len()];
        self.as_written().bounded_slacks()?.into_iter().for_each(|index| grows[index] = false);
        Ok(grows)
    }

    /// Names of constraints of an empty set that cannot all hold.
    pub fn conflict(&self, polytope: &Polytope) -> Vec<String> {
        let name = |&position: &usize| match position.checked_sub(polytope.inequalities.len()) {
            None => polytope.describe_inequality(position),
            Some(equation) => format!("equation {} ({})", equation + 1, polytope.equations[equation].name),
        };
        self.conflict.iter().map(name).collect()
    }

    /// The nonempty set in the user's own numbers, for computing tableaus.
    pub fn frame(&self, polytope: &Polytope) -> Frame {
        let mut inequalities: Vec<Affine> = polytope.inequalities.iter().map(|row| row.form.clone()).collect();
        let hidden = self.hidden.iter().map(|&index| std::mem::take(&mut inequalities[index]));
        let all_equations: Vec<Affine> = polytope.equations.iter().map(|row| row.form.clone()).chain(hidden).collect();
        let equations = self.equations.chosen.iter().map(|&position| all_equations[position].clone()).collect();
        let weights =
            polytope.weights.as_ref().map(|_| (0..inequalities.len()).map(|index| polytope.weight(index)).collect());
        Frame { variables: polytope.variables.len(), equations, inequalities, cost: polytope.cost(), weights }
    }
}
