//! `result.json`. `docs/results.md` describes its fields.

use serde_json::{Map, Value, json};

use crate::finding::json::{copied, of_info};
use crate::scenario::{FORMAT, Finding, KINDS, Outcome, RunResult};

pub(crate) fn result(outcome: &Outcome) -> Value {
    let mut result = json!({
    "format": FORMAT,
    "title": outcome.scenario.title,
    "description": outcome.scenario.description,
    "passed": outcome.passed(),
    "warnings": outcome.scenario.warnings,
    });
    result["polytope"] = of_info(outcome.info());
    for kind in KINDS {
        result[kind.plural()] =
            outcome.results.iter().filter(|result| result.run.kind.name == kind.name).map(run).collect();
    }
    result
}

pub(crate) fn run(result: &RunResult) -> Value {
    let mut object = Map::from_iter([("name".to_owned(), json!(result.run.name))]);
    if let Some(Value::Object(facts)) = result.facts.first().map(copied) {
        object.extend(facts);
    }
    if result.run.is_many {
        object.shift_remove("value");
        if let Some(status) = result.findings.iter().find_map(Finding::shortfall) {
            object.insert("status".to_owned(), json!(status));
        }
        object.insert("sweep".to_owned(), json!(result.run.parameter));
        object.insert("members".to_owned(), result.facts.iter().map(copied).collect());
    }
    object.insert("expectations".to_owned(), json!(result.checks));
    object.into()
}
