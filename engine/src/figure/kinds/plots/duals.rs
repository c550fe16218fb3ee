//! Multipliers along paths.

use crate::algebra::largest_magnitude;
use crate::figure::request::Request;
use crate::figure::subject::Subject;
use crate::figure::track::{Track, legend_of};
use crate::observers::{PathPoint, Trajectory};
use crate::problem::Problem;
use crate::scene::{
    Legend, Rect, Scale, Scene, Series, Stroke, Symbol, dot_iterates, math, notation, page, scaled_chart, theme,
};

/// The multipliers that are shown unless it is told which, and the runs that then get a panel.
const MOST_CHOSEN: usize = 7;
const MOST_PANELS: usize = 4;
/// Values so many times the last ones would flatten those on a linear scale.
const FLATTENING: f64 = 20.0;

/// The equation if there are any, and else the inequality, that a figure shows unless it is told.
pub(super) fn usual_component(problem: &Problem, is_of_equation: bool) -> usize {
    let priced =
        || problem.geometry().ok()?.optimum.as_ref()?.reduced_costs.iter().find(|pair| pair.1 > 0.0).map(|pair| pair.0);
    if is_of_equation { 0 } else { priced().unwrap_or(0) }
}

fn multiplier(point: &PathPoint, index: usize) -> Option<f64> {
    let duals = point.dual_estimate.as_ref()?;
    duals.inequalities.iter().chain(&duals.equations).nth(index).copied()
}

fn name(problem: &Problem, index: usize) -> String {
    let polytope = &problem.polytope;
    polytope
        .inequalities
        .iter()
        .chain(&polytope.equations)
        .nth(index)
        .map_or_else(String::new, |row| math::inequality(&row.name))
}

/// Those that end largest, in their order.
fn largest(subject: &Subject<'_>) -> Vec<usize> {
    let size =
        |index: usize| largest_magnitude(subject.trajectories().filter_map(|run| multiplier(run.path.last()?, index)));
    let count = subject.problem.polytope.inequalities.len() + subject.problem.polytope.equations.len();
    let mut sizes: Vec<(usize, f64)> = (0..count).map(|index| (index, size(index))).collect();
    sizes.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut chosen: Vec<usize> = sizes.into_iter().take(MOST_CHOSEN).map(|pair| pair.0).collect();
    chosen.sort_unstable();
    chosen
}

/// The axis across for a run, and a point's place on it.
fn clock(run: &Trajectory) -> (&'static str, Scale, fn(&PathPoint) -> f64) {
    match run.kind.is_discrete() {
        true => ("iteration", Scale::Count, |point| point.time),
        false if run.kind.is_central() => ("1/mu", Scale::Log, |point| point.time),
        false => ("arc length", Scale::Linear, |point| point.arc_length),
    }
}

/// A run, one of its multipliers, and how that is drawn.
type Curve<'a> = (&'a Trajectory, usize, Stroke);

/// Several multipliers get a panel for each run. A single one is shown for all runs that share a clock.
pub(crate) fn draw(subject: &Subject<'_>, request: &Request) -> Scene {
    let polytope = &subject.problem.polytope;
    let shown = if request.multipliers.is_empty() { largest(subject) } else { request.multipliers.clone() };
    let mut panels: Vec<(String, Vec<Curve<'_>>)> = Vec::new();
    let (mut legend, mut what) = (Legend::default(), "the multipliers".to_owned());
    if let [index] = shown[..] {
        (legend, what) = (legend_of(&subject.tracks), format!("the multiplier of {}", name(subject.problem, index)));
        for (run, stroke) in subject.tracks.iter().flat_map(Track::strokes) {
            let heading = format!("by {}", notation(clock(run).0));
            let curve = (run, index, Stroke { width: stroke.width.min(1.8), ..stroke });
            match panels.iter_mut().find(|panel| panel.0 == heading) {
                Some(panel) => panel.1.push(curve),
                None => panels.push((heading, vec![curve])),
            }
        }
    } else {
        let lines = || shown.iter().enumerate().map(|(position, &index)| (index, theme::stroke(position, 2.0)));
        lines().for_each(|(index, stroke)| legend.add(Symbol::Line(stroke), name(subject.problem, index)));
        for (track, &run) in
            subject.tracks.iter().filter_map(|track| Some((track, track.members.last()?))).take(MOST_PANELS)
        {
            track.note_member(&mut legend, "the last");
            panels.push((track.label(), lines().map(|(index, stroke)| (run, index, stroke)).collect()));
        }
        legend.note_part(panels.len(), subject.tracks.len(), "runs");
    }
    if request.multipliers.is_empty() {
        legend.note_part(
            shown.len(),
            polytope.inequalities.len() + polytope.equations.len(),
            "multipliers, the largest,",
        );
    }
    let (mut scene, body) = page(&request.sheet, &format!("{}: {what}.", subject.setting()), legend);
    let headings: Vec<String> = panels.iter().map(|panel| panel.0.clone()).collect();
    for ((_, curves), area) in panels.iter().zip(scene.panels(body, &headings, if panels.len() == 3 { 3 } else { 2 })) {
        draw_panel(&mut scene, area, curves);
    }
    scene
}

fn draw_panel(scene: &mut Scene, area: Rect, curves: &[Curve<'_>]) {
    let (across, scale, place) = clock(curves[0].0);
    let series = |&(run, index, stroke): &Curve<'_>| Series {
        points: run.path.iter().filter_map(|point| Some((place(point), multiplier(point, index)?))).collect(),
        stroke,
    };
    let series: Vec<Series> = curves.iter().map(series).collect();
    let last = largest_magnitude(series.iter().filter_map(|curve| Some(curve.points.last()?.1)));
    let greatest = largest_magnitude(series.iter().flat_map(|curve| &curve.points).map(|point| point.1));
    let upward = if last.is_normal() && greatest > FLATTENING * last {
        Scale::Signed(last.log10().floor() as i32)
    } else {
        Scale::Linear
    };
    let plot = scaled_chart(scene, area, (&notation(across), scale), ("multiplier", upward), &series);
    if scale == Scale::Count {
        dot_iterates(scene, &plot, &series, 3.0);
    }
}
