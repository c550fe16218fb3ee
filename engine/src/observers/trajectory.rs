//! What comes of following a path.

use serde::Serialize;

use super::asymptotics::Asymptotics;
use super::kept_points::PathPoint;
use super::orbit_end::OrbitEnd;
use super::pairs::measure_residuals;
use super::prediction::Prediction;
use super::samples::Sample;
use super::visit_pattern::VisitPattern;
use super::visits::Visit;
use crate::fields::{Barrier, Field, VectorField};
use crate::paths::{Engine, Limit, Method, Status};

use crate::problem::{DualEstimate, Problem};

/// Where a path went. Its size does not grow with the path's length.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trajectory {
    /// Why it ended.
    pub status: Status,
    /// The time at the end; for an orbit, the number of iterations.
    #[serde(skip)]
    pub time: f64,
    /// The last point.
    pub x: Vec<f64>,
    /// Its slacks, to full relative accuracy. One that is too small for `f64` stands as its least normal number.
    pub slacks: Vec<f64>,
    /// Their logarithms to base 10, however small they are; minus infinity for a zero.
    pub log10_slacks: Vec<f64>,
    /// The objective there.
    pub objective: f64,
    /// The last mu of the central path or of a primal-dual method.
    pub mu: Option<f64>,
    /// The multipliers at the end, as in a [`PathPoint`].
    pub dual_estimate: Option<DualEstimate>,
    /// For a flow, the points that [`crate::Flow::samples`] asks for, in that order. One that it did not reach is left out, with a warning.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub samples: Vec<Sample>,
    /// For a flow, the angle in radians through which its velocity turns. See [`crate::Flow::curvature`].
    pub total_curvature: Option<f64>,
    /// For the central path, Sonnevend's measure of how many steps it takes to follow.
    pub sonnevend_integral: Option<f64>,
    /// The number of vertex visits.
    pub visit_count: u64,
    /// The distance within which a vertex counted as visited.
    pub visit_radius: f64,
    /// The greatest of the visits' closest distances.
    pub farthest_visit: Option<f64>,
    /// The first 1,024 visits. A run with a callback sees them all.
    #[serde(skip)]
    pub visits: Vec<Visit>,
    /// The approach to the limit, if that is an optimum.
    pub asymptotics: Option<Asymptotics>,
    /// For a flow, the greatest relative violation of its first
    /// integral: a measure of the error that does not rely on the method.
    pub drift: Option<f64>,
    /// What puts the answer in doubt, or is not as asked.
    pub warnings: Vec<String>,
    /// What computed it.
    pub engine: Engine,
    /// Why charts followed it, if the sparse engine was tried first.
    pub fallback: Option<String>,
    /// The number of steps taken.
    pub steps: u64,
    /// The number of matrices factored, which is most of the work.
    pub factorizations: u64,
    /// At most about 2,000 points along the path, the first and last among them.
    #[serde(skip)]
    pub path: Vec<PathPoint>,
    /// What only an orbit has.
    #[serde(flatten)]
    pub orbit: Option<OrbitEnd>,
    /// The least radius that held two vertices at once, if the visit radius did.
    #[serde(skip)]
    pub(crate) crowded_radius: Option<f64>,
    #[doc(hidden)]
    pub prediction: Option<Prediction>,
    #[serde(skip)]
    #[doc(hidden)]
    pub kind: PathKind,
    /// That by which a flow was followed.
    #[serde(skip)]
    #[doc(hidden)]
    pub method: Option<Method>,
    #[serde(skip)]
    pub(crate) starts_at_vertex: bool,
    /// It has come to the optimum of the whole set.
    #[serde(skip)]
    #[doc(hidden)]
    pub is_at_optimum: bool,
    /// Given iterates may be heading elsewhere, or nowhere.
    #[serde(skip)]
    pub(crate) seeks_optimum: bool,
    #[serde(skip)]
    pub(crate) pattern: VisitPattern,
    /// The logarithm of the objective's distance from its limit at each point of `path`, if the limit is an optimum.
    #[serde(skip)]
    pub(crate) log_gaps: Option<Vec<f64>>,
}

