//! A set as bare rows.

use crate::algebra::{Affine, DenseSolver, NewtonSystem, NormalSolver, Precision, SparseSolver};
use crate::limits::LARGE_VARIABLES;

/// The dense solver comes first up to this many operations an iteration, and is the last resort up
/// to the second number.
const DENSE_OPERATIONS: [f64; 2] = [1e7, 3e8];

/// The greatest share of its matrix that a sparse set's entries fill, and the least that a full one's do.
const SPARSE: f64 = 0.1;
const FULL: f64 = 0.5;

pub(super) fn is_large_and_sparse<'a>(variables: usize, rows: impl Iterator<Item = &'a Affine>) -> bool {
    let (count, entries) = rows.fold((0, 0), |(count, entries), row| (count + 1, entries + row.terms.len()));
    variables >= LARGE_VARIABLES && entries as f64 <= SPARSE * f64::from(count) * variables as f64
}

/// Slacks that must not be negative, and forms that must be zero.
#[derive(Clone, Copy)]
pub struct System<'a> {
    pub variables: usize,
    pub inequalities: &'a [Affine],
    pub equations: &'a [Affine],
}

impl<'a> System<'a> {
    /// The solvers worth trying, the likeliest first. The equations must be independent.
    pub fn solvers(self) -> impl Iterator<Item = Box<dyn NewtonSystem + 'a>> {
        let (n, rows) = (self.variables as f64, self.inequalities.len() as f64);
        let operations = (rows * (n - self.equations.len() as f64).powi(2)).max(n * n * n / 4.0);
        let Self { variables, inequalities, equations } = self;
        let choices =
            [(operations > DENSE_OPERATIONS[0] || self.is_sparse(), false), (operations <= DENSE_OPERATIONS[1], true)];
        choices.into_iter().filter(|choice| choice.0).map(move |(_, is_dense)| -> Box<dyn NewtonSystem + 'a> {
            if is_dense {
                Box::new(DenseSolver::new(inequalities, equations, variables))
            } else if self.is_full() {
                Box::new(NormalSolver { inequalities, variables })
            } else {
                Box::new(SparseSolver::<f64>::new(inequalities, equations, variables))
            }
        })
    }

    /// Runs `attempt` with one solver after another until it succeeds. Huge bounds make slacks that need more digits.
    pub fn until_solved(self, mut attempt: impl FnMut(&mut dyn NewtonSystem) -> bool) {
        let mut precision = self.is_sparse().then_some(Precision::Double);
        while let Some(digits) = precision {
            let mut solver = digits.solver(self.inequalities, self.equations, self.variables);
            if attempt(solver.as_mut()) {
                return;
            }
            precision = digits.doubled(&*solver);
        }
        self.solvers().skip(usize::from(self.is_sparse())).any(|mut solver| attempt(solver.as_mut()));
    }

    fn is_sparse(self) -> bool {
        is_large_and_sparse(self.variables, self.inequalities.iter().chain(self.equations))
    }

    fn is_full(self) -> bool {
        let entries: usize = self.inequalities.iter().map(|row| row.terms.len()).sum();
        self.equations.is_empty() && entries as f64 >= FULL * self.inequalities.len() as f64 * self.variables as f64
    }

    pub fn slacks(self, x: &[f64]) -> Vec<f64> {
        self.inequalities.iter().map(|row| row.at(x)).collect()
    }

    pub fn residuals(self, x: &[f64]) -> Vec<f64> {
        self.equations.iter().map(|row| row.at(x)).collect()
    }

    pub fn is_strictly_inside(self, x: &[f64]) -> bool {
        self.inequalities.iter().all(|row| row.at(x) > 0.0)
    }
}
