//! Paths, as a stream of steps.

mod edges;
pub mod flow;
mod iterates;
mod judge;
mod launch;
mod limit;
mod sparse;
mod step;

pub(crate) use edges::{Shadow, Stay, level_slope};
pub use edges::{SimplexPath, SimplexRule};
pub(crate) use flow::SparseFlow;
pub use flow::{Flow, Method};
pub use iterates::{Iterates, Orbit, PrimalDual, PrimalDualMethod, StepRule};
pub(crate) use iterates::{LAST_ITERATES, LongRun, Position, RowReader, Standing};
pub use judge::Judge;
pub use launch::Forecast;
pub(crate) use launch::Launch;
pub(crate) use limit::{Goal, Limit};
pub use step::{Engine, Status, Step};
pub(crate) use step::{Multipliers, PathEnd, Progress};
