//! The Dikin ellipsoids at an orbit's iterates.

use std::f64::consts::TAU;

use nalgebra::DVector;

use crate::algebra::norm;
use crate::figure::stage::Stage;
use crate::figure::track::Track;
use crate::polytope::{ScaledChart, Tableau, balance};
use crate::problem::Problem;
use crate::scene::{MUTED, Point, Rect, Role, Scene, Stroke};

pub(super) const RIM: Stroke = Stroke { color: MUTED, width: 1.1, opacity: 0.8, dashes: &[] };
const MOST_ELLIPSOIDS: usize = 60;
const RIM_POINTS: u32 = 96;
/// An orbit's ellipsoids end once they are smaller than this on the page.
const SMALLEST: f64 = 7.0;
/// That is about where a vertex's slacks are all below this share of their usual size.
const VISIBLE: f64 = 0.02;

/// The ellipsoids that each orbit gets, if one is still well inside after so many.
pub(super) fn cut_short(problem: &Problem, tracks: &[Track<'_>]) -> Option<usize> {
    let orbits: Vec<_> = tracks.iter().flat_map(Track::strokes).filter(|(run, _)| run.orbit.is_some()).collect();
    let (each, usual) = (MOST_ELLIPSOIDS.div_ceil(orbits.len().max(1)), &problem.geometry().ok()?.interior_slacks);
    let room = |slacks: &[f64]| slacks.iter().zip(usual).filter(|(slack, usual)| **slack > VISIBLE * **usual).count();
    let is_visible = |slacks: &[f64]| room(slacks) + problem.dimension().unwrap_or(0) > room(usual);
    orbits.iter().any(|(run, _)| run.path.get(each).is_some_and(|next| is_visible(&next.slacks))).then_some(each)
}

pub(super) fn draw(scene: &mut Scene, stage: &Stage<'_>, problem: &Problem, tracks: &[Track<'_>]) {
    let Ok(geometry) = problem.geometry() else { return };
    let orbits: Vec<_> = tracks
        .iter()
        .flat_map(Track::strokes)
        .filter_map(|(run, stroke)| Some((run, run.orbit.as_ref()?.radius, stroke)))
        .collect();
    for &(run, radius, stroke) in &orbits {
        let mut tableau = geometry.tableau.clone();
        for point in run.path.iter().filter(|point| !point.is_outside()).take(MOST_ELLIPSOIDS.div_ceil(orbits.len())) {
            balance(&mut tableau, &point.slacks, |_, _, _| {});
            let Some(rim) = rim(stage, &tableau, &point.slacks, radius) else { continue };
            let size = Rect::bounding(rim.iter().copied());
            if size.width().max(size.height()) >= SMALLEST {
                scene.clipped_line(Role::Stream, &rim, Stroke { color: stroke.color, ..RIM }, stage.window);
            }
        }
    }
}

/// The points of the ellipsoid that reach farthest in each direction on the page.
fn rim(stage: &Stage<'_>, tableau: &Tableau, slacks: &[f64], radius: f64) -> Option<Vec<Point>> {
    let scales: Vec<f64> =
        (0..slacks.len()).map(|index| slacks[index] / tableau.frame().weight(index).sqrt()).collect();
    let (chart, origin) = (ScaledChart::new(tableau, &scales)?, stage.place(&vec![0.0; tableau.frame().variables]));
    let edges: Vec<Point> = tableau
        .edges()
        .zip(tableau.local(&scales))
        .map(|(edge, scale)| scale * (stage.place(&edge) - origin))
        .collect();
    let farthest = |step: u32| {
        let (sine, cosine) = (TAU * f64::from(step) / f64::from(RIM_POINTS)).sin_cos();
        let changes = chart
            .step(&DVector::from_iterator(edges.len(), edges.iter().map(|edge| edge.dot(&Point::new(cosine, sine)))));
        let multiple = radius / norm(&changes).max(f64::MIN_POSITIVE);
        (0..slacks.len()).map(|index| (slacks[index] + multiple * changes[index] * scales[index]).max(0.0)).collect()
    };
    Some(stage.show_slacks(tableau, &(0..=RIM_POINTS).map(farthest).collect::<Vec<_>>()))
}
