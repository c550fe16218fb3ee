//! Paths, as a stream of steps.

mod edges;
mod first_order;
pub mod flow;
mod given;
mod iterates;
mod judge;
mod launch;
mod limit;
mod sparse;
mod step;

pub(crate) use edges::{Shadow, Stay, level_slope};
pub use edges::{SimplexPath, SimplexRule};
pub(crate) use first_order::Pdhg;
pub use flow::{Flow, Method};
pub(crate) use flow::{SparseFlow, Walked};
pub use given::{Iterates, RowForm};
pub(crate) use given::{RowReader, Standing};
pub(crate) use iterates::{LAST_ITERATES, LongRun, Position};
pub use iterates::{Orbit, PrimalDual, PrimalDualMethod, StepRule};
pub use judge::Judge;
pub use launch::Forecast;
pub(crate) use launch::Launch;
pub(crate) use limit::{Goal, Limit};
pub use step::{Engine, Status, Step};
pub(crate) use step::{Multipliers, PathEnd, Progress};
