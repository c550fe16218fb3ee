//! A map of the polytope onto itself that magnifies the boundary.
//!
//! With S the slacks at the center, the point of slacks s is shown where the barrier's gradient is
//! the sum of `(1 + log(S/s))/S` times each slack's own. That keeps every face, and to first order
//! it moves nothing at the center.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::subject::Subject;
use super::track::Track;
use crate::algebra::{SUM_ROUNDING, from_log, log_of_sum};
use crate::error::Result;
use crate::limits::SMALLEST_SLACK;
use crate::observers::Trajectory;
use crate::polytope::{Descent, Family, Polytope, Pull, balance, fill_loose_slacks};
use crate::problem::{Geometry, Problem};

/// A zero slack counts as so many e-folds below the center's, which puts it on its face to the eye.
const ON_FACE: f64 = 1e5;
/// Below this share of the center's slack, a path lies on the edge to the eye.
const HIDING: f64 = 1e-2;
/// A deep lens takes a second logarithm from about so many e-folds on. It is used for starts below this logarithm.
const SQUEEZE: f64 = 4.0;
const DEEP: f64 = -100.0;
const SWEEPS: usize = 40;
/// A long path is shown in stretches of so many points, on all cores.
const STRETCH: usize = 200;
/// After a Newton step this short, the point is right to about its square.
pub const SHARP: f64 = 1e-4;
/// No slack behind a point shown is more than so many times its usual size.
const HEADROOM: f64 = 1e3;
/// The pull of a slack that is not positive, which outweighs all others and still adds up.
const OUTSIDE: f64 = 1e200;

#[derive(Debug)]
pub struct Lens {
    /// Without weights, which would hide a light inequality's side.
    problem: Problem,
    /// It takes the logarithm twice.
    is_deep: bool,
    /// By the bits of their slacks' logarithms, the points that have been shown. A figure asks for most of them several times.
    shown: Mutex<HashMap<Vec<u64>, Vec<f64>>>,
}

impl Problem {
    /// A simplex's shadow has all its edges in sight, so a lens helps there too.
    #[doc(hidden)]
    pub fn suits_a_lens(&self) -> bool {
        (self.is_drawn_whole() && !self.survey.holds_line)
            || (self.polytope.family == Some(Family::Simplex) && matches!(self.dimension(), Some(4..=12)))
    }
}

impl Lens {
    pub fn new(problem: &Problem, is_deep: bool) -> Result<Self> {
        let problem = Problem::new(Polytope { weights: None, objective: None, ..problem.polytope.clone() })?;
        problem.geometry()?;
        Ok(Self { problem, is_deep, shown: Mutex::default() })
    }

    fn price(&self, log: f64, usual: f64) -> f64 {
        match usual.ln() - log {
            _ if usual == 0.0 => 0.0,
            // Without a center the prices must stay positive, so far out nothing is moved.
            folds if folds < 0.0 && self.problem.survey.center.is_none() => (-log).exp(),
            folds if folds > 0.0 && self.is_deep => (1.0 + (SQUEEZE * (folds / SQUEEZE).ln_1p()).min(ON_FACE)) / usual,
            folds => (1.0 + folds.min(ON_FACE)) / usual,
        }
    }

    /// Where the points with these slacks are shown.
    pub fn show<S: AsRef<[f64]>>(&self, path: impl IntoIterator<Item = S>) -> Vec<Vec<f64>> {
        self.show_logs(path.into_iter().map(|slacks| logs(slacks.as_ref())))
    }

    /// The same for slacks that are given by their logarithms.
    pub fn show_logs(&self, path: impl IntoIterator<Item = Vec<f64>>) -> Vec<Vec<f64>> {
        let Ok(geometry) = self.problem.geometry() else { return Vec::new() };
        let shown = || self.shown.lock().unwrap_or_else(PoisonError::into_inner);
        let bits = |logs: Vec<f64>| logs.into_iter().map(f64::to_bits).collect();
        let path: Vec<Vec<u64>> = path.into_iter().map(bits).collect();
        let new: Vec<&Vec<u64>> = path.iter().filter(|&bits| !shown().contains_key(bits)).collect();
        let found: Vec<Vec<f64>> =
            new.par_chunks(STRETCH).flat_map_iter(|stretch| self.show_in_turn(geometry, stretch)).collect();
        let mut shown = shown();
        shown.extend(new.into_iter().cloned().zip(found));
        path.iter().map(|bits| shown[bits].clone()).collect()
    }

    /// Each point is sought from the last. They are given by the bits of their slacks' logarithms.
    fn show_in_turn(&self, geometry: &Geometry, points: &[&Vec<u64>]) -> Vec<Vec<f64>> {
        let Geometry { tableau, interior_slacks: usual, .. } = geometry;
        let mut last = Descent::new(tableau.clone(), usual.clone());
        let show = |bits: &&Vec<u64>| {
            let prices: Vec<f64> =
                bits.iter().zip(usual).map(|(&bits, &usual)| self.price(f64::from_bits(bits), usual)).collect();
            if last.approach(Pull::Prices(&prices), SHARP).is_none() {
                last = Descent::new(tableau.clone(), usual.clone());
                return vec![f64::NAN; self.problem.polytope.variables.len()];
            }
            last.tableau.coordinates(&last.slacks)
        };
        points.iter().map(show).collect()
    }

