//! `[[decomposition]]`: the optimum, block by block.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};

use super::kind::{RunKind, RunTable, Task, Variation, shared_keys};
use crate::decomposition::{Decomposition, Schedule};
use crate::error::Result;
use crate::finding::Finding;
use crate::observers::Listener;
use crate::problem::Problem;
use crate::scenario::schema::claims::{Claim, Key};
use crate::scenario::schema::values::{Count, Number, Tables};

pub(crate) const KIND: RunKind = RunKind { has_history: true, ..RunKind::new("decomposition", &[DECOMPOSITION_KEYS]) };
const DECOMPOSITION_KEYS: &[Key] = &[
    ("status", "/status", Claim::DecompositionStatus, None),
    ("x", "/x", Claim::Coordinates, None),
    ("objective", "/objective", Claim::Real, None),
    ("bound", "/bound", Claim::Real, None),
    ("multipliers", "/multipliers", Claim::Vector, None),
    ("residual", "/residual", Claim::Real, None),
    ("iterations", "/iterations", Claim::Whole, None),
    ("holds", "", Claim::Holds, None),
    ("schedule", "/schedule", Claim::Text, None),
    ("inner_iterations", "/inner_iterations", Claim::Whole, None),
    ("warnings", "/warnings", Claim::Text, None),
];

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [[decomposition]] table")]
pub(crate) struct DecompositionTable {
    pub name: Option<String>,
    pub coupling: Vec<Count>,
    pub schedule: Option<Schedule>,
    pub tolerance: Option<Number>,
    #[serde(default)]
    pub expect: Tables,
}

impl RunTable for DecompositionTable {
    shared_keys!();

    fn task(&self, _: &Problem, _: Variation<'_>) -> Result<Arc<dyn Task>> {
        let default = Decomposition::new(&self.coupling.iter().map(|number| number.size()).collect::<Vec<_>>());
        Ok(Arc::new(Decomposition {
            schedule: self.schedule.unwrap_or(default.schedule),
            tolerance: self.tolerance.map_or(default.tolerance, |tolerance| tolerance.0),
            ..default
        }))
    }
}

impl Task for Decomposition {
    fn validate(&self, problem: &Problem) -> Result<()> {
        self.check(&problem.polytope, &problem.survey)
    }

    fn compute(&self, problem: &Problem, _: usize, _: &mut dyn Listener) -> Result<(Finding, Value)> {
        Ok((Finding::Decomposed(Box::new(self.run(problem)?)), json!({ "coupling": self.coupling })))
    }

    fn describe(&self, _: &Finding) -> String {
        self.schedule.to_string()
    }
}
