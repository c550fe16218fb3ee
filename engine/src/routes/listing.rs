//! Which of a polytope's improving edge paths can be followed, and from where.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::Serialize;

use super::paths::Paths;
use super::route::{Refusal, Route, RouteStart};
use crate::error::Result;
use crate::fields::{Barrier, Field};
use crate::paths::{Flow, Forecast};
use crate::problem::{Problem, Start};
use crate::text::{counted, grouped};

/// The paths of improving edges from the worst vertex to the best.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Routes {
    /// How many there are.
    pub monotone_count: usize,
    /// How many of those in `routes` linear rescaling can follow.
    pub followed_count: usize,
    /// If there are over 10,000, `routes` is a uniform sample of them, and this is its seed.
    pub sample_seed: Option<u64>,
    /// The default, which a route has unless it gives its own.
    pub visit_radius: f64,
    /// All of them or the sample, the shortest first.
    pub routes: Vec<EdgePath>,
    /// Ties in the objective, and what is in doubt.
    pub warnings: Vec<String>,
}

/// One path of improving edges.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EdgePath {
    /// Its vertices, for [`Flow::along_route`].
    pub labels: Vec<String>,
    /// Whether some trajectory of linear rescaling visits just these.
    pub followed: bool,
    /// `None` also if `f64` cannot hold it.
    pub(crate) start: Option<RouteSlacks>,
    pub(crate) visit_radius: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct RouteSlacks {
    pub slacks: BTreeMap<usize, f64>,
}

impl Routes {
    /// Like "14", or "3 of a sample of 1,000".
    #[doc(hidden)]
    pub fn followed_in_words(&self) -> String {
        let sample = self.sample_seed.map(|_| format!(" of a sample of {}", grouped(self.routes.len() as u64)));
        grouped(self.followed_count as u64) + &sample.unwrap_or_default()
    }
}

impl Problem {
    /// Lists the improving edge paths, and tries each. Of more than 10,000, it takes a sample.
    pub fn routes(&self) -> Result<Routes> {
        Paths::of(self, 0)?.try_each(self)
    }

    fn route_start(&self, labels: &[impl AsRef<str>], barrier: &Barrier) -> Result<RouteStart> {
        let labels: Vec<String> = labels.iter().map(|label| label.as_ref().to_owned()).collect();
        self.require_objective()?;
        Route::new(self, &labels, self.default_visit_radius()?)?.with(barrier).start(1.0)
    }
}

impl Start {
    /// A start from which linear rescaling visits the vertices with these labels first, in this order.
    /// If there is none, the error names the edges that no trajectory follows together.
    pub fn route(problem: &Problem, labels: &[impl AsRef<str>]) -> Result<Self> {
        Self::route_with(problem, labels, &Barrier::LOG)
    }

    /// The same for linear rescaling with another barrier.
    pub fn route_with(problem: &Problem, labels: &[impl AsRef<str>], barrier: &Barrier) -> Result<Self> {
        problem.route_start(labels, barrier).map(|found| found.start)
    }
}

impl Flow {
    /// Linear rescaling from [`Start::route`], with a visit radius that suits the route. It warns if it leaves the route.
    pub fn along_route(problem: &Problem, labels: &[impl AsRef<str>]) -> Result<Self> {
        let RouteStart { start, visit_radius, labels } = problem.route_start(labels, &Barrier::LOG)?;
        let flow = Self::new(Field::LinearRescaling).start(start).visit_radius(visit_radius);
        Ok(Self { forecast: Forecast { predicts: false, route: labels }, ..flow })
    }
}

impl Paths {
    pub fn try_each(&self, problem: &Problem) -> Result<Routes> {
        let visit_radius = problem.default_visit_radius()?;
        let list = |path: &Vec<usize>| {
            let labels: Vec<String> = path.iter().map(|&vertex| self.labels[vertex].clone()).collect();
            let found = Route::new(problem, &labels, visit_radius)?.find(1.0);
            let followed = !matches!(found, Err(Refusal::Conflict(_)));
            let start = found.ok().and_then(|found| {
                if let Start::Slacks(slacks) = found.start {
                    Some((RouteSlacks { slacks: slacks.into_iter().collect() }, found.visit_radius))
                } else {
                    None
                }
            });
            let (start, visit_radius) = start.unzip();
            Ok(EdgePath { labels, followed, start, visit_radius })
        };
        let routes: Vec<EdgePath> = self.paths.par_iter().map(list).collect::<Result<_>>()?;
        let (followed_count, mut warnings) =
            (routes.iter().filter(|route| route.followed).count(), self.remarks.clone());
        let unresolved = routes.iter().filter(|route| route.followed && route.start.is_none()).count();
        if unresolved > 0 {
            let count = counted(unresolved, "route");
            warnings.push(format!("in doubt: {count} counted as followed, for which f64 can hold no start to show it"));
        }
        let Self { count, sample_seed, .. } = *self;
        if let Some(seed) = sample_seed {
            let (all, taken) = (grouped(count as u64), grouped(routes.len() as u64));
            warnings.push(format!("{all} routes are too many to list, so these {taken} are a uniform sample, of seed {seed}; `followed_count` counts only them"));
        }
        Ok(Routes { monotone_count: count, followed_count, sample_seed, visit_radius, routes, warnings })
    }
}
