//! The sparse engine: what flows, orbits and primal-dual methods share on a large set, where they have no chart.

mod choice;
mod corrector;
mod program;
mod projector;
mod solver;
mod start;

pub(super) use corrector::{KktCorrector, KktPoint};
pub(crate) use program::ScaledProgram;
pub(super) use projector::Projector;
