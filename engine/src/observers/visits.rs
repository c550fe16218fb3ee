//! Finding vertex visits while the path streams by, without listing the polytope's vertices.
//!
//! A vertex within the radius has only inequalities tight whose boundaries are within the radius
//! too. Of the vertices that those few make, the nearest wins.

use super::near_vertices::{Candidate, NearVertices, Ruler};
use crate::algebra::minimize_on_unit_interval;
use crate::fields::State;
use crate::paths::{Limit, Step};
use crate::polytope::{Polytope, Tableau};
use crate::problem::Problem;

/// Within a step, a slack stays above its lesser end value divided by this.
const DIP: f64 = 2.0;
/// How closely the moment of closest approach is found, as a fraction of the step.
const CLOSEST_MOMENT: f64 = 1e-4;
/// If the estimated path is right to this share, the least distance found on it is right to about its square.
const GOOD_ESTIMATE: f64 = 2e-3;
/// Within this share of the radius, a sample's own error could decide whether there is a visit.
const GRAZING: f64 = 0.02;

fn grazes(distance: f64, radius: f64) -> bool {
    (distance - radius).abs() <= GRAZING * radius
}

/// One stay within the visit radius of a vertex.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Visit {
    /// `110` on a cube, `e3` on a simplex, and otherwise the tight inequalities, as in `1-4-5`.
    pub label: String,
    /// The vertex.
    pub x: Vec<f64>,
    /// When the path came closest; for an orbit, the iteration.
    pub time: f64,
    /// How close it came.
    pub distance: f64,
    /// Indices of the inequalities that are tight at the vertex, ascending.
    pub(crate) tight: Vec<usize>,
    /// The label that was predicted for this visit, if any was.
    #[doc(hidden)]
    pub predicted: Option<String>,
}

pub(super) struct VisitTracker<'a> {
    polytope: &'a Polytope,
    dimension: usize,
    radius: f64,
    /// The greatest radius of a vertex that has been visited.
    widest: Option<f64>,
    /// For each inequality, the slack above which none of its vertices can be near.
    reach: Vec<f64>,
    is_near: Vec<bool>,
    near: NearVertices<'a>,
    stay: Option<Visit>,
    /// A spiral swings past its limit again and again. So once a path has been outside, only another vertex ends a stay.
    has_been_outside: bool,
    /// The least radius that would have held two vertices at once, if this one has.
    pub crowded_radius: Option<f64>,
    ruler: Ruler,
    /// It is lent out while a sample is noted.
    sample: Option<Box<State>>,
    moments: Vec<f64>,
}

impl<'a> VisitTracker<'a> {
    pub fn new(problem: &'a Problem, limit: &Limit) -> Self {
        let (radius, count) = (limit.visit_radius.greatest, limit.gradients.len());
        let reach = |&gradient: &f64| if gradient > 0.0 { DIP * radius * gradient } else { -1.0 };
        Self {
            polytope: &problem.polytope,
            dimension: problem.dimension().unwrap_or(0),
            radius,
            widest: None,
            reach: limit.gradients.iter().map(reach).collect(),
            is_near: vec![false; count],
            near: NearVertices::new(problem, limit),
            stay: None,
            has_been_outside: false,
            crowded_radius: None,
            ruler: Ruler::new(problem.polytope.variables.len()),
            sample: Some(Box::new(State::at(vec![0.0; count]))),
            moments: Vec::new(),
        }
    }

    pub fn radius_used(&self) -> f64 {
        self.widest.unwrap_or(self.radius)
    }

    pub fn wants_chart(&self) -> bool {
        self.near.wants_chart
    }

    /// Calls `found` with each visit that ends during this step.
    pub fn step(&mut self, step: &mut Step<'_>, found: &mut dyn FnMut(Visit)) {
        self.has_been_outside |= step.to.is_outside();
        let from = if step.curve.is_some() { step.from } else { step.to };
        let (ends, mut count) = (from.slacks.iter().zip(&step.to.slacks), 0);
        for ((is_near, reach), (from, to)) in self.is_near.iter_mut().zip(&self.reach).zip(ends) {
            *is_near = (from.abs() <= *reach) | (to.abs() <= *reach);
            count += usize::from(*is_near);
        }
        if count < self.dimension {
            return self.leave(found);
        }
        match step.tableau {
            Some(tableau) => self.near.find_in_chart(tableau, &self.is_near, &step.to.slacks),
            None => self.near.solve_for([&from.slacks, &step.to.slacks], &self.is_near, &self.reach),
        }
        if let Some(mut sample) = self.sample.take() {
            self.find_closest_moments(step, &mut sample);
            while let (Some(fraction), Some(curve)) = (self.moments.pop(), &mut step.curve) {
                curve.sample(fraction, &mut sample);
                let is_grazed = |vertex: &Candidate| {
                    grazes(self.ruler.distance(step.tableau, &sample.slacks, vertex), vertex.radius)
                };
                if self.near.candidates.iter().any(is_grazed) {
                    curve.refine(fraction, &mut sample);
                }
                self.note(step.tableau, &sample, found);
            }
            self.sample = Some(sample);
        }
        self.note(step.tableau, step.to, found);
    }

