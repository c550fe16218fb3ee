//! The figures that plot numbers on axes, and do not show the polytope.

pub(crate) mod arrival;
pub(crate) mod bands;
pub(crate) mod convergence;
pub(crate) mod curvature;
pub(crate) mod duals;
pub(crate) mod history;
pub(crate) mod multiplier_axes;
pub(crate) mod multipliers;
pub(crate) mod plan;
pub(crate) mod products;
pub(crate) mod proximity;
pub(crate) mod residuals;
pub(crate) mod return_map;
pub(crate) mod slacks;
pub(crate) mod sweep;

pub(crate) mod visits;

pub(crate) use slacks::{before_the_plunge, slack_stroke};
