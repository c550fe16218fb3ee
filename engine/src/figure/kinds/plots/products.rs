//! The products of slacks and multipliers. Among them the central path is a ray, and its neighborhood a cone.

use crate::algebra::norm_of;
use crate::figure::layers::CENTRAL;
use crate::figure::request::Request;
use crate::figure::subject::Subject;
use crate::figure::track::legend_of;
use crate::observers::{PathPoint, Trajectory};
use crate::paths::{PrimalDual, PrimalDualMethod};
use crate::problem::Problem;
use crate::scene::{Axis, EDGE, MUTED, Plot, Rect, Role, SOLID, Scale, Scene, Shape, Stroke, Symbol, notation, page};
use crate::text::rounded;

const RIM: Stroke = Stroke { color: EDGE, width: 1.3, opacity: 1.0, dashes: &[] };
/// Of more products than this, an iterate shows an even sample in their order, with the least and the greatest.
const MOST_DOTS: usize = 24;

/// Each positive slack's weight, and its `s z / (w mu)`, which is 1 on the central path.
fn ratios(problem: &Problem, point: &PathPoint) -> Vec<(f64, f64)> {
    let Some((duals, mu)) = point.dual_estimate.as_ref().zip(point.mu) else { return Vec::new() };
    let ratio = |index: usize| {
        let weight = problem.polytope.weight(index);
        (weight, point.slacks[index] / mu * duals.inequalities[index] / weight)
    };
    (0..point.slacks.len()).filter(|&index| point.slacks[index] > 0.0).map(ratio).collect()
}

/// How far along the ray each point lies, and how far from it.
fn in_cone(problem: &Problem, run: &Trajectory) -> Vec<(f64, f64)> {
    let offset =
        |point: &PathPoint| norm_of(ratios(problem, point).iter().map(|(weight, ratio)| weight.sqrt() * (ratio - 1.0)));
    run.points().filter_map(|point| Some((point.mu?, point.mu? * offset(point)))).collect()
}

pub(crate) fn draw(subject: &Subject<'_>, request: &Request) -> Scene {
    let problem = subject.problem;
    let usual = PrimalDual::new(PrimalDualMethod::PredictorCorrector).width(problem.polytope.weights.as_deref());
    let widths = subject.trajectories().filter_map(|run| run.orbit.as_ref()?.neighborhood);
    let width = widths.reduce(f64::max).unwrap_or(usual);
    let mut legend = legend_of(&subject.tracks);
    legend.add(Symbol::Line(CENTRAL), "central path");
    legend.add(Symbol::Line(RIM), format!("neighborhood of {}", rounded(width, 2)));
    legend.add(Symbol::Ring(MUTED), "start");
    legend.note_part(MOST_DOTS, problem.survey.open.len(), "products of an iterate");
    let subtitle = format!("{}: the products of the slacks s and their multipliers z.", subject.setting());
    let (mut scene, body) = page(&request.sheet, &subtitle, legend);
    let areas = match scene.is_compact() {
        true => vec![body],
        false => scene.panels(body, &["the cone, cut along the central path".to_owned(), "each product".to_owned()], 2),
    };
    draw_cone(&mut scene, areas[0], subject, width);
    areas.get(1).into_iter().for_each(|&area| draw_each(&mut scene, area, subject));
    scene
}

fn draw_cone(scene: &mut Scene, area: Rect, subject: &Subject<'_>, width: f64) {
    let points: Vec<(f64, f64)> = subject.trajectories().flat_map(|run| in_cone(subject.problem, run)).collect();
    let x = Axis::spanning(notation("mu"), Scale::Linear, points.iter().map(|point| point.0).chain([0.0])).padded(0.04);
    let offsets = points.iter().flat_map(|&(mu, offset)| [offset, width * mu]).chain([0.0]);
    let y = Axis::spanning("distance from the ray", Scale::Linear, offsets).padded(0.05);
    let plot = scene.plot(area, x, y);
    let [apex, ray, rim] =
        [(0.0, 0.0), (plot.x.high, 0.0), (plot.x.high, width * plot.x.high)].map(|(x, y)| plot.place(x, y));
    scene.area(Role::Backdrop, plot.rect.clip_polygon(vec![apex, ray, rim]), SOLID);
    plot.draw_axes(scene);
    scene.clipped_line(Role::Edge, &[apex, rim], RIM, plot.rect);
    scene.clipped_line(Role::Stream, &[apex, ray], CENTRAL, plot.rect);
    for track in &subject.tracks {
        track.draw(scene, plot.rect, |run| {
            in_cone(subject.problem, run).into_iter().map(|(x, y)| plot.place(x, y)).collect()
        });
    }
}

fn draw_each(scene: &mut Scene, area: Rect, subject: &Subject<'_>) {
    let column = |point: &PathPoint| {
        let mut all: Vec<f64> = ratios(subject.problem, point).into_iter().map(|pair| pair.1).collect();
        all.sort_by(f64::total_cmp);
        let shown = all.len().min(MOST_DOTS);
        let sample = (0..shown).map(|at| (point.time, all[at * (all.len() - 1) / (shown - 1).max(1)]));
        sample.collect::<Vec<_>>()
    };
    let runs = subject.tracks.iter().flat_map(|track| track.strokes());
    let dots: Vec<(Vec<(f64, f64)>, Stroke)> =
        runs.map(|(run, stroke)| (run.path.iter().flat_map(column).collect(), stroke)).collect();
    let all = || dots.iter().flat_map(|run| &run.0);
    let x = Axis::spanning("iteration", Scale::Count, all().map(|dot| dot.0)).padded(0.04);
    let label = if subject.problem.polytope.weights.is_some() { "s z / (w mu)" } else { "s z / mu" };
    let y = Axis::spanning(notation(label), Scale::Log, all().map(|dot| dot.1).chain([1.0])).padded(0.05);
    // The user's ranges and labels are the cone's.
    let plot = Plot::within(area, x, y);
    plot.draw_grid(scene);
    plot.draw_axes(scene);
    scene.clipped_line(Role::Stream, &[plot.x.low, plot.x.high].map(|x| plot.place(x, 1.0)), CENTRAL, plot.rect);
    for (position, (own, stroke)) in dots.iter().enumerate() {
        // Runs stand side by side within an iteration.
        let shift = 0.5 * ((position as f64 + 0.5) / dots.len() as f64 - 0.5);
        let centers = own.iter().map(|&(x, y)| plot.place(x + shift, y)).filter(|&at| plot.rect.contains(at)).collect();
        scene.add(Role::Mark, Shape::Dots { centers, radius: 2.6, fill: stroke.color });
    }
}
