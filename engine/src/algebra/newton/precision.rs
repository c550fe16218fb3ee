//! The sparse solver with more and more digits.

use super::sparse_solver::SparseSolver;
use super::system::SparseSystem;
use crate::algebra::affine::Affine;
use crate::algebra::octuple::Octuple;
use crate::algebra::real::Quad;

/// A factorization of more products takes over a second in the greatest precision.
const MOST_OCTUPLE_PRODUCTS: f64 = 2e7;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Precision {
    Double,
    Quad,
    Octuple,
}

impl Precision {
    pub fn solver<'a>(
        self,
        inequalities: &'a [Affine],
        equations: &'a [Affine],
        variables: usize,
    ) -> Box<dyn SparseSystem + 'a> {
        match self {
            Self::Double => Box::new(SparseSolver::<f64>::new(inequalities, equations, variables)),
            Self::Quad => Box::new(SparseSolver::<Quad>::new(inequalities, equations, variables)),
            Self::Octuple => Box::new(SparseSolver::<Octuple>::new(inequalities, equations, variables)),
        }
    }

    /// Twice the digits, if the factors that `solver` has found can be afforded in them.
    pub fn doubled(self, solver: &dyn SparseSystem) -> Option<Self> {
        match self {
            Self::Double => Some(Self::Quad),
            Self::Quad => (solver.products() <= MOST_OCTUPLE_PRODUCTS).then_some(Self::Octuple),
            Self::Octuple => None,
        }
    }
}
