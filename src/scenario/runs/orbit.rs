//! `[[orbit]]`: the iterates of a step along a field.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};

use super::field_keys::{FieldKeys, FieldName, field_table};
use super::kind::{RunKind, RunTable, Task, Variation, shared_keys};
use crate::error::Result;
use crate::fields::Barrier;
use crate::finding::Finding;
use crate::observers::Listener;
use crate::paths::{Forecast, Orbit, StepRule};
use crate::problem::{Problem, Start};
use crate::run::Traced;
use crate::scenario::schema::claims::{ARRIVAL_KEYS, DUAL_KEYS, ITERATE_KEYS, PATH_KEYS};
use crate::scenario::schema::points::PlacedStart;
use crate::scenario::schema::tables::{BundleTable, Parameter, SweepTable};
use crate::scenario::schema::values::{Count, ListOrTable, Number, PointValue, Tables};
use crate::text::rounded;

pub(crate) const KIND: RunKind = RunKind {
    blank: "[{ field = 'linear-rescaling' }]",
    has_path: true,
    has_multipliers: true,
    has_iterates: true,
    crosses_lines: true,
    starts_inside: true,
    ..RunKind::new("orbit", &[PATH_KEYS, ARRIVAL_KEYS, DUAL_KEYS, ITERATE_KEYS])
};

field_table! {
    OrbitTable, "an [[orbit]] table",
    start: PointValue,
    starts: ListOrTable<PointValue, BundleTable>,
    visit_radius: Number,
    predict: bool,
    step: Number,
    rule: StepRule,
    shrink: Number,
    iterations: Count,
}

impl RunTable for OrbitTable {
    shared_keys!(starts: ListOrTable<PointValue, BundleTable>, sweep: SweepTable);

    fn task(&self, problem: &Problem, variation: Variation<'_>) -> Result<Arc<dyn Task>> {
        variation.refuse("an orbit", &[Parameter::Neighborhood])?;
        let field = self.field_keys().field(variation)?;
        let PlacedStart { start, visit_radius, route } = variation.start(
            (problem, &field.barrier),
            self.start.as_ref(),
            [self.depth, self.log10_depth],
            self.visit_radius,
        )?;
        Ok(Arc::new(Orbit {
            field,
            start,
            step: variation.value(Parameter::Step, self.step),
            rule: self.rule.unwrap_or_default(),
            shrink: self.shrink.map_or(1.0, |factor| factor.0),
            iterations: self.iterations.map(|count| count.0),
            visit_radius,
            forecast: Forecast { predicts: self.predict.unwrap_or(false), route },
        }))
    }
}

impl Task for Orbit {
    fn validate(&self, problem: &Problem) -> Result<()> {
        if self.sparse(problem)?.is_some() { Ok(()) } else { self.launch(problem).map(drop) }
    }

    fn compute(&self, problem: &Problem, room: usize, listener: &mut dyn Listener) -> Result<(Finding, Value)> {
        let settings = json!({ "field": self.field.kind.keyword(), "barrier": self.field.barrier.to_string(), "rule": self.rule, "step": self.step_size() });
        Ok((Finding::Path(Box::new(self.trace(problem, room, listener)?)), settings))
    }

    fn describe(&self, _: &Finding) -> String {
        format!("{}, {} steps of {}", self.field, self.rule, rounded(self.step_size(), 6))
    }

    fn origin(&self) -> Option<&Start> {
        Some(&self.start)
    }

    fn can_predict(&self) -> bool {
        self.field.kind.is_linear_rescaling()
    }
}
