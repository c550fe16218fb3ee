//! Methods that move from one point inside to the next.

mod long_run;
mod orbit;
mod pair;
mod position;
mod primal_dual;
mod sparse_pair;
mod sparse_point;
mod starts;
mod stopping;
mod warm_start;

pub(crate) use long_run::{LAST_ITERATES, LongRun};
pub use orbit::{Orbit, StepRule};
pub(crate) use position::Position;
pub use primal_dual::{PrimalDual, PrimalDualMethod};
