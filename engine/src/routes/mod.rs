//! Which orders of vertices linear rescaling can follow, and starts that follow them.
//!
//! The barrier's gradient moves on a line parallel to the cost. Far from zero, the point is near
//! the vertex or edge in whose normal cone that gradient lies. So a path of edges can be followed
//! exactly when some such line crosses all their cones, which is a linear program.

mod atlas;
mod by_rule;
mod conditions;
mod corner;
mod listing;
mod paths;
mod program;
mod route;

pub use atlas::Atlas;
pub(crate) use atlas::Sector;
pub use listing::{EdgePath, Routes};
pub use paths::Paths;
pub use route::{Route, RouteStart};
