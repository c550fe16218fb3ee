//! The rows that a user gives, and whether they have the right shape.

use crate::error::{Error, Result, require};

use crate::polytope::{Constraint, Polytope};
use crate::problem::Problem;
use crate::text::counted;

/// What the rows of [`Iterates`] hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowForm {
    Coordinates,
    Slacks,
    Log10Slacks,
}

impl RowForm {
    pub fn key(self) -> &'static str {
        match self {
            Self::Coordinates => "x",
            Self::Slacks => "slacks",
            Self::Log10Slacks => "log10_slacks",
        }
    }
}

/// Points from anywhere, a row each, to be studied as an orbit is. They may lie outside the set.
///
/// ```
/// use polyflow::{Iterates, Polytope, Problem};
///
/// let square = Problem::new(Polytope::hypercube(2)?)?;
/// let mine = Iterates::of_points(vec![vec![-1.0, 0.5], vec![0.5, 0.5], vec![0.99, 0.99]]).run(&square)?;
/// assert_eq!(mine.orbit.and_then(|end| end.infeasible_count), Some(1));
/// # Ok::<(), polyflow::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Iterates {
    #[doc(hidden)]
    pub rows: Vec<Vec<f64>>,
    #[doc(hidden)]
    pub form: RowForm,
    #[doc(hidden)]
    pub inequality_duals: Option<Vec<Vec<f64>>>,
    #[doc(hidden)]
    pub equation_duals: Option<Vec<Vec<f64>>>,
    /// The iteration of each row, if some are left out.
    #[doc(hidden)]
    pub iterations: Option<Vec<u64>>,
    #[doc(hidden)]
    pub visit_radius: Option<f64>,
    /// What was doubtful in their files.
    #[doc(hidden)]
    pub warnings: Vec<String>,
}

/// One of the tables, and what each of its columns stands for.
struct Columns<'a> {
    key: &'static str,
    rows: &'a [Vec<f64>],
    count: usize,
    noun: &'static str,
}

impl Columns<'_> {
    fn is_number(&self, value: f64) -> bool {
        value.is_finite() || (self.key == RowForm::Log10Slacks.key() && value == f64::NEG_INFINITY)
    }

    fn fault(&self, row: usize, cause: &str) -> Error {
        Error::new(format!("row {} {cause}", row + 1)).in_key(row).in_key(self.key)
    }

    /// How many rows come before those with which a solver that broke down ends its record.
    fn length(&self) -> usize {
        self.rows.iter().rposition(|row| row.iter().all(|&value| self.is_number(value))).map_or(0, |last| last + 1)
    }

    fn check(&self, length: usize) -> Result<()> {
        for (row, values) in self.rows.iter().enumerate().take(length.max(1)) {
            if values.len() != self.count {
                let (found, wanted) = (counted(values.len(), "number"), counted(self.count, self.noun));
                let is_short = self.noun == "inequality" && values.len() < self.count;
                let hint = is_short.then(|| "bounds are inequalities too; `polyflow info` lists them all".to_owned());
                return Err(self.fault(row, &format!("has {found}, but the polytope has {wanted}")).with_note(hint));
            }
            if let Some(column) = values.iter().position(|&value| !self.is_number(value)) {
                return Err(self.fault(row, &format!("has no finite number in column {}", column + 1)));
            }
        }
        Ok(())
    }
}

impl Iterates {
    /// By their coordinates, which cannot tell a slack below their own rounding.
    pub fn of_points(rows: Vec<Vec<f64>>) -> Self {
        let (inequality_duals, equation_duals, iterations, visit_radius, warnings) = Default::default();
        Self { rows, form: RowForm::Coordinates, inequality_duals, equation_duals, iterations, visit_radius, warnings }
    }

    /// By the slacks of all inequalities, which may be negative, and as small as `f64` allows.
    pub fn of_slacks(rows: Vec<Vec<f64>>) -> Self {
        Self { form: RowForm::Slacks, ..Self::of_points(rows) }
    }

    /// By the logarithms to base 10 of those slacks, however small they are.
    pub fn of_log10_slacks(rows: Vec<Vec<f64>>) -> Self {
        Self { form: RowForm::Log10Slacks, ..Self::of_points(rows) }
    }

    /// Adds the method's own multipliers of the inequalities, a row for each point.
    pub fn inequality_duals(self, rows: Vec<Vec<f64>>) -> Self {
        Self { inequality_duals: Some(rows), ..self }
    }

    /// Adds those of the equations, with the signs of [`Problem::shadow_prices`].
    pub fn equation_duals(self, rows: Vec<Vec<f64>>) -> Self {
        Self { equation_duals: Some(rows), ..self }
    }

    /// Counts a vertex as visited when an iterate is within this distance, as for a [`crate::Flow`].
    pub fn visit_radius(self, radius: f64) -> Self {
        Self { visit_radius: Some(radius), ..self }
    }

    fn tables(&self, problem: &Problem) -> Vec<Columns<'_>> {
        let inequalities = problem.polytope.inequalities.len();
        let (count, noun) = match self.form {
            RowForm::Coordinates => (problem.polytope.variables.len(), "variable"),
            _ => (inequalities, "inequality"),
        };
        let mut tables = vec![Columns { key: self.form.key(), rows: &self.rows, count, noun }];
        if let Some(rows) = &self.inequality_duals {
            tables.push(Columns { key: "inequality_duals", rows, count: inequalities, noun: "inequality" });
        }
        if let Some(rows) = &self.equation_duals {
            tables.push(Columns { key: "equation_duals", rows, count: problem.equation_count(), noun: "equation" });
        }
        tables
    }

    /// Checks their shapes, and returns how many rows there are to study.
    pub(super) fn checked_length(&self, problem: &Problem) -> Result<usize> {
        require!(!self.rows.is_empty(), self.form.key(), "there are no rows");
        if self.equation_duals.is_some() && self.inequality_duals.is_none() {
            return Err(Error::new("`equation_duals` needs `inequality_duals` too")
                .help("the multiplier of a bound x >= 0 is the reduced cost of x")
                .in_key("equation_duals"));
        }
        let tables = self.tables(problem);
        let length = tables.iter().map(Columns::length).min().unwrap_or(0);
        for table in &tables {
            require!(
                table.rows.len() == self.rows.len() || (table.length() == length && tables[0].length() == length),
                table.key,
                "`{}` has {}, but `{}` has {}",
                table.key,
                counted(table.rows.len(), "row"),
                self.form.key(),
                self.rows.len()
            );
            table.check(length)?;
        }
        if let Some(row) = self.rows[..length].iter().position(|row| self.overflows(&problem.polytope, row)) {
            return Err(tables[0].fault(row, "has slacks beyond the range of f64"));
        }
        let duals = || self.inequality_duals.iter().flat_map(|rows| &rows[..length]).flatten();
        if duals().all(|&dual| dual <= 0.0) && duals().any(|&dual| dual < 0.0) {
            return Err(Error::new("none of these multipliers is positive, but at an optimum none is negative")
                .help("some solvers, such as SciPy's, use the opposite sign: negate them")
                .in_key("inequality_duals"));
        }
        Ok(length)
    }

    fn overflows(&self, polytope: &Polytope, row: &[f64]) -> bool {
        let is_beyond = |inequality: &Constraint| !inequality.form.magnitude(row).is_finite();
        match self.form {
            RowForm::Coordinates => polytope.inequalities.iter().any(is_beyond),
            RowForm::Slacks => false,
            RowForm::Log10Slacks => row.iter().any(|&log| log > f64::from(f64::MAX_10_EXP)),
        }
    }
}
