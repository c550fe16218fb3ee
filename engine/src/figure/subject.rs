//! What a figure may draw on, and the words that describe it.

use super::track::Track;
use crate::center::Center;
use crate::observers::Trajectory;
use crate::polytope::Polytope;
use crate::problem::Problem;
use crate::scene::{math, notation};
use crate::text::capitalized;

/// Everything a figure may draw on.
pub struct Subject<'a> {
    pub problem: &'a Problem,
    pub tracks: Vec<Track<'a>>,
}

impl<'a> Subject<'a> {
    pub(super) fn of_runs(problem: &'a Problem, runs: &[(&'a str, &'a Trajectory)]) -> Self {
        let track = |(series, &(name, trajectory)): (usize, &(&'a str, &'a Trajectory))| Track {
            name,
            series,
            dashes: series,
            members: vec![trajectory],
            ..Track::default()
        };
        Self { problem, tracks: runs.iter().enumerate().map(track).collect() }
    }

    pub(super) fn common_method(&self) -> Option<String> {
        self.tracks
            .first()
            .map(Track::method)
            .filter(|first| !first.is_empty() && self.tracks.iter().all(|track| track.method() == *first))
    }

    /// Whether a sweep's members have different numbers of variables or inequalities.
    pub(super) fn varies_in_size(&self) -> bool {
        self.tracks.iter().any(|track| {
            track.sweep.as_ref().is_some_and(|sweep| ["dimension", "inequalities"].contains(&&sweep.0[..]))
        })
    }

    /// How subtitles begin: "Linear rescaling on the hypercube of dimension 3".
    pub(super) fn setting(&self) -> String {
        let is_swept =
            |name: &str| self.tracks.iter().any(|track| track.sweep.as_ref().is_some_and(|sweep| sweep.0 == name));
        let polytope = match self.problem.polytope.family {
            Some(family) if self.varies_in_size() => family.name().to_owned(),
            _ if is_swept("t") => self.problem.describe().split(" (").next().unwrap_or_default().to_owned(),
            _ => self.problem.describe(),
        };
        let article = if self.problem.polytope.family.is_some() {
            "the"
        } else if polytope.starts_with('u') {
            "an"
        } else {
            "a"
        };
        let setting = self.common_method().map_or_else(
            || polytope.clone(),
            |method| format!("{method}{} on {article} {polytope}", if method.contains(',') { "," } else { "" }),
        );
        notation(&capitalized(&setting))
    }

    pub(super) fn capitalized_problem(&self) -> String {
        notation(&capitalized(&self.problem.describe()))
    }

    pub(super) fn trajectories(&self) -> impl Iterator<Item = &'a Trajectory> + Clone + '_ {
        self.tracks.iter().flat_map(|track| track.members.iter().copied())
    }

    pub(super) fn centers(&self) -> impl Iterator<Item = (&Track<'a>, &'a Center)> + Clone {
        self.tracks.iter().filter_map(|track| Some((track, track.center?)))
    }
}

/// A vertex's label as figures show it. A name is the user's text, and not our notation.
pub(super) fn vertex_text(polytope: &Polytope, label: &str) -> String {
    if polytope.has_named_vertices() { math::typeset(label) } else { math::notation(label) }
}
