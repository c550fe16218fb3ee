//! Newton's system in `f64` while that will do.
//!
//! Near a degenerate optimum the pivots cancel as the square of the vanishing slacks, and from there on it solves in
//! twice the precision. Beside huge slacks it may have to double that again.

use super::program::ScaledProgram;
use crate::algebra::{Precision, SparseSystem};

/// Factors are distrusted if their pivots are this much rounding error. Those of twice the digits are kept to the last.
const PIVOT_ERRORS: [f64; 2] = [1e-4, 5e-3];

pub(super) struct Solver<'a> {
    rows: &'a ScaledProgram<'a>,
    precision: Precision,
    pub system: Box<dyn SparseSystem + 'a>,
    /// The inequalities' weights that were last factored.
    pub weights: Vec<f64>,
    pub factorizations: u64,
}

impl<'a> Solver<'a> {
    pub fn new(rows: &'a ScaledProgram<'a>) -> Self {
        let system = Precision::Double.solver(rows.inequalities, &rows.equations, rows.start.len());
        Self { rows, precision: Precision::Double, system, weights: Vec::new(), factorizations: 0 }
    }

    pub fn is_careful(&self) -> bool {
        self.precision != Precision::Double
    }

    /// Changes to twice the digits, in which it must then factor again. Returns false if it can have no more.
    pub fn double_precision(&mut self) -> bool {
        let Some(precision) = self.precision.doubled(&*self.system) else { return false };
        self.precision = precision;
        self.system = precision.solver(self.rows.inequalities, &self.rows.equations, self.rows.start.len());
        true
    }

    /// Returns the share of a pivot that is rounding error, at worst.
    pub fn factor(&mut self) -> Option<f64> {
        self.factorizations += 1;
        self.system.weigh(&self.weights)?;
        let error = self.system.pivot_error();
        if error > PIVOT_ERRORS[usize::from(self.is_careful())] && self.double_precision() {
            self.factor()
        } else {
            Some(error)
        }
    }
}
