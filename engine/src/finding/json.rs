//! Findings as JSON. serde's code is compiled in the crate that calls it, so the calls on large data are made here.

use serde_json::{Map, Value, json};

use super::Finding;
use crate::center::Center;
use crate::problem::Info;

/// A member's object in the result file: the swept `value`, its `settings` and its `finding`.
pub fn facts(value: Option<f64>, settings: Value, finding: &Finding) -> Value {
    let mut facts = Map::from_iter(value.map(|value| ("value".to_owned(), json!(value))));
    for part in [settings, json!(finding)] {
        let Value::Object(part) = part else { continue };
        for (key, value) in part {
            // A setting that does not apply stays null.
            if facts.get(&key) != Some(&Value::Null) {
                facts.insert(key, value);
            }
        }
    }
    facts.into()
}

pub fn of_center(center: &Center) -> Value {
    json!(center)
}

pub fn of_info(info: &Info) -> Value {
    json!(info)
}

#[inline(never)]
pub fn copied(value: &Value) -> Value {
    value.clone()
}

/// Indented, with a newline at the end.
pub fn pretty(value: &Value) -> String {
    serde_json::to_string_pretty(value).unwrap_or_default() + "\n"
}
