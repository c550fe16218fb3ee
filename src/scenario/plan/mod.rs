//! From a document to runs and figures that are known to work.

pub(super) mod default_runs;
pub(super) mod expectations;
mod figure_axes;
pub(super) mod figures;
pub(super) mod illustrative_runs;
pub(super) mod load;
pub(super) mod members;
pub(super) mod planned;
pub(super) mod run;
pub(super) mod traps;
