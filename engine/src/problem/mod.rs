//! What a run starts from: the examined set, its central path, and starts.

mod bundle;
mod central;
mod dual;
mod dual_face;
mod examined;
mod gap;
mod info;
mod optimal_points;
mod radius;
mod section;
mod start;

pub use bundle::Bundle;
pub(crate) use central::require_central_mu;
pub use examined::Problem;
pub(crate) use examined::{DualFace, Geometry, OptimalPoint, face_optimum};
pub(crate) use gap::Gap;
pub use info::{DualEstimate, Info, Vertex};
pub(crate) use optimal_points::OptimalPlane;
pub(crate) use radius::{UNIT_RADIUS, VisitRadius};
pub use start::Start;
