//! Vectors, sparse rows, and the dense and sparse solvers. Nothing here knows what a polytope is.

mod accuracy;
mod affine;
mod elimination;
mod equations;
mod gram;
pub mod lanes;
pub mod least_change;
mod low_rank;
pub mod newton;
mod numeric;
pub mod octuple;
pub mod packed;
mod random;
pub mod real;
mod refinement;
mod row_space;

pub use accuracy::{ALIKE, ATTAINABLE, LAST_DIGITS, NEGLIGIBLE, OBSERVED, ROUNDING, SUM_ROUNDING, VAST};
pub use affine::Affine;
pub use elimination::{Cancellation, Elimination, SparseRow};
pub(crate) use elimination::{sparse_dot, subtract, transposed};
pub(crate) use equations::Independent;
pub(crate) use gram::Gram;
pub(crate) use lanes::vectorized;
pub use least_change::least_change;
pub use low_rank::LowRank;
pub use newton::{DenseSolver, NewtonSystem, NormalSolver};
pub(crate) use newton::{Direction, Precision, Solution, SparseSolver, SparseSystem};
pub use numeric::{
    AccurateSum, add_scaled, distance, dot, from_log, largest_magnitude, minimize_on_unit_interval, norm, unit,
    unsigned_zero,
};
pub(crate) use numeric::{
    SAFE_SQUARES, best_multiple, log_of_sum, norm_of, orthonormalized, peak, peak_product, power_of_two_near,
    sum_past_cancellations, unit_of_logs, written_sum,
};
pub(crate) use packed::Packed;
pub use random::Random;
pub(crate) use refinement::{Refined, Tally};
pub(crate) use row_space::{DEPENDENT, RowSpace};
