//! How paths arrive at the optimal vertex, closer and closer up.

use std::sync::Arc;

use crate::algebra::largest_magnitude;
use crate::error::{Error, Result};
use crate::figure::request::Request;
use crate::figure::subject::Subject;
use crate::figure::track::{MOST_CROSSES, legend_of, outside_count};
use crate::observers::{PathPoint, Trajectory};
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

type Offset<'a> = Box<dyn Fn(&PathPoint) -> [f64; 2] + 'a>;

/// What the panels show of each point, as a difference from the optimum.
struct Plane<'a> {
    labels: [String; 2],
    offset: Offset<'a>,
    /// How far the widest panel reaches from the optimum, across and upward.
    sides: [f64; 2],
    seen_in: &'static str,
}

fn plane_of_slacks<'a>(subject: &Subject<'_>, vertex: &'a [usize]) -> Result<Plane<'a>> {
    // Sides in proportion to 1/cost would put the prediction on the diagonal whatever it is.
    let usual = &subject.problem.geometry()?.interior_slacks;
    let starts = subject.trajectories().filter_map(|run| run.path.first());
    let farthest = largest_magnitude(starts.flat_map(|start| vertex.iter().map(|&index| start.slacks[index])));
    Ok(Plane {
        labels: [0, 1].map(|at| format!("slack {}", vertex[at] + 1)),
        offset: Box::new(|point| [point.slacks[vertex[0]], point.slacks[vertex[1]]]),
        sides: [1.05 * farthest.min(usual[vertex[0]].max(usual[vertex[1]])).max(LEAST_SIDE); 2],
        seen_in: "two of its slacks",
    })
}

/// The lasting spiral of a primal-dual pair is flat in the slacks alone. It shows between a slack and its multiplier.
fn plane_of_spirals<'a>(subject: &Subject<'_>, face: &DualFace) -> Option<Plane<'a>> {
    let spirals =
        |run: &Trajectory| run.orbit.as_ref().is_some_and(|end| end.rotation > Some(0.0) && end.active.is_some());
    let run = subject.trajectories().next().filter(|_| subject.trajectories().all(spirals))?;
    let late = &run.path[run.point_at(run.orbit.as_ref()?.identified_at? as f64).min(run.path.len() - 1)..];
    let swing = |index: usize, path: &[PathPoint]| largest_magnitude(path.iter().map(|point| point.slacks[index]));
    let lasting = |&index: &usize| swing(index, &late[late.len() / 4..]);
    let index = face.vanishing.iter().copied().max_by(|a, b| lasting(a).total_cmp(&lasting(b)))?;
    let only = face.point.tight.iter().find(|pair| pair.0 == index && face.choices.is_none()).map(|pair| pair.1);
    let limit = only.or(Some(run.dual_estimate.as_ref()?.inequalities[index]))?;
    let excess = move |point: &PathPoint| {
        point.dual_estimate.as_ref().map_or(f64::NAN, |duals| duals.inequalities[index] - limit)
    };
    Some(Plane {
        labels: [format!("slack {}", index + 1), format!("multiplier {}, less its limit", index + 1)],
        offset: Box::new(move |point| [point.slacks[index], excess(point)]),
        sides: [swing(index, late), largest_magnitude(late.iter().map(excess))]
            .map(|side| (1.1 * side).max(LEAST_SIDE)),
        seen_in: "a slack and its multiplier",
    })
}

pub(super) fn draw(subject: &Subject<'_>, request: &Request) -> Result<Scene> {
    let face = dual_face(subject.problem, 2)?;
    let spirals = plane_of_spirals(subject, &face);
    let (is_of_slacks, is_centered) =
        (spirals.is_none(), subject.trajectories().any(|run| outside_count(run) > MOST_CROSSES));
    let plane = spirals.map_or_else(|| plane_of_slacks(subject, &face.vanishing[..2]), Ok)?;
    let predictions = if is_centered || !is_of_slacks { Vec::new() } else { predictions(subject, &face) };
    let prediction = Stroke::solid(INK, 1.8).dashed(DASHED);
    let mut legend = legend_of(&subject.tracks);
    predictions.iter().for_each(|_| legend.add(Symbol::Line(prediction), "predicted direction"));
    let is_sought = subject.trajectories().any(|run| run.seeks_optimum);
    if is_sought {
        legend.add(Symbol::Star, "optimum");
    }
    subject.tracks.iter().for_each(|track| track.note_thinning(&mut legend));
    let what = if is_sought { "closing in on the optimum" } else { "the neighborhood of the optimum" };
    let subtitle = format!("{}: {what}, seen in {}.", subject.setting(), plane.seen_in);
    let (mut scene, body) = page(&request.sheet, &subtitle, legend);

    let magnifications: Vec<u64> = MAGNIFICATIONS.into_iter().take(if scene.is_compact() { 2 } else { 3 }).collect();
    let headings = magnifications.iter().map(|&times| {
        if times == 1 { "near the optimum".to_owned() } else { format!("{} times closer", grouped(times)) }
    });
    for (times, area) in magnifications.iter().copied().zip(scene.panels(body, &headings.collect::<Vec<_>>(), 3)) {
        // One margin for all, so that the panels are the same size. The units are equal both ways.
        let rect =
            Rect { left: area.left + 76.0, top: area.top + 8.0, right: area.right - 12.0, bottom: area.bottom - 50.0 };
        let axis = |at: usize, length: f64| {
            let side = plane.sides[at] / times as f64;
            let range = match is_centered || !is_of_slacks {
                true => [-length, length].map(|end| end * side / rect.width().min(rect.height())),
                false => [-14.0, length - 14.0].map(|end| end * side / rect.height()),
            };
            Axis::spanning(&plane.labels[at], Scale::Linear, range)
        };
        let mut plot = scene.plot(area, axis(0, rect.width()), axis(1, rect.height()));
        plot.rect = rect;
        let corner = plot.place(0.0, 0.0);
        let feasible = Rect { left: corner.x, bottom: if is_of_slacks { corner.y } else { rect.bottom }, ..rect };
        scene.area(Role::Solid, feasible.corners(), SOLID);
        plot.draw_axes(&mut scene);
        let place = |run: &Trajectory| run.path.iter().map(&plane.offset).map(|[x, y]| plot.place(x, y)).collect();
        subject.tracks.iter().for_each(|track| track.draw(&mut scene, plot.rect, place));
        for direction in &predictions {
            let [x, y] = [0, 1].map(|at| 2.0 * plane.sides[at] * direction[at] / direction[0].max(direction[1]));
            scene.clipped_line(Role::Path, &[corner, plot.place(x, y)], prediction, plot.rect);
        }
        if is_sought {
            scene.symbol(Role::Mark, Symbol::Star, corner);
        }
    }
    Ok(scene)
}
