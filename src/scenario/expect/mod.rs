//! Expectations, and holding results to them.

pub(super) mod checks;
pub(super) mod expectation;
pub(super) mod relations;
pub(super) mod visit_checks;
