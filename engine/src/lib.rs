//! The part of polyflow in which a run spends its time, and which is therefore optimized.
//!
//! Use it through the crate `polyflow`. Only the names that `polyflow` documents are stable.

// What only the readers and exports call is checked for use when they are built.
#![cfg_attr(not(feature = "files"), allow(dead_code, unused_imports))]

pub mod algebra;
mod arithmetic;
pub mod center;
pub mod decomposition;
pub mod error;
pub mod fields;
pub mod figure;
#[cfg(feature = "files")]
pub mod finding;
#[cfg(feature = "files")]
pub mod formats;
pub mod keyword;
pub mod limits;
pub mod observers;
pub mod paths;
pub mod polytope;
pub mod problem;
pub mod routes;
pub mod run;
pub mod scene;
pub mod summary;
pub mod survey;
pub mod text;
