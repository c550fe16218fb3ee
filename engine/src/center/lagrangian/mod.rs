//! Kojima, Megiddo and Mizuno, "A Lagrangian relaxation method for approximating the analytic
//! center of a polytope".
//!
//! With the polytope as `A x = b`, `e'x = 1`, `x >= 0`, the equations `A x = b` are relaxed. What
//! remains is a smooth convex function of their multipliers, without constraints.

pub mod marginal;
mod minimizers;

pub(crate) use marginal::Marginal;
pub use minimizers::Minimizer;
