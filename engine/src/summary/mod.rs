//! A polytope, its center and its routes, as text for the terminal.

mod paragraph;
mod polytope;
pub mod program;
mod routes;

pub use paragraph::Paragraph;
pub use polytope::{center, comparison, describe_center, info};
pub use program::{Section, has_ties, no_optimum};
pub use routes::routes;
