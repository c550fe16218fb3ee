//! The set as written, the built-in families, and its tableaus and vertices.

mod balance;
mod crossover;
mod descent;
mod expression;
mod families;
mod frame;
mod generators;
mod hull;
mod repeats;
mod scaled_chart;
mod simplex;

mod tableau;
mod tight_rows;
mod vertices;
mod weights;

mod written;

pub(crate) use balance::{BALANCE, balance_by_logs, fill_loose_logs, log_unit};
pub use balance::{balance, fill_loose_slacks};
pub(crate) use descent::{Descent, Pull};
pub use expression::{Variables, natural_key, parse_constraint, parse_expression, parse_number};

pub use families::Family;
pub(crate) use frame::Frame;
pub(crate) use generators::Generators;
pub use generators::{Generator, shared};
pub use hull::{Hull, VertexNames};
pub(crate) use scaled_chart::ScaledChart;
pub(crate) use simplex::{Optimum, PivotRule};
pub use tableau::Tableau;
pub(crate) use vertices::Budget;
pub use written::{Statement, Writer};

use crate::algebra::{ALIKE, Affine, ROUNDING};
use crate::error::{Error, Result, require};
use crate::text::counted;

/// A set of linear inequalities and equations, and perhaps an objective over it.
///
/// The set is kept as written: it may be empty, unbounded or flat, and redundant inequalities
/// count, since they shape the fields. Inequalities are numbered from 1 in the order given.
#[derive(Clone, Debug)]
pub struct Polytope {
    #[doc(hidden)]
    pub variables: Vec<String>,
    /// Each form is the inequality's slack, which must not be negative.
    #[doc(hidden)]
    pub inequalities: Vec<Constraint>,
    /// Each form is the left side minus the right, which must be zero.
    #[doc(hidden)]
    pub equations: Vec<Constraint>,
    #[doc(hidden)]
    pub objective: Option<Objective>,
    #[doc(hidden)]
    pub family: Option<Family>,
    #[doc(hidden)]
    pub vertex_names: VertexNames,
    /// How many times each inequality counts.
    #[doc(hidden)]
    pub weights: Option<Vec<f64>>,
    /// What a reader dropped or had to decide.
    #[doc(hidden)]
    pub warnings: Vec<String>,
    /// If it is a dual program, the variables of its primal.
    #[doc(hidden)]
    pub primal_variables: Option<Vec<String>>,
}

#[derive(Clone, Debug)]
pub struct Constraint {
    pub form: Affine,
    /// How messages refer to it: the row's name, or its text.
    pub name: String,
    /// As it was written.
    pub relation: Relation,
}

#[derive(Clone, Debug)]
pub struct Objective {
    pub sense: Sense,
    pub form: Affine,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    Minimize,
    Maximize,
}

