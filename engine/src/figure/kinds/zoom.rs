//! How paths arrive at the optimal vertex, closer and closer up.

use std::sync::Arc;

use crate::algebra::largest_magnitude;
use crate::error::{Error, Result};
use crate::figure::request::Request;
use crate::figure::subject::Subject;
use crate::figure::track::legend_of;
use crate::observers::Trajectory;
use crate::problem::{DualFace, Geometry, OptimalPoint, Problem};
use crate::scene::{Axis, DASHED, INK, Rect, Role, SOLID, Scale, Scene, Stroke, Symbol, page};
use crate::text::grouped;

const MAGNIFICATIONS: [u64; 3] = [1, 10, 100];
/// The magnified panels must still be in the range of `f64`.
const LEAST_SIDE: f64 = 1e-290;

/// The proofs of the optimum, at which `count` slacks at least must vanish.
pub fn dual_face(problem: &Problem, count: usize) -> Result<Arc<DualFace>> {
    let Geometry { optimum, interior_slacks, .. } = problem.geometry()?;
    let face = optimum
        .as_ref()
        .and_then(|best| problem.dual_face(&OptimalPoint::of(best, &problem.survey.open, interior_slacks)));
    face.filter(|face| face.vanishing.len() >= count).ok_or_else(|| {
        Error::new(format!("this figure needs an optimum at which {count} slacks vanish, like a single optimal vertex in dimension {count}"))
            .help("use the kind \"paths\" or \"convergence\"")
    })
}

/// The directions of arrival that are predicted for the runs, each once.
pub(super) fn predictions(subject: &Subject<'_>, face: &DualFace) -> Vec<Vec<f64>> {
    let mut found: Vec<Vec<f64>> = Vec::new();
    for run in subject.tracks.iter().filter_map(|track| track.members.first()).filter(|run| run.kind.has_law) {
        let direction = run.kind.barrier().direction(&subject.problem.polytope, face);
        found.extend(direction.filter(|direction| !found.contains(direction)));
    }
    found
}

pub(super) fn draw(subject: &Subject<'_>, request: &Request) -> Result<Scene> {
    let face = dual_face(subject.problem, 2)?;
    let (vertex, predictions) = (&face.vanishing[..2], predictions(subject, &face));
    let usual = &subject.problem.geometry()?.interior_slacks;
    let prediction = Stroke::solid(INK, 1.8).dashed(DASHED);
    let mut legend = legend_of(&subject.tracks);
    predictions.iter().for_each(|_| legend.add(Symbol::Line(prediction), "predicted direction"));
    legend.add(Symbol::Star, "optimum");
    let subtitle = format!("{}: closing in on the optimum, seen in two of its slacks.", subject.setting());
    let (mut scene, body) = page(&request.sheet, &subtitle, legend);

    // Sides in proportion to 1/cost would put the prediction on the diagonal whatever it is.
    let starts = subject.trajectories().filter_map(|run| run.path.first());
    let farthest = largest_magnitude(starts.flat_map(|start| vertex.iter().map(|&index| start.slacks[index])));
    let side = 1.05 * farthest.min(usual[vertex[0]].max(usual[vertex[1]])).max(LEAST_SIDE);
    let magnifications: Vec<u64> = MAGNIFICATIONS.into_iter().take(if scene.is_compact() { 2 } else { 3 }).collect();
    let headings = magnifications.iter().map(|&times| {
        if times == 1 { "near the optimum".to_owned() } else { format!("{} times closer", grouped(times)) }
    });
    for (times, area) in magnifications.iter().copied().zip(scene.panels(body, &headings.collect::<Vec<_>>(), 3)) {
        // One margin for all, so that the panels are the same size. The units are equal both ways.
        let rect =
            Rect { left: area.left + 76.0, top: area.top + 8.0, right: area.right - 12.0, bottom: area.bottom - 50.0 };
        let axis = |&index: &usize, length: f64| {
            let unit = side / times as f64 / rect.height();
            Axis::spanning(format!("slack {}", index + 1), Scale::Linear, [-14.0 * unit, (length - 14.0) * unit])
        };
        let mut plot = scene.plot(area, axis(&vertex[0], rect.width()), axis(&vertex[1], rect.height()));
        plot.rect = rect;
        let corner = plot.place(0.0, 0.0);
        scene.area(Role::Solid, Rect { left: corner.x, bottom: corner.y, ..plot.rect }.corners(), SOLID);
        plot.draw_axes(&mut scene);
        let place = |run: &Trajectory| {
            run.path.iter().map(|point| plot.place(point.slacks[vertex[0]], point.slacks[vertex[1]])).collect()
        };
        subject.tracks.iter().for_each(|track| track.draw(&mut scene, plot.rect, place));
        for direction in &predictions {
            let [x, y] = [0, 1].map(|at| 2.0 * side * direction[at] / direction[0].max(direction[1]));
            scene.clipped_line(Role::Path, &[plot.place(0.0, 0.0), plot.place(x, y)], prediction, plot.rect);
        }
        scene.symbol(Role::Mark, Symbol::Star, plot.place(0.0, 0.0));
    }
    Ok(scene)
}
