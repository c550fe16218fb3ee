//! Running a plan, and drawing what came of it.

pub(super) mod drawing;
pub(super) mod extra_figure;
pub(super) mod outcome;
