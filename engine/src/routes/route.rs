//! A route, and a start that is shown to follow it.

use std::ops::ControlFlow;

use super::conditions::Conditions;
use super::corner::Corner;
use super::program::Answer;
use crate::error::{Error, Result, require};
use crate::fields::{Barrier, Field};
use crate::limits::{ROUTE_ENTRIES, SMALLEST_SLACK};
use crate::observers::Visit;
use crate::paths::{Flow, Method, Shadow};
use crate::polytope::{Descent, Pull, Tableau};
use crate::problem::{Problem, Start};
use crate::run::Traced;
use crate::text::{exact, grouped, listed, nearest};

/// If a trial misses the route, the start is made deeper by each of these factors in turn.
const DEEPENINGS: [f64; 3] = [1.0, 1e2, 1e4];
/// So often the radius may be lowered to leave out a vertex beside the route.
const MOST_NARROWINGS: usize = 200;
/// A trial takes a wider radius, since a deeper start passes other vertices at other distances.
const LEEWAY: f64 = 1.25;
/// A share of the visit radius.
const NEAR: f64 = 0.1;

/// A path of improving edges.
pub struct Route<'a> {
    problem: &'a Problem,
    labels: Vec<String>,
    first: Tableau,
    radius: f64,
    conditions: Conditions,
    barrier: Barrier,
}

pub struct RouteStart {
    pub start: Start,
    /// The radius asked for, or less if the route passes another vertex within that.
    pub visit_radius: f64,
    /// The route's labels, as visits have them.
    pub labels: Vec<String>,
}

/// Why a route has no start.
pub(super) enum Refusal {
    /// Positions of edges that no trajectory follows together.
    Conflict(Vec<usize>),
    TooDeep,
    TooFine,
}

enum Trial {
    Followed,
    /// Two vertices were within this distance at once. Which are visited then depends on a method's steps.
    Crowded(f64),
    /// The distance of the first visit that is not the route's, if the visits do not just end early.
    Strayed(Option<f64>),
}

impl<'a> Route<'a> {
    /// Fails unless each label is a vertex, and each step an improving edge.
    pub fn new(problem: &'a Problem, labels: &[String], visit_radius: f64) -> Result<Self> {
        problem.require_objective()?;
        let Some(label) = labels.first() else { return Err(Error::new("a route needs at least one vertex")) };
        let mut from =
            Corner::labeled(problem, &problem.geometry()?.tableau, label).map_err(|error| error.in_key(0))?;
        let conditions = Conditions::starting_at(&from, visit_radius);
        let mut route = Self {
            problem,
            labels: vec![from.label.clone()],
            first: from.tableau.clone(),
            radius: visit_radius,
            conditions,
            barrier: Barrier::LOG,
        };
        for (position, label) in labels.iter().enumerate().skip(1) {
            let to = Corner::labeled(problem, &from.tableau, label).map_err(|error| error.in_key(position))?;
            let column = from.edge_to(&to).map_err(|error| error.in_key(position))?;
            route.conditions.add_edge(&from, column, &to);
            require!(
                route.conditions.entries <= ROUTE_ENTRIES,
                position,
                "the route is too long: its linear program may have {} coefficients",
                grouped(ROUTE_ENTRIES as u64)
            );
            route.labels.push(to.label.clone());
            from = to;
        }
        Ok(route)
    }

    pub fn with(self, barrier: &Barrier) -> Self {
        Self { barrier: barrier.clone(), ..self }
    }

    /// A start that follows the route, with the barrier's slopes divided by about `depth`.
    pub fn start(&self, depth: f64) -> Result<RouteStart> {
        self.find(depth).map_err(|refusal| match refusal {
            Refusal::Conflict(edges) => {
                let edges = self.conditions.smallest_conflict(edges);
                let named = edges.iter().map(|&edge| format!("{} to {}", self.labels[edge], self.labels[edge + 1]));
                Error::new(format!(
                    "no trajectory follows this route, since none takes all of these edges: {}",
                    listed(named, 20)
                ))
                .help("`polyflow routes` lists the routes that can be followed")
            }
            Refusal::TooDeep => Error::new(format!(
                "f64 cannot resolve this route: its start needs a slack below {}",
                exact(SMALLEST_SLACK)
            ))
            .help("raise `visit_radius` or `depth`, or shorten the route"),
            Refusal::TooFine => {
                Error::new("f64 cannot resolve this route: it turns on more digits of the start than f64 has")
            }
        })
    }

