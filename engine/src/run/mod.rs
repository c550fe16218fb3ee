//! Any path past the observers, which gives a trajectory.

mod driver;
mod first_order;
mod flows;
mod given;
mod iterates;
#[cfg(feature = "files")]
pub mod rows;
mod twin;

pub use driver::Traced;