    fn leave(&mut self, found: &mut dyn FnMut(Visit)) {
        if !self.has_been_outside {
            self.finish(found);
        }
    }

    /// Ends the present stay, if there is one.
    pub fn finish(&mut self, found: &mut dyn FnMut(Visit)) {
        if let Some(visit) = self.stay.take() {
            found(visit);
        }
    }

    /// Lists, latest first, where within the step the path stops approaching some candidate.
    fn find_closest_moments(&mut self, step: &mut Step<'_>, sample: &mut State) {
        let (tableau, direction) = (step.tableau, 1.0_f64.copysign(step.elapsed));
        let Some(curve) = &mut step.curve else { return };
        for candidate in &self.near.candidates {
            let can_be_near = candidate.tight.iter().all(|&index| self.is_near[index] || self.reach[index] < 0.0);
            let mut recession = |state: &State| direction * self.ruler.recession(tableau, state, candidate);
            if can_be_near && recession(step.to) > 0.0 && recession(step.from) < 0.0 {
                let mut distance = |fraction: f64, is_exact: bool| {
                    if is_exact {
                        curve.sample(fraction, sample)
                    } else {
                        curve.estimate(fraction, sample)
                    }
                    let distance = self.ruler.distance(tableau, &sample.slacks, candidate);
                    if !is_exact || !grazes(distance, candidate.radius) {
                        return distance;
                    }
                    curve.refine(fraction, sample);
                    self.ruler.distance(tableau, &sample.slacks, candidate)
                };
                let rough = minimize_on_unit_interval(|fraction| distance(fraction, false).ln(), CLOSEST_MOMENT);
                let (estimated, exact) = (distance(rough, false), distance(rough, true));
                self.moments.push(
                    if (exact / estimated).ln().abs() <= GOOD_ESTIMATE && !grazes(exact, candidate.radius) {
                        rough
                    } else {
                        minimize_on_unit_interval(|fraction| distance(fraction, true).ln(), CLOSEST_MOMENT)
                    },
                );
            }
        }
        self.moments.sort_by(|a, b| b.total_cmp(a));
    }

    /// Takes in one point of the path.
    fn note(&mut self, tableau: Option<&Tableau>, state: &State, found: &mut dyn FnMut(Visit)) {
        let (slacks, time) = (&state.slacks, state.time);
        let within_reach = |candidate: &&Candidate| {
            candidate.tight.iter().all(|&index| {
                slacks[index].abs() <= self.reach[index].max(0.0) || (state.is_outside() && self.reach[index] < 0.0)
            })
        };
        let distances = self.near.candidates.iter().filter(within_reach).map(|candidate| match state.is_outside() {
            true => (candidate, crate::algebra::distance(&state.x, &candidate.x)),
            false => (candidate, self.ruler.distance(tableau, slacks, candidate)),
        });
        let nearest = distances.filter(|&(vertex, distance)| distance <= vertex.radius).reduce(|a, b| {
            self.crowded_radius = Some(a.1.max(b.1).min(self.crowded_radius.unwrap_or(f64::INFINITY)));
            if b.1 < a.1 { b } else { a }
        });
        let Some((vertex, distance)) = nearest else { return self.leave(found) };
        match &mut self.stay {
            Some(stay) if stay.tight == vertex.tight && distance >= stay.distance => {}
            Some(stay) if stay.tight == vertex.tight => (stay.distance, stay.time) = (distance, time),
            stay => {
                self.widest = Some(vertex.radius.max(self.widest.unwrap_or(0.0)));
                let label = self.polytope.vertex_label(&vertex.tight);
                if let Some(ended) = stay.replace(Visit {
                    label,
                    x: vertex.x.clone(),
                    time,
                    distance,
                    tight: vertex.tight.clone(),
                    predicted: None,
                }) {
                    found(ended);
                }
            }
        }
    }
}
