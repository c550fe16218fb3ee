//! Observers of a path's stream of steps, and the results they add up to.

mod all;
mod asymptotics;
mod drift;
mod duals;
mod iterates;
mod kept_points;
mod listener;
mod near_vertices;
mod orbit_end;
mod pairs;
mod prediction;
mod samples;
mod trajectory;
mod turning;
mod visit_pattern;
mod visits;

pub(crate) use all::Observers;
pub use all::PATH_NUMBERS;
pub use asymptotics::Asymptotics;
pub(crate) use drift::{DOUBTFUL, DriftMeter, UNCERTAIN_END, doubts};
pub(crate) use duals::DualEstimator;
pub(crate) use iterates::{IterateObservers, room};
pub use kept_points::PathPoint;
pub use listener::Listener;
pub(crate) use listener::{Rehearsal, Watch};
pub use orbit_end::OrbitEnd;
pub(crate) use orbit_end::period_of_points;
pub use pairs::Residuals;
pub(crate) use pairs::{ActiveSet, Approach, ApproachMeter, dual_residual};
pub use prediction::Prediction;
pub use samples::Sample;
pub(crate) use trajectory::PathKind;
pub use trajectory::{Motion, Trajectory};
pub(crate) use turning::TurnMeter;
pub(crate) use visit_pattern::VisitPattern;
pub use visits::Visit;
