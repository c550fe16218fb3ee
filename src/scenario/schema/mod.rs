//! A scenario's keys and values.

pub(super) mod appearance;
pub(super) mod claims;
pub(super) mod names;
pub(super) mod points;
pub(super) mod tables;
pub(super) mod values;
