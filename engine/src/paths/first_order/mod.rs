//! A first-order method, whose iterates need not lie in the set.

mod matrix;
mod pdhg;
mod spectrum;

pub(crate) use pdhg::Pdhg;
