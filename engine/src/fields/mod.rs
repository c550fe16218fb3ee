//! The barrier, the three fields on the closed polytope, and their metric.
//!
//! The state is always slacks, never coordinates: `b - Ax` cannot hold a slack of 1e-40.

mod arrival;
mod barrier;
mod chart;
mod evaluator;
mod fairest;
mod field;
mod formula;
mod heading;
pub mod hessian;
mod placing;
mod probe;
mod state;

pub use barrier::Barrier;
pub(crate) use chart::Chart;
pub(crate) use evaluator::Evaluator;
pub(crate) use field::Law;
pub use field::{Field, VectorField};
pub(crate) use heading::Compass;
pub(crate) use hessian::{LARGEST_FACTOR, halved};
pub use probe::{Probe, Verdict};
pub(crate) use state::{Clock, Tangent};
pub use state::{PointKind, State};
