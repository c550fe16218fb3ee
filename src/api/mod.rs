//! Scenarios, their results and their figures, as a program uses them. Nothing is printed, and nothing written unasked.

pub mod binding;
mod figure;
mod outcome;
mod scenario;

pub use figure::Figure;
pub use scenario::{Event, Scenario};
