//! Any path past the observers, which gives a trajectory.

mod driver;
pub mod finding;
mod flows;
mod given;
mod iterates;
#[cfg(feature = "files")]
pub mod json;
#[cfg(feature = "files")]
pub mod rows;
mod twin;

pub use driver::Traced;