    /// The slacks of the point that is shown at `x`, which lies inside.
    ///
    /// They minimize a convex function, here one slack at a time, by bisection of its logarithm.
    pub fn slacks_shown_at(&self, x: &[f64]) -> Option<Vec<f64>> {
        let Geometry { tableau, interior_slacks: usual, .. } = self.problem.geometry().ok()?;
        let (shown, mut tableau) = (self.slacks_at(x)?, tableau.clone());
        let excess = |index: usize, slack: f64| self.price(slack.ln(), usual[index]) - shown[index].recip();
        let mut slacks = shown.clone();
        for _ in 0..SWEEPS {
            balance(&mut tableau, &slacks, |_, _, _| {});
            let mut local = tableau.local(&slacks);
            for (column, &index) in tableau.tight().iter().enumerate() {
                let (mut low, mut high) =
                    ((10.0 * SMALLEST_SLACK).ln(), (HEADROOM * usual[index].max(shown[index])).ln());
                for _ in 0..48 {
                    let middle = 0.5 * (low + high);
                    local[column] = middle.exp();
                    let loose = tableau.loose().iter().enumerate().filter(|&(_, &index)| usual[index] > 0.0);
                    let pulls = loose.map(|(row, &index)| {
                        let slack = tableau.value(row, &local);
                        tableau.coefficients(row)[column] * if slack > 0.0 { excess(index, slack) } else { OUTSIDE }
                    });
                    *(if excess(index, local[column]) + pulls.sum::<f64>() > 0.0 { &mut low } else { &mut high }) =
                        middle;
                }
                slacks[index] = local[column];
            }
            fill_loose_slacks(&tableau, &local, &mut slacks);
        }
        slacks.iter().all(|&slack| slack >= 0.0).then_some(slacks)
    }

    /// The slacks of a point that is given by coordinates; `None` outside the set.
    pub fn slacks_at(&self, x: &[f64]) -> Option<Vec<f64>> {
        let forms = self.problem.geometry().ok()?.tableau.frame().inequalities.iter();
        let slacks = forms.map(|form| (form.at(x), SUM_ROUNDING * form.magnitude(x)));
        slacks
            .map(|(slack, noise)| if slack.abs() <= noise { Some(0.0) } else { (slack > 0.0).then_some(slack) })
            .collect()
    }

    /// Each edge as a line of the slacks' logarithms, moved to the center by the share that has this logarithm. A ray is followed for `reach`.
    pub fn copies_of_edges(&self, log_share: f64, reach: f64) -> Vec<Vec<Vec<f64>>> {
        let (Ok(geometry), Some(all)) = (self.problem.geometry(), self.problem.generators()) else { return Vec::new() };
        let dimension = geometry.tableau.dimension();
        let mut edges: Vec<(&[f64], Vec<f64>)> = all
            .edges(dimension)
            .into_iter()
            .map(|(a, b)| (&all.vertices[a].slacks[..], all.vertices[b].slacks.clone()))
            .collect();
        for (vertex, ray) in all.unbounded_edges() {
            edges.push((
                &vertex.slacks,
                vertex.slacks.iter().zip(&ray.slacks).map(|(slack, rate)| slack + reach * rate).collect(),
            ));
        }
        let copy = |(from, to): &(&[f64], Vec<f64>)| {
            let inward = |slacks: Vec<f64>| {
                slacks
                    .iter()
                    .zip(&geometry.interior_slacks)
                    .map(|(&slack, &usual)| {
                        log_of_sum([((1.0 - log_share.exp()) * slack, 0.0), (usual, log_share)].into_iter())
                    })
                    .collect()
            };
            shares_along(from_log(log_share))
                .into_iter()
                .map(|[first, second]| inward(from.iter().zip(to).map(|(a, b)| first * a + second * b).collect()))
                .collect()
        };
        edges.iter().map(copy).collect()
    }
}

pub(super) fn logs(slacks: &[f64]) -> Vec<f64> {
    slacks.iter().map(|slack| slack.ln()).collect()
}

impl Subject<'_> {
    /// Whether a path of a gentle barrier starts so deep that the usual lens would leave it on the boundary.
    pub(super) fn is_deep(&self) -> bool {
        let starts =
            self.trajectories().filter(|run| run.kind.barrier().power().is_none()).flat_map(|run| run.path.first());
        starts.flat_map(|start| start.kind.logs().unwrap_or_default()).any(|&log| log.is_finite() && log < DEEP)
    }

    /// Whether a path starts inside a polygon or solid, yet so near its boundary as to hide there. Of a bundle,
    /// over a tenth must: a few of many random starts always do.
    pub fn needs_lens(&self) -> bool {
        let Some(geometry) = self.problem.geometry().ok().filter(|_| self.problem.suits_a_lens()) else {
            return false;
        };
        let hides = |run: &Trajectory| {
            let mut slacks =
                run.path.iter().take(1).flat_map(|start| start.slacks.iter().zip(&geometry.interior_slacks));
            run.steps > 0
                && !run.kind.is_central()
                && slacks.any(|(&slack, usual)| slack > 0.0 && slack < HIDING * usual)
        };
        let often_hides =
            |track: &Track<'_>| 10 * track.members.iter().filter(|run| hides(run)).count() > track.members.len();
        self.tracks.iter().any(often_hides)
    }
}

/// Pairs of weights for the ends of a segment, which the lens spreads about evenly down to `least`.
pub(super) fn shares_along(least: f64) -> Vec<[f64; 2]> {
    const STEPS: u32 = 14;
    let share = |step: u32| 0.5 * (1.0 - f64::from(STEPS) / f64::from(step)).exp();
    let half: Vec<f64> = [0.0, least].into_iter().chain((1..STEPS).map(share).filter(|&share| share > least)).collect();
    half.iter()
        .map(|&share| [1.0 - share, share])
        .chain([[0.5; 2]])
        .chain(half.iter().rev().map(|&share| [share, 1.0 - share]))
        .collect()
}
