//! Observers of a path's stream of steps, and the results they add up to.

mod all;
mod asymptotics;
mod drift;
mod duals;
mod given;
mod iterates;
mod kept_points;
mod listener;
mod near_vertices;
mod orbit_end;
mod prediction;
mod trajectory;
mod turning;
mod visit_pattern;
mod visits;

pub(crate) use all::{Observers, PATH_NUMBERS};
pub use asymptotics::Asymptotics;
pub(crate) use drift::{DOUBTFUL, DriftMeter, UNCERTAIN_END, doubts};
pub(crate) use iterates::IterateObservers;
pub use kept_points::PathPoint;
pub(crate) use listener::{Listener, Rehearsal, Watch};
pub use orbit_end::OrbitEnd;
pub(crate) use prediction::Prediction;
pub use trajectory::Trajectory;
pub(crate) use trajectory::{Motion, PathKind};
pub(crate) use turning::TurnMeter;
pub(crate) use visit_pattern::VisitPattern;
pub use visits::Visit;
