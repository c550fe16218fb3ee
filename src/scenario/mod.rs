//! Scenario files: reading, checking and running them.

mod execute;
mod expect;
mod plan;
mod read;
mod runs;
mod schema;

pub(crate) use crate::finding::Finding;
pub(crate) use execute::drawing::Rendering;
pub(crate) use execute::outcome::Watcher;
pub use execute::outcome::{Outcome, RunResult};
pub use expect::expectation::Check;
pub(crate) use plan::illustrative_runs::off_center;
pub(crate) use plan::load::load_problem;
pub(crate) use plan::planned::{FigurePlan, Plan};
pub(crate) use plan::run::Run;
pub(crate) use read::built_in::{built_in, built_in_names, built_in_title, topics};
pub(crate) use read::overrides::Override;
pub(crate) use read::source::{Array, Source, is_other_toml};
pub(crate) use runs::KINDS;
pub(crate) use runs::field_keys::FieldName;
pub(crate) use runs::iterates::read_iterates;
pub(crate) use schema::tables::FORMAT;
