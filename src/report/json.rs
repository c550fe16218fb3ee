//! `result.json`. `docs/results.md` describes its fields.

use serde_json::{Map, Value, json};

use crate::scenario::{FORMAT, Finding, KINDS, Outcome, RunResult};

pub(crate) fn result(outcome: &Outcome) -> Value {
    let mut result = json!({
        "format": FORMAT,
        "title": outcome.scenario.title,
        "description": outcome.scenario.description,
        "passed": outcome.passed(),
        "warnings": outcome.scenario.warnings,
        "polytope": outcome.info(),
    });
    for kind in KINDS {
        result[kind.plural()] =
            outcome.results.iter().filter(|result| result.run.kind.name == kind.name).map(run).collect();
    }
    result
}

/// Indented, with a newline at the end. `Display` gives the same text, but at half the speed.
pub(super) fn pretty(value: &Value) -> String {
    serde_json::to_string_pretty(value).unwrap_or_default() + "\n"
}

pub(crate) fn run(result: &RunResult) -> Value {
    let mut object = Map::from_iter([("name".to_owned(), json!(result.run.name))]);
    object.extend(result.facts.first().and_then(Value::as_object).cloned().unwrap_or_default());
    if result.run.is_many {
        object.shift_remove("value");
        if let Some(status) = result.findings.iter().find_map(Finding::shortfall) {
            object.insert("status".to_owned(), json!(status));
        }
        object.insert("sweep".to_owned(), json!(result.run.parameter));
        object.insert("members".to_owned(), Value::Array(result.facts.clone()));
    }
    object.insert("expectations".to_owned(), json!(result.checks));
    object.into()
}
