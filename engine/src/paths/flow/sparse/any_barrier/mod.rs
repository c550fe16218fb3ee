//! Flows of any barrier on large sets, with slacks by their logarithms.
//!
//! Each point minimizes the sum of `price * slack + weight * g(slack)`. Newton's method finds it in the slopes of the
//! loose slacks of a sparse tableau, which give all other slopes. That tableau is kept balanced, so an equation among
//! slacks of 1e-300 stays apart from those among large ones.

mod basis;
mod corrector;
mod jacobian;
mod relaxation;
mod slacks;
mod walk;

pub(crate) use walk::BarrierWalk;
