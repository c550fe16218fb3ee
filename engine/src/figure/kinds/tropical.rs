//! The staircase that a long-and-winding central path tends to on logarithmic axes.

use crate::figure::stage::Stage;
use crate::figure::subject::Subject;
use crate::figure::view::View;
use crate::polytope::{Family, Polytope};
use crate::scene::{DASHED, INK, Role, Scene, Stroke};

pub(super) const TROPICAL: Stroke = Stroke { color: INK, width: 1.4, opacity: 1.0, dashes: DASHED };
/// The staircase of a higher dimension has more steps than a page shows.
const MOST_DIMENSION: usize = 20;

/// The limit's corners as points, from mu = t^2 to 1, if this figure should show it.
pub(super) fn staircase(subject: &Subject<'_>, view: &View) -> Option<Vec<Vec<f64>>> {
    let (polytope, dimension) = (&subject.problem.polytope, subject.problem.polytope.variables.len());
    let Some(Family::LongAndWinding { t }) = polytope.family else { return None };
    let is_of_coordinates = view.forms.iter().all(|form| form.terms.len() == 1 && form.constant == 0.0);
    let is_as_published = polytope.weights.is_none() && polytope.cost().terms == [(0, 1.0)];
    (view.is_log && is_as_published && is_of_coordinates && dimension <= MOST_DIMENSION).then_some(())?;
    let steps = 1_u32 << (dimension / 2);
    let corner = |step: u32| Polytope::tropical_point(dimension, 2.0 * f64::from(step) / f64::from(steps));
    Some((0..=steps).rev().map(|step| corner(step).into_iter().map(|power| t.powf(power)).collect()).collect())
}

pub(super) fn draw(scene: &mut Scene, stage: &Stage<'_>, corners: &[Vec<f64>]) {
    scene.clipped_line(Role::Edge, &stage.place_path(corners.iter().map(Vec::as_slice)), TROPICAL, stage.window);
}
