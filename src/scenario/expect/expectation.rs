//! What a scenario claims about a run, and the verdict.

use std::ops::RangeInclusive;

use serde::Serialize;

use super::relations::Relations;

/// The verdict on one expectation.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// The key of `expect`.
    pub key: &'static str,
    /// Whether the run met it.
    pub passed: bool,
    /// What was claimed, in words.
    pub expected: String,
    /// What was found.
    pub actual: String,
}

impl Check {
    /// What is expected of every run that states no status.
    pub(crate) const FINISHING: &str = "a run that finishes";
}

/// One claim about a run.
#[derive(Clone, Debug)]
pub(crate) struct Expectation {
    pub key: &'static str,
    /// Where the measured value is in the run's result, as a JSON pointer.
    pub pointer: &'static str,
    pub wanted: Wanted,
    pub tolerance: Tolerance,
    /// The values of a sweep to which it applies.
    pub when: Option<RangeInclusive<f64>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tolerance {
    pub absolute: f64,
    pub relative: f64,
}

#[derive(Clone, Debug)]
pub(crate) enum Wanted {
    /// This number or vector, within the tolerance.
    Near(serde_json::Value),
    Exactly(serde_json::Value),
    Between {
        at_least: f64,
        at_most: f64,
    },
    /// Near the value at this other place in the result.
    Predicted(&'static str),
    Visits(VisitOrder),
    /// The visits are the shadow-vertex path of the start.
    PredictedVisits,
    /// The path comes within the tolerance of these points, in this order.
    Passes(Vec<Vec<f64>>),
    /// These hold at the end, or at every point of the path.
    Holds {
        relations: Box<Relations>,
        is_along: bool,
    },
}

#[derive(Clone, Debug)]
pub(crate) enum VisitOrder {
    Labels(Vec<String>),
    /// All vertices of a cube, x1 changing fastest.
    GrayCode,
}
