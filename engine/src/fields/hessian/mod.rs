//! A barrier's Hessian in a chart: the logarithm's, which is fast, and that of any barrier.

mod logarithmic;
mod logarithmic_steps;
pub mod metric;
mod stiffness;
mod stiffness_steps;
mod traits;

pub(super) use logarithmic::LogHessian;
pub(crate) use stiffness::{Stiffness, UNSCALED};
pub(crate) use traits::{Demand, Hessian, LARGEST_FACTOR, halved};
