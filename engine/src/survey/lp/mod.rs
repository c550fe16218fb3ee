//! Linear programs, solved without absolute tolerances.
//!
//! The solvers in other crates have such tolerances, and give no basis to go on from. So Clarabel
//! only proposes a start for a large program, and a simplex method of our own has the last word.

mod basis;
mod guess;
pub mod mehrotra;
mod pivoting;
mod program;
mod simplex;

pub(crate) use guess::nearest_to_origin;
pub(crate) use program::Program;
pub(crate) use simplex::{Simplex, SimplexStatus};
