//! Newton's system, dense and sparse.

mod blocks;
pub mod conjugate_gradient;
pub(crate) mod damping;
mod dense_solver;
pub mod ldl;
mod normal_solver;
mod precision;
mod sparse_solver;
mod system;
mod unpivoted;

pub use dense_solver::DenseSolver;
pub use normal_solver::NormalSolver;
pub(crate) use precision::Precision;
pub(crate) use sparse_solver::SparseSolver;
pub use system::NewtonSystem;
pub(crate) use system::{Direction, Solution, SparseSystem};
pub(crate) use unpivoted::Unpivoted;