impl Sense {
    /// The factor that turns the objective into a cost to minimize, and back.
    pub fn sign(self) -> f64 {
        match self {
            Self::Minimize => 1.0,
            Self::Maximize => -1.0,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

impl Polytope {
    /// The set given by constraints in text, such as `"x + 2y <= 4"` or `"0 <= y <= 1"`.
    ///
    /// A name may come first, as in `"labor: x + 2y <= 4"`. Variables are free, and ordered by first appearance.
    pub fn from_constraints(constraints: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        Self::from_written(constraints, Variables::default())
    }

    #[doc(hidden)]
    pub fn from_written(
        constraints: impl IntoIterator<Item = impl AsRef<str>>,
        mut variables: Variables,
    ) -> Result<Self> {
        let mut polytope = Self::over(Vec::new());
        for (index, text) in constraints.into_iter().enumerate() {
            let comparisons = expression::parse_constraint(text.as_ref(), &mut variables);
            for comparison in comparisons.map_err(|error| error.in_key(index))? {
                polytope.constrain(comparison.difference, comparison.relation, comparison.text);
            }
        }
        polytope.warnings.extend(variables.doubt());
        polytope.variables = variables.into_names();
        if polytope.variables.is_empty() {
            return Err(Error::new("the constraints name no variable").help("write them like \"x + 2y <= 4\""));
        }
        Ok(polytope)
    }

    /// The set `rows * x <= bounds`, over free variables named `x1`, `x2`, ....
    pub fn from_inequalities(rows: &[impl AsRef<[f64]>], bounds: &[f64]) -> Result<Self> {
        let width = rows.first().map_or(0, |row| row.as_ref().len());
        require!(width > 0, "a_ub", "the matrix has no entries");
        let mut polytope = Self::over(numbered_variables(width));
        polytope.add_rows(rows, Relation::AtMost, bounds)?;
        Ok(polytope)
    }

    /// The set `rows * x = values`, `x >= 0`: the standard form of a linear program.
    pub fn from_standard_form(rows: &[impl AsRef<[f64]>], values: &[f64]) -> Result<Self> {
        let width = rows.first().map_or(0, |row| row.as_ref().len());
        require!(width > 0, "a_eq", "the matrix has no entries");
        let mut polytope = Self::over(numbered_variables(width));
        polytope.add_rows(rows, Relation::Equal, values)?;
        polytope.make_nonnegative();
        Ok(polytope)
    }

    /// Replaces the objective by minimizing `costs * x`.
    pub fn minimize(self, costs: &[f64]) -> Result<Self> {
        self.with_costs(Sense::Minimize, costs)
    }

    /// Replaces the objective by maximizing `gains * x`.
    pub fn maximize(self, gains: &[f64]) -> Result<Self> {
        self.with_costs(Sense::Maximize, gains)
    }

    /// The variables' names, in the order of a point's coordinates.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    #[doc(hidden)]
    pub fn over(variables: Vec<String>) -> Self {
        let (inequalities, equations, warnings) = Default::default();
        Self {
            variables,
            inequalities,
            equations,
            objective: None,
            family: None,
            vertex_names: VertexNames::default(),
            weights: None,
            warnings,
            primal_variables: None,
        }
    }

    /// Adds the constraint `difference relation 0`.
    #[doc(hidden)]
    pub fn constrain(&mut self, difference: Affine, relation: Relation, name: String) {
        match relation {
            Relation::AtMost => self.inequalities.push(Constraint { form: difference.scaled(-1.0), name, relation }),
            Relation::AtLeast => self.inequalities.push(Constraint { form: difference, name, relation }),
            Relation::Equal => self.equations.push(Constraint { form: difference, name, relation }),
        }
    }

    /// Adds the constraint `variable relation value`.
    pub(crate) fn bound(&mut self, variable: usize, relation: Relation, value: f64) {
        let name = format!("{} {relation} {}", self.variables[variable], crate::text::exact(value));
        self.constrain(Affine::new([(variable, 1.0)], -value), relation, name);
    }

    #[doc(hidden)]
    pub fn make_nonnegative(&mut self) {
        (0..self.variables.len()).for_each(|variable| self.bound(variable, Relation::AtLeast, 0.0));
    }

    /// Adds each variable's lower and then upper bound, where it is finite. One pair stands for all.
    #[doc(hidden)]
    pub fn add_bounds(&mut self, bounds: &[[f64; 2]]) -> Result<()> {
        let (given, count) = (counted(bounds.len(), "pair"), self.variables.len());
        require!(
            [1, count].contains(&bounds.len()),
            "bounds",
            "there are {given} of bounds for {}",
            counted(count, "variable")
        );
        for (variable, &[lower, upper]) in bounds.iter().cycle().take(count).enumerate() {
            let name = &self.variables[variable];
            require!(
                lower < f64::INFINITY && upper > f64::NEG_INFINITY,
                "bounds",
                "{name} cannot lie between {lower} and {upper}"
            );
            for (relation, end) in [(Relation::AtLeast, lower), (Relation::AtMost, upper)] {
                if end.is_finite() {
                    self.bound(variable, relation, end);
                }
            }
        }
        Ok(())
    }

    /// Adds `rows * x relation sides`. Errors name SciPy's `a_ub`, `b_ub`, `a_eq` and `b_eq`.
    #[doc(hidden)]
    pub fn add_rows(&mut self, rows: &[impl AsRef<[f64]>], relation: Relation, sides: &[f64]) -> Result<()> {
        let (matrix, vector) = if relation == Relation::Equal { ("a_eq", "b_eq") } else { ("a_ub", "b_ub") };
        require!(
            rows.len() == sides.len(),
            vector,
            "{vector} has {}, but {matrix} has {}: it needs one entry for each row",
            counted(sides.len(), "entry"),
            counted(rows.len(), "row")
        );
        for (index, (row, &side)) in rows.iter().zip(sides).enumerate() {
            let name = format!("row {} of {matrix}", index + 1);
            self.check_vector(row.as_ref(), &name).map_err(|error| error.in_key(index).in_key(matrix))?;
            require!(side.is_finite(), vector, "entry {} of {vector} is {side}, not a finite number", index + 1);
            self.constrain(Affine::from_dense(row.as_ref(), -side), relation, name);
        }
        Ok(())
    }

    #[doc(hidden)]
    pub fn with_costs(mut self, sense: Sense, costs: &[f64]) -> Result<Self> {
        self.check_vector(costs, "the objective")?;
        self.objective = Some(Objective { sense, form: Affine::from_dense(costs, 0.0) });
        Ok(self)
    }

    /// Checks that `values` has one finite entry for each variable.
    #[doc(hidden)]
    pub fn check_vector(&self, values: &[f64], what: &str) -> Result<()> {
        if values.len() != self.variables.len() {
            let (given, wanted) = (counted(values.len(), "entry"), counted(self.variables.len(), "variable"));
            return Err(Error::new(format!("{what} has {given}, but the polytope has {wanted}"))
                .help(format!("give one for each of {}", crate::text::listed(&self.variables, 8))));
        }
        match values.iter().find(|value| !value.is_finite()) {
            Some(value) => Err(Error::new(format!("{what} holds {value}, which is not a finite number"))),
            None => Ok(()),
        }
    }

    /// Checks that written coordinates satisfy the equations, and the inequalities `hidden` as such.
    pub(crate) fn check_equations(&self, x: &[f64], hidden: &[usize]) -> Result<()> {
        let size = crate::algebra::largest_magnitude(x.iter().copied());
        for Constraint { form, name, .. } in
            self.equations.iter().chain(hidden.iter().map(|&index| &self.inequalities[index]))
        {
            let miss = form.at(x).abs();
            if miss > ALIKE * form.magnitude(x) + ROUNDING * size * form.largest_coefficient() {
                return Err(Error::new(format!(
                    "the point is outside the polytope: it misses the equation ({name}) by {}",
                    crate::text::rounded(miss, 3)
                ))
                .help("write fractions exactly, like \"1/3\""));
            }
        }
        Ok(())
    }

    /// An inequality as messages name it, from its index.
    pub(crate) fn describe_inequality(&self, index: usize) -> String {
        format!("inequality {} ({})", index + 1, self.inequalities[index].name)
    }

    /// The objective as a cost to minimize; zero if there is none.
    #[doc(hidden)]
    pub fn cost(&self) -> Affine {
        self.objective.as_ref().map_or_else(Affine::default, |goal| goal.form.clone().scaled(goal.sense.sign()))
    }

    #[doc(hidden)]
    pub fn sense(&self) -> Sense {
        self.objective.as_ref().map_or(Sense::Minimize, |objective| objective.sense)
    }

    #[doc(hidden)]
    pub fn slacks_at(&self, x: &[f64]) -> Vec<f64> {
        self.inequalities.iter().map(|inequality| inequality.form.at(x)).collect()
    }

    /// The 2-norm of the equations' residuals.
    pub(crate) fn residual_at(&self, x: &[f64]) -> f64 {
        crate::algebra::norm(&self.equations.iter().map(|equation| equation.form.at(x)).collect::<Vec<_>>())
    }

    /// The label of the vertex at which the inequalities `tight` (ascending indices) are tight.
    #[doc(hidden)]
    pub fn vertex_label(&self, tight: &[usize]) -> String {
        let own = self.vertex_names.of(tight).cloned().or_else(|| self.family?.vertex_label(tight));
        own.unwrap_or_else(|| tight.iter().map(|index| (index + 1).to_string()).collect::<Vec<_>>().join("-"))
    }

    /// The inequalities that are tight at the vertex with this label, if it is a name or a family's own.
    #[doc(hidden)]
    pub fn read_label(&self, label: &str) -> Option<Vec<usize>> {
        self.vertex_names.tight_at(label).or_else(|| self.family?.read_label(label, self.inequalities.len()))
    }

    /// Whether its labels are names or permutations, which are shown as they are.
    #[doc(hidden)]
    pub fn has_named_vertices(&self) -> bool {
        self.vertex_names.are_given()
            || matches!(self.family, Some(Family::Permutahedron { .. } | Family::Birkhoff { .. }))
    }
}

impl Relation {
    /// The relation with its sides exchanged.
    pub fn reversed(self) -> Self {
        match self {
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Equal => Self::Equal,
        }
    }
}

impl std::fmt::Display for Relation {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Self::AtMost => "<=",
            Self::AtLeast => ">=",
            Self::Equal => "=",
        })
    }
}

pub fn numbered_variables(count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("x{number}")).collect()
}
