//! The iterates of a method that ran elsewhere.

mod digits;
mod reader;
mod rows;

pub(crate) use reader::{RowReader, Standing};
pub use rows::{Iterates, RowForm};
