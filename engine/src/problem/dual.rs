//! The dual program, written as a textbook would, and a path's multipliers as a path in it.

use std::sync::Arc;

use super::examined::Problem;
use super::info::DualEstimate;
use crate::algebra::{Affine, Tally, transposed};
use crate::error::{Error, Result};
use crate::polytope::{Constraint, Objective, Polytope, Relation, Sense, Variables, Writer};

const FEW_ROWS: usize = 16;

impl Polytope {
    /// `c + A'z - E'y` for multipliers with the signs of shadow prices. An equation that is given none has 0.
    pub(crate) fn dual_residuals(&self, inequalities: &[f64], equations: &[f64]) -> Vec<Tally> {
        let costs = self.cost().to_dense(self.variables.len());
        let mut residuals: Vec<Tally> = costs.into_iter().map(Tally::starting_at).collect();
        for (row, multiplier) in self.inequalities.iter().zip(inequalities) {
            Tally::add_row(&mut residuals, -multiplier, &row.form.terms);
        }
        for (row, multiplier) in self.equations.iter().zip(equations) {
            Tally::add_row(&mut residuals, -self.sense().sign() * multiplier, &row.form.terms);
        }
        residuals
    }

    /// The dual program. Its inequality i says that the multiplier of inequality i is not negative, so its slacks are
    /// the multipliers, and it has the same optimum and weights.
    ///
    /// It has a variable for each row and then for each equation, under the row's name or else as `y1`, `y2`, ....
    /// A bound `x >= 0` gets none: it becomes the row named `x`. A free variable becomes an equation.
    pub fn dual(&self) -> Result<Self> {
        let Some(objective) = &self.objective else {
            return Err(Error::new("a dual program needs an objective, and this polytope has none")
                .help("add an [objective] table with `minimize` or `maximize`"));
        };
        let bounded = self.signed_variables();
        let priced = self.inequalities.iter().zip(&bounded).filter(|pair| pair.1.is_none()).map(|pair| pair.0);
        let rows: Vec<&Constraint> = priced.chain(&self.equations).collect();
        if rows.is_empty() {
            return Err(Error::new("a dual program needs a constraint, and this polytope has none"));
        }
        let mut dual = Self::over(self.names_of_multipliers(&rows));

        // With each equation taken by the objective's sign, its variable is its shadow price.
        let sign = objective.sense.sign();
        let first_equation = rows.len() - self.equations.len();
        let signed = |(position, row): (usize, &&Constraint)| {
            row.form.clone().scaled(if position < first_equation { 1.0 } else { sign })
        };
        let forms: Vec<Affine> = rows.iter().enumerate().map(signed).collect();
        let columns = transposed(forms.iter().map(|form| &form.terms[..]), self.variables.len());
        let costs = self.cost().to_dense(self.variables.len());
        let reduced_cost =
            |variable: usize| Affine::new(columns[variable].iter().copied(), -costs[variable]).scaled(-1.0);

        let (mut next, mut is_free) = (0, vec![true; self.variables.len()]);
        for bound in bounded {
            let Some((variable, side)) = bound else {
                dual.bound(next, Relation::AtLeast, 0.0);
                next += 1;
                continue;
            };
            is_free[variable] = false;
            let relation = if side * sign < 0.0 { Relation::AtLeast } else { Relation::AtMost };
            let name = self.variables[variable].clone();
            dual.inequalities.push(Constraint { form: reduced_cost(variable).scaled(side), name, relation });
        }
        for variable in (0..is_free.len()).filter(|&variable| is_free[variable]) {
            dual.constrain(reduced_cost(variable).scaled(-sign), Relation::Equal, self.variables[variable].clone());
        }
        let values = forms.iter().map(|form| -sign * form.constant).enumerate();
        let sense = if objective.sense == Sense::Minimize { Sense::Maximize } else { Sense::Minimize };
        dual.objective = Some(Objective { sense, form: Affine::new(values, objective.form.constant) });
        dual.weights.clone_from(&self.weights);
        dual.warnings.clone_from(&self.warnings);
        dual.primal_variables = Some(self.variables.clone());
        Ok(dual)
    }

    /// For each inequality that is a variable's first `x >= 0` or `x <= 0`: that variable, and its sign.
    fn signed_variables(&self) -> Vec<Option<(usize, f64)>> {
        let mut is_signed = vec![false; self.variables.len()];
        let bound = |row: &Constraint| match row.form.terms[..] {
            [(variable, side)] if side.abs() == 1.0 && row.form.constant == 0.0 => {
                (!std::mem::replace(&mut is_signed[variable], true)).then_some((variable, side))
            }
            _ => None,
        };
        let bounds: Vec<_> = self.inequalities.iter().map(bound).collect();
        // A dual without a variable could not be written.
        if self.equations.is_empty() && !bounds.contains(&None) { vec![None; bounds.len()] } else { bounds }
    }

    fn names_of_multipliers(&self, rows: &[&Constraint]) -> Vec<String> {
        let (mut writer, mut names) = (Writer::new(self), Variables::default());
        for (position, row) in rows.iter().enumerate() {
            let own = Some(writer.statement(row).name)
                .filter(|name| !name.trim().is_empty() && !name.contains(['<', '>', '=']));
            let mut name = own.unwrap_or_else(|| format!("y{}", position + 1));
            while names.contains(&name) {
                name.push('\'');
            }
            names.intern(&name);
        }
        names.into_names()
    }

    /// The function that takes multipliers to their coordinates in the dual program.
    pub(crate) fn dual_coordinates(&self) -> impl Fn(&DualEstimate) -> Vec<f64> + use<> {
        let bounded = self.signed_variables();
        move |estimate| {
            let priced = estimate.inequalities.iter().zip(&bounded).filter(|pair| pair.1.is_none());
            priced.map(|pair| pair.0).chain(&estimate.equations).copied().collect()
        }
    }
}

impl Problem {
    /// The dual program, examined. It is kept for the next call.
    pub fn dual(&self) -> Result<&Self> {
        let examine = || self.polytope.dual().and_then(Self::new).map(Arc::new);
        self.dual.get_or_init(examine).as_deref().map_err(Error::clone)
    }

    /// Whether its dual has points, and is quick to examine and to draw.
    #[doc(hidden)]
    pub fn has_small_dual(&self) -> bool {
        let rows = self.polytope.inequalities.len() + self.polytope.equations.len();
        rows <= FEW_ROWS
            && self.polytope.objective.is_some()
            && self.geometry().is_ok_and(|geometry| geometry.optimum.is_some())
    }

    /// Whether both it and its dual are polygons or solids.
    #[doc(hidden)]
    pub fn is_drawn_with_dual(&self) -> bool {
        self.is_drawn_whole() && self.has_small_dual() && self.dual().is_ok_and(Self::is_drawn_whole)
    }

    /// Why this set, a dual program, is empty. The dual of the dual is the primal.
    pub(super) fn why_dual_is_empty(&self) -> &'static str {
        let primal = self.polytope.dual().and_then(|primal| crate::survey::Survey::new(&primal));
        match primal.map(|survey| survey.extent) {
            Ok(crate::survey::Extent::Empty) => "the dual program is empty, and the primal is infeasible too",
            _ => {
                "the dual program is empty, since the primal is unbounded: its objective improves without end, so no multipliers can bound it"
            }
        }
    }
}
