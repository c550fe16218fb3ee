//! A figure's runs as their multipliers trace them in the dual program.

use super::layers::Layers;
use super::request::{Layer, Request};
use super::subject::Subject;
use super::track::Track;
use crate::error::Result;
use crate::observers::{PathPoint, Trajectory};
use crate::problem::{DualEstimate, Problem};

/// Takes multipliers to their point in the dual program.
type Coordinates = dyn Fn(&DualEstimate) -> Vec<f64>;

pub struct DualSide<'a> {
    coordinates: Box<Coordinates>,
    pub(super) problem: &'a Problem,
    /// Those that have multipliers, with their members' paths in the dual.
    tracks: Vec<(Track<'a>, Vec<Trajectory>)>,
}

impl<'a> DualSide<'a> {
    pub fn of(subject: &Subject<'a>) -> Result<Self> {
        let problem = subject.problem.dual()?;
        problem.across().geometry()?;
        let side =
            Self { coordinates: Box::new(subject.problem.polytope.dual_coordinates()), problem, tracks: Vec::new() };
        let paths = |track: &Track<'a>| {
            let members: Option<Vec<_>> = track.members.iter().map(|run| side.path(run)).collect();
            Some((track.clone(), members.filter(|members| !members.is_empty())?))
        };
        Ok(Self { tracks: subject.tracks.iter().filter_map(paths).collect(), ..side })
    }

    pub fn subject(&self) -> Subject<'_> {
        let tracks =
            self.tracks.iter().map(|(track, members)| Track { members: members.iter().collect(), ..track.clone() });
        Subject { problem: self.problem, tracks: tracks.collect() }
    }

    /// Where the multipliers of a point of the primal are.
    pub fn point(&self, point: &PathPoint) -> Option<PathPoint> {
        point.in_dual(&self.problem.polytope, &self.coordinates)
    }

    pub(super) fn path(&self, run: &Trajectory) -> Option<Trajectory> {
        run.in_dual(|point| self.point(point))
    }

    /// What of the primal's `request` holds here too. Only the logarithm is its own conjugate, and so has the same central path.
    pub fn request(&self, request: &Request) -> Request {
        let is_log = self.subject().trajectories().all(|run| run.kind.barrier().is_log());
        let holds = |&layer: &Layer| {
            let is_own =
                layer == Layer::Ellipsoids || (!is_log && matches!(layer, Layer::Barrier | Layer::CentralPath));
            let alone = Request { layers: vec![layer], ..request.clone() };
            !is_own && self.problem.is_drawn_whole() && Layers::check(self.problem, &alone).is_ok()
        };
        Request {
            layers: request.layers.iter().copied().filter(holds).collect(),
            has_lens: request.has_lens && self.problem.suits_a_lens(),
            marks: Vec::new(),
            ..request.clone()
        }
    }
}
