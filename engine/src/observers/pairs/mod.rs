//! What is observed of iterates that may lie outside the set, and may have multipliers of their own.

mod active_set;
mod approach;
mod moves;
mod residuals;

pub(crate) use active_set::ActiveSet;
pub(crate) use approach::{Approach, ApproachMeter};
pub use residuals::Residuals;
pub(crate) use residuals::{dual_residual, measure_residuals};
