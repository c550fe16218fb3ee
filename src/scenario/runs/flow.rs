//! `[[flow]]`: a trajectory of a field.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};

use super::field_keys::{FieldKeys, FieldName, field_table};
use super::kind::{RunKind, RunTable, Task, Variation, shared_keys};
use crate::error::{Result, require};
use crate::fields::Barrier;
use crate::finding::Finding;
use crate::observers::Listener;
use crate::paths::{Flow, Forecast, Method};
use crate::problem::{Problem, Start};
use crate::run::Traced;
use crate::scenario::schema::claims::{ARRIVAL_KEYS, CENTRAL_KEYS, Claim, DUAL_KEYS, Key, PATH_KEYS};
use crate::scenario::schema::points::PlacedStart;
use crate::scenario::schema::tables::{BundleTable, Parameter, SweepTable, refuse_keys};
use crate::scenario::schema::values::{Count, Extended, ListOrTable, Number, PointValue, Tables, plain};

pub(crate) const KIND: RunKind = RunKind {
    blank: "[{ field = 'linear-rescaling' }]",
    has_path: true,
    clock: "time",
    has_multipliers: true,
    crosses_lines: true,
    starts_inside: true,
    ..RunKind::new("flow", &[PATH_KEYS, ARRIVAL_KEYS, FLOW_KEYS, CENTRAL_KEYS, DUAL_KEYS])
};
const FLOW_KEYS: &[Key] = &[
    ("time", "/time", Claim::Real, None),
    ("drift", "/drift", Claim::Real, None),
    ("total_curvature", "/total_curvature", Claim::Real, None),
    ("method", "/method", Claim::Text, None),
];

field_table! {
    FlowTable, "a [[flow]] table",
    start: PointValue,
    starts: ListOrTable<PointValue, BundleTable>,
    visit_radius: Number,
    predict: bool,
    time: Extended,
    method: Method,
    tolerance: Number,
    max_steps: Count,
    final_mu: Number,
    curvature: bool,
 samples: Vec<Number>,

}

impl RunTable for FlowTable {
    shared_keys!(starts: ListOrTable<PointValue, BundleTable>, sweep: SweepTable);

    fn task(&self, problem: &Problem, variation: Variation<'_>) -> Result<Arc<dyn Task>> {
        variation.refuse("a flow", &[Parameter::Step, Parameter::Neighborhood])?;
        let field = self.field_keys().field(variation)?;
        let default = Flow::new(field.kind).barrier(field.barrier.clone());
        let PlacedStart { start, visit_radius, route } = variation.start(
            (problem, &field.barrier),
            self.start.as_ref(),
            [self.depth, self.log10_depth],
            self.visit_radius,
        )?;
        refuse_keys(
            "a flow off the central path",
            &[("final_mu", self.final_mu.is_some() && self.field != FieldName::Central)],
        )?;
        refuse_keys("a flow that has a `time`", &[("final_mu", self.final_mu.is_some() && self.time.is_some())])?;
        require!(self.final_mu.is_none_or(|mu| mu.0 >= 0.0), "final_mu", "final_mu cannot be negative");
        Ok(Arc::new(Flow {
            curvature: self.curvature,
            samples: plain(self.samples.as_deref().unwrap_or_default()),
            start,
            time: self.time.map(|time| time.0).or(self.final_mu.map(|mu| mu.0.abs().recip())).unwrap_or(default.time),
            method: self.method,
            tolerance: self.tolerance.map_or(default.tolerance, |tolerance| tolerance.0),
            visit_radius,
            forecast: Forecast { predicts: self.predict.unwrap_or(false), route },
            max_steps: self.max_steps.map_or(default.max_steps, |steps| steps.0),
            ..default
        }))
    }
}

impl Task for Flow {
    fn validate(&self, problem: &Problem) -> Result<()> {
        self.check(problem)
    }

    fn compute(&self, problem: &Problem, room: usize, listener: &mut dyn Listener) -> Result<(Finding, Value)> {
        let path = self.trace(problem, room, listener)?;
        let settings = json!({ "field": self.field.kind.keyword(), "barrier": self.field.barrier.to_string(), "method": path.method, "time": path.time });
        Ok((Finding::Path(Box::new(path)), settings))
    }

    fn describe(&self, finding: &Finding) -> String {
        let method = finding.trajectory().and_then(|path| path.method);
        format!("{}, by {}", self.field, method.unwrap_or(self.chart_method()))
    }

    fn origin(&self) -> Option<&Start> {
        Some(&self.start)
    }

    fn can_predict(&self) -> bool {
        self.field.kind.is_linear_rescaling()
    }
}
