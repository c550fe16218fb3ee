//! `[[simplex_path]]`: a walk along edges.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};

use super::kind::{RunKind, RunTable, Task, Variation, shared_keys};
use crate::error::Result;
use crate::fields::Barrier;
use crate::finding::Finding;
use crate::observers::Listener;
use crate::paths::{SimplexPath, SimplexRule};
use crate::problem::{Problem, Start};
use crate::run::Traced;
use crate::scenario::schema::claims::{Claim, PATH_KEYS};
use crate::scenario::schema::values::{PointValue, Tables};

pub(crate) const KIND: RunKind = RunKind {
    has_path: true,
    crosses_lines: true,
    ..RunKind::new("simplex_path", &[PATH_KEYS, &[("iterations", "/iterations", Claim::Whole, None)]])
};

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [[simplex_path]] table")]
pub(crate) struct SimplexPathTable {
    pub name: Option<String>,
    pub start: Option<PointValue>,
    pub rule: Option<SimplexRule>,
    #[serde(default)]
    pub expect: Tables,
}

impl RunTable for SimplexPathTable {
    shared_keys!();

    fn task(&self, problem: &Problem, variation: Variation<'_>) -> Result<Arc<dyn Task>> {
        let start = self
            .start
            .as_ref()
            .map(|start| variation.start((problem, &Barrier::LOG), Some(start), [None; 2], None))
            .transpose()?;
        Ok(Arc::new(SimplexPath {
            start: start.map(|placed| placed.start),
            rule: self.rule.unwrap_or(SimplexRule::LeastIndex),
        }))
    }
}

impl Task for SimplexPath {
    fn validate(&self, problem: &Problem) -> Result<()> {
        self.launch(problem).map(drop)
    }

    fn compute(&self, problem: &Problem, room: usize, listener: &mut dyn Listener) -> Result<(Finding, Value)> {
        Ok((Finding::Path(Box::new(self.trace(problem, room, listener)?)), json!({ "rule": self.rule })))
    }

    fn describe(&self, _: &Finding) -> String {
        format!("{} rule", self.rule)
    }

    fn origin(&self) -> Option<&Start> {
        self.start.as_ref()
    }
}
