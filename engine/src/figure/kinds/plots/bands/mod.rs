//! The figures that give each inequality a band, shaded along the run.

pub(crate) mod active;
mod shading;
pub(crate) mod vanishing;
