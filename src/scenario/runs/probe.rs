//! `[[probe]]`: a field's value at one point.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};

use super::field_keys::{FieldKeys, FieldName, field_table};
use super::kind::{RunKind, RunTable, Task, Variation, shared_keys};
use crate::error::Result;
use crate::fields::{Barrier, VectorField};
use crate::finding::Finding;
use crate::observers::Listener;
use crate::problem::{Problem, Start};
use crate::scenario::schema::claims::{Claim, Key};
use crate::scenario::schema::points::Placement;
use crate::scenario::schema::tables::{Parameter, SweepTable};
use crate::scenario::schema::values::{Number, PointValue, Tables};

pub(crate) const KIND: RunKind =
    RunKind { blank: "[{ field = 'linear-rescaling' }]", crosses_lines: true, ..RunKind::new("probe", &[PROBE_KEYS]) };
const PROBE_KEYS: &[Key] = &[
    ("velocity", "/velocity", Claim::Coordinates, None),
    ("log_rates", "/log_rates", Claim::Slacks, None),
    ("mu", "/mu", Claim::Real, None),
    ("eigenvalues", "/eigenvalues", Claim::Direction, None),
    ("verdict", "/verdict", Claim::Verdict, None),
    ("holds", "", Claim::Holds, None),
    ("x", "/x", Claim::Coordinates, None),
    ("slacks", "/slacks", Claim::Slacks, None),
    ("eigenvalues_imaginary", "/eigenvalues_imaginary", Claim::Direction, None),
];

field_table! {
    ProbeTable, "a [[probe]] table",
    at: PointValue,
}

pub(crate) struct Probing {
    pub field: VectorField,
    at: Start,
}

impl RunTable for ProbeTable {
    shared_keys!(sweep: SweepTable);

    fn task(&self, problem: &Problem, variation: Variation<'_>) -> Result<Arc<dyn Task>> {
        variation.refuse("a probe", &[Parameter::Step, Parameter::Neighborhood])?;
        let field = self.field_keys().field(variation)?.everywhere();
        let placement = Placement {
            problem,
            barrier: &field.barrier,
            depth: variation.value(Parameter::Depth, self.depth),
            log10_depth: self.log10_depth.map(|power| power.0),
            visit_radius: None,
        };
        Ok(Arc::new(Probing { at: placement.place(self.at.as_ref(), "at")?.start, field }))
    }
}

impl Task for Probing {
    fn validate(&self, problem: &Problem) -> Result<()> {
        self.field.chart_at(problem, &self.at).map(drop)
    }

    fn compute(&self, problem: &Problem, _: usize, _: &mut dyn Listener) -> Result<(Finding, Value)> {
        let probe = self.field.probe(problem, &self.at)?;
        Ok((
            Finding::Probe(Box::new(probe)),
            json!({ "field": self.field.kind.keyword(), "barrier": self.field.barrier.to_string() }),
        ))
    }

    fn describe(&self, _: &Finding) -> String {
        self.field.to_string()
    }

    fn origin(&self) -> Option<&Start> {
        Some(&self.at)
    }
}
