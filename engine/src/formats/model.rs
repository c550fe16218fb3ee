//! A linear program as solver files hold it: rows and columns, each between two bounds.

use crate::algebra::Affine;
use crate::error::{Error, Result};
use crate::polytope::{Objective, Polytope, Relation, Variables};
use crate::text::{counted, exact, listed};

pub(super) const CUTS_DROPPED: &str = "user cuts are dropped, since they are no part of the model";

#[derive(Default)]
pub(super) struct Model {
    variables: Variables,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    pub objective: Option<Objective>,
    pub warnings: Vec<String>,
}

/// A bound that the file does not give is `None`.
#[derive(Clone, Copy, Default)]
pub(super) struct Column {
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    pub is_integer: bool,
    /// It may be zero or lie within its bounds.
    pub is_semicontinuous: bool,
    /// Its bounds were the first to name it.
    pub is_only_bounded: bool,
}

pub(super) struct Row {
    pub name: String,
    pub terms: Vec<(usize, f64)>,
    pub lower: f64,
    pub upper: f64,
}

impl Column {
    pub fn set_bound(&mut self, relation: Relation, value: f64) -> Result<()> {
        check_side(relation, value)?;
        if relation != Relation::AtMost {
            self.lower = Some(value);
        }
        if relation != Relation::AtLeast {
            self.upper = Some(value);
        }
        Ok(())
    }

    pub fn has_only_a_negative_upper_bound(self) -> bool {
        self.lower.is_none() && self.upper.is_some_and(|upper| upper < 0.0)
    }
}

/// An infinite side is fine where it bounds nothing.
pub(super) fn check_side(relation: Relation, value: f64) -> Result<()> {
    let is_void = (relation == Relation::AtMost && value > 0.0) || (relation == Relation::AtLeast && value < 0.0);
    if value.is_finite() || is_void {
        return Ok(());
    }
    Err(Error::new(format!("nothing can be {relation} {value}"))
        .help("a value of 1e20 or more in size counts as infinite"))
}

/// In solver files, this much and more stands for infinity.
const SOLVER_INFINITY: f64 = 1e20;
/// What solvers write for it, apart from the greatest `f64`.
const WRITTEN_INFINITIES: [f64; 4] = [1e20, 1e30, 1e31, 1e100];

impl Model {
    /// A bound or right side, which may stand for infinity.
    pub fn side(&mut self, value: f64) -> f64 {
        let lead = "a side or bound of 1e20 or more counts as infinite";
        let is_odd =
            (SOLVER_INFINITY..f64::MAX / 2.0).contains(&value.abs()) && !WRITTEN_INFINITIES.contains(&value.abs());
        if is_odd && !self.warnings.iter().any(|warning| warning.starts_with(lead)) {
            self.warnings.push(format!("{lead}, as solvers take it, and so does {value:e}; a scenario can hold it"));
        }
        if value.abs() >= SOLVER_INFINITY { f64::INFINITY.copysign(value) } else { value }
    }

    /// The index of the column `name`, which is added if it is new.
    pub fn column(&mut self, name: &str) -> usize {
        let index = self.variables.intern(name);
        self.columns.resize(self.columns.len().max(index + 1), Column::default());
        index
    }

    pub fn has_column(&self, name: &str) -> bool {
        self.variables.contains(name)
    }

    /// Whether there is such a column, and the file gives it no bound.
    pub fn is_unbounded_column(&self, name: &str) -> bool {
        self.has_column(name)
            && self
                .variables
                .find(name)
                .is_ok_and(|index| self.columns[index].lower.or(self.columns[index].upper).is_none())
    }

    /// Warns once about all columns of which `holds` is true, and lets `decide` change them.
    pub fn settle(&mut self, holds: impl Fn(Column) -> bool, what: &str, decide: impl Fn(&mut Column)) {
        let affected: Vec<usize> = (0..self.columns.len()).filter(|&index| holds(self.columns[index])).collect();
        affected.iter().for_each(|&index| decide(&mut self.columns[index]));
        if !affected.is_empty() {
            let names = listed(affected.iter().map(|&index| &self.variables.names()[index]), 3);
            self.warnings.push(format!("{what} ({}: {names})", counted(affected.len(), "variable")));
        }
    }

    pub fn into_polytope(mut self, file: &str) -> Result<Polytope> {
        self.settle(
            |column| column.is_integer,
            "integrality is dropped, so integer variables take any value within their bounds",
            |_| {},
        );
        self.settle(
            |column| column.is_semicontinuous,
            "a semi-continuous variable may take any value between 0 and its bounds",
            |column| {
                (column.lower, column.upper) =
                    (column.lower.map(|lower| lower.min(0.0)), column.upper.map(|upper| upper.max(0.0)));
            },
        );
        let mut polytope = Polytope::over(self.variables.into_names());
        for Row { name, terms, lower, upper } in self.rows {
            let (form, is_ranged) =
                (Affine::of_written(terms, []), lower != upper && lower.is_finite() && upper.is_finite());
            if !form.is_finite() {
                return Err(Error::new(format!("{file}: the coefficients of row `{name}` add up to no finite number")));
            }
            for (relation, side) in sides(lower, upper) {
                let name = if is_ranged { format!("{name} {relation} {}", exact(side)) } else { name.clone() };
                polytope.constrain(Affine { constant: -side, terms: form.terms.clone() }, relation, name);
            }
        }
        for (variable, column) in self.columns.iter().enumerate() {
            let bounds = sides(column.lower.unwrap_or(0.0), column.upper.unwrap_or(f64::INFINITY));
            bounds.for_each(|(relation, value)| polytope.bound(variable, relation, value));
        }
        if self.objective.as_ref().is_some_and(|objective| !objective.form.is_finite()) {
            return Err(Error::new(format!("{file}: the objective's coefficients add up to no finite number")));
        }
        polytope.objective = self.objective;
        polytope.warnings = self.warnings.iter().map(|warning| format!("{file}: {warning}")).collect();
        Ok(polytope)
    }
}

/// The finite sides, the lower first. Equal ones make an equation.
fn sides(lower: f64, upper: f64) -> impl Iterator<Item = (Relation, f64)> {
    let sides = if lower == upper {
        vec![(Relation::Equal, lower)]
    } else {
        vec![(Relation::AtLeast, lower), (Relation::AtMost, upper)]
    };
    sides.into_iter().filter(|side| side.1.is_finite())
}
