//! `[[center]]`: the analytic center.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::Value;

use super::kind::{RunKind, RunTable, Task, Variation, shared_keys};
use crate::center::{CenterMethod, Centering, Minimizer};
use crate::error::Result;
use crate::finding::Finding;
use crate::observers::Listener;
use crate::problem::Problem;
use crate::scenario::schema::claims::{Claim, Key};
use crate::scenario::schema::values::{Count, Number, Tables, plain};

pub(crate) const KIND: RunKind = RunKind { has_history: true, ..RunKind::new("center", &[CENTER_KEYS]) };
const CENTER_KEYS: &[Key] = &[
    ("backward_error", "/backward_error", Claim::Real, None),
    ("status", "/status", Claim::CenterStatus, None),
    ("x", "/x", Claim::Coordinates, None),
    ("log_slack_sum", "/log_slack_sum", Claim::Real, None),
    ("residual", "/residual", Claim::Real, None),
    ("newton_decrement", "/newton_decrement", Claim::Real, None),
    ("iterations", "/iterations", Claim::Whole, None),
    ("holds", "", Claim::Holds, None),
    ("ray", "/ray", Claim::Coordinates, None),
    ("inner_radius", "/ellipsoids/inner_radius", Claim::Real, None),
    ("outer_radius", "/ellipsoids/outer_radius", Claim::Real, None),
    ("method", "/method", Claim::Text, None),
    ("variant", "/variant", Claim::Text, None),
    ("warnings", "/warnings", Claim::Text, None),
];

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [[center]] table")]
pub(crate) struct CenterTable {
    pub name: Option<String>,
    pub method: Option<CenterMethod>,
    pub weights: Option<Vec<Number>>,
    pub start: Option<Vec<Number>>,
    pub line_search: Option<bool>,
    pub minimizer: Option<Minimizer>,
    pub mu: Option<Number>,
    pub tolerance: Option<Number>,
    pub max_iterations: Option<Count>,
    #[serde(default)]
    pub expect: Tables,
}

impl RunTable for CenterTable {
    shared_keys!();

    fn task(&self, _: &Problem, _: Variation<'_>) -> Result<Arc<dyn Task>> {
        Ok(Arc::new(Centering {
            method: self.method.unwrap_or_default(),
            weights: self.weights.as_deref().map(plain),
            start: self.start.as_deref().map(plain),
            line_search: self.line_search,
            minimizer: self.minimizer,
            mu: self.mu.map(|mu| mu.0),
            tolerance: self.tolerance.map(|tolerance| tolerance.0),
            max_iterations: self.max_iterations.map(|count| count.0),
        }))
    }
}

impl Task for Centering {
    fn validate(&self, problem: &Problem) -> Result<()> {
        self.check(&problem.polytope, &problem.survey)
    }

    fn compute(&self, problem: &Problem, _: usize, _: &mut dyn Listener) -> Result<(Finding, Value)> {
        Ok((Finding::Center(Box::new(self.run(problem)?)), Value::Null))
    }

    fn describe(&self, finding: &Finding) -> String {
        finding.center().map(|center| center.variant.clone()).unwrap_or_default()
    }

    fn has_coordinates(&self) -> bool {
        self.start.is_some()
    }
}
