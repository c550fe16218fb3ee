//! The pictures of every lecture, drawn between the polytope and its paths.

mod central_path;
mod dikin;
mod inequalities;
mod lens_scale;
mod levels;

pub(super) use central_path::{APART, CENTRAL, mark_mu};
pub(super) use inequalities::caption;

use super::outline::Outline;
use super::request::{Layer, Request};
use super::stage::Stage;
use super::track::Track;
use super::view::View;
use crate::error::{Error, Result, require};
use crate::fields::Barrier;
use crate::problem::{Problem, Start};
use crate::scene::{Legend, Rect, Scene, Stroke, Symbol};
use crate::text::counted;

/// The layers of one figure, and the scale of its lens.
pub struct Layers<'a> {
    problem: &'a Problem,
    request: &'a Request,
    lens_levels: Vec<f64>,
    /// That of the levels and of the central path: the one that all runs share, or else the logarithm.
    pub(super) barrier: Barrier,
    /// How the first orbit's ellipsoids are drawn.
    rim: Stroke,
    /// How many of each orbit's are, if that leaves out some that could be seen.
    first_iterates: Option<usize>,
}

impl<'a> Layers<'a> {
    /// Fails if `problem` cannot have the layers or the lens that are asked for.
    pub fn check(problem: &Problem, request: &Request) -> Result<()> {
        let (dimension, key) = (problem.dimension().unwrap_or(0), if request.has_lens { "lens" } else { "layers" });
        if !request.has_lens && request.layers.is_empty() {
            return Ok(());
        }
        require!(
            request.is_log != Some(true),
            key,
            "`{key}` does not go with log scales, on which the polytope is not drawn"
        );
        for layer in &request.layers {
            let checked = match layer {
                Layer::Objective => problem.require_objective(),
                Layer::CentralPath => {
                    Start::Central(problem.across().usual_mu()?).locate(problem.across(), 1.0).map(drop)
                }
                Layer::Barrier | Layer::Ellipsoids if problem.survey.holds_line => problem.geometry().map(drop),
                Layer::Barrier if dimension == 3 => {
                    Err(Error::new("the barrier's level sets are drawn only in a polygon"))
                }
                _ => Ok(()),
            };
            checked.map_err(|error| error.in_key("layers"))?;
        }
        Ok(())
    }

    pub(super) fn new(problem: &'a Problem, request: &'a Request, tracks: &[Track<'_>]) -> Self {
        let lens_levels =
            if request.has_lens { lens_scale::levels(problem, tracks, request.is_deep) } else { Vec::new() };
        let orbit = tracks.iter().find(|track| track.members.iter().any(|run| run.kind.is_discrete()));
        let rim = orbit.map_or(dikin::RIM, |track| Stroke { color: track.color(), ..dikin::RIM });
        let mut barriers = tracks.iter().filter_map(Track::field).map(|field| field.barrier);
        let barrier = barriers.next().filter(|first| barriers.all(|other| other == *first)).unwrap_or_default();
        Self { problem, request, lens_levels, barrier, rim, first_iterates: dikin::cut_short(problem, tracks) }
    }

    fn has(&self, layer: Layer) -> bool {
        self.request.layers.contains(&layer)
    }

    fn names_inequalities(&self) -> bool {
        self.has(Layer::Inequalities) || self.has(Layer::Numbers)
    }

    pub(super) fn make_room(&self, outline: &mut Outline, view: &View) {
        if self.names_inequalities() {
            inequalities::make_room(outline, view, self.problem);
        }
    }

    pub(super) fn add_to(&self, legend: &mut Legend) {
        let entries = [
            (self.has(Layer::Objective), levels::OBJECTIVE, "objective's levels"),
            (self.has(Layer::Barrier), levels::BARRIER, "barrier's levels"),
            (self.has(Layer::Ellipsoids), self.rim, "Dikin ellipsoids"),
            (self.has(Layer::CentralPath), CENTRAL, "central path"),
            (
                self.names_inequalities() && inequalities::has_redundant(self.problem),
                inequalities::REDUNDANT,
                "redundant inequality",
            ),
        ];
        entries
            .into_iter()
            .filter(|entry| entry.0)
            .for_each(|(_, stroke, label)| legend.add(Symbol::Line(stroke), label));
        if self.names_inequalities() && self.problem.polytope.inequalities.len() > inequalities::MOST_LABELS {
            legend.note(format!("At most {} inequalities are labelled.", inequalities::MOST_LABELS));
        }
        if let Some(count) = self.first_iterates.filter(|_| self.has(Layer::Ellipsoids)) {
            legend.note(format!("Ellipsoids are drawn at an orbit's first {} only.", counted(count, "iterate")));
        }
    }

    /// Says that the lens is on, whatever becomes of the title and legend. Returns the room that is left.
    pub(super) fn note(&self, scene: &mut Scene, body: Rect) -> Rect {
        if !self.request.has_lens {
            return body;
        }
        let is_brief = body.width() < 400.0 || self.request.sheet.is_cropped;
        scene.footnote(
            body,
            &if is_brief { "Lens on.".to_owned() } else { lens_scale::note(self.problem, &self.lens_levels) },
        )
    }

    pub(super) fn draw_lines(&self, scene: &mut Scene, stage: &Stage<'_>, tracks: &[Track<'_>]) {
        lens_scale::draw(scene, stage, &self.lens_levels);
        for layer in &self.request.layers {
            match layer {
                Layer::Inequalities | Layer::Numbers => inequalities::draw_lines(scene, stage, self.problem),
                Layer::Objective => levels::draw_objective(scene, stage, self.problem),
                Layer::Barrier => levels::draw_barrier(scene, stage, self.problem, &self.barrier),
                Layer::Ellipsoids => dikin::draw(scene, stage, self.problem, tracks),
                Layer::CentralPath => central_path::draw_line(scene, stage, self.problem.across(), &self.barrier),
            }
        }
    }

    /// These come after the paths, so that they can keep clear of them.
    pub(super) fn draw_labels(&self, scene: &mut Scene, stage: &Stage<'_>) {
        if self.names_inequalities() {
            inequalities::draw_labels(
                scene,
                stage,
                self.problem,
                self.has(Layer::Inequalities),
                self.has(Layer::Numbers),
            );
        }
        if self.has(Layer::CentralPath) {
            central_path::draw_marks(scene, stage, self.problem.across(), &self.barrier);
        }
        if self.has(Layer::Objective) {
            levels::label_objective(scene, stage, self.problem);
        }
    }
}
