//! Any path past the observers, which gives a trajectory.

mod engines;
pub mod finding;
mod flows;
mod iterates;
#[cfg(feature = "files")]
pub mod json;
#[cfg(feature = "files")]
pub mod rows;
mod twin;
