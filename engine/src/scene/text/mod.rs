//! Lines of text, with their mathematics.

mod line;
pub mod math;

pub(crate) use line::{Align, Text};
pub(crate) use math::{inequality, notation, pieces, row_name, spoken, with_sources};
