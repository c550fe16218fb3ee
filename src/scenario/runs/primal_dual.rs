//! `[[primal_dual]]`: the iterates of a solver's method.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};

use super::kind::{RunKind, RunTable, Task, Variation, shared_keys};
use crate::error::Result;
use crate::fields::Barrier;
use crate::finding::Finding;
use crate::observers::Listener;
use crate::paths::{PrimalDual, PrimalDualMethod};
use crate::problem::{Problem, Start};
use crate::run::Traced;
use crate::scenario::schema::claims::{
    ARRIVAL_KEYS, CENTRAL_KEYS, Claim, DUAL_KEYS, ITERATE_KEYS, Key, PAIR_KEYS, PATH_KEYS,
};
use crate::scenario::schema::points::PlacedStart;
use crate::scenario::schema::tables::{BundleTable, Parameter, SweepTable, refuse_keys};
use crate::scenario::schema::values::{Count, ListOrTable, Number, PointValue, Tables, plain};
use crate::text::rounded;

pub(crate) const KIND: RunKind = RunKind {
    has_path: true,
    has_multipliers: true,
    has_iterates: true,
    crosses_lines: true,
    starts_inside: true,
    ..RunKind::new(
        "primal_dual",
        &[PATH_KEYS, ARRIVAL_KEYS, DUAL_KEYS, ITERATE_KEYS, PAIR_KEYS, CENTRAL_KEYS, PRIMAL_DUAL_KEYS],
    )
};

const PRIMAL_DUAL_KEYS: &[Key] =
    &[("scaled_iterations", "/scaled_iterations", Claim::Real, Some("/sonnevend_integral"))];

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [[primal_dual]] table")]
pub(crate) struct PrimalDualTable {
    pub name: Option<String>,
    pub method: Option<PrimalDualMethod>,
    pub start: Option<PointValue>,
    pub starts: Option<ListOrTable<PointValue, BundleTable>>,
    pub depth: Option<Number>,
    pub inequality_duals: Option<Vec<Number>>,
    pub equation_duals: Option<Vec<Number>>,
    pub final_mu: Option<Number>,
    pub neighborhood: Option<Number>,
    pub step: Option<Number>,
    pub iterations: Option<Count>,
    pub visit_radius: Option<Number>,
    pub sweep: Option<SweepTable>,
    #[serde(default)]
    pub expect: Tables,
}

impl RunTable for PrimalDualTable {
    shared_keys!(starts: ListOrTable<PointValue, BundleTable>, sweep: SweepTable);

    fn task(&self, problem: &Problem, variation: Variation<'_>) -> Result<Arc<dyn Task>> {
        variation.refuse("a primal-dual method", &[Parameter::Mu])?;
        let default = PrimalDual::new(self.method.unwrap_or_default());
        let (neighborhood, step) =
            (variation.value(Parameter::Neighborhood, self.neighborhood), variation.value(Parameter::Step, self.step));
        let has_neighborhood = default.method == PrimalDualMethod::PredictorCorrector;
        let foreign = [
            ("neighborhood", neighborhood.is_some() && !has_neighborhood),
            ("step", step.is_some() && has_neighborhood),
        ];
        refuse_keys(&format!("the method \"{}\"", default.method), &foreign)?;
        let PlacedStart { start, visit_radius, .. } =
            variation.start((problem, &Barrier::LOG), self.start.as_ref(), [self.depth, None], self.visit_radius)?;
        let mut method = PrimalDual {
            start: (self.start.is_some() || self.starts.is_some()).then_some(start),
            final_mu: self.final_mu.map(|mu| mu.0),
            neighborhood: Some(neighborhood.unwrap_or(default.width(problem.polytope.weights.as_deref()))),
            step,
            iterations: self.iterations.map(|count| count.0),
            visit_radius,
            inequality_duals: self.inequality_duals.as_deref().map(plain),
            equation_duals: self.equation_duals.as_deref().map(plain),
            ..default
        };
        method.step = match method.method {
            PrimalDualMethod::Mehrotra => Some(method.share()),
            PrimalDualMethod::Pdhg => {
                Some(method.step_of_pdhg(problem.section_for(method.start.as_ref())?.as_deref().unwrap_or(problem))?)
            }
            _ => None,
        };
        Ok(Arc::new(method))
    }
}

impl Task for PrimalDual {
    fn validate(&self, problem: &Problem) -> Result<()> {
        if self.without_chart(problem)?.is_some() { Ok(()) } else { self.launch(problem).map(drop) }
    }

    fn compute(&self, problem: &Problem, room: usize, listener: &mut dyn Listener) -> Result<(Finding, Value)> {
        let neighborhood = self.neighborhood.filter(|_| self.method == PrimalDualMethod::PredictorCorrector);
        let settings = json!({ "method": self.method, "step": self.step, "neighborhood": neighborhood });
        Ok((Finding::Path(Box::new(self.trace(problem, room, listener)?)), settings))
    }

    fn describe(&self, _: &Finding) -> String {
        match self.method {
            PrimalDualMethod::Mehrotra => format!("Mehrotra's method, steps of {}", rounded(self.share(), 6)),
            PrimalDualMethod::Pdhg => format!("PDHG, steps of {}", rounded(self.step.unwrap_or_default(), 6)),
            method => format!("{method}, neighborhood {}", rounded(self.width(None), 6)),
        }
    }

    fn origin(&self) -> Option<&Start> {
        self.start.as_ref()
    }
}
