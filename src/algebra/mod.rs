//! Vectors, sparse rows, and the dense and sparse solvers. Nothing here knows what a polytope is.

mod affine;
mod elimination;
mod equations;
mod gram;
pub(crate) mod lanes;
mod least_change;
mod low_rank;
mod newton;
mod numeric;
mod octuple;
mod packed;
mod random;
mod real;
mod refinement;
mod row_space;
mod vectorized;

pub(crate) use affine::Affine;
pub(crate) use elimination::{Cancellation, Elimination, SparseRow, sparse_dot, subtract, transposed};
pub(crate) use equations::Independent;
pub(crate) use gram::Gram;
pub(crate) use least_change::least_change;
pub(crate) use low_rank::LowRank;
pub(crate) use newton::{
    DenseSolver, Direction, NewtonSystem, NormalSolver, Precision, Solution, SparseSolver, SparseSystem,
};
pub(crate) use numeric::{
    AccurateSum, ROUNDING, SAFE_SQUARES, SUM_ROUNDING, add_scaled, best_multiple, distance, dot, from_log,
    largest_magnitude, log_of_sum, minimize_on_unit_interval, norm, norm_of, orthonormalized, peak, peak_product,
    power_of_two_near, sum_past_cancellations, unit, unit_of_logs, unsigned_zero, written_sum,
};
pub(crate) use packed::Packed;
pub(crate) use random::Random;
pub(crate) use refinement::{Refined, Tally};
pub(crate) use row_space::RowSpace;
pub(crate) use vectorized::vectorized;