impl Trajectory {
    /// Why a flow or orbit never moved, if it is because of the face that it starts on.
    #[doc(hidden)]
    pub fn why_still(&self) -> Option<&'static str> {
        match self.kind.motion {
            Motion::Edges => None,
            _ if self.starts_at_vertex => Some(
                "it starts at a vertex, where every field is zero, so it stays there; to leave the vertex, start a little inside, as with slacks of 1e-6",
            ),
            _ if self.steps == 0 && self.status == Status::Converged => Some(
                "it starts where the field is zero or at its limit, so it stays there; a path never leaves the face that it starts on",
            ),
            _ => None,
        }
    }

    /// The points of the path, with those that predictors reached.
    pub(crate) fn points(&self) -> impl Iterator<Item = &PathPoint> {
        self.path.iter().flat_map(|point| point.predictor.as_deref().into_iter().chain([point]))
    }

    /// Whether any of its kept points lies outside the set.
    #[doc(hidden)]
    pub fn goes_outside(&self) -> bool {
        self.path.iter().any(PathPoint::is_outside)
    }

    /// Gives the path its residuals, and the points outside their gaps.
    pub(crate) fn measure_residuals(&mut self, problem: &Problem, limit: &Limit, has_own_duals: bool) {
        measure_residuals(problem, limit, &mut self.path, has_own_duals);
        self.log_gaps = limit.gap().map(|gap| self.path.iter().map(|point| point.log_gap(gap)).collect());
        if let Some(end) = &mut self.orbit {
            end.residuals = self.path.last().and_then(|point| point.residuals.as_deref().cloned());
        }
    }

    pub(crate) fn coordinates(&self) -> impl Iterator<Item = &[f64]> {
        self.points().map(|point| &point.x[..])
    }

    /// The path that `to_dual` makes of its points' multipliers, if it has any.
    pub(crate) fn in_dual(&self, to_dual: impl Fn(&PathPoint) -> Option<PathPoint>) -> Option<Self> {
        let path: Vec<PathPoint> = self.path.iter().filter_map(to_dual).collect();
        let (x, slacks) = path.last().map(|end| (end.x.clone(), end.slacks.clone()))?;
        Some(Self { x, slacks, path, visits: Vec::new(), visit_count: 0, log_gaps: None, ..self.clone() })
    }

    /// The slacks at the end, with zero for those that are vanishing, if it has converged to the boundary.
    pub(crate) fn limit_slacks(&self) -> Option<Vec<f64>> {
        let earlier = &self.path[self.path.len().checked_sub(2)?].slacks;
        let limit =
            self.slacks.iter().zip(earlier).map(|(&slack, &earlier)| {
                if slack < 0.999 * earlier || slack <= f64::MIN_POSITIVE { 0.0 } else { slack }
            });
        (self.status == Status::Converged && self.log_gaps.is_some()).then(|| limit.collect())
    }

    /// The index in `path` of the first point that is not before `time`.
    #[doc(hidden)]
    pub fn point_at(&self, time: f64) -> usize {
        self.path.partition_point(|point| point.time.abs() < time.abs())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Motion {
    Flow,
    /// From one point inside to the next.
    Iterates,
    Edges,
}

/// What figures and reports need to know of the method that made a path.
#[derive(Clone, Debug)]
pub struct PathKind {
    pub motion: Motion,
    field: Option<VectorField>,
    /// In a legend, and as the subject of a sentence.
    pub name: String,
    pub doer: &'static str,
    pub starts_on_central_path: bool,
    /// Its direction of arrival is predicted.
    pub has_law: bool,
}

impl PathKind {
    pub fn new(motion: Motion, name: impl ToString, doer: &'static str) -> Self {
        Self { motion, field: None, name: name.to_string(), doer, starts_on_central_path: false, has_law: true }
    }

    pub fn along(motion: Motion, field: &VectorField) -> Self {
        let doer = match field.kind {
            Field::LinearRescaling if field.barrier.is_log() => "Affine scaling",
            Field::LinearRescaling => "Linear rescaling",
            Field::CentralPath => "The central path",
            Field::ProjectiveRescaling { .. } => "Karmarkar's method",
            _ => "The barrier method",
        };
        Self {
            field: Some(field.clone()),
            starts_on_central_path: field.kind == Field::CentralPath,
            ..Self::new(motion, field, doer)
        }
    }

    pub fn field(&self) -> Option<VectorField> {
        self.field.as_ref().map(VectorField::everywhere)
    }

    pub fn barrier(&self) -> &Barrier {
        self.field.as_ref().map_or(&Barrier::LOG, |field| &field.barrier)
    }

    pub fn is_central(&self) -> bool {
        self.field.as_ref().is_some_and(|field| field.kind == Field::CentralPath)
    }

    pub fn is_discrete(&self) -> bool {
        self.motion == Motion::Iterates
    }
}
