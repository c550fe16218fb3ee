//! Any path past the observers, which gives a trajectory.

mod engines;
mod flows;
mod iterates;
mod twin;
