//! What a center method is given, what is reported of its way, and how it ends.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::survey::System;

/// A point on a method's way to the center.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Iterate {
    /// Its number; the start is 0.
    pub iteration: u64,
    /// The point, if the polytope has at most 100 variables.
    pub x: Option<Vec<f64>>,
    /// The largest relative error of a slack, against the center that `auto` finds.
    pub error: Option<f64>,
    /// The method's own quantities by name, such as Freund's `gamma`.
    #[serde(flatten)]
    pub values: BTreeMap<&'static str, f64>,
}

/// A search in the scaled set.
pub(super) struct Search<'a> {
    pub system: System<'a>,
    /// One for each inequality of the system; the least is 1.
    pub weights: Vec<f64>,
    /// A point inside.
    pub start: Vec<f64>,
    pub tolerance: Option<f64>,
    pub max_iterations: Option<u64>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Ending {
    Converged,
    Stalled,
    IterationLimit,
    /// The set goes on for ever in this scaled direction.
    Ray(Vec<f64>),
    Empty,
    UnboundedOrEmpty,
}
