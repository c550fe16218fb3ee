//! One multiplier along orbits and primal-dual runs.

use crate::figure::request::Request;
use crate::figure::subject::Subject;
use crate::figure::track::legend_of;
use crate::observers::{PathPoint, Trajectory};
use crate::problem::Problem;
use crate::scene::{Role, Scale, Scene, Series, Shape, Stroke, linear_chart, page};

/// The first iterates, which are far from the rest, would flatten them.
const SETTLING_SHARE: f64 = 0.1;

/// The equation if there are any, and else the inequality, that a figure shows unless it is told.
pub(super) fn usual_component(problem: &Problem, is_of_equation: bool) -> usize {
    let priced =
        || problem.geometry().ok()?.optimum.as_ref()?.reduced_costs.iter().find(|pair| pair.1 > 0.0).map(|pair| pair.0);
    if is_of_equation { 0 } else { priced().unwrap_or(0) }
}

pub(crate) fn draw(subject: &Subject<'_>, request: &Request) -> Scene {
    let is_of_equation = !subject.problem.polytope.equations.is_empty();
    let index = request.component.unwrap_or_else(|| usual_component(subject.problem, is_of_equation));
    let name = format!("dual estimate of {} {}", if is_of_equation { "equation" } else { "inequality" }, index + 1);
    let subtitle = format!("{}: the {name}, without the first tenth of each run.", subject.setting());
    let (mut scene, body) = page(&request.sheet, &subtitle, legend_of(&subject.tracks));
    let value = |point: &PathPoint| {
        let duals = point.dual_estimate.as_ref()?;
        Some((point.time, *if is_of_equation { &duals.equations } else { &duals.inequalities }.get(index)?))
    };
    let curve = |(run, stroke): (&Trajectory, Stroke)| Series {
        points: run
            .path
            .iter()
            .filter(|point| point.time >= (SETTLING_SHARE * run.time).floor())
            .filter_map(value)
            .collect(),
        stroke: Stroke { width: stroke.width.min(1.8), ..stroke },
    };
    let curves: Vec<Series> = subject.tracks.iter().flat_map(|track| track.strokes()).map(curve).collect();
    let plot = linear_chart(&mut scene, body, ("iteration", Scale::Count), &name, &curves);
    for Series { points, stroke } in curves {
        let centers = points.iter().map(|&(x, y)| plot.place(x, y)).filter(|&at| plot.rect.contains(at)).collect();
        scene.add(Role::Mark, Shape::Dots { centers, radius: 3.2, fill: stroke.color });
    }
    scene
}
