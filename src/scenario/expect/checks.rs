//! Holding results to their expectations.

use serde_json::Value;

use super::expectation::{Check, Expectation, Tolerance, Wanted};
use super::relations::subject;
use super::visit_checks::check_prediction;
use crate::algebra::{add_scaled, dot, norm};
use crate::observers::{PathPoint, Trajectory};
use crate::text::{exact, listed, point, rounded};

impl Expectation {
    /// Checks one member's `facts` and `run`; `all_facts` are those of every run. Visits are
    /// checked as they stream, by [`VisitMatcher`].
    pub fn check(&self, facts: &Value, run: Option<&Trajectory>, all_facts: &[&[Value]]) -> Option<Check> {
        let path = run.map_or(&[][..], |run| &run.path);
        let actual = facts.pointer(self.pointer).unwrap_or(&Value::Null);
        let (passed, expected) = match &self.wanted {
            Wanted::Visits(_) => return None,
            Wanted::PredictedVisits => return check_prediction(run?),
            Wanted::Passes(points) => return Some(self.check_passes(points, path)),
            Wanted::Holds { relations, is_along } => {
                let points =
                    if *is_along { path.iter().map(|point| point.x.clone()).collect() } else { vec![subject(facts)] };
                let worst =
                    |share: f64| points.iter().map(|x| relations.violation(x, all_facts, share)).fold(0.0, f64::max);
                let (expected, actual) = (
                    format!("{} {}", relations.text, self.tolerance),
                    format!("violated by {}", rounded(worst(0.0), 3)),
                );
                return Some(Check {
                    key: self.key,
                    passed: worst(self.tolerance.relative) <= self.tolerance.absolute,
                    expected,
                    actual,
                });
            }
            Wanted::Exactly(wanted) => (actual == wanted, shown(wanted)),
            Wanted::Near(wanted) => {
                (self.tolerance.admits(actual, wanted), format!("{} {}", shown(wanted), self.tolerance))
            }
            Wanted::Predicted(pointer) => {
                let predicted = facts.pointer(pointer).unwrap_or(&Value::Null);
                (
                    self.tolerance.admits(actual, predicted),
                    format!("the prediction, {}, {}", shown(predicted), self.tolerance),
                )
            }
            &Wanted::Between { at_least, at_most } => {
                let sides =
                    [("at least", at_least), ("at most", at_most)].into_iter().filter(|side| side.1.is_finite());
                let expected =
                    sides.map(|(side, bound)| format!("{side} {}", exact(bound))).collect::<Vec<_>>().join(" and ");
                (actual.as_f64().is_some_and(|value| (at_least..=at_most).contains(&value)), expected)
            }
        };
        Some(Check { key: self.key, passed, expected, actual: shown(actual) })
    }

    fn check_passes(&self, points: &[Vec<f64>], mut path: &[PathPoint]) -> Check {
        let expected = format!("{} in order, {}", listed(points.iter().map(|x| point(x, 4)), 6), self.tolerance);
        for x in points {
            let gaps =
                (0..path.len()).map(|at| distance_to_segment(x, &path[at].x, &path[(at + 1).min(path.len() - 1)].x));
            match gaps.clone().position(|gap| gap <= self.tolerance.absolute + self.tolerance.relative * norm(x)) {
                Some(position) => path = &path[position..],
                None => {
                    let actual = format!(
                        "from there on, no nearer than {} to {}",
                        rounded(gaps.fold(f64::INFINITY, f64::min), 3),
                        point(x, 4)
                    );
                    return Check { key: self.key, passed: false, expected, actual };
                }
            }
        }
        Check { key: self.key, passed: true, expected, actual: "all are passed".to_owned() }
    }
}

impl Tolerance {
    fn admits(self, actual: &Value, wanted: &Value) -> bool {
        match (actual, wanted) {
            (Value::Array(actual), Value::Array(wanted)) => {
                actual.len() == wanted.len() && actual.iter().zip(wanted).all(|(a, w)| self.admits(a, w))
            }
            _ => actual
                .as_f64()
                .zip(wanted.as_f64())
                .is_some_and(|(a, w)| (a - w).abs() <= self.absolute + self.relative * w.abs()),
        }
    }
}

impl std::fmt::Display for Tolerance {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (self.absolute, self.relative) {
            (absolute, 0.0) => write!(out, "within {}", exact(absolute)),
            (0.0, relative) => write!(out, "within a relative {}", exact(relative)),
            (absolute, relative) => write!(out, "within {} plus a relative {}", exact(absolute), exact(relative)),
        }
    }
}

fn distance_to_segment(x: &[f64], from: &[f64], to: &[f64]) -> f64 {
    let offsets = |end: &[f64]| -> Vec<f64> { end.iter().zip(from).map(|(end, from)| end - from).collect() };
    let (mut offset, chord) = (offsets(x), offsets(to));
    let share = dot(&offset, &chord) / dot(&chord, &chord).max(f64::MIN_POSITIVE);
    add_scaled(&mut offset, -share.clamp(0.0, 1.0), &chord);
    norm(&offset)
}

fn shown(value: &Value) -> String {
    match value {
        Value::Null => "none".to_owned(),
        Value::String(word) => word.clone(),
        Value::Array(items) => format!("({})", listed(items.iter().map(shown), 40)),
        Value::Number(number) if number.is_f64() => rounded(number.as_f64().unwrap_or(f64::NAN), 12),
        other => other.to_string(),
    }
}
