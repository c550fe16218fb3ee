//! The kinds of run. Each is declared in a file of its own, and listed here.

mod center;
mod decomposition;
mod flow;
pub(super) mod iterates;
mod orbit;
mod primal_dual;
mod probe;
mod route_list;
mod simplex_path;

pub(super) mod field_keys;
pub(super) mod kind;

use serde::Deserialize;

use crate::scenario::schema::tables::{FigureTable, ObjectiveTable, PolytopeTable};
use kind::{RunKind, RunTable};
pub(super) use probe::Probing;

/// Defines a scenario's document, with a list of tables for each kind of run.
macro_rules! document {
    ($($kind:ident::$table:ident,)+) => {
        /// In the order in which they are run.
        pub(crate) const KINDS: &[RunKind] = &[$($kind::KIND),+];

        #[derive(Debug, Deserialize)]
        #[serde(deny_unknown_fields)]
        pub(crate) struct Document {
            #[serde(rename = "format")]
            _format: Option<u64>,
            pub title: Option<String>,
            pub description: Option<String>,
            pub polytope: PolytopeTable,
            pub objective: Option<ObjectiveTable>,
            $(#[serde(default)] $kind: Vec<$kind::$table>,)+
            #[serde(default)]
            pub figure: Vec<FigureTable>,
        }

        impl Document {
            /// Each run's kind, its position among those of its kind, and its table.
            pub fn run_tables(&self) -> Vec<(RunKind, usize, &dyn RunTable)> {
                let mut all = Vec::new();
                $(all.extend(self.$kind.iter().enumerate().map(|(at, table)| ($kind::KIND, at, table as &dyn RunTable)));)+
                all
            }
        }
    };
}

document! {
    flow::FlowTable,
    orbit::OrbitTable,
    primal_dual::PrimalDualTable,
    iterates::IteratesTable,
    simplex_path::SimplexPathTable,
    probe::ProbeTable,
    center::CenterTable,
    decomposition::DecompositionTable,
    route_list::RouteListTable,
}

/// The lists of tables, and what each starts as when `--set` adds it.
pub(super) fn lists() -> impl Iterator<Item = (&'static str, &'static str)> {
    KINDS.iter().map(|kind| (kind.name, kind.blank)).chain([("figure", "[{ kind = 'paths' }]")])
}
