//! `[[route_list]]`: the orders of vertices that a flow can follow.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::Value;

use super::kind::{RunKind, RunTable, Task, Variation, shared_keys};
use crate::error::Result;
use crate::finding::Finding;
use crate::observers::Listener;
use crate::problem::Problem;
use crate::routes::Paths;
use crate::scenario::schema::claims::{Claim, Key};
use crate::scenario::schema::values::Tables;

pub(crate) const KIND: RunKind = RunKind::new("route_list", &[ROUTE_LIST_KEYS]);
const ROUTE_LIST_KEYS: &[Key] = &[
    ("monotone_count", "/monotone_count", Claim::Whole, None),
    ("followed_count", "/followed_count", Claim::Whole, None),
    ("sample_seed", "/sample_seed", Claim::Whole, None),
    ("visit_radius", "/visit_radius", Claim::Real, None),
    ("warnings", "/warnings", Claim::Text, None),
];

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [[route_list]] table")]
pub(crate) struct RouteListTable {
    pub name: Option<String>,
    pub seed: Option<u64>,
    #[serde(default)]
    pub expect: Tables,
}

impl RunTable for RouteListTable {
    shared_keys!();

    fn task(&self, problem: &Problem, _: Variation<'_>) -> Result<Arc<dyn Task>> {
        Ok(Arc::new(Paths::of(problem, self.seed.unwrap_or(0))?))
    }
}

impl Task for Paths {
    fn validate(&self, _: &Problem) -> Result<()> {
        Ok(())
    }

    fn compute(&self, problem: &Problem, _: usize, _: &mut dyn Listener) -> Result<(Finding, Value)> {
        Ok((Finding::Routes(Box::new(self.try_each(problem)?)), Value::Null))
    }

    fn describe(&self, _: &Finding) -> String {
        "improving edge paths from the worst vertex to the best".to_owned()
    }
}
