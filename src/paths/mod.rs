//! Paths, as a stream of steps.

mod edges;
mod flow;
mod iterates;
mod judge;
mod launch;
mod limit;
mod sparse;
mod step;

pub(crate) use edges::{Shadow, SimplexPath, SimplexRule, Stay, level_slope};
pub(crate) use flow::SparseFlow;
pub use flow::{Flow, Method};
pub use iterates::Iterates;
pub(crate) use iterates::{LAST_ITERATES, LongRun, Position};
pub use iterates::{Orbit, PrimalDual, PrimalDualMethod, StepRule};
pub(crate) use iterates::{RowReader, Standing};
pub(crate) use judge::Judge;
pub(crate) use launch::{Forecast, Launch};
pub(crate) use limit::{Goal, Limit};
pub use step::{Engine, Status, Step};
pub(crate) use step::{PathEnd, Progress};
