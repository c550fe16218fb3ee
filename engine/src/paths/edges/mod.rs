//! Paths along edges.

mod shadow;
mod simplex_path;

pub(crate) use shadow::{Shadow, Stay, level_slope};
pub use simplex_path::{SimplexPath, SimplexRule};
