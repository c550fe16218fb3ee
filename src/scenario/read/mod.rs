//! From text and files to a document and its polytope.

pub(super) mod built_in;
pub(super) mod matrices;
pub(super) mod overrides;
pub(super) mod polytope_table;
pub(super) mod source;
pub(super) mod sparse_matrix;