    /// The start is tried, and mended until the trial's visits are the route.
    pub(super) fn find(&self, depth: f64) -> std::result::Result<RouteStart, Refusal> {
        let (prices, margin) = match self.conditions.solve() {
            Answer::Prices(prices, margin) => (prices, margin),
            Answer::Conflict(edges) => return Err(Refusal::Conflict(edges)),
            Answer::TooDeep => return Err(Refusal::TooDeep),
            Answer::TooFine => return Err(Refusal::TooFine),
        };
        let digits = (3.0 - margin.log10()) as usize;
        let mut radius = self.radius;
        for _ in 0..MOST_NARROWINGS {
            let mut narrower = None;
            for factor in DEEPENINGS.map(|deepening| deepening * (self.radius / radius)) {
                let start = self.point(&prices, factor, digits)?;
                match self.try_out(&start, radius) {
                    Trial::Followed => {
                        let start = self.point(&prices, factor / depth, digits)?;
                        return Ok(RouteStart { start, visit_radius: radius, labels: self.labels.clone() });
                    }
                    Trial::Crowded(distance) => narrower = Some(distance),
                    // If the edges are right, that vertex only lies beside them.
                    Trial::Strayed(distance) => narrower = distance.filter(|_| self.is_shadow_of(&start)),
                }
            }
            radius = nearest(0.5 * narrower.ok_or(Refusal::TooFine)?, 1);
        }
        Err(Refusal::TooFine)
    }

    /// The point whose gradient has `factor` times these prices, by its small slacks.
    fn point(&self, found: &[f64], factor: f64, digits: usize) -> std::result::Result<Start, Refusal> {
        let geometry = self.problem.geometry().map_err(|_| Refusal::TooFine)?;
        let mut prices = vec![0.0; geometry.interior_slacks.len()];
        self.conditions.prices.iter().zip(found).for_each(|(&(index, _), price)| prices[index] = factor * price);
        if (0..prices.len()).any(|index| prices[index] * SMALLEST_SLACK > self.first.frame().weight(index)) {
            return Err(Refusal::TooDeep);
        }
        if !self.barrier.is_log() {
            // The log barrier's prices hold each slack at about this distance.
            let near =
                |(gradient, &usual): (&f64, &f64)| self.barrier.price_factor(NEAR * self.radius * gradient, usual);
            let scale = geometry.gradients.iter().zip(&geometry.interior_slacks).map(near).fold(0.0, f64::max);
            prices.iter_mut().for_each(|price| *price *= scale);
            return self.barrier.priced(self.problem, &prices).map_err(|_| Refusal::TooDeep);
        }
        // At a simple vertex, the prices' reciprocals are nearly the slacks.
        let mut near = Descent::new(self.first.clone(), self.first.origin_slacks());
        self.first
            .tight()
            .iter()
            .for_each(|&index| near.slacks[index] = self.first.frame().weight(index) / prices[index]);
        let is_simple = found.len() == self.first.dimension() && factor >= 1.0;
        if !is_simple || near.settle(Pull::Prices(&prices), &mut |_, _| {}).is_none() {
            near = Descent::new(geometry.tableau.clone(), geometry.interior_slacks.clone());
            near.raise(Pull::Prices(&prices), &mut |_, _| {}).ok_or(Refusal::TooFine)?;
        }
        let mut slacks: Vec<_> =
            near.tableau.tight().iter().map(|&index| (index + 1, nearest(near.slacks[index], digits))).collect();
        slacks.sort_by_key(|pair| pair.0);
        if near.slacks.iter().any(|&slack| slack > 0.0 && slack < SMALLEST_SLACK) {
            Err(Refusal::TooDeep)
        } else {
            Ok(Start::Slacks(slacks))
        }
    }

    fn try_out(&self, start: &Start, radius: f64) -> Trial {
        let flow = Flow::new(Field::LinearRescaling)
            .barrier(self.barrier.clone())
            .start(start.clone())
            .method(Method::Continuation)
            .curvature(false);
        let (mut followed, mut stray) = (0, None);
        let mut compare = |visit: &Visit| {
            if visit.label == self.labels[followed] && visit.distance <= radius {
                followed += 1
            } else {
                stray = Some(visit.distance)
            }
            if stray.is_none() && followed < self.labels.len() {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        let run = flow.visit_radius(LEEWAY * radius).without_multipliers().trace(self.problem, 0, &mut compare);
        match run.ok().and_then(|run| run.crowded_radius) {
            Some(distance) => Trial::Crowded(distance),
            None if followed == self.labels.len() => Trial::Followed,
            None => Trial::Strayed(stray),
        }
    }

    fn is_shadow_of(&self, start: &Start) -> bool {
        self.barrier.locate(self.problem, start, self.radius).is_ok_and(|(tableau, state)| {
            let labels = Shadow::of_point(tableau, (&self.barrier, &state), 1.0)
                .map(|stay| self.problem.polytope.vertex_label(&stay.tight));
            labels.take(self.labels.len()).eq(self.labels.iter().cloned())
        })
    }
}
