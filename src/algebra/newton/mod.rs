//! Newton's system, dense and sparse.

mod blocks;
mod conjugate_gradient;
mod dense_solver;
mod ldl;
mod normal_solver;
mod precision;
mod sparse_solver;
mod system;

pub(crate) use dense_solver::DenseSolver;
pub(crate) use normal_solver::NormalSolver;
pub(crate) use precision::Precision;
pub(crate) use sparse_solver::SparseSolver;
pub(crate) use system::{Direction, NewtonSystem, Solution, SparseSystem};
